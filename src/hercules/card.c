/* Cards on their way to Hercules' reader, and from its punch. */
#include <string.h>

#include <hasp/config.h>
#include <hasp/hercules.h>

#define END_OF_DECK 0x1a

/* The longest line that is taken for one card; more is never written. */
#define LINE_SIZE (CARD_COLUMNS + 2)

bool
hercules_carries(const struct hercules_page *page, uint8_t code)
{
	uint8_t c = page->ascii[code];

	return c != '\t' && c != '\n' && c != '\r' && c != END_OF_DECK;
}

unsigned
hercules_ebcdic_reader(const struct line *line)
{
	for (unsigned unit = 1; unit <= STREAM_UNITS; unit++)
		if (config_stream(line, STREAM(STREAM_READER, unit)).ebcdic)
			return unit;
	return 0;
}

const char *
hercules_card_fault(
    const struct hercules_page *page, const struct record *card, size_t *column)
{
	*column = 1;
	if (record_is_binary(card))
		return "Hercules' card reader takes no column-binary cards";
	for (; page != NULL && *column <= card->length; ++*column)
		if (!hercules_carries(page, card->data[*column - 1]))
			return "Hercules' ASCII card reader would take this "
			       "byte for a control; the line needs a reader "
			       "with ebcdic = true";
	return NULL;
}

size_t
hercules_encode_card(const struct hercules_page *page,
    const struct record *card, uint8_t out[HERCULES_CARD_SIZE])
{
	size_t length = record_trim(card->data, card->length);

	for (size_t i = 0; i < length; i++)
		out[i] =
		    page != NULL ? page->ascii[card->data[i]] : card->data[i];
	if (page == NULL) {
		memset(out + length, EBCDIC_BLANK, CARD_COLUMNS - length);
		return CARD_COLUMNS;
	}
	out[length] = '\n';
	return length + 1;
}

static size_t
decode_line(const struct hercules_page *page, const uint8_t *bytes, size_t size,
    uint8_t card[CARD_COLUMNS])
{
	const uint8_t *end =
	    memchr(bytes, '\n', size < LINE_SIZE ? size : LINE_SIZE);
	size_t length = end != NULL ? (size_t)(end - bytes) : CARD_COLUMNS;
	size_t used = length + (end != NULL);

	if (end == NULL && size < LINE_SIZE)
		return 0;
	if (end != NULL && length > 0 && end[-1] == '\r')
		length--;
	if (length > CARD_COLUMNS)
		used = length = CARD_COLUMNS;
	memset(card, EBCDIC_BLANK, CARD_COLUMNS);
	for (size_t i = 0; i < length; i++)
		card[i] = page->ebcdic[bytes[i]];
	return used;
}

size_t
hercules_decode_card(const struct hercules_page *page, const uint8_t *bytes,
    size_t size, uint8_t card[CARD_COLUMNS])
{
	if (page != NULL)
		return decode_line(page, bytes, size, card);
	if (size < CARD_COLUMNS)
		return 0;
	memcpy(card, bytes, CARD_COLUMNS);
	return CARD_COLUMNS;
}
