#include <sys/stat.h>

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include <hasp/alloc.h>
#include <hasp/io.h>
#include <hasp/sys.h>

int
io_write(int fd, const void *data, size_t size)
{
	for (size_t done = 0; done < size;) {
		ssize_t n = write(fd, (const char *)data + done, size - done);

		if (n == -1 && errno != EINTR)
			return -1;
		if (n > 0)
			done += (size_t)n;
	}
	return 0;
}

ssize_t
io_read(int fd, void *data, size_t size)
{
	size_t done = 0;

	while (done < size) {
		ssize_t n = read(fd, (char *)data + done, size - done);

		if (n == 0)
			break;
		if (n == -1 && errno != EINTR)
			return -1;
		if (n > 0)
			done += (size_t)n;
	}
	return (ssize_t)done;
}

int
io_set_blocking(int fd, bool blocking)
{
	int flags = fcntl(fd, F_GETFL);

	if (flags == -1)
		return -1;
	return fcntl(
	    fd, F_SETFL, blocking ? flags & ~O_NONBLOCK : flags | O_NONBLOCK);
}

void
io_close(int *fd)
{
	int saved = errno;

	if (*fd != -1)
		close(*fd);
	*fd = -1;
	errno = saved;
}

char *
file_read(int dirfd, const char *name, size_t limit)
{
	int fd = openat(dirfd, name, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
	char *text;
	ssize_t n;

	if (fd == -1)
		return NULL;
	text = xcalloc(limit + 1, 1);
	n = io_read(fd, text, limit);
	io_close(&fd);
	if (n == -1) {
		free(text);
		return NULL;
	}
	return text;
}

int
file_copy(const char *path, int to)
{
	int from = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
	char buffer[65536];
	ssize_t n = -1;

	while (from != -1 && (n = io_read(from, buffer, sizeof(buffer))) > 0 &&
	    io_write(to, buffer, (size_t)n) == 0)
		continue;
	io_close(&from);
	return n == 0 ? 0 : -1;
}

int
file_replace(
    int dirfd, const char *name, const void *data, size_t size, mode_t mode)
{
	char *temp = xasprintf(".%s.%ld", name, (long)getpid());
	int fd = openat(dirfd, temp,
	    O_WRONLY | O_CREAT | O_TRUNC | O_NOFOLLOW | O_CLOEXEC, mode);
	bool failed = fd == -1 || fchmod(fd, mode) == -1 ||
	    io_write(fd, data, size) == -1 || sys_sync(fd) == -1 ||
	    renameat(dirfd, temp, dirfd, name) == -1;
	int saved = errno;

	if (failed)
		unlinkat(dirfd, temp, 0);
	io_close(&fd);
	free(temp);
	errno = saved;
	return failed ? -1 : sys_sync(dirfd);
}

/* Syncs the directory that has just gained an entry, if we may read it. */
static int
sync_parent(const char *parent)
{
	int fd = open(parent, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	int result = fd == -1 ? 0 : sys_sync(fd);

	io_close(&fd);
	return result;
}

int
directory_make(const char *path, mode_t mode)
{
	struct stat st;
	char *copy, *parent;
	int result = -1;

	if (stat(path, &st) == 0) {
		errno = ENOTDIR;
		return S_ISDIR(st.st_mode) ? 0 : -1;
	}
	if (errno != ENOENT || *path == '\0')
		return -1;
	copy = xstrdup(path);
	parent = dirname(copy);
	if (directory_make(parent, 0755) == 0) {
		if (mkdir(path, mode) == 0)
			result = chmod(path, mode) ? -1 : sync_parent(parent);
		else if (errno == EEXIST)
			result = 0;
	}
	free(copy);
	return result;
}
