#ifndef HASPQER_H
#define HASPQER_H

#include <sys/types.h>

#include <jansson.h>

#include <hasp/config.h>
#include <hasp/deck.h>
#include <hasp/error.h>
#include <hasp/queue.h>

/* Queues the deck on the standard input.  Returns the receipt, or NULL. */
json_t *intake(const struct config *, const struct line *, const char *codepage,
    uid_t owner, struct error *);

/* Takes from the sender's wishes only what a ticket has room for. */
json_t *ticket_make(
    const struct deck *, const json_t *wishes, uid_t owner, struct error *);

/* Takes what only root can read, before those rights are given up. */
int commit_prepare(const struct config *, uid_t caller, struct error *);

/* Completes the ticket, and returns as queue_commit does. */
uint64_t commit_deck(struct queue_draft *, json_t *ticket, const struct line *,
    uint64_t max_jobs, struct error *);

#endif
