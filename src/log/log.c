#include <sys/stat.h>

#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <syslog.h>
#include <time.h>
#include <unistd.h>

#include <hasp/codepage.h>
#include <hasp/io.h>
#include <hasp/log.h>
#include <hasp/sys.h>

#define NOTE_SIZE 1200

static struct {
	const struct spool *spool;
	const char *program, *line;
	uint64_t limit;
	bool syslog, echo;
} book;

void
log_open(
    const struct config *config, const struct spool *spool, const char *program)
{
	const char *slash = strrchr(spool->path, '/');

	book.spool = spool;
	book.program = program;
	book.line = slash == NULL ? spool->path : slash + 1;
	book.limit = config->log_size;
	book.syslog = config->syslog;
	book.echo = !sys_setid() && getenv(LOG_ECHO_VARIABLE) != NULL;
	if (book.syslog)
		openlog(program, LOG_PID, LOG_DAEMON);
}

static void
record(const char *text)
{
	const time_t now = time(NULL);
	char stamp[32], entry[NOTE_SIZE + 128];
	struct tm tm;

	strftime(stamp, sizeof(stamp), "%F %T", localtime_r(&now, &tm));
	snprintf(
	    entry, sizeof(entry), "%s %s: %s\n", stamp, book.program, text);
	log_append(book.spool->fd, LOG_FILE, LOG_OLD_FILE, book.limit, entry,
	    strlen(entry));
	if (book.syslog)
		syslog(LOG_INFO, "line %s: %s", book.line, text);
	if (book.echo)
		fprintf(
		    stderr, "%s: line %s: %s\n", book.program, book.line, text);
}

void
log_note(const char *format, ...)
{
	const int saved = errno;
	char text[NOTE_SIZE];
	va_list ap;

	va_start(ap, format);
	vsnprintf(text, sizeof(text), format, ap);
	va_end(ap);
	utf8_disarm(text, "");
	if (book.spool != NULL)
		record(text);
	else
		fprintf(stderr, "%s: %s\n", getprogname(), text);
	errno = saved;
}

/* No lock is taken, so that no writer ever waits for another. */
int
log_append(int dirfd, const char *name, const char *old, uint64_t limit,
    const void *data, size_t size)
{
	struct stat st;
	int fd, result;

	if (limit != 0 && fstatat(dirfd, name, &st, 0) == 0 && st.st_size > 0 &&
	    (uint64_t)st.st_size + size > limit)
		renameat(dirfd, name, dirfd, old);
	fd = openat(dirfd, name,
	    O_WRONLY | O_APPEND | O_CREAT | O_NOFOLLOW | O_CLOEXEC, 0600);
	if (fd == -1)
		return -1;
	result = io_write(fd, data, size);
	io_close(&fd);
	return result;
}
