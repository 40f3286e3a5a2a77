/* hasprecv: keeps an output safe on the disk while haspmain adds to it. */
#include <err.h>
#include <errno.h>
#include <signal.h>
#include <unistd.h>

#include <hasp/io.h>
#include <hasp/process.h>
#include <hasp/sys.h>
#include <hasp/transfer.h>

static const char usage[] = "usage: hasprecv LINE\n"
			    "haspmain starts this program; see hasprecv(8).\n";

static int file = -1;

/*
 * The first failure stands until the file is closed.  The kernel reports a
 * lost write only once, so a later sync would succeed without the data.
 */
static int failure;

/* No sync of a file counts until its name is on the disk too. */
static void
adopt(int fd)
{
	io_close(&file);
	file = fd;
	failure = sys_sync(TRANSFER_SPOOL_FD) == -1 ? errno : 0;
}

static void
secure(enum recv_order order)
{
	if (sys_sync_data(file) == -1 && failure == 0)
		failure = errno;
	if (order == RECV_CLOSE)
		io_close(&file);
	if (sys_packet_send(
		TRANSFER_SOCKET_FD, &failure, sizeof(failure), -1) == -1)
		_exit(0);
}

int
main(int argc, char *argv[])
{
	uint8_t order;
	ssize_t n;
	int fd;

	process_help(argc, argv, usage);
	/* A service manager signals us all, but the file must be finished. */
	signal(SIGTERM, SIG_IGN);
	while (
	    (n = sys_packet_receive(TRANSFER_SOCKET_FD, &order, 1, &fd)) == 1) {
		if (order == RECV_ADOPT)
			adopt(fd);
		else if (order == RECV_RELEASE)
			io_close(&file);
		else
			secure(order);
	}
	if (n == -1 && errno == ENOTSOCK)
		errx(2, "only haspmain starts this program");
	return 0;
}
