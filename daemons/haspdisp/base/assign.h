/* Streams given to a folder or a command, by the configuration or by hand. */
#ifndef HASPDISP_ASSIGN_H
#define HASPDISP_ASSIGN_H

#include <stdint.h>

#include <jansson.h>

#include <hasp/error.h>

/* Reads the assignments afresh. */
void assign_load(void);

/* An object with "folder" or "command", or else NULL. */
json_t *assign_find(uint8_t stream);

/* Adds its assignment to each entry of a "streams" reply. */
void assign_describe(json_t *streams);

/* From an "assign" request; with neither, the configuration holds again. */
int assign_set(uint8_t stream, const json_t *request, struct error *);

#endif
