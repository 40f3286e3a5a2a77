/*
 * A punch.  Its cards gather until they can be divided: by the console log's
 * counts if those agree with them, and otherwise at lace cards.  Each portion
 * is then read again, into a parcel if it is ours.
 */
#include <sys/param.h>

#include <stdlib.h>
#include <string.h>

#include <hasp/alloc.h>
#include <hasp/hercules.h>
#include <hasp/punchout.h>

#include "../station.h"
#include "../watch.h"
#include "claims.h"
#include "outlet.h"
#include "owned.h"
#include "state.h"

#define PIECE (64 * 1024)
#define PIECES_IN_A_ROUND 16

/* How long the punch must rest before its cards are divided. */
#define COUNTED_QUIET 50
#define LACED_QUIET 500		   /* with no log */
#define DISAGREED_QUIET SECONDS(3) /* since the log may be behind */
#define NAMELESS_QUIET SECONDS(60)

#define SEQUEL_WAIT SECONDS(10) /* for more of a job that only seemed over */

struct punch {
	struct outlet outlet;
	const struct hercules_page *page; /* NULL for EBCDIC */
	struct claims claims;
	bool started, clear;

	/* From the source's place up to `scanned`, each an enum punched. */
	uint8_t *cards;
	size_t ncards, room;
	uint64_t scanned;
	size_t uncounted; /* the first so many go by their lace cards */

	/* The portion in hand, and how far it has been read again. */
	bool busy;
	struct portion portion;
	struct sighting sighting;
	size_t at;
	uint64_t offset;

	struct lace last;
	uint64_t last_at;
};

typedef bool card_taker(struct punch *, const uint8_t card[CARD_COLUMNS]);

static bool
has_log(void)
{
	return station->line->console_log[0] != '\0';
}

static struct outlet *
punch_open(const struct stream_config *stream)
{
	struct punch *p = xcalloc(1, sizeof(*p));
	char name[STREAM_NAME_SIZE];
	struct error unsaid;

	p->outlet.kind = &punch_outlet;
	p->outlet.source = source_open(
	    stream_name(stream->stream, name), stream->device, SOURCE_FOLLOW);
	parcel_init(&p->outlet.parcel, stream->stream);
	claims_init(&p->claims, stream->stream);
	if (!stream->ebcdic)
		p->page =
		    hercules_page(station->line->hercules_codepage, &unsaid);
	return &p->outlet;
}

static void
punch_close(struct outlet *outlet)
{
	free(((struct punch *)outlet)->cards);
}

/* Returns whether it has come to the last whole card. */
static bool
read_cards(struct punch *p, uint64_t *offset, card_taker *take)
{
	static uint8_t piece[PIECE];
	uint8_t card[CARD_COLUMNS];

	for (int i = 0; i < PIECES_IN_A_ROUND; i++) {
		ssize_t n =
		    source_read(p->outlet.source, *offset, piece, PIECE);
		size_t at = 0, used;

		if (n == -1)
			return false;
		for (; (used = hercules_decode_card(
			    p->page, piece + at, (size_t)n - at, card)) > 0;
		     at += used, *offset += used)
			if (!take(p, card))
				return false;
		if (n < PIECE)
			return true;
	}
	watch_until(watch_now());
	return false;
}

static bool
classify(struct punch *p, const uint8_t card[CARD_COLUMNS])
{
	if (p->ncards == p->room) {
		p->room = 2 * p->room + 1024;
		p->cards = xreallocarray(p->cards, p->room, 1);
	}
	p->cards[p->ncards++] = (uint8_t)punch_classify(card);
	return true;
}

static void
put(struct punch *p, const uint8_t card[CARD_COLUMNS])
{
	parcel_add(&p->outlet.parcel,
	    &(struct record){ p->outlet.parcel.stream, CONTROL_PUNCH,
		(uint16_t)record_trim(card, CARD_COLUMNS), card });
}

/* As a remote gets it, with the blank card that a 3525 lacks. */
static void
put_lace(struct punch *p, struct lace lace, bool with_blank)
{
	uint8_t card[CARD_COLUMNS];

	lace_make(card, lace);
	put(p, card);
	memset(card, EBCDIC_BLANK, sizeof(card));
	if (with_blank)
		put(p, card);
}

/* A count outweighs a lace card, which a job could have punched. */
static bool
find_owner(const struct punch *p, const uint8_t *card, struct lace *owner)
{
	const struct portion *portion = &p->portion;
	bool laced = lace_read(card, owner);

	if (portion->claims > 0 && laced && owner->number == portion->number)
		return true;
	if (portion->claims > 0)
		*owner = (struct lace){ portion->room, portion->number };
	else if (!laced)
		*owner = watch_now() < p->last_at + SEQUEL_WAIT ?
		    p->last :
		    (struct lace){ 0 };
	return portion->claims == 0 && laced;
}

/* False if it has to wait. */
static bool
begin_portion(struct punch *p, const uint8_t card[CARD_COLUMNS])
{
	struct lace owner;
	bool laced = find_owner(p, card, &owner);
	const uint64_t facts[] = { owner.number, p->portion.to - p->at };

	p->sighting = (struct sighting){ owner.room, p->outlet.parcel.stream,
		state_digest(facts, sizeof(facts)) };
	p->last = owner;
	p->last_at = !has_log() ? watch_now() : 0;
	if (!owned_is(owner.room, NULL, owner.number)) {
		p->sighting.room = 0;
		return true;
	}
	if (p->portion.claims == 0 && owned_has_had(p->sighting))
		return true;
	if ((p->outlet.waiting = !parcel_open(&p->outlet.parcel)))
		return false;
	put_lace(p, owner, !laced);
	if (!laced)
		put(p, card);
	return true;
}

static bool
copy(struct punch *p, const uint8_t card[CARD_COLUMNS])
{
	struct parcel *parcel = &p->outlet.parcel;

	if (p->at == p->portion.to ||
	    (parcel->state == PARCEL_OPEN && !parcel_has_room(parcel)))
		return false;
	if (parcel->state == PARCEL_OPEN)
		put(p, card);
	else if (p->at == p->portion.from && !begin_portion(p, card))
		return false;
	p->at++;
	return true;
}

static void
finish_portion(struct punch *p)
{
	size_t n = p->portion.to;

	owned_pass(p->sighting, true);
	claims_drop(&p->claims, p->portion.claims, p->portion.from < n);
	p->busy = false;
	p->ncards -= n;
	p->uncounted -= MIN(n, p->uncounted);
	memmove(p->cards, p->cards + n, p->ncards);
	source_keep(p->outlet.source, p->offset);
	watch_until(watch_now());
}

static void
go_on_copying(struct punch *p)
{
	read_cards(p, &p->offset, copy);
	if (p->at < p->portion.to)
		return;
	if (p->outlet.parcel.state == PARCEL_OPEN)
		parcel_close(&p->outlet.parcel, true);
	else
		finish_portion(p);
}

static void
take_portion(struct punch *p, struct portion portion)
{
	p->busy = true;
	p->portion = portion;
	p->sighting.room = 0;
	p->at = 0;
	p->offset = source_place(p->outlet.source);
}

static bool
has_rested(const struct punch *p, uint64_t quiet)
{
	return watch_due(quiet +
	    MAX(source_grew_at(p->outlet.source),
		quiet > COUNTED_QUIET ? claims_changed_at(&p->claims) : 0));
}

static void
divide_by_counts(struct punch *p)
{
	size_t finished = claims_finished(&p->claims);
	struct portion portion;
	bool loose;

	p->clear = finished == 0;
	if (finished == 0 || !has_rested(p, COUNTED_QUIET))
		return;
	loose = has_rested(p, DISAGREED_QUIET);
	if (claims_divide(&p->claims, p->cards, p->ncards, loose, &portion)) {
		take_portion(p, portion);
	} else if (loose && finished == claims_count(&p->claims)) {
		claims_drop(&p->claims, finished, false);
		p->uncounted = p->ncards;
		watch_until(watch_now());
	} else {
		p->clear = loose;
	}
}

/* How long the punch must rest before cards with no count are given up. */
static uint64_t
uncounted_quiet(const struct punch *p, bool is_followed)
{
	if (!has_log())
		return is_followed ? 0 : LACED_QUIET;
	return is_followed || p->cards[0] == PUNCHED_LACE ? DISAGREED_QUIET :
							    NAMELESS_QUIET;
}

static void
divide_at_lace(struct punch *p)
{
	size_t limit = p->uncounted > 0 ? p->uncounted : p->ncards;
	const uint8_t *next = memchr(p->cards + 1, PUNCHED_LACE, limit - 1);
	size_t to = next != NULL ? (size_t)(next - p->cards) : limit;
	bool ends = next != NULL || p->cards[to - 1] == PUNCHED_BLANK;
	uint64_t quiet = uncounted_quiet(p, next != NULL);

	if (p->uncounted > 0 || (ends && has_rested(p, quiet)))
		take_portion(p, (struct portion){ .to = to });
	else
		p->clear = !ends || quiet == NAMELESS_QUIET;
}

static void
divide(struct punch *p)
{
	if (claims_count(&p->claims) > 0 && p->uncounted == 0)
		divide_by_counts(p);
	else if (p->ncards > 0)
		divide_at_lace(p);
	else
		p->clear = true;
}

static void
start_afresh(struct punch *p, enum source_news news)
{
	struct source *source = p->outlet.source;
	uint64_t place = source_place(source);

	if (p->page == NULL)
		source_keep(source, place -= place % CARD_COLUMNS);
	if (news != SOURCE_SAME && !source_may_lag(source))
		owned_rewind(p->outlet.parcel.stream);
	/* JES2 punches a cut output again, so the part is of no use. */
	parcel_leave(&p->outlet.parcel);
	parcel_recover(&p->outlet.parcel, false);
	p->started = true;
	p->busy = false;
	p->ncards = p->uncounted = 0;
	p->scanned = place;
}

static void
punch_service(struct outlet *outlet)
{
	struct punch *p = (struct punch *)outlet;
	enum parcel_state state = parcel_service(&outlet->parcel);
	bool drained = p->clear;
	enum source_news news;

	p->clear = outlet->waiting = false;
	if (state == PARCEL_SAFE) {
		finish_portion(p);
		parcel_commit(&outlet->parcel);
	} else if (state == PARCEL_LOST) {
		take_portion(p, p->portion);
	}
	if (outlet->parcel.state == PARCEL_CLOSING)
		return;
	news = source_look(outlet->source, drained);
	if (news != SOURCE_SAME || !p->started)
		start_afresh(p, news);
	if (read_cards(p, &p->scanned, classify) && !p->busy) {
		if (source_is_blocked(outlet->source))
			p->clear = claims_finished(&p->claims) == 0;
		else
			divide(p);
	}
	if (p->busy)
		go_on_copying(p);
}

static void
punch_hear(
    struct outlet *outlet, const char *line, const struct message *message)
{
	claims_hear(&((struct punch *)outlet)->claims, line, message);
}

static bool
punch_is_clear(struct outlet *outlet)
{
	return ((struct punch *)outlet)->clear;
}

const struct outlet_kind punch_outlet = {
	.open = punch_open,
	.close = punch_close,
	.service = punch_service,
	.hear = punch_hear,
	.is_clear = punch_is_clear,
};
