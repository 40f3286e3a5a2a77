/* When the card reader is called, and for what: a job, or commands. */
#ifndef HERCULES_SENDER_H
#define HERCULES_SENDER_H

#include <stdbool.h>

#include <jansson.h>

#include "../kind.h"
#include "trouble.h"

/* "send", "end", "abandon", "command" and "expect". */
void sender_request(const json_t *);

/* Each round.  Unless it is `open`, it only finishes what it has begun. */
void sender_service(bool open);

/* Tells haspdisp whether it will take a job; after the line's state. */
void sender_announce(bool open);

bool sender_is_idle(void);

/* haspdisp has something to send, or awaits an answer or output. */
bool sender_has_work(void);

/* Hangs up now, or if nothing has moved for a few seconds. */
void sender_leave(bool at_once);

/* Has a reader that could not be reached tried again without delay. */
void sender_hurry(void);

/* The reader cannot be reached: sender_trouble says why. */
bool sender_is_down(void);
bool sender_trouble(struct trouble *);
void sender_describe(stream_viewer *, void *context);

#endif
