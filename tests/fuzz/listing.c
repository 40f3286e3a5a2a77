/*
 * Outputs, identified and joined.  The first byte picks the stream and options.
 * Then each line is a record, whose first byte is its control; a line that
 * starts with '.' is the end of file, and one with ',' a cut.
 */
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <hasp/io.h>
#include <hasp/join.h>
#include <hasp/listing.h>
#include <hasp/recfile.h>

#include "../support/outputs.h"

#define MAX_PARTS 6
#define MAX_LINE 200

int LLVMFuzzerTestOneInput(const uint8_t *, size_t);

static size_t
encode(uint8_t *out, const uint8_t *line, size_t length)
{
	uint8_t data[MAX_LINE];
	struct record record = { .control = line[0], .data = data };

	while (record.length + 1U < length && record.length < MAX_LINE) {
		data[record.length] = (uint8_t)codepage_byte(
		    outputs_codepage(), line[record.length + 1]);
		record.length++;
	}
	return recfile_encode(out, &record);
}

static int
next_part(
    const uint8_t **at, const uint8_t *end, uint8_t stream, int64_t *records)
{
	uint8_t out[MAX_LINE + RECFILE_OVERHEAD];
	int fd = outputs_file(out, recfile_encode_start(out, stream));

	while (*at < end) {
		const uint8_t *line = *at,
			      *stop = memchr(line, '\n', (size_t)(end - line));

		*at = stop != NULL ? stop + 1 : end;
		if (*line == '.')
			io_write(fd, out, recfile_encode_end(out));
		if (*line == '.' || *line == ',')
			break;
		io_write(fd, out, encode(out, line, (size_t)(*at - line) - 1));
		++*records;
	}
	return fd;
}

/* A join may drop records, but cannot make any. */
static int
count_down(void *left, const struct record *record, struct error *error)
{
	(void)record, (void)error;
	if (--*(int64_t *)left < 0)
		abort();
	return 0;
}

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	uint8_t choice = size > 0 ? *data++ : 0;
	const uint8_t *end = data + size - (size > 0);
	int64_t records = 0;
	enum join_tie ties[MAX_PARTS];
	const struct join_options options = {
		.dialect = outputs_dialect(choice & 4 ? "hasp2" : "jes2"),
		.codepage = outputs_codepage(),
		.separators = choice & 2,
		.show = choice & 16 ? LISTING_OUTPUT : LISTING_ALL,
		.unpaged = choice & 32,
		.cut = choice & 8 ? CUT_AT_LIMIT : CUT_NONE,
		.ties = ties,
		.put = count_down,
		.context = &records,
	};
	int parts[MAX_PARTS];
	struct identity id;
	struct error error;
	json_t *report;
	size_t count = 0;

	do {
		ties[count] = (enum join_tie)((choice >> 6) * count % 3);
		parts[count] = next_part(
		    &data, end, choice & 1 ? PUNCH : PRINTER, &records);
		if (listing_identify(options.dialect, options.codepage,
			parts[count], &id) == -1)
			abort();
	} while (++count < MAX_PARTS && data < end);
	if ((report = join_parts(&options, parts, count, &error)) == NULL)
		abort();
	json_decref(report);
	while (count > 0)
		close(parts[--count]);
	return 0;
}
