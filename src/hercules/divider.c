/* Which separator pages are the host's own; printout.h has the rule. */
#include <sys/param.h>

#include <stdlib.h>
#include <string.h>

#include <hasp/alloc.h>
#include <hasp/clock.h>

#include "scanner.h"

#define MOST_MARKS 4096

/* Milliseconds for an END to be overruled; and of silence, if it is odd. */
#define USUAL_WAIT 10
#define SHORT_QUIET 1000
#define ODD_QUIET 3000
#define LONGEST_WAIT 30000

/* A page that looks like a separator.  Marks are known by serial numbers. */
struct mark {
	struct separator page;
	uint64_t seen_at;
	uint64_t partner; /* an END's START; a START's believed END, or 0 */
	uint64_t records; /* that a START's listing says it has */
	uint64_t body;
	bool dropped; /* a START that is kept in case its END is overruled */
};

struct divider {
	struct scanner scanner;
	uint64_t heard_at;
	uint64_t first, next; /* of the marks that are held */
	uint64_t resolved;    /* `next`, when the STARTs' partners were set */
	uint64_t overflow;    /* marks before this have waited long enough */
	struct mark marks[MOST_MARKS];
};

static struct mark *
mark(struct divider *d, uint64_t serial)
{
	return &d->marks[serial % MOST_MARKS];
}

struct divider *
divider_new(uint64_t offset)
{
	struct divider *d = xcalloc(1, sizeof(*d));

	d->scanner.offset = d->scanner.row = offset;
	d->first = d->next = 1;
	return d;
}

void
divider_free(struct divider *d)
{
	free(d);
}

uint64_t
divider_offset(const struct divider *d)
{
	return d->scanner.offset;
}

/* The latest START that an END could close, or 0. */
static uint64_t
find_start(struct divider *d, const struct separator *end)
{
	for (uint64_t i = d->next; i-- > d->first;) {
		const struct separator *start = &mark(d, i)->page;

		if (!start->closes && separator_matches(start, end))
			return end->copies >= start->copies ? i : 0;
	}
	return 0;
}

static void
add_mark(struct divider *d, const struct separator *page, uint64_t now)
{
	uint64_t partner = page->closes ? find_start(d, page) : 0;

	d->scanner.has_text = page->closes && partner == 0;
	if (d->scanner.has_text)
		return;
	if (d->next > d->first)
		mark(d, d->next - 1)->records = d->scanner.records;
	d->scanner.records = 0;
	*mark(d, d->next++) = (struct mark){ .page = *page,
		.seen_at = now,
		.partner = partner,
		.body = page->end };
	if (d->next - d->first == MOST_MARKS)
		d->overflow = d->first + MOST_MARKS / 2;
}

bool
divider_full(const struct divider *d)
{
	return d->first + 1 < d->overflow;
}

size_t
divider_input(
    struct divider *d, const uint8_t *bytes, size_t size, uint64_t now)
{
	struct separator page;
	size_t at = 0;
	bool found;

	while (at < size && !divider_full(d)) {
		at += scanner_input(
		    &d->scanner, bytes + at, size - at, &page, &found);
		d->heard_at = now;
		if (found)
			add_mark(d, &page, now);
	}
	return at;
}

/* Works back from the last END, passing over what each listing holds. */
static void
resolve(struct divider *d)
{
	if (d->resolved == d->next)
		return;
	d->resolved = d->next;
	for (uint64_t i = d->next; i-- > d->first;) {
		struct mark *m = mark(d, i);

		if (!m->page.closes) {
			m->partner = 0;
		} else if (m->partner >= d->first) {
			mark(d, m->partner)->partner = i;
			i = m->partner;
		}
	}
}

/* The first START from that mark on, or 0. */
static uint64_t
start_from(struct divider *d, uint64_t i)
{
	while (i < d->next && mark(d, i)->page.closes)
		i++;
	return i < d->next ? i : 0;
}

static uint64_t
first_start(struct divider *d)
{
	uint64_t i;

	resolve(d);
	i = start_from(d, d->first);
	if (i != 0 && mark(d, i)->dropped && mark(d, i)->partner == 0)
		i = start_from(d, i + 1);
	return i;
}

static uint64_t
after_quiet(const struct divider *d, const struct mark *since, uint64_t quiet)
{
	return MIN(d->heard_at + quiet, since->seen_at + LONGEST_WAIT);
}

static uint64_t
whole_due(struct divider *d, uint64_t i)
{
	const struct mark *start = mark(d, i), *end = mark(d, start->partner);
	bool last = start->partner + 1 == d->next;
	const struct separator *next = &mark(d, start->partner + 1)->page;

	if (last ? d->scanner.has_text : next->follows_text || next->closes)
		return after_quiet(d, end, ODD_QUIET);
	if (start->partner > i + 1 ||
	    end->page.lines_before - start->page.lines_before < start->records)
		return after_quiet(d, end, SHORT_QUIET);
	return end->seen_at + USUAL_WAIT;
}

/* An END page has the same block letters as its START. */
static uint64_t
trailer(const struct separator *start, const struct separator *end)
{
	return end->line_at -
	    MIN(start->line_at - start->start, end->line_at - end->start);
}

/* Whoever cuts a listing out of a file tends to leave its last FF behind. */
static void
end_without_feed(struct divider *d, uint64_t i, struct printout *out)
{
	const struct separator *end = scanner_unfinished(&d->scanner);

	if (end == NULL || !end->closes || find_start(d, end) != i)
		return;
	out->whole = true;
	out->growing = false;
	out->trailer = trailer(&mark(d, i)->page, end);
	out->due = d->heard_at + SHORT_QUIET;
}

bool
divider_first(struct divider *d, struct printout *out)
{
	uint64_t i = first_start(d), other;
	const struct mark *m = mark(d, i);

	if (i == 0)
		return false;
	other = start_from(d, i + 1);
	*out = (struct printout){ .start = m->page.start,
		.opened = m->page.end,
		.body = m->body,
		.whole = m->partner != 0,
		.growing = m->partner == 0 && other == 0,
		.due = CLOCK_NEVER };
	separator_describe(&m->page, out);
	out->sure = other != 0 ? mark(d, other)->page.start :
				 scanner_settled(&d->scanner);
	out->end = out->growing ? d->scanner.offset : out->sure;
	if (out->whole) {
		out->trailer = trailer(&m->page, &mark(d, m->partner)->page);
		out->end = mark(d, m->partner)->page.end;
		out->sure = MIN(out->sure, out->end);
		out->due = whole_due(d, i);
	} else if (!out->growing) {
		out->due = after_quiet(d, mark(d, other), ODD_QUIET);
	} else {
		end_without_feed(d, i, out);
	}
	return true;
}

/* Its START takes the place of its last mark, to be matched again. */
void
divider_drop(struct divider *d)
{
	uint64_t i = first_start(d), last;
	struct mark kept = *mark(d, i);

	if (i == 0)
		return;
	last = kept.partner != 0 ? kept.partner : i;
	if (kept.partner != 0)
		kept.body = mark(d, last)->page.end;
	kept.dropped = true;
	kept.partner = kept.records = 0;
	*mark(d, last) = kept;
	d->first = last != i ? last : i + 1;
}

uint64_t
divider_resume_at(struct divider *d)
{
	uint64_t i = first_start(d);

	if (i == 0)
		return scanner_settled(&d->scanner);
	return mark(d, i)->dropped ? mark(d, i)->body : mark(d, i)->page.start;
}
