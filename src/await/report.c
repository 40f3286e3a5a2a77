/* What the one who waits is told. */
#include <errno.h>
#include <signal.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <hasp/doc.h>
#include <hasp/io.h>
#include <hasp/status.h>

#include "waiting.h"

#define PROGRESS_COLUMNS 78
#define GOES_ON "the job goes on, and `rjestat --wait %s %s` waits again"

static char farewell[256];

void
report_clear(struct waiting *w)
{
	if (w->progress_up)
		fprintf(stderr, "\r%*s\r", PROGRESS_COLUMNS, "");
	w->progress_up = false;
}

void
report_say(struct waiting *w, const char *format, ...)
{
	char text[2048];
	va_list ap;

	va_start(ap, format);
	vsnprintf(text, sizeof(text), format, ap);
	va_end(ap);
	report_clear(w);
	status_print(stderr, "%s: %s", getprogname(), text);
}

/* "PAYROLL (JOB 12)", or the job's id until the host has given it a number. */
static const char *
title(const struct waiting *w, const json_t *job)
{
	static char text[128];
	char word[JOB_WORD_SIZE];
	const char *name = doc_text(job, "name"), *id = doc_text(job, "id");

	if (doc_number(job, "number") != 0)
		snprintf(text, sizeof(text), "%s (%s)",
		    *name != '\0' ? name : id,
		    dialect_job_word(
			w->dialect, (unsigned)doc_number(job, "number"), word));
	else if (*name != '\0')
		snprintf(text, sizeof(text), "%s (%s)", name, id);
	else
		snprintf(text, sizeof(text), "%s", id);
	return text;
}

void
report_line(struct waiting *w)
{
	const json_t *line = w->line_state;
	char *news;

	if (line == NULL ||
	    (doc_flag(line, "running") && doc_is(line, "cause", "")))
		return;
	news = status_of_line(line);
	if (w->line_news == NULL || strcmp(news, w->line_news) != 0)
		report_say(w, "waiting: %s", news);
	free(w->line_news);
	w->line_news = news;
}

/* Where a state has several causes, the job's note tells which. */
static const char *
state_words(const json_t *job)
{
	if (doc_is(job, "state", "sent") ||
	    doc_is(job, "state", "acknowledged"))
		return "at the host";
	if (doc_is(job, "state", "output-held"))
		return "ended, with output held or left unprinted at the host";
	if (doc_is(job, "state", "lost"))
		return "no output came";
	return doc_is(job, "state", "doubt") ? "in doubt" :
					       doc_text(job, "state");
}

static const char *
selector(const struct waiting *w)
{
	return *w->first_deck != '\0' ? w->first_deck : w->options->job;
}

void
report_repeat(struct waiting *w, const json_t *job)
{
	if (w->options->key == NULL || *w->first_deck != '\0' ||
	    doc_is(job, "deck", w->options->job))
		return;
	strlcpy(w->first_deck, doc_text(job, "deck"), sizeof(w->first_deck));
	report_say(
	    w, "%s has the same key, so this deck is not run", w->first_deck);
	report_interrupts(w);
}

void
report_timeout(struct waiting *w)
{
	const char *id;
	json_t *job;

	json_object_foreach(w->jobs, id, job)
		if (!doc_flag(job, "final"))
			report_say(
			    w, "%s: still %s", title(w, job), state_words(job));
	report_say(w, "timed out; " GOES_ON, selector(w), w->line->name);
}

static void
say_farewell(int number)
{
	io_write(STDERR_FILENO, farewell, strlen(farewell));
	raise(number);
}

void
report_interrupts(const struct waiting *w)
{
	struct sigaction action = { .sa_handler = say_farewell,
		.sa_flags = (int)SA_RESETHAND },
			 old;

	snprintf(farewell, sizeof(farewell), "%s%s: interrupted; " GOES_ON "\n",
	    w->on_terminal ? "\n" : "", getprogname(), selector(w),
	    w->line->name);
	if (sigaction(SIGINT, NULL, &old) == 0 && old.sa_handler != SIG_IGN)
		sigaction(SIGINT, &action, NULL);
}

void
report_progress(struct waiting *w, const json_t *job)
{
	char detail[STATUS_JOB_SIZE];

	if (!w->on_terminal)
		return;
	status_of_job(job, detail);
	report_clear(w);
	fprintf(stderr, "%.25s: %s%s%.40s", title(w, job), state_words(job),
	    *detail != '\0' ? ", " : "", detail);
	w->progress_up = true;
}

void
report_note(struct waiting *w, const json_t *job)
{
	if (*doc_text(job, "note") != '\0')
		report_say(w, "%s: %s", title(w, job), doc_text(job, "note"));
}

static void
print_outcome(FILE *out, const json_t *job, bool runs_jobs)
{
	const json_t *result = status_result(job);
	bool delivered = doc_is(job, "state", "delivered");

	if (json_is_object(result))
		status_put_result(out, result);
	else if (delivered)
		fputs(runs_jobs ? "NO RESULT" : "delivered", out);
	if (!delivered &&
	    !(doc_is(job, "state", "cancelled") &&
		doc_flag(result, "cancelled")))
		fprintf(out, "%s%s", json_is_object(result) ? "; " : "",
		    state_words(job));
}

static void
print_messages(const json_t *result)
{
	const json_t *messages = json_object_get(result, "messages");

	for (size_t i = 0; i < json_array_size(messages); i++) {
		const char *text =
		    json_string_value(json_array_get(messages, i));

		if (text != NULL)
			status_print(stderr, "  %s", text);
	}
}

/* NULL if there is a result, or if the job's note has said why there is none.
 */
static const char *
why_no_result(const struct waiting *w, const json_t *job)
{
	const json_t *result = json_object_get(job, "result");
	struct dialect_traits host = dialect_traits(w->dialect);

	if (!doc_is(job, "state", "delivered") || host.is_station ||
	    !(doc_is(result, "kind", "") || doc_is(result, "kind", "unknown")))
		return NULL;
	if (host.shows_results &&
	    json_array_size(json_object_get(job, "outputs")) > 0)
		return doc_is(result, "reason", "") ?
		    "the job log and system messages do not say how it ended" :
		    doc_text(result, "reason");
	if (!host.runs_jobs)
		return "this kind of host runs no jobs, so there is no result";
	if (!doc_is(job, "note", ""))
		return NULL;
	return host.shows_results ? "the host sent no listing" :
				    "this kind of host gives no result";
}

void
report_end(struct waiting *w, const json_t *job)
{
	char *outcome = NULL;
	const char *why;
	size_t size;
	FILE *out = open_memstream(&outcome, &size);

	report_clear(w);
	if (out != NULL) {
		print_outcome(out, job, dialect_traits(w->dialect).runs_jobs);
		fclose(out);
		status_print(stderr, "%s: %s", title(w, job), outcome);
		free(outcome);
	}
	if (verdict_of(w, job) != AWAIT_SUCCESS)
		print_messages(status_result(job));
	if ((why = why_no_result(w, job)) != NULL)
		status_print(stderr, "  %s", why);
	status_print_details(stderr, 2, job);
}

static bool
has_step(const json_t *steps, const char *name)
{
	for (size_t i = 0; i < json_array_size(steps); i++)
		if (verdict_names_step(name, json_array_get(steps, i)))
			return true;
	return false;
}

/* Only jobs that ran to their end list all their steps. */
static bool
lacks_step(const struct waiting *w, const char *name)
{
	const char *id;
	json_t *job;

	json_object_foreach(w->jobs, id, job) {
		const json_t *result = json_object_get(job, "result");

		if (!doc_is(result, "kind", "cc") ||
		    has_step(json_object_get(result, "steps"), name))
			return false;
	}
	return json_object_size(w->jobs) > 0;
}

void
report_unknown_steps(struct waiting *w)
{
	const char *name;
	json_t *code;

	json_object_foreach(w->options->limits.steps, name, code)
		if (lacks_step(w, name))
			report_say(w,
			    "warning: --max-cc names %s, but no step has that name",
			    name);
}
