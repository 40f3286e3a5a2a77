/* One console line: a host command with its redirection, or a shell escape. */
#include <ctype.h>
#include <err.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <hasp/alloc.h>
#include <hasp/clock.h>
#include <hasp/dialect.h>
#include <hasp/doc.h>
#include <hasp/io.h>
#include <hasp/process.h>
#include <hasp/status.h>
#include <hasp/sys.h>

#include "rjestat.h"

#define USUAL_TIMEOUT 60 /* seconds */
#define GRACE_MS 1000	 /* for haspdisp, which knows why, to give up first */
#define BLANKS " \t"

/* Where an answer goes. */
struct sink {
	FILE *out;
	pid_t shell; /* of a pipeline, or -1 */
};

static pid_t
start_shell(const char *script, int input)
{
	const char *const argv[] = { "sh", "-c", script, NULL };
	pid_t pid;

	fflush(stdout);
	pid = process_start(
	    "/bin/sh", argv, (int[]){ input, STDOUT_FILENO, STDERR_FILENO }, 3);
	if (pid == -1)
		warn("cannot run /bin/sh");
	return pid;
}

static int
open_pipeline(struct sink *sink, const char *script)
{
	int ends[2];

	if (sys_pipe(ends, SYS_BLOCKING) == -1 ||
	    (sink->out = fdopen(ends[1], "w")) == NULL)
		err(1, "cannot make a pipe");
	signal(SIGPIPE, SIG_IGN);
	sink->shell = start_shell(script, ends[0]);
	io_close(&ends[0]);
	return 0;
}

/* The redirection is "", or starts with its sign. */
static int
sink_open(struct sink *sink, const char *redirection)
{
	bool append = strncmp(redirection, ">>", 2) == 0;
	const char *target = redirection + (append ? 2 : 1);

	*sink = (struct sink){ stdout, -1 };
	if (redirection[0] == '\0')
		return 0;
	target += strspn(target, BLANKS);
	if (target[0] == '\0') {
		warnx("nothing follows %s", redirection);
		return -1;
	}
	if (redirection[0] == '|')
		return open_pipeline(sink, target);
	if ((sink->out = fopen(target, append ? "ae" : "we")) != NULL)
		return 0;
	warn("%s", target);
	return -1;
}

/* A pipeline need not read it all, but a file must take it. */
static int
sink_close(struct sink *sink)
{
	bool failed;

	if (sink->out == stdout)
		return fflush(stdout) != 0;
	failed = fclose(sink->out) != 0;
	if (sink->shell != -1)
		return process_wait(sink->shell) != 0;
	if (failed)
		warn("cannot write the answer");
	return failed;
}

/* The first sign that is not in a quoted operand, or the end. */
static size_t
redirection_at(const char *text)
{
	bool quoted = false;
	size_t i;

	for (i = 0;
	     text[i] != '\0' && (quoted || strchr(">|", text[i]) == NULL); i++)
		quoted ^= text[i] == '\'';
	return i;
}

static bool
is_display(const struct dialect *dialect, const char *command)
{
	char *plain = xstrdup(command), *to = plain;
	unsigned number;
	bool display;

	for (; *command != '\0'; command++)
		if (*command != ' ')
			*to++ = (char)toupper((unsigned char)*command);
	*to = '\0';
	display = dialect_judge(dialect, plain, &number) == COMMAND_DISPLAY;
	free(plain);
	return display;
}

/* NULL after a complaint. */
static char *
complete(const struct line *line, enum console_kind kind, const char *text,
    size_t length)
{
	struct error error;
	struct dialect *dialect = dialect_open(line, &error);
	char *typed, *command;

	if (dialect == NULL) {
		warnx("%s", error.text);
		return NULL;
	}
	while (length > 0 && strchr(BLANKS, text[length - 1]) != NULL)
		length--;
	typed = xasprintf("%.*s", (int)length, text);
	command = dialect_complete(dialect, typed, kind == CONSOLE_DISPLAY);
	if (kind == CONSOLE_DISPLAY && !is_display(dialect, command)) {
		warnx("%s is not a display; `rjestat +` takes any command",
		    command);
		free(command);
		command = NULL;
	}
	free(typed);
	dialect_close(dialect);
	return command;
}

/* False if the user gave up first. */
static bool
await_reply(const struct session *session, struct channel *channel,
    uint64_t deadline, json_t **reply)
{
	struct pollfd polls[] = { { channel_fd(channel), POLLIN, 0 },
		{ session->interrupt, POLLIN, 0 } };

	while ((*reply = channel_receive(channel)) == NULL &&
	    !channel_ended(channel) && clock_ms() < deadline) {
		polls[0].events = channel_events(channel);
		poll(polls, NITEMS(polls), clock_timeout(deadline));
		if (polls[1].revents != 0)
			return false;
		channel_transfer(channel);
	}
	return true;
}

/* Collects the lines of the answer; -1 after a complaint. */
static int
take_answer(const struct session *session, struct channel *channel,
    unsigned timeout, json_t *answer)
{
	uint64_t deadline = clock_ms() + timeout * 1000ULL + GRACE_MS;
	json_t *reply;
	int status = 1;

	while (status == 1) {
		if (!await_reply(session, channel, deadline, &reply))
			return -1;
		if (reply == NULL || !doc_is(reply, "error", "")) {
			warnx("%s",
			    reply != NULL ?
				doc_text(reply, "error") :
				"the line gave no answer; see what rjestat says of it");
			status = -1;
		} else if (json_object_get(reply, "done") != NULL) {
			status = 0;
		} else {
			json_array_append(
			    answer, json_object_get(reply, "text"));
		}
		json_decref(reply);
	}
	return status;
}

static int
ask_host(const struct session *session, const struct line *line,
    const char *command, json_t *answer)
{
	int64_t ms = session->options.timeout_ms;
	unsigned timeout =
	    ms > 0 ? (unsigned)((ms + 999) / 1000) : USUAL_TIMEOUT;
	struct error error;
	struct channel *channel =
	    control_connect(session->config, line, &error);
	int status;

	if (channel == NULL) {
		warnx("%s", error.text);
		return -1;
	}
	channel_send(channel,
	    json_pack("{sssosI}", "op", "command", "text", doc_string(command),
		"timeout", (json_int_t)timeout));
	status = take_answer(session, channel, timeout, answer);
	channel_close(channel);
	return status;
}

static void
print_answer(FILE *out, const char *label, const json_t *answer)
{
	for (size_t i = 0; i < json_array_size(answer); i++)
		status_print(out, "%s%s%s", label, label[0] != '\0' ? ": " : "",
		    json_string_value(json_array_get(answer, i)));
}

static int
send_command(const struct session *session, const struct line *line,
    enum console_kind kind, const char *command, FILE *out)
{
	json_t *answer = json_array();
	json_t *document = json_pack("{sssoso}", "line", line->name, "command",
	    doc_string(command), "answer", answer);
	int status = ask_host(session, line, command, answer);

	if (!session->options.json) {
		print_answer(
		    out, kind == CONSOLE_PLAIN ? "" : line->name, answer);
	} else if (status == 0) {
		json_dumpf(document, out, JSON_COMPACT);
		fputc('\n', out);
	}
	json_decref(document);
	return status == -1;
}

bool
command_is_possible(const struct line *line)
{
	if (!line->console)
		warnx("%s not configured for status terminal: %s", line->name,
		    line->hercules ?
			"the host answers commands only in its console log, so "
			"the line needs console-log (and console = true)" :
			"console = false");
	return line->console;
}

int
command_run(const struct session *session, const struct line *line,
    enum console_kind kind, const char *text)
{
	size_t length = redirection_at(text += strspn(text, BLANKS));
	struct sink sink;
	char *command;
	int status = 1;

	if (text[0] == '!') {
		pid_t shell = start_shell(text + 1, STDIN_FILENO);

		return shell == -1 || process_wait(shell) != 0;
	}
	if (line->hercules && !command_is_possible(line))
		return 1;
	command = complete(line, kind, text, length);
	if (command != NULL && sink_open(&sink, text + length) == 0) {
		status = send_command(session, line, kind, command, sink.out);
		status |= sink_close(&sink);
	}
	free(command);
	return status;
}
