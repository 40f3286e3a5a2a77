/*
 * What carries a line's bytes; hasp-devices(7) describes the kinds.  A struct
 * device is one call.  The owner's loop: poll what device_poll gives until
 * device_deadline, call device_progress, and while that says DEVICE_UP, read
 * and write.  Nothing waits but device_hangup.
 *
 * The owner ignores SIGPIPE.  A call may have a child process, which it reaps
 * unless the owner has.
 */
#ifndef HASP_DEVICE_H
#define HASP_DEVICE_H

#include <poll.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <hasp/error.h>

/* Only the name is required.  The strings must outlast the call. */
struct device_options {
	const char *name; /* as in the configuration */
	bool wire;	  /* the framing in use */

	/* For a port. */
	unsigned speed; /* bit/s; 0 leaves it as it is */
	bool internal_clock, half_duplex;
	const char *phone; /* NULL or "" for a leased line */
	bool v25bis;	   /* else AT commands */

	/* For the builtin host, which keeps its state in folder/host. */
	const char *folder, *protocol, *remote, *codepage;
};

enum device_state {
	DEVICE_CALLING, /* for ever if it listens; else it gives up by itself */
	DEVICE_UP,
	DEVICE_DOWN /* for good: see device_fault, and hang up */
};

struct device;

/* Whether a name, or a phone number, is well formed.  These open nothing. */
int device_check(const char *name, struct error *);
int device_check_phone(const char *phone, struct error *);

/* Whether that kind of device has wire framing unless told otherwise. */
bool device_is_wire(const char *name);

/* Whether a call with these options goes by telephone. */
bool device_dials(const struct device_options *);

/* Starts a call.  Never NULL: one that fails at once is DEVICE_DOWN. */
struct device *device_call(const struct device_options *);

/* Ends and frees a call, or NULL.  Can take three seconds. */
void device_hangup(struct device *);

struct pollfd device_poll(const struct device *);
uint64_t device_deadline(const struct device *); /* on clock_ms */

/* Goes on with the call and with unfinished writes.  Cheap if all is done. */
enum device_state device_progress(struct device *);
enum device_state device_state(const struct device *);

/* The bytes that have come.  0 if there are none, or the call is now down. */
size_t device_read(struct device *, uint8_t *, size_t);

/* Sends one whole frame; what cannot go now is kept.  It may go down. */
void device_write(struct device *, const uint8_t *, size_t);

/* Why it is down, as "cannot connect to host:3780: Connection refused". */
const char *device_fault(const struct device *);

/*
 * The answering side.  device_listen gives a socket to poll, or -1; a *port of
 * 0 becomes a free one.  device_accept gives a call that is up, or NULL if
 * nobody is waiting.  device_adopt makes one of descriptors that it takes over.
 */
int device_listen(const char *address, uint16_t *port, struct error *);
struct device *device_accept(int listener);
struct device *device_adopt(int in, int out);

#endif
