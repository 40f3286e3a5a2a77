/* --check and --restart, for cron: silence means that all is well. */
#include <errno.h>
#include <inttypes.h>
#include <poll.h>
#include <stdlib.h>
#include <unistd.h>

#include <hasp/clock.h>
#include <hasp/doc.h>
#include <hasp/status.h>

#include "rjestat.h"

#define SIGN_ON_MS 5000 /* that a line which is calling is given */
#define LOOK_AGAIN_MS 50

/* Only the last two are cured by a restart. */
enum health { WELL, AILING, DEAD, HUNG };

static json_t *
ask(const struct session *session, const struct line *line, const char *op,
    struct error *error)
{
	int64_t ms = session->options.timeout_ms;

	return status_call_within(session->config, line,
	    json_pack("{sssi}", "op", op, "limit", 0),
	    ms > 0 ? (uint64_t)ms : STATUS_PATIENCE_MS, error);
}

static bool
is_calling(const json_t *state)
{
	return doc_flag(state, "running") &&
	    doc_is(state, "state", "calling") && doc_is(state, "cause", "");
}

static json_t *
ask_settled(
    const struct session *session, const struct line *line, struct error *error)
{
	uint64_t deadline = clock_ms() + (line->answer ? 0 : SIGN_ON_MS);
	json_t *reply;

	while ((reply = ask(session, line, "status", error)) != NULL &&
	    is_calling(json_object_get(reply, "line")) &&
	    clock_ms() < deadline) {
		json_decref(reply);
		poll(NULL, 0, LOOK_AGAIN_MS);
	}
	return reply;
}

/* haspdisp passes this request on, so an answer shows that both are alive. */
static bool
haspmain_hangs(const struct session *session, const struct line *line)
{
	struct error error;
	json_t *reply = ask(session, line, "streams", &error);
	bool hangs = reply == NULL && errno == ETIMEDOUT;

	json_decref(reply);
	return hangs;
}

static enum health
judge(const struct line *line, const json_t *state)
{
	if (!doc_flag(state, "running"))
		return doc_is(state, "cause", "stopped") ? AILING : DEAD;
	if (!doc_is(state, "cause", "") || doc_is(state, "state", "down"))
		return AILING;
	return is_calling(state) && !line->answer ? AILING : WELL;
}

static enum health
report(
    const struct session *session, const struct line *line, const json_t *state)
{
	enum health health = judge(line, state);
	int64_t in_doubt = doc_number(state, "in_doubt");
	char *sentence = status_of_line(state);

	/* cron must not tell the operator, again and again, of their own halt.
	 */
	if (session->options.restart && doc_is(state, "cause", "stopped"))
		in_doubt = 0;
	else if (health != WELL)
		status_print(stdout, "%s", sentence);
	free(sentence);
	if (in_doubt == 0)
		return health;
	printf("RJE to %s holds %" PRId64 " in doubt: `haspctl list %s` shows "
	       "the jobs, to be released or removed.\n",
	    line->name, in_doubt, line->name);
	return health == WELL ? AILING : health;
}

static enum health
hung(const struct line *line, const char *program)
{
	printf(
	    "RJE to %s has hung: %s does not answer.\n", line->name, program);
	return HUNG;
}

static enum health
examine(const struct session *session, const struct line *line)
{
	struct error error;
	json_t *reply = ask_settled(session, line, &error);
	const json_t *state = json_object_get(reply, "line");
	enum health health;

	if (reply == NULL && (errno == ETIMEDOUT || errno == EAGAIN))
		return hung(line, "haspdisp");
	if (reply == NULL) {
		status_print(stdout, "RJE to %s cannot be checked: %s.",
		    line->name, error.text);
		return AILING;
	}
	if (doc_flag(state, "running") && haspmain_hangs(session, line))
		health = hung(line, "haspmain");
	else
		health = report(session, line, state);
	json_decref(reply);
	return health;
}

static enum health
revive(const struct session *session, const struct line *line, bool halt_first)
{
	const char *const halt[] = { "hasphalt", "--now", line->name, NULL };
	const char *const start[] = { "haspinit", line->name, NULL };

	if ((halt_first && !status_run(halt)) || !status_run(start)) {
		printf("RJE to %s could not be restarted.\n", line->name);
		return DEAD;
	}
	printf("RJE to %s has been restarted.\n", line->name);
	return examine(session, line);
}

int
check_lines(const struct session *session)
{
	int status = 0;

	for (size_t i = 0; i < session->nlines; i++) {
		enum health health = examine(session, session->lines[i]);

		if (health >= DEAD && session->options.restart)
			health =
			    revive(session, session->lines[i], health == HUNG);
		status |= health != WELL;
	}
	return status;
}
