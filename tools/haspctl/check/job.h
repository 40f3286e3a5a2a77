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
	uint8_t cards[BYTE_CARDS][CARD_COLUMNS];

	/* Why some byte values are left out, or NULL. */
	const char *cannot_send;
};

/* Says what a job, as `send --json` reports it, shows of the remote. */
void judge_job(const struct trial *, const json_t *job);

#endif
