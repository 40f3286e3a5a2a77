/* Where an output is to go, and with whose rights.  Each takes a ledger_filing.
 */
#ifndef HASPDISP_PLACE_H
#define HASPDISP_PLACE_H

#include <sys/types.h>

#include <stdbool.h>

#include <jansson.h>

/*
 * haspcopy's request, with "uid" added.  NULL if there is no place to try on
 * the output's route, which the ledger has then been told.
 */
json_t *place_request(const json_t *);

/* Whose rights the next try will have, as far as is cheap to tell. */
uid_t place_user(const json_t *);

/* The place may be a file or a program, which takes outputs one at a time. */
bool place_is_named(const json_t *);

#endif
