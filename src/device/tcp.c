/* tcp:// calls a host, and listen:// waits for one. */
#include <sys/socket.h>

#include <netinet/in.h>
#include <netinet/tcp.h>

#include <errno.h>
#include <fcntl.h>
#include <netdb.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include <hasp/alloc.h>
#include <hasp/clock.h>
#include <hasp/io.h>
#include <hasp/sys.h>

#include "endpoint.h"
#include "kind.h"

#define RESOLVE_MS 30000
#define CONNECT_MS 10000 /* for each address */

struct call {
	const char *name; /* HOST:PORT */
	struct endpoint endpoint;
	struct addresses found;
	size_t tried;
};

static void
turn_on(int fd, int level, int option)
{
	const int on = 1;

	setsockopt(fd, level, option, &on, sizeof(on));
}

/* DLE ETB or DLE ACK0: the frame is whole, and our answer carries the ACK. */
static bool
ends_frame(const uint8_t *bytes, size_t size)
{
	return size >= 2 && bytes[size - 2] == 0x10 &&
	    (bytes[size - 1] == 0x26 || bytes[size - 1] == 0x70);
}

/*
 * Hercules writes a byte at a time with Nagle's algorithm on, so the rest of a
 * frame waits for our ACK, which Linux would delay by 40 ms.  The option does
 * not last, and costs a packet, so it is set after each read that needs it.
 */
static void
acknowledge(struct device *device, const uint8_t *bytes, size_t size)
{
	if (ends_frame(bytes, size))
		return;
#ifdef TCP_QUICKACK
	turn_on(device->in, IPPROTO_TCP, TCP_QUICKACK);
#else
	(void)device;
#endif
}

static void
connected(struct device *device)
{
	turn_on(device->in, IPPROTO_TCP, TCP_NODELAY);
	/* An idle 3780 says nothing, so nothing else would show a dead peer. */
	turn_on(device->in, SOL_SOCKET, SO_KEEPALIVE);
	device_up(device);
}

static int
check(const char *rest, struct error *error)
{
	struct endpoint endpoint;

	return endpoint_parse(rest, &endpoint, error);
}

/* Goes on to the next address; `failure` is why the last was of no use. */
static void
connect_next(struct device *device, int failure)
{
	struct call *call = device->own;

	while (call->tried < call->found.count) {
		const struct sockaddr *address =
		    (struct sockaddr *)&call->found.address[call->tried];
		const socklen_t length = call->found.length[call->tried++];

		device_use(
		    device, sys_socket(address->sa_family, SYS_NONBLOCKING));
		if (device->in != -1 &&
		    (connect(device->in, address, length) == 0 ||
			errno == EINPROGRESS)) {
			device->awaited = POLLOUT;
			device->deadline = clock_ms() + CONNECT_MS;
			return;
		}
		failure = errno;
	}
	device_fail(
	    device, "cannot connect to %s: %s", call->name, strerror(failure));
}

static void
await_connection(struct device *device)
{
	struct pollfd ready = device_poll(device);
	int failure = ETIMEDOUT;
	socklen_t length = sizeof(failure);

	if (poll(&ready, 1, 0) == 1)
		getsockopt(device->in, SOL_SOCKET, SO_ERROR, &failure, &length);
	else if (clock_ms() < device->deadline)
		return;
	if (failure == 0)
		connected(device);
	else
		connect_next(device, failure);
}

/* A name server may be slow, so a child asks it. */
static void
start_resolver(struct device *device)
{
	struct call *call = device->own;
	int ends[2] = { -1, -1 };

	if (sys_pipe(ends, SYS_NONBLOCKING) == -1 ||
	    (device->child = fork()) == -1)
		device_fail(device, "cannot look up %s: %s",
		    call->endpoint.host, strerror(errno));
	else if (device->child == 0) {
		dup2(ends[1], STDOUT_FILENO);
		closefrom(STDERR_FILENO + 1);
		endpoint_resolve(&call->endpoint, 0, &call->found);
		_exit(
		    io_write(STDOUT_FILENO, &call->found, sizeof(call->found)));
	}
	io_close(&ends[1]);
	device_use(device, ends[0]);
	device->deadline = clock_ms() + RESOLVE_MS;
}

static void
await_resolver(struct device *device)
{
	struct call *call = device->own;
	const ssize_t n = read(device->in, &call->found, sizeof(call->found));

	if (n == -1 && clock_ms() < device->deadline)
		return;
	device_reap(device, 0);
	if (n != sizeof(call->found))
		call->found.failure = EAI_AGAIN;
	if (call->found.failure != 0)
		device_fail(device, "cannot look up %s: %s",
		    call->endpoint.host, gai_strerror(call->found.failure));
	else
		connect_next(device, EADDRNOTAVAIL);
}

static void
tcp_call(struct device *device, const char *rest)
{
	struct call *call = device->own = xcalloc(1, sizeof(*call));

	call->name = rest;
	endpoint_parse(rest, &call->endpoint, &device->fault);
	endpoint_resolve(&call->endpoint, AI_NUMERICHOST, &call->found);
	if (call->found.failure == 0)
		connect_next(device, EADDRNOTAVAIL);
	else
		start_resolver(device);
}

static void
tcp_progress(struct device *device)
{
	if (device->child != 0)
		await_resolver(device);
	else
		await_connection(device);
}

const struct device_kind device_tcp = {
	.prefix = "tcp://",
	.check = check,
	.call = tcp_call,
	.progress = tcp_progress,
	.received = acknowledge,
};

static int
listen_at(const struct sockaddr *address, socklen_t length)
{
	int fd = sys_socket(address->sa_family, SYS_NONBLOCKING);

	if (fd == -1)
		return -1;
	turn_on(fd, SOL_SOCKET, SO_REUSEADDR);
	if (bind(fd, address, length) == -1 || listen(fd, SOMAXCONN) == -1)
		io_close(&fd);
	return fd;
}

static uint16_t
bound_port(int fd)
{
	union {
		struct sockaddr any;
		struct sockaddr_in four;
		struct sockaddr_in6 six;
	} own = { .six = { 0 } };
	socklen_t length = sizeof(own);

	getsockname(fd, &own.any, &length);
	return ntohs(own.any.sa_family == AF_INET6 ? own.six.sin6_port :
						     own.four.sin_port);
}

int
device_listen(const char *address, uint16_t *port, struct error *error)
{
	struct endpoint endpoint = { .port = *port };
	struct addresses found;
	int fd = -1;

	snprintf(endpoint.host, sizeof(endpoint.host), "%s", address);
	endpoint_resolve(&endpoint, AI_PASSIVE, &found);
	if (found.failure != 0)
		return error_set(error, "cannot look up %s: %s", address,
		    gai_strerror(found.failure));
	for (size_t i = 0; i < found.count && fd == -1; i++)
		fd = listen_at(
		    (struct sockaddr *)&found.address[i], found.length[i]);
	if (fd == -1)
		return error_errno(
		    error, "cannot listen on %s port %u", address, *port);
	*port = bound_port(fd);
	return fd;
}

/* Makes the next caller, if there is one, the device's line. */
static bool
answer(struct device *device, int listener)
{
	const int fd = sys_accept(listener, SYS_NONBLOCKING);

	if (fd == -1)
		return false;
	device_use(device, fd);
	connected(device);
	return true;
}

struct device *
device_accept(int listener)
{
	struct device *device = device_new(&device_listener);

	if (answer(device, listener))
		return device;
	device_hangup(device);
	return NULL;
}

static void
listener_call(struct device *device, const char *rest)
{
	struct endpoint at;

	endpoint_parse(rest, &at, &device->fault);
	device_use(device, device_listen(at.host, &at.port, &device->fault));
	if (device->in == -1)
		device->state = DEVICE_DOWN;
}

/* The listener is closed by the answer, so a second caller is refused. */
static void
listener_progress(struct device *device)
{
	if (!answer(device, device->in) && (errno == EMFILE || errno == ENFILE))
		device_fail(device, "cannot answer: %s", strerror(errno));
}

const struct device_kind device_listener = {
	.prefix = "listen://",
	.check = check,
	.call = listener_call,
	.progress = listener_progress,
	.received = acknowledge,
};
