/* Decks: making jobs of them, letting them go, and forgetting old jobs. */
#include <stdlib.h>

#include "rules.h"

#define DAY (INT64_C(24) * 60 * 60)
#define FORGOTTEN_DAYS 90

/* Finished jobs are remembered if they are among the last, or recent. */
#define KEEP_JOBS 200
#define KEEP_SECONDS 3600

/* But not without end: those that never left cost their owner nothing. */
#define MOST_UNSENT 1000
#define MOST_RECENT 20000

void
ledger_deck(struct ledger *l, uint64_t number, json_t *ticket)
{
	struct deck *deck = NULL;
	json_t *entry;
	size_t i;

	json_array_foreach(json_object_get(ticket, "jobs"), i, entry) {
		struct job *job = job_find(l, number, (unsigned)i + 1);
		bool fresh = job == NULL;

		if (fresh)
			job = job_new(l, number, (unsigned)i + 1);
		deck = job->deck;
		if (deck->ticket == NULL) {
			deck->ticket = json_copy(ticket);
			json_object_del(deck->ticket, "jobs");
		}
		if (job->ticket == NULL)
			job_set_ticket(job, entry);
		if (fresh) {
			job->copies =
			    (uint32_t)doc_number(job->ticket, "copies");
			job->retrieve = doc_flag(job->ticket, "release");
			/* One record shows that the deck was here, should it
			 * vanish. */
			if (i == 0)
				job_changed(l, job);
		}
	}
	if (deck == NULL)
		return;
	deck->on_disk = l->again = true;
	deck_release(l, deck);
}

void
ledger_deck_dropped(struct ledger *l, uint64_t number)
{
	const struct job *job =
	    job_selected(l, (struct selection){ number, 0 }, 1);

	if (job != NULL)
		job->deck->on_disk = false;
}

/* A job that is on a reader is dealt with when haspmain gives it back. */
void
ledger_deck_damaged(struct ledger *l, uint64_t number, const char *why)
{
	const struct selection all = { number, 0 };
	struct job *job;

	ledger_deck_dropped(l, number);
	SELECTION_FOREACH(job, l, all) {
		if (job->state != JOB_QUEUED && job->state != JOB_HELD)
			continue;
		job_move(l, job, JOB_LOST);
		job_note(l, job, "%s", why);
		job_tell_note(l, job, WEIGHT_ALARM);
	}
	mark_records(l, true);
}

void
ledger_distrust(
    struct ledger *l, uint64_t first, uint64_t last, const char *why)
{
	struct job *job = job_next_unsent(l, first, 0);

	for (; job != NULL && job->deck_number <= last;
	     job = job_next_unsent(l, job->deck_number, job->index + 1)) {
		if (l->started && job_at_host(job) && job->state != JOB_DOUBT)
			continue;
		/* Not even a half's listing would show that it has not run. */
		if (job->try != NULL)
			try_free(l, job->try);
		send_give_up(l, job, why);
	}
	mark_records(l, true);
}

void
decks_run(struct ledger *l)
{
	struct deck *deck;

	while ((deck = STAILQ_FIRST(&l->spent_decks)) != NULL &&
	    is_stored(l, deck->mark)) {
		STAILQ_REMOVE_HEAD(&l->spent_decks, spent);
		deck->mark = 0;
		act(l,
		    (struct ledger_action){
			.kind = LEDGER_DROP_DECK, .number = deck->number });
	}
}

static void
age_tries(struct ledger *l)
{
	int64_t oldest = l->seconds - FORGOTTEN_DAYS * DAY;
	struct try *try, *next;

	TAILQ_FOREACH_SAFE(
	    try, &l->tries[TRIES_OPEN], links[TRIES_OPEN], next) {
		struct job *job = try->job;

		if (try->half || job->updated >= oldest ||
		    (job->state != JOB_SENT && job->state != JOB_OUTPUT_HELD))
			continue;
		job_move(l, job, JOB_LOST);
		job_note(l, job, "nothing has come of it in %d days",
		    FORGOTTEN_DAYS);
	}
}

/* How many newer jobs there are, in all and of the deck's owner. */
struct tally {
	size_t seen;
	json_t *finished, *unsent;
};

static int64_t
count_for(json_t *counts, const struct job *job)
{
	const char *login = doc_text(job->ticket, "login");
	int64_t count = doc_number(counts, login);

	doc_set_number(counts, login, count + job->deck->jobs);
	return count;
}

/*
 * A deck's jobs are forgotten together, so that none takes itself for the
 * first; and not while the deck is there, or they would be sent again.
 */
static bool
may_forget(const struct ledger *l, const struct job *last, struct tally *tally)
{
	const struct selection all = { last->deck_number, 0 };
	bool old = tally->seen >= KEEP_JOBS, sent = false;
	const struct job *job;

	tally->seen += last->deck->jobs;
	SELECTION_FOREACH(job, l, all) {
		if (job->state < JOB_DELIVERED || !TAILQ_EMPTY(&job->pending) ||
		    job->suspected > 0 || job->deck->on_disk ||
		    job_watched(job))
			return false;
		/* Its owner has been told to give the job's name. */
		old &= l->seconds - job->updated >
		    (json_array_size(job->doubts) > 0 ? FORGOTTEN_DAYS * DAY :
							KEEP_SECONDS);
		sent |= job->try != NULL;
	}
	return old || count_for(tally->finished, last) >= MOST_RECENT ||
	    (!sent && count_for(tally->unsent, last) >= MOST_UNSENT);
}

static void
forget(struct ledger *l, uint64_t deck)
{
	struct job *job;

	while (
	    (job = job_selected(l, (struct selection){ deck, 0 }, 1)) != NULL) {
		act(l,
		    (struct ledger_action){ .kind = LEDGER_FORGOTTEN,
			.number = deck,
			.uid = job->uid,
			.body = json_pack("{s:O, s:o}", "ticket", job->ticket,
			    "view", view_job(l, job)) });
		job_forget(l, job);
	}
}

bool
ledger_tidy(struct ledger *l)
{
	struct tally tally = { 0, json_object(), json_object() };
	struct job *job = job_last(l);
	bool any = false;

	l->ended = 0;
	age_tries(l);
	while (job != NULL) {
		struct job *before =
		    job_previous(job_from(l, job->deck_number, 0));

		if (may_forget(l, job, &tally)) {
			forget(l, job->deck_number);
			any = true;
		}
		job = before;
	}
	json_decref(tally.finished);
	json_decref(tally.unsent);
	return any;
}

bool
ledger_wants_tidying(const struct ledger *l)
{
	return l->ended >= MOST_UNSENT && STAILQ_EMPTY(&l->spent_decks);
}

void
ledger_check_kept(struct ledger *l, bool (*exists)(const char *path))
{
	struct output *output, *next;

	TAILQ_FOREACH_SAFE(output, &l->outputs[OUTPUT_KEPT], link, next) {
		int64_t shown = doc_number(output->filing, "shown");
		char *path = doc_bytes(output->filing, "path");

		if (shown != 0 ? l->seconds - shown > KEEP_SECONDS :
				 !exists(path))
			output_move(l, output, OUTPUT_DONE);
		free(path);
	}
}
