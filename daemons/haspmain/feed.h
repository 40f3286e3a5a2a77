/* The cards of one job, as a haspxmit supplies them. */
#ifndef FEED_H
#define FEED_H

#include <jansson.h>

#include <hasp/error.h>
#include <hasp/record.h>
#include <hasp/tag.h>

struct feed;

/* For a "send" request.  NULL and errno on failure. */
struct feed *feed_start(const json_t *request);

/* It may be NULL. */
void feed_close(struct feed *);

enum feed_state {
	FEED_CARD,
	FEED_WAIT, /* the loop will wake for more */
	FEED_END,
	FEED_DAMAGED, /* with an error, and no use trying again */
	FEED_FAILED   /* with an error */
};

/* Fills in all of the next card but its stream. */
enum feed_state feed_peek(struct feed *, struct record *, struct error *);

/* Of the card that has been peeked at. */
enum card_role feed_role(const struct feed *);
enum card_role feed_advance(struct feed *);

#endif
