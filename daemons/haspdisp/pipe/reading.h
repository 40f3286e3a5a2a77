/* Reading parts for the ledger.  One that cannot be read now is read later. */
#ifndef HASPDISP_READING_H
#define HASPDISP_READING_H

#include <stdint.h>

#include <jansson.h>

#include <hasp/error.h>

/* Tells the ledger of every tmp file. */
int reading_start(struct error *);

/* LEDGER_READ. */
void reading_add(json_t *parts);
void reading_run(void);

/* The head of a part that is still arriving, if the ledger wants it. */
void reading_glimpse(uint64_t part);

#endif
