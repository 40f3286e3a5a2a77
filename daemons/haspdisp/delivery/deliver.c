#include <sys/queue.h>

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include <hasp/alloc.h>
#include <hasp/doc.h>

#include "../base/parts.h"
#include "../base/station.h"
#include "deliver.h"
#include "errand.h"
#include "place.h"
#include "sque.h"

/* A user whose deliveries hang holds up nobody else's. */
#define MAX_PER_USER 4
#define MAX_DELIVERIES 64

struct delivery {
	TAILQ_ENTRY(delivery) link;
	uint64_t output;
	uid_t uid;
	bool named, to_place;
	struct peer *peer;
};

TAILQ_HEAD(deliveries, delivery);

static struct deliveries waiting = TAILQ_HEAD_INITIALIZER(waiting);
static struct deliveries running = TAILQ_HEAD_INITIALIZER(running);
static size_t nrunning;
static bool may_start; /* something has been added, or has ended */

void
deliver_add(uint64_t number)
{
	struct delivery *delivery = xcalloc(1, sizeof(*delivery));
	json_t *output = ledger_filing(station.ledger, number);

	delivery->output = number;
	delivery->uid = place_user(output);
	delivery->named = place_is_named(output);
	delivery->to_place = doc_is(output, "route", "place");
	json_decref(output);
	TAILQ_INSERT_TAIL(&waiting, delivery, link);
	may_start = true;
}

static void
finish(struct delivery *delivery)
{
	peer_close(delivery->peer);
	TAILQ_REMOVE(&running, delivery, link);
	nrunning--;
	free(delivery);
	may_start = true;
}

/* So that haspqer can hold a user to a share of the disk. */
static void
charge(const json_t *output, const json_t *path)
{
	const json_t *ticket = json_object_get(output, "ticket");

	if (ticket != NULL && doc_is(output, "route", "keep") &&
	    *station.config->account != '\0')
		spool_note_kept(&station.spool,
		    (uid_t)doc_number(ticket, "uid"), json_string_value(path));
}

static void
filed(const struct delivery *delivery, json_t *path)
{
	json_t *output = ledger_filing(station.ledger, delivery->output);
	struct error error;

	charge(output, path);
	if (doc_is(output, "route", "program") &&
	    sque_add(output, &error) == -1)
		ledger_try_later(station.ledger, delivery->output, error.text);
	else
		ledger_filed(station.ledger, delivery->output, path);
	json_decref(output);
}

static void
hear(void *owner, json_t *answer)
{
	struct delivery *delivery = owner;
	const char *why = doc_text(answer, "error");
	struct ledger *ledger = station.ledger;

	if (json_is_object(json_object_get(answer, "staged"))) {
		ledger_staged(ledger, delivery->output, answer, delivery->uid);
		return;
	}
	if (*doc_text(answer, "program") != '\0' && delivery->to_place) {
		doc_set_number(answer, "runner", delivery->uid);
		ledger_to_program(ledger, delivery->output, answer);
	} else if (*doc_text(answer, "path") != '\0') {
		filed(delivery, json_object_get(answer, "path"));
	} else if (!delivery->to_place || doc_is(answer, "cause", "fault")) {
		ledger_try_later(ledger, delivery->output, why);
	} else {
		ledger_to_keep(ledger, delivery->output, why,
		    doc_is(answer, "cause", "space"));
	}
	if (doc_flag(answer, "again")) {
		errand_spare(delivery->uid, delivery->peer);
		delivery->peer = NULL;
	}
	finish(delivery);
}

static void
ended(void *owner)
{
	struct delivery *delivery = owner;

	ledger_try_later(station.ledger, delivery->output,
	    "haspcopy ended without an answer");
	finish(delivery);
}

void
deliver_commit(uint64_t output, bool wanted)
{
	struct delivery *delivery;

	TAILQ_FOREACH(delivery, &running, link)
		if (delivery->output == output)
			break;
	if (delivery == NULL)
		return;
	peer_send(delivery->peer, json_pack("{s:b}", "commit", wanted));
	if (!wanted)
		finish(delivery);
}

static void
start(struct delivery *delivery)
{
	static const struct peer_handler handler = { hear, ended };
	json_t *output = ledger_filing(station.ledger, delivery->output);
	json_t *request = place_request(output);
	bool with_parts = doc_is(request, "op", "file");

	TAILQ_REMOVE(&waiting, delivery, link);
	TAILQ_INSERT_TAIL(&running, delivery, link);
	nrunning++;
	delivery->uid = (uid_t)doc_number(request, "uid");
	if (request == NULL) {
		finish(delivery);
	} else if ((delivery->peer = errand_start(
			delivery->uid, request, &handler, delivery)) == NULL ||
	    (with_parts &&
		parts_send(peer_channel(delivery->peer), output) == -1)) {
		ledger_try_later(
		    station.ledger, delivery->output, strerror(errno));
		finish(delivery);
	}
	json_decref(output);
}

/* Those for one user's named places go one at a time, and so in order. */
static bool
has_room(const struct delivery *delivery)
{
	const struct delivery *other;
	unsigned same_user = 0;

	TAILQ_FOREACH(other, &running, link) {
		if (other->uid != delivery->uid)
			continue;
		if (++same_user == MAX_PER_USER ||
		    (other->named && delivery->named))
			return false;
	}
	return true;
}

void
deliver_run(void)
{
	struct delivery *delivery, *next;

	if (!may_start)
		return;
	may_start = false;
	TAILQ_FOREACH_SAFE(delivery, &waiting, link, next)
		if (nrunning < MAX_DELIVERIES && has_room(delivery))
			start(delivery);
}

bool
deliver_busy(void)
{
	return nrunning > 0 || !TAILQ_EMPTY(&waiting);
}
