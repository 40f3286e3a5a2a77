/*
 * Each transfer has a child to itself.  Starting one costs more than sending a
 * small job does, so a child that has finished is kept a moment for the next.
 */
#include <poll.h>
#include <unistd.h>

#include <hasp/alloc.h>
#include <hasp/io.h>
#include <hasp/notice.h>
#include <hasp/process.h>
#include <hasp/sys.h>
#include <hasp/transfer.h>

#include "child.h"
#include "station.h"
#include "watch.h"

#define MAX_SPARES 8
#define SPARE_LIFE SECONDS(1)

static struct pool {
	const char *program;
	int spares[MAX_SPARES];
	size_t count;
	uint64_t used_at;
} pools[CHILD_KINDS] = {
	[CHILD_XMIT] = { .program = "haspxmit" },
	[CHILD_RECV] = { .program = "hasprecv" },
};

static int
start(const char *program)
{
	const char *const argv[] = { program, station->line->name, NULL };
	int fds[] = { -1, -1, STDERR_FILENO, -1, -1, LINE_LOCK_FD };
	int pair[2];

	if (sys_packet_pair(pair) == -1)
		return -1;
	fds[TRANSFER_SOCKET_FD] = pair[1];
	fds[TRANSFER_SPOOL_FD] = station->spool.fd;
	if (io_set_blocking(pair[0], false) == -1 ||
	    process_start_ours(argv, fds, NITEMS(fds)) == -1)
		io_close(&pair[0]);
	io_close(&pair[1]);
	return pair[0];
}

int
child_take(enum child_kind kind)
{
	struct pool *pool = &pools[kind];

	while (pool->count > 0) {
		struct pollfd spare = { .fd = pool->spares[--pool->count],
			.events = POLLIN };

		/* A spare has nothing to say, unless it has died. */
		if (poll(&spare, 1, 0) == 0)
			return spare.fd;
		io_close(&spare.fd);
	}
	return start(pool->program);
}

void
child_return(enum child_kind kind, int *fd)
{
	struct pool *pool = &pools[kind];

	if (*fd != -1 && pool->count < MAX_SPARES) {
		pool->spares[pool->count++] = *fd;
		pool->used_at = watch_now();
		*fd = -1;
	}
	io_close(fd);
}

void
children_service(void)
{
	for (struct pool *pool = pools; pool < pools + CHILD_KINDS; pool++)
		while (pool->count > 0 && watch_due(pool->used_at + SPARE_LIFE))
			io_close(&pool->spares[--pool->count]);
}
