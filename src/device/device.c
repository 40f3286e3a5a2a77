/* The table of kinds, and what their calls have in common. */
#include <sys/wait.h>

#include <errno.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <hasp/alloc.h>
#include <hasp/clock.h>
#include <hasp/io.h>
#include <hasp/process.h>

#include "kind.h"

#define UNSENT_LIMIT (1U << 20)

/* The first whose prefix fits is taken. */
static const struct device_kind *const kinds[] = {
	&device_tcp,
	&device_listener,
	&device_exec,
	&device_builtin,
	&device_synclink,
	&device_named_synclink,
	&device_tty,
};

/* Descriptors that came ready for use. */
static const struct device_kind adopted = { .prefix = "" };

static const struct device_kind *
find_kind(const char *name)
{
	for (size_t i = 0; i < NITEMS(kinds); i++) {
		const char *prefix = kinds[i]->prefix;

		if (strncmp(name, prefix, strlen(prefix)) == 0)
			return kinds[i];
	}
	return NULL;
}

int
device_check(const char *name, struct error *error)
{
	const struct device_kind *kind = find_kind(name);

	if (kind == NULL)
		return error_set(error,
		    "a device is tcp://HOST:PORT, listen://ADDRESS:PORT, "
		    "exec:COMMAND, /dev/NAME, synclink:PATH or builtin");
	return kind->check(name + strlen(kind->prefix), error);
}

int
device_check_phone(const char *phone, struct error *error)
{
	if (phone[strspn(phone, "0123456789*#-, ()+WPTwpt")] != '\0' ||
	    strlen(phone) > 60)
		return error_set(error,
		    "a phone number is up to 60 digits, with '*', '#', '+', "
		    "blanks, brackets, '-' or ',' for a pause, W to wait for a "
		    "tone, and P or T for pulses or tones");
	return 0;
}

bool
device_is_wire(const char *name)
{
	const struct device_kind *kind = find_kind(name);

	return kind != NULL && kind->wire;
}

bool
device_dials(const struct device_options *options)
{
	const struct device_kind *kind = find_kind(options->name);

	return kind != NULL && kind->dials && options->phone != NULL &&
	    *options->phone != '\0';
}

struct device *
device_new(const struct device_kind *kind)
{
	struct device *device = xcalloc(1, sizeof(*device));

	device->kind = kind;
	device->in = device->out = -1;
	device->awaited = POLLIN;
	device->deadline = CLOCK_NEVER;
	return device;
}

struct device *
device_call(const struct device_options *options)
{
	struct device *device = device_new(&adopted);

	device->options = *options;
	if (device_check(options->name, &device->fault) == -1) {
		device->state = DEVICE_DOWN;
		return device;
	}
	device->kind = find_kind(options->name);
	device->kind->call(
	    device, options->name + strlen(device->kind->prefix));
	return device;
}

struct device *
device_adopt(int in, int out)
{
	struct device *device = device_new(&adopted);

	device->in = in;
	device->out = out;
	if (io_set_blocking(in, false) == -1 ||
	    io_set_blocking(out, false) == -1)
		device_fail(device, "cannot use the line: %s", strerror(errno));
	else
		device_up(device);
	return device;
}

void
device_use(struct device *device, int fd)
{
	if (device->out != device->in)
		io_close(&device->out);
	io_close(&device->in);
	device->in = device->out = fd;
}

void
device_up(struct device *device)
{
	device->state = DEVICE_UP;
	device->awaited = POLLIN;
	device->deadline = CLOCK_NEVER;
}

void
device_fail(struct device *device, const char *format, ...)
{
	va_list ap;

	if (device->state == DEVICE_DOWN)
		return;
	device->state = DEVICE_DOWN;
	va_start(ap, format);
	vsnprintf(device->fault.text, sizeof(device->fault.text), format, ap);
	va_end(ap);
}

void
device_reap(struct device *device, unsigned milliseconds)
{
	const uint64_t deadline = clock_ms() + milliseconds;

	/* Only an unreaped child's number is sure to be still its own. */
	while (
	    device->child > 0 && waitpid(device->child, NULL, WNOHANG) == 0) {
		if (clock_ms() >= deadline) {
			kill(device->child, SIGKILL);
			process_wait(device->child);
			break;
		}
		poll(NULL, 0, 1);
	}
	device->child = 0;
}

/* A failure of 0 is the end of the file. */
static void
lose(struct device *device, int failure)
{
	if (device->kind->explain != NULL)
		device->kind->explain(device);
	if (failure == 0 || failure == EPIPE || failure == ECONNRESET)
		device_fail(device, "the other end hung up");
	else
		device_fail(device, "the line failed: %s", strerror(failure));
}

static void
flush(struct device *device)
{
	ssize_t n;

	if (device->state != DEVICE_UP || device->nunsent == 0)
		return;
	device->held = device->kind->clear_to_send != NULL &&
	    !device->kind->clear_to_send(device);
	if (device->held)
		return;
	n = write(device->out, device->unsent, device->nunsent);
	if (n == -1 && errno != EAGAIN && errno != EINTR)
		lose(device, errno);
	if (n > 0) {
		device->nunsent -= (size_t)n;
		memmove(device->unsent, device->unsent + n, device->nunsent);
	}
}

void
device_hangup(struct device *device)
{
	if (device == NULL)
		return;
	flush(device);
	if (device->kind->hangup != NULL)
		device->kind->hangup(device);
	device_use(device, -1);
	device_reap(device, 0);
	free(device->unsent);
	free(device->own);
	free(device);
}

struct pollfd
device_poll(const struct device *device)
{
	if (device->state == DEVICE_DOWN)
		return (struct pollfd){ .fd = -1 };
	if (device->state != DEVICE_UP || device->nunsent == 0 || device->held)
		return (struct pollfd){ device->in, device->awaited, 0 };
	if (device->in == device->out)
		return (struct pollfd){ device->out, POLLIN | POLLOUT, 0 };
	return (struct pollfd){ device->out, POLLOUT, 0 };
}

uint64_t
device_deadline(const struct device *device)
{
	return device->state == DEVICE_DOWN ? 0 : device->deadline;
}

static bool
due(const struct device *device)
{
	if (device->state != DEVICE_UP)
		return device->state == DEVICE_CALLING;
	return device->deadline != CLOCK_NEVER &&
	    clock_ms() >= device->deadline;
}

enum device_state
device_progress(struct device *device)
{
	if (due(device))
		device->kind->progress(device);
	flush(device);
	return device->state;
}

enum device_state
device_state(const struct device *device)
{
	return device->state;
}

size_t
device_read(struct device *device, uint8_t *bytes, size_t size)
{
	ssize_t n;

	if (device->state != DEVICE_UP || size == 0)
		return 0;
	n = read(device->in, bytes, size);
	if (n == 0 || (n == -1 && errno != EAGAIN && errno != EINTR))
		lose(device, n == 0 ? 0 : errno);
	if (n <= 0)
		return 0;
	if (device->kind->received != NULL)
		device->kind->received(device, bytes, (size_t)n);
	return (size_t)n;
}

void
device_write(struct device *device, const uint8_t *frame, size_t size)
{
	if (device->nunsent > UNSENT_LIMIT)
		device_fail(device, "the other end has stopped reading");
	if (device->state != DEVICE_UP || size == 0)
		return;
	device->unsent =
	    xreallocarray(device->unsent, device->nunsent + size, 1);
	memcpy(device->unsent + device->nunsent, frame, size);
	device->nunsent += size;
	flush(device);
}

const char *
device_fault(const struct device *device)
{
	return device->fault.text;
}
