/*
 * Which job goes next.  Proof is made possible here, by not having two jobs at
 * the host whose receipts or outputs could be taken for each other's.  No wait
 * is for ever: a job that stays only costs others their proof.
 */
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include <hasp/alloc.h>

#include "rules.h"

#define NAMESAKE_PACES 10
#define ENDING_PACES 40
#define RUNNING_MS 16000
#define WAITING_MS 60000
#define MAX_WAITING_USERS 64

/* The users who have an ordered job that is not yet with the host. */
struct waiting {
	uid_t uids[MAX_WAITING_USERS];
	size_t count;
};

static bool
is_waiting(const struct waiting *waiting, uid_t uid)
{
	for (size_t i = 0; i < waiting->count; i++)
		if (waiting->uids[i] == uid)
			return true;
	return waiting->count == MAX_WAITING_USERS;
}

static bool
is_namesake(
    const struct ledger *l, const struct try *try, const struct job *job)
{
	return try->host == l->host && !try->gone &&
	    (*job->name == '\0' || *try->job->name == '\0' ||
		strcasecmp(try->job->name, job->name) == 0);
}

static bool
has_waited(struct ledger *l, const struct try *try, uint64_t ms)
{
	uint64_t since = try->sent_at > l->well_at ? try->sent_at : l->well_at;

	return try->job->state != JOB_SENDING && is_due(l, since + ms) &&
	    has_idled(l, 1);
}

/* Tags will part them, and on one call their receipts come in order. */
static bool
may_go_beside(const struct ledger *l, const struct try *try)
{
	return l->options.tags && try->room != 0 &&
	    (try->firm || (try->clean && !try->half && !l->console.exists));
}

/* A receipt tells only a name, and a cold start makes old numbers void. */
static struct try *
unsettled_namesake(struct ledger *l, const struct job *job)
{
	uint64_t ms = paces(l, NAMESAKE_PACES);
	struct try *try;

	if (l->options.shared || !(l->can_ask || l->traits.gives_receipts))
		return NULL;
	TRY_FOREACH(try, l, TRIES_LOOSE)
		if (is_namesake(l, try, job) && !may_go_beside(l, try) &&
		    (l->can_ask || !try->firm) && !has_waited(l, try, ms))
			return try;
	TRY_FOREACH(try, l, TRIES_STALE)
		if (l->can_ask && is_namesake(l, try, job) &&
		    !has_waited(l, try, ms))
			return try;
	return NULL;
}

static bool
has_bare_print(const struct ledger *l)
{
	return l->bare_printers != 0 || !l->traits.names_outputs;
}

/* Released output comes a data set at a time. */
static bool
has_one_output(const struct job *job)
{
	return doc_flag(job->ticket, "one_output") && !job->retrieve;
}

/* A listing names its job, so the danger is in any further output. */
static bool
could_be_confused(
    const struct ledger *l, const struct try *try, const struct job *job)
{
	const struct job *other = try->job;

	if (try->gone || try->host != l->host ||
	    ((try->held || try->resting) && !other->cancelled))
		return false;
	if (try->half)
		return has_bare_print(l) && l->traits.lists_halves;
	if (job_final(other))
		return false;
	return has_bare_print(l) ||
	    (other->punched != 0 &&
		!(has_one_output(job) && has_one_output(other)));
}

/* One that has listed, at a host that cannot be asked, ends by the clock. */
static bool
has_stayed(struct ledger *l, const struct try *try)
{
	if (try->logged && !l->can_ask)
		return has_idled(l, ENDING_PACES);
	return has_waited(l, try,
	    paces(l, 4) +
		(try->state == HOST_AWAITING_EXECUTION ? WAITING_MS :
							 RUNNING_MS));
}

static struct try *
rival(struct ledger *l, const struct job *job)
{
	struct try *try;

	if (!l->traits.runs_jobs || l->options.shared ||
	    (l->naming == NAMING_NAMED && !has_bare_print(l)))
		return NULL;
	TAILQ_FOREACH_REVERSE(
	    try, &l->tries[TRIES_OPEN], tries, links[TRIES_OPEN])
		if (could_be_confused(l, try, job) && !has_stayed(l, try))
			return try;
	return NULL;
}

static bool
device_shown(struct ledger *l, void *owner, const char *text,
    const struct message *message)
{
	enum naming *naming = owner;

	(void)l;
	(void)text;
	if (message->separators == SEPARATORS_OFF)
		*naming = NAMING_BARE;
	else if (message->separators == SEPARATORS_ON && *naming != NAMING_BARE)
		*naming = NAMING_NAMED;
	return false;
}

static void
devices_shown(struct ledger *l, void *owner, enum ledger_answer answer)
{
	if (answer == ANSWER_WHOLE && l->naming != NAMING_BARE)
		l->naming = *(const enum naming *)owner;
	l->enquiry.devices = answer == ANSWER_WHOLE || answer == ANSWER_LATE;
}

/* The operator may change them at any time, so the answer does not keep. */
static void
ask_about_devices(struct ledger *l)
{
	static const struct asker asker = { device_shown, devices_shown };

	if (l->naming != NAMING_UNKNOWN || l->enquiry.devices ||
	    has_bare_print(l) || *l->remote == '\0')
		return;
	l->enquiry.devices = true;
	console_order(l,
	    (struct order){ .kind = ORDER_SHOW_REMOTE, .word = l->remote },
	    &asker, xcalloc(1, sizeof(enum naming)));
}

void
admit_learn(struct ledger *l, const struct output *output)
{
	unsigned bare = l->bare_printers;
	unsigned bit = 1U << STREAM_UNIT(output->id.stream);
	bool print = output_kind(output) == STREAM_PRINTER;
	bool named =
	    output->id.opening != BANNER_NONE || output->label.number != 0;

	if (output->continues != 0 || output->id.fragment)
		return;
	if (print)
		l->bare_printers = named ? bare & ~bit : bare | bit;
	else if (output->id.job.number == 0)
		l->naming = NAMING_BARE;
	if (!print && output->id.job.number == 0)
		l->bare_punch = output->id.stream;
	l->print_seen |= print;
	if (named && (!print || output->label.number != 0) && l->print_seen &&
	    (l->naming == NAMING_UNKNOWN || l->bare_punch == output->id.stream))
		l->naming = NAMING_NAMED;
	l->line_unwritten |= bare != l->bare_printers;
}

static void
set_blocker(struct ledger *l, struct try *try)
{
	const struct job *blocker = try != NULL ? try->job : NULL;
	struct job *next = job_next_unsent(l, 0, 0);

	if (blocker == l->blocker)
		return;
	l->blocker = blocker;
	if (try != NULL)
		follow(l, try);
	if (next != NULL)
		job_progress(l, next);
}

static bool
may_go(struct ledger *l, const struct job *job, const struct waiting *waiting)
{
	struct try *namesake;

	if (job->state != JOB_QUEUED || !is_due(l, job->retry_at) ||
	    (doc_flag(job->ticket, "ordered") && is_waiting(waiting, job->uid)))
		return false;
	if ((namesake = unsettled_namesake(l, job)) == NULL)
		return true;
	if (namesake->retries == 0 && !namesake->asking && l->can_ask)
		follow_now(l, namesake);
	return false;
}

static struct job *
next_in_turn(struct ledger *l)
{
	struct waiting waiting = { .count = 0 };
	struct job *job = job_next_unsent(l, 0, 0);

	while (job != NULL && !may_go(l, job, &waiting)) {
		bool ordered = doc_flag(job->ticket, "ordered");

		if (ordered && !is_waiting(&waiting, job->uid))
			waiting.uids[waiting.count++] = job->uid;
		/* A deck's jobs go in order, but none waits for a person. */
		if (job->given_up && !ordered)
			job = job_next_unsent(
			    l, job->deck_number, job->index + 1);
		else
			job = job_next_unsent(l, job->deck_number + 1, 0);
	}
	return job;
}

/* No job passes one that waits for a rival, or that one might never go. */
struct job *
admit_next(struct ledger *l)
{
	struct job *job = next_in_turn(l);
	struct try *other = job != NULL ? rival(l, job) : NULL;

	set_blocker(l, other);
	if (other != NULL)
		ask_about_devices(l);
	if (job != NULL && other == NULL &&
	    l->counts[JOB_SENDING] + l->counts[JOB_ENDING] +
		    l->counts[JOB_SENT] ==
		0) {
		if (l->naming == NAMING_NAMED)
			l->naming = NAMING_UNKNOWN;
		l->enquiry.devices = false;
	}
	return other == NULL ? job : NULL;
}
