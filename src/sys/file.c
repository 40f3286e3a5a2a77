#include "which.h"

#ifdef ON_LINUX
#include <sys/xattr.h>
#endif

#include <errno.h>
#include <fcntl.h>
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <hasp/sys.h>

int
sys_sync(int fd)
{
#ifdef F_FULLFSYNC
	/* On macOS fsync(2) leaves the data in the drive's cache. */
	if (fcntl(fd, F_FULLFSYNC) != -1)
		return 0;
	if (errno != ENOTSUP && errno != ENOTTY && errno != EINVAL)
		return -1;
#endif
	return fsync(fd);
}

int
sys_sync_data(int fd)
{
#ifdef ON_LINUX
	return fdatasync(fd);
#else
	return sys_sync(fd);
#endif
}

int
sys_rename_new(const char *from, const char *to)
{
#if GLIBC_FROM(28)
	if (renameat2(AT_FDCWD, from, AT_FDCWD, to, RENAME_NOREPLACE) == 0)
		return 0;
	if (errno != EINVAL && errno != ENOSYS)
		return -1;
#endif
	return link(from, to) == -1 ? -1 : unlink(from);
}

static int
keep_entry(const struct dirent *entry, struct dirent ***entries, int *count)
{
	const size_t size =
	    offsetof(struct dirent, d_name) + strlen(entry->d_name) + 1;
	struct dirent **more = *entries, *copy;

	/* The room doubles whenever the count reaches a power of two. */
	if ((*count & (*count - 1)) == 0 &&
	    (more = reallocarray(more, 2 * (size_t)*count + 1,
		 sizeof(struct dirent *))) == NULL)
		return -1;
	*entries = more;
	if ((copy = malloc(size > sizeof(*copy) ? size : sizeof(*copy))) ==
	    NULL)
		return -1;
	more[(*count)++] = memcpy(copy, entry, size);
	return 0;
}

int
sys_scan(int dirfd, struct dirent ***entries)
{
	int fd = openat(dirfd, ".", O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	DIR *folder = fd != -1 ? fdopendir(fd) : NULL;
	const struct dirent *entry;
	int count = 0, failure;

	*entries = NULL;
	while (folder != NULL && (errno = 0, entry = readdir(folder)) != NULL &&
	    keep_entry(entry, entries, &count) == 0)
		continue;
	failure = errno;
	if (folder != NULL)
		closedir(folder);
	else if (fd != -1)
		close(fd);
	if (failure == 0)
		return count;
	while (count > 0)
		free((*entries)[--count]);
	free(*entries);
	*entries = NULL;
	errno = failure;
	return -1;
}

struct timespec
sys_modified(const struct stat *st)
{
#ifdef __APPLE__
	return st->st_mtimespec;
#else
	return st->st_mtim;
#endif
}

struct timespec
sys_changed(const struct stat *st)
{
#ifdef __APPLE__
	return st->st_ctimespec;
#else
	return st->st_ctim;
#endif
}

bool
sys_has_acl(int fd)
{
#ifdef ON_LINUX
	return fgetxattr(fd, "system.posix_acl_access", NULL, 0) != -1 ||
	    (errno != ENODATA && errno != ENOTSUP);
#else
	(void)fd;
	return true;
#endif
}
