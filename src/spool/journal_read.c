/* Reading a journal, and judging whether all of it is there. */
#include <sys/param.h>

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <hasp/alloc.h>
#include <hasp/doc.h>
#include <hasp/io.h>
#include <hasp/journal.h>

#include "format.h"

#define OWN_START "{\"journal\":"

/* Less than half of any record of a job that release 1.0 wrote. */
#define TOO_SHORT 48

struct reading {
	struct journal *journal;
	struct witness witness;
	journal_reader *take;
	void *context;
	unsigned long line;
	bool ended; /* the rest was never synced */
};

/* The first fault is the one to tell. */
static void
doubt(const struct reading *reading, const char *fault)
{
	struct journal *journal = reading->journal;

	journal->stale = true;
	if (*journal->damage.text != '\0')
		return;
	if (reading->line > 0)
		error_set(&journal->damage, "%s:%lu: %s", journal->name,
		    reading->line, fault);
	else
		error_set(&journal->damage, "%s: %s", journal->name, fault);
}

static void
pass_over(const struct reading *reading)
{
	reading->journal->stale = true;
	if (reading->journal->stray_line == 0)
		reading->journal->stray_line = reading->line;
}

static bool
is_unchecked_record(const char *text, size_t length)
{
	json_t *record = json_loadb(text, length, 0, NULL);
	const bool is =
	    json_is_object(record) && json_object_get(record, "check") == NULL;

	json_decref(record);
	return is;
}

/* With no witness, only an unfinished last line can be put down to a crash. */
static void
take_unchecked(struct reading *reading, const char *text, size_t length)
{
	if (is_unchecked_record(text, length))
		reading->take(
		    reading->context, text, reading->journal->size, length);
	else if (strlen(text) < length ||
	    (text[length - 1] == '\n' && length >= TOO_SHORT))
		doubt(reading, "not a record");
	else if (text[length - 1] == '\n')
		pass_over(reading);
}

static void
take_own(struct journal *journal, const char *text)
{
	json_t *record = json_loads(text, 0, NULL);

	journal->written_mark = (uint64_t)doc_number(record, "mark");
	journal->mark = MAX(journal->mark, journal->written_mark);
	json_decref(record);
}

static void
take_checked(struct reading *reading, char *text, size_t length)
{
	struct journal *journal = reading->journal;
	uint64_t serial = 0;
	const bool sound = text[length - 1] == '\n' &&
	    check_strip(text, length - 1, &serial) != 0;
	const bool own = strncmp(text, OWN_START, strlen(OWN_START)) == 0;
	const bool in_turn = reading->line == 1 ?
	    own && strstr(text, "\"first\"") != NULL :
	    serial == journal->serial + 1;

	if ((!sound || !in_turn) && reading->line > 1 &&
	    !journal->unwitnessed && journal->serial >= reading->witness.serial)
		reading->ended = journal->stale = true;
	else if (!sound && reading->line > 1)
		pass_over(reading); /* if it was a record, that will show */
	else if (!sound || !in_turn)
		doubt(reading, "a record is damaged or missing");
	if (!sound || reading->ended || serial <= journal->serial)
		return;
	journal->serial = serial;
	if (own)
		take_own(journal, text);
	else
		reading->take(reading->context, text, journal->size, length);
}

static int
take_lines(struct reading *reading, FILE *file)
{
	struct journal *journal = reading->journal;
	char *text = NULL;
	size_t room = 0;
	ssize_t length;

	while (!reading->ended && (length = getline(&text, &room, file)) > 0) {
		if (++reading->line == 1)
			journal->legacy = strstr(text, OWN_START) == NULL &&
			    (journal->spool->version == 1 ||
				is_unchecked_record(text, (size_t)length));
		if (journal->legacy)
			take_unchecked(reading, text, (size_t)length);
		else
			take_checked(reading, text, (size_t)length);
		journal->size += length;
	}
	free(text);
	/* Running out of memory need not set the stream's error. */
	return !ferror(file) && (reading->ended || feof(file)) ? 0 : -1;
}

static int
take_file(struct reading *reading)
{
	const struct journal *journal = reading->journal;
	int fd = openat(journal->spool->fd, journal->name,
	    O_RDONLY | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC);
	FILE *file = fd == -1 ? NULL : fdopen(fd, "r");
	int result, saved;

	if (file == NULL) {
		io_close(&fd);
		return errno == ENOENT ? 0 : -1;
	}
	result = take_lines(reading, file);
	saved = errno;
	fclose(file);
	errno = saved;
	return result;
}

static void
compare_with_witness(struct reading *reading)
{
	struct journal *journal = reading->journal;
	const bool empty = reading->line == 0;

	reading->line = 0;
	if (journal->unwitnessed)
		doubt(reading, "the file that vouches for it is damaged");
	else if (journal->serial < reading->witness.serial)
		doubt(reading,
		    empty ? "it is empty or missing" :
			    "its end is damaged, or it is an older copy");
	journal->serial = MAX(journal->serial, reading->witness.serial);
	journal->stale |= empty || journal->legacy;
	/* Release 1.0 kept no mark. */
	journal->unwitnessed |= journal->legacy && reading->witness.serial == 0;
}

int
journal_read(struct journal *journal, const struct spool *spool,
    const char *name, journal_reader *take, void *context, struct error *error)
{
	struct reading reading = { journal, .take = take, .context = context };

	*journal = (struct journal){ .spool = spool, .name = name };
	/* The witness first, as the line may be running. */
	if (witness_read(spool, name, &reading.witness) == -1) {
		if (errno != ENOENT && errno != EINVAL)
			return error_errno(
			    error, "cannot read in %s", spool->path);
		journal->unwitnessed = spool->version > 1;
	}
	journal->mark = reading.witness.mark;
	if (take_file(&reading) == -1)
		return error_errno(
		    error, "cannot read %s/%s", spool->path, name);
	compare_with_witness(&reading);
	return 0;
}

json_t *
journal_fetch(int fd, off_t offset, size_t line_length)
{
	char *text = xcalloc(line_length + 1, 1);
	const ssize_t n = pread(fd, text, line_length, offset);
	json_t *record = NULL;
	uint64_t serial;

	if (n > 0 && check_strip(text, (size_t)n - 1, &serial) != 0)
		record = json_loads(text, 0, NULL);
	if (n != -1)
		errno = EINVAL;
	free(text);
	return record;
}
