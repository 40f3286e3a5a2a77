/* IEBGENER's control statements: GENERATE, and RECORD with its fields. */
#include <stdlib.h>
#include <string.h>

#include "run.h"

#define FIELDS_MAX 64

struct field {
	size_t length, from, to; /* counted from 0 */
	bool is_literal, packs;
	uint8_t literal[TEXT_COLUMNS];
};

struct layout {
	struct field fields[FIELDS_MAX];
	size_t count, width;
};

static bool
parse_column(const char *list, size_t index, size_t *offset)
{
	char value[VALUE_SIZE];
	const char *why = NULL;

	operand_at(list, index, value);
	*offset = 0;
	if (value[0] != '\0')
		*offset = (size_t)strtonum(value, 1, TEXT_COLUMNS, &why) - 1;
	return why == NULL;
}

static size_t
output_length(const struct field *f)
{
	return f->packs ? f->length / 2 + 1 : f->length;
}

/* length or 'literal', input column, conversion, output column */
static bool
parse_field(struct layout *layout, const char *list)
{
	struct field *f = &layout->fields[layout->count];
	char value[VALUE_SIZE];
	const char *why = NULL;

	if (layout->count == FIELDS_MAX)
		return false;
	operand_at(list, 0, value);
	if ((f->is_literal = list[0] == '\''))
		f->length = text_to_ebcdic(f->literal, value);
	else if (value[0] == '\0')
		f->length = CARD_COLUMNS;
	else
		f->length = (size_t)strtonum(value, 1, TEXT_COLUMNS, &why);
	operand_at(list, 2, value);
	f->packs = strcmp(value, "ZP") == 0 && f->length > 0;
	if (why != NULL || (value[0] != '\0' && !f->packs) ||
	    !parse_column(list, 1, &f->from) ||
	    !parse_column(list, 3, &f->to) ||
	    f->from + f->length > TEXT_COLUMNS ||
	    f->to + output_length(f) > TEXT_COLUMNS)
		return false;
	if (layout->width < f->to + output_length(f))
		layout->width = f->to + output_length(f);
	layout->count++;
	return true;
}

static bool
parse_statement(struct layout *layout, const struct statement *s)
{
	char item[VALUE_SIZE], list[VALUE_SIZE];
	const char *operands = s->operands;

	if (!statement_is(s, "RECORD"))
		return statement_is(s, "GENERATE") ||
		    statement_is(s, "LABELS") || statement_is(s, "");
	while (operand_next(&operands, item))
		if (!operand_named(item, "FIELD", list) ||
		    !parse_field(layout, list))
			return false;
	return true;
}

/* A utility's statement is JCL's without the slashes. */
static void
as_jcl(char text[CARD_COLUMNS + 1], const struct record *card)
{
	text_from_ebcdic(text, CARD_COLUMNS, card->data, card->length);
	if (strspn(text, " ") < 3)
		memmove(text + 2, text, STATEMENT_COLUMNS - 2);
	text[0] = text[1] = '/';
}

static bool
parse(struct run *run, const struct extent *control, struct layout *layout)
{
	struct statement s = { 0 };
	char text[CARD_COLUMNS + 1];
	struct record card;

	for (off_t at = control->start;
	     at < control->end && volume_read(&run->work, &at, &card);) {
		as_jcl(text, &card);
		if (!s.unfinished || !statement_continue(&s, text))
			statement_begin(&s, text);
		if (!s.unfinished && !parse_statement(layout, &s))
			return false;
	}
	return !s.unfinished;
}

/* Two digits go to a byte, and the last one's zone ends it as the sign. */
static void
pack(uint8_t *packed, const uint8_t *zoned, size_t length)
{
	size_t last = length / 2;

	memset(packed, 0, last);
	packed[last] = zoned[length - 1] >> 4;
	for (size_t i = 1; i <= length; i++)
		packed[last - i / 2] |=
		    (uint8_t)((zoned[length - i] & 0x0f) << (i % 2 * 4));
}

static void
edit_record(
    struct run *run, const struct layout *layout, const struct record *record)
{
	uint8_t in[TEXT_COLUMNS], out[TEXT_COLUMNS];

	memset(in, EBCDIC_BLANK, sizeof(in));
	memset(out, EBCDIC_BLANK, sizeof(out));
	memcpy(in, record->data, record->length);
	for (size_t i = 0; i < layout->count; i++) {
		const struct field *f = &layout->fields[i];
		const uint8_t *from = f->is_literal ? f->literal : in + f->from;

		if (f->packs)
			pack(out + f->to, from, f->length);
		else
			memcpy(out + f->to, from, f->length);
	}
	volume_add(&run->work, CONTROL_PLAIN, out, layout->width);
}

bool
edit_records(struct run *run, const struct extent *control, struct extent *data)
{
	struct extent edited = { .start = run->work.size };
	struct layout layout = { .count = 0 };
	struct record record;

	if (!parse(run, control, &layout))
		return false;
	if (layout.count == 0)
		return true;
	for (off_t at = data->start; at < data->end &&
	     run->work.size < WORK_MAX && volume_read(&run->work, &at, &record);
	     edited.records++)
		edit_record(run, &layout, &record);
	edited.end = run->work.size;
	*data = edited;
	return true;
}
