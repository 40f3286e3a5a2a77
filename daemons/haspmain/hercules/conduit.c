#include <sys/socket.h>

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sysexits.h>
#include <unistd.h>

#include <hasp/alloc.h>
#include <hasp/clock.h>
#include <hasp/codepage.h>
#include <hasp/device.h>
#include <hasp/io.h>
#include <hasp/sys.h>

#include "../watch.h"
#include "conduit.h"

#define COMMAND "exec:"
/* A refusal can look like a close for two milliseconds. */
#define RESET_WAIT 3
#define STATUS_WAIT SECONDS(2)

/* A command's descriptors, as its keeper has them. */
enum { INPUT, OUTPUT, COMPLAINTS, LIFELINE, ENDS };

/*
 * The keeper sends the command's exit status up the lifeline.  When we close
 * that, or die, it ends the command with all that it has started.
 */
static const char keeper[] =
    "exec 4<&0; (/bin/sh -c \"$1\" <&4 3<&- 4<&-; echo $? >&3) & "
    "exec <&- >&- 2>&- 4<&-; read -r line <&3; trap '' TERM; kill 0; wait";

struct conduit {
	enum conduit_state state;
	char *name;
	struct device *device; /* which owns the socket; NULL for a command */
	int fds[ENDS];
	uint64_t ended_at; /* when its end of file came, or 0 */
	char complaint[256];
	struct error fault;
};

bool
conduit_is_command(const char *device)
{
	return strncmp(device, COMMAND, strlen(COMMAND)) == 0;
}

static _Noreturn void
become_keeper(const char *command, int theirs[ENDS])
{
	setsid();
	for (int i = 0; i < ENDS; i++)
		theirs[i] = fcntl(theirs[i], F_DUPFD, ENDS);
	for (int i = 0; i < ENDS; i++)
		dup2(theirs[i], i);
	closefrom(ENDS);
	signal(SIGPIPE, SIG_DFL);
	signal(SIGXFSZ, SIG_DFL);
	execl("/bin/sh", "sh", "-c", keeper, "sh", command, (char *)NULL);
	_exit(EX_OSERR);
}

static int
make_ends(int which, int *ours, int *theirs)
{
	int ends[2];

	if ((which == LIFELINE ? sys_socket_pair(ends) :
				 sys_pipe(ends, SYS_BLOCKING)) == -1)
		return -1;
	*ours = ends[which == INPUT];
	*theirs = ends[which != INPUT];
	return io_set_blocking(*ours, false);
}

static void
start_command(struct conduit *c)
{
	int theirs[ENDS] = { -1, -1, -1, -1 }, made = 0;
	pid_t pid = -1;

	while (
	    made < ENDS && make_ends(made, &c->fds[made], &theirs[made]) == 0)
		made++;
	if (made == ENDS && (pid = fork()) == 0)
		become_keeper(c->name + strlen(COMMAND), theirs);
	c->state = pid == -1 ? CONDUIT_FAILED : CONDUIT_OPEN;
	if (pid == -1)
		error_errno(&c->fault, "cannot start the command");
	for (int i = 0; i < ENDS; i++)
		io_close(&theirs[i]);
}

struct conduit *
conduit_call(const char *device)
{
	struct conduit *c = xcalloc(1, sizeof(*c));

	c->name = xstrdup(device);
	for (int i = 0; i < ENDS; i++)
		c->fds[i] = -1;
	if (conduit_is_command(device))
		start_command(c);
	else
		c->device =
		    device_call(&(struct device_options){ .name = c->name });
	watch_until(watch_now());
	return c;
}

void
conduit_close(struct conduit *c)
{
	if (c == NULL)
		return;
	for (int i = 0; i < ENDS && c->device == NULL; i++)
		io_close(&c->fds[i]);
	device_hangup(c->device);
	free(c->name);
	free(c);
}

static void
connect_socket(struct conduit *c)
{
	enum device_state state = device_progress(c->device);
	struct pollfd wanted = device_poll(c->device);

	if (state == DEVICE_DOWN) {
		c->state = CONDUIT_FAILED;
		error_set(&c->fault, "%s", device_fault(c->device));
	} else if (state == DEVICE_UP) {
		c->state = CONDUIT_OPEN;
		c->fds[INPUT] = c->fds[OUTPUT] = wanted.fd;
	} else {
		watch_fd(wanted.fd, wanted.events);
		watch_until(device_deadline(c->device));
	}
}

static void
break_socket(struct conduit *c, int failure)
{
	c->state = failure == ECONNRESET || failure == EPIPE ? CONDUIT_RESET :
							       CONDUIT_FAILED;
	error_set(&c->fault, "the connection broke: %s", strerror(failure));
	watch_until(watch_now());
}

static void
judge_socket(struct conduit *c)
{
	int failure = 0;
	socklen_t size = sizeof(failure);

	if (!watch_due(c->ended_at + RESET_WAIT))
		return;
	getsockopt(c->fds[OUTPUT], SOL_SOCKET, SO_ERROR, &failure, &size);
	c->state = CONDUIT_CLOSED;
	error_set(&c->fault, "the other end hung up");
	if (failure != 0)
		break_socket(c, failure);
}

/* Keeps the last line. */
static void
hear_complaints(struct conduit *c)
{
	char text[4096], *last;
	ssize_t n = read(c->fds[COMPLAINTS], text, sizeof(text) - 1);

	if (n == 0)
		io_close(&c->fds[COMPLAINTS]);
	watch_fd(c->fds[COMPLAINTS], POLLIN);
	while (n > 0 && (text[n - 1] == '\n' || text[n - 1] == '\r'))
		n--;
	if (n <= 0)
		return;
	text[n] = '\0';
	last = strrchr(text, '\n');
	strlcpy(
	    c->complaint, last != NULL ? last + 1 : text, sizeof(c->complaint));
	utf8_disarm(c->complaint, "");
}

static void
judge_command(struct conduit *c)
{
	char text[16] = "";
	ssize_t n = read(c->fds[LIFELINE], text, sizeof(text) - 1);
	long status = n > 0 ? strtol(text, NULL, 10) : -1;

	if (n == -1 && !watch_due(c->ended_at + STATUS_WAIT)) {
		watch_fd(c->fds[LIFELINE], POLLIN);
		return;
	}
	if (status == 0)
		c->state = CONDUIT_CLOSED;
	else
		c->state =
		    status == EX_TEMPFAIL ? CONDUIT_DECLINED : CONDUIT_FAILED;
	error_set(&c->fault, "the command ended with status %ld%s%s", status,
	    *c->complaint != '\0' ? ": " : "", c->complaint);
}

enum conduit_state
conduit_progress(struct conduit *c)
{
	if (c->state == CONDUIT_CALLING)
		connect_socket(c);
	if (c->state != CONDUIT_OPEN)
		return c->state;
	if (c->fds[COMPLAINTS] != -1)
		hear_complaints(c);
	if (c->ended_at != 0 && c->device != NULL)
		judge_socket(c);
	else if (c->ended_at != 0)
		judge_command(c);
	return c->state;
}

size_t
conduit_read(struct conduit *c, uint8_t *bytes, size_t size)
{
	ssize_t n;

	if (c->state != CONDUIT_OPEN || c->ended_at != 0)
		return 0;
	if ((n = read(c->fds[OUTPUT], bytes, size)) > 0)
		return (size_t)n;
	if (n == 0) {
		c->ended_at = clock_ms();
		watch_until(watch_now());
	} else if (errno == EAGAIN || errno == EINTR) {
		watch_fd(c->fds[OUTPUT], POLLIN);
	} else {
		break_socket(c, errno);
	}
	return 0;
}

/* A command that takes no more is judged by how it ends. */
size_t
conduit_write(struct conduit *c, const uint8_t *bytes, size_t size)
{
	ssize_t n;

	if (c->state != CONDUIT_OPEN || c->ended_at != 0 || size == 0)
		return 0;
	if ((n = write(c->fds[INPUT], bytes, size)) > 0)
		return (size_t)n;
	if (errno == EAGAIN || errno == EINTR)
		watch_fd(c->fds[INPUT], POLLOUT);
	else if (c->device != NULL)
		break_socket(c, errno);
	return 0;
}

void
conduit_finish(struct conduit *c)
{
	if (c->device == NULL)
		io_close(&c->fds[INPUT]);
	else if (shutdown(c->fds[INPUT], SHUT_WR) == -1)
		break_socket(c, errno);
}

void
conduit_guard(struct conduit *c, bool on)
{
	const struct linger linger = { .l_onoff = on };

	if (c->device != NULL)
		setsockopt(c->fds[INPUT], SOL_SOCKET, SO_LINGER, &linger,
		    sizeof(linger));
}

const char *
conduit_fault(const struct conduit *c)
{
	return c->fault.text;
}
