/* Card readers: where a stream of cards becomes jobs. */
#ifndef READER_H
#define READER_H

#include <stdbool.h>

#include <hasp/record.h>

#include "jobs.h"
#include "statement.h"
#include "store.h"

/* Bits of a stored card's control, for what is not to be taken as JCL. */
#define CARD_DATA 0x01
#define CARD_DELIMITER 0x02

enum reader_state {
	READER_CLOSED,
	READER_ASKED, /* the remote waits for permission */
	READER_OPEN,
	READER_CUT /* a block was lost: more cards or a request may follow */
};

enum reader_mode { MODE_JCL, MODE_STAR, MODE_DATA, MODE_COPY };

struct reader {
	uint8_t stream;
	char name[FIELD_SIZE];
	unsigned address;
	enum reader_state state;
	bool central; /* it is not the remote's */
	bool drained, skipping;
	bool jammed; /* it has missed a wake-up, and waits for $S */

	/* The job being read. */
	struct job *job;
	struct volume deck;
	struct statement statement;
	bool announced, setup;
	enum reader_mode mode;
	char delimiter[3];
};

enum card_result {
	CARD_TAKEN,
	CARD_SIGNOFF,
	CARD_NO_ROOM /* every job number is in use */
};

enum card_result reader_card(struct reader *, const struct record *);

/* The file has ended; or it was cut, which deletes the job being read. */
void reader_end(struct reader *);
void reader_cut(struct reader *);

#endif
