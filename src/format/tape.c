/* An output as one file on a magnetic tape, with a block for each record. */
#include <sys/param.h>

#include <errno.h>
#include <string.h>
#include <unistd.h>

#include <hasp/punchcode.h>
#include <hasp/tape.h>

#include "formats.h"

struct tape_writer {
	const struct tape_layout *layout;
	struct tape_position position;
	uint64_t file_start;
	struct tape_code code;
	struct asa asa;
	uint8_t block[RECORD_MAX + 1];
};

static void
write_block(struct writer *writer, size_t length)
{
	struct tape_writer *tape = writer->state;
	char *out = writer_reserve(writer);

	out += tape_encode(
	    tape->layout, &tape->position, tape->block, length, (uint8_t *)out);
	writer_commit(writer, out);
}

static uint8_t
encode(struct writer *writer, uint8_t byte)
{
	const struct tape_writer *tape = writer->state;
	const int16_t *frames = tape->code.from_ebcdic;

	if (frames[byte] != -1)
		return (uint8_t)frames[byte];
	writer_warn(writer,
	    "characters that the tape's code lacks, such as byte %02X, became ?",
	    byte);
	return (uint8_t)frames[writer->codepage->latin1['?']];
}

/* Adds the record to a block that has `used` bytes, and fills it out. */
static void
write_record(struct writer *writer, size_t used, const struct record *record,
    size_t least)
{
	struct tape_writer *tape = writer->state;
	size_t length = record_trim(record->data, record->length);

	for (size_t i = 0; i < length || i < least; i++)
		tape->block[used++] =
		    encode(writer, i < length ? record->data[i] : EBCDIC_BLANK);
	write_block(writer, used);
}

static void
write_line(struct writer *writer, char letter, const struct record *record)
{
	struct tape_writer *tape = writer->state;

	tape->block[0] =
	    encode(writer, (uint8_t)writer->codepage->latin1[(uint8_t)letter]);
	write_record(writer, 1, record, writer->form.width);
}

static void
tape_put(struct writer *writer, const struct record *record)
{
	struct tape_writer *tape = writer->state;

	if (writer->kind == STREAM_PRINTER) {
		asa_convert(&tape->asa, writer, record);
	} else if (record->control & CONTROL_COLUMN_BINARY) {
		writer_remark(writer,
		    "each column-binary card was written as 160 characters; "
		    "the colbin format keeps them as they are");
		write_record(writer, 0, record, 2 * CARD_COLUMNS);
	} else {
		write_record(
		    writer, 0, record, MAX(record->length, CARD_COLUMNS));
	}
}

/* An empty file cannot be added to a tape: its mark would end the tape. */
static void
tape_finish(struct writer *writer)
{
	struct tape_writer *tape = writer->state;

	if (tape->file_start == 0 || tape->position.offset > tape->file_start)
		write_block(writer, 0);
	write_block(writer, 0);
}

static void
wind_to_end(struct writer *writer)
{
	struct tape_writer *tape = writer->state;
	struct error error;
	off_t end;

	if (lseek(writer->fd, 0, SEEK_SET) == -1) {
		writer_fail(writer, errno, "only a file can be appended to");
	} else if (tape_find_end(tape->layout, writer->fd, &tape->position,
		       &error) == -1) {
		writer_fail(writer, errno, "%s", error.text);
	} else {
		tape->file_start = tape->position.offset;
		end = (off_t)tape->file_start;
		if (ftruncate(writer->fd, end) == -1 ||
		    lseek(writer->fd, end, SEEK_SET) == -1)
			writer_fail(writer, errno, "cannot append: %s",
			    strerror(errno));
	}
}

static void
tape_open(struct writer *writer)
{
	struct tape_writer *tape = writer->state;
	const struct spec *spec = &writer->spec;
	struct error error;

	tape->layout = tape_layout(spec->name);
	tape->asa.line = write_line;
	if (tape_code_load(&tape->code, spec_text(spec, "code", "ebcdic"),
		spec_text(spec, "punch", "ebcdic"), writer->codepage,
		&error) == -1)
		writer_fail(writer, EINVAL, "%s", error.text);
	else if (spec_has(spec, "append"))
		wind_to_end(writer);
}

static const struct spec_rule rules[] = {
	{ "code", TAPE_CODES, 0 },
	{ "punch", PUNCHCODE_NAMES, 0 },
	{ "append", NULL, 0 },
	{ NULL, NULL, 0 },
};

const struct writer_ops tape_writer = {
	.size = sizeof(struct tape_writer),
	.rules = rules,
	.open = tape_open,
	.put = tape_put,
	.finish = tape_finish,
};
