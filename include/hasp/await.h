/* Waiting for jobs as `send --wait` does, and telling how they ended. */
#ifndef HASP_AWAIT_H
#define HASP_AWAIT_H

#include <stdbool.h>
#include <stdint.h>

#include <jansson.h>

#include <hasp/config.h>
#include <hasp/error.h>
#include <hasp/listing.h>

/* The exit statuses of send(1).  Of several jobs, the highest counts. */
enum await_status {
	AWAIT_SUCCESS = 0,
	AWAIT_CONDITION = 3,
	AWAIT_ABEND = 4,
	AWAIT_REFUSED = 5,
	AWAIT_UNKNOWN = 6
};

/* The highest condition codes that count as success.  All zeros allows 0. */
struct await_limits {
	int64_t code;
	json_t *steps; /* codes by a step's name, or NULL; the caller's to
			  release */
};

struct await_options {
	const char *job;      /* what control.h's "job" takes */
	const char *key;      /* of send --key, or NULL */
	const char *codepage; /* of the listing, or NULL for the line's */
	struct await_limits limits;
	uint64_t deadline;	/* by clock_ms, or CLOCK_NEVER */
	enum listing_part show; /* what of each goes to the standard output */
	bool starts_line;	/* if it is not running, and was not halted */
	bool files_kept; /* copy what is kept in job/ to the current folder */
};

/* The values of --max-cc (each adds to the limits) and --timeout. */
int await_parse_max_cc(const char *, struct await_limits *, struct error *);
int await_parse_timeout(const char *, int64_t *ms, struct error *);

/* That long from now; for -1, never. */
uint64_t await_deadline(int64_t ms);

/*
 * Reports on the standard error, and outlasts restarts of the line.  If `jobs`
 * is an array, it gets each job as last seen.  The caller ignores SIGPIPE.
 */
enum await_status await_jobs(const struct config *, const struct line *,
    const struct await_options *, json_t *jobs);

/*
 * The status that a job of control.h earns.  If the other end does not run
 * jobs, taking the deck is all that it owes.
 */
enum await_status await_verdict(
    const json_t *job, const struct await_limits *, bool runs_jobs);

#endif
