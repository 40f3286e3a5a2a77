/* What the parts of warrant.h share. */
#ifndef ACCOUNT_SEAL_H
#define ACCOUNT_SEAL_H

#include <stdio.h>

#include <hasp/warrant.h>

/* seal.c: a user's key. */
void seal_derive(char key[WARRANT_KEY_SIZE], const char *secret, uid_t);

/* One job's ticket: the deck's, with the job's entry over it. */
json_t *seal_job_ticket(json_t *deck, json_t *entry);

/* adopt.c: writes the seals for all that a line's spool holds, one to a line.
 */
int adopt_line(FILE *, const char *secret, const struct config *,
    const struct line *, json_t **assigned, struct error *);

#endif
