/* What the loop waits for, gathered afresh each time round. */
#include <sys/param.h>

#include <err.h>
#include <errno.h>
#include <poll.h>
#include <time.h>

#include <hasp/alloc.h>
#include <hasp/clock.h>

#include "watch.h"

#define EAGER_NS 200000
#define SHORTEST_REST 4 /* waits that are slept after looking in vain */
#define LONGEST_REST 1024

static struct pollfd *wanted;
static int *ready;
static size_t nwanted, nready, room;
static uint64_t wake_at = CLOCK_NEVER;
static bool eager;
static uint64_t now;

uint64_t
watch_now(void)
{
	return now != 0 ? now : (now = clock_ms());
}

void
watch_fd(int fd, short events)
{
	if (nwanted == room) {
		room += 16;
		wanted = xreallocarray(wanted, room, sizeof(*wanted));
		ready = xreallocarray(ready, room, sizeof(*ready));
	}
	wanted[nwanted++] = (struct pollfd){ .fd = fd, .events = events };
}

void
watch_until(uint64_t deadline)
{
	if (deadline < wake_at)
		wake_at = deadline;
}

bool
watch_due(uint64_t deadline)
{
	if (watch_now() >= deadline)
		return true;
	watch_until(deadline);
	return false;
}

void
watch_eagerly(void)
{
	eager = true;
}

static int64_t
nanoseconds(void)
{
	struct timespec t;

	clock_gettime(CLOCK_MONOTONIC, &t);
	return (int64_t)t.tv_sec * 1000000000 + t.tv_nsec;
}

/*
 * To sleep and be woken takes longer than a host on this machine takes to
 * answer.  So we first look without sleeping, for as long as that pays.
 */
static bool
comes_at_once(void)
{
	static unsigned rest, next_rest = SHORTEST_REST;
	int64_t limit;

	if (rest > 0) {
		rest--;
		return false;
	}
	for (limit = nanoseconds() + EAGER_NS; nanoseconds() < limit;) {
		if (poll(wanted, nwanted, 0) > 0) {
			next_rest = SHORTEST_REST;
			return true;
		}
	}
	rest = next_rest;
	next_rest = MIN(2 * next_rest, LONGEST_REST);
	return false;
}

void
watch_wait(void)
{
	int timeout = clock_timeout(wake_at);
	bool over = eager && timeout != 0 && comes_at_once();

	if (!over && poll(wanted, nwanted, timeout) == -1 && errno != EINTR)
		err(1, "poll");
	eager = false;
	nready = 0;
	for (size_t i = 0; i < nwanted; i++)
		if (wanted[i].revents != 0)
			ready[nready++] = wanted[i].fd;
	nwanted = 0;
	wake_at = CLOCK_NEVER;
	now = clock_ms();
}

bool
watch_ready(int fd)
{
	for (size_t i = 0; i < nready; i++)
		if (ready[i] == fd)
			return true;
	return false;
}
