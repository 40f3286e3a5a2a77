/* A request to the keeper is one packet: a uid, with a socket. */

#include <errno.h>
#include <string.h>

#include <hasp/io.h>
#include <hasp/keeper.h>
#include <hasp/sys.h>

int
keeper_run(int keeper_fd, uid_t uid)
{
	int ends[2];
	ssize_t n;

	if (sys_socket_pair(ends) == -1)
		return -1;
	do
		n = sys_packet_send(keeper_fd, &uid, sizeof(uid), ends[1]);
	while (n == -1 && errno == EINTR);
	io_close(&ends[1]);
	if (n == -1)
		io_close(&ends[0]);
	return ends[0];
}

int
keeper_accept(int keeper_fd, uid_t *uid, int *fd)
{
	char packet[sizeof(*uid) + 1]; /* so that a long one shows */
	const ssize_t n =
	    sys_packet_receive(keeper_fd, packet, sizeof(packet), fd);

	if (n == sizeof(*uid) && *fd != -1) {
		memcpy(uid, packet, sizeof(*uid));
		return 1;
	}
	io_close(fd);
	return n == 0 ? 0 : -1;
}
