/* The file being made: written beside its place, then renamed. */
#include <sys/file.h>
#include <sys/stat.h>

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <hasp/alloc.h>
#include <hasp/io.h>
#include <hasp/sys.h>

#include "haspconv.h"

static const char *volatile unfinished;

static void
interrupted(int number)
{
	if (unfinished != NULL)
		unlink(unfinished);
	signal(number, SIG_DFL);
	raise(number);
}

static void
remove_on_signal(const char *path)
{
	static const int signals[] = { SIGHUP, SIGINT, SIGTERM };

	unfinished = path;
	for (size_t i = 0; i < NITEMS(signals); i++)
		if (signal(signals[i], interrupted) == SIG_IGN)
			signal(signals[i], SIG_IGN);
}

const char *
last_name(const char *path)
{
	const char *slash = strrchr(path, '/');

	return slash != NULL ? slash + 1 : path;
}

/* The folder is what is locked, since each append replaces the file. */
static int
lock_folder(const char *path)
{
	char *folder = xasprintf("%.*s.", (int)(last_name(path) - path), path);
	int fd = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);

	if (fd != -1)
		flock(fd, LOCK_EX);
	free(folder);
	return fd;
}

static mode_t
new_file_mode(void)
{
	mode_t mask = umask(0);

	umask(mask);
	return 0666 & ~mask;
}

static int
open_beside(struct target *target, const char *path, mode_t mode, bool append)
{
	if ((target->path = realpath(path, NULL)) == NULL)
		target->path = xstrdup(path);
	path = target->path;
	if (append)
		target->lock = lock_folder(path);
	target->temp = xasprintf(
	    "%.*s.haspconv.XXXXXX", (int)(last_name(path) - path), path);
	if ((target->fd = mkstemp(target->temp)) == -1)
		return -1;
	remove_on_signal(target->temp);
	if (fchmod(target->fd, mode) == -1)
		return -1;
	if (append && file_copy(path, target->fd) == -1 && errno != ENOENT)
		return -1;
	return 0;
}

int
target_open(
    struct target *target, const char *path, bool append, struct error *error)
{
	struct stat st;
	int result;

	*target = (struct target){ .fd = -1, .lock = -1 };
	if (path == NULL || strcmp(path, "-") == 0) {
		target->fd = dup(STDOUT_FILENO);
		return append ? error_set(error, "name the tape to append to") :
				0;
	}
	if (stat(path, &st) == -1)
		result = open_beside(target, path, new_file_mode(), append);
	else if (!S_ISREG(st.st_mode) || strncmp(path, "/dev/std", 8) == 0)
		result = target->fd =
		    open(path, O_WRONLY | O_APPEND | O_CLOEXEC);
	else if ((result = access(path, W_OK)) == 0)
		result = open_beside(target, path, st.st_mode & 0777, append);
	if (result != -1)
		return 0;
	error_errno(error, "%s", path);
	target_discard(target);
	return -1;
}

void
target_discard(struct target *target)
{
	if (unfinished != NULL)
		unlink(unfinished);
	unfinished = NULL;
	io_close(&target->fd);
	io_close(&target->lock);
	free(target->path);
	free(target->temp);
}

int
target_commit(struct target *target, struct error *error)
{
	int result = 0;

	if (target->temp != NULL &&
	    (sys_sync(target->fd) == -1 ||
		rename(target->temp, target->path) == -1))
		result = error_errno(error, "%s", target->path);
	else
		unfinished = NULL;
	target_discard(target);
	return result;
}
