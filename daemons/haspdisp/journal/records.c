#include <sys/param.h>

#include <errno.h>
#include <string.h>

#include <hasp/clock.h>
#include <hasp/doc.h>
#include <hasp/journal.h>
#include <hasp/log.h>

#include "../base/loop.h"
#include "../base/station.h"
#include "../delivery/tell.h"
#include "keyed.h"
#include "records.h"

#define SMALL_FILE (1L << 20)
#define RETRY_MS 1000
#define LAZY_MS 100

static struct journal journal;
static bool failing;
static bool unsynced = true; /* what was read may never have been synced */
static off_t tidy_size;	     /* when it was last written afresh */
static uint64_t due = CLOCK_NEVER, stored_deck;

static void
restore(void *context, const char *text, off_t offset, size_t length)
{
	json_t *record = json_loads(text, 0, NULL);

	(void)context, (void)offset, (void)length;
	if (doc_number(record, "deck") > (int64_t)journal.mark)
		journal.mark = (uint64_t)doc_number(record, "deck");
	keyed_restore(record);
	ledger_restore(station.ledger, record);
	json_decref(record);
}

int
records_load(struct past *past, struct error *error)
{
	if (journal_read(&journal, &station.spool, SPOOL_JOBS, restore, NULL,
		error) == -1)
		return -1;
	if (journal.legacy && keyed_catch_up() == -1)
		return error_errno(
		    error, "cannot read %s/" SPOOL_KEYS, station.spool.path);
	*past = (struct past){ journal.mark, !journal.unwitnessed,
		*journal.damage.text != '\0' };
	if (journal.stray_line != 0)
		log_note(SPOOL_JOBS ":%lu: not a record; passed over",
		    journal.stray_line);
	if (past->damaged)
		tell_operator("%s/%s; what is left of it is kept as " SPOOL_JOBS
				  JOURNAL_DAMAGED,
		    station.spool.path, journal.damage.text);
	return 0;
}

void
records_add(const json_t *record)
{
	/* A failure stays with the journal, and the commit finds it. */
	journal_append(&journal, record);
	unsynced = true;
}

void
records_note_deck(uint64_t deck)
{
	unsynced |= deck > journal.mark;
	journal.mark = MAX(journal.mark, deck);
}

bool
records_know_deck(uint64_t deck)
{
	if (deck > stored_deck && !failing)
		due = MIN(due, clock_ms() + LAZY_MS);
	return deck <= stored_deck;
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
	journal.stale = unsynced = true;
}

/* The keys of the jobs that it leaves out must be safe first. */
static int
write_afresh(void)
{
	if (keyed_sync() == -1)
		return -1;
	journal_begin(&journal);
	ledger_each_record(station.ledger, put, NULL);
	tidy_size = journal.size;
	return journal_sync(&journal);
}

static int
fail(void)
{
	if (!failing)
		log_note("cannot write " SPOOL_JOBS
			 ": %s; jobs and outputs wait"
			 " until it can be written",
		    strerror(errno));
	failing = true;
	/* Somebody has removed or cut the file, and that need not wait. */
	due = clock_ms() +
	    (errno == ESTALE || errno == ENOENT ? LAZY_MS : RETRY_MS);
	loop_wake(due);
	return -1;
}

static int
sync_changes(void)
{
	if (!station.offline && journal.size > 4 * tidy_size + SMALL_FILE)
		journal.stale = true;
	if (journal.stale ? write_afresh() == -1 :
			    unsynced && journal_sync(&journal) == -1)
		return fail();
	if (failing)
		log_note(SPOOL_JOBS " can be written again");
	failing = unsynced = false;
	due = CLOCK_NEVER;
	stored_deck = journal.mark;
	ledger_stored(station.ledger);
	return 1;
}

int
records_commit(bool now)
{
	if (now || loop_due(due))
		return sync_changes();
	if (failing)
		return -1;
	if (loop_due(ledger_sync_at(station.ledger)) || journal.stale)
		return sync_changes();
	return journal_flush(&journal) == -1 ? fail() : 0;
}
