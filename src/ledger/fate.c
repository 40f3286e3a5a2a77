/* What the host's word means for a job, and how a job ends. */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include <hasp/alloc.h>

#include "rules.h"

/* With a host that tells nothing: how long the printers must idle. */
#define SETTLE_PACES 3
#define LATE_PUNCH_MS 5000
#define DOUBT_PACES 15

struct telling {
	uint64_t try;
	enum order_kind kind;
	bool missed;
};

static bool
hear_told(struct ledger *l, void *owner, const char *text,
    const struct message *message)
{
	(void)l;
	(void)text;
	((struct telling *)owner)->missed |= message->kind == MESSAGE_NOT_FOUND;
	return false;
}

static void
told(struct ledger *l, void *owner, enum ledger_answer answer)
{
	const struct telling *telling = owner;
	struct try *try = try_find(l, telling->try);

	if (try == NULL)
		return;
	try->ordering = false;
	/* If it is in doubt, the next call tells the host again. */
	if (!try->half && !telling->missed && answer != ANSWER_UNSENT) {
		try->job->told =
		    telling->kind == ORDER_PURGE ? TOLD_PURGE : TOLD_CANCEL;
		try->job->to_cancel = answer == ANSWER_DROPPED;
		job_changed(l, try->job);
	}
	follow(l, try);
	if (answer == ANSWER_WHOLE && try->orders < 4)
		follow_now(l, try);
}

static void
tell_host(struct ledger *l, struct try *try, enum order_kind kind)
{
	static const struct asker asker = { hear_told, told };
	struct telling *telling;

	if (try->ordering || !is_up(l))
		return;
	telling = xcalloc(1, sizeof(*telling));
	*telling = (struct telling){ try->serial, kind, false };
	try->orders++;
	try->ordering = console_order(l,
	    (struct order){ .kind = kind, .number = try->number }, &asker,
	    telling);
}

/* Once it has ended, all that is left to cancel is its output. */
static void
cancel(struct ledger *l, struct try *try, bool ended)
{
	/* A later try may have been given its number. */
	if (!try->half && try->job->to_cancel &&
	    try_next_with_number(try) == NULL)
		tell_host(l, try,
		    ended || !can_spell(l, ORDER_CANCEL) ? ORDER_PURGE :
							   ORDER_CANCEL);
}

/* An answer may be a long way behind a listing, so we ask only if we must. */
void
fate_cancel(struct ledger *l, struct try *try)
{
	bool printing = try->job->arriving > 0;

	if (try->number != 0 && try->seen_call == l->call &&
	    try_is_followed(l, try) &&
	    (printing ||
		(try->firm && !l->console.exists && outputs_arriving(l))))
		cancel(l, try,
		    printing || try->logged || try->state > HOST_EXECUTING);
	else
		follow_now(l, try);
}

static void
hold_in_doubt(struct ledger *l, struct job *job)
{
	if (job->given_up)
		return;
	job->given_up = true;
	l->again = true;
	job_note(l, job,
	    "held in doubt: its end was not acknowledged, and the host does not show whether it ran; `haspctl release %s %s` sends it again and `haspctl remove %s %s` drops it",
	    l->options.line, job->id, l->options.line, job->id);
	job_tell_note(l, job, WEIGHT_ALARM);
}

static bool
has_rested(struct ledger *l, const struct job *job, unsigned count)
{
	return l->now >= job->changed_at + paces(l, count) &&
	    has_idled(l, count);
}

/* The gate is opened only for a half that can no longer run. */
static bool
clear_gated(struct ledger *l, struct try *try, const struct message *message)
{
	if (!message->gated || !l->options.shared ||
	    message->state == HOST_READING)
		return false;
	if (!try->half &&
	    (try->job->state == JOB_DOUBT ||
		(try->job->pinned && try->job->state == JOB_SENT)))
		send_was_cut(l, try->job);
	if (try->half && message->state != HOST_EXECUTING)
		tell_host(l, try,
		    message->state == HOST_AWAITING_EXECUTION ? ORDER_PURGE :
								ORDER_UNGATE);
	return try->half;
}

static void
not_yet_ended(struct ledger *l, struct try *try, const struct message *message)
{
	struct job *job = try->job;
	char text[ORDER_SIZE];

	/* A deleted half goes straight to the output queue. */
	if (job->state == JOB_DOUBT)
		send_was_taken(l, job);
	else if (job->state == JOB_OUTPUT_HELD)
		job_move(l, job, JOB_SENT);
	dialect_spell(l->options.dialect,
	    (struct order){ .kind = ORDER_RUN, .number = try->number }, text);
	if (message->held)
		job_note(l, job, "the job is held at the host; %s releases it",
		    text);
	else if (message->state == HOST_AWAITING_EXECUTION &&
	    l->now >= try->sent_at + paces(l, 1) / 2)
		job_note(l, job, "the job is waiting for an initiator");
	else
		job_clear_note(l, job);
}

static void
set_state(struct ledger *l, struct try *try, const struct message *message)
{
	if (message->state != try->state)
		job_progress(l, try->job);
	try->state = message->state;
	try->held = message->held && message->state == HOST_AWAITING_EXECUTION;
	try->unanswered = 0;
	if (message->state != HOST_OUTPUT_QUEUED) {
		try->queued_at = 0;
		try->resting = false;
		return;
	}
	strlcpy(try->route, message->device, sizeof(try->route));
	if (try->queued_at == 0) {
		try->queued_at = l->now;
		try->ask_interval = 0;
	}
}

/* The host said this after part `asked` had begun, and before the next. */
void
fate_status(struct ledger *l, struct try *try, const struct message *message,
    uint64_t asked, uint64_t answered)
{
	bool unended = message->state == HOST_AWAITING_EXECUTION ||
	    message->state == HOST_EXECUTING;

	try_seen(l, try, asked, l->call);
	set_state(l, try, message);
	l->again = true;
	if (clear_gated(l, try, message))
		return;
	if (!try->half && message->state != HOST_READING)
		job_pin(l, try->job, false);
	if (message->state == HOST_AWAITING_PURGE) {
		try_gone(l, try, answered);
		return;
	}
	if (unended && asked > try->born) {
		try->born = asked;
		try_changed(l, try);
	}
	if (!try->half && try->job->state < JOB_DOUBT)
		return;
	if (unended && !try->half)
		not_yet_ended(l, try, message);
	/* What the log says unasked may be old, and the number another's by
	 * now. */
	if (message->answer)
		cancel(l, try, message->state > HOST_EXECUTING);
	if (message->state != HOST_OUTPUT_QUEUED)
		return;
	held_judge(l, try);
	if (!try->half && try->job->state == JOB_DOUBT &&
	    has_rested(l, try->job, DOUBT_PACES))
		hold_in_doubt(l, try->job);
}

/* Their records count as punch at the host, but are no cards. */
static bool
has_other_media(const struct job *job)
{
	json_t *entry;
	size_t i;

	json_array_foreach(job->outputs, i, entry)
		if (!doc_is(entry, "kind", "print") &&
		    !doc_is(entry, "kind", "punch"))
			return true;
	return false;
}

/*
 * A punch gives no sign that the operator has stopped or restarted it, but the
 * job's statistics count its cards.
 */
static void
count_punch(struct ledger *l, struct job *job)
{
	int64_t blanks, cards = job_cards(job, &blanks);
	const char *why = "the punch was restarted or backspaced at the host";
	bool agrees = proof_count_agrees(job, cards, blanks);

	if (job->punched <= 0 || (cards == 0 && has_other_media(job)) ||
	    (agrees && cards - blanks <= job->punched))
		return;
	if (agrees)
		why =
		    "it asked for copies, or the host's operator repeated them";
	else if (cards < job->punched && doc_flag(job->ticket, "routed"))
		why = "its cards route output elsewhere";
	else if (cards == 0 && l->options.shared)
		why =
		    "the line follows no punch that has them, or one that has no lace cards and needs console-log";
	else if (cards < job->punched)
		why = "the rest went elsewhere, or were cancelled at the host";
	job_note(l, job,
	    "it punched %" PRId64 " cards, and %" PRId64 " came: %s",
	    job->punched, cards, why);
	if (!agrees && job->shortfall == NULL)
		job->shortfall = json_incref(job->note);
	job_tell_note(l, job, WEIGHT_READY);
}

static void
explain_no_listing(struct ledger *l, struct job *job, const char *start)
{
	const char *class = doc_text(job->ticket, "msgclass");

	if (*class != '\0' && strchr(l->options.discarded_classes, *class))
		job_note(l, job,
		    "%s: it discards class %s; send the job with `--job MSGCLASS=A`",
		    start, class);
	else if (doc_flag(job->ticket, "routed"))
		job_note(l, job,
		    "%s; its cards route output elsewhere, so take the routing out to have it here",
		    start);
	else if (*class != '\0' && *class != *l->traits.print_classes)
		job_note(l, job,
		    "%s; if it ran, class %s was discarded or printed elsewhere, and `--job MSGCLASS=A` brings it here",
		    start, class);
	else
		job_note(l, job, "%s", start);
	job_tell_note(l, job, WEIGHT_READY);
}

static void
end_with_output(struct ledger *l, struct job *job)
{
	job_move(l, job, JOB_DELIVERED);
	if (job->cancelled)
		job_note(l, job, "it had ended before it could be cancelled");
	else if (!l->traits.shows_results)
		job_note(
		    l, job, "this kind of host does not say how a job ended");
	else if (!job_has(job, STREAM_PRINTER) &&
	    json_array_size(job->doubts) == 0)
		explain_no_listing(l, job, "the host sent no listing");
	if (!job->try->gone && doc_flag(job->ticket, "holds") &&
	    job->shortfall == NULL)
		job->shortfall = json_string(
		    "it has data sets with HOLD=YES, and the host cannot be asked whether it still holds them");
	count_punch(l, job);
}

static void
end_without_output(struct ledger *l, struct job *job)
{
	if (job->try->number == 0 && job->try->skipped) {
		job_move(l, job, JOB_REFUSED);
		job_note(l, job,
		    "job not acknowledged: the host found no JOB card that it would take");
		job_tell_note(l, job, WEIGHT_READY);
		return;
	}
	job_move(l, job, JOB_LOST);
	explain_no_listing(l, job,
	    json_array_size(job->doubts) > 0 ?
		"the host no longer has the job, and no output is proved to be its own" :
		job->try->gone ?
		"the host no longer has the job, and sent no output for it" :
		"the host has sent no output for the job");
}

/* A job that ran to its end before the host was told has not been cancelled. */
static bool
was_cancelled(const struct job *job)
{
	if (job->told == TOLD_CANCEL && doc_is(job->result, "kind", "cc"))
		return false;
	return job->told != TOLD_NOTHING;
}

static void
end_job(struct ledger *l, struct job *job)
{
	job->retrieve = job->to_cancel = false;
	if (was_cancelled(job))
		job_move(l, job, JOB_CANCELLED);
	else if (json_array_size(job->outputs) > 0)
		end_with_output(l, job);
	else
		end_without_output(l, job);
}

/* Some output that has begun may still turn out to be its own. */
static bool
is_suspected(const struct ledger *l, const struct try *try)
{
	const struct output *output;

	if (!try->half &&
	    (!TAILQ_EMPTY(&try->job->pending) || try->job->suspected > 0))
		return true;
	OUTPUT_FOREACH(output, l, OUTPUT_UNREAD)
		if (!try->gone || output->number <= try->until)
			return true;
	/* Records that come well after a job has gone are another's. */
	OUTPUT_FOREACH(output, l, OUTPUT_ARRIVING)
		if ((!output->glimpsed || output->shown == try->serial) &&
		    (!try->gone ||
			(output->number <= try->until &&
			    output->progress_at <= try->gone_at + paces(l, 2))))
			return true;
	OUTPUT_FOREACH(output, l, OUTPUT_WAITING)
		if (output->owner != NULL ? output->owner == try :
					    !output->id.fragment &&
			    proof_may_have_made(l, try, output))
			return true;
	return false;
}

/* By its cards and its statistics, the job has nothing more to send. */
static bool
seems_complete(const struct job *job)
{
	return doc_flag(job->ticket, "one_output") && job->punched == 0 &&
	    job->result != NULL && !job->in_pieces;
}

static unsigned
settling_paces(const struct ledger *l, const struct job *job)
{
	int64_t blanks;

	if (!job_has(job, STREAM_PRINTER) ||
	    job_cards(job, &blanks) < job->punched)
		return DOUBT_PACES;
	if (job->punched >= 0 ||
	    (l->traits.names_outputs && l->traits.shows_results))
		return SETTLE_PACES;
	return SETTLE_PACES + (unsigned)(LATE_PUNCH_MS / paces(l, 1));
}

static bool
will_send_nothing(const struct ledger *l, const struct try *try)
{
	const char *class = doc_text(try->job->ticket, "msgclass");

	return try->job->told != TOLD_NOTHING ||
	    (try->skipped && try->number == 0) ||
	    (*class != '\0' &&
		strstr(l->options.discarded_classes, class) != NULL);
}

/* The host cannot be asked, or does not say.  Only the clock is left. */
void
fate_unknown(struct ledger *l, struct try *try)
{
	struct job *job = try->job;
	bool some = json_array_size(job->outputs) > 0;

	if (try->half) {
		try->resting = has_idled(l, SETTLE_PACES);
		return;
	}
	if (try_is_settled(try) && try->seen_call == l->call)
		cancel(l, try, some);
	if (job->state == JOB_DOUBT && has_rested(l, job, DOUBT_PACES))
		hold_in_doubt(l, job);
	if (job->state != JOB_SENT || is_suspected(l, try))
		return;
	if (has_rested(l, job, SETTLE_PACES) && held_by_class(l, job))
		return;
	if (some ?
		seems_complete(job) ||
		    has_rested(l, job, settling_paces(l, job)) :
		will_send_nothing(l, try) && has_rested(l, job, SETTLE_PACES)) {
		try->lingers = true;
		end_job(l, job);
	} else if (!some && l->options.shared && !l->can_ask &&
	    has_rested(l, job, DOUBT_PACES)) {
		job_note(l, job,
		    "nothing has been printed for it; whether it is running, held or behind a printer that has stopped, only console-log would tell");
	}
}

/* Some of the try's output has come, so it was not at rest. */
void
fate_output(struct ledger *l, struct try *try)
{
	struct job *job = try->job;

	try->queued_at = 0;
	try->resting = try->counted = try->lingers = false;
	try->ready_sets = try->held_sets = (struct sets){ .count = 0 };
	if (try->half || job->state < JOB_SENT)
		return;
	if (job->state == JOB_SENT) {
		job->given_up = false;
		job_clear_note(l, job);
		return;
	}
	json_decref(job->shortfall);
	job->shortfall = NULL;
	job_move(l, job, JOB_SENT);
}

static void
end_try(struct ledger *l, struct try *try)
{
	struct job *job = try->job;

	if (try->half || job->state == JOB_DOUBT) {
		try->closed = true;
		try_changed(l, try);
	}
	/* haspmain stores every tag that it has to look out for. */
	if (l->options.shared && try->number != 0 && job->state != JOB_DOUBT)
		try_leave_room(l, try);
	if (try->half)
		return;
	if (job->state == JOB_DOUBT && job->told != TOLD_NOTHING)
		job_move(l, job, JOB_CANCELLED);
	else if (job->state == JOB_DOUBT)
		hold_in_doubt(l, job);
	else
		end_job(l, job);
}

void
fate_run(struct ledger *l)
{
	struct try *try, *next;

	TAILQ_FOREACH_SAFE(try, &l->tries[TRIES_GONE], links[TRIES_GONE], next)
		if ((try->half || try->job->state >= JOB_DOUBT) &&
		    !is_suspected(l, try))
			end_try(l, try);
}
