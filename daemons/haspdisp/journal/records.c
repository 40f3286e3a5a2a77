#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include <hasp/clock.h>
#include <hasp/io.h>
#include <hasp/log.h>
#include <hasp/sys.h>

#include "../base/loop.h"
#include "../base/station.h"
#include "records.h"

#define FRESH_NAME SPOOL_JOBS ".new"
#define SMALL_FILE (1L << 20)
#define RETRY_MS 1000

static struct {
	FILE *file;
	bool failing;	 /* so the file's end cannot be trusted */
	bool untidy;	 /* it is to be written afresh */
	bool unsynced;	 /* something has been added since the last sync */
	off_t tidy_size; /* when it was last written afresh */
	uint64_t retry_at;
} journal;

static FILE *
open_file(const char *name, int flags, const char *mode)
{
	int fd = openat(station.spool.fd, name, flags | O_CLOEXEC, 0600);
	FILE *file = fd == -1 ? NULL : fdopen(fd, mode);

	if (file == NULL)
		io_close(&fd);
	return file;
}

static void
load_line(const char *text, size_t length, unsigned long number)
{
	json_t *record = json_loadb(text, length, 0, NULL);

	if (json_is_object(record))
		ledger_restore(station.ledger, record);
	else if (text[length - 1] == '\n')
		log_note(SPOOL_JOBS ":%lu: not a record; passed over", number);
	/* A crash can tear the last line, and nothing may be joined to that. */
	if (text[length - 1] != '\n')
		journal.untidy = true;
	json_decref(record);
}

int
records_load(struct error *error)
{
	FILE *file = open_file(SPOOL_JOBS, O_RDWR | O_APPEND, "a+");
	unsigned long number = 0;
	char *text = NULL;
	size_t size = 0;
	ssize_t length;

	if (file == NULL && errno == ENOENT) {
		journal.untidy = true;
		return 0;
	}
	while (file != NULL && (length = getline(&text, &size, file)) > 0)
		load_line(text, (size_t)length, ++number);
	free(text);
	if (journal.file != NULL)
		fclose(journal.file);
	journal.file = file;
	/* What was read may never have been synced. */
	journal.unsynced = true;
	if (file == NULL || ferror(file))
		return error_errno(
		    error, "cannot read %s/" SPOOL_JOBS, station.spool.path);
	return 0;
}

void
records_add(const json_t *record)
{
	/* Errors stay with the stream, and the commit finds them. */
	if (journal.file != NULL && !journal.untidy) {
		json_dumpf(record, journal.file, JSON_COMPACT);
		putc('\n', journal.file);
	}
	journal.unsynced = true;
}

static void
put(void *context, json_t *record)
{
	(void)context;
	records_add(record);
	json_decref(record);
}

void
records_renew(void)
{
	journal.untidy = journal.unsynced = true;
}

static int
sync_file(void)
{
	if (fflush(journal.file) == EOF || ferror(journal.file))
		return -1;
	return sys_sync_data(fileno(journal.file));
}

static int
write_afresh(void)
{
	const int dir = station.spool.fd;

	if (journal.file != NULL)
		fclose(journal.file);
	journal.file = NULL;
	/* Files that it leaves out must not come back after a power cut. */
	if (sys_sync(dir) == -1)
		return -1;
	journal.file = open_file(FRESH_NAME, O_WRONLY | O_CREAT | O_TRUNC, "w");
	if (journal.file == NULL)
		return -1;
	journal.untidy = false;
	ledger_each_record(station.ledger, put, NULL);
	journal.tidy_size = ftello(journal.file);
	if (sync_file() == -1 ||
	    renameat(dir, FRESH_NAME, dir, SPOOL_JOBS) == -1)
		return -1;
	return sys_sync(dir);
}

static int
fail(void)
{
	if (!journal.failing)
		log_note("cannot write " SPOOL_JOBS
			 ": %s; jobs and outputs wait"
			 " until it can be written",
		    strerror(errno));
	journal.failing = journal.untidy = true;
	journal.retry_at = clock_ms() + RETRY_MS;
	loop_wake(journal.retry_at);
	return -1;
}

static int
sync_changes(void)
{
	if (journal.file != NULL && !station.offline &&
	    ftello(journal.file) > 4 * journal.tidy_size + SMALL_FILE)
		journal.untidy = true;
	if (journal.untidy ? write_afresh() == -1 :
			     journal.unsynced && sync_file() == -1)
		return fail();
	if (journal.failing)
		log_note(SPOOL_JOBS " can be written again");
	journal.failing = journal.unsynced = false;
	ledger_stored(station.ledger);
	return 1;
}

int
records_commit(bool now)
{
	uint64_t sync_at = ledger_sync_at(station.ledger);

	if (journal.failing)
		return now || loop_due(journal.retry_at) ? sync_changes() : -1;
	if (now || loop_due(sync_at) || (journal.untidy && journal.unsynced))
		return sync_changes();
	if (journal.file != NULL && fflush(journal.file) == EOF)
		return fail();
	return 0;
}
