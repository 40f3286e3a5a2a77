/*
 * Giving out deck numbers.  One that was used again would have a new deck taken
 * for one that was sent, so the counter is believed only while all agrees.
 */
#include <sys/param.h>

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <unistd.h>

#include <hasp/doc.h>
#include <hasp/io.h>
#include <hasp/journal.h>
#include <hasp/queue.h>
#include <hasp/sys.h>

#include "format.h"

/* For numbers that were given out and have left no trace. */
#define RECOVERY_MARGIN 1000

static void
pass_record(void *highest, const char *text, off_t offset, size_t length)
{
	json_t *record = json_loads(text, 0, NULL);
	uint64_t *deck = highest;

	(void)offset, (void)length;
	if (doc_number(record, "deck") > (int64_t)*deck)
		*deck = (uint64_t)doc_number(record, "deck");
	json_decref(record);
}

/* A deck is recorded before it leaves the queue, so the queue is read first. */
static int
highest_used(const struct spool *spool, uint64_t *highest)
{
	struct journal journal;
	struct error ignored;

	if (queue_highest(spool, highest) == -1 ||
	    journal_read(&journal, spool, SPOOL_JOBS, pass_record, highest,
		&ignored) == -1)
		return -1;
	*highest = MAX(*highest, journal.mark);
	return 0;
}

static bool
is_absent(const struct spool *spool, const char *name)
{
	return faccessat(spool->fd, name, F_OK, 0) == -1 && errno == ENOENT;
}

/* A witness of nothing cannot speak for records that release 1.0 left. */
static bool
is_witnessed(const struct spool *spool, uint64_t last)
{
	struct witness witness;

	return witness_read(spool, SPOOL_JOBS, &witness) == 0 &&
	    witness.mark <= last &&
	    (witness.serial > 0 || is_absent(spool, SPOOL_JOBS));
}

static int
find_last(const struct spool *spool, int counter, uint64_t *last)
{
	char next[SPOOL_NAME_SIZE];
	uint64_t highest;

	if (queue_counter(counter, last) == -1)
		return -1;
	/* In this order, since a deck is witnessed before it is removed. */
	if (*last > 0 &&
	    is_absent(spool, spool_name(next, QUEUE_PREFIX, *last + 1)) &&
	    is_witnessed(spool, *last))
		return 0;
	if (highest_used(spool, &highest) == -1)
		return -1;
	if (*last > 0 && *last >= highest)
		return 0;
	*last = highest > 0 ? highest + RECOVERY_MARGIN : 0;
	return sys_sync(spool->fd); /* the counter's own name may be new */
}

static int
write_last(int counter, uint64_t last)
{
	char text[COUNTER_DIGITS + 2];
	const int n = snprintf(
	    text, sizeof(text), "%0*" PRIu64 "\n", COUNTER_DIGITS, last);

	errno = ENOSPC; /* if the write is short */
	return pwrite(counter, text, (size_t)n, 0) == n ?
	    sys_sync_data(counter) :
	    -1;
}

static uint64_t
link_next(const struct spool *spool, int counter, const char *draft)
{
	char name[SPOOL_NAME_SIZE];
	uint64_t number;

	if (find_last(spool, counter, &number) == -1)
		return 0;
	spool_name(name, QUEUE_PREFIX, ++number);
	if (write_last(counter, number) == -1 ||
	    linkat(spool->fd, draft, spool->fd, name, 0) == -1)
		return 0;
	return number;
}

uint64_t
number_link(const struct spool *spool, const char *draft)
{
	int counter = counter_open(spool, SPOOL_SEQUENCE);
	const uint64_t number =
	    counter == -1 ? 0 : link_next(spool, counter, draft);

	io_close(&counter);
	return number;
}
