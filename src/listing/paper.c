#include <ctype.h>
#include <string.h>

#include "paper.h"

const char *
paper_text(const struct reading *reading, const struct record *record,
    char text[PAPER_TEXT_SIZE])
{
	size_t n =
	    record->length < PAPER_COLUMNS ? record->length : PAPER_COLUMNS;

	codepage_to_utf8(reading->codepage, record->data,
	    record_trim(record->data, n), text);
	return text;
}

bool
paper_block_letters(const struct record *record)
{
	const uint8_t *p = record->data;

	for (size_t i = 1; i < record->length; i++)
		if (p[i] != p[i - 1] && p[i] != EBCDIC_BLANK &&
		    p[i - 1] != EBCDIC_BLANK)
			return false;
	return true;
}

bool
paper_large_letters(const struct reading *reading, const struct record *record)
{
	const uint8_t *p = record->data;
	bool stroke = false;

	for (size_t i = 1; i < record->length; i++) {
		uint16_t c = reading->codepage->printable[p[i]];

		if (p[i] == EBCDIC_BLANK)
			continue;
		/* Beyond ASCII lie the national forms of $, # and @. */
		if (c < 0x80 && !isupper(c) && !isdigit(c) &&
		    strchr("$#@", c) == NULL)
			return false;
		stroke |= p[i] == p[i - 1];
	}
	return stroke && p[0] == EBCDIC_BLANK && paper_block_letters(record);
}

/* Reads back through the page that ends at the position. */
static bool
page_is_full(struct recfile *file)
{
	struct record record;
	unsigned lines = 0;

	while (lines < PAPER_FULL_PAGE &&
	    recfile_previous(file, &record) == 1 && !paper_turns(&record))
		lines += paper_lines(&record);
	return lines >= PAPER_FULL_PAGE;
}

/* The host spaces twice before a note, or turns a page that has no room. */
static bool
spaced_as_note(struct recfile *file)
{
	struct record before;

	if (recfile_previous(file, &before) != 1)
		return false;
	return before.control == CONTROL_SPACE(2) ||
	    before.control == CONTROL_SPACE(3) || paper_blank(&before) ||
	    (paper_turns(&before) && page_is_full(file));
}

enum phrase
paper_note(
    const struct reading *reading, struct recfile *file, struct record *record)
{
	enum phrase note = PHRASE_BACKSPACED;
	char text[PAPER_TEXT_SIZE];
	off_t start;

	/* A job can copy the words, but hardly the motions around them. */
	if (STREAM_KIND(record->stream) != STREAM_PRINTER ||
	    !paper_turns(record))
		return PHRASES;
	paper_text(reading, record, text);
	while (!dialect_match(reading->dialect, note, text, NULL))
		if (++note > PHRASE_CANCELLED)
			return PHRASES;
	if (recfile_previous(file, record) != 1)
		return PHRASES;
	start = recfile_tell(file);
	if (!spaced_as_note(file))
		note = PHRASES;
	recfile_seek(file, start);
	return recfile_next(file, record) == 1 ? note : PHRASES;
}
