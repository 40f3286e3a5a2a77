/* Cards as their holes, two bytes to a column. */
#include <inttypes.h>
#include <string.h>

#include "sources.h"

#define COLBIN_SIZE (2 * CARD_COLUMNS)
#define ROWS_7_AND_9 (ROW(7) | ROW(9))
#define END_OF_FILE_ROWS (ROW(6) | ROW(7) | ROW(8) | ROW(9))

#define CBN_FILE_MARK (CBN_RECORD_MARK | 0x0f) /* as a record by itself */

enum image { IMAGE_FAILED = -1, IMAGE_END, IMAGE_CARD, IMAGE_MARK };

struct colbin {
	const char *layout; /* NULL until the first byte has been seen */
	unsigned marks;	    /* that have been passed */
};

/* The holes in a column of the image; -1 if it has bits that are no row's. */
static int
image_holes(const uint8_t *column, bool simh)
{
	if (simh)
		return (column[0] & 0x0f) ? -1 :
					    column[1] << 4 | column[0] >> 4;
	return (column[0] | column[1]) & 0xc0 ? -1 : column[0] << 6 | column[1];
}

static enum image
read_plain(struct source *source, uint16_t *holes, struct error *error)
{
	const struct colbin *state = source->state;
	bool simh = strcmp(state->layout, "simh") == 0;
	const uint8_t *image;
	int result = input_take(
	    &source->input, COLBIN_SIZE, &image, "the last card", error);

	for (size_t i = 0; result == 1 && i < CARD_COLUMNS; i++) {
		int column = image_holes(image + 2 * i, simh);

		if (column == -1)
			return (enum image)input_refuse(&source->input,
			    source->start + 2 * i, error,
			    "%02X %02X is not a column in the %s layout%s",
			    image[2 * i], image[2 * i + 1], state->layout,
			    image[0] & CBN_RECORD_MARK ? "; try layout=cbn" :
							 "");
		holes[i] = (uint16_t)column;
	}
	return (enum image)result;
}

/* A card runs to the next record mark, and may leave blank columns out. */
static enum image
read_marked(struct source *source, uint16_t *holes, struct error *error)
{
	struct input *input = &source->input;
	const uint8_t *image;
	ssize_t there = input_peek(input, COLBIN_SIZE + 1, &image, error);
	size_t size = 1;

	if (there <= 0)
		return (enum image)there;
	while (size < (size_t)there && !(image[size] & CBN_RECORD_MARK))
		size++;
	input_skip(input, size);
	if (size == 1 && image[0] == CBN_FILE_MARK)
		return IMAGE_MARK;
	if (there == 1 && image[0] == CBN_RECORD_MARK)
		return IMAGE_END;
	if (!(image[0] & CBN_RECORD_MARK) || size > COLBIN_SIZE)
		return (enum image)input_refuse(
		    input, source->start, error, "a record mark is missing");
	if (size < COLBIN_SIZE && size == (size_t)there)
		source_warn(source,
		    "the last card has only %zu of %d bytes, "
		    "so the image may be cut short",
		    size, COLBIN_SIZE);
	for (size_t i = 0; i < size; i++) {
		if ((image[i] & ~CBN_RECORD_MARK) != cbn_frame(image[i]))
			return (enum image)input_refuse(input,
			    source->start + i, error,
			    "%02X has the wrong parity", image[i]);
		holes[i / 2] |=
		    (uint16_t)((image[i] & 0x3f) << (i % 2 ? 0 : 6));
	}
	return IMAGE_CARD;
}

/*
 * CDC's end-of-file card has 6-7-8-9 in column 1.  Unless one of CDC's codes
 * was chosen, any other hole makes it data.
 */
static bool
ends_file(const struct source *source, const uint16_t *holes)
{
	bool cdc =
	    strcmp(spec_text(&source->spec, "punch", "ebcdic"), "ebcdic") != 0;

	if (holes[0] != END_OF_FILE_ROWS || spec_has(&source->spec, "binary"))
		return false;
	for (size_t i = 1; i < CARD_COLUMNS && !cdc; i++)
		if (holes[i] != 0)
			return false;
	return true;
}

static enum image
read_image(struct source *source, uint16_t *holes, struct error *error)
{
	struct colbin *state = source->state;
	const uint8_t *first;
	enum image image;

	if (state->layout == NULL) {
		ssize_t there = input_peek(&source->input, 1, &first, error);

		if (there <= 0)
			return (enum image)there;
		state->layout = spec_text(&source->spec, "layout",
		    *first & CBN_RECORD_MARK ? "cbn" : "ibm");
	}
	memset(holes, 0, CARD_COLUMNS * sizeof(*holes));
	source->start = source->input.offset;
	image = strcmp(state->layout, "cbn") == 0 ?
	    read_marked(source, holes, error) :
	    read_plain(source, holes, error);
	return image == IMAGE_CARD && ends_file(source, holes) ? IMAGE_MARK :
								 image;
}

/* What follows the file is not ours to judge, so damage there is let be. */
static void
mention_others(struct source *source)
{
	uint16_t holes[CARD_COLUMNS];
	struct error ignored;
	enum image image;

	while ((image = read_image(source, holes, &ignored)) == IMAGE_MARK)
		continue;
	if (image != IMAGE_END)
		source_warn(source,
		    "the cards after an end-of-file card were "
		    "not read; see the options file, all and binary");
}

/* The next card of the files that are wanted. */
static int
read_holes(struct source *source, uint16_t *holes, struct error *error)
{
	struct colbin *state = source->state;
	unsigned wanted = spec_number(&source->spec, "file", 1);
	enum image image;

	while ((image = read_image(source, holes, error)) > IMAGE_END) {
		if (image == IMAGE_CARD && state->marks + 1 >= wanted)
			return 1;
		if (image == IMAGE_MARK && ++state->marks >= wanted &&
		    !spec_has(&source->spec, "all")) {
			if (!spec_has(&source->spec, "file"))
				mention_others(source);
			return 0;
		}
	}
	if (image == IMAGE_END && source->count == 0 && wanted > 1)
		return input_refuse(&source->input, source->start, error,
		    "there is no file %u", wanted);
	return image;
}

/* Returns how many columns it could read in the punch code. */
static size_t
interpret(struct source *source, const uint16_t *holes)
{
	size_t i = 0;

	for (; i < CARD_COLUMNS && source->punch.byte[holes[i]] != -1; i++)
		source->line[i] = (uint8_t)source->punch.byte[holes[i]];
	return i;
}

/*
 * EBCDIC has a byte for the holes that it reads, so nothing is lost whichever
 * way a card goes.  In a code that the user chose, a card that cannot be read
 * is mispunched, unless 7 and 9 in column 1 mark it as binary.
 */
static int
colbin_next(struct source *source, struct record *record, struct error *error)
{
	uint16_t holes[CARD_COLUMNS] = { 0 };
	char name[HOLES_NAME_SIZE];
	const char *code = spec_text(&source->spec, "punch", NULL);
	int result = read_holes(source, holes, error);
	size_t good;

	if (result != 1)
		return result;
	if (!spec_has(&source->spec, "binary")) {
		record->length = CARD_COLUMNS;
		if ((good = interpret(source, holes)) == CARD_COLUMNS)
			return 1;
		if (code != NULL && (holes[0] & ROWS_7_AND_9) != ROWS_7_AND_9)
			return input_refuse(&source->input,
			    source->start + 2 * good, error,
			    "card %" PRIu64
			    ", column %zu: %s is not in the %s punch code",
			    source->count + 1, good + 1,
			    holes_name(holes[good], name), code);
	}
	for (size_t i = 0; i < CARD_COLUMNS; i++)
		column_set(source->line, i, holes[i]);
	record->control |= CONTROL_COLUMN_BINARY;
	record->length = COLBIN_SIZE;
	return 1;
}

static const struct spec_rule colbin_rules[] = {
	{ "layout", COLBIN_LAYOUTS, 0 },
	{ "file", NULL, UINT_MAX },
	{ "all", NULL, 0 },
	{ "binary", NULL, 0 },
	SOURCE_RULES,
};

const struct source_ops colbin_source = {
	.size = sizeof(struct colbin),
	.rules = colbin_rules,
	.reads_holes = true,
	.next = colbin_next,
};
