/*
 * The readers, each sending one job at a time.  A host runs a job once it has
 * the end of file, so that goes only when all the cards are acknowledged and
 * haspdisp has put on record that it is about to.
 */
#include <errno.h>
#include <string.h>

#include <hasp/doc.h>
#include <hasp/log.h>

#include "../feed.h"
#include "../pipe.h"
#include "../station.h"
#include "../watch.h"
#include "pace.h"
#include "reader.h"
#include "session.h"

/* JES2 never answers a request for a reader that it lacks or has drained. */
#define PERMISSION_WAIT SECONDS(3)
#define REFUSAL_REST SECONDS(1)
#define PROGRESS_EVERY 100

enum phase {
	IDLE,

	/* With a job. */
	ASKING,
	FEEDING,
	STARVED, /* haspxmit is behind */
	FED,
	TAKEN,
	ENDING,
	ENDED,

	/* The job was given up, but the request stands: send an empty file. */
	UNANSWERED,
	CLEARING,
	CLEARED
};

static struct reader {
	enum phase phase;
	bool ready;	/* as haspdisp was last told */
	uint64_t since; /* of the request; when idle, the end of a rest */
	uint64_t reported_at;
	uint64_t cards, acknowledged;
	uint64_t own, own_acknowledged; /* of those, the deck's own */
	struct feed *feed;
} readers[STREAM_UNITS];

static unsigned
unit(const struct reader *r)
{
	return (unsigned)(r - readers) + 1;
}

static uint8_t
stream(const struct reader *r)
{
	return STREAM(STREAM_READER, unit(r));
}

static bool
has_job(const struct reader *r)
{
	return r->phase >= ASKING && r->phase <= ENDED;
}

static bool
exists(const struct reader *r)
{
	return unit(r) == 1 ||
	    (unit(r) <= station->line->readers &&
		session_options()->protocol == LINK_MULTILEAVING);
}

static void
report(const struct reader *r, const char *step, const char *flag,
    const char *text)
{
	notice_deck(unit(r), r->own_acknowledged, step, flag, text);
}

static void
announce(struct reader *r)
{
	bool ready = session_is_open() && r->phase == IDLE && exists(r) &&
	    watch_due(r->since) && station_stream_enabled(stream(r));

	if (ready == r->ready)
		return;
	r->ready = ready;
	notice_reader(unit(r), ready);
}

static void
release(struct reader *r, enum phase next)
{
	feed_close(r->feed);
	*r = (struct reader){ .phase = next, .ready = r->ready };
}

static void
give_up(struct reader *r, enum phase next, const char *flag, const char *why)
{
	if (r->phase == ENDED)
		report(r, "doubt", NULL, why);
	else if (has_job(r))
		report(r, r->cards > 0 ? "cut" : "unsent", flag, why);
	release(r, next);
}

/* Only a broken call makes every host delete the part that it has read. */
static bool
abandon(struct reader *r, const char *flag, const char *why)
{
	if (!has_job(r) || r->phase == ENDED)
		return false;
	if (r->cards > 0) {
		session_drop("lost", "hung up to withdraw a job: %s", why);
		give_up(r, UNANSWERED, flag, why);
	} else {
		log_note("rd%u: job not sent: %s", unit(r), why);
		give_up(
		    r, r->phase == ASKING ? UNANSWERED : CLEARING, flag, why);
	}
	return true;
}

static void
begin(struct reader *r, const json_t *request)
{
	bool ready = r->ready && session_is_open();

	r->ready = false;
	if (!ready) {
		report(r, "unsent", NULL, "the reader is not ready");
		return;
	}
	r->feed = feed_start(request);
	if (r->feed == NULL) {
		log_note("cannot start haspxmit: %s", strerror(errno));
		report(r, "unsent", NULL, "cannot start haspxmit");
		r->since = watch_now() + REFUSAL_REST;
		return;
	}
	r->phase = ASKING;
	r->since = watch_now();
	session_move();
	link_open(session_link(), stream(r));
	pace_note(PACE_FLOW);
}

void
reader_request(const json_t *request)
{
	int64_t number = doc_number(request, "reader");
	struct reader *r;

	if (number < 1 || number > STREAM_UNITS)
		return;
	r = &readers[number - 1];
	if (doc_is(request, "op", "send") && !has_job(r))
		begin(r, request);
	else if (doc_is(request, "op", "end") && r->phase == TAKEN)
		r->phase = ENDING;
	else if (doc_is(request, "op", "abandon"))
		abandon(r, NULL, "it was cancelled");
}

bool
reader_stop(uint8_t name)
{
	return abandon(&readers[STREAM_UNIT(name) - 1], "stopped",
	    "the operator stopped it");
}

static void
note_taken(struct reader *r)
{
	if (r->phase == FED && r->acknowledged == r->cards) {
		r->phase = TAKEN;
		report(r, "taken", NULL, NULL);
	}
}

static void
note_progress(struct reader *r)
{
	r->acknowledged = r->cards;
	r->own_acknowledged = r->own;
	if (r->reported_at == 0 ||
	    watch_now() >= r->reported_at + PROGRESS_EVERY) {
		r->reported_at = watch_now();
		report(r, "progress", NULL, NULL);
	}
	note_taken(r);
}

static void
note_done(struct reader *r)
{
	if (r->phase == ENDED)
		report(r, "sent", NULL, NULL);
	release(r, IDLE);
	announce(r);
	pace_note(PACE_FOLLOW_UP);
}

void
reader_event(const struct link_event *event)
{
	struct reader *r = &readers[STREAM_UNIT(event->record.stream) - 1];

	if (event->kind == LINK_OPENED && r->phase == ASKING) {
		r->phase = FEEDING;
	} else if (event->kind == LINK_OPENED && r->phase == UNANSWERED) {
		r->phase = CLEARING;
	} else if (event->kind == LINK_TAKEN && r->acknowledged < r->cards) {
		note_progress(r);
	} else if (event->kind == LINK_DONE &&
	    (r->phase == ENDED || r->phase == CLEARED)) {
		note_done(r);
	} else if (event->kind == LINK_REFUSED) {
		give_up(r, IDLE, NULL, "the host refused the reader");
		r->since = watch_now() + REFUSAL_REST;
	}
}

void
readers_service(void)
{
	for (struct reader *r = readers; r < readers + STREAM_UNITS; r++) {
		/* Another reader can take the job; the first has to wait. */
		if (r->phase == ASKING && unit(r) > 1 &&
		    watch_due(r->since + PERMISSION_WAIT))
			abandon(r, NULL, "the host does not open this reader");
		else if (r->phase == ASKING && !session_is_open())
			abandon(r, NULL, "the line is signing off");
		announce(r);
	}
}

static bool
put_card(struct reader *r, struct record *card)
{
	const char *fault;

	card->stream = stream(r);
	if ((fault = link_card_fault(session_options(), card)) != NULL) {
		abandon(r, "damaged", fault);
		return false;
	}
	if (!link_put(session_link(), card))
		return false;
	r->own += feed_advance(r->feed) == CARD_OWN;
	r->cards++;
	return true;
}

static void
put_cards(struct reader *r)
{
	enum feed_state state;
	struct record card;
	struct error error;

	r->phase = FEEDING;
	while ((state = feed_peek(r->feed, &card, &error)) == FEED_CARD)
		if (!put_card(r, &card))
			return;
	if (state == FEED_WAIT) {
		r->phase = STARVED;
	} else if (state == FEED_END) {
		r->phase = FED;
		note_taken(r);
	} else {
		abandon(
		    r, state == FEED_DAMAGED ? "damaged" : NULL, error.text);
	}
}

/* The readers take turns at having first call on the block. */
void
readers_fill(void)
{
	static size_t first;
	size_t start = first;

	for (size_t i = 0; i < STREAM_UNITS; i++) {
		struct reader *r = &readers[(start + i) % STREAM_UNITS];
		uint64_t before = r->cards;

		if (r->phase == FEEDING || r->phase == STARVED)
			put_cards(r);
		if ((r->phase == ENDING || r->phase == CLEARING) &&
		    link_end(session_link(), stream(r)))
			r->phase = r->phase == ENDING ? ENDED : CLEARED;
		if (r->cards > before && first == start)
			first = unit(r);
	}
}

static enum readers_need
need(const struct reader *r)
{
	if (r->phase == STARVED)
		return READERS_NEED_CARDS;
	if (r->phase == TAKEN)
		return READERS_NEED_ORDER;
	return r->phase == IDLE || r->phase == UNANSWERED ? READERS_IDLE :
							    READERS_NEED_HOST;
}

bool
readers_need(enum readers_need wanted)
{
	size_t count = 0;

	for (struct reader *r = readers; r < readers + STREAM_UNITS; r++)
		count += need(r) == wanted;
	return wanted == READERS_IDLE ? count == STREAM_UNITS : count > 0;
}

bool
readers_unanswered(void)
{
	return readers[0].phase == ASKING &&
	    watch_now() >= session_moved_at() + PERMISSION_WAIT;
}

void
readers_give_up(const char *why)
{
	for (struct reader *r = readers; r < readers + STREAM_UNITS; r++) {
		give_up(r, IDLE, NULL, why);
		announce(r);
	}
}

void
readers_describe(stream_viewer *view, void *context)
{
	for (struct reader *r = readers; r < readers + STREAM_UNITS; r++) {
		bool waits = r->phase == ASKING || r->phase == UNANSWERED;
		const char *state = has_job(r) ? "active" : "idle";

		if (exists(r) || has_job(r))
			view(context,
			    (struct stream_view){ stream(r),
				waits ? "waiting" : state,
				r->own_acknowledged });
	}
}
