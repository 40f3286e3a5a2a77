/* Having haspcopy do something with a user's rights. */
#ifndef HASPDISP_ERRAND_H
#define HASPDISP_ERRAND_H

#include <sys/types.h>

#include "../base/loop.h"

/* Takes the request.  NULL if the keeper cannot be asked. */
struct peer *errand_start(
    uid_t, json_t *request, const struct peer_handler *, void *owner);

/* Keeps a haspcopy that has answered "again" for its user's next errand. */
void errand_spare(uid_t, struct peer *);

void errand_run(void);

#endif
