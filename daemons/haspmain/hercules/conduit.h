/*
 * A connection to one of Hercules' devices: a socket, or a command's input and
 * output.  Unlike a line's device it can be half closed, it takes only what
 * it has room for, and it tells a clean end from any other.  Nothing waits.
 */
#ifndef HERCULES_CONDUIT_H
#define HERCULES_CONDUIT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum conduit_state {
	CONDUIT_CALLING,
	CONDUIT_OPEN,
	CONDUIT_CLOSED,	  /* by the other end, in good order */
	CONDUIT_DECLINED, /* by a command that says it has passed nothing on */
	CONDUIT_RESET,	  /* by the other end of a socket */
	CONDUIT_FAILED
};

struct conduit;

bool conduit_is_command(const char *device);

/* For "tcp://..." or "exec:...".  Never NULL. */
struct conduit *conduit_call(const char *device);

/* A command and its children are ended.  It may be NULL. */
void conduit_close(struct conduit *);

/* Goes on with the call, and has the loop wake when there is more to do. */
enum conduit_state conduit_progress(struct conduit *);

/* Each returns the bytes moved, and if none has the loop wake for more. */
size_t conduit_read(struct conduit *, uint8_t *, size_t);
size_t conduit_write(struct conduit *, const uint8_t *, size_t);

/* Sends the end of file. */
void conduit_finish(struct conduit *);

/* While this is set, a socket is reset and not just closed if we die. */
void conduit_guard(struct conduit *, bool);

/* Why it is over.  It never quotes a command, which may hold a password. */
const char *conduit_fault(const struct conduit *);

#endif
