#include <sys/param.h>
#include <sys/queue.h>
#include <sys/stat.h>

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <hasp/alloc.h>
#include <hasp/clock.h>
#include <hasp/doc.h>
#include <hasp/log.h>
#include <hasp/queue.h>

#include "../base/loop.h"
#include "../base/station.h"
#include "damage.h"
#include "intake.h"
#include "keyed.h"

/* A wake-up is only a hint: its sender may die before it gives one. */
#define LOOK_MS 5000
#define BUSY_MS 100

/* Beyond this many numbers, it is quicker to list the queue. */
#define MAX_GAP 65536

/* A deck to be read again, or to be removed. */
struct chore {
	STAILQ_ENTRY(chore) link;
	uint64_t deck;
};
STAILQ_HEAD(chores, chore);

static struct chores busy = STAILQ_HEAD_INITIALIZER(busy);
static struct chores spent = STAILQ_HEAD_INITIALIZER(spent);
static uint64_t last_read, look_at;
static int trouble; /* why some deck could not be read */

static void
add_chore(struct chores *list, uint64_t deck)
{
	struct chore *chore = xcalloc(1, sizeof(*chore));

	chore->deck = deck;
	STAILQ_INSERT_TAIL(list, chore, link);
}

static uint64_t
take_chore(struct chores *list)
{
	struct chore *chore = STAILQ_FIRST(list);
	uint64_t deck = chore->deck;

	STAILQ_REMOVE_HEAD(list, link);
	free(chore);
	return deck;
}

/* Its number and its key must outlast it. */
void
intake_drop(uint64_t deck)
{
	char name[SPOOL_NAME_SIZE];

	spool_name(name, QUEUE_PREFIX, deck);
	if (!records_know_deck(deck) || keyed_sync() == -1)
		add_chore(&spent, deck);
	else if (unlinkat(station.spool.fd, name, 0) == 0 || errno == ENOENT)
		ledger_deck_dropped(station.ledger, deck);
	else
		log_note("cannot remove %s: %s", name, strerror(errno));
}

static void
retry(struct chores *list, void (*chore)(uint64_t deck))
{
	struct chores again = STAILQ_HEAD_INITIALIZER(again);

	STAILQ_CONCAT(&again, list);
	while (!STAILQ_EMPTY(&again))
		chore(take_chore(&again));
}

void
intake_stored(void)
{
	retry(&spent, intake_drop);
}

static void
read_later(uint64_t deck)
{
	if (errno != EWOULDBLOCK)
		trouble = errno;
	add_chore(&busy, deck);
}

static void
take_in(uint64_t deck, json_t *ticket)
{
	json_t *known = ledger_job(station.ledger, deck, 1);
	const char *why = NULL;
	const enum keyed_verdict verdict = keyed_judge(deck, ticket, &why);

	if (verdict == KEYED_LATER)
		read_later(deck);
	else if (verdict == KEYED_REPEAT && known == NULL)
		intake_drop(deck);
	else
		ledger_deck(station.ledger, deck, ticket);
	if (verdict == KEYED_HOLD && known == NULL)
		ledger_distrust(station.ledger, deck, deck, why);
	json_decref(known);
}

/* It has not been finished with, so if it was queued it should be there. */
static void
read_deck(uint64_t deck)
{
	json_t *ticket = queue_ticket(&station.spool, deck);
	uid_t uid;

	if (ticket == NULL && errno != ENOENT && errno != EINVAL) {
		read_later(deck);
		return;
	}
	if (ticket == NULL && errno == ENOENT &&
	    !queue_owner(&station.spool, deck, &uid))
		return;
	records_note_deck(deck);
	if (ticket == NULL)
		damage_deck(deck);
	else if (!damage_is_namesake(deck, ticket))
		take_in(deck, ticket);
	json_decref(ticket);
}

/* Reads those that are there, of the decks up to `last`. */
static int
read_listed(uint64_t last)
{
	uint64_t *decks;
	size_t count;

	if (spool_list(station.spool.fd, QUEUE_PREFIX, &decks, &count) == -1)
		return -1;
	for (size_t i = 0; i < count && decks[i] <= last; i++)
		if (decks[i] > last_read)
			read_deck(decks[i]);
	free(decks);
	last_read = MAX(last_read, last);
	return 0;
}

static void
read_through(uint64_t last)
{
	if (last > last_read + MAX_GAP && read_listed(last) == -1)
		return;
	while (last_read < last)
		read_deck(++last_read);
}

void
intake_look(void)
{
	retry(&busy, read_deck);
	read_through(queue_last(&station.spool));
	look_at = clock_ms() + (STAILQ_EMPTY(&busy) ? LOOK_MS : BUSY_MS);
}

/* The counter may be an older copy, so the queue itself has its say. */
int
intake_start(const struct past *past, struct error *error)
{
	uint64_t highest, last = queue_last(&station.spool);

	if (queue_highest(&station.spool, &highest) == -1)
		return error_errno(error, "cannot list %s", station.spool.path);
	last = MAX(MAX(last, highest), past->last_deck);
	if (read_listed(past->sure ? past->last_deck : last) == -1)
		return error_errno(error, "cannot list %s", station.spool.path);
	/* One that was read later would be taken for unsent. */
	if (past->damaged && (errno = trouble) != 0)
		return error_errno(error, "cannot read the queue");
	if (past->damaged)
		damage_records(last_read);
	read_through(last);
	return 0;
}

static void
woken(int fd)
{
	char hints[4096];

	while (read(fd, hints, sizeof(hints)) == sizeof(hints))
		continue;
	intake_look();
}

int
intake_listen(struct error *error)
{
	int fd = -1;

	/* Open for writing too, so that it never reads as ended. */
	if (mkfifoat(station.spool.fd, SPOOL_WAKE, 0600) == 0 ||
	    errno == EEXIST)
		fd = openat(station.spool.fd, SPOOL_WAKE,
		    O_RDWR | O_NONBLOCK | O_CLOEXEC);
	if (fd == -1)
		return error_errno(
		    error, "cannot open %s/" SPOOL_WAKE, station.spool.path);
	loop_watch(fd, woken);
	return 0;
}

void
intake_run(void)
{
	if (loop_due(look_at)) {
		intake_look();
		intake_stored();
		loop_wake(look_at);
	}
}
