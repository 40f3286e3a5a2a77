/*
 * What a hercules line remembers from run to run: one JSON file, replaced
 * whole.  Each part keeps a section of it, which must be true to itself and to
 * the others whenever the part returns.
 */
#ifndef HERCULES_STATE_H
#define HERCULES_STATE_H

#include <stddef.h>
#include <stdint.h>

#include <jansson.h>

#define STATE_FILE "follow"

/* A file that is missing or damaged leaves every section empty. */
void state_load(void);

/* It is made if need be, and lasts. */
json_t *state_section(const char *name);

/* Sets a member, and has it saved within a second if that is a change. */
void state_set(json_t *section, const char *key, uint64_t);
uint64_t state_get(const json_t *section, const char *key);
void state_touch(void);

/* 0 if all will survive a power cut; else it has logged why not. */
int state_save(void);
void state_service(void);

/* A digest that fits in a member. */
uint64_t state_digest(const void *, size_t);

#endif
