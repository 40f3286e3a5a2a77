#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <pwd.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include <hasp/alloc.h>
#include <hasp/clock.h>
#include <hasp/doc.h>
#include <hasp/queue.h>

#include "../base/loop.h"
#include "../base/station.h"
#include "../delivery/tell.h"
#include "damage.h"

#define RECENT_DECKS 200 /* whose records there would have been */
#define RETRY_MS 200

/* A reader that haspmain has as ready, and the ledger not yet. */
static uint64_t ready_at[STREAM_UNITS + 1];

static bool
is_known(uint64_t deck)
{
	json_t *job = ledger_job(station.ledger, deck, 1);

	json_decref(job);
	return job != NULL;
}

/* Returns what became of it, to be freed. */
static char *
set_aside(uint64_t deck, const char *fault)
{
	char name[SPOOL_NAME_SIZE], kept[SPOOL_NAME_SIZE];

	spool_name(name, QUEUE_PREFIX, deck);
	spool_name(kept, "job/badf", deck);
	if (renameat(station.spool.fd, name, station.spool.fd, kept) == 0)
		return xasprintf("%s %s and cannot be sent; it is now %s/%s",
		    name, fault, station.spool.path, kept);
	return xasprintf("%s %s and cannot be sent", name,
	    errno == ENOENT ? "is missing from the spool" : fault);
}

/* A job in its place, so that whoever waits for the deck hears of it. */
static bool
stand_in(uint64_t deck)
{
	const struct passwd *user;
	json_t *ticket;
	uid_t uid;

	if (!queue_owner(&station.spool, deck, &uid))
		return false;
	user = getpwuid(uid);
	ticket = json_pack("{s:I, s:o, s:I, s:[{}]}", "uid", (json_int_t)uid,
	    "login", doc_string(user != NULL ? user->pw_name : ""), "queued",
	    (json_int_t)time(NULL), "jobs");
	ledger_deck(station.ledger, deck, ticket);
	json_decref(ticket);
	return true;
}

void
damage_deck(uint64_t deck)
{
	char *why = set_aside(deck, "is damaged");

	if (is_known(deck) || stand_in(deck))
		ledger_deck_damaged(station.ledger, deck, why);
	else
		tell_operator("%s", why);
	free(why);
}

bool
damage_is_namesake(uint64_t deck, const json_t *ticket)
{
	const json_t *entry =
	    json_array_get(json_object_get(ticket, "jobs"), 0);
	json_t *job = ledger_job(station.ledger, deck, 1);
	/* A job whose first record was lost has no ticket, and no cards. */
	const bool is = doc_number(job, "cards") != 0 &&
	    (doc_number(job, "queued") != doc_number(ticket, "queued") ||
		doc_number(job, "cards") != doc_number(entry, "cards") ||
		!doc_is(job, "name", doc_text(entry, "name")));
	char *why = is ? set_aside(deck, "has an older deck's number") : NULL;

	if (is) {
		tell_owner((uid_t)doc_number(ticket, "uid"), why);
		tell_operator("%s", why);
	}
	free(why);
	json_decref(job);
	return is;
}

/* No record is left of a deck that has gone, but its owner may be known. */
static void
tell_of_forgotten(uint64_t last)
{
	json_t *told = json_object();
	char name[SPOOL_NAME_SIZE];
	uid_t uid;

	for (uint64_t deck = last; deck > 0 && last - deck < RECENT_DECKS;
	     deck--) {
		char *text;

		if (is_known(deck) ||
		    !queue_owner(&station.spool, deck, &uid) ||
		    doc_flag(told, spool_name(name, "", uid)))
			continue;
		doc_set_flag(told, name, true);
		text =
		    xasprintf("the job records were damaged: " QUEUE_PREFIX
			      "%" PRIu64 " and earlier decks of yours may be "
			      "forgotten, and output still to come for them "
			      "is kept in %s/job",
			deck, station.spool.path);
		tell_owner(uid, text);
		free(text);
	}
	json_decref(told);
}

void
damage_records(uint64_t last)
{
	ledger_distrust(station.ledger, 0, last,
	    "the job records were damaged, and it may have been sent already");
	tell_of_forgotten(last);
}

/* A deck may have thousands of jobs, so its ticket is read only once. */
static int
check_cards(uint64_t deck, size_t index)
{
	static json_t *ticket;
	static uint64_t read;

	if (ticket == NULL || read != deck) {
		json_decref(ticket);
		read = deck;
		if ((ticket = queue_ticket(&station.spool, deck)) == NULL)
			return -1;
	}
	return queue_check_job(&station.spool, deck,
	    json_array_get(json_object_get(ticket, "jobs"), index - 1));
}

static void
notify(const char *notice, unsigned reader, const char *key, json_t *value)
{
	json_t *message = json_pack("{s:s, s:i, s:o}", "notice", notice,
	    "reader", (int)reader, key, value);

	ledger_notice(station.ledger, message);
	json_decref(message);
}

bool
damage_spares(const json_t *request)
{
	const uint64_t deck = (uint64_t)doc_number(request, "deck");
	const unsigned reader = (unsigned)doc_number(request, "reader");
	int cause;

	if (check_cards(deck, (size_t)doc_number(request, "job")) == 0)
		return true;
	cause = errno;
	notify("deck", reader, "step", json_string("unsent"));
	if (cause == EINVAL || cause == ENOENT)
		damage_deck(deck);
	else if (cause == EIO || cause == EACCES)
		ledger_distrust(station.ledger, deck, deck,
		    "its cards cannot be read from the spool");
	ready_at[reader] = clock_ms() + RETRY_MS;
	loop_wake(ready_at[reader]);
	return false;
}

void
damage_run(void)
{
	for (unsigned reader = 1; reader <= STREAM_UNITS; reader++) {
		if (ready_at[reader] != 0 && loop_due(ready_at[reader])) {
			ready_at[reader] = 0;
			notify("reader", reader, "ready", json_true());
		}
	}
}
