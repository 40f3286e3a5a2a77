/*
 * Asking the host about tries, in rounds of one-line questions.  An answer that
 * shows a job has its number, and NOT FOUND has none; so that is believed only
 * once there is one for each question that is left.
 */
#include <stdlib.h>
#include <string.h>

#include <hasp/alloc.h>

#include "rules.h"

/* A console overflows at 15 lines; a printer does not. */
#define CONSOLE_QUESTIONS 9
#define MAX_QUESTIONS 48
#define QUESTIONS_EACH 3

/* So many answers go missing before the host is taken not to give any. */
#define MAX_UNANSWERED 2

/* An output that has just been sent may not have been struck off yet. */
#define STRIKE_OFF_MS 15

struct question {
	uint64_t try;
	struct order order; /* with no number, only the mark is awaited */
	bool answered;
	struct message reply;
};

struct round {
	uint64_t asked, ended; /* the last part begun, and read, by then */
	uint64_t answered;
	size_t count, open, not_found, other;
	struct question questions[];
};

static bool
is_reply_to(const struct question *question, const struct message *message)
{
	if (question->answered || question->order.number != message->job.number)
		return false;
	if (question->order.kind == ORDER_COUNT_HELD)
		return message->kind == MESSAGE_HELD_SETS;
	return message->kind ==
	    (question->order.kind == ORDER_COUNT_READY ? MESSAGE_READY_SETS :
							 MESSAGE_STATUS);
}

static bool
hear(struct ledger *l, void *owner, const char *text,
    const struct message *message)
{
	const struct try *holder = try_holder(l, l->host, message->job.number);
	struct round *round = owner;

	(void)text;
	round->answered = l->heard_in != 0 ? l->heard_in : l->last_part;
	round->not_found += message->kind == MESSAGE_NOT_FOUND;
	round->other +=
	    message->kind == MESSAGE_REPLY && message->job.number == 0;
	/* A job that is on two devices takes two lines. */
	l->console.ragged |= message->state == HOST_ON_DEVICE &&
	    (holder == NULL || !doc_flag(holder->job->ticket, "one_output"));
	for (size_t i = 0; i < round->count && message->job.number != 0; i++) {
		if (is_reply_to(&round->questions[i], message)) {
			round->questions[i].answered = true;
			round->questions[i].reply = *message;
			round->open--;
			break;
		}
	}
	return round->not_found + round->other >= round->open;
}

static struct sets
sets_of(const struct question *question)
{
	struct sets sets = { .count = question->reply.count };

	strlcpy(sets.classes, question->reply.classes, sizeof(sets.classes));
	return sets;
}

static void
take_counts(struct ledger *l, struct try *try, const struct round *round,
    const struct question *counts)
{
	const struct question *end = round->questions + round->count;

	if (counts + 1 < end && counts->try == try->serial &&
	    counts[0].answered && counts[1].answered) {
		const struct sets held = sets_of(&counts[0]);
		const struct sets ready = sets_of(&counts[1]);

		held_counted(l, try, &held, &ready, round->ended);
		/* It says nothing of the outputs that were still arriving. */
		if (try->resting && round->ended < round->asked)
			follow(l, try);
	}
}

static void
conclude(struct ledger *l, struct try *try, const struct round *round,
    const struct question *question)
{
	const struct message *reply = &question->reply;
	bool first = try->ask_interval == 0 && try->queued_at == 0;

	if (question->answered && !try_fits(try, &reply->job)) {
		number_taken(l, try, round->answered);
	} else if (question->answered) {
		take_counts(l, try, round, question + 1);
		fate_status(l, try, reply, round->asked, round->answered);
		if (first && try->logged && try->retries++ == 0 &&
		    reply->state == HOST_OUTPUT_QUEUED &&
		    !l->options.takes_turns && try_is_followed(l, try))
			try_ask_at(l, try, l->now + STRIKE_OFF_MS);
	} else if (round->not_found == round->open) {
		try_gone(l, try, round->answered);
	} else if (++try->unanswered >= MAX_UNANSWERED) {
		fate_unknown(l, try);
	}
}

static void
done(struct ledger *l, void *owner, enum ledger_answer answer)
{
	const struct round *round = owner;

	l->enquiry.open = false;
	number_settle(l);
	for (size_t i = 0; i < round->count; i++) {
		const struct question *question = &round->questions[i];
		struct try *try = try_find(l, question->try);

		if (try == NULL || question->order.kind != ORDER_SHOW)
			continue;
		try->asking = false;
		if (!try_is_followed(l, try) || answer == ANSWER_DROPPED ||
		    answer == ANSWER_UNSENT)
			follow(l, try);
		else if (try_is_settled(try) &&
		    try->number == question->order.number)
			conclude(l, try, round, question);
		else if (try->firm && !l->options.shared &&
		    l->haste.try != try->serial &&
		    (try->number == 0 || try->logged || try->job->to_cancel ||
			try->call != l->call))
			follow_now(l, try);
		follow_later(l, try);
	}
}

static void
add_question(const struct ledger *l, struct round *round, json_t *texts,
    const struct try *try, enum order_kind kind)
{
	struct question *question = &round->questions[round->count++];
	char text[ORDER_SIZE];

	*question = (struct question){ .try = try->serial,
		.order = { .kind = kind, .number = try->number } };
	/* While the job is hardly under way, a mark will do for a question. */
	if (!try->firm && !try->logged && try->call == l->call &&
	    l->now < try->sent_at + paces(l, 1))
		question->order.number = 0;
	if (question->order.number == 0)
		return;
	dialect_spell(l->options.dialect, question->order, text);
	json_array_append_new(texts, json_string(text));
	round->open++;
}

/* Its listing has come, though there may be no proof yet that it is its own. */
static bool
seems_listed(const struct ledger *l, const struct try *try)
{
	const struct output *output;

	OUTPUT_FOREACH(output, l, OUTPUT_WAITING)
		if (output->owner == NULL && output->id.has_log &&
		    *output->id.job.name != '\0' &&
		    proof_may_have_made(l, try, output))
			return true;
	return try->logged;
}

static void
add_try(struct ledger *l, struct asking *asking, struct try *try)
{
	try_ask_at(l, try, LEDGER_NEVER);
	if (try->asking) {
		try_ask_at(l, try, l->now + paces(l, 1));
		return;
	}
	/* A search has its own marks, and so saves a terminal a turn. */
	if (!l->can_ask ||
	    (try->number == 0 &&
		(try->firm ||
		    (l->options.takes_turns && !try->half &&
			seems_listed(l, try))))) {
		/* An answer that names no one job leaves only the clock. */
		if (!l->can_ask || try->retries > 0 || *try->job->name == '\0')
			fate_unknown(l, try);
		if (!l->can_ask || !try_is_followed(l, try) ||
		    !find_ask(l, try))
			follow_later(l, try);
		return;
	}
	try->asking = true;
	asking->marked |= !try->firm;
	add_question(l, asking->owner, asking->texts, try, ORDER_SHOW);
	if (try->firm && held_wants_count(l, try)) {
		add_question(
		    l, asking->owner, asking->texts, try, ORDER_COUNT_HELD);
		add_question(
		    l, asking->owner, asking->texts, try, ORDER_COUNT_READY);
	}
}

/* On a terminal's line an answer takes the turn of an output. */
static bool
is_good_moment(const struct ledger *l, const struct try *urgent)
{
	const struct try *try;

	if (!l->options.takes_turns)
		return true;
	if (!l->queue_waits ||
	    l->counts[JOB_SENDING] + l->counts[JOB_ENDING] > 0)
		return false;
	if (urgent->job->to_cancel)
		return true;
	TAILQ_FOREACH_REVERSE(
	    try, &l->tries[TRIES_OPEN], tries, links[TRIES_OPEN])
		if (try_is_followed(l, try) && !try->half &&
		    (try->state == HOST_UNKNOWN ||
			try->state == HOST_OUTPUT_QUEUED) &&
		    try->call == l->call && !seems_listed(l, try))
			return false;
	return true;
}

/* A question would hold up output that is about to come, or keep it back. */
static bool
may_ask(struct ledger *l, const struct try *try)
{
	if (!is_due(l, try->ask_at))
		return false;
	if (!l->can_ask || (try->ask_at == 0 && is_good_moment(l, try)))
		return true;
	if (l->options.shared)
		return l->console.flushed;
	if (try->job->to_cancel)
		return true;
	if (l->options.takes_turns)
		return has_idled(l, 1) && is_due(l, l->heard_at + paces(l, 2));
	return (try->ask_interval == 0 && !outputs_arriving(l)) ||
	    has_idled(l, 1);
}

static void
ask_round(struct ledger *l)
{
	static const struct asker asker = { hear, done };
	size_t most = l->console.exists ? CONSOLE_QUESTIONS : MAX_QUESTIONS;
	struct asking asking = { .asker = &asker, .counted = true };
	struct try *try = try_next_to_ask(l);
	struct round *round;

	if (try == NULL || !may_ask(l, try))
		return;
	asking.owner = round = xreallocarray(
	    NULL, 1, sizeof(*round) + most * sizeof(struct question));
	*round = (struct round){ .asked = l->last_part,
		.ended = outputs_read_through(l) };
	asking.texts = json_array();
	/* On a terminal's line, those that are due soon share the turn. */
	do
		add_try(l, &asking, try);
	while (round->count + QUESTIONS_EACH <= most &&
	    (try = try_next_to_ask(l)) != NULL &&
	    (may_ask(l, try) ||
		(l->options.takes_turns && round->open > 0 && !try->asking &&
		    try->ask_at < l->now + paces(l, 1))));
	if (round->count == 0) {
		json_decref(asking.texts);
		free(round);
		return;
	}
	l->enquiry.open = true;
	l->enquiry.asked_at = l->now;
	console_ask(l, asking);
}

static bool
hear_survey(struct ledger *l, void *owner, const char *text,
    const struct message *message)
{
	struct try *try = try_holder(l, l->host, message->job.number);

	(void)owner;
	(void)text;
	/* One whose state has not changed needs no question of its own. */
	if (message->kind == MESSAGE_STATUS && try != NULL &&
	    try_fits(try, &message->job))
		try->surveyed = message->state == try->state &&
		    (message->state != HOST_OUTPUT_QUEUED ||
			job_final(try->job));
	return false;
}

static void
surveyed(struct ledger *l, void *owner, enum ledger_answer answer)
{
	struct try *try;

	(void)owner;
	(void)answer;
	TRY_FOREACH(try, l, TRIES_OPEN) {
		if (!try->surveyed && !try->half)
			follow(l, try);
		try->surveyed = false;
	}
}

static void
survey(struct ledger *l)
{
	static const struct asker asker = { hear_survey, surveyed };
	size_t there = l->counts[JOB_DOUBT] + l->counts[JOB_SENT] +
	    l->counts[JOB_OUTPUT_HELD];

	if (l->options.enquiry == 0 || !l->can_ask || there == 0 ||
	    !is_due(l, l->enquiry.survey_at))
		return;
	l->enquiry.survey_at = l->now + l->options.enquiry * UINT64_C(1000);
	is_due(l, l->enquiry.survey_at);
	if (there <= QUESTIONS_EACH ||
	    !console_order(
		l, (struct order){ .kind = ORDER_SURVEY }, &asker, NULL))
		surveyed(l, NULL, ANSWER_WHOLE);
}

void
enquiry_run(struct ledger *l)
{
	if (!is_up(l))
		return;
	survey(l);
	if (!l->enquiry.open)
		ask_round(l);
}
