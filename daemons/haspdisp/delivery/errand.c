#include <errno.h>
#include <string.h>

#include <hasp/clock.h>
#include <hasp/delivery.h>
#include <hasp/keeper.h>
#include <hasp/log.h>
#include <hasp/notice.h>

#include "../base/station.h"
#include "errand.h"

/* Starting a haspcopy costs more than filing a small output does. */
#define MAX_SPARES 8
#define SPARE_MS 1000

static struct spare {
	struct peer *peer;
	uid_t uid;
	uint64_t until;
} spares[MAX_SPARES];

static void
dismiss(void *owner)
{
	struct spare *spare = owner;

	peer_close(spare->peer);
	spare->peer = NULL;
}

static void
speaks_unasked(void *owner, json_t *message)
{
	(void)message;
	dismiss(owner);
}

void
errand_spare(uid_t uid, struct peer *peer)
{
	static const struct peer_handler handler = { speaks_unasked, dismiss };

	for (struct spare *spare = spares; spare < spares + MAX_SPARES;
	     spare++) {
		if (spare->peer == NULL) {
			*spare =
			    (struct spare){ peer, uid, clock_ms() + SPARE_MS };
			peer_hand_over(peer, &handler, spare);
			return;
		}
	}
	peer_close(peer);
}

static struct peer *
hire(uid_t uid)
{
	struct peer *peer;
	int fd;

	for (struct spare *spare = spares; spare < spares + MAX_SPARES;
	     spare++) {
		if ((peer = spare->peer) != NULL && spare->uid == uid) {
			spare->peer = NULL;
			return peer;
		}
	}
	if ((fd = keeper_run(KEEPER_FD, uid)) != -1)
		return peer_open(channel_open(fd, DELIVERY_LIMIT), NULL, NULL);
	log_note("cannot start haspcopy: %s", strerror(errno));
	return NULL;
}

struct peer *
errand_start(
    uid_t uid, json_t *request, const struct peer_handler *handler, void *owner)
{
	struct peer *peer = station.offline ? NULL : hire(uid);

	if (peer == NULL) {
		json_decref(request);
		return NULL;
	}
	peer_hand_over(peer, handler, owner);
	peer_send(peer, request);
	return peer;
}

void
errand_run(void)
{
	for (struct spare *spare = spares; spare < spares + MAX_SPARES; spare++)
		if (spare->peer != NULL && loop_due(spare->until))
			dismiss(spare);
}
