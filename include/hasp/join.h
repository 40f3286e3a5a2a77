/* One output, from the parts in which the host sent it. */
#ifndef HASP_JOIN_H
#define HASP_JOIN_H

#include <stdbool.h>
#include <stddef.h>

#include <jansson.h>

#include <hasp/dialect.h>
#include <hasp/error.h>
#include <hasp/listing.h>
#include <hasp/record.h>

struct codepage;

/* How a part follows the one before it. */
enum join_tie {
	JOIN_RESUMES,	/* the host went back some way, and started again */
	JOIN_CONTINUES, /* the line has proved that it goes on exactly */
	JOIN_PIECE	/* it is another data set of the same listing */
};

/* Why the station took no more of an output. */
enum join_cut { CUT_NONE, CUT_AT_LIMIT, CUT_BY_OPERATOR, CUT_FOR_ROOM };

struct join_options {
	const struct dialect *dialect;
	const struct codepage *codepage;
	bool separators; /* keep the outer ones, or the lace and blanks */
	enum listing_part show; /* put only this part of print */
	bool unpaged;		/* and leave out its page breaks */
	enum join_cut cut;
	const enum join_tie *ties; /* by part; NULL if each resumes */

	/* Takes each record in turn, and returns 0 or -1. */
	int (*put)(void *context, const struct record *, struct error *);
	void *context;
};

/*
 * Reads an output's one or more recfiles, oldest first, in constant memory.
 * What the host sent twice is put once, unless there is any doubt of it.
 * Returns NULL, with errno kept from the failure, or a report for the caller
 * to release:
 *   records   how many were put
 *   cards     how many are punch, less the lace card and its blank cards
 *   blanks    how many of those cards are blank
 *   separator the width of the opening one, in columns; 0 if there is none
 *   job       its name and number, as far as it shows them
 *   device    the printer that it names, or ""
 *   digest    equal for two copies of an output, whatever their separators
 *   warnings  objects with a text and a kind: "gap", "seam", "no-end",
 *             "truncated" or "cancelled"
 *   result    as in listing.h, if it holds a job log
 */
json_t *join_parts(
    const struct join_options *, const int *fds, size_t count, struct error *);

/* Adds a warning to a report, unless it has many already. */
void join_warn(json_t *report, const char *kind, const char *text);

/* The same with "harmless": true, if nothing is lost or in doubt. */
void join_remark(json_t *report, const char *kind, const char *text);

#endif
