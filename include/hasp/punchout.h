/*
 * What Hercules' punch writes: everybody's cards, one after another.  JES2
 * puts a blank card after each data set, and may put a lace card before each
 * job, but nothing marks a job's end.
 */
#ifndef HASP_PUNCHOUT_H
#define HASP_PUNCHOUT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <hasp/record.h>

struct lace {
	unsigned room, number;
};

/* Also takes one of which an ASCII punch has left only the digits 1 to 9. */
bool lace_read(const uint8_t card[CARD_COLUMNS], struct lace *);
void lace_make(uint8_t card[CARD_COLUMNS], struct lace);

enum punched { PUNCHED_DATA, PUNCHED_BLANK, PUNCHED_LACE };

enum punched punch_classify(const uint8_t card[CARD_COLUMNS]);

/* One output, as the console log announced it. */
struct punch_share {
	uint64_t cards; /* without its lace card and JES2's blank cards */

	bool proven; /* no other reading gives it other cards than these */
	size_t from, to;
};

/*
 * Shares out a run of cards, each an enum punched, among these outputs in their
 * order.  With `loose`, the cards of others may come first.  False if no
 * reading accounts for every card.  A run that starts with a lace card is taken
 * to have one for each output, if it can be read so.
 */
bool punch_divide(const uint8_t *cards, size_t ncards, struct punch_share *,
    size_t nshares, bool loose);

#endif
