/* Adding to a journal, and writing it afresh. */
#include <sys/stat.h>

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <hasp/io.h>
#include <hasp/journal.h>
#include <hasp/sys.h>

#include "format.h"

#define FRESH ".new"

static const char *
name_with(char name[SPOOL_NAME_SIZE], const struct journal *journal,
    const char *suffix)
{
	snprintf(name, SPOOL_NAME_SIZE, "%s%s", journal->name, suffix);
	return name;
}

void
journal_close(struct journal *journal)
{
	const int saved = errno;

	if (journal->file != NULL) {
		fclose(journal->file);
		io_close(&journal->witness);
	}
	journal->file = NULL;
	errno = saved;
}

/* After a failure the file's end cannot be trusted. */
static int
fail(struct journal *journal)
{
	if (!journal->stale)
		journal->failure = errno;
	journal->stale = true;
	journal_close(journal);
	errno = journal->failure != 0 ? journal->failure : ESTALE;
	return -1;
}

static int
open_file(struct journal *journal, const char *name, int flags)
{
	int fd = openat(journal->spool->fd, name,
	    flags | O_WRONLY | O_APPEND | O_NOFOLLOW | O_CLOEXEC, 0600);

	journal->witness = fd == -1 ?
	    -1 :
	    witness_open(journal->spool, journal->name, O_WRONLY | O_CREAT);
	if (journal->witness != -1 && (journal->file = fdopen(fd, "a")) != NULL)
		return 0;
	io_close(&journal->witness);
	io_close(&fd);
	return fail(journal);
}

static int
make_ready(struct journal *journal)
{
	if (journal->stale)
		return fail(journal);
	return journal->file != NULL ? 0 : open_file(journal, journal->name, 0);
}

void
journal_append(struct journal *journal, const json_t *record)
{
	char *text;

	if (make_ready(journal) == -1)
		return;
	text = check_dump(record, ++journal->serial);
	journal->size += (off_t)strlen(text) + 1;
	if (fputs(text, journal->file) == EOF ||
	    putc('\n', journal->file) == EOF)
		fail(journal);
	free(text);
}

static void
append_mark(struct journal *journal, bool first)
{
	json_t *record =
	    json_pack("{sisIso*}", "journal", SPOOL_VERSION, "mark",
		(json_int_t)journal->mark, "first", first ? json_true() : NULL);

	journal_append(journal, record);
	journal->written_mark = journal->mark;
	json_decref(record);
}

void
journal_begin(struct journal *journal)
{
	char name[SPOOL_NAME_SIZE];

	journal_close(journal);
	journal->stale = false;
	journal->fresh = true;
	journal->size = 0;
	/* Files that it leaves out must not come back after a power cut. */
	if (spool_upgrade(journal->spool) == -1 ||
	    sys_sync(journal->spool->fd) == -1)
		fail(journal);
	else if (open_file(journal, name_with(name, journal, FRESH),
		     O_CREAT | O_TRUNC) == 0)
		append_mark(journal, true);
}

int
journal_flush(struct journal *journal)
{
	if (journal->stale ||
	    (journal->file != NULL && fflush(journal->file) == EOF))
		return fail(journal);
	return 0;
}

/* It is left even if the file is missing, to show that there was damage. */
static int
keep_damaged(const struct journal *journal)
{
	const int folder = journal->spool->fd;
	char kept[SPOOL_NAME_SIZE];

	(void)unlinkat(folder, name_with(kept, journal, JOURNAL_DAMAGED), 0);
	if (linkat(folder, journal->name, folder, kept, 0) == 0)
		return sys_sync(folder);
	return file_replace(folder, kept, "", 0, 0600);
}

static int
take_name(struct journal *journal)
{
	const int folder = journal->spool->fd;
	char name[SPOOL_NAME_SIZE];

	if ((*journal->damage.text != '\0' && keep_damaged(journal) == -1) ||
	    (journal->unwitnessed &&
		witness_provide(journal->spool, journal->name) == -1) ||
	    renameat(folder, name_with(name, journal, FRESH), folder,
		journal->name) == -1)
		return -1;
	journal->damage.text[0] = '\0';
	journal->fresh = journal->legacy = journal->unwitnessed = false;
	return sys_sync(folder);
}

static int
check_untouched(const struct journal *journal)
{
	struct stat ours, named, witness;

	if (fstat(fileno(journal->file), &ours) == -1 ||
	    fstat(journal->witness, &witness) == -1 ||
	    fstatat(journal->spool->fd, journal->name, &named, 0) == -1)
		return -1;
	errno = ESTALE;
	return ours.st_ino == named.st_ino && ours.st_size == journal->size &&
		witness.st_nlink > 0 ?
	    0 :
	    -1;
}

int
journal_sync(struct journal *journal)
{
	if (journal->mark != journal->written_mark)
		append_mark(journal, false);
	if (make_ready(journal) == -1 || journal_flush(journal) == -1 ||
	    sys_sync_data(fileno(journal->file)) == -1 ||
	    (journal->fresh && take_name(journal) == -1) ||
	    check_untouched(journal) == -1 ||
	    counter_write(journal->witness, 0,
		(const uint64_t[]){ journal->serial, journal->mark }, 2) == -1)
		return fail(journal);
	return 0;
}
