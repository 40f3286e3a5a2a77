/*
 * In a station that serves all users, the daemons' word is not enough.  With no
 * charter they have this process's rights already, and nothing is refused.
 */
#ifndef HASPCOPY_CHARTER_H
#define HASPCOPY_CHARTER_H

#include <hasp/warrant.h>

#include "errand.h"

/* Reads the keeper's charter.  -1 if it is not there. */
int charter_load(void);

/* Each refuses its op, or puts root's word in place of the daemons'. */
int charter_file(struct errand *);
int charter_staged(struct errand *);
int charter_tell(struct errand *);
int charter_run(struct errand *);
int charter_submit(struct errand *);

/* Seals an answer that will come back as a request. */
void charter_seal(enum warrant_kind, json_t *);

#endif
