/*
 * Standard tape labels, IBM's in EBCDIC or ANSI's in ASCII.  After VOL1, each
 * data set is three files: header labels, its blocks, and trailer labels.
 */
#ifndef LABELS_H
#define LABELS_H

#include "tapes.h"

#define LABEL_NAME_LENGTH 17 /* a longer name keeps its end */

struct tape_dataset {
	unsigned number; /* its place on this tape, from 1 */
	char name[LABEL_NAME_LENGTH + 1];
	char format[4];	 /* as in RECFM; "" with no HDR2 */
	char control;	 /* 'A', 'M' or a blank */
	size_t length;	 /* of a record */
	size_t prefix;	 /* ANSI: what is not data at each block's start */
	uint64_t blocks; /* that have been read */
	bool in_part;	 /* it begins or goes on on another volume */
	bool miscounted; /* its trailer has another number of blocks */
};

enum label_phase {
	PHASE_START,
	PHASE_HEADER,
	PHASE_DATA,
	PHASE_TRAILER,
	PHASE_UNLABELLED /* from the start, or past the last data set */
};

struct labels {
	enum label_phase phase;
	bool present, ascii;
	bool in_group; /* this file has its HDR1, EOF1 or EOV1 */
	char volume[7];
	struct tape_dataset set; /* the latest */
};

/* Follows a tape from its start.  A block is of the phase that this leaves. */
void labels_follow(struct labels *, const struct tape *, enum tape_event,
    const struct codepage *);

/* Whether a name or a number, as a user gives it, means the data set. */
bool labels_match(const struct tape_dataset *, const char *);

#endif
