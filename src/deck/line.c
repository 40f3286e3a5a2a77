/* A line of text: its format specification, keywords, tabs and margin. */
#include <stdlib.h>
#include <string.h>

#include <hasp/alloc.h>

#include "gathering.h"

/* The count runs on past the room, so that overflow can be told later. */
static void
add(struct cells *cells, uint32_t cell)
{
	if (cells->count < NITEMS(cells->cell))
		cells->cell[cells->count] = cell;
	cells->count++;
}

/* Returns the bytes used. */
static size_t
add_character(struct cells *cells, const char *text, size_t size)
{
	uint32_t character = (unsigned char)*text;
	size_t n = 1;

	if (character >= 0x80 && (n = utf8_decode(text, size, &character)) == 0)
		character = CELL_NOT_UTF8 | (unsigned char)text[n++];
	add(cells, character);
	return n;
}

static void
add_value(struct cells *cells, const struct keyword *keyword)
{
	size_t size = strlen(keyword->value);

	if (keyword->byte != -1)
		add(cells, CELL_CARD_BYTE | (uint32_t)keyword->byte);
	else
		for (size_t at = 0; at < size;)
			at += add_character(
			    cells, keyword->value + at, size - at);
}

static bool
fits(struct gathering *g, const struct cells *cells)
{
	if (cells->count > NITEMS(cells->cell))
		gather_fault(g, REFUSAL, 0,
		    "keywords and tabs make this line wider than %zu columns",
		    NITEMS(cells->cell));
	return cells->count <= NITEMS(cells->cell);
}

static bool
substitute(struct gathering *g, const char *line, size_t size)
{
	unsigned floor = gather_keyword_floor(g, g->level->now.keyword_floor);
	bool any = g->keywords.count > 0 && !gather_is_literal(g);
	struct cells *cells = &g->typed;

	cells->count = 0;
	for (size_t at = 0; at < size && cells->count <= NITEMS(cells->cell);) {
		const struct keyword *keyword = !any ?
		    NULL :
		    keyword_match(&g->keywords, line + at, size - at, floor);

		if (keyword != NULL) {
			add_value(cells, keyword);
			at += keyword->length;
		} else {
			at += add_character(cells, line + at, size - at);
		}
	}
	return fits(g, cells);
}

/* Within data, a line that brings in nothing may well be data itself. */
static void
obey(struct gathering *g, const char *line, size_t size)
{
	const struct deck *deck = card_deck(g);
	bool in_data = deck != NULL && deck_keeps_blanks(deck);
	uint64_t cards = in_data ? deck->cards : 0;
	uint64_t before = g->sources + g->warnings + g->result->faults;

	control_line_obey(g, line, size);
	if (in_data && deck->cards == cards && g->level->script == NULL &&
	    g->sources + g->warnings + g->result->faults == before)
		gather_fault(g, WARNING, 0, "%s; " IF_DATA,
		    g->level->ended ?
			"this line ends its file, and makes no card" :
			"this line is a control line, and makes no card");
}

static void
obey_substituted(struct gathering *g)
{
	char *line = xcalloc(g->typed.count, UTF8_MAX), *end = line;

	for (size_t i = 0; i < g->typed.count; i++) {
		uint32_t cell = g->typed.cell[i];

		if (cell & CELL_CARD_BYTE)
			end += sprintf(end, "^%02x", (unsigned)(cell & 0xff));
		else if (cell & CELL_NOT_UTF8)
			*end++ = (char)cell;
		else
			end += utf8_encode(cell, end);
	}
	obey(g, line, (size_t)(end - line));
	free(line);
}

static void
add_tab(struct gathering *g, struct cells *cells)
{
	static const struct remedy remedy = { "a blank takes its place",
		"-y sends a blank for such a tab" };
	const struct fspec *spec = &g->level->spec;
	size_t width = fspec_tab(spec, cells->count - spec->margin);

	if (width == 0) {
		gather_remedy(g, &remedy, cells->count + 1,
		    "this tab is past the last tab stop");
		add(cells, ' ');
	}
	while (cells->count < width + spec->margin)
		add(cells, ' ');
}

/* Some systems save a letter and its accent apart, yet they are one column. */
static void
add_printing(const struct gathering *g, struct cells *cells, uint32_t cell)
{
	size_t last = cells->count - 1;
	uint32_t joined = last < NITEMS(cells->cell) && !g->options->gath ?
	    codepage_compose(cells->cell[last], cell) :
	    0;

	if (joined != 0)
		cells->cell[last] = joined;
	else
		add(cells, cell);
}

static bool
lay_out(struct gathering *g)
{
	const struct cells *typed = &g->typed;
	struct cells *laid = &g->laid;
	size_t count = typed->count;

	while (count > 0 &&
	    (typed->cell[count - 1] == ' ' || typed->cell[count - 1] == '\t'))
		count--;
	laid->count = 0;
	while (count > 0 && laid->count < g->level->spec.margin)
		add(laid, ' ');
	for (size_t i = 0; i < count; i++) {
		uint32_t cell = typed->cell[i];

		if (cell == '\t')
			add_tab(g, laid);
		else
			add_printing(g, laid, cell);
	}
	return fits(g, laid);
}

/* gath only reports a long line.  With -y, send cuts it. */
static void
check_width(struct gathering *g, struct cells *cells)
{
	static const struct remedy keep = { "it is kept whole", NULL };
	static const struct remedy cut = { "the rest is cut off", CUT_LINES };
	const struct fspec *spec = &g->level->spec;
	size_t limit = spec->margin + spec->width;

	if (spec->width == 0 || cells->count <= limit)
		return;
	gather_remedy(g, g->options->gath ? &keep : &cut, limit + 1,
	    "line is %zu columns wide, its format specification allows %zu",
	    cells->count - spec->margin, spec->width);
	if (!g->options->gath)
		cells->count = limit;
}

/* True if the line is to be dropped. */
static bool
take_spec(struct gathering *g, const char *line, size_t size)
{
	struct level *level = g->level;
	struct error error;
	int found = fspec_find(&level->spec, line, size, &error);

	if (found == -1)
		gather_fault(g, FAULT, 0, "%s; " IF_DATA, error.text);
	level->seeks_spec = level->spec.more;
	return found == 1 && level->spec.drop;
}

/* In EBCDIC, two slashes read as "aa", a blank as "@" and JOB as below. */
static bool
looks_like_ebcdic(const char *line, size_t size)
{
	static const char job[] = "@\u00d1\u00d6\u00c2";

	return size > 2 && memcmp(line, "aa", 2) == 0 &&
	    (memmem(line, size, job, strlen(job)) != NULL ||
		(size >= CARD_COLUMNS &&
		    memmem(line, size, "@@@@", 4) != NULL));
}

/* A DLM may begin with a tilde. */
static bool
ends_data(const struct gathering *g, const char *line, size_t size)
{
	const struct deck *deck = card_deck(g);
	const uint8_t *delimiter =
	    deck != NULL ? deck_open_delimiter(deck) : NULL;

	return delimiter != NULL && size >= 2 &&
	    codepage_byte(deck->rules.codepage, (unsigned char)line[0]) ==
	    delimiter[0] &&
	    codepage_byte(deck->rules.codepage, (unsigned char)line[1]) ==
	    delimiter[1];
}

/* Such a mark is the host's, and no part of the language that can be off. */
static const char *
hosts_mark(const struct gathering *g, const char *line, size_t size)
{
	const struct deck *deck = card_deck(g);
	char word[8];

	while (size > 0 && (line[size - 1] == ' ' || line[size - 1] == '\t'))
		size--;
	if (size == 0 || *line != '~' || size > sizeof(word) || deck == NULL)
		return NULL;
	snprintf(word, sizeof(word), "%.*s", (int)size - 1, line + 1);
	return deck_mark(deck, word);
}

void
line_take(struct gathering *g, const char *line, size_t size)
{
	bool obeys = !g->level->literal, early = gather_flag(g, 's');
	const char *mark = hosts_mark(g, line, size);

	if (mark != NULL)
		size = strlen(line = mark);
	if (g->level->line == 1 && looks_like_ebcdic(line, size))
		gather_fault(g, FATAL, 0,
		    "this file is in EBCDIC already; use --ebcdic for 80-byte cards, or --encoding IBM037 for lines");
	if (g->level->seeks_spec && take_spec(g, line, size))
		return;
	if (obeys && !early && size > 0 && *line == '~' &&
	    !ends_data(g, line, size)) {
		obey(g, line, size);
		return;
	}
	if (obeys && early && substitute(g, line, size) && g->typed.count > 0 &&
	    g->typed.cell[0] == '~' && !ends_data(g, line, size)) {
		obey_substituted(g);
		return;
	}
	command_end_script(g);
	if (!g->stopped && substitute(g, line, size) && lay_out(g)) {
		check_width(g, &g->laid);
		card_from_text(g, &g->laid);
	}
}
