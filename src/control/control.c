#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/time.h>
#include <sys/wait.h>

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include <hasp/alloc.h>
#include <hasp/clock.h>
#include <hasp/control.h>
#include <hasp/doc.h>
#include <hasp/io.h>
#include <hasp/process.h>
#include <hasp/spool.h>
#include <hasp/sys.h>

#define CONNECT_SECONDS 10
#define STARTING_MS 10000
#define MAX_ANSWERERS 16

int
control_listen(int dirfd)
{
	int fd = sys_socket(AF_UNIX, SYS_NONBLOCKING);
	mode_t mask;
	int status;

	if (fd == -1)
		return -1;
	(void)unlinkat(dirfd, SPOOL_CONTROL, 0); /* else bind says why not */

	/* Anyone may call: haspdisp decides by who it is. */
	mask = umask(0111);
	status = sys_bind_in(fd, dirfd, SPOOL_CONTROL);
	umask(mask);
	if (status == -1 || listen(fd, SOMAXCONN) == -1)
		io_close(&fd);
	return fd;
}

/* The time-out is for a haspdisp that has hung with its backlog full. */
static int
connect_in(const char *folder)
{
	const struct timeval limit = { .tv_sec = CONNECT_SECONDS };
	int fd = sys_socket(AF_UNIX, SYS_BLOCKING);

	if (fd == -1)
		return -1;
	(void)setsockopt(fd, SOL_SOCKET, SO_SNDTIMEO, &limit, sizeof(limit));
	if (sys_connect_in(fd, folder, SPOOL_CONTROL) == -1)
		io_close(&fd);
	return fd;
}

static bool
is_not_running(void)
{
	return errno == ENOENT || errno == ECONNREFUSED;
}

struct channel *
control_connect(
    const struct config *config, const struct line *line, struct error *error)
{
	char *folder = xasprintf("%s/%s", config->spool, line->name);
	int fd = connect_in(folder);

	if (fd == -1 && is_not_running())
		error_set(error,
		    "line %s is not running; `haspinit %s` starts it",
		    line->name, line->name);
	else if (fd == -1)
		error_errno(
		    error, "cannot reach line %s in %s", line->name, folder);
	free(folder);
	return fd != -1 ? channel_open(fd, CONTROL_REPLY_LIMIT) : NULL;
}

pid_t
control_start_haspqer(const struct config *config, const struct line *line,
    const char *option, const int fds[3])
{
	const char *const system[] = { "haspqer", option, "--", line->name,
		NULL };
	const char *const own[] = { "haspqer", "--as-caller", config->path,
		option, "--", line->name, NULL };

	return process_start_ours(config->system ? system : own, fds, 3);
}

/*
 * The socket is haspqer's standard input.  Those started before are reaped
 * here, since a caller that waits for the line asks again and again.
 */
static bool
start_answerer(const struct config *config, const struct line *line, int fd)
{
	static pid_t started[MAX_ANSWERERS];
	pid_t *slot = started;

	for (size_t i = 0; i < MAX_ANSWERERS; i++)
		if (started[i] <= 0 || waitpid(started[i], NULL, WNOHANG) != 0)
			*(slot = &started[i]) = 0;
	*slot = control_start_haspqer(
	    config, line, "--offline", (int[]){ fd, -1, STDERR_FILENO });
	return *slot != -1;
}

static struct channel *
connect_offline(
    const struct config *config, const struct line *line, struct error *error)
{
	int ends[2] = { -1, -1 };

	if (sys_socket_pair(ends) == -1 ||
	    !start_answerer(config, line, ends[1])) {
		error_errno(error, "cannot run haspqer");
		io_close(&ends[0]);
	}
	io_close(&ends[1]);
	return ends[0] != -1 ? channel_open(ends[0], CONTROL_REPLY_LIMIT) :
			       NULL;
}

/* An answerer that cannot have the spool says so first. */
static bool
is_too_late(struct channel *channel)
{
	json_t *first = channel_wait(channel, clock_ms() + STARTING_MS);
	bool locked = doc_flag(first, "locked");

	json_decref(first);
	return locked;
}

/* NULL with EAGAIN while a line has its spool but is not listening. */
static struct channel *
ask_once(const struct config *config, const struct line *line, json_t *request,
    struct error *error)
{
	struct channel *channel = control_connect(config, line, error);
	bool offline = channel == NULL && is_not_running();

	if (offline)
		channel = connect_offline(config, line, error);
	if (channel == NULL)
		return NULL;
	channel_send(channel, json_incref(request));
	channel_flush(channel);
	if (!offline || !is_too_late(channel))
		return channel;
	channel_close(channel);
	error_set(
	    error, "line %s is starting or stopping; try again", line->name);
	errno = EAGAIN;
	return NULL;
}

struct channel *
control_ask(const struct config *config, const struct line *line,
    json_t *request, struct error *error)
{
	uint64_t deadline = clock_ms() + STARTING_MS;
	struct channel *channel;

	do
		channel = ask_once(config, line, request, error);
	while (channel == NULL && errno == EAGAIN && clock_ms() < deadline);
	json_decref(request);
	return channel;
}
