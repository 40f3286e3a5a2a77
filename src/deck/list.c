/* The listing of -l, which is all of gath's output. */
#include <errno.h>
#include <string.h>

#include "gathering.h"

#define LISTING_TAB 8

static void
list_blanks(const struct gathering *g, size_t from, size_t to)
{
	FILE *out = g->options->listing;

	if (gather_flag(g, 'h') && to - from > 1)
		for (; from / LISTING_TAB < to / LISTING_TAB;
		     from += LISTING_TAB - from % LISTING_TAB)
			putc('\t', out);
	for (; from < to; from++)
		putc(' ', out);
}

void
list_cells(struct gathering *g, const struct cells *cells)
{
	FILE *out = g->options->listing;
	char bytes[UTF8_MAX];
	size_t shown = 0;
	bool keeps_controls = g->options->gath && g->options->control_bytes;

	for (size_t i = 0; i < cells->count; i++) {
		uint32_t cell = cells->cell[i];

		if ((cell & CELL_CARD_BYTE) && card_rules(g))
			cell = g->rules.codepage->unicode[cell & 0xff];
		if ((utf8_is_control(cell) && !keeps_controls) ||
		    cell == CODEPAGE_UNMAPPED || (cell & CELL_CARD_BYTE))
			cell = '^';
		if (cell == ' ')
			continue;
		list_blanks(g, shown, i);
		fwrite(bytes, 1, utf8_encode(cell, bytes), out);
		shown = i + 1;
	}
	if (putc('\n', out) == EOF || ferror(out))
		gather_fault(g, FATAL, 0, "cannot write the listing: %s",
		    strerror(errno));
}

void
list_card(struct gathering *g, const struct record *card)
{
	uint8_t bytes[2 * CARD_COLUMNS];

	memcpy(bytes, card->data, card->length);
	jcl_hide_password(bytes, card->length);
	g->typed.count = card->length;
	for (size_t i = 0; i < card->length; i++)
		g->typed.cell[i] = CELL_CARD_BYTE | bytes[i];
	list_cells(g, &g->typed);
}
