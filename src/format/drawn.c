/*
 * Formats that need cairo.  Only haspconv links that, so the records are piped
 * to it raw and it writes the file.  Its one line of complaint is passed on.
 */
#include <sys/wait.h>

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <hasp/alloc.h>
#include <hasp/io.h>
#include <hasp/process.h>
#include <hasp/sys.h>

#include "formats.h"

#define PREFIX "haspconv: "

struct drawn {
	pid_t pid;
	int messages;
};

static pid_t
start_converter(const struct writer *writer, int records, int messages)
{
	char *form = form_describe(&writer->form);
	const char *argv[] = { "haspconv", "--from", "raw", "--to",
		writer->spec.name, "--codepage", writer->codepage->name,
		"--form", form, "--title", writer->title, NULL };
	int fds[] = { records, writer->fd, messages };
	pid_t pid = process_start_ours(argv, fds, 3);

	free(form);
	return pid;
}

static void
drawn_open(struct writer *writer)
{
	struct drawn *drawn = writer->state;
	int records[2] = { -1, -1 }, messages[2] = { -1, -1 };

	/* Not read until the end, so a full pipe must not stop the writer. */
	if (sys_pipe(records, SYS_BLOCKING) == -1 ||
	    sys_pipe(messages, SYS_NONBLOCKING) == -1 ||
	    (drawn->pid = start_converter(writer, records[0], messages[1])) ==
		-1)
		writer_fail(
		    writer, errno, "cannot run haspconv: %s", strerror(errno));
	io_close(&records[0]);
	io_close(&messages[1]);
	writer->fd = records[1];
	drawn->messages = messages[0];
	raw_writer.open(writer);
}

/* Libraries chatter too, about font caches; only haspconv's own line counts. */
static const char *
read_message(int fd, char *text, size_t size)
{
	ssize_t n = read(fd, text, size - 1);
	char *line;

	text[n > 0 ? n : 0] = '\0';
	if ((line = strstr(text, PREFIX)) == NULL)
		return NULL;
	line[strcspn(line, "\n")] = '\0';
	return line + strlen(PREFIX);
}

/* Delivery treats a full disk differently from other failures. */
static int
errno_in(const char *message)
{
	static const int numbers[] = { ENOSPC, EDQUOT, EFBIG, EIO };

	for (size_t i = 0; i < NITEMS(numbers); i++)
		if (strstr(message, strerror(numbers[i])) != NULL)
			return numbers[i];
	return EINVAL;
}

static void
collect(struct writer *writer)
{
	struct drawn *drawn = writer->state;
	char text[8192];
	const char *message;
	int status;

	io_close(&writer->fd);
	status = process_wait(drawn->pid);
	drawn->pid = 0;
	message = read_message(drawn->messages, text, sizeof(text));
	if (status == 0) {
		if (message != NULL)
			writer_warn(writer, "%s", message);
		return;
	}
	/* Its reason says more than the broken pipe that we saw. */
	writer->failure = 0;
	if (message != NULL)
		writer_fail(writer, errno_in(message), "%s", message);
	else if (WIFSIGNALED(status))
		writer_fail(
		    writer, EIO, "haspconv: %s", strsignal(WTERMSIG(status)));
	else
		writer_fail(writer, EIO, "haspconv exited with status %d",
		    WEXITSTATUS(status));
}

static void
drawn_put(struct writer *writer, const struct record *record)
{
	raw_writer.put(writer, record);
	if (writer->failure != 0)
		collect(writer);
}

static void
drawn_finish(struct writer *writer)
{
	raw_writer.finish(writer);
	writer_flush(writer);
	collect(writer);
}

static void
drawn_release(struct writer *writer)
{
	struct drawn *drawn = writer->state;

	io_close(&writer->fd);
	io_close(&drawn->messages);
	if (drawn->pid > 0) {
		kill(drawn->pid, SIGKILL);
		process_wait(drawn->pid);
	}
}

const struct writer_ops drawn_writer = {
	.size = sizeof(struct drawn),
	.open = drawn_open,
	.put = drawn_put,
	.finish = drawn_finish,
	.release = drawn_release,
};
