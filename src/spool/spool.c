#include <sys/stat.h>
#include <sys/statvfs.h>

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <hasp/alloc.h>
#include <hasp/io.h>
#include <hasp/spool.h>
#include <hasp/sys.h>

#include "format.h"

#define FORMAT_FILE "format"
#define FORMAT_WORDS "hasp spool "

static int
make_folders(const struct spool *spool)
{
	static const char *const folders[] = { "info", "job", "pool", "sque",
		"usg" };

	for (size_t i = 0; i < NITEMS(folders); i++)
		if (mkdirat(spool->fd, folders[i], 0700) == -1 &&
		    errno != EEXIST)
			return -1;
	return 0;
}

/* The format file comes last, and so vouches for the rest. */
static int
furnish(const struct spool *spool)
{
	char text[32];

	if (make_folders(spool) == -1 ||
	    witness_provide(spool, SPOOL_JOBS) == -1 ||
	    witness_provide(spool, SPOOL_KEYS) == -1)
		return -1;
	snprintf(text, sizeof(text), FORMAT_WORDS "%d\n", SPOOL_VERSION);
	return file_replace(spool->fd, FORMAT_FILE, text, strlen(text), 0644);
}

/* 0 if the file is damaged.  -1 and errno. */
static int
read_version(const struct spool *spool)
{
	char *text = file_read(spool->fd, FORMAT_FILE, 32);
	int version = 0;

	if (text == NULL)
		return -1;
	text[strcspn(text, "\n")] = '\0';
	if (strncmp(text, FORMAT_WORDS, strlen(FORMAT_WORDS)) == 0)
		version = (int)strtonum(
		    text + strlen(FORMAT_WORDS), 1, INT16_MAX, NULL);
	free(text);
	return version;
}

int
spool_upgrade(const struct spool *spool)
{
	return read_version(spool) == SPOOL_VERSION ? 0 : furnish(spool);
}

/* A witness shows whose spool it is, when the format file no longer does. */
static int
check_format(struct spool *spool, struct error *error)
{
	struct witness witness;

	if ((spool->version = read_version(spool)) == -1 && errno != ENOENT)
		return error_errno(error, "cannot use spool %s", spool->path);
	if (spool->version > SPOOL_VERSION ||
	    (spool->version == 0 &&
		witness_read(spool, SPOOL_JOBS, &witness) == -1)) {
		errno = EINVAL;
		return error_set(error,
		    "%s/" FORMAT_FILE ": not spool format 1 or %d, the ones "
		    "that this release knows; nothing was changed",
		    spool->path, SPOOL_VERSION);
	}
	if (spool->version == -1)
		spool->version = 0;
	return 0;
}

int
spool_look(struct spool *spool, const char *root, const char *line,
    struct error *error)
{
	spool->path = xasprintf("%s/%s", root, line);
	if ((spool->fd = open(spool->path, O_RDONLY | O_CLOEXEC)) == -1)
		error_errno(error, "cannot use spool %s", spool->path);
	else if (check_format(spool, error) == 0)
		return 0;
	spool_close(spool);
	return -1;
}

static int
mend(struct spool *spool)
{
	struct stat st;

	if (spool->version == 0) {
		spool->version = SPOOL_VERSION;
		return furnish(spool);
	}
	/* Its owner may have cleared some away; nobody else makes them. */
	if (fstat(spool->fd, &st) == 0 && st.st_uid == geteuid())
		(void)make_folders(spool);
	return 0;
}

int
spool_open(struct spool *spool, const char *root, const char *line,
    struct error *error)
{
	*spool = (struct spool){ xasprintf("%s/%s", root, line), -1, 0 };
	/* Users may reach the socket, but not list the folder. */
	if (directory_make(spool->path, 0711) == 0) {
		spool_close(spool);
		if (spool_look(spool, root, line, error) == -1)
			return -1;
		if (mend(spool) == 0)
			return 0;
	}
	error_errno(error, "cannot use spool %s", spool->path);
	spool_close(spool);
	return -1;
}

void
spool_close(struct spool *spool)
{
	io_close(&spool->fd);
	free(spool->path);
	spool->path = NULL;
}

uint64_t
spool_free_space(const struct spool *spool)
{
	struct statvfs fs;

	if (fstatvfs(spool->fd, &fs) == -1)
		return UINT64_MAX;
	return (uint64_t)fs.f_bavail * fs.f_frsize;
}

const char *
spool_name(char name[SPOOL_NAME_SIZE], const char *prefix, uint64_t number)
{
	snprintf(name, SPOOL_NAME_SIZE, "%s%" PRIu64, prefix, number);
	return name;
}

uint64_t
spool_number(const char *name, const char *prefix)
{
	size_t n = strlen(prefix);

	if (strncmp(name, prefix, n) != 0 || name[n] < '1' || name[n] > '9')
		return 0;
	return (uint64_t)strtonum(name + n, 1, INT64_MAX, NULL);
}

static int
by_number(const void *a, const void *b)
{
	uint64_t x = *(const uint64_t *)a, y = *(const uint64_t *)b;

	return (x > y) - (x < y);
}

int
spool_list(int dirfd, const char *prefix, uint64_t **numbers, size_t *count)
{
	struct dirent **entries;
	int n = sys_scan(dirfd, &entries);

	if (n == -1)
		return -1;
	*numbers = xcalloc((size_t)n, sizeof(**numbers));
	*count = 0;
	for (int i = 0; i < n; i++) {
		uint64_t number = spool_number(entries[i]->d_name, prefix);

		if (number != 0)
			(*numbers)[(*count)++] = number;
		free(entries[i]);
	}
	free(entries);
	qsort(*numbers, *count, sizeof(**numbers), by_number);
	return 0;
}
