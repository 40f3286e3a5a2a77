/* Small files of numbers: the queue's tallies, and each journal's witness. */
#include <sys/file.h>

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <zlib.h>

#include <hasp/io.h>
#include <hasp/sys.h>

#include "format.h"

#define WITNESS_PREFIX "last-"

static size_t
spell(char text[COUNTER_SLOT], const uint64_t *values, size_t count)
{
	size_t used = 0;

	for (size_t i = 0; i < count; i++)
		used += (size_t)snprintf(text + used, COUNTER_SLOT - used,
		    "%0*" PRIu64 "\n", COUNTER_DIGITS, values[i] & INT64_MAX);
	return used +
	    (size_t)snprintf(text + used, COUNTER_SLOT - used, "%08lx\n",
		crc32_z(0, (const uint8_t *)text, used));
}

int
counter_read(int fd, off_t at, uint64_t *values, size_t count)
{
	char found[COUNTER_SLOT] = "", expected[COUNTER_SLOT];

	if (pread(fd, found, sizeof(found) - 1, at) == -1)
		return -1;
	for (size_t i = 0; i < count; i++)
		values[i] =
		    strtoull(found + i * (COUNTER_DIGITS + 1), NULL, 10);
	if (memcmp(found, expected, spell(expected, values, count)) == 0)
		return 0;
	errno = EINVAL;
	return -1;
}

int
counter_write(int fd, off_t at, const uint64_t *values, size_t count)
{
	char text[COUNTER_SLOT];
	const size_t size = spell(text, values, count);

	errno = ENOSPC; /* if the write is short */
	return pwrite(fd, text, size, at) == (ssize_t)size ? 0 : -1;
}

int
counter_open(const struct spool *spool, const char *name)
{
	int fd = openat(
	    spool->fd, name, O_RDWR | O_CREAT | O_NOFOLLOW | O_CLOEXEC, 0600);

	if (fd != -1 && flock(fd, LOCK_EX) == -1)
		io_close(&fd);
	return fd;
}

static const char *
witness_name(char name[SPOOL_NAME_SIZE], const char *journal)
{
	snprintf(name, SPOOL_NAME_SIZE, WITNESS_PREFIX "%s", journal);
	return name;
}

int
witness_open(const struct spool *spool, const char *journal, int flags)
{
	char name[SPOOL_NAME_SIZE];

	return openat(spool->fd, witness_name(name, journal),
	    flags | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC, 0600);
}

int
witness_read(
    const struct spool *spool, const char *journal, struct witness *witness)
{
	int fd = witness_open(spool, journal, O_RDONLY);
	uint64_t values[2];
	int result = fd == -1 ? -1 : counter_read(fd, 0, values, 2);

	/* A read that overlaps a write may see some digits of each. */
	if (fd != -1 && result == -1)
		result = counter_read(fd, 0, values, 2);
	io_close(&fd);
	*witness = result == 0 ? (struct witness){ values[0], values[1] } :
				 (struct witness){ 0, 0 };
	return result;
}

int
witness_provide(const struct spool *spool, const char *journal)
{
	char name[SPOOL_NAME_SIZE];
	int fd = counter_open(spool, witness_name(name, journal));
	uint64_t values[2];
	int result = fd == -1 ? -1 : counter_read(fd, 0, values, 2);

	if (fd != -1 && result == -1 && errno == EINVAL)
		result = counter_write(fd, 0, (const uint64_t[]){ 0, 0 }, 2);
	if (result == 0 && (sys_sync(fd) == -1 || sys_sync(spool->fd) == -1))
		result = -1;
	io_close(&fd);
	return result;
}
