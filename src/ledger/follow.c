/*
 * When to ask about a try.  Output comes unasked, so a question is needed only
 * to learn that no more will, or why none does.
 */
#include <sys/param.h>

#include "rules.h"

/* The longest wait between questions, in paces. */
#define QUEUED_PACES 2
#define WATCHED_PACES 8
#define UNWATCHED_PACES 64

/* Somebody who has waited this long can wait a little more. */
#define LONG_JOB_PACES 120

static bool
wants_following(const struct ledger *l, const struct try *try)
{
	if (!try_is_followed(l, try))
		return false;
	/* A half matters only while it could be taken for another, or waits. */
	return !try->half || !try_is_settled(try) || l->bare_printers != 0 ||
	    l->options.shared;
}

static uint64_t
longest_wait(const struct ledger *l, const struct try *try)
{
	if (try->queued_at != 0 || !l->can_ask || try->unanswered > 0)
		return paces(l,
		    try->retries > LONG_JOB_PACES ? UNWATCHED_PACES :
						    QUEUED_PACES);
	if (!job_watched(try->job) && l->blocker != try->job)
		return paces(l, UNWATCHED_PACES);
	return paces(l,
	    l->now - try->sent_at < paces(l, LONG_JOB_PACES) ?
		WATCHED_PACES :
		2 * WATCHED_PACES);
}

void
follow_later(struct ledger *l, struct try *try)
{
	uint64_t longest = longest_wait(l, try);

	if (try->ask_at != LEDGER_NEVER || !wants_following(l, try) ||
	    (try->half ? try->resting || try->retries > QUEUED_PACES * 4 :
			 job_final(try->job)))
		return;
	/* From there on the survey looks after it, if there is one. */
	if (try->ask_interval == paces(l, UNWATCHED_PACES) &&
	    longest == try->ask_interval && l->options.enquiry > 0 &&
	    l->can_ask)
		return;
	try->retries++;
	try->ask_interval =
	    MIN(MAX(2 * try->ask_interval, paces(l, 1)), longest);
	try_ask_at(l, try, l->now + try->ask_interval);
}

void
follow(struct ledger *l, struct try *try)
{
	try->retries = 0;
	try->ask_interval = paces(l, 1);
	if (try->ask_at > l->now + try->ask_interval && wants_following(l, try))
		try_ask_at(l, try, l->now + try->ask_interval);
}

void
follow_seldom(struct ledger *l, struct try *try)
{
	try->ask_interval = paces(l, UNWATCHED_PACES);
	if (wants_following(l, try))
		try_ask_at(l, try, l->now + try->ask_interval);
}

void
follow_now(struct ledger *l, struct try *try)
{
	if (!wants_following(l, try) || try->ask_at == 0)
		return;
	try->ask_interval = 0;
	try_ask_at(l, try, 0);
	l->again = true;
}

/* While we were away the host may have done anything, or be another. */
void
follow_all(struct ledger *l)
{
	struct try *try;

	TRY_FOREACH(try, l, TRIES_OPEN) {
		try_relist(l, try);
		try_ask_at(l, try, LEDGER_NEVER);
		try->state = HOST_UNKNOWN;
		try->clean = try->held = false;
		try->queued_at = 0;
		try->unanswered = try->retries = 0;
		try->found.answered = try->found.once = false;
		follow_now(l, try);
		job_progress(l, try->job);
	}
	l->enquiry.survey_at = l->now + l->options.enquiry * UINT64_C(1000);
}
