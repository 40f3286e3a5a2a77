/* What is done when the spool turns out to be damaged; see hasp-spool(5). */
#ifndef HASPDISP_DAMAGE_H
#define HASPDISP_DAMAGE_H

#include <stdbool.h>
#include <stdint.h>

#include <jansson.h>

/* Sets a deck aside if it is there, loses its jobs, and tells its owner. */
void damage_deck(uint64_t deck);

/* If the records have another deck by this number, sets this one aside. */
bool damage_is_namesake(uint64_t deck, const json_t *ticket);

/* The records of the decks up to this one are not to be trusted. */
void damage_records(uint64_t last);

/* Checks a "send" request's cards.  If it says no, the ledger has been told. */
bool damage_spares(const json_t *request);

void damage_run(void);

#endif
