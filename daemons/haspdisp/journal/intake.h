/* Decks: making jobs of new ones, and removing those that have gone. */
#ifndef HASPDISP_INTAKE_H
#define HASPDISP_INTAKE_H

#include <stdint.h>

#include <hasp/error.h>

/* Reads the whole queue. */
void intake_start(void);

/* Listens for haspqer's wake-ups. */
int intake_listen(struct error *);

/* Reads the decks queued since the last look. */
void intake_look(void);

/* LEDGER_DROP_DECK. */
void intake_drop(uint64_t deck);

void intake_run(void);

#endif
