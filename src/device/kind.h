/* The inside of a call, and what each kind of device supplies. */
#ifndef DEVICE_KIND_H
#define DEVICE_KIND_H

#include <sys/types.h>

#include <hasp/device.h>

/* All but `check` and `call` may be NULL.  `rest` follows the prefix. */
struct device_kind {
	const char *prefix;
	bool wire, dials;
	int (*check)(const char *rest, struct error *);
	void (*call)(struct device *, const char *rest);
	/* While calling, and whenever the deadline has come. */
	void (*progress)(struct device *);
	void (*received)(struct device *, const uint8_t *, size_t);
	/* False keeps the frame back for now. */
	bool (*clear_to_send)(struct device *);
	/* Says why the far end has gone, if it knows more than errno. */
	void (*explain)(struct device *);
	/* Before the descriptors are closed. */
	void (*hangup)(struct device *);
};

struct device {
	const struct device_kind *kind;
	struct device_options options;
	enum device_state state;
	int in, out;	   /* may be one and the same */
	short awaited;	   /* of `in` */
	bool held;	   /* clear_to_send has said no */
	uint64_t deadline; /* for the kind's `progress` */
	uint8_t *unsent;
	size_t nunsent;
	pid_t child; /* or 0 */
	void *own;   /* the kind's; freed with the call */
	struct error fault;
};

extern const struct device_kind device_tcp, device_listener, device_exec,
    device_builtin, device_synclink, device_named_synclink, device_tty;

struct device *device_new(const struct device_kind *);

/* Makes fd, which may be -1, the only descriptor, closing the one before. */
void device_use(struct device *, int fd);
void device_up(struct device *);

/* The first fault is the one that is kept. */
void device_fail(struct device *, const char *, ...) PRINTF_LIKE(2, 3);

/* Gives the child that long to exit, and then kills it. */
void device_reap(struct device *, unsigned milliseconds);

#endif
