#include <sys/stat.h>

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <unistd.h>

#include <hasp/doc.h>

#include "parts.h"
#include "station.h"

#define KEPT "kept"

static const char *
name_of(char name[SPOOL_NAME_SIZE], const json_t *part, bool kept)
{
	return spool_name(name, kept ? KEPT "/tmp" : "tmp",
	    (uint64_t)json_integer_value(part));
}

int
parts_open(uint64_t part)
{
	char name[SPOOL_NAME_SIZE];
	int fd = openat(station.spool.fd, spool_name(name, "tmp", part),
	    O_RDONLY | O_CLOEXEC);

	if (fd != -1 || errno != ENOENT)
		return fd;
	return openat(station.spool.fd, spool_name(name, KEPT "/tmp", part),
	    O_RDONLY | O_CLOEXEC);
}

static void
mark(json_t *message, const char *key, const json_t *list, const json_t *part)
{
	for (size_t i = 0; i < json_array_size(list); i++)
		if (json_equal(json_array_get(list, i), part))
			doc_set_flag(message, key, true);
}

int
parts_send(struct channel *channel, const json_t *filing)
{
	json_t *part, *message;
	size_t i;

	json_array_foreach(json_object_get(filing, "parts"), i, part) {
		int fd = parts_open((uint64_t)json_integer_value(part));

		if (fd == -1)
			return -1;
		message = json_object();
		mark(message, "piece", json_object_get(filing, "pieces"), part);
		mark(message, "continues", json_object_get(filing, "continued"),
		    part);
		channel_send_fd(channel, message, fd);
	}
	return 0;
}

/* It is only tidiness: a part is looked for in both places. */
void
parts_keep(const json_t *parts)
{
	char from[SPOOL_NAME_SIZE], to[SPOOL_NAME_SIZE];
	json_t *part;
	size_t i;

	mkdirat(station.spool.fd, KEPT, 0700);
	json_array_foreach(parts, i, part)
		renameat(station.spool.fd, name_of(from, part, false),
		    station.spool.fd, name_of(to, part, true));
}

static int
drop(const json_t *part)
{
	char name[SPOOL_NAME_SIZE];

	if (unlinkat(station.spool.fd, name_of(name, part, false), 0) == 0 ||
	    (errno == ENOENT &&
		unlinkat(station.spool.fd, name_of(name, part, true), 0) == 0))
		return 0;
	return errno == ENOENT ? 0 : -1;
}

int
parts_drop(const json_t *parts)
{
	int result = 0;

	for (size_t i = 0; i < json_array_size(parts); i++)
		if (drop(json_array_get(parts, i)) == -1)
			result = -1;
	return result;
}
