/* The "tell" op: a notice goes to a terminal, or else by mail. */
#include <sys/stat.h>

#include <fcntl.h>
#include <pwd.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <utmpx.h>

#include <hasp/alloc.h>
#include <hasp/clock.h>
#include <hasp/codepage.h>
#include <hasp/doc.h>
#include <hasp/io.h>
#include <hasp/process.h>
#include <hasp/sys.h>
#include <hasp/usr.h>

#include "errand.h"

#define MAIL_PATIENCE_MS 30000

/* So that a whole message fits in a pipe. */
#define MAX_TEXT 8000
#define MAX_HEADER 200

/* Both return a copy with no control characters, for the caller to free. */
static char *
clean_text(const char *text)
{
	char *copy = utf8_disarm(xasprintf("%.*s", MAX_TEXT, text), "\n");

	for (char *end = strchr(copy, '\0'); end > copy && end[-1] == '\n';)
		*--end = '\0';
	return copy;
}

static char *
clean_header(const char *text)
{
	char *copy = xasprintf("%.*s", MAX_HEADER, text);

	for (char *p = copy; *p != '\0'; p++)
		if (*p < ' ' || *p > '~')
			*p = '?';
	return copy;
}

/* It must be the user's own, with the bits that `mode` asks for. */
static bool
write_terminal(const char *path, mode_t mode, const char *text)
{
	char *notice;
	struct stat st;
	bool written;
	int fd;

	if (stat(path, &st) == -1 || !S_ISCHR(st.st_mode) ||
	    st.st_uid != getuid() || (st.st_mode & mode) != mode)
		return false;
	if ((fd = open(path, O_WRONLY | O_NOCTTY | O_NONBLOCK | O_CLOEXEC)) ==
	    -1)
		return false;
	notice = xasprintf("\r\n\a%s\r\n", text);
	written = isatty(fd) && io_write(fd, notice, strlen(notice)) == 0;
	free(notice);
	close(fd);
	return written;
}

/* One that did not send the job must be open to messages, as by mesg(1). */
static bool
write_any_terminal(const char *text)
{
	const struct utmpx *entry;
	bool written = false;

	setutxent();
	while (!written && (entry = getutxent()) != NULL) {
		char *path;

		if (entry->ut_type != USER_PROCESS ||
		    strncmp(entry->ut_user, user_login(),
			sizeof(entry->ut_user)) != 0)
			continue;
		path = xasprintf(
		    "/dev/%.*s", (int)sizeof(entry->ut_line), entry->ut_line);
		written = write_terminal(path, S_IWGRP, text);
		free(path);
	}
	endutxent();
	return written;
}

/* Returns a pipe that holds the whole message, or -1. */
static int
compose(const json_t *request, const char *to, const char *text)
{
	char *subject = clean_header(doc_text(request, "subject"));
	char *message = xasprintf("To: %s\n"
				  "Subject: %s\n"
				  "Auto-Submitted: auto-generated\n"
				  "MIME-Version: 1.0\n"
				  "Content-Type: text/plain; charset=UTF-8\n"
				  "Content-Transfer-Encoding: 8bit\n"
				  "\n%s\n",
	    to, subject, text);
	int fds[2] = { -1, -1 };

	if (sys_pipe(fds, SYS_BLOCKING) == -1 ||
	    io_set_blocking(fds[1], false) == -1 ||
	    io_write(fds[1], message, strlen(message)) == -1)
		io_close(&fds[0]);
	io_close(&fds[1]);
	free(message);
	free(subject);
	return fds[0];
}

static int
run_sendmail(struct errand *errand, const char *sendmail, const char *to,
    const char *text)
{
	const char *const argv[] = { sendmail, "-oi", to, NULL };
	int fds[] = { compose(errand->request, to, text), -1, -1 }, status;
	pid_t pid =
	    fds[0] == -1 ? -1 : process_start(sendmail, argv, fds, NITEMS(fds));

	io_close(&fds[0]);
	if (pid == -1)
		return errand_errno(errand, "run", sendmail);
	if ((status = errand_wait(
		 errand, pid, clock_ms() + MAIL_PATIENCE_MS)) == -1) {
		kill(pid, SIGKILL);
		return errand_fail(
		    errand, "fault", "%s did not finish", sendmail);
	}
	return status == 0 ? 0 :
			     errand_fail(errand, "fault",
				 "%s exited with status %d", sendmail, status);
}

/* A mailer would take some names for a program, a file or another machine. */
static bool
is_local_login(const char *name)
{
	return strpbrk(name, "|/@!%:,<>\\\" ") == NULL &&
	    getpwnam(name) != NULL;
}

static const char *
addressee(const json_t *request)
{
	return doc_text(request, doc_is(request, "to", "") ? "to_login" : "to");
}

static int
mail(struct errand *errand, const char *text)
{
	const char *given = addressee(errand->request);
	char *to = clean_header(*given != '\0' ? given : user_login());
	char *sendmail = doc_bytes(errand->request, "sendmail");
	int result = 0;

	if (*to == '-')
		result = errand_fail(
		    errand, "place", "\"%s\" is not an address", to);
	else if (!doc_is(errand->request, "to_login", "") &&
	    !is_local_login(to))
		result = errand_fail(
		    errand, "place", "\"%s\" is not a user here", to);
	else if (*sendmail != '\0')
		result = run_sendmail(errand, sendmail, to, text);
	free(sendmail);
	free(to);
	return result;
}

/* A level's units are the least weight for a terminal, its tens for mail. */
json_t *
tell_errand(struct errand *errand)
{
	const json_t *request = errand->request;
	int64_t weight = doc_number(request, "weight");
	int64_t level = json_object_get(request, "level") != NULL ?
	    doc_number(request, "level") :
	    USR_DEFAULT_LEVEL;
	char *text = clean_text(doc_text(request, "text"));
	bool shown = weight >= level % 10 && *addressee(request) == '\0' &&
	    (write_terminal(doc_text(request, "tty"), 0, text) ||
		write_any_terminal(text));
	int result = !shown && weight >= level / 10 ? mail(errand, text) : 0;

	free(text);
	return result == -1 ? NULL : json_object();
}
