/*
 * A printer.  The divider runs ahead through everybody's listings.  When the
 * first of them is ours it is read again, into a parcel, as far as is certain:
 * Hercules may empty the file before the rest comes.
 */
#include <sys/param.h>

#include <stdlib.h>
#include <string.h>

#include <hasp/alloc.h>
#include <hasp/printout.h>

#include "../station.h"
#include "../watch.h"
#include "outlet.h"
#include "owned.h"
#include "state.h"

#define PIECE (64 * 1024)
#define PIECES_IN_A_ROUND 16
#define WORTH_SKIPPING (1024 * 1024)
#define WORTH_TELLING SECONDS(10)

struct printer {
	struct outlet outlet;
	const struct hercules_page *page;
	struct divider *divider; /* NULL until the source has been looked at */
	bool lapsed;		 /* what the divider found is no longer there */
	bool drained;

	/* The listing in the parcel. */
	struct printout listing;
	struct sighting sighting;
	struct typist typist;
	uint64_t copied; /* up to here */
	bool whole;
};

static uint8_t piece[PIECE];

static struct outlet *
printer_open(const struct stream_config *stream)
{
	struct printer *p = xcalloc(1, sizeof(*p));
	char name[STREAM_NAME_SIZE];
	struct error unsaid;

	p->outlet.kind = &printer_outlet;
	p->outlet.source = source_open(
	    stream_name(stream->stream, name), stream->device, SOURCE_SEARCH);
	parcel_init(&p->outlet.parcel, stream->stream);
	p->page = hercules_page(station->line->hercules_codepage, &unsaid);
	return &p->outlet;
}

static void
printer_close(struct outlet *outlet)
{
	struct printer *p = (struct printer *)outlet;

	if (outlet->parcel.state == PARCEL_OPEN)
		typist_flush(&p->typist, false);
	divider_free(p->divider);
}

static void
divide_from(struct printer *p, uint64_t place)
{
	divider_free(p->divider);
	p->divider = divider_new(place);
	source_keep(p->outlet.source, place);
}

static bool
is_scanned(const struct printer *p)
{
	return divider_offset(p->divider) >= source_size(p->outlet.source);
}

/* With no job at the host, nothing in the file can be ours. */
static void
scan(struct printer *p)
{
	struct source *source = p->outlet.source;
	ssize_t n = 1;

	if (!owned_any() && p->outlet.parcel.state == PARCEL_NONE &&
	    source_size(source) > divider_offset(p->divider) + WORTH_SKIPPING)
		divide_from(p, source_size(source));
	for (int i = 0; i < PIECES_IN_A_ROUND && n > 0; i++) {
		if (divider_full(p->divider))
			return;
		n = source_read(
		    source, divider_offset(p->divider), piece, PIECE);
		if (n > 0)
			divider_input(
			    p->divider, piece, (size_t)n, watch_now());
	}
	if (n > 0)
		watch_until(watch_now());
}

/* Old text follows the new in a file that is written over, and means nothing.
 */
static bool
is_settled(const struct printer *p, const struct printout *listing)
{
	if (listing->growing)
		return false;
	return divider_full(p->divider) ||
	    (is_scanned(p) &&
		(source_is_overwritten(p->outlet.source) ||
		    watch_due(listing->due)));
}

static bool
is_ours(const struct printer *p, const struct printout *listing)
{
	uint8_t name[sizeof(listing->name)];
	char text[CODEPAGE_UTF8_SIZE(sizeof(name))];
	size_t length = strlen(listing->name);

	if (listing->room == 0)
		return false;
	for (size_t i = 0; i < length; i++)
		name[i] = p->page->ebcdic[(uint8_t)listing->name[i]];
	codepage_to_utf8(station->page, name, length, text);
	return owned_is(listing->room, text, listing->number);
}

static struct sighting
sighting(const struct printer *p, const struct printout *listing)
{
	return (struct sighting){ listing->room, p->outlet.parcel.stream,
		state_digest(listing->line, sizeof(listing->line)) };
}

static bool
begin_listing(struct printer *p, const struct printout *listing)
{
	if ((p->outlet.waiting = !parcel_open(&p->outlet.parcel)))
		return false;
	p->listing = *listing;
	p->sighting = sighting(p, listing);
	p->copied = listing->start;
	p->typist = (struct typist){ .page = p->page,
		.stream = p->outlet.parcel.stream,
		.sink = parcel_add,
		.context = &p->outlet.parcel };
	return true;
}

static void
end_listing(struct printer *p, bool whole)
{
	typist_flush(&p->typist, false);
	p->whole = whole;
	parcel_close(&p->outlet.parcel, whole);
}

/* Hyperion writes no FF after a full page, but each separator has its own. */
static uint64_t
next_stop(struct printer *p, uint64_t limit)
{
	const struct printout *listing = &p->listing;

	if (p->copied == listing->opened)
		p->copied = listing->body;
	if (listing->whole && p->copied == listing->trailer)
		typist_flush(&p->typist, true);
	if (p->copied < listing->opened)
		return listing->opened;
	return listing->whole && p->copied < listing->trailer ?
	    MIN(listing->trailer, limit) :
	    limit;
}

/* Returns whether it has got that far. */
static bool
copy(struct printer *p, uint64_t limit)
{
	for (int i = 0; i < PIECES_IN_A_ROUND; i++) {
		uint64_t stop = next_stop(p, limit);
		ssize_t n;

		if (p->copied >= stop)
			return true;
		if (!parcel_has_room(&p->outlet.parcel) ||
		    (n = source_read(p->outlet.source, p->copied, piece,
			 (size_t)MIN(PIECE, stop - p->copied))) <= 0)
			return false;
		typist_input(&p->typist, piece, (size_t)n);
		p->copied += (size_t)n;
	}
	watch_until(watch_now());
	return false;
}

static void
go_on_copying(struct printer *p)
{
	bool settled, done;

	divider_first(p->divider, &p->listing);
	settled = is_settled(p, &p->listing);
	done = copy(p, settled ? p->listing.end : p->listing.sure);
	if (done && settled)
		end_listing(p, p->listing.whole);
	p->drained = done && p->listing.growing && is_scanned(p);
}

/* Whether it may be begun before it is settled, or at all if it is cut. */
static bool
is_dependable(const struct printer *p, const struct printout *listing)
{
	return listing->body == listing->opened &&
	    !source_is_overwritten(p->outlet.source);
}

/* Passes over listings until it comes to one that is to be taken. */
static void
find_ours(struct printer *p)
{
	struct printout listing;

	while (divider_first(p->divider, &listing)) {
		bool ours = is_ours(p, &listing),
		     settled = is_settled(p, &listing);

		if (ours && !owned_has_had(sighting(p, &listing)) &&
		    (is_dependable(p, &listing) ||
			(settled && listing.whole))) {
			begin_listing(p, &listing);
			return;
		}
		if (!settled) {
			p->drained = listing.growing && is_scanned(p);
			return;
		}
		if (ours && listing.whole)
			owned_pass(sighting(p, &listing), true);
		divider_drop(p->divider);
		if (!is_scanned(p))
			watch_until(watch_now());
	}
	p->drained = is_scanned(p);
}

static void
commit(struct printer *p)
{
	owned_pass(p->sighting, p->whole);
	if (!p->lapsed) {
		divider_drop(p->divider);
		source_keep(p->outlet.source, divider_resume_at(p->divider));
	}
	parcel_commit(&p->outlet.parcel);
}

static void
take_news(struct printer *p, enum source_news news)
{
	struct parcel *parcel = &p->outlet.parcel;

	if (p->divider == NULL) {
		parcel_recover(parcel, news == SOURCE_NEW);
		divide_from(p, source_place(p->outlet.source));
	}
	p->lapsed |= news != SOURCE_SAME;
	if (p->lapsed && parcel->state == PARCEL_OPEN)
		end_listing(p, p->listing.whole && p->copied >= p->listing.end);
	if (p->lapsed && parcel->state == PARCEL_NONE) {
		if (!source_may_lag(p->outlet.source) ||
		    source_is_overwritten(p->outlet.source))
			owned_rewind(parcel->stream);
		divide_from(p, source_place(p->outlet.source));
		p->lapsed = false;
	}
}

static void
printer_service(struct outlet *outlet)
{
	struct printer *p = (struct printer *)outlet;
	enum parcel_state state = parcel_service(&outlet->parcel);
	bool drained = p->drained;

	p->drained = outlet->waiting = false;
	if (state == PARCEL_SAFE)
		commit(p);
	if (outlet->parcel.state == PARCEL_CLOSING)
		return;
	take_news(p, source_look(outlet->source, drained));
	if (p->lapsed)
		return;
	scan(p);
	if (outlet->parcel.state == PARCEL_NONE)
		find_ours(p);
	if (outlet->parcel.state == PARCEL_OPEN)
		go_on_copying(p);
	source_keep(outlet->source, divider_resume_at(p->divider));
}

static bool
printer_is_clear(struct outlet *outlet)
{
	return ((struct printer *)outlet)->drained;
}

static bool
printer_trouble(struct outlet *outlet, struct trouble *t)
{
	struct printer *p = (struct printer *)outlet;
	char name[STREAM_NAME_SIZE];

	if (outlet->parcel.state != PARCEL_OPEN || !p->drained ||
	    !watch_due(source_grew_at(outlet->source) + WORTH_TELLING))
		return false;
	t->cause = "printer";
	error_set(&t->text,
	    "%s has stopped within the listing of %s: the host's operator has "
	    "halted it, or the host is down",
	    stream_name(outlet->parcel.stream, name), p->listing.name);
	utf8_disarm(t->text.text, "");
	return true;
}

const struct outlet_kind printer_outlet = {
	.open = printer_open,
	.close = printer_close,
	.service = printer_service,
	.is_clear = printer_is_clear,
	.trouble = printer_trouble,
};
