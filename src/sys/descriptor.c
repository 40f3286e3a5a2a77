/* No program here has threads, so none can fork between a call and its flags.
 */
#include <sys/socket.h>

#include <fcntl.h>

#include <hasp/sys.h>

#include "which.h"

#if defined(ON_LINUX) || defined(ON_BSD)

static int
socket_flags(enum sys_mode mode)
{
	return SOCK_CLOEXEC | (mode == SYS_NONBLOCKING ? SOCK_NONBLOCK : 0);
}

int
sys_pipe(int ends[2], enum sys_mode mode)
{
	return pipe2(
	    ends, O_CLOEXEC | (mode == SYS_NONBLOCKING ? O_NONBLOCK : 0));
}

int
sys_socket(int domain, enum sys_mode mode)
{
	return socket(domain, SOCK_STREAM | socket_flags(mode), 0);
}

int
sys_socket_pair(int ends[2])
{
	return socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends);
}

int
sys_accept(int listener, enum sys_mode mode)
{
	return accept4(listener, NULL, NULL, socket_flags(mode));
}

#else

/* None of this can fail on a descriptor that has just been made. */
static int
prepare(int fd, enum sys_mode mode)
{
	int flags;

	if (fd == -1)
		return -1;
	/* An accepted socket may have inherited the listener's mode. */
	flags = fcntl(fd, F_GETFL) & ~O_NONBLOCK;
	fcntl(
	    fd, F_SETFL, mode == SYS_NONBLOCKING ? flags | O_NONBLOCK : flags);
	fcntl(fd, F_SETFD, FD_CLOEXEC);
#ifdef SO_NOSIGPIPE
	setsockopt(fd, SOL_SOCKET, SO_NOSIGPIPE, &(int){ 1 }, sizeof(int));
#endif
	return fd;
}

static int
prepare_both(int made, const int ends[2], enum sys_mode mode)
{
	for (int i = 0; i < 2 && made == 0; i++)
		prepare(ends[i], mode);
	return made;
}

int
sys_pipe(int ends[2], enum sys_mode mode)
{
	return prepare_both(pipe(ends), ends, mode);
}

int
sys_socket(int domain, enum sys_mode mode)
{
	return prepare(socket(domain, SOCK_STREAM, 0), mode);
}

int
sys_socket_pair(int ends[2])
{
	return prepare_both(
	    socketpair(AF_UNIX, SOCK_STREAM, 0, ends), ends, SYS_BLOCKING);
}

int
sys_accept(int listener, enum sys_mode mode)
{
	return prepare(accept(listener, NULL, NULL), mode);
}

#endif
