/* --cancel, --wait and --release, on whichever line has the job. */
#include <err.h>
#include <errno.h>
#include <signal.h>

#include <hasp/await.h>
#include <hasp/clock.h>
#include <hasp/doc.h>
#include <hasp/status.h>

#include "rjestat.h"

#define MAX_TRIES 3

static json_t *
request_for(const char *op, const char *job)
{
	return json_pack("{ssso}", "op", op, "job", doc_string(job));
}

/* 1 if the line has the job, 0 if it says not, -1 if it does not say. */
static int
ask_for(const struct session *session, const struct line *line, const char *job,
    struct error *error)
{
	const uint64_t deadline = clock_ms() + STATUS_PATIENCE_MS;
	struct channel *channel = control_ask(
	    session->config, line, request_for("watch", job), error);
	int answer = -1;
	json_t *reply;

	while (answer == -1 && channel != NULL &&
	    (reply = status_next(channel, line, deadline, error)) != NULL) {
		if (json_object_get(reply, "job") != NULL)
			answer = 1;
		json_decref(reply);
	}
	if (answer == -1 && channel != NULL && errno == EINVAL)
		answer = 0;
	channel_close(channel);
	return answer;
}

/* A line that is going down may leave a question or two unanswered. */
static bool
line_has(const struct session *session, const struct line *line,
    const char *job, struct error *error)
{
	int answer = -1;

	for (int i = 0; i < MAX_TRIES && answer == -1; i++)
		answer = ask_for(session, line, job, error);
	return answer == 1;
}

/* NULL after a complaint.  A job that no line has is left to the first. */
static const struct line *
locate(const struct session *session, const char *job)
{
	const struct line *found = NULL;
	struct error error;

	for (size_t i = 0; session->nlines > 1 && i < session->nlines; i++) {
		if (!line_has(session, session->lines[i], job, &error))
			continue;
		if (found != NULL) {
			warnx(
			    "lines %s and %s both have a job %s; name the line too",
			    found->name, session->lines[i]->name, job);
			return NULL;
		}
		found = session->lines[i];
	}
	return found != NULL ? found : session->lines[0];
}

static int
cancel(const struct session *session, const struct line *line, const char *job)
{
	struct error error;
	json_t *reply = status_call(
	    session->config, line, request_for("cancel", job), &error);

	if (reply == NULL) {
		warnx("%s", error.text);
		return 1;
	}
	if (session->options.json)
		status_print_json(reply);
	else
		status_print(stdout, "%s", doc_text(reply, "text"));
	json_decref(reply);
	return 0;
}

int
jobs_cancel(const struct session *session)
{
	int status = 0;

	for (size_t i = 0; i < session->options.njobs; i++) {
		const char *job = session->options.jobs[i];
		const struct line *line = locate(session, job);

		status |= line == NULL || cancel(session, line, job) != 0;
	}
	return status;
}

/* With --wait too, a job that has nothing to release is still waited for. */
static int
retrieve(const struct session *session, const struct line *line,
    const char *job, struct error *error)
{
	json_t *reply = status_call(
	    session->config, line, request_for("retrieve", job), error);

	if (reply == NULL && (errno != EINVAL || !session->options.wait))
		return -1;
	if (reply == NULL)
		warnx("%s", error->text);
	else if (!doc_is(reply, "text", ""))
		status_print(stderr, "%s", doc_text(reply, "text"));
	json_decref(reply);
	return 0;
}

static int
wait_for(const struct session *session, const struct await_options *options,
    json_t *jobs)
{
	const struct line *line = locate(session, options->job);
	struct error error;

	if (line == NULL)
		return 1;
	if (line_has(session, line, options->job, &error) &&
	    (!session->options.release ||
		retrieve(session, line, options->job, &error) == 0))
		return (int)await_jobs(session->config, line, options, jobs);
	warnx("%s", error.text);
	return 1;
}

int
jobs_wait(const struct session *session)
{
	const struct options *given = &session->options;
	struct await_options options = { .limits = given->limits,
		.deadline = await_deadline(given->timeout_ms),
		.show = given->json ? LISTING_NONE : given->show,
		.files_kept = true };
	json_t *jobs = json_array(),
	       *document = json_pack("{so}", "jobs", jobs);
	int highest = 0;

	signal(SIGPIPE, SIG_IGN);
	for (size_t i = 0; i < given->njobs; i++) {
		int status;

		options.job = given->jobs[i];
		if ((status = wait_for(session, &options, jobs)) > highest)
			highest = status;
	}
	if (given->json)
		status_print_json(document);
	json_decref(document);
	return highest;
}
