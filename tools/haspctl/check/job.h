/* The checkout's job: what is sent, for comparison with what comes back. */
#ifndef HASPCTL_JOB_H
#define HASPCTL_JOB_H

#include <stdint.h>

#include "check.h"

#define BYTE_CARDS 4
#define RULER_START "WIDTH----1"

struct trial {
	struct check *check;
	char *deck;
	bool punches; /* false on a hercules line with no punch */
	uint8_t cards[BYTE_CARDS][CARD_COLUMNS];

	/* Why some byte values are left out, or NULL. */
	const char *cannot_send;
};

/*
 * Says what a job, as `send --json` reports it, shows of the host.  False if
 * no listing came.
 */
bool judge_job(const struct trial *, const json_t *job);

/* The cards of a step whose print shows Hercules' code page, and NULL. */
extern const char *const page_step[];
void judge_page(struct check *, const char *listing);

#endif
