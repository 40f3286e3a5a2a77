#include <errno.h>
#include <inttypes.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>

#include <hasp/alloc.h>
#include <hasp/doc.h>
#include <hasp/io.h>
#include <hasp/queue.h>
#include <hasp/sys.h>
#include <hasp/transfer.h>

#include "child.h"
#include "feed.h"
#include "station.h"
#include "watch.h"

struct feed {
	int child;
	uint64_t deck;
	size_t at, next, size; /* in the batch's cards */
	struct xmit_batch batch;
};

static struct xmit_order
order_for(const json_t *request)
{
	struct xmit_order order = { (uint64_t)doc_number(request, "deck"),
		(uint64_t)doc_number(request, "offset"),
		(uint64_t)doc_number(request, "length"),
		{ .room = (unsigned)doc_number(request, "room"),
		    .gate = station->line->hercules && station->line->gate,
		    .announce = station->line->hercules } };

	strlcpy(order.tag.id, doc_text(request, "tag"), sizeof(order.tag.id));
	return order;
}

struct feed *
feed_start(const json_t *request)
{
	const struct xmit_order order = order_for(request);
	int child = child_take(CHILD_XMIT);
	struct feed *feed;

	if (child == -1 ||
	    sys_packet_send(child, &order, sizeof(order), -1) == -1) {
		io_close(&child);
		return NULL;
	}
	feed = xcalloc(1, sizeof(*feed));
	feed->child = child;
	feed->deck = order.deck;
	return feed;
}

void
feed_close(struct feed *feed)
{
	if (feed != NULL)
		io_close(&feed->child);
	free(feed);
}

static enum feed_state
explain(const struct feed *feed, struct error *error)
{
	int cause = feed->batch.error;

	error_set(error, "cannot read xmit%" PRIu64 ": %s", feed->deck,
	    cause == EBADMSG ? "its cards are damaged" : strerror(cause));
	return cause == EBADMSG || cause == ENOENT ? FEED_DAMAGED : FEED_FAILED;
}

static enum feed_state
refill(struct feed *feed, struct error *error)
{
	ssize_t n = sys_packet_receive(
	    feed->child, &feed->batch, sizeof(feed->batch), NULL);

	if (n == -1 && errno == EAGAIN) {
		watch_fd(feed->child, POLLIN);
		return FEED_WAIT;
	}
	if (n < (ssize_t)offsetof(struct xmit_batch, cards)) {
		error_set(error, "haspxmit has died");
		return FEED_FAILED;
	}
	if (feed->batch.error != 0)
		return explain(feed, error);
	feed->at = 0;
	feed->size = (size_t)n - offsetof(struct xmit_batch, cards);
	if (feed->batch.last)
		child_return(CHILD_XMIT, &feed->child);
	return FEED_CARD;
}

enum feed_state
feed_peek(struct feed *feed, struct record *card, struct error *error)
{
	enum feed_state state = FEED_CARD;

	if (feed->at == feed->size)
		state = feed->batch.last ? FEED_END : refill(feed, error);
	if (state != FEED_CARD)
		return state;
	feed->next = feed->at + 1;
	feed->next += (size_t)queue_decode_card(
	    feed->batch.cards + feed->next, feed->size - feed->next, card);
	return FEED_CARD;
}

enum card_role
feed_role(const struct feed *feed)
{
	return feed->batch.cards[feed->at];
}

enum card_role
feed_advance(struct feed *feed)
{
	enum card_role role = feed_role(feed);

	feed->at = feed->next;
	return role;
}
