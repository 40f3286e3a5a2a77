#include <sys/queue.h>
#include <sys/stat.h>

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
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
#include "../delivery/tell.h"
#include "intake.h"

/* A wake-up is only a hint: its sender may die before it gives one. */
#define LOOK_MS 5000
#define BUSY_MS 100

/* A deck to be read again. */
struct chore {
	STAILQ_ENTRY(chore) link;
	uint64_t deck;
};
STAILQ_HEAD(chores, chore);

static struct chores busy = STAILQ_HEAD_INITIALIZER(busy);
static uint64_t last_read, look_at;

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

void
intake_drop(uint64_t deck)
{
	char name[SPOOL_NAME_SIZE];

	spool_name(name, "xmit", deck);
	if (unlinkat(station.spool.fd, name, 0) == 0 || errno == ENOENT)
		ledger_deck_dropped(station.ledger, deck);
	else
		log_note("cannot remove %s: %s", name, strerror(errno));
}

static void
set_aside(uint64_t deck)
{
	char name[SPOOL_NAME_SIZE], kept[SPOOL_NAME_SIZE];

	spool_name(name, "xmit", deck);
	spool_name(kept, "job/badf", deck);
	if (renameat(station.spool.fd, name, station.spool.fd, kept) == 0)
		tell_operator(
		    "%s is damaged and cannot be sent; it is now %s/%s", name,
		    station.spool.path, kept);
}

static bool
is_repeat(uint64_t deck, const json_t *ticket)
{
	uint64_t first = ledger_deck_with_key(station.ledger,
	    (uid_t)doc_number(ticket, "uid"), doc_text(ticket, "key"));

	return first != 0 && first != deck;
}

static void
read_deck(uint64_t deck)
{
	json_t *ticket = queue_ticket(&station.spool, deck);

	if (ticket == NULL) {
		if (errno == EINVAL)
			set_aside(deck);
		else if (errno != ENOENT)
			add_chore(&busy, deck);
		return;
	}
	if (is_repeat(deck, ticket))
		intake_drop(deck);
	else
		ledger_deck(station.ledger, deck, ticket);
	json_decref(ticket);
}

void
intake_look(void)
{
	struct chores again = STAILQ_HEAD_INITIALIZER(again);
	uint64_t last = queue_last(&station.spool);

	STAILQ_CONCAT(&again, &busy);
	while (!STAILQ_EMPTY(&again))
		read_deck(take_chore(&again));
	while (last_read < last)
		read_deck(++last_read);
	look_at = clock_ms() + (STAILQ_EMPTY(&busy) ? LOOK_MS : BUSY_MS);
}

void
intake_start(void)
{
	uint64_t *decks;
	size_t count;

	last_read = queue_last(&station.spool);
	if (spool_list(station.spool.fd, "xmit", &decks, &count) == 0) {
		for (size_t i = 0; i < count; i++)
			if (decks[i] <= last_read)
				read_deck(decks[i]);
		free(decks);
	} else {
		last_read = 0;
	}
	intake_look();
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
		loop_wake(look_at);
	}
}
