#include <sys/queue.h>

#include <poll.h>
#include <stdlib.h>

#include <hasp/alloc.h>
#include <hasp/clock.h>

#include "loop.h"

struct peer {
	TAILQ_ENTRY(peer) link;
	int fd; /* -1 once closed; it is freed when no handler can hold it */
	struct channel *channel;
	const struct peer_handler *handler;
	void *owner;
	void (*ready)(int); /* in place of a channel */
};

static TAILQ_HEAD(, peer) peers = TAILQ_HEAD_INITIALIZER(peers);
static size_t npeers;
static uint64_t wake_at = CLOCK_NEVER;

static struct peer *
peer_add(int fd)
{
	struct peer *peer = xcalloc(1, sizeof(*peer));

	peer->fd = fd;
	TAILQ_INSERT_TAIL(&peers, peer, link);
	npeers++;
	return peer;
}

struct peer *
peer_open(
    struct channel *channel, const struct peer_handler *handler, void *owner)
{
	struct peer *peer = peer_add(channel_fd(channel));

	peer->channel = channel;
	peer_hand_over(peer, handler, owner);
	return peer;
}

void
peer_hand_over(
    struct peer *peer, const struct peer_handler *handler, void *owner)
{
	peer->handler = handler;
	peer->owner = owner;
}

void
peer_close(struct peer *peer)
{
	if (peer != NULL)
		peer->fd = -1;
}

struct channel *
peer_channel(const struct peer *peer)
{
	return peer->channel;
}

void
peer_send(struct peer *peer, json_t *message)
{
	channel_send(peer->channel, message);
}

void
loop_watch(int fd, void (*ready)(int))
{
	peer_add(fd)->ready = ready;
}

void
loop_unwatch(int fd)
{
	struct peer *peer;

	TAILQ_FOREACH(peer, &peers, link)
		if (peer->fd == fd)
			peer_close(peer);
}

bool
loop_due(uint64_t deadline)
{
	if (deadline == CLOCK_NEVER)
		return false;
	if (deadline <= clock_ms())
		return true;
	loop_wake(deadline);
	return false;
}

void
loop_wake(uint64_t deadline)
{
	if (deadline < wake_at)
		wake_at = deadline;
}

void
loop_flush(void)
{
	struct peer *peer, *next;

	TAILQ_FOREACH_SAFE(peer, &peers, link, next) {
		if (peer->channel != NULL)
			channel_flush(peer->channel);
		if (peer->fd != -1)
			continue;
		TAILQ_REMOVE(&peers, peer, link);
		npeers--;
		channel_close(peer->channel);
		free(peer);
	}
}

static void
serve(struct peer *peer)
{
	json_t *message;

	channel_transfer(peer->channel);
	while (peer->fd != -1 &&
	    (message = channel_receive(peer->channel)) != NULL) {
		if (peer->handler != NULL)
			peer->handler->message(peer->owner, message);
		json_decref(message);
	}
	if (peer->fd != -1 && channel_ended(peer->channel)) {
		peer_close(peer);
		if (peer->handler != NULL)
			peer->handler->ended(peer->owner);
	}
}

static void
dispatch(const struct pollfd *fds, size_t count)
{
	struct peer *peer = TAILQ_FIRST(&peers);

	/* Handlers only add to the tail, so the order still holds. */
	for (size_t i = 0; i < count; i++, peer = TAILQ_NEXT(peer, link)) {
		if (fds[i].revents == 0 || peer->fd == -1)
			continue;
		if (peer->channel != NULL)
			serve(peer);
		else
			peer->ready(peer->fd);
	}
}

void
loop_wait(void (*woken)(void))
{
	const struct peer *peer;
	struct pollfd *fds;
	size_t count = 0;
	int ready;

	loop_flush();
	fds = xcalloc(npeers, sizeof(*fds));
	TAILQ_FOREACH(peer, &peers, link) {
		fds[count] = (struct pollfd){ peer->fd, POLLIN, 0 };
		if (peer->channel != NULL)
			fds[count].events = channel_events(peer->channel);
		count++;
	}
	ready = poll(fds, count, clock_timeout(wake_at));
	wake_at = CLOCK_NEVER;
	woken();
	if (ready > 0)
		dispatch(fds, count);
	free(fds);
}
