#ifndef WAITING_H
#define WAITING_H

#include <hasp/await.h>
#include <hasp/dialect.h>
#include <hasp/error.h>

struct waiting {
	const struct config *config;
	const struct line *line;
	const struct await_options *options;
	struct dialect *dialect;
	char first_deck[32]; /* if this one is a repeat of it */
	bool may_start;	     /* the line, once */
	json_t *jobs;	     /* by id, as last seen */
	json_t *line_state;  /* as last seen */
	char *line_news;     /* what was last said of the line */
	bool on_terminal;    /* so progress is shown */
	bool progress_up;    /* and must be rubbed out before a message */
	bool output_ended;   /* nobody reads the listing any more */
	bool output_lost;    /* some of it could not be shown */
};

/* report.c: all on the standard error. */
void report_say(struct waiting *, const char *, ...) PRINTF_LIKE(2, 3);
void report_repeat(struct waiting *, const json_t *job);
void report_line(struct waiting *);
void report_timeout(struct waiting *);
void report_interrupts(const struct waiting *); /* from now on */
void report_progress(struct waiting *, const json_t *job);
void report_clear(struct waiting *);
void report_note(struct waiting *, const json_t *job);
void report_end(struct waiting *, const json_t *job);
void report_unknown_steps(struct waiting *);

/* verdict.c: whether a name of --max-cc can mean this step. */
bool verdict_names_step(const char *name, const json_t *step);

static inline enum await_status
verdict_of(const struct waiting *w, const json_t *job)
{
	return await_verdict(
	    job, &w->options->limits, dialect_traits(w->dialect).runs_jobs);
}

/* kept.c: outputs that are kept in job/. */
int kept_open(
    const struct waiting *, const json_t *job, size_t index, struct error *);
void kept_file(struct waiting *, json_t *job);

/*
 * part.c: shows the chosen part of a listing, from a file that holds it all or,
 * with -1, from the records that the line has kept.  errno is EPIPE if nobody
 * reads on.
 */
int part_show(const struct waiting *, const json_t *job, size_t index, int fd,
    struct error *);

/* copy.c */
void copy_output(struct waiting *, const json_t *job, size_t index);

#endif
