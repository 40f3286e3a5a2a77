/*
 * Who should have the line's turn.  An idle JES2 that is given the turn keeps
 * it until the next tick of its timer, though it answers a command at once.  So
 * while a job that somebody waits for may be about to end, we keep the turn,
 * and give it up only with a question, twice at most.
 */
#include <sys/param.h>

#include "rules.h"

#define PROBES 2
#define FIRST_GAP_MS 6
#define LONGEST_DELAY_MS 100
#define HASTE_MS 400
#define MISSED_MS 200

/* An answer that is to be printed takes the host a moment to spool. */
#define ANSWER_MS 4

/* For this long after a job or an output, more output is likely. */
#define SOON_MS 3000

void
haste_begin(struct ledger *l, const struct try *try)
{
	if (l->options.takes_turns || l->options.shared || !l->can_ask ||
	    !job_watched(try->job))
		return;
	l->haste.try = try->serial;
	l->haste.since = l->now;
	l->haste.until = l->now + l->haste.delay;
	l->haste.probes = 0;
}

/* A printed answer is slow, and a second would come too late to help. */
static unsigned
most_probes(const struct ledger *l)
{
	return l->console.exists ? PROBES : 1;
}

static void
end_haste(struct ledger *l, bool in_time)
{
	l->haste.delay = l->haste.delay * 3 / 4;
	l->haste.gave_up_at = in_time ? 0 : l->now;
	l->haste.try = 0;
}

/* Output that came only with the next tick was missed by a little. */
static void
learn_from_miss(struct ledger *l)
{
	uint64_t late = l->printed_at - l->haste.gave_up_at;

	if (l->haste.gave_up_at == 0 || l->printed_at <= l->haste.gave_up_at)
		return;
	if (late > MISSED_MS && late < paces(l, 1) + MISSED_MS)
		l->haste.delay = MIN(
		    2 * l->haste.delay + 2 * l->haste.step, LONGEST_DELAY_MS);
	l->haste.gave_up_at = 0;
}

static void
probe(struct ledger *l, struct try *try)
{
	/* A host that is slow to take a deck is slow to run it. */
	uint64_t gap = l->haste.step =
	    FIRST_GAP_MS + (l->haste.since - try->sent_at);

	if (++l->haste.probes == most_probes(l))
		gap *= 1 + l->haste.probes;
	l->haste.until = MIN(l->now + gap, l->haste.since + HASTE_MS);
	follow_now(l, try);
}

void
haste_run(struct ledger *l)
{
	struct try *try = try_find(l, l->haste.try);

	learn_from_miss(l);
	if (try == NULL)
		return;
	if (!is_up(l) || try->gone || try->job->state != JOB_SENT ||
	    try->held || try->state >= HOST_OUTPUT_QUEUED ||
	    l->printed_at > l->haste.since || job_has(try->job, STREAM_PRINTER))
		end_haste(l, true);
	else if (try->asking || !is_due(l, l->haste.until))
		return;
	else if (l->haste.probes < most_probes(l))
		probe(l, try);
	else
		end_haste(l, false);
}

static bool
keeps_turn(struct ledger *l)
{
	if (l->options.takes_turns || l->options.shared || outputs_arriving(l))
		return false;
	if (l->enquiry.open)
		return !l->console.exists &&
		    !is_due(l, l->enquiry.asked_at + ANSWER_MS);
	return l->haste.try != 0 && !console_busy(l);
}

static bool
awaits_output(const struct ledger *l)
{
	const struct try *try;
	size_t count = l->counts[JOB_SENT] + l->counts[JOB_DOUBT];

	TRY_FOREACH(try, l, TRIES_GONE)
		count -= !try->half &&
		    (try->job->state == JOB_SENT ||
			try->job->state == JOB_DOUBT);
	return count > 0;
}

void
haste_report(struct ledger *l)
{
	bool hold = keeps_turn(l), awaits = awaits_output(l);
	bool soon = (is_up(l) && console_busy(l)) ||
	    (awaits && !is_due(l, MAX(l->sent_at, l->printed_at) + SOON_MS));
	bool work = awaits || console_busy(l) ||
	    !TAILQ_EMPTY(&l->outputs[OUTPUT_WAITING]) ||
	    l->counts[JOB_QUEUED] + l->counts[JOB_SENDING] +
		    l->counts[JOB_ENDING] >
		0;

	if (soon == l->haste.soon && work == l->haste.work &&
	    hold == l->haste.hold)
		return;
	l->haste.soon = soon;
	l->haste.work = work;
	l->haste.hold = hold;
	act_request(l,
	    json_pack("{s:s, s:b, s:b, s:b}", "op", "expect", "soon", soon,
		"work", work, "hold", hold));
}
