/* Finds whatever looks like one of JES2's separator pages in a printer's text.
 */
#ifndef HERCULES_SCANNER_H
#define HERCULES_SCANNER_H

#include <hasp/printout.h>

/* The block letters take this many rows at the head of a page, if any. */
#define LETTER_ROWS 29

struct separator {
	bool closes; /* END, and not START or CONT */
	char line[SEPARATOR_COLUMNS + 1];
	unsigned copies;	      /* of the line */
	uint64_t start, line_at, end; /* the page, with its last FF */
	uint64_t lines_before;	      /* in all the text */
	bool follows_text; /* something else lies between it and the last */
};

/* Zeros but for `offset` and `row`, which are where the text starts. */
struct scanner {
	uint64_t offset;
	uint64_t lines;
	bool has_text;	  /* since the last separator */
	uint64_t records; /* by the first statistics since then, or 0 */

	/* The rest is scanner.c's own. */
	uint64_t row;
	uint64_t letters[LETTER_ROWS]; /* the rows that may be block letters */
	size_t nletters;
	bool row_is_text;
	struct separator page; /* if it has copies */
	size_t length;
	char line[SEPARATOR_COLUMNS + 2];
};

/* Returns the bytes consumed.  It stops after a page, and sets *found. */
size_t scanner_input(
    struct scanner *, const uint8_t *, size_t, struct separator *, bool *found);

/* No separator that is still to be found starts before this. */
uint64_t scanner_settled(const struct scanner *);

/* The page that the text ends with, if it lacks only its FF; else NULL. */
const struct separator *scanner_unfinished(const struct scanner *);

/* Both are of the same output of the same job. */
bool separator_matches(const struct separator *, const struct separator *);

/* Fills in the line, and what it says of the job. */
void separator_describe(const struct separator *, struct printout *);

#endif
