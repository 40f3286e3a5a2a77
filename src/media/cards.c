/* Card images: pnch and 80-byte EBCDIC. */
#include <inttypes.h>

#include "sources.h"

static int
pnch_next(struct source *source, struct record *record, struct error *error)
{
	struct input *input = &source->input;
	const uint8_t *length;
	int result = input_take(input, 1, &length, "a length", error);

	if (result != 1)
		return result;
	if (*length > CARD_COLUMNS)
		return input_refuse(input, source->start, error,
		    "card %" PRIu64 " has length %u, limit is %d",
		    source->count + 1, *length, CARD_COLUMNS);
	record->length = *length;
	record->data = input_need(input, record->length, "a card", error);
	return record->data != NULL ? 1 : -1;
}

const struct source_ops pnch_source = { .next = pnch_next };

static int
ebcdic_next(struct source *source, struct record *record, struct error *error)
{
	record->length = CARD_COLUMNS;
	return input_take(&source->input, CARD_COLUMNS, &record->data,
	    "the last card", error);
}

const struct source_ops ebcdic_source = { .next = ebcdic_next };
