/*
 * A local socket's address holds about a hundred bytes.  For a longer path a
 * child, which shares the socket, works from within the folder; we might not be
 * able to come back from there ourselves.
 */
#include <sys/socket.h>
#include <sys/un.h>

#include <errno.h>
#include <stdio.h>
#include <unistd.h>

#include <hasp/sys.h>

#include "helper.h"

static int
attach(int socket, bool binding, const char *folder, const char *name)
{
	struct sockaddr_un address = { .sun_family = AF_UNIX };
	const struct sockaddr *any = (const struct sockaddr *)&address;

	if (snprintf(address.sun_path, sizeof(address.sun_path), "%s/%s",
		folder, name) >= (int)sizeof(address.sun_path)) {
		errno = ENAMETOOLONG;
		return -1;
	}
	return binding ? bind(socket, any, sizeof(address)) :
			 connect(socket, any, sizeof(address));
}

/* Binds in an open folder, or else connects in a named one. */
static int
attach_within(int socket, int dirfd, const char *folder, const char *name)
{
	int report, result;
	pid_t pid = helper_fork(&report);

	if (pid == -1)
		return -1;
	if (pid == 0) {
		if ((folder == NULL ? fchdir(dirfd) : chdir(folder)) == -1 ||
		    attach(socket, folder == NULL, ".", name) == -1)
			helper_fail(report);
		_exit(0);
	}
	result = helper_outcome(report);
	helper_reap(pid);
	return result;
}

int
sys_bind_in(int socket, int dirfd, const char *name)
{
	return attach_within(socket, dirfd, NULL, name);
}

int
sys_connect_in(int socket, const char *folder, const char *name)
{
	if (attach(socket, false, folder, name) == 0)
		return 0;
	return errno == ENAMETOOLONG ? attach_within(socket, -1, folder, name) :
				       -1;
}
