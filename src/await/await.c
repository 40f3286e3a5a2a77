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
#define MAX_CC 4095
#define MAX_SECONDS 1e9

int
await_parse_max_cc(const char *text, int64_t *code, struct error *error)
{
	const char *fault;

	*code = strtonum(text, 0, MAX_CC, &fault);
	if (fault == NULL)
		return 0;
	return error_set(error,
	    "--max-cc takes a number from 0 to %d, not \"%s\"", MAX_CC, text);
}

int
await_parse_timeout(const char *text, int64_t *ms, struct error *error)
{
	char *end;
	double seconds = strtod(text, &end);

	if (end != text && *end != '\0' && strchr("smh", *end) != NULL) {
		seconds *= *end == 'h' ? 3600 : *end == 'm' ? 60 : 1;
		end++;
	}
	if (end == text || *end != '\0' ||
	    !(seconds >= 0 && seconds <= MAX_SECONDS))
		return error_set(error,
		    "--timeout takes a time such as 90, 10m or 2h, not \"%s\"",
		    text);
	*ms = (int64_t)(seconds * 1000);
	return 0;
}

uint64_t
await_deadline(int64_t ms)
{
	return ms == -1 ? CLOCK_NEVER : clock_ms() + (uint64_t)ms;
}

static bool
is_incomplete(const json_t *output)
{
	const json_t *warnings = json_object_get(output, "warnings");

	for (size_t i = 0; i < json_array_size(warnings); i++) {
		const json_t *warning = json_array_get(warnings, i);

		if (doc_is(warning, "kind", "gap") ||
		    doc_is(warning, "kind", "no-end"))
			return true;
	}
	return false;
}

enum await_status
await_verdict(const json_t *job, int64_t max_cc)
{
	const json_t *outputs = json_object_get(job, "outputs");
	const json_t *result = json_object_get(job, "result");

	if (doc_is(job, "state", "refused"))
		return AWAIT_REFUSED;
	if (!doc_is(job, "state", "delivered"))
		return AWAIT_UNKNOWN;
	for (size_t i = 0; i < json_array_size(outputs); i++)
		if (is_incomplete(json_array_get(outputs, i)))
			return AWAIT_UNKNOWN;
	/* Only another station takes a deck and owes nothing for it. */
	if (json_array_size(outputs) == 0)
		return AWAIT_SUCCESS;
	if (doc_is(result, "kind", "cc"))
		return doc_number(result, "code") > max_cc ? AWAIT_CONDITION :
							     AWAIT_SUCCESS;
	if (doc_is(result, "kind", "abend"))
		return AWAIT_ABEND;
	if (doc_is(result, "kind", "jcl-error") ||
	    doc_is(result, "kind", "refused"))
		return AWAIT_REFUSED;
	return AWAIT_UNKNOWN;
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

	for (size_t i = outputs_of(before); i < outputs_of(job); i++)
		copy_output(w, job, i);
	if (!doc_flag(job, "final")) {
		if (strcmp(doc_text(job, "note"), doc_text(before, "note")) !=
		    0)
			report_note(w, job);
		report_progress(w, job);
	} else if (!doc_flag(before, "final")) {
		report_end(w, job);
	}
	json_object_set(w->jobs, id, job);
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
	    !doc_flag(reply, "done"))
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
		.jobs = json_object(),
		.on_terminal = isatty(STDERR_FILENO) };
	enum await_status status = AWAIT_SUCCESS;
	const char *id;
	json_t *job;

	report_interrupts(&w);
	if (!wait_for_all(&w) || w.output_lost)
		status = AWAIT_UNKNOWN;
	report_clear(&w);
	json_object_foreach(w.jobs, id, job) {
		if (await_verdict(job, options->max_cc) > status)
			status = await_verdict(job, options->max_cc);
		json_array_append(jobs, job);
	}
	json_decref(w.jobs);
	json_decref(w.line_state);
	free(w.line_news);
	return status;
}
