#include <inttypes.h>

#include <hasp/log.h>

#include "../feed.h"
#include "../pipe.h"
#include "../station.h"
#include "../watch.h"
#include "job.h"

#define SURVEY_STRIDE 20000 /* cards in a round */
#define PROGRESS_EVERY 100
#define FAILURE_REST SECONDS(1)

static struct job {
	enum job_state state;
	json_t *request;
	struct feed *feed;
	unsigned reader;
	bool gated;
	bool taken, ordered; /* haspdisp has been told so; it has answered */
	bool ended;	     /* the last card has been put */
	uint64_t put, cards, reported_at;
} job;

static uint64_t rest_until;

enum job_state
job_state(void)
{
	return job.state;
}

bool
job_may_begin(void)
{
	return job.state == JOB_NONE && watch_due(rest_until);
}

unsigned
job_reader(void)
{
	return job.reader;
}

uint64_t
job_cards(void)
{
	return job.cards;
}

static void
finish(const char *step, const char *flag, const char *why)
{
	if (why != NULL)
		log_note("rd%u: job %s: %s", job.reader, step, why);
	notice_deck(1, job.cards, step, flag, why);
	feed_close(job.feed);
	json_decref(job.request);
	job = (struct job){ .state = JOB_NONE };
	watch_until(watch_now());
}

/* The host may run what it has, unless that lies behind a gate that is shut. */
static bool
may_run(void)
{
	return job.put > 0 && (job.gated ? job.ended : job.ordered);
}

static void
give_up(const char *flag, const char *why)
{
	if (job.put == 0)
		finish("unsent", flag, why);
	else if (may_run())
		finish("doubt", NULL, why);
	else
		finish("cut", flag, why);
}

static void
read_afresh(enum job_state next)
{
	feed_close(job.feed);
	job.state = next;
	job.put = job.cards = 0;
	job.ended = false;
	if ((job.feed = feed_start(job.request)) == NULL) {
		rest_until = watch_now() + FAILURE_REST;
		give_up(NULL, "cannot start haspxmit");
	}
	watch_until(watch_now());
}

void
job_begin(const json_t *request)
{
	job.request = json_deep_copy(request);
	job.reader = 1;
	read_afresh(JOB_SURVEYING);
}

void
job_end(void)
{
	job.ordered = job.taken;
}

static void
drop(const char *flag, const char *why)
{
	if (job.state == JOB_PASSING && !job.gated && job.put > 0)
		reader_hang_up();
	else if (job.state == JOB_PASSING && !job.ended)
		reader_end(true);
	give_up(flag, why);
}

bool
job_withdraw(const char *flag, const char *why)
{
	if (job.state == JOB_NONE || (job.ordered && job.put > 0))
		return false;
	drop(flag, why);
	return true;
}

/* False if there is none for now.  It drops a job that cannot be read. */
static bool
next_card(struct record *card, bool *at_end)
{
	struct error error;
	enum feed_state state = feed_peek(job.feed, card, &error);

	*at_end = state == FEED_END;
	if (state == FEED_FAILED)
		rest_until = watch_now() + FAILURE_REST;
	if (state == FEED_DAMAGED || state == FEED_FAILED)
		drop(state == FEED_DAMAGED ? "damaged" : NULL, error.text);
	return state == FEED_CARD;
}

static const char *
card_fault(const struct record *card, size_t *column)
{
	struct error unsaid;
	unsigned ebcdic;
	const char *fault = hercules_card_fault(
	    hercules_page(station->line->hercules_codepage, &unsaid), card,
	    column);

	if (fault == NULL ||
	    (ebcdic = hercules_ebcdic_reader(station->line)) == 0)
		return fault;
	job.reader = ebcdic;
	return hercules_card_fault(NULL, card, column);
}

static bool
survey_card(const struct record *card)
{
	struct error why;
	size_t column;
	const char *fault = card_fault(card, &column);
	enum card_role role = feed_advance(job.feed);

	job.cards += role == CARD_OWN;
	job.gated |= role == CARD_SHUTS_GATE;
	if (fault == NULL)
		return true;
	error_set(
	    &why, "card %" PRIu64 ", column %zu: %s", job.cards, column, fault);
	job.cards = 0;
	give_up("damaged", why.text);
	return false;
}

void
job_survey(void)
{
	struct record card;
	bool at_end;

	if (job.state != JOB_SURVEYING)
		return;
	for (int i = 0; i < SURVEY_STRIDE; i++) {
		if (!next_card(&card, &at_end)) {
			if (at_end)
				read_afresh(JOB_READY);
			return;
		}
		if (!survey_card(&card))
			return;
	}
	watch_until(watch_now());
}

static void
await_order(void)
{
	if (job.taken || !reader_is_flushed())
		return;
	job.taken = true;
	notice_deck(1, job.cards, "taken", NULL, NULL);
}

static void
put_cards(void)
{
	struct record card;
	bool at_end = false;

	while (reader_has_room() && next_card(&card, &at_end)) {
		if (!job.ordered &&
		    (!job.gated || feed_role(job.feed) == CARD_OPENS_GATE)) {
			await_order();
			return;
		}
		if (job.put++ == 0 && !job.gated)
			reader_guard();
		reader_put(&card);
		job.ended |= feed_role(job.feed) == CARD_OPENS_GATE;
		job.cards += feed_advance(job.feed) == CARD_OWN;
	}
	if (at_end) {
		job.ended = true;
		reader_end(true);
	}
}

void
job_pass(void)
{
	job.state = JOB_PASSING;
	put_cards();
	if (job.put > 0 && !job.taken &&
	    watch_now() >= job.reported_at + PROGRESS_EVERY) {
		job.reported_at = watch_now();
		notice_deck(1, job.cards, "progress", NULL, NULL);
	}
}

void
job_conclude(enum reader_state result, const char *why)
{
	if (result == READER_READ)
		finish("sent", NULL, NULL);
	else if (result == READER_BROKEN && may_run())
		finish("doubt", "broken", why);
	else if (result == READER_BROKEN || result == READER_LEFT)
		give_up(NULL, why);
	else
		read_afresh(JOB_READY);
}
