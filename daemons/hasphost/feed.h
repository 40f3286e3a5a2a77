/* The records of one output as they go to a device: separators and pages. */
#ifndef FEED_H
#define FEED_H

#include <stdbool.h>

#include "jobs.h"
#include "separator.h"
#include "store.h"

#define FEED_READY (2 * SEPARATOR_LINES_MAX + 12)

struct feed_record {
	uint8_t control, data[TEXT_COLUMNS];
	size_t length;
	uint8_t spacing; /* 0, or a local printer's motion before its skip */
	struct position page; /* where a restart would be, once this is taken */
};

struct feed {
	const struct job *job;
	const struct output *output;
	const char *device;
	struct volume file;
	struct position at, page; /* of the next record; the checkpoint */
	struct position top, previous_top; /* of this page and the last */
	unsigned lines; /* on this page, or since a punch's checkpoint */
	bool separators, ended;
	struct feed_record ready[FEED_READY];
	size_t first, count;
};

/* Starts at the output's checkpoint.  False if its file has gone. */
bool feed_open(struct feed *, const struct job *, const struct output *,
    const char *device, bool separators);
void feed_close(struct feed *);

/* Adds a record ahead of the data; the separator should come after these. */
void feed_insert(struct feed *, uint8_t control, const char *text);
void feed_insert_fcb(struct feed *);
void feed_insert_separator(struct feed *, bool blank_card);

/* The record to send next, or NULL at the end; feed_advance passes it. */
const struct feed_record *feed_peek(struct feed *);
void feed_advance(struct feed *);

/*
 * What the operator can do.  Each prints a line to say so; false means that it
 * is too late, or too soon after the last.
 */
bool feed_stop(struct feed *, const char *word);
bool feed_backspace(struct feed *, bool to_start);
bool feed_forward(struct feed *);

#endif
