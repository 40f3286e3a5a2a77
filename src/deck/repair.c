/* Characters that no card can have: which are replaced, and which refused. */
#include <string.h>

#include <hasp/alloc.h>

#include "gathering.h"

#define NO_BREAK_SPACE 0xa0
#define EBCDIC_QUESTION_MARK 0x6f
#define BLANKED "a blank takes its place"

static const struct remedy for_control = { BLANKED,
	"--control-bytes sends control characters as they are, and -y sends "
	"blanks for them" };
static const struct remedy for_character = { BLANKED,
	"-y sends a blank for each character that cannot be sent" };

/* Web pages and word processors put these where a blank was typed. */
static bool
is_odd_space(uint32_t c)
{
	return c == NO_BREAK_SPACE || (c >= 0x2000 && c <= 0x200a) ||
	    c == 0x202f;
}

static char
likeness(uint32_t c)
{
	static const struct {
		uint32_t first, last;
		char plain;
	} signs[] = { { 0, 0x9f, ' ' }, { 0x2010, 0x2015, '-' },
		{ 0x2018, 0x201b, '\'' }, { 0x201c, 0x201f, '"' },
		{ 0x2022, 0x2022, '*' }, { 0x2026, 0x2026, '.' },
		{ 0x2212, 0x2212, '-' }, { 0x2500, 0x2501, '-' },
		{ 0x2550, 0x2550, '=' }, { 0x2502, 0x259f, '*' } };

	for (size_t i = 0; i < NITEMS(signs); i++)
		if (c >= signs[i].first && c <= signs[i].last)
			return signs[i].plain;
	return '?';
}

static bool
can_send(const struct gathering *g, const struct deck *deck, uint32_t cell)
{
	if (cell & (CELL_CARD_BYTE | CELL_NOT_UTF8))
		return (cell & CELL_CARD_BYTE) != 0;
	if (utf8_is_control(cell) && !g->options->control_bytes)
		return false;
	return deck == NULL || codepage_byte(deck->rules.codepage, cell) != -1;
}

static void
describe(const struct gathering *g, uint32_t cell, struct error *fault)
{
	char shown[UTF8_MAX];

	if (cell & CELL_NOT_UTF8)
		error_set(
		    fault, "this byte is no character in the file's encoding");
	else if (utf8_is_control(cell))
		error_set(fault,
		    "control character U+%04X cannot be sent as text",
		    (unsigned)cell);
	else
		error_set(fault, "U+%04X (%.*s) is not in code page %s",
		    (unsigned)cell, (int)utf8_encode(cell, shown), shown,
		    g->rules.codepage->name);
}

static const char *
hint_for(uint32_t cell)
{
	if (cell & CELL_NOT_UTF8)
		return "; name that with --encoding";
	if (utf8_is_control(cell))
		return cell == 0 ? "; " TEXT_IF_BINARY : "";
	if (cell == CODEPAGE_UNMAPPED)
		return "; it marks a character that an earlier conversion lost";
	if (cell >= 0x300 && cell < 0x370)
		return "; no page has this accent on the character before it";
	if (cell >= 0x2000 && cell < 0x2070)
		return "; a word processor may have put it in for a plain sign";
	return "; --codepage chooses another";
}

static size_t
comment_at(const struct gathering *g, const struct deck *deck,
    const struct cells *cells)
{
	uint8_t card[CARD_COLUMNS];

	memset(card, EBCDIC_BLANK, sizeof(card));
	for (size_t i = 0; i < cells->count && i < CARD_COLUMNS; i++) {
		uint32_t cell = cells->cell[i];

		if (!is_odd_space(cell))
			card[i] = can_send(g, deck, cell) ?
			    cell_byte(deck->rules.codepage, cell) :
			    EBCDIC_QUESTION_MARK;
	}
	return deck_comment_at(deck, card);
}

static bool
looks_empty(const struct cells *cells)
{
	for (size_t i = 0; i < cells->count; i++)
		if (cells->cell[i] != ' ' && !is_odd_space(cells->cell[i]))
			return false;
	return true;
}

static void
blank_odd_spaces(struct gathering *g, struct cells *cells)
{
	size_t first = 0;

	for (size_t column = cells->count; column > 0; column--)
		if (is_odd_space(cells->cell[column - 1]))
			cells->cell[(first = column) - 1] = ' ';
	if (first > 0)
		gather_fault(g, WARNING, first,
		    "no-break spaces in this line of JCL are sent as blanks");
}

/* One warning does for a comment, which may be a rule of seventy. */
static void
mend_comment(struct gathering *g, const struct deck *deck, struct cells *cells,
    size_t start)
{
	size_t first = 0, count = 0;
	struct error fault;

	for (size_t i = start; i < cells->count; i++) {
		if (can_send(g, deck, cells->cell[i]))
			continue;
		if (count++ == 0)
			describe(g, cells->cell[first = i], &fault);
		cells->cell[i] = (uint32_t)likeness(cells->cell[i]);
	}
	if (count > 0)
		gather_fault(g, WARNING, first + 1,
		    "%s; in this comment it is sent as \"%c\"%s", fault.text,
		    (char)cells->cell[first],
		    count > 1 ? ", and others likewise" : "");
}

/* After a NUL the rest of the line would be all faults, as a rule. */
static void
refuse_rest(struct gathering *g, const struct deck *deck, struct cells *cells)
{
	bool overlooks = gather_flag(g, 'y');
	struct error fault;

	for (size_t i = 0; i < cells->count; i++) {
		uint32_t cell = cells->cell[i];

		if (can_send(g, deck, cell))
			continue;
		describe(g, cell, &fault);
		gather_remedy(g,
		    utf8_is_control(cell) ? &for_control : &for_character,
		    i + 1, "%s%s", fault.text, overlooks ? "" : hint_for(cell));
		cells->cell[i] = ' ';
		if (cell == 0 && !overlooks)
			cells->count = i;
	}
}

static bool
is_plain_text(const struct gathering *g, const struct deck *deck,
    const struct cells *cells)
{
	for (size_t i = 0; i < cells->count; i++) {
		uint32_t cell = cells->cell[i];

		if (cell >= ' ' && cell <= '~' &&
		    (deck == NULL || deck->rules.codepage->latin1[cell] != -1))
			continue;
		if (is_odd_space(cell) || !can_send(g, deck, cell))
			return false;
	}
	return true;
}

void
repair_cells(struct gathering *g, const struct deck *deck, struct cells *cells)
{
	size_t comment;

	if (is_plain_text(g, deck, cells))
		return;
	comment = deck != NULL ? comment_at(g, deck, cells) : DECK_IS_DATA;
	if (comment != DECK_IS_DATA ||
	    (deck != NULL && !deck_keeps_blanks(deck) && looks_empty(cells)))
		blank_odd_spaces(g, cells);
	mend_comment(g, deck, cells, comment);
	refuse_rest(g, deck, cells);
	while (cells->count > 0 && cells->cell[cells->count - 1] == ' ')
		cells->count--;
}
