/*
 * A tape as a source: tapewind.c moves it and chooses its blocks, tapesource.c
 * makes records of them, and tapelist.c describes it.
 */
#ifndef TAPESOURCE_H
#define TAPESOURCE_H

#include "labels.h"
#include "sources.h"

struct tape_source {
	struct tape tape;
	struct labels labels;
	struct tape_code code;
	const char *code_name;

	/* Where it is.  Files count from 1, and each mark ends one. */
	unsigned file;
	unsigned last_file; /* that has held a block; 1 if none has */
	unsigned marks;	    /* since the last block */
	size_t at;	    /* in the block */

	/* What is wanted. */
	unsigned wanted; /* the file */
	unsigned chosen; /* the first data set that is read; 0 until then */
	char *names;	 /* of those that have been passed over */
	size_t length;	 /* of the records in a block; 0 if it was not given */
	bool all, asa;
};

/* As tape_read, keeping count.  Damage past the tape's proper end ends it. */
enum tape_event tape_advance(struct source *, struct error *);

/* Reads the next block that the options ask for: 1, 0 at the end, or -1. */
int tape_next_block(struct source *, struct error *);

/* Warns if the block looks as if it were in another code than the default. */
void tape_doubt_code(struct source *);

int tape_list(struct source *, FILE *, struct error *);

#endif
