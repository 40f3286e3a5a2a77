/*
 * The number of a try whose receipt was lost.  The host has that try, or has
 * sent its listing.  So if only one job of its name is unknown to us, among
 * those that the host shows and those whose listings are waiting, that is it.
 */
#include <stdlib.h>
#include <strings.h>

#include <hasp/alloc.h>

#include "rules.h"

#define RESTING_PACES 10

struct search {
	uint64_t try;
	bool heard, none, active, elsewhere;
	unsigned count, number;
};

static bool
hear(struct ledger *l, void *owner, const char *text,
    const struct message *message)
{
	struct search *search = owner;
	const struct try *try = try_find(l, search->try);
	const struct try *holder = try_holder(l, l->host, message->job.number);

	(void)text;
	search->none |= message->kind == MESSAGE_NOT_FOUND;
	search->heard |= message->kind == MESSAGE_NOT_FOUND ||
	    message->kind == MESSAGE_STATUS;
	if (try == NULL || message->kind != MESSAGE_STATUS ||
	    !try_fits(try, &message->job) ||
	    (holder != NULL && holder->listed[TRIES_OPEN] &&
		try_fits(holder, &message->job)) ||
	    (search->count > 0 && search->number == message->job.number))
		return false;
	/* Our jobs' output is routed here, unless their own cards say not. */
	if (message->state == HOST_OUTPUT_QUEUED &&
	    route_is_away(l, message->device) &&
	    !doc_flag(try->job->ticket, "routed")) {
		search->elsewhere = true;
		return false;
	}
	search->active |= message->state != HOST_OUTPUT_QUEUED;
	search->count++;
	search->number = message->job.number;
	return false;
}

static void
done(struct ledger *l, void *owner, enum ledger_answer answer)
{
	const struct search *search = owner;
	struct try *try = try_find(l, search->try);

	if (try == NULL)
		return;
	try->asking = false;
	try->found.answered = answer == ANSWER_WHOLE && search->heard;
	/* A line may have overflowed to the printer, but hardly twice. */
	if (try->found.answered && l->console.exists && !search->none &&
	    !(try->found.once && try->found.count == search->count &&
		try->found.number == search->number)) {
		try->found.answered = false;
		if (!try->found.once)
			follow_now(l, try);
		try->found.once = true;
	}
	try->found.active = search->active;
	try->found.elsewhere = search->elsewhere;
	try->found.count = search->count;
	try->found.number = search->number;
	try->found.until = l->last_part;
	if (answer == ANSWER_WHOLE || answer == ANSWER_LATE)
		try->unanswered = search->heard ? 0 : try->unanswered + 1;
	follow_later(l, try);
}

bool
find_ask(struct ledger *l, struct try *try)
{
	static const struct asker asker = { hear, done };
	struct search *search = xcalloc(1, sizeof(*search));

	search->try = try->serial;
	try->found.answered = false;
	return try->asking = console_order(l,
		   (struct order){ .kind = ORDER_FIND, .word = try->job->name },
		   &asker, search);
}

static bool
has_numberless_namesake(const struct ledger *l, const struct try *try)
{
	const struct try *other;

	TRY_FOREACH(other, l, TRIES_LOOSE)
		if (other != try && other->host == try->host && !other->gone &&
		    strcasecmp(other->job->name, try->job->name) == 0)
			return true;
	return false;
}

static bool
is_anothers(const struct ledger *l, const struct output *output)
{
	struct try *try =
	    try_with_number(l, output->host, output->id.job.number);

	while (try != NULL &&
	    (!try->firm || !proof_may_have_made(l, try, output) ||
		(try->logged && output->id.has_log && try->job->copies <= 1)))
		try = try_next_with_number(try);
	return try != NULL;
}

/* Adds the numbers of the listings that may be its own.  Returns the count. */
static unsigned
count_numbers(const struct ledger *l, const struct try *try, unsigned *number)
{
	unsigned count = try->found.count;
	const struct output *output;

	OUTPUT_FOREACH(output, l, OUTPUT_WAITING) {
		const struct job_id *id = &output->id.job;

		if (output->owner != NULL || *id->name == '\0' ||
		    id->number == 0 || (count > 0 && id->number == *number) ||
		    is_anothers(l, output) ||
		    !proof_may_have_made(l, try, output))
			continue;
		count++;
		*number = id->number;
	}
	return count;
}

/* Its listing is still filed, if it comes and bears its tag. */
static void
give_up(struct ledger *l, const struct try *try)
{
	struct job *job = try->job;

	if (try->half || job->state != JOB_SENT || job->given_up ||
	    l->now < try->sent_at + paces(l, RESTING_PACES) ||
	    !has_idled(l, RESTING_PACES))
		return;
	job->given_up = true;
	job_note(l, job,
	    "the host keeps the output of jobs of this name, and nothing tells which of them is this one");
	job_tell_note(l, job, WEIGHT_READY);
}

static void
conclude(struct ledger *l, struct try *try)
{
	unsigned number = try->found.number;
	unsigned count = count_numbers(l, try, &number);

	try->found.answered = false;
	/* On a shared host a namesake is as likely to be anybody's. */
	if (count == 1 && number != 0 && !try->blind && !l->options.shared &&
	    !has_numberless_namesake(l, try)) {
		number_give(l, try, try->host, number);
		follow_now(l, try);
	}
	if (try->found.count == 0 &&
	    (try->number != 0 || !try->found.elsewhere))
		try_gone(l, try, try->found.until);
	else if (try->number == 0 && !try->found.active)
		give_up(l, try);
}

void
find_run(struct ledger *l)
{
	struct try *try, *next;

	TAILQ_FOREACH_SAFE(
	    try, &l->tries[TRIES_LOOSE], links[TRIES_LOOSE], next)
		if (try->found.answered && try->firm && try->number == 0 &&
		    try->found.until <= outputs_read_through(l))
			conclude(l, try);
}
