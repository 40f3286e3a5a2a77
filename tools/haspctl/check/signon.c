/* The checkout's first steps: the call and the sign-on. */
#include <string.h>
#include <time.h>

#include <hasp/clock.h>
#include <hasp/doc.h>
#include <hasp/status.h>

#include "check.h"

/* Hercules takes a moment to be ready for the next call, so try a few. */
#define RETRIES_MS 1500

/* A 2770, 2780 or 3780 has its card acknowledged before it is refused. */
#define REFUSAL_MS 2500

/* Longer than a host takes to answer, unless a modem has to dial. */
#define SILENCE_MS 12000

/* Ends a back-off, so that the verdict is fresh.  Only the operator may. */
static void
hurry(const struct check *check, const json_t *state)
{
	struct error unsaid;

	if (!doc_is(state, "state", "down") ||
	    doc_is(state, "cause", "stopped"))
		return;
	json_decref(status_call(check->task->config, check->line,
	    json_pack("{ss}", "op", "signon"), &unsaid));
}

/* How long the line must stay in a state, for that to be the verdict. */
static uint64_t
settles_at(const struct check *check, const json_t *state, uint64_t began)
{
	const struct line *line = check->line;
	uint64_t patience = check->timeout * 1000ULL;
	bool on_trial = line->protocol != LINK_MULTILEAVING &&
	    (time(NULL) - doc_number(state, "since")) * 1000 <= REFUSAL_MS;

	if (doc_is(state, "state", "up"))
		return clock_ms() + (on_trial ? REFUSAL_MS : 0);
	if (doc_is(state, "state", "idle"))
		return began;
	if (doc_is(state, "state", "down"))
		return began + RETRIES_MS * line->devices.count;
	if (line->phone[0] == '\0' && !line->answer && patience > SILENCE_MS)
		patience = SILENCE_MS;
	return began + patience;
}

/* The line's state, once it is signed on or has failed to be.  NULL if lost. */
static json_t *
await_verdict(const struct check *check, struct error *error)
{
	const uint64_t began = clock_ms();
	uint64_t deadline = began + STATUS_PATIENCE_MS;
	struct channel *channel = control_ask(check->task->config, check->line,
	    json_pack("{ss}", "op", "watch"), error);
	json_t *state = NULL, *reply;

	while (channel != NULL && (state == NULL || clock_ms() < deadline) &&
	    (reply = status_next(channel, check->line, deadline, error)) !=
		NULL) {
		json_t *line = json_object_get(reply, "line");

		if (line != NULL) {
			if (state == NULL)
				hurry(check, line);
			json_decref(state);
			state = json_incref(line);
			deadline = settles_at(check, state, began);
		}
		json_decref(reply);
	}
	channel_close(channel);
	return state;
}

/* JES2 gives no reason for a refusal, so see what it would have taken. */
static bool
blame_discipline(struct check *check)
{
	const struct line *line = check->line;
	bool multileaving = line->protocol == LINK_MULTILEAVING;

	if (!check->recipe.applies ||
	    !probe_signon(line, multileaving ? LINK_3780 : LINK_MULTILEAVING))
		return false;
	say(check, FAULT,
	    "wrong discipline: the host takes %s as %s, not as %s",
	    line->remote,
	    multileaving ? "a 2770, 2780 or 3780" : "a multileaving station",
	    link_protocol_name(line->protocol));
	say(check, CURE, "set protocol = %s; or define the remote as %s",
	    multileaving ? "\"3780\", \"2780\" or \"2770\", as RMTn has it" :
			   "\"multileaving\"",
	    check->recipe.definition);
	return true;
}

static bool
blame_reader(struct check *check, bool held)
{
	if (!probe_reader(check->line, held))
		return false;
	say(check, FAULT,
	    "no answer: it takes one call at a time and sends nothing, as Hercules' card reader does");
	say(check, CURE,
	    "for a reader, the line needs protocol = \"hercules\" and the printers' files, which "
	    "`haspctl setup FOLDER` writes; for a BSC line, see that the host is running");
	return true;
}

/* These call apart from the daemons, which costs money by telephone. */
static bool
blame_by_probing(struct check *check, const json_t *state)
{
	check_halt(check);
	if (check->line->phone[0] != '\0' || check->line->answer)
		return false;
	return blame_discipline(check) ||
	    (!doc_is(state, "cause", "rejected") &&
		blame_reader(check,
		    !check->started && !doc_is(state, "cause", "refused")));
}

static void
explain_no_call(struct check *check, const char *text)
{
	if (strstr(text, "Connection refused") != NULL) {
		say(check, FAULT,
		    "connection refused: nothing listens there (%s)", text);
		say(check, CURE,
		    "start Hercules, or correct the device in %s; `haspctl setup FOLDER --dry-run` "
		    "shows what Hercules' configuration offers",
		    check->task->config->path);
	} else {
		say(check, FAULT, "no connection: %s", text);
		say(check, CURE,
		    "correct the device in %s, or mend what lies between",
		    check->task->config->path);
	}
}

static void
explain_hangup(struct check *check)
{

	say(check, FAULT,
	    "line not started: the host takes the call and hangs up at once");
	say(check, CURE, "%s",
	    check->recipe.applies ?
		RECIPE_START_LINE
		"; a card reader that is busy hangs up so too" :
		"start the line at the host, and see that no other station has it");
}

static void
explain_rejection(struct check *check)
{
	say(check, FAULT,
	    "sign-on rejected: wrong remote or password, or %s is signed on "
	    "elsewhere",
	    check->line->remote);
	if (!check->recipe.applies) {
		say(check, CURE,
		    "the host's console says which; hasp(7) has each host's sign-on");
		return;
	}
	say(check, CURE,
	    "the MVS console says which.  After $HASP201, make "
	    "line-password and remote-password match PASSWORD= on LINEn "
	    "and RMTn.  After $HASP202, set remote to one that JES2 "
	    "defines, as REMOTE1 and never REMOTE01");
}

static void
explain_silence(struct check *check)
{
	say(check, FAULT,
	    "no answer: the host does not take the call, or is not responding to the sign-on");
	say(check, CURE,
	    "see that the device leads to a BSC line and not to a "
	    "terminal port, that the host is running, and that protocol "
	    "and framing are right; `haspctl trace %s` shows what came",
	    check->line->name);
}

static void
explain_failure(struct check *check, const json_t *state)
{
	const char *text = doc_text(state, "text");
	bool refused = doc_is(state, "cause", "refused");
	bool rejected = doc_is(state, "cause", "rejected");

	if (refused && strstr(text, "hung up") == NULL) {
		explain_no_call(check, text);
		return;
	}
	if (refused || rejected)
		say(check, OK, "connected");
	if (blame_by_probing(check, state))
		return;
	if (refused)
		explain_hangup(check);
	else if (rejected)
		explain_rejection(check);
	else
		explain_silence(check);
}

/* Trouble that is not the sign-on's. */
static bool
explain_rest(struct check *check, const json_t *state)
{
	const char *text = doc_text(state, "text");

	if (doc_is(state, "cause", "stopped")) {
		say(check, FAULT, "stopped by the operator");
		say(check, CURE, "haspctl signon %s", check->line->name);
	} else if (doc_is(state, "cause", "disk")) {
		say(check, FAULT, "%s", text);
		say(check, CURE, "make room in %s, or lower reserve",
		    check->task->config->spool);
	} else if (doc_is(state, "cause", "lost")) {
		say(check, FAULT, "the host does not keep the call: %s", text);
		say(check, CURE,
		    "see the MVS console, and the trace in the line's spool "
		    "folder; the remote should be defined as %s",
		    check->recipe.definition);
	} else {
		return false;
	}
	return true;
}

static bool
judge(struct check *check, const json_t *state)
{
	if (doc_is(state, "state", "idle")) {
		say(check, NOTE,
		    "the line calls only when there is work, as there is about to be");
		return true;
	}
	if (explain_rest(check, state))
		return false;
	if (!doc_is(state, "state", "up")) {
		explain_failure(check, state);
		return false;
	}
	say(check, OK, "connected");
	say(check, OK, "signed on as %s (%s)", check->line->remote,
	    link_protocol_name(check->line->protocol));
	if (!doc_is(state, "cause", ""))
		say(check, NOTE, "%s", doc_text(state, "text"));
	return true;
}

bool
check_signon(struct check *check)
{
	struct error error;
	json_t *state = await_verdict(check, &error);
	bool signed_on;

	if (state == NULL) {
		say(check, FAULT, "%s", error.text);
		return false;
	}
	signed_on = judge(check, state);
	json_decref(state);
	return signed_on;
}
