/*
 * ptyline [-m] [-r reply]... [-s bit/s] [-e n] link command...
 *
 * A line on a pseudo-terminal, which `link` is made to name, with a command at
 * its far end.  -s sets its pace and -e flips a bit in one byte of about n.
 * With -m there is a modem on it, which takes AT and V.25bis commands and gives
 * each -r reply to a call before it lets one through.  What the modem is told,
 * and each error made, is printed.
 */
#include <sys/socket.h>

#include <err.h>
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <termios.h>
#include <unistd.h>

#include <hasp/alloc.h>
#include <hasp/io.h>
#include <hasp/process.h>
#include <hasp/sys.h>

static char **far_end; /* the command */

static struct {
	bool modem;
	const char *replies[8];
	size_t nreplies, calls;
	long speed, one_in;
	int near, far;
	pid_t child;
} line = { .far = -1 };

static void
open_near_end(const char *link)
{
	struct termios settings;
	int slave;

	/* The slave stays open, so that the line outlasts its users. */
	if ((line.near = posix_openpt(O_RDWR | O_NOCTTY | O_CLOEXEC)) == -1 ||
	    unlockpt(line.near) == -1 ||
	    (slave = open(ptsname(line.near), O_RDWR | O_NOCTTY | O_CLOEXEC)) ==
		-1 ||
	    tcgetattr(slave, &settings) == -1)
		err(1, "pseudo-terminal");
	cfmakeraw(&settings);
	if (tcsetattr(slave, TCSANOW, &settings) == -1 ||
	    symlink(ptsname(line.near), link) == -1)
		err(1, "%s", link);
}

static void
connect_far_end(void)
{
	int ends[2];

	if (sys_socket_pair(ends) == -1 || (line.child = fork()) == -1)
		err(1, "cannot start %s", far_end[0]);
	if (line.child == 0) {
		dup2(ends[1], STDIN_FILENO);
		dup2(ends[1], STDOUT_FILENO);
		execvp(far_end[0], far_end);
		err(1, "%s", far_end[0]);
	}
	close(ends[1]);
	line.far = ends[0];
}

static void
drop_far_end(void)
{
	io_close(&line.far);
	process_wait(line.child);
}

static void
reply(const char *text)
{
	dprintf(line.near, "\r\n%s\r\n", text);
}

static void
obey(const char *command)
{
	const bool v25bis = strncmp(command, "CRN", 3) == 0;

	if (!v25bis && strncmp(command, "AT", 2) != 0)
		return;
	puts(command);
	if (v25bis)
		reply("VAL");
	if (!v25bis && command[2] != 'D')
		reply("OK");
	else if (line.calls < line.nreplies)
		reply(line.replies[line.calls++]);
	else {
		reply(v25bis ? "CNX" : "CONNECT 9600");
		connect_far_end();
	}
}

static void
take_command(void)
{
	static char command[128];
	static size_t length;
	char c;

	if (read(line.near, &c, 1) != 1)
		err(1, "read");
	c &= 0x7f; /* without parity */
	if (c == '\r') {
		command[length] = '\0';
		length = 0;
		obey(command);
	} else if (c >= '#' && c != '+' && length < sizeof(command) - 1)
		command[length++] = c;
}

/* False at the end of the call. */
static bool
carry(int from, int to)
{
	static unsigned seed = 1;
	uint8_t bytes[16];
	const ssize_t n = read(from, bytes, sizeof(bytes));

	if (n <= 0 || (line.modem && n == 3 && memcmp(bytes, "+++", 3) == 0))
		return false;
	for (ssize_t i = 0; i < n && line.one_in != 0; i++)
		if (rand_r(&seed) % line.one_in == 0) {
			bytes[i] ^= (uint8_t)(1 << rand_r(&seed) % 8);
			puts("bit error");
		}
	if (line.speed != 0)
		usleep((useconds_t)(n * 8000000 / line.speed));
	return io_write(to, bytes, (size_t)n) == 0;
}

static void
step(void)
{
	struct pollfd fds[] = { { line.near, POLLIN, 0 },
		{ line.far, POLLIN, 0 } };

	poll(fds, NITEMS(fds), -1);
	if (line.far == -1 && line.modem)
		take_command();
	else if (line.far == -1)
		connect_far_end();
	else if (fds[0].revents != 0 ? !carry(line.near, line.far) :
				       !carry(line.far, line.near)) {
		drop_far_end();
		if (line.modem)
			reply(fds[0].revents != 0 ? "OK" : "NO CARRIER");
	}
}

int
main(int argc, char **argv)
{
	int c;

	while ((c = getopt(argc, argv, "+mr:s:e:")) != -1)
		if (c == 'm')
			line.modem = true;
		else if (c == 'r' && line.nreplies < NITEMS(line.replies))
			line.replies[line.nreplies++] = optarg;
		else if (c == 's')
			line.speed = strtonum(optarg, 1, INT_MAX, NULL);
		else if (c == 'e')
			line.one_in = strtonum(optarg, 1, INT_MAX, NULL);
		else
			return 2;
	if (argc - optind < 2)
		errx(2, "a link and a command are needed");
	far_end = argv + optind + 1;
	setvbuf(stdout, NULL, _IOLBF, 0);
	signal(SIGPIPE, SIG_IGN);
	open_near_end(argv[optind]);
	for (;;)
		step();
}
