/*
 * The head of a listing: the job log, statistics, JCL and system messages.
 * Nothing marks where they end and the job's own output begins, so this follows
 * their order, and stops for good at the first page that is not one of them.
 */
#ifndef LISTING_HEAD_H
#define LISTING_HEAD_H

#include <hasp/listing.h>

#include "paper.h"
#include "result.h"
#include "statement.h"

/* In their order in a listing. */
enum section {
	SECTION_NONE,
	SECTION_PREFACE, /* a separator of unknown form, or the host's news */
	SECTION_CARDS,	 /* those of a job that never reached the converter */
	SECTION_LOG,
	SECTION_STATISTICS,
	SECTION_JCL,
	SECTION_MESSAGES,
	SECTION_DONE
};

struct head {
	const struct reading *reading;
	struct identity *id;
	struct statements cards;
	struct result result;
	enum section section;
	unsigned seen; /* a bit for each section that it has been in */
	const struct record *record; /* that is being read */
	unsigned preface_lines;

	bool page_top;
	unsigned page_lines, last_page_lines;
	char last_line[PAPER_TEXT_SIZE]; /* that was not blank */
	unsigned space;			 /* lines moved since */
	char name[JOB_NAME_SIZE]; /* as the system messages will give it */
	bool never_ran;		  /* so nothing follows the statistics */
	bool heard;		  /* a system message has been seen */
	bool broken;		  /* lines may have been lost from it */
	json_t *echoes; /* what the job wrote in the log, and how often */
};

/* Adds what it reads to an identity, which has the separator's part already. */
void head_init(struct head *, const struct reading *, struct identity *);
void head_free(struct head *);

/*
 * Takes the body's records in order, and says which part each belongs to.
 * LISTING_ALL means the same as the next record's that is known.
 */
enum listing_part head_read(struct head *, const struct record *);

/* Call where a data set is known to end, whole or not. */
void head_end_dataset(struct head *, bool whole);

/* All that has been read is a log alone, or JCL alone. */
bool head_lacks_messages(const struct head *);

/* The result, or NULL if there is no log.  `whole`: the output had its end. */
json_t *head_result(const struct head *, bool whole);

#endif
