/*
 * Dividing a punch's cards by the counts in the console log.  A count leaves
 * out JES2's blank cards, and a job may punch blank cards of its own, so it
 * does not say where an output ends.  Every place where each could end is
 * followed up, and those that lead to the last card are the possible readings.
 */
#include <stdlib.h>

#include <hasp/alloc.h>
#include <hasp/punchout.h>

/* Beyond these nothing is proven; only runs of blank cards come near them. */
#define MOST_SPANS 1000000
#define MOST_STEPS 200000000

/* Cards that one output might have. */
struct span {
	size_t share, from, to;
};

struct search {
	const uint8_t *cards;
	size_t ncards;
	bool laced; /* every output starts with a lace card */
	struct span *spans;
	size_t nspans, room;
	uint64_t steps;
	uint32_t
	    *reached; /* by card: the latest share, from 1, to start there */
};

static bool
is_spent(const struct search *s)
{
	return s->nspans >= MOST_SPANS || s->steps >= MOST_STEPS;
}

static void
add_span(struct search *s, struct span span)
{
	if (s->nspans == s->room) {
		s->room = 2 * s->room + 16;
		s->spans = xreallocarray(s->spans, s->room, sizeof(*s->spans));
	}
	s->spans[s->nspans++] = span;
}

/* No data set is empty, so no two of JES2's blank cards are neighbours. */
static void
add_spans(struct search *s, size_t share, uint64_t count, size_t from)
{
	uint64_t spare = s->cards[from] == PUNCHED_LACE; /* may be JES2's */
	uint64_t marked = 0, most = count + spare;
	bool after_spare = true;

	if (s->laced && spare == 0)
		return;
	for (size_t at = from; at < s->ncards && marked <= most && !is_spent(s);
	     at++, s->steps++) {
		bool blank = s->cards[at] == PUNCHED_BLANK;
		uint64_t size = at + 1 - from;

		marked += !blank;
		after_spare = blank && !after_spare;
		spare += after_spare;
		if (blank && size > count && size <= count + spare)
			add_span(s, (struct span){ share, from, at + 1 });
		else if (size > 2 * most + 1)
			break;
	}
}

static void
start_share(struct search *s, size_t share, uint64_t count, size_t from)
{
	if (from < s->ncards && s->reached[from] != share + 1) {
		s->reached[from] = (uint32_t)share + 1;
		add_spans(s, share, count, from);
	}
}

static void
search_forward(
    struct search *s, const struct punch_share *shares, size_t n, bool loose)
{
	size_t begin = 0;

	for (size_t at = 0; at < (loose ? s->ncards : 1); at++)
		if (at == 0 || s->cards[at - 1] == PUNCHED_BLANK ||
		    s->cards[at] == PUNCHED_LACE)
			start_share(s, 0, shares[0].cards, at);
	for (size_t i = 1; i < n; i++)
		for (size_t end = s->nspans; begin < end; begin++)
			start_share(s, i, shares[i].cards, s->spans[begin].to);
}

/* Keeps the spans that lead to the last card; false if there are none. */
static bool
search_back(struct search *s, struct punch_share *shares, size_t n)
{
	/* By card: the share, from 1, that starts there on such a way. */
	uint32_t *leads[2] = { xcalloc(s->ncards + 1, sizeof(**leads)),
		xcalloc(s->ncards + 1, sizeof(**leads)) };

	leads[n % 2][s->ncards] = (uint32_t)n + 1;
	for (size_t i = s->nspans; i-- > 0;) {
		const struct span *p = &s->spans[i];
		struct punch_share *share = &shares[p->share];

		if (leads[(p->share + 1) % 2][p->to] != p->share + 2)
			continue;
		leads[p->share % 2][p->from] = (uint32_t)p->share + 1;
		share->proven = share->to == 0;
		share->from = p->from;
		share->to = p->to;
	}
	free(leads[0]);
	free(leads[1]);
	return shares[0].to != 0;
}

static bool
search(struct search s, struct punch_share *shares, size_t nshares, bool loose)
{
	bool found;

	for (size_t i = 0; i < nshares; i++)
		shares[i] = (struct punch_share){ .cards = shares[i].cards };
	s.reached = xcalloc(s.ncards, sizeof(*s.reached));
	search_forward(&s, shares, nshares, loose);
	found =
	    s.nspans > 0 && !is_spent(&s) && search_back(&s, shares, nshares);
	free(s.reached);
	free(s.spans);
	return found;
}

/* A punch with separators has fewer readings, so that is tried first. */
bool
punch_divide(const uint8_t *cards, size_t ncards, struct punch_share *shares,
    size_t nshares, bool loose)
{
	struct search s = { .cards = cards, .ncards = ncards, .laced = true };

	if (ncards == 0 || nshares == 0)
		return false;
	if (cards[0] == PUNCHED_LACE && search(s, shares, nshares, loose))
		return true;
	s.laced = false;
	return search(s, shares, nshares, loose);
}
