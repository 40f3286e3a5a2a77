#include <errno.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <hasp/clock.h>
#include <hasp/doc.h>
#include <hasp/status.h>

#include "waiting.h"

#define RETRY_MS 100
#define SPOOL_LOOK_MS 5000 /* a line may come and go between two tries */
#define LAST_LOOK_MS 500   /* even --timeout 0 learns what is known now */
#define MAX_REFUSALS 50

uint64_t
await_deadline(int64_t ms)
{
	return ms == -1 ? CLOCK_NEVER : clock_ms() + (uint64_t)ms;
}

static size_t
outputs_of(const json_t *job)
{
	return json_array_size(json_object_get(job, "outputs"));
}

/* A new watch starts by repeating all, so only what has changed is news. */
static void
see_job(struct waiting *w, json_t *job)
{
	const char *id = doc_text(job, "id");
	const json_t *before = json_object_get(w->jobs, id);

	report_repeat(w, job);
	for (size_t i = outputs_of(before); i < outputs_of(job); i++)
		copy_output(w, job, i);
	if (!doc_flag(job, "final")) {
		if (strcmp(doc_text(job, "note"), doc_text(before, "note")) !=
		    0)
			report_note(w, job);
		report_progress(w, job);
	} else if (!doc_flag(before, "final")) {
		if (w->options->files_kept)
			kept_file(w, job);
		report_end(w, job);
	} else if (outputs_of(job) == outputs_of(before)) {
		return;
	}
	json_object_set(w->jobs, id, job);
}

static bool
is_to_start(const struct waiting *w)
{
	return w->may_start && w->line_state != NULL &&
	    !doc_flag(w->line_state, "running") &&
	    !doc_is(w->line_state, "cause", "stopped");
}

/* haspinit says why if it cannot, and the wait then goes on as any other. */
static void
start_line(struct waiting *w)
{
	w->may_start = false;
	report_clear(w);
	if (status_run(
		(const char *const[]){ "haspinit", "--", w->line->name, NULL }))
		report_say(w, "started line %s; `hasphalt %s` stops it",
		    w->line->name, w->line->name);
}

static void
see(struct waiting *w, const json_t *reply)
{
	json_t *job = json_object_get(reply, "job");
	json_t *line = json_object_get(reply, "line");

	if (json_is_object(job))
		see_job(w, job);
	if (json_is_object(line)) {
		json_decref(w->line_state);
		w->line_state = json_incref(line);
	}
	/* How the line fares is of interest only to one who has to wait. */
	if (json_object_size(w->jobs) > 0 && !doc_flag(job, "final") &&
	    !doc_flag(reply, "done") && !is_to_start(w))
		report_line(w);
}

/* 1 if all jobs are final, 0 if the channel or the time ends, -1 if refused. */
static int
follow(struct waiting *w, struct channel *channel, struct error *error)
{
	uint64_t deadline = clock_ms() + LAST_LOOK_MS;
	bool done = false;
	json_t *reply;

	if (deadline < w->options->deadline)
		deadline = w->options->deadline;
	while (!done &&
	    (reply = status_next(channel, w->line, deadline, error)) != NULL) {
		see(w, reply);
		done = doc_flag(reply, "done");
		json_decref(reply);
	}
	if (done)
		return 1;
	return errno == EINVAL ? -1 : 0;
}

static int
watch(struct waiting *w, struct error *error)
{
	json_t *request = json_pack(
	    "{ss so}", "op", "watch", "job", doc_string(w->options->job));
	struct channel *channel;
	int outcome;

	doc_set_text(request, "key", w->options->key);
	channel = control_ask(w->config, w->line, request, error);
	outcome = channel != NULL ? follow(w, channel, error) : -1;
	channel_close(channel);
	return outcome;
}

/* Returns when the line runs, or when it is time to look in the spool again. */
static void
rest(const struct waiting *w)
{
	uint64_t until = clock_ms() + SPOOL_LOOK_MS;
	struct channel *channel = NULL;
	struct error error;

	if (until > w->options->deadline)
		until = w->options->deadline;
	while (channel == NULL && clock_ms() < until) {
		poll(NULL, 0, RETRY_MS);
		channel = control_connect(w->config, w->line, &error);
	}
	channel_close(channel);
}

/* A refusal may be only that of a line with too many callers. */
static bool
wait_for_all(struct waiting *w)
{
	struct error error;
	int outcome, refusals = 0;

	while ((outcome = watch(w, &error)) != 1) {
		refusals = outcome == -1 ? refusals + 1 : 0;
		if (refusals == MAX_REFUSALS) {
			report_say(w, "%s", error.text);
			return false;
		}
		if (is_to_start(w)) {
			start_line(w);
			continue;
		}
		if (clock_ms() >= w->options->deadline) {
			report_timeout(w);
			return false;
		}
		if (outcome == -1)
			poll(NULL, 0, RETRY_MS);
		else
			rest(w);
	}
	return true;
}

enum await_status
await_jobs(const struct config *config, const struct line *line,
    const struct await_options *options, json_t *jobs)
{
	struct waiting w = { .config = config,
		.line = line,
		.options = options,
		.may_start = options->starts_line,
		.on_terminal = isatty(STDERR_FILENO) };
	enum await_status status = AWAIT_SUCCESS;
	const char *id;
	struct error error;
	json_t *job;

	if ((w.dialect = dialect_open(line, &error)) == NULL) {
		report_say(&w, "%s", error.text);
		return AWAIT_UNKNOWN;
	}
	w.jobs = json_object();
	report_interrupts(&w);
	if (!wait_for_all(&w) || w.output_lost)
		status = AWAIT_UNKNOWN;
	report_clear(&w);
	report_unknown_steps(&w);
	json_object_foreach(w.jobs, id, job) {
		if (verdict_of(&w, job) > status)
			status = verdict_of(&w, job);
		json_array_append(jobs, job);
	}
	json_decref(w.jobs);
	json_decref(w.line_state);
	free(w.line_news);
	dialect_close(w.dialect);
	return status;
}
