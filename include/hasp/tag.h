/*
 * The JES2 cards that name one try of a job, and where they go among its own.
 *
 * The first follows the JOB statement and sets the ROOM, which comes back on
 * separators and lace cards.  The last ROOM wins, so it is set again after any
 * of the deck's own, and after the job's last card.
 *
 * With a gate, the first card also reserves the job for a system that does not
 * exist and only the last lets it go, so a job that is cut cannot run.  A
 * deck's own SYSAFF would open the gate early, and is moved to that last card.
 *
 * A TYPRUN=COPY job runs nothing and would show these cards in its copy, so it
 * gets no gate and no last card.  A deck that is not JCL gets nothing.
 */
#ifndef HASP_TAG_H
#define HASP_TAG_H

#include <stdbool.h>

#include <hasp/jcl.h>
#include <hasp/message.h>
#include <hasp/record.h>

#define TAG_FIRST_ROOM 1000
#define TAG_LAST_ROOM 9999

struct tag {
	unsigned room; /* 0: add nothing */
	char id[TAG_SIZE];
	bool gate;
	bool announce; /* add a card that ties the tag to the job in the log */
};

enum card_role {
	CARD_OWN, /* the deck's */
	CARD_ADDED,
	CARD_SHUTS_GATE,
	CARD_OPENS_GATE
};

/* The card lasts only for the call. */
typedef void card_sink(void *context, const struct record *, enum card_role);

/* All of it is tag.c's own. */
struct tagger {
	struct tag tag;
	card_sink *sink;
	void *context;
	struct jcl jcl;
	enum { TAG_BEFORE, TAG_IN_STATEMENT, TAG_IN_JOB, TAG_AFTER } place;
	bool copied;
	uint8_t affinity[CARD_COLUMNS]; /* the deck's own operand */
	size_t affinity_length;
};

/* The cards of one job go in, and come out of the sink with the tag's. */
void tag_begin(struct tagger *, const struct tag *, card_sink *, void *context);
void tag_card(struct tagger *, const struct record *);
void tag_end(struct tagger *);

#endif
