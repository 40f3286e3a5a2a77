/* The records in a tape's blocks, as cards or as print lines. */
#include <stdlib.h>
#include <string.h>

#include "tapesource.h"

/* A block, and each record in it, of format V or D starts with its length. */
#define DESCRIPTOR_SIZE 4
#define SEGMENT_MORE_FOLLOWS 0x01
#define SEGMENT_GOES_ON 0x02
#define ANSI_PADDING '^'
#define SHORTEST_BLOCK 18 /* a shorter one is padded */

/* As in RECFM.  An option comes before the label. */
static char
record_format(const struct tape_source *state)
{
	if (state->length != 0)
		return 'F';
	if (state->labels.phase != PHASE_DATA ||
	    state->labels.set.format[0] == '\0')
		return 'U';
	return state->labels.set.format[0];
}

static size_t
fixed_length(const struct tape_source *state)
{
	return state->length != 0 ? state->length : state->labels.set.length;
}

static size_t
length_at(const uint8_t *descriptor)
{
	return (size_t)(descriptor[0] << 8 | descriptor[1]);
}

static int
refuse(const struct source *source, const char *why, struct error *error)
{
	const struct tape_source *state = source->state;

	return input_refuse(
	    &source->input, state->tape.start, error, "%s", why);
}

static int
check_block(struct source *source, struct error *error)
{
	const struct tape_source *state = source->state;
	size_t length = state->tape.length - state->at;
	char format = record_format(state);
	bool blocked = source->kind == STREAM_READER && length > CARD_COLUMNS &&
	    length % CARD_COLUMNS == 0;

	if (format == 'F' &&
	    (fixed_length(state) == 0 || length % fixed_length(state) != 0))
		return input_refuse(&source->input, state->tape.start, error,
		    "a block of %zu bytes does not hold whole records of %zu",
		    length, fixed_length(state));
	if (format == 'U' && (blocked || length > RECORD_MAX))
		return input_refuse(&source->input, state->tape.start, error,
		    "a block of %zu bytes is too long; if the tape is blocked, "
		    "give its records' length, as in length=80",
		    length);
	if (strchr("FUVD", format) == NULL)
		return input_refuse(&source->input, state->tape.start, error,
		    "the label's record format, %c, is not F, V, D or U",
		    format);
	return 1;
}

/* Passes what comes before the first record, and any padding behind the last.
 */
static int
enter_block(struct source *source, struct error *error)
{
	struct tape_source *state = source->state;
	struct tape *tape = &state->tape;

	if (state->labels.phase == PHASE_DATA && state->length == 0)
		state->at = state->labels.set.prefix;
	if (record_format(state) == 'V') {
		state->at = DESCRIPTOR_SIZE;
		if (tape->length < DESCRIPTOR_SIZE ||
		    length_at(tape->block) > tape->length ||
		    (length_at(tape->block) < tape->length &&
			tape->length > SHORTEST_BLOCK))
			return refuse(source,
			    "the block is not as long as it says", error);
		tape->length = length_at(tape->block);
	}
	if (state->at >= tape->length)
		return refuse(source, "the block holds no record", error);
	return check_block(source, error);
}

static void
advise(struct source *source)
{
	const struct tape_source *state = source->state;
	const struct tape_dataset *set = &state->labels.set;

	if (record_format(state) != 'V')
		tape_doubt_code(source);
	if (state->labels.phase == PHASE_DATA && set->control == 'A' &&
	    !state->asa)
		source_warn(source,
		    "%s has carriage control; see the option asa", set->name);
}

static bool
is_used_up(const struct tape_source *state)
{
	return state->at == state->tape.length ||
	    (record_format(state) == 'D' &&
		state->tape.block[state->at] == ANSI_PADDING);
}

static int
find_record(struct source *source, struct error *error)
{
	int result = 1;

	while (result == 1 && is_used_up(source->state))
		if ((result = tape_next_block(source, error)) == 1)
			result = enter_block(source, error);
	return result;
}

/* The size of a record of format V or D, with its descriptor; 0 if it is bad.
 */
static size_t
described_size(const struct tape_source *state)
{
	const uint8_t *descriptor = state->tape.block + state->at;
	size_t left = state->tape.length - state->at, size;
	char digits[DESCRIPTOR_SIZE + 1] = "";

	if (left < DESCRIPTOR_SIZE)
		return 0;
	memcpy(digits, descriptor, DESCRIPTOR_SIZE);
	size = record_format(state) == 'V' ?
	    length_at(descriptor) :
	    (size_t)strtonum(digits, 0, TAPE_MAX_BLOCK, NULL);
	return size >= DESCRIPTOR_SIZE && size <= left ? size : 0;
}

static int
take_bytes(struct source *source, struct record *record, size_t count,
    struct error *error)
{
	struct tape_source *state = source->state;

	if (count > (size_t)(RECORD_MAX - record->length))
		return input_refuse(&source->input, state->tape.start, error,
		    "a record is longer than %d bytes", RECORD_MAX);
	while (count-- > 0) {
		uint8_t frame = state->tape.block[state->at++];

		if (state->code.to_ebcdic[frame] == -1)
			return input_refuse(&source->input, state->tape.start,
			    error, "byte %zu of the block, %02X, is not %s",
			    state->at, frame, state->code_name);
		source->line[record->length++] =
		    (uint8_t)state->code.to_ebcdic[frame];
	}
	return 1;
}

/* A record of format V may be spanned: in segments, over several blocks. */
static int
take_described(
    struct source *source, struct record *record, struct error *error)
{
	struct tape_source *state = source->state;
	unsigned file = state->file, flags = 0;
	int result = 1;

	do {
		bool awaited = (flags & SEGMENT_MORE_FOLLOWS) != 0;
		size_t size;

		if (awaited && (result = find_record(source, error)) == -1)
			return -1;
		if (result == 0 || state->file != file)
			return refuse(
			    source, "the last record has no end", error);
		if ((size = described_size(state)) == 0)
			return refuse(source,
			    "a record's length does not fit its block", error);
		if (record_format(state) == 'V')
			flags = state->tape.block[state->at + 2];
		if (awaited != ((flags & SEGMENT_GOES_ON) != 0))
			return refuse(source,
			    "a record's segments are out of order", error);
		state->at += DESCRIPTOR_SIZE;
		result =
		    take_bytes(source, record, size - DESCRIPTOR_SIZE, error);
	} while (result == 1 && (flags & SEGMENT_MORE_FOLLOWS));
	return result;
}

static int
tape_next(struct source *source, struct record *record, struct error *error)
{
	const struct tape_source *state = source->state;
	int result = find_record(source, error);

	if (result != 1)
		return result;
	if (source->count == 0)
		advise(source);
	source->start = state->tape.start;
	if (record_format(state) == 'F')
		result = take_bytes(source, record, fixed_length(state), error);
	else if (record_format(state) == 'U')
		result = take_bytes(
		    source, record, state->tape.length - state->at, error);
	else
		result = take_described(source, record, error);
	if (result == 1 && state->asa)
		source_take_asa(source, record);
	return result;
}

static int
tape_open(struct source *source, struct error *error)
{
	struct tape_source *state = source->state;
	const struct spec *spec = &source->spec;

	state->tape.layout = tape_layout(spec->name);
	state->tape.input = &source->input;
	state->file = state->last_file = 1;
	state->wanted = spec_number(spec, "file", 1);
	state->length = spec_number(spec, "length", 0);
	state->all = spec_has(spec, "all");
	state->asa = spec_has(spec, "asa");
	state->code_name = spec_text(spec, "code", "ebcdic");
	if (spec_has(spec, "file") && spec_has(spec, "dataset"))
		return error_set(error,
		    "%s: the options file and dataset exclude each other",
		    source->path);
	if (state->asa)
		source->holds = STREAM_PRINTER;
	/* A punch code is applied afterwards, as it is to every source. */
	return tape_code_load(&state->code, state->code_name, "ebcdic",
	    source->options.codepage, error);
}

static void
tape_release(struct source *source)
{
	const struct tape_source *state = source->state;

	free(state->names);
}

static const struct spec_rule rules[] = {
	{ "file", NULL, UINT_MAX },
	{ "dataset", SPEC_ANY, 0 },
	{ "all", NULL, 0 },
	{ "code", TAPE_CODES, 0 },
	{ "length", NULL, RECORD_MAX },
	{ "asa", NULL, 0 },
	SOURCE_RULES,
};

const struct source_ops tape_source = {
	.size = sizeof(struct tape_source),
	.rules = rules,
	.open = tape_open,
	.next = tape_next,
	.list = tape_list,
	.release = tape_release,
};
