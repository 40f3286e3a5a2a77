/* Outputs that could not go where they should, and were kept in the spool. */
#include <sys/stat.h>

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <hasp/alloc.h>
#include <hasp/clock.h>
#include <hasp/doc.h>
#include <hasp/io.h>
#include <hasp/status.h>
#include <hasp/sys.h>

#include "waiting.h"

#define CHUNK (32 * 1024)
#define MAX_NAMESAKES 1000

int
kept_open(const struct waiting *w, const json_t *job, size_t index,
    struct error *error)
{
	json_t *request = json_pack("{ss ss sI}", "op", "fetch", "job",
	    doc_text(job, "id"), "output", (json_int_t)index);
	struct channel *channel =
	    control_ask(w->config, w->line, request, error);
	json_t *reply;
	int fd = -1;

	if (channel == NULL)
		return -1;
	reply = status_next(
	    channel, w->line, clock_ms() + STATUS_PATIENCE_MS, error);
	if (reply != NULL && (fd = channel_take_fd(channel)) == -1)
		error_set(error, "line %s did not hand it over", w->line->name);
	json_decref(reply);
	channel_close(channel);
	return fd;
}

static int
pour(int from, int to)
{
	mode_t mask = umask(0);
	char buffer[CHUNK];
	ssize_t n;

	umask(mask);
	while ((n = io_read(from, buffer, sizeof(buffer))) > 0)
		if (io_write(to, buffer, (size_t)n) == -1)
			return -1;
	(void)fchmod(to, 0666 & ~mask);
	return n == -1 ? -1 : sys_sync(to);
}

static bool
holds_the_same(const char *name, int copy)
{
	int fd = open(name, O_RDONLY | O_NONBLOCK | O_NOFOLLOW | O_CLOEXEC);
	char ours[CHUNK], theirs[CHUNK];
	struct stat st;
	bool same = fd != -1 && fstat(fd, &st) == 0 && S_ISREG(st.st_mode) &&
	    st.st_uid == geteuid() && lseek(copy, 0, SEEK_SET) == 0;

	for (ssize_t n = 1; same && n > 0;) {
		n = io_read(copy, ours, sizeof(ours));
		same = n != -1 && io_read(fd, theirs, sizeof(theirs)) == n &&
		    memcmp(ours, theirs, (size_t)n) == 0;
	}
	io_close(&fd);
	return same;
}

/* Where there are no links, an empty file holds the name for an instant. */
static int
take_name(const char *temp, const char *name)
{
	int fd;

	if (link(temp, name) == 0)
		return 0;
	if (errno == EEXIST ||
	    (fd = open(name, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600)) ==
		-1)
		return -1;
	close(fd);
	return rename(temp, name);
}

/* No file is replaced, and a second wait makes no second copy. */
static char *
publish(const char *temp, int copy, const char *wanted)
{
	const char *suffix = strrchr(wanted, '.');
	int stem =
	    (int)(suffix != NULL ? (size_t)(suffix - wanted) : strlen(wanted));

	for (unsigned n = 1; n <= MAX_NAMESAKES; n++) {
		char *name = n == 1 ?
		    xstrdup(wanted) :
		    xasprintf("%.*s-%u%s", stem, wanted, n, wanted + stem);
		bool taken = take_name(temp, name) == 0;
		int cause = errno;

		if (taken || (cause == EEXIST && holds_the_same(name, copy)))
			return name;
		free(name);
		if ((errno = cause) != EEXIST)
			break;
	}
	return NULL;
}

/* The name that it got, to be freed; or NULL. */
static char *
file_here(int fd, const char *path, struct error *error)
{
	const char *slash = strrchr(path, '/');
	char temp[] = ".hasp-XXXXXX", *name = NULL;
	int copy = mkstemp(temp);

	if (copy == -1 || pour(fd, copy) == -1 ||
	    (name = publish(temp, copy, slash != NULL ? slash + 1 : path)) ==
		NULL)
		error_errno(error, "cannot write in the current directory");
	if (copy != -1)
		unlink(temp);
	io_close(&copy);
	return name;
}

static void
file_output(struct waiting *w, const json_t *job, size_t index, json_t *output)
{
	char *path = doc_bytes(output, "path"), *name = NULL;
	struct error error;
	int fd = kept_open(w, job, index, &error);

	if (fd == -1 || (name = file_here(fd, path, &error)) == NULL)
		report_say(w, "%s stays in the spool: %s", path, error.text);
	doc_set_text(output, "copy", name);
	io_close(&fd);
	free(name);
	free(path);
}

void
kept_file(struct waiting *w, json_t *job)
{
	json_t *output;
	size_t i;

	json_array_foreach(json_object_get(job, "outputs"), i, output)
		if (doc_flag(output, "kept"))
			file_output(w, job, i, output);
}
