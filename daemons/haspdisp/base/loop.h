/* The poll loop: channels to other processes, plain descriptors and time. */
#ifndef HASPDISP_LOOP_H
#define HASPDISP_LOOP_H

#include <stdbool.h>
#include <stdint.h>

#include <hasp/channel.h>

struct peer;

struct peer_handler {
	void (*message)(void *owner, json_t *); /* borrows the message */
	void (*ended)(void *owner);		/* the peer is closed already */
};

/* Takes the channel over.  The handler may be NULL, to ignore everything. */
struct peer *peer_open(
    struct channel *, const struct peer_handler *, void *owner);
void peer_hand_over(struct peer *, const struct peer_handler *, void *owner);
void peer_close(struct peer *);
struct channel *peer_channel(const struct peer *);

/* Takes the reference.  The message is written before the loop next waits. */
void peer_send(struct peer *, json_t *);

/* Calls `ready` whenever the descriptor can be read. */
void loop_watch(int fd, void (*ready)(int));
void loop_unwatch(int fd);

/* True if the time has come; if not, the next wait will end by then. */
bool loop_due(uint64_t deadline);

/* The next wait will end by then, or not sleep at all. */
void loop_wake(uint64_t deadline);

void loop_flush(void);

/* Waits for something to happen, calls `woken`, and handles it. */
void loop_wait(void (*woken)(void));

#endif
