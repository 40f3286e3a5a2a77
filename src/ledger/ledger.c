/* A ledger as a whole: its start, the line's state, its order of work. */
#include <stdlib.h>
#include <string.h>

#include <hasp/alloc.h>

#include "rules.h"

/* After so many, what has been decided is given out before any more is. */
#define MAX_PASSES 16

void
ledger_configure(struct ledger *l, const struct ledger_options *options)
{
	l->options = *options;
	learn_abilities(l);
}

struct ledger *
ledger_open(const struct ledger_options *options, uint64_t seed)
{
	struct ledger *l = xcalloc(1, sizeof(*l));

	ledger_configure(l, options);
	l->random = seed;
	l->sync_at = l->wake_at = LEDGER_NEVER;
	l->last_room = FIRST_ROOM + next_random(l) % ROOMS;
	/* Echoes saved from before a restart must not pass for new ones. */
	l->console.first_tag = next_random(l);
	l->console.unmarked = json_array();
	TAILQ_INIT(&l->console.queue);
	TAILQ_INIT(&l->changed_jobs);
	TAILQ_INIT(&l->changed_outputs);
	STAILQ_INIT(&l->spent_decks);
	for (enum try_list list = 0; list < TRY_LISTS; list++)
		TAILQ_INIT(&l->tries[list]);
	for (enum output_state state = 0; state < OUTPUT_STATES; state++)
		TAILQ_INIT(&l->outputs[state]);
	return l;
}

void
ledger_close(struct ledger *l)
{
	struct ledger_action action;
	struct output *output;
	struct job *job;

	console_drop(l, true);
	for (enum output_state state = 0; state < OUTPUT_STATES; state++)
		while ((output = TAILQ_FIRST(&l->outputs[state])) != NULL)
			output_free(l, output);
	while ((job = job_last(l)) != NULL)
		job_forget(l, job);
	while (ledger_next(l, &action))
		json_decref(action.body);
	json_decref(l->console.unmarked);
	for (size_t i = 0; i < MAX_STOPPAGES; i++)
		free(l->stoppages[i].text);
	free(l->actions);
	free(l);
}

void
ledger_set_time(struct ledger *l, uint64_t ms, int64_t seconds)
{
	l->now = ms;
	l->seconds = seconds;
}

/* No part may take a number by which some evidence is dated. */
static void
date_tries(struct ledger *l, struct job *job)
{
	struct try *try;

	TAILQ_FOREACH(try, &job->tries, sibling) {
		const uint64_t dates[] = { try->after, try->born, try->seen,
			try->until };

		for (size_t i = 0; i < NITEMS(dates); i++)
			if (dates[i] > l->last_part && dates[i] < INT64_MAX)
				l->last_part = dates[i];
		if (try->until == UINT64_MAX)
			try->until = l->last_part;
		if (try->room != 0 && try->serial == l->serials)
			l->last_room = try->room;
		if (try->call > l->call)
			l->call = try->call;
	}
}

/* With its records and its deck both beyond reading, a job is nothing. */
static void
check_job(struct ledger *l, struct job *job)
{
	struct try *try;

	if (job->ticket == NULL) {
		job_forget(l, job);
		return;
	}
	if (job->try == NULL && job_at_host(job))
		job->try = try_new(l, job, 0);
	else if (job->try != NULL && job->state < JOB_SENDING)
		try_free(l, job->try);
	date_tries(l, job);
	TAILQ_FOREACH(try, &job->tries, sibling)
		try_relist(l, try);
}

void
ledger_start(struct ledger *l)
{
	struct job *job, *next;
	struct output *output;

	for (job = job_from(l, 0, 0); job != NULL; job = next) {
		next = job_next(job);
		check_job(l, job);
	}
	OUTPUT_FOREACH(output, l, OUTPUT_UNREAD) {
		if (output->stored != NULL)
			store_find_owner(l, output);
		output->mark = mark_records(l, true);
		/* It may have been open until the daemons stopped. */
		if (output->closed == 0)
			output->closed = l->last_part;
	}
	l->call++;
	send_start(l);
	l->started = true;
	/* What was read may never have been synced. */
	OUTPUT_FOREACH(output, l, OUTPUT_DONE)
		output->mark = mark_records(l, true);
	act_request(l,
	    json_pack("{s:s, s:I}", "op", "start", "output",
		(json_int_t)l->last_part + 1));
}

static void
begin_call(struct ledger *l, unsigned host)
{
	if (host != l->host) {
		*l->remote = '\0';
		mark_records(l, true);
		l->shows_no_room = l->console.echoes = l->console.mute = false;
		learn_abilities(l);
	}
	l->host = host;
	l->call++;
	l->line_unwritten = true;
	l->naming = NAMING_UNKNOWN;
	l->enquiry.devices = false;
	memset(l->labels, 0, sizeof(l->labels));
	console_new_call(l);
	follow_all(l);
}

void
ledger_line(struct ledger *l, enum ledger_line line, unsigned host)
{
	bool was_up = is_up(l);

	if (l->line != LINE_UP)
		l->well_at = l->heard_at = l->printed_at = l->now;
	l->line = line;
	if (was_up && !is_up(l))
		console_drop(l, false);
	else if (!was_up && is_up(l))
		begin_call(l, host);
}

void
ledger_notice(struct ledger *l, const json_t *notice)
{
	if (doc_is(notice, "notice", "reader"))
		send_reader_notice(l, notice);
	else if (doc_is(notice, "notice", "deck"))
		send_deck_notice(l, notice);
	else if (doc_is(notice, "notice", "output"))
		receive_notice(l, notice);
	else if (doc_is(notice, "notice", "message"))
		hear_line(l, doc_text(notice, "text"), NULL);
	else if (doc_is(notice, "notice", "caught-up"))
		l->console.flushed = true;
}

/* Each step acts on what the events and the steps before it have changed. */
static void
decide(struct ledger *l)
{
	receive_run(l);
	number_settle(l);
	find_run(l);
	settle_run(l);
	filing_run(l);
	fate_run(l);
	held_run(l);
	send_run(l);
	haste_run(l);
	enquiry_run(l);
	console_run(l);
	decks_run(l);
}

void
ledger_run(struct ledger *l)
{
	l->again = true;
	for (unsigned pass = 0; l->again && pass < MAX_PASSES; pass++) {
		l->again = false;
		l->wake_at = LEDGER_NEVER;
		decide(l);
	}
	haste_report(l);
	ledger_record(l);
}

uint64_t
ledger_wake_at(const struct ledger *l)
{
	return l->again ? 0 : l->wake_at;
}

uint64_t
ledger_sync_at(const struct ledger *l)
{
	return l->sync_at;
}

/* A change that has not been given out yet waits for the next sync. */
void
ledger_stored(struct ledger *l)
{
	l->again = true;
	if (l->line_unwritten || !TAILQ_EMPTY(&l->changed_jobs) ||
	    !TAILQ_EMPTY(&l->changed_outputs) || l->first_action < l->nactions)
		return;
	l->syncs++;
	l->sync_at = LEDGER_NEVER;
}
