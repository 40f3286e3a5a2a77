/* Punch output as cards of characters: pnch, 80-byte EBCDIC and text. */
#include <string.h>

#include "formats.h"

void
cards_split(struct writer *writer, const struct record *record,
    void (*card)(struct writer *, const uint8_t *, size_t))
{
	size_t length = record_trim(record->data, record->length);
	size_t count = (length + CARD_COLUMNS - 1) / CARD_COLUMNS;

	if (record->control & CONTROL_COLUMN_BINARY) {
		writer_remark(writer,
		    "each column-binary card was filed as two of 80 bytes; "
		    "the colbin format keeps them as they are");
		count = count > 2 ? count : 2;
	} else if (count > 1) {
		writer_remark(writer,
		    "a record of %zu bytes was split into 80-column cards",
		    length);
	}
	for (size_t i = 0, at = 0; i == 0 || i < count; i++) {
		size_t n =
		    length - at < CARD_COLUMNS ? length - at : CARD_COLUMNS;

		card(writer, record->data + at,
		    record_trim(record->data + at, n));
		at += n;
	}
}

static void
pnch_card(struct writer *writer, const uint8_t *data, size_t length)
{
	char *out = writer_reserve(writer);

	*out++ = (char)length;
	memcpy(out, data, length);
	writer_commit(writer, out + length);
}

static void
pnch_put(struct writer *writer, const struct record *record)
{
	cards_split(writer, record, pnch_card);
}

const struct writer_ops pnch_writer = { .put = pnch_put };

static void
ebcdic_card(struct writer *writer, const uint8_t *data, size_t length)
{
	writer_write(writer, data, length);
	writer_repeat(writer, EBCDIC_BLANK, CARD_COLUMNS - length);
}

static void
ebcdic_put(struct writer *writer, const struct record *record)
{
	cards_split(writer, record, ebcdic_card);
}

const struct writer_ops ebcdic_writer = { .put = ebcdic_put };

static bool
is_text(const struct codepage *page, const struct record *record)
{
	if (record->control & CONTROL_COLUMN_BINARY)
		return false;
	for (size_t i = 0; i < record->length; i++)
		if (page->printable[record->data[i]] !=
		    page->unicode[record->data[i]])
			return false;
	return true;
}

static void
card_text_put(struct writer *writer, const struct record *record)
{
	char *line = writer_reserve(writer);
	size_t length = codepage_to_utf8(
	    writer->codepage, record->data, record->length, line);

	if (!is_text(writer->codepage, record))
		writer_warn(writer,
		    "some cards hold binary data, which text cannot keep");
	while (length > 0 && line[length - 1] == ' ')
		length--;
	line[length++] = '\n';
	writer_commit(writer, line + length);
}

const struct writer_ops card_text_writer = { .put = card_text_put };
