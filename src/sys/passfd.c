#include <sys/socket.h>

#include <fcntl.h>
#include <string.h>

#include <hasp/passfd.h>

#include "which.h"

/* Where it is lacking, sys.h's sockets have SO_NOSIGPIPE. */
#ifndef MSG_NOSIGNAL
#define MSG_NOSIGNAL 0
#endif

#if defined(ON_LINUX) || defined(ON_BSD)
#define RECEIVE_FLAGS MSG_CMSG_CLOEXEC
#else
#define RECEIVE_FLAGS 0
#endif

union rights {
	struct cmsghdr header;
	char space[CMSG_SPACE(sizeof(int))];
};

ssize_t
passfd_send(int socket, const void *data, size_t size, int fd)
{
	/* An iovec cannot say that it is only read. */
	union {
		const void *given;
		void *base;
	} bytes = { data };
	struct iovec iov = { bytes.base, size };
	struct msghdr message = { .msg_iov = &iov, .msg_iovlen = 1 };
	union rights rights;

	if (fd != -1) {
		memset(&rights, 0, sizeof(rights));
		rights.header.cmsg_len = CMSG_LEN(sizeof(fd));
		rights.header.cmsg_level = SOL_SOCKET;
		rights.header.cmsg_type = SCM_RIGHTS;
		memcpy(rights.space + CMSG_LEN(0), &fd, sizeof(fd));
		message.msg_control = &rights;
		message.msg_controllen = sizeof(rights);
	}
	return sendmsg(socket, &message, MSG_NOSIGNAL);
}

ssize_t
passfd_receive(int socket, void *data, size_t size, int *fd)
{
	struct iovec iov = { data, size };
	union rights rights;
	/* With room for exactly one, the kernel closes any others. */
	struct msghdr message = { .msg_iov = &iov,
		.msg_iovlen = 1,
		.msg_control = &rights,
		.msg_controllen = CMSG_LEN(sizeof(*fd)) };
	ssize_t n = recvmsg(socket, &message, RECEIVE_FLAGS);

	*fd = -1;
	if (n != -1 && message.msg_controllen >= CMSG_LEN(sizeof(*fd)) &&
	    rights.header.cmsg_type == SCM_RIGHTS)
		memcpy(fd, rights.space + CMSG_LEN(0), sizeof(*fd));
	if (RECEIVE_FLAGS == 0 && *fd != -1)
		fcntl(*fd, F_SETFD, FD_CLOEXEC);
	return n;
}
