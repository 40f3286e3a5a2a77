#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include <hasp/alloc.h>
#include <hasp/clock.h>
#include <hasp/doc.h>
#include <hasp/io.h>
#include <hasp/log.h>
#include <hasp/recfile.h>

#include "../base/loop.h"
#include "../base/parts.h"
#include "../base/station.h"
#include "reading.h"

#define MESSAGE_COLUMNS 255
#define RETRY_MS 200

/* Order matters to messages, but one bad file must not hold up all others. */
#define TRIES_IN_ORDER 25

static json_t *wanted;
static uint64_t retry_at;
static unsigned failures;

int
reading_start(struct error *error)
{
	uint64_t *numbers;
	size_t count;

	if (spool_list(station.spool.fd, "tmp", &numbers, &count) == -1)
		return error_errno(error, "cannot list %s", station.spool.path);
	for (size_t i = 0; i < count; i++)
		ledger_found(station.ledger, numbers[i]);
	free(numbers);
	return 0;
}

static int
read_lines(const int *fds, size_t count, json_t *lines)
{
	char text[CODEPAGE_UTF8_SIZE(MESSAGE_COLUMNS)];
	struct recfile *file = recfile_open_several(fds, count);
	struct record record;

	if (file == NULL)
		return -1;
	while (recfile_next(file, &record) == 1) {
		size_t length = record_trim(record.data,
		    record.length < MESSAGE_COLUMNS ? record.length :
						      MESSAGE_COLUMNS);

		if (codepage_to_utf8(
			station.codepage, record.data, length, text) > 0)
			json_array_append_new(lines, doc_string(text));
	}
	return recfile_close(file);
}

static int
examine(const int *fds, size_t count, struct identity *id,
    struct sample *sample, json_t *lines)
{
	if (listing_identify_several(
		station.dialect, station.codepage, fds, count, id) == -1)
		return -1;
	if (id->kind == OUTPUT_MESSAGES)
		return read_lines(fds, count, lines);
	return sample_take(
	    station.dialect, station.codepage, fds, count, sample);
}

static int
read_parts(const json_t *parts)
{
	size_t count = json_array_size(parts), opened = 0;
	int *fds = xcalloc(count, sizeof(*fds)), result = -1;
	struct sample sample = { .cards = 0 };
	json_t *lines = json_array();
	struct identity id;

	while (opened < count &&
	    (fds[opened] = parts_open((uint64_t)json_integer_value(
		 json_array_get(parts, opened)))) != -1)
		opened++;
	if (opened == count)
		result = examine(fds, count, &id, &sample, lines);
	/* A file with no whole header holds nothing that was acknowledged. */
	if (result == -1 && (errno == EINVAL || errno == ENOENT)) {
		id = (struct identity){ .punched = -1 };
		result = 0;
	}
	while (opened > 0)
		io_close(&fds[--opened]);
	if (result == 0)
		ledger_part(station.ledger, parts, &id, &sample, lines);
	json_decref(lines);
	free(fds);
	return result;
}

void
reading_add(json_t *parts)
{
	if (wanted == NULL)
		wanted = json_array();
	json_array_append(wanted, parts);
}

static void
fail(json_t *parts)
{
	if (failures++ == 0)
		log_note("cannot read tmp%jd yet: %s",
		    (intmax_t)json_integer_value(json_array_get(parts, 0)),
		    strerror(errno));
	retry_at = clock_ms() + RETRY_MS;
	if (failures > TRIES_IN_ORDER && errno == EIO) {
		json_array_append(wanted, parts);
		json_array_remove(wanted, 0);
	}
}

void
reading_run(void)
{
	json_t *parts;

	while (
	    (parts = json_array_get(wanted, 0)) != NULL && loop_due(retry_at)) {
		if (read_parts(parts) == -1) {
			fail(parts);
			continue;
		}
		json_array_remove(wanted, 0);
		failures = json_array_size(wanted) > 0 ? failures : 0;
	}
}

void
reading_glimpse(uint64_t part)
{
	int fd =
	    ledger_wants_head(station.ledger, part) ? parts_open(part) : -1;
	struct identity head;

	if (fd != -1 &&
	    listing_identify_head(
		station.dialect, station.codepage, fd, &head) == 0)
		ledger_head(station.ledger, part, &head);
	io_close(&fd);
}
