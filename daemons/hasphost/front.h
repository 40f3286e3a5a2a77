/* What the host has before it: a line with a remote, or Hercules' devices. */
#ifndef FRONT_H
#define FRONT_H

#include <poll.h>
#include <stdbool.h>
#include <stdint.h>

#define FRONT_WATCHED 32

struct front {
	/* Defines the units.  Both end the process if they fail. */
	void (*define)(void);

	/* Takes calls from now on. */
	void (*open)(void);

	/*
	 * Does all that can be done now, the jobs' work included, and returns
	 * when there will be more.  It finds the last poll's results in `fds`,
	 * and leaves there what is to be polled next.
	 */
	uint64_t (*work)(struct pollfd fds[FRONT_WATCHED], uint64_t now);

	void (*close)(void);
};

extern const struct front line_front, hercules_front;

/* Set by a front that has no more to do. */
extern bool front_finished;

/* Listens on the wanted port or a free one, and writes which to any file. */
int front_listen(unsigned wanted, const char *port_file);

#endif
