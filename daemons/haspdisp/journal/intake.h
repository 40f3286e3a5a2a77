/* Decks: making jobs of new ones, and removing those that have gone. */
#ifndef HASPDISP_INTAKE_H
#define HASPDISP_INTAKE_H

#include <stdint.h>

#include "records.h"

/* Reads the whole queue. */
int intake_start(const struct past *, struct error *);

/* Listens for haspqer's wake-ups. */
int intake_listen(struct error *);

/* Reads the decks queued since the last look. */
void intake_look(void);

/* LEDGER_DROP_DECK. */
void intake_drop(uint64_t deck);

/* Removes the decks that have only waited for a sync. */
void intake_stored(void);

void intake_run(void);

#endif
