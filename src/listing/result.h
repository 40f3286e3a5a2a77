/* A job's result, gathered from the lines of its log and system messages. */
#ifndef LISTING_RESULT_H
#define LISTING_RESULT_H

#include <stdbool.h>

#include <jansson.h>

#include <hasp/phrase.h>

#include "paper.h"
#include "statement.h"

#define ABEND_SIZE 16

/* What either the log or the system messages say of the job's latest run. */
struct findings {
	json_t *steps, *messages;
	json_t *unnamed; /* the last step, if its end did not name it */
	bool ran;	 /* a step ended with a condition code */
	bool chosen;	 /* the host gave this code as the job's own */
	unsigned code;
	bool abended;
	char abend[ABEND_SIZE]; /* the first, if its code was given */
	bool jcl_error, refused, cancelled;
	bool bad_statement; /* a message is about one; it may only warn */
	bool unusual;	    /* a line is not routine */
	bool unexplained;   /* a step, or the job, ended in no known way */
	bool finished;	    /* the job's last message has come */

	bool timed;	  /* the host reports each step's times */
	bool in_step;	  /* one has begun, and its end is to come */
	bool step_ended;  /* since the last step's times */
	bool troubled;	  /* this step has a message that is not routine */
	bool excused;	  /* a condition says that it is not to run */
	bool all_excused; /* and the same of all that are left */
	char first_step[PAPER_TEXT_SIZE]; /* the line with which it began */
};

struct result {
	const struct dialect *dialect;
	const char *job; /* its name, once that is known */
	const struct statements *cards;
	struct findings log, system;
	bool logged; /* the log has a line, so it would tell of a JCL error */
	unsigned starts;

	/* Earlier runs that the messages have yet to pass: ended, or cut off.
	 */
	unsigned reruns, crashes;
};

/* How much of the listing's head was there to be read. */
struct extent {
	bool intact; /* no line can be missing from its middle */
	bool closed; /* nor from its end */
	bool framed; /* it has a log or a separator */
	bool statistics, jcl, messages;
};

/* Borrows the name and the cards, which are filled in as the lines go by. */
void result_init(struct result *, const struct dialect *, const char *job,
    const struct statements *);
void result_free(struct result *);

/* The log has a step's end only if it is abnormal, so steps come from here. */
void result_system_message(struct result *, const char *text);
void result_log_line(struct result *, const char *text);

/* Keeps a line that says why a job failed. */
void result_explain(struct result *, const char *text);

/* The log has a message that is not routine. */
bool result_has_fault(const struct result *);

/* The text says that it was deleted unrun; with no cause, it was cancelled. */
void result_deleted(struct result *, const char *text, bool has_cause);

/* listing.h's object; see outcome.c. */
json_t *result_object(const struct result *, const struct extent *);

/* A step's or a job's kind and text, with its code or abend. */
json_t *outcome_plain(const char *kind, const char *text);
json_t *outcome_code(unsigned code);
json_t *outcome_abend(const char *abend);

#endif
