/*
 * Turns lines and motions into print records as JES2 does: every motion
 * follows a line, so the last line is held until its motion is known.
 */
#ifndef CARRIAGE_H
#define CARRIAGE_H

#include <stdbool.h>

#include "store.h"
#include "text.h"

/*
 * The skip that ends a data set, at which no checkpoint is taken: after a line
 * that has spaced, or one that has not.
 */
#define CONTROL_DATASET_END 0xd1
#define CONTROL_DATASET_END_UNSPACED 0xd0

/* A record that stands for many lines, and holds their number as text. */
#define CONTROL_PATTERN 0xff

struct carriage {
	struct volume *out;
	bool holding;
	uint8_t control, data[TEXT_COLUMNS];
	size_t length;
};

void carriage_line(struct carriage *, uint8_t control, const uint8_t *, size_t);
void carriage_text(struct carriage *, uint8_t control, const char *);

/* Moves now: after the last line if that has not moved, else after a blank. */
void carriage_obey(struct carriage *, uint8_t control);

/* Skips to a new page straight from the last line. */
void carriage_eject(struct carriage *);

/* A record of a data set whose RECFM has 'A', 'M' or neither (0). */
void carriage_record(struct carriage *, char kind, const struct record *);

void carriage_end_dataset(struct carriage *);

#endif
