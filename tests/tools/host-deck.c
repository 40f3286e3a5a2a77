/*
 * host-deck [-r] PORT: sends the standard input to a socket reader on loopback.
 * Exits 0 on a clean close, 3 if it was refused before it wrote, and 4 if it
 * got an error after that.  With -r it resets the connection in place of ending
 * it.
 */
#include <sys/socket.h>

#include <netinet/in.h>

#include <err.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <hasp/io.h>

#define REFUSAL_MS 50

int
main(int argc, char **argv)
{
	static const struct linger reset = { .l_onoff = 1 };
	struct sockaddr_in address = { .sin_family = AF_INET,
		.sin_addr.s_addr = htonl(INADDR_LOOPBACK) };
	bool resets = argc == 3 && strcmp(argv[1], "-r") == 0;
	int fd = socket(AF_INET, SOCK_STREAM, 0);
	char bytes[4096];
	ssize_t size;

	if (argc != 2 + resets)
		errx(2, "usage: host-deck [-r] PORT");
	address.sin_port =
	    htons((uint16_t)strtonum(argv[argc - 1], 1, UINT16_MAX, NULL));
	signal(SIGPIPE, SIG_IGN);
	if (fd == -1 ||
	    connect(fd, (struct sockaddr *)&address, sizeof(address)) == -1)
		err(1, "cannot call port %s", argv[argc - 1]);
	if (poll(&(struct pollfd){ fd, POLLIN, 0 }, 1, REFUSAL_MS) != 0)
		return 3;
	while ((size = read(STDIN_FILENO, bytes, sizeof(bytes))) > 0)
		if (io_write(fd, bytes, (size_t)size) == -1)
			return 4;
	if (resets)
		return setsockopt(fd, SOL_SOCKET, SO_LINGER, &reset,
			   sizeof(reset)) != 0;
	return shutdown(fd, SHUT_WR) == 0 && read(fd, bytes, 1) == 0 ? 0 : 4;
}
