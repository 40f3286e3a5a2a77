#include <err.h>
#include <fcntl.h>
#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <hasp/io.h>

#include "scratch.h"

struct spool scratch;

static char root[] = "/tmp/hasp-spool-XXXXXX";

int
scratch_make(void **state)
{
	struct error error;

	(void)state;
	memset(strrchr(root, '-') + 1, 'X', 6);
	return mkdtemp(root) == NULL ? -1 :
				       spool_open(&scratch, root, "A", &error);
}

static int
remove_entry(const char *path, const struct stat *st, int type, struct FTW *at)
{
	(void)st, (void)type, (void)at;
	return remove(path);
}

int
scratch_remove(void **state)
{
	(void)state;
	spool_close(&scratch);
	return nftw(root, remove_entry, 4, FTW_DEPTH | FTW_PHYS);
}

struct copy
scratch_copy(const char *name)
{
	int fd = openat(scratch.fd, name, O_RDONLY);
	struct copy copy = { .size = 0 };
	const ssize_t n = io_read(fd, copy.bytes, sizeof(copy.bytes));

	if (n == -1 || n == sizeof(copy.bytes))
		err(1, "%s", name);
	close(fd);
	copy.size = (size_t)n;
	return copy;
}

void
scratch_put(const char *name, const void *bytes, size_t size)
{
	int fd = openat(scratch.fd, name, O_WRONLY | O_CREAT, 0600);

	if (io_write(fd, bytes, size) == -1 || ftruncate(fd, (off_t)size) == -1)
		err(1, "%s", name);
	close(fd);
}
