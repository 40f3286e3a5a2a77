#include <hasp/notify.h>

#include "which.h"

#ifdef ON_LINUX

#include <sys/inotify.h>

#include <libgen.h>
#include <stdlib.h>
#include <unistd.h>

#include <hasp/alloc.h>

int
notify_open(void)
{
	return inotify_init1(IN_NONBLOCK | IN_CLOEXEC);
}

void
notify_add(int fd, const char *path)
{
	char *copy = xstrdup(path);

	inotify_add_watch(fd, path, IN_MODIFY | IN_ATTRIB | IN_MOVE_SELF);
	inotify_add_watch(fd, dirname(copy), IN_CREATE | IN_MOVED_TO);
	free(copy);
}

void
notify_clear(int fd)
{
	char events[4096];

	while (read(fd, events, sizeof(events)) > (ssize_t)sizeof(events) / 2)
		continue;
}

#else

int
notify_open(void)
{
	return -1;
}

void
notify_add(int fd, const char *path)
{
	(void)fd;
	(void)path;
}

void
notify_clear(int fd)
{
	(void)fd;
}

#endif
