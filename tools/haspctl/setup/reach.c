#include <err.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <hasp/alloc.h>
#include <hasp/io.h>
#include <hasp/process.h>

#include "reach.h"

#define MAX_ANSWER (1U << 20)
#define PLAIN                        \
	"ABCDEFGHIJKLMNOPQRSTUVWXYZ" \
	"abcdefghijklmnopqrstuvwxyz0123456789+-./:@_"

/* Even the smallest Debian or Ubuntu image has perl. */
#define PERL(program)                                                             \
	"perl -MIO::Socket -e '"                                                  \
	"$s = IO::Socket::INET->new(shift) or warn(qq($@\\n)), exit 75; " program \
	"' "

/*
 * A relay passes on the end of its input as a half-close, and ends when
 * Hercules closes.  On a reader that close is the receipt; but a busy reader
 * closes too, at once, and only perl's tells the two apart, by status 75.
 */
struct relay {
	const char *program;
	const char *command; /* the host follows it */
	char separator;	     /* between that and the port */
	const char *reader;  /* the command for a reader, if another */
};

static const struct relay relays[] = {
	{ "perl",
	    PERL(
		"unless ($p = fork) { "
		"print $s $_ while sysread STDIN, $_, 65536; shutdown $s, 1; exit } "
		"$| = 1; print while sysread $s, $_, 65536; kill 9, $p"),
	    ':',
	    PERL(
		"vec($r, fileno $s, 1) = 1; exit 75 if select $r, undef, undef, .1; "
		"print $s $_ or die $! while sysread STDIN, $_, 65536; "
		"shutdown $s, 1; defined sysread $s, $_, 1 or die $!") },
	{ "socat", "socat - TCP:", ':', "socat -t 86400 - TCP:" },
	{ "busybox", "busybox nc ", ' ', NULL },
	{ "nc", "nc -N ", ' ', NULL },
};

/* docker leaves a program running when its caller has gone. */
#define FOLLOW "tail -c +1 -F \"$0\" & cat >/dev/null; kill $!"

bool
reach_is_far(const struct reach *reach)
{
	return reach->container != NULL || reach->host != NULL;
}

/* A word that the shell takes as it stands. */
static char *
shell_quote(const char *word)
{
	char *quoted, *out;

	if (word[0] != '\0' && word[strspn(word, PLAIN)] == '\0')
		return xstrdup(word);
	quoted = out = xcalloc(4 * strlen(word) + 3, 1);
	*out++ = '\'';
	for (; *word != '\0'; word++)
		if (*word == '\'')
			out = stpcpy(out, "'\\''");
		else
			*out++ = *word;
	*out = '\'';
	return quoted;
}

/* Takes the command over. */
static char *
prefix(const char *program, const char *name, char *command)
{
	char *quoted = shell_quote(name);
	char *whole = xasprintf("%s %s %s", program, quoted, command);

	free(quoted);
	free(command);
	return whole;
}

/* The shell command that runs a simple command there.  Takes that over. */
static char *
wrap(const struct reach *reach, char *command)
{
	if (reach->container != NULL)
		command = prefix("docker exec -i", reach->container, command);
	if (reach->host != NULL) {
		/* ssh hands its words to a second shell. */
		char *quoted = shell_quote(command);

		free(command);
		command = prefix("ssh", reach->host, quoted);
	}
	return command;
}

static char *
output_of(const char *command)
{
	const char *const argv[] = { "sh", "-c", command, NULL };
	char *text = xcalloc(MAX_ANSWER + 1, 1);
	int ends[2];
	pid_t pid;

	if (pipe(ends) == -1 ||
	    (pid = process_start("/bin/sh", argv,
		 (int[]){ -1, ends[1], STDERR_FILENO }, 3)) == -1)
		err(1, "cannot start a shell");
	io_close(&ends[1]);
	(void)io_read(ends[0], text, MAX_ANSWER);
	io_close(&ends[0]);
	if (process_wait(pid) == 0)
		return xreallocarray(text, strlen(text) + 1, 1);
	free(text);
	return NULL;
}

char *
reach_run_on(const struct reach *reach, const char *script, const char *word)
{
	char *quoted = shell_quote(script), *operand = shell_quote(word);
	char *command =
	    wrap(reach, xasprintf("sh -c %s sh %s", quoted, operand));
	char *text = output_of(command);

	free(command);
	free(operand);
	free(quoted);
	return text;
}

char *
reach_run(const struct reach *reach, const char *script)
{
	return reach_run_on(reach, script, "");
}

const struct relay *
reach_relay(const struct reach *reach)
{
	for (size_t i = 0; i < NITEMS(relays); i++) {
		char *found =
		    reach_run_on(reach, "command -v \"$1\"", relays[i].program);

		if (found != NULL) {
			free(found);
			return &relays[i];
		}
	}
	return NULL;
}

static char *
far_device(const struct reach *reach, char *command)
{
	char *wrapped = wrap(reach, command);
	char *device = xasprintf("exec:%s", wrapped);

	free(wrapped);
	return device;
}

char *
reach_port(const struct reach *reach, const struct relay *relay,
    const char *host, const char *port, bool reader)
{
	char *quoted, *device;

	if (!reach_is_far(reach))
		return xasprintf("tcp://%s:%s", host, port);
	if (relay == NULL)
		relay = &relays[0];
	quoted = shell_quote(host);
	device = far_device(reach,
	    xasprintf("%s%s%c%s",
		reader && relay->reader != NULL ? relay->reader :
						  relay->command,
		quoted, relay->separator, port));
	free(quoted);
	return device;
}

char *
reach_file(const struct reach *reach, const char *path)
{
	char *quoted, *device;

	if (!reach_is_far(reach))
		return xstrdup(path);
	quoted = shell_quote(path);
	device = far_device(reach, xasprintf("sh -c '" FOLLOW "' %s", quoted));
	free(quoted);
	return device;
}
