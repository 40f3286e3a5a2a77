#include <sys/file.h>
#include <sys/stat.h>

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include <hasp/alloc.h>
#include <hasp/codepage.h>
#include <hasp/delivery.h>
#include <hasp/doc.h>
#include <hasp/io.h>
#include <hasp/log.h>
#include <hasp/sys.h>

#include "sque.h"

#define DATA "haspq"
#define LOG_LIMIT 65536

int
sque_open(struct sque *sque, const struct config *config, const char *line,
    struct error *error)
{
	sque->config = config;
	if (spool_open(&sque->spool, config->spool, line, error) == -1)
		return -1;
	sque->fd =
	    openat(sque->spool.fd, "sque", O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	if (sque->fd == -1 || flock(sque->fd, LOCK_EX) == -1)
		return error_errno(
		    error, "cannot open %s/sque", sque->spool.path);
	return 0;
}

void
sque_close(struct sque *sque)
{
	io_close(&sque->fd);
	spool_close(&sque->spool);
}

json_t *
sque_request(const struct sque *sque, const char *state, uint64_t number)
{
	char name[SPOOL_NAME_SIZE];
	char *text = file_read(
	    sque->fd, spool_name(name, state, number), DELIVERY_LIMIT);
	json_t *request = text != NULL ? json_loads(text, 0, NULL) : NULL;

	free(text);
	if (json_is_integer(json_object_get(request, "uid")))
		return request;
	json_decref(request);
	return NULL;
}

int
sque_begin(const struct sque *sque, uint64_t number)
{
	char from[SPOOL_NAME_SIZE], to[SPOOL_NAME_SIZE];

	if (renameat(sque->fd, spool_name(from, SQUE_WAITING, number), sque->fd,
		spool_name(to, SQUE_BEGUN, number)) == -1)
		return -1;
	return sys_sync(sque->fd);
}

int
sque_data(const struct sque *sque, uint64_t number)
{
	char name[SPOOL_NAME_SIZE];

	return openat(sque->fd, spool_name(name, DATA, number),
	    O_RDONLY | O_NOFOLLOW | O_CLOEXEC);
}

/* Moves the data to job/, and returns what became of it. */
static char *
keep_data(const struct sque *sque, const char *name)
{
	int folder =
	    openat(sque->spool.fd, "job", O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	char *kept = xstrdup(name), *fate;

	for (int n = 1; faccessat(folder, kept, F_OK, 0) == 0; n++) {
		free(kept);
		kept = xasprintf("%s.%d", name, n);
	}
	if (renameat(sque->fd, name, folder, kept) == 0 &&
	    sys_sync(folder) == 0)
		fate = xasprintf(
		    "its input is kept as %s/job/%s", sque->spool.path, kept);
	else
		fate = xasprintf(
		    "cannot move sque/%s to job/: %s", name, strerror(errno));
	io_close(&folder);
	free(kept);
	return fate;
}

static void
record(const struct sque *sque, const char *sentence)
{
	time_t now = time(NULL);
	char stamp[32] = "", *line;
	struct tm tm;

	if (localtime_r(&now, &tm) != NULL)
		strftime(stamp, sizeof(stamp), "%F %T", &tm);
	line = xasprintf("%s %s\n", stamp, sentence);
	(void)log_append(
	    sque->fd, LOG_FILE, LOG_OLD_FILE, LOG_LIMIT, line, strlen(line));
	free(line);
}

char *
sque_finish(const struct sque *sque, uint64_t number, const json_t *request,
    const char *trouble)
{
	const char *what = doc_text(request,
	    *doc_text(request, "program") != '\0' ? "program" : "command");
	char name[SPOOL_NAME_SIZE], *fate = NULL, *sentence;

	spool_name(name, DATA, number);
	if (trouble == NULL)
		unlinkat(sque->fd, name, 0);
	else
		fate = keep_data(sque, name);
	sentence = xasprintf("%s, for job %s %" PRId64 " of %s: %s%s%s", what,
	    doc_text(request, "name"), doc_number(request, "number"),
	    doc_text(request, "login"), trouble != NULL ? trouble : "done",
	    fate != NULL ? "; " : "", fate != NULL ? fate : "");
	record(sque, utf8_disarm(sentence, ""));
	if (trouble != NULL)
		log_note("%s", sentence);
	unlinkat(sque->fd, spool_name(name, SQUE_BEGUN, number), 0);
	free(fate);
	return sentence;
}
