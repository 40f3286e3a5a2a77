/*
 * A file of JSON objects, one to a line, that is added to and now and then
 * written afresh.  Each line has a serial number and a check.  After each sync
 * the last number goes to a second file, the witness, which needs no sync of
 * its own: it can lag but never lead.  So a journal that has lost anything that
 * was synced is told from one whose end a crash has torn.
 *
 * Only the holder of SPOOL_LOCK may write.  Writing brings a spool of format 1
 * to format 2.
 */
#ifndef HASP_JOURNAL_H
#define HASP_JOURNAL_H

#include <sys/types.h>

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#include <jansson.h>

#include <hasp/error.h>
#include <hasp/spool.h>

/* After damage the old file is kept, with this added to its name. */
#define JOURNAL_DAMAGED ".damaged"

struct journal {
	/* For the caller to read. */
	struct error damage;	  /* why records may be missing; else "" */
	bool unwitnessed;	  /* and `mark` may be too low */
	bool legacy;		  /* release 1.0 wrote it */
	bool stale;		  /* nothing is added until journal_begin */
	unsigned long stray_line; /* the first that is no record, or 0 */
	bool fresh; /* begun, and the old file still has the name */
	off_t size;

	/* The caller's to raise, and kept by the witness too. */
	uint64_t mark;

	const struct spool *spool;
	const char *name;
	FILE *file;
	int witness; /* open while the file is, as descriptors may run out */
	int failure;
	uint64_t serial, written_mark;
};

/* Is given each sound record's text, and where its line lies in the file. */
typedef void journal_reader(
    void *context, const char *text, off_t offset, size_t line_length);

/*
 * Reads it all and changes nothing.  Damage is no failure, and a failure says
 * nothing of the file: try again.  Close it in either case.
 */
int journal_read(struct journal *, const struct spool *, const char *name,
    journal_reader *, void *context, struct error *);
void journal_close(struct journal *);

/* The record in a line that was read or synced, or NULL and errno. */
json_t *journal_fetch(int fd, off_t offset, size_t line_length);

/* Starts an empty file, which the next sync puts in the old one's place. */
void journal_begin(struct journal *);

/* Adds a record that has members, none of them "check" or "journal". */
void journal_append(struct journal *, const json_t *);

/*
 * Each fails with -1 and errno if anything since the last has, and leaves the
 * journal stale.  A sync also fails if another has changed the file.
 */
int journal_flush(struct journal *);
int journal_sync(struct journal *);

#endif
