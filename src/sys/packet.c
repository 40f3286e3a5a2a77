#include <sys/socket.h>

#include <errno.h>
#include <poll.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include <hasp/passfd.h>
#include <hasp/sys.h>

#include "which.h"

static ssize_t
hand_over(ssize_t n, int came, int *fd)
{
	const int saved = errno;

	if (fd != NULL)
		*fd = n > 0 ? came : -1;
	if (came != -1 && (fd == NULL || n <= 0))
		close(came);
	errno = saved;
	return n;
}

#ifdef ON_LINUX

int
sys_packet_pair(int ends[2])
{
	return socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends);
}

ssize_t
sys_packet_send(int socket, const void *data, size_t size, int fd)
{
	return passfd_send(socket, data, size, fd);
}

ssize_t
sys_packet_receive(int socket, void *data, size_t size, int *fd)
{
	int came;
	ssize_t n = passfd_receive(socket, data, size, &came);

	return hand_over(n, came, fd);
}

#else

/* On a stream, each packet follows its length, in the same write. */
#define MAX_PACKET (1U << 20)

/* For the rest of a packet, which its sender is in the middle of writing. */
#define PATIENCE_MS 10000

int
sys_packet_pair(int ends[2])
{
	return sys_socket_pair(ends);
}

static bool
ready(int socket, short events, int ms)
{
	struct pollfd p = { .fd = socket, .events = events };
	int n;

	while ((n = poll(&p, 1, ms)) == -1 && errno == EINTR)
		continue;
	return n == 1;
}

static int
send_rest(int socket, const uint8_t *data, size_t size)
{
	while (size > 0 && ready(socket, POLLOUT, -1)) {
		ssize_t n = passfd_send(socket, data, size, -1);

		if (n == -1 && errno != EAGAIN && errno != EINTR)
			break;
		data += n > 0 ? n : 0;
		size -= n > 0 ? (size_t)n : 0;
	}
	return size == 0 ? 0 : -1;
}

ssize_t
sys_packet_send(int socket, const void *data, size_t size, int fd)
{
	const uint32_t length = (uint32_t)size;
	const size_t total = sizeof(length) + size;
	uint8_t *packet = malloc(total);
	ssize_t n;

	if (packet == NULL)
		return -1;
	memcpy(packet, &length, sizeof(length));
	memcpy(packet + sizeof(length), data, size);
	if ((n = passfd_send(socket, packet, total, fd)) != -1)
		n = send_rest(socket, packet + n, total - (size_t)n);
	free(packet);
	return n == -1 ? -1 : (ssize_t)size;
}

/* With no place for them, the bytes are dropped. */
static bool
receive_rest(int socket, uint8_t *data, size_t size)
{
	uint8_t unwanted[512];

	while (size > 0 && ready(socket, POLLIN, PATIENCE_MS)) {
		ssize_t n = recv(socket, data != NULL ? data : unwanted,
		    data != NULL || size < sizeof(unwanted) ? size :
							      sizeof(unwanted),
		    0);

		if (n <= 0)
			break;
		if (data != NULL)
			data += n;
		size -= (size_t)n;
	}
	return size == 0;
}

ssize_t
sys_packet_receive(int socket, void *data, size_t size, int *fd)
{
	uint32_t length;
	int came;
	ssize_t n = passfd_receive(socket, &length, sizeof(length), &came);

	if (n <= 0)
		return hand_over(n, came, fd);
	if (receive_rest(
		socket, (uint8_t *)&length + n, sizeof(length) - (size_t)n) &&
	    length <= MAX_PACKET) {
		size = length < size ? length : size;
		if (receive_rest(socket, data, size) &&
		    receive_rest(socket, NULL, length - size))
			return hand_over((ssize_t)size, came, fd);
	}
	/* Nothing says where the next one starts. */
	shutdown(socket, SHUT_RDWR);
	errno = EPROTO;
	return hand_over(-1, came, fd);
}

#endif
