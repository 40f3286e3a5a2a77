/* exec: and builtin, where the line is a child's standard input and output. */
#include <sys/socket.h>

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <hasp/alloc.h>
#include <hasp/io.h>
#include <hasp/paths.h>
#include <hasp/process.h>
#include <hasp/sys.h>

#include "kind.h"

#define EXIT_MS 2000

struct program {
	const char *title; /* not the command, which may hold a password */
	int complaints;	   /* its standard error */
};

static void
start(struct device *device, const char *title, const char *const argv[])
{
	struct program *program = device->own = xcalloc(1, sizeof(*program));
	int line[2] = { -1, -1 }, errors[2] = { -1, -1 };

	/* Its complaints are read only at the end, so they must not block. */
	if (sys_socket_pair(line) == -1 ||
	    io_set_blocking(line[0], false) == -1 ||
	    sys_pipe(errors, SYS_NONBLOCKING) == -1 ||
	    (device->child = process_start(argv[0], argv,
		 (const int[]){ line[1], line[1], errors[1] }, 3)) == -1)
		device_fail(
		    device, "cannot start %s: %s", argv[0], strerror(errno));
	else
		device_up(device);
	program->title = title;
	program->complaints = errors[0];
	device_use(device, line[0]);
	io_close(&line[1]);
	io_close(&errors[1]);
}

/* The last line that is waiting in a pipe, in printable ASCII. */
static void
last_line(int fd, char *line, size_t size)
{
	char text[4096];
	size_t length = 0;
	ssize_t n;

	*line = '\0';
	for (int i = 0; i < 16 && (n = read(fd, text, sizeof(text))) > 0; i++)
		for (const char *c = text; c < text + n; c++) {
			if (*c == '\n')
				length = 0;
			else if (*c >= ' ' && *c <= '~' && length < size - 1) {
				line[length++] = *c;
				line[length] = '\0';
			}
		}
}

static void
explain(struct device *device)
{
	const struct program *program = device->own;
	char line[256];

	last_line(program->complaints, line, sizeof(line));
	device_fail(device, "%s hung up%s%s", program->title,
	    *line == '\0' ? "" : ": ", line);
}

static void
hangup(struct device *device)
{
	struct program *program = device->own;

	device_use(device, -1);
	device_reap(device, EXIT_MS);
	io_close(&program->complaints);
}

static int
exec_check(const char *rest, struct error *error)
{
	if (rest[strspn(rest, " \t")] == '\0')
		return error_set(error, "a command must follow exec:");
	return 0;
}

static void
exec_call(struct device *device, const char *rest)
{
	start(device, "the command",
	    (const char *const[]){ "/bin/sh", "-c", rest, NULL });
}

const struct device_kind device_exec = {
	.prefix = "exec:",
	.check = exec_check,
	.call = exec_call,
	.explain = explain,
	.hangup = hangup,
};

static int
builtin_check(const char *rest, struct error *error)
{
	if (*rest != '\0')
		return error_set(error, "nothing may follow builtin");
	return 0;
}

static void
builtin_call(struct device *device, const char *rest)
{
	const struct device_options *options = &device->options;
	char *path = paths_program("hasphost");
	char *spool = xasprintf("%s/host", options->folder);

	(void)rest;
	start(device, "the builtin host",
	    (const char *const[]){ path, "--stdio", "--spool", spool,
		"--protocol", options->protocol, "--remote", options->remote,
		"--codepage", options->codepage, "--framing",
		options->wire ? "wire" : "bare", NULL });
	free(spool);
	free(path);
}

const struct device_kind device_builtin = {
	.prefix = "builtin",
	.check = builtin_check,
	.call = builtin_call,
	.explain = explain,
	.hangup = hangup,
};
