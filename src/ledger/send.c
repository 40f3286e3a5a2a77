/* A job's way to the host. */
#include <sys/param.h>

#include <stdio.h>

#include "rules.h"

/* A job that keeps being cut lets others go first, for up to a minute. */
#define PROMPT_TRIES 3
#define MAX_PAUSE_S 60

/* More halves than this are beyond the host's printing, or our caring. */
#define MAX_HALVES 32

/* How long output that a finished job still owes is looked for. */
#define OWED_MS 600000

static struct reader *
reader_of(struct ledger *l, const json_t *notice)
{
	int64_t unit = doc_number(notice, "reader");

	return &l->readers[unit >= 1 && unit <= STREAM_UNITS ? unit : 0];
}

static void
record_then(struct ledger *l, struct reader *reader, enum job_state state,
    const char *order)
{
	job_move(l, reader->job, state);
	reader->order = order;
	reader->mark = mark_records(l, true);
}

static json_t *
tag_request(const char *op, const struct try *try)
{
	json_t *request = json_pack("{s:s}", "op", op);

	if (try->room != 0) {
		doc_set_number(request, "room", try->room);
		doc_set_text(request, "tag", try->tag);
		doc_set_text(request, "name", try->job->name);
	}
	return request;
}

static void
give_order(struct ledger *l, struct reader *reader)
{
	const struct job *job = reader->job;
	json_t *request = tag_request(reader->order, job->try);

	doc_set_number(request, "reader", job->try->reader);
	doc_set_number(request, "deck", (int64_t)job->deck_number);
	doc_set_number(request, "job", job->index);
	doc_set_number(request, "offset", doc_number(job->ticket, "offset"));
	doc_set_number(request, "length", doc_number(job->ticket, "length"));
	act_request(l, request);
	job->try->sent_at =
	    job->state == JOB_SENDING ? l->now : job->try->sent_at;
	reader->order = NULL;
}

/* The host has none of the last try, or a person has said that it has not. */
void
send_again(struct ledger *l, struct job *job)
{
	if (job->try != NULL)
		try_free(l, job->try);
	job->cards_sent = 0;
	job->punched = -1;
	json_decref(job->result);
	job->result = NULL;
	job_move(l, job, job->cancelled ? JOB_CANCELLED : JOB_QUEUED);
}

void
send_give_up(struct ledger *l, struct job *job, const char *why)
{
	if (job->state == JOB_CANCELLED)
		return;
	job_move(l, job, JOB_HELD);
	job->given_up = true;
	job_note(l, job, "%s; `haspctl release %s %s` sends it again", why,
	    l->options.line, job->id);
	job_tell_note(l, job, WEIGHT_ALARM);
}

static void
keep_half(struct ledger *l, struct job *job)
{
	struct output *output, *next;
	struct try *half = job->try;

	if (half == NULL || l->traits.receipts_end)
		return;
	job->try = NULL;
	half->half = true;
	half->barrier = l->console.sent;
	TAILQ_FOREACH_SAFE(output, &job->pending, sibling, next)
		if (output->owner == half && output->state <= OUTPUT_WAITING)
			output_set_owner(l, output, half);
	try_changed(l, half);
	follow(l, half);
	if (job->cuts > MAX_HALVES && TAILQ_FIRST(&job->tries) != half)
		try_free(l, TAILQ_FIRST(&job->tries));
}

void
send_was_cut(struct ledger *l, struct job *job)
{
	int64_t allowed =
	    doc_number(json_object_get(job->ticket, "usr"), "retry");
	int64_t pause = ++job->cuts - PROMPT_TRIES;

	keep_half(l, job);
	send_again(l, job);
	if (job->state == JOB_CANCELLED)
		return;
	if (allowed > 0 && job->cuts >= allowed) {
		send_give_up(
		    l, job, "line error - giving up, as its usr= card asks");
		return;
	}
	if (pause > 0)
		job->retry_at =
		    l->now + (uint64_t)MIN(pause, MAX_PAUSE_S) * 1000;
	job_note(l, job, "line error - resubmitting");
	job_tell(l, job, WEIGHT_NEWS, "%s line error - resubmitting",
	    job_title(l, job).text);
}

void
send_was_taken(struct ledger *l, struct job *job)
{
	bool unguarded =
	    job->state == JOB_DOUBT && l->options.shared && !l->options.gate;

	job_move(l, job, JOB_SENT);
	act(l,
	    (struct ledger_action){ .kind = LEDGER_USAGE,
		.uid = job->uid,
		.number = (uint64_t)doc_number(job->ticket, "length") });
	job_tell(
	    l, job, WEIGHT_DETAIL, "%s transmitted", job_title(l, job).text);
	if (unguarded && job->shortfall == NULL)
		job->shortfall = json_string(
		    "its deck may have been cut, and with no gate a part of it would run");
	if (l->traits.runs_jobs && !l->traits.is_station) {
		follow(l, job->try);
		return;
	}
	job_move(l, job, JOB_DELIVERED);
	job_note(l, job, "the %s has the deck",
	    l->traits.is_station ? "other station" : "host");
}

static void
doubt(struct ledger *l, struct job *job)
{
	job_move(l, job, JOB_DOUBT);
	job_note(l, job,
	    "%s as the job ended; waiting to learn whether the host has it",
	    l->options.shared ? "the reader gave no receipt" :
				"the line dropped");
	follow(l, job->try);
}

void
send_start(struct ledger *l)
{
	struct job *job = job_next_unsent(l, 0, 0);
	const struct try *try;

	for (; job != NULL;
	     job = job_next_unsent(l, job->deck_number, job->index + 1)) {
		if (job->state == JOB_SENDING)
			send_was_cut(l, job);
		else if (job->state == JOB_ENDING)
			doubt(l, job);
	}
	for (unsigned room = 0; l->options.shared && room < ROOMS; room++)
		if ((try = l->rooms[room]) != NULL)
			act_request(l, tag_request("own", try));
}

void
send_reader_notice(struct ledger *l, const json_t *notice)
{
	struct reader *reader = reader_of(l, notice);

	reader->ready = doc_flag(notice, "ready");
	/* An order not yet given must not outlive the reader's readiness. */
	if (!reader->ready && reader->order != NULL &&
	    reader->job->state == JOB_SENDING) {
		send_again(l, reader->job);
		*reader = (struct reader){ .job = NULL };
	}
}

static void
finish(struct ledger *l, struct job *job, const json_t *notice)
{
	bool ending = job->state == JOB_ENDING;

	job->try->barrier = l->console.sent;
	job->try->broken = doc_flag(notice, "broken");
	if (doc_flag(notice, "stopped"))
		job->cancelled = job->to_cancel = true;
	if (ending && doc_is(notice, "step", "sent")) {
		l->sent_at = l->now;
		send_was_taken(l, job);
		haste_begin(l, job->try);
	} else if (ending && doc_is(notice, "step", "doubt")) {
		act_say(l, LEDGER_LOG,
		    "%s is in doubt: its end was not acknowledged",
		    job_title(l, job).text);
		doubt(l, job);
	} else if (doc_flag(notice, "damaged")) {
		keep_half(l, job);
		send_again(l, job);
		send_give_up(l, job,
		    *doc_text(notice, "text") != '\0' && l->options.shared ?
			doc_text(notice, "text") :
			"its cards cannot be read from the spool");
	} else if (doc_is(notice, "step", "unsent")) {
		send_again(l, job);
	} else {
		act_say(l, LEDGER_LOG, "%s was cut short: %s",
		    job_title(l, job).text, doc_text(notice, "text"));
		send_was_cut(l, job);
	}
}

void
send_deck_notice(struct ledger *l, const json_t *notice)
{
	struct reader *reader = reader_of(l, notice);
	struct job *job = reader->job;

	if (job == NULL)
		return;
	if (l->options.takes_turns)
		l->heard_at = l->printed_at = l->now;
	job->cards_sent = doc_number(notice, "cards");
	if (doc_is(notice, "step", "progress")) {
		job_progress(l, job);
	} else if (!doc_is(notice, "step", "taken")) {
		reader->job = NULL;
		reader->order = NULL;
		finish(l, job, notice);
	} else if (job->cancelled) {
		send_abandon(l, job);
	} else if (job->state == JOB_SENDING) {
		job->try->born = l->last_part;
		/* A proxy may close cleanly, having passed on only a part. */
		job_pin(l, job,
		    l->options.shared && l->options.gate && l->can_ask &&
			job->try->room != 0);
		record_then(l, reader, JOB_ENDING, "end");
	}
}

void
send_abandon(struct ledger *l, struct job *job)
{
	struct reader *reader = &l->readers[job->try->reader];

	if (reader->order != NULL) {
		*reader = (struct reader){ .ready = true };
		send_again(l, job);
		return;
	}
	act_request(l,
	    json_pack("{s:s, s:i}", "op", "abandon", "reader",
		(int)job->try->reader));
}

/* False while every room is taken. */
static bool
tag(struct ledger *l, struct try *try)
{
	if (!l->options.tags || !l->traits.takes_tags ||
	    *try->job->name == '\0')
		return true;
	snprintf(try->tag, sizeof(try->tag), "%08X", (unsigned)next_random(l));
	for (unsigned n = 0; n < ROOMS; n++) {
		l->last_room = FIRST_ROOM +
		    (l->last_room + 1 + ROOMS - FIRST_ROOM) % ROOMS;
		if (try_take_room(l, try, l->last_room))
			return true;
	}
	return false;
}

/* What comes from now on is not taken for a job that only seemed over. */
static void
end_lingering(struct ledger *l)
{
	struct try *try, *next;
	int64_t blanks;

	if (l->can_ask && !l->console.careful)
		return;
	TAILQ_FOREACH_SAFE(
	    try, &l->tries[TRIES_OPEN], links[TRIES_OPEN], next) {
		if (!try->lingers ||
		    ((job_cards(try->job, &blanks) < try->job->punched ||
			 job_lacks_listing(l, try->job)) &&
			l->now < try->job->changed_at + OWED_MS))
			continue;
		try->lingers = false;
		try_changed(l, try);
	}
}

static void
begin(struct ledger *l, unsigned unit, struct job *job)
{
	struct reader *reader = &l->readers[unit];
	struct try *try = try_new(l, job, 0);

	if (!tag(l, try)) {
		try_free(l, try);
		return;
	}
	end_lingering(l);
	job->try = try;
	try->host = l->host;
	try->call = l->call;
	try->reader = unit;
	try->after = try->born = l->last_part;
	try->clean = l->console.flushed;
	try->barrier = UINT64_MAX;
	reader->ready = false;
	reader->job = job;
	record_then(l, reader, JOB_SENDING, "send");
}

void
send_run(struct ledger *l)
{
	l->queue_waits = l->counts[JOB_QUEUED] == 0;
	for (unsigned unit = 1; unit <= STREAM_UNITS; unit++) {
		struct reader *reader = &l->readers[unit];
		struct job *job;

		if (reader->order != NULL && is_stored(l, reader->mark))
			give_order(l, reader);
		if (!reader->ready || reader->job != NULL || !is_up(l))
			continue;
		if ((job = admit_next(l)) != NULL)
			begin(l, unit, job);
		else
			l->queue_waits = true;
	}
}
