/* Punch output as the holes in each card: 160 bytes, two to a column. */
#include <errno.h>

#include <hasp/punchcode.h>

#include "formats.h"

struct colbin {
	struct punchcode code;
	bool simh, cbn;
	size_t column; /* on this card */
};

static void
punch_column(struct writer *writer, unsigned holes)
{
	struct colbin *colbin = writer->state;
	uint8_t bytes[] = { (uint8_t)(holes >> 6), holes & 0x3f };

	if (colbin->simh) {
		bytes[0] = (uint8_t)(holes << 4);
		bytes[1] = (uint8_t)(holes >> 4);
	} else if (colbin->cbn) {
		bytes[0] = cbn_frame(bytes[0]);
		bytes[1] = cbn_frame(bytes[1]);
		if (colbin->column == 0)
			bytes[0] |= CBN_RECORD_MARK;
	}
	colbin->column = (colbin->column + 1) % CARD_COLUMNS;
	writer_write(writer, bytes, sizeof(bytes));
}

static void
punch_characters(struct writer *writer, const uint8_t *data, size_t length)
{
	const struct colbin *colbin = writer->state;

	for (size_t i = 0; i < CARD_COLUMNS; i++) {
		uint8_t byte = i < length ? data[i] : EBCDIC_BLANK;
		int holes = colbin->code.holes[byte];

		if (holes == -1)
			holes =
			    colbin->code.holes[writer->codepage->upper[byte]];
		if (holes == -1)
			writer_warn(writer,
			    "characters that the punch code lacks, such as "
			    "byte %02X, were left blank",
			    byte);
		punch_column(writer, holes != -1 ? (unsigned)holes : 0);
	}
}

static void
colbin_put(struct writer *writer, const struct record *record)
{
	size_t length = record_trim(record->data, record->length), column = 0;

	if (!(record->control & CONTROL_COLUMN_BINARY)) {
		cards_split(writer, record, punch_characters);
		return;
	}
	do
		punch_column(
		    writer, column_get(record->data, length, column++));
	while (2 * column < length || column % CARD_COLUMNS != 0);
}

static void
colbin_open(struct writer *writer)
{
	struct colbin *colbin = writer->state;
	const char *name = spec_text(&writer->spec, "punch", "ebcdic");
	struct error error;

	colbin->simh = spec_is(&writer->spec, "layout", "simh");
	colbin->cbn = spec_is(&writer->spec, "layout", "cbn");
	if (punchcode_load(&colbin->code, name, &error) == -1)
		writer_fail(writer, EINVAL, "%s", error.text);
}

static const struct spec_rule rules[] = {
	{ "punch", PUNCHCODE_NAMES, 0 },
	{ "layout", COLBIN_LAYOUTS, 0 },
	{ NULL, NULL, 0 },
};

const struct writer_ops colbin_writer = {
	.size = sizeof(struct colbin),
	.rules = rules,
	.open = colbin_open,
	.put = colbin_put,
};
