/*
 * When to give the turn away.
 *
 * An idle JES2 keeps the turn until the next tick of a one-second timer, but
 * answers a record at once.  So whoever holds the turn when work arrives
 * decides whether it starts now or a second later, and an idle station holds
 * it for nearly the whole second.  While anything is due from the host, the
 * host must have it.
 */
#include <sys/param.h>

#include <hasp/clock.h>

#include "../pipe.h"
#include "../watch.h"
#include "pace.h"
#include "session.h"

#define CARD_WAIT 50   /* for haspxmit, sooner than send a short block */
#define AFTERMATH 100  /* a host that has just spoken may have more */
#define FOLLOW_WAIT 10 /* for haspdisp to act on what it has been told */

static struct {
	uint64_t heard_at, answered_at;
	uint64_t active_at; /* the last turn that was not idle */
	uint64_t follow_until;
	unsigned passes_owed;
	bool soon;	/* haspdisp awaits something */
	bool content;	/* and has had it, with nothing heard since */
	bool hold;	/* but would have us keep the turn for now */
	bool follow_up; /* haspdisp has news that it may want to answer */
} pace;

void
pace_heard(void)
{
	pace.heard_at = watch_now();
}

void
pace_note(enum pace_news news)
{
	pace.active_at = watch_now();
	pace.content = false;
	if (news == PACE_FOLLOW_UP)
		pace.follow_up = true;
}

void
pace_expect(bool soon, bool hold)
{
	if (soon && (!pace.soon || (pace.hold && !hold)))
		pace.active_at = watch_now();
	if (!soon && pace.soon)
		pace.content = true;
	pace.soon = soon;
	pace.hold = hold;
}

void
pace_pass(void)
{
	if (pace.passes_owed > 0 && --pace.passes_owed == 0)
		pace.follow_until = 0;
}

/* haspdisp's "pass" comes behind any order that our notices lead to. */
static bool
awaits_follow_up(void)
{
	if (pace.follow_up) {
		notice_send(notice_new("turn"));
		pace.passes_owed++;
		pace.follow_until = watch_now() + FOLLOW_WAIT;
		pace.follow_up = false;
	}
	return watch_now() < pace.follow_until;
}

/* Asks again at once, and less often the longer the host has nothing. */
static uint64_t
next_poll(void)
{
	if (pace.active_at >= pace.heard_at)
		return watch_now();
	return pace.answered_at + 1 + (pace.heard_at - pace.active_at) / 8;
}

static bool
expects_host(struct pace_needs needs)
{
	if (!session_is_open() || needs.host)
		return true;
	return !pace.hold &&
	    (pace.soon ||
		(!pace.content &&
		    pace.answered_at < pace.active_at + AFTERMATH));
}

static uint64_t
best_time(struct pace_needs needs)
{
	if (needs.cards && watch_now() < session_moved_at() + CARD_WAIT &&
	    !needs.flowing)
		return session_moved_at() + CARD_WAIT;
	if (link_has_news(session_link()))
		return watch_now();
	/* Only multileaving has idle turns. */
	if (session_options()->protocol != LINK_MULTILEAVING)
		return CLOCK_NEVER;
	if (needs.flowing)
		return next_poll();
	if (needs.cards || needs.order)
		return CLOCK_NEVER;
	if (awaits_follow_up())
		return pace.follow_until;
	return expects_host(needs) ? next_poll() : CLOCK_NEVER;
}

/* The link's own limit is just short of the tick. */
uint64_t
pace_answer_at(struct pace_needs needs)
{
	uint64_t best = best_time(needs),
		 limit = link_answer_by(session_link());

	return MIN(best, limit);
}

void
pace_answered(void)
{
	pace.answered_at = watch_now();
	pace.follow_until = 0;
}
