/* Decks that have a key: which are repeats, and what became of the first. */
#ifndef HASPDISP_KEYED_H
#define HASPDISP_KEYED_H

#include <sys/types.h>

#include <stdint.h>

#include <hasp/ledger.h>

enum keyed_verdict { KEYED_SEND, KEYED_REPEAT, KEYED_HOLD, KEYED_LATER };

/* For a deck that the ledger does not have.  KEYED_HOLD sets *why. */
enum keyed_verdict keyed_judge(
    uint64_t deck, const json_t *ticket, const char **why);

/* keys.h's entry, to be released, or NULL. */
json_t *keyed_find(uid_t, const char *key);

/* Notes a stored record's key, which the second adds to the keys if need be. */
void keyed_restore(const json_t *record);
int keyed_catch_up(void);

/* LEDGER_FORGOTTEN. */
void keyed_forgotten(const struct ledger_action *);

/* Before a deck or its records may go.  -1 and errno. */
int keyed_sync(void);

void keyed_expire(void);

#endif
