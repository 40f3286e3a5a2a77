/* The readers, each sending one job at a time. */
#ifndef BSC_READER_H
#define BSC_READER_H

#include <stdbool.h>
#include <stdint.h>

#include <jansson.h>

#include <hasp/link.h>

#include "../kind.h"

enum readers_need {
	READERS_IDLE,
	READERS_NEED_HOST,
	READERS_NEED_ORDER, /* haspdisp's "end" */
	READERS_NEED_CARDS
};

/* "send", "end" and "abandon". */
void reader_request(const json_t *);
void reader_event(const struct link_event *);

/* For the operator.  False if it has no job that can be withdrawn. */
bool reader_stop(uint8_t stream);

void readers_service(void);

/* Puts as many cards as the block will take. */
void readers_fill(void);

/* Whether any reader has that need; for READERS_IDLE, whether all are. */
bool readers_need(enum readers_need);

/* The host is slow to open the first. */
bool readers_unanswered(void);

/* The call has ended. */
void readers_give_up(const char *why);
void readers_describe(stream_viewer *, void *context);

#endif
