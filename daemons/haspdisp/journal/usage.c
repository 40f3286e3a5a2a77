#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <pwd.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <hasp/doc.h>
#include <hasp/io.h>
#include <hasp/log.h>

#include "../base/station.h"
#include "usage.h"

/* A line for each way, of a fixed width so that it is rewritten in place. */
#define LINE_FORMAT "%19" PRId64 " %19" PRId64 " %19" PRId64 "\n"
#define LINE_SIZE 60

struct tally {
	int64_t count, sum, largest;
};

static int
open_file(uint64_t uid, int flags)
{
	char name[SPOOL_NAME_SIZE];

	return openat(station.spool.fd, spool_name(name, "usg/", uid),
	    flags | O_CLOEXEC, 0600);
}

static struct tally
read_tally(int fd, enum usage_way way)
{
	char line[LINE_SIZE + 1] = "", *next = line;
	struct tally tally = { 0 };

	if (pread(fd, line, LINE_SIZE, (off_t)way * LINE_SIZE) == LINE_SIZE) {
		tally.count = strtoll(next, &next, 10);
		tally.sum = strtoll(next, &next, 10);
		tally.largest = strtoll(next, &next, 10);
	}
	return tally;
}

void
usage_add(uid_t uid, enum usage_way way, int64_t bytes)
{
	int fd = open_file(uid, O_RDWR | O_CREAT);
	struct tally tally = read_tally(fd, way);
	char line[2 * LINE_SIZE];

	if (bytes < 0 || tally.sum < 0 || bytes > INT64_MAX - tally.sum)
		bytes = 0;
	snprintf(line, sizeof(line), LINE_FORMAT, tally.count + 1,
	    tally.sum + bytes, bytes > tally.largest ? bytes : tally.largest);
	if (fd == -1 ||
	    pwrite(fd, line, LINE_SIZE, (off_t)way * LINE_SIZE) == -1)
		log_note("cannot record usage: %s", strerror(errno));
	io_close(&fd);
}

static json_t *
tally_view(int fd, enum usage_way way)
{
	struct tally tally = read_tally(fd, way);

	return json_pack("{s:I, s:I, s:I}", "count", (json_int_t)tally.count,
	    "sum", (json_int_t)tally.sum, "largest", (json_int_t)tally.largest);
}

static void
add_user(json_t *users, uint64_t uid)
{
	int fd = open_file(uid, O_RDONLY);
	const struct passwd *user = getpwuid((uid_t)uid);
	char name[SPOOL_NAME_SIZE];

	if (fd == -1)
		return;
	json_array_append_new(users,
	    json_pack("{s:o, s:o, s:o}", "login",
		doc_string(
		    user != NULL ? user->pw_name : spool_name(name, "", uid)),
		"in", tally_view(fd, USAGE_IN), "out",
		tally_view(fd, USAGE_OUT)));
	close(fd);
}

json_t *
usage_view(void)
{
	int folder = openat(station.spool.fd, "usg", O_RDONLY | O_CLOEXEC);
	json_t *users = json_array();
	uint64_t *uids;
	size_t count;

	add_user(users, 0);
	if (folder != -1 && spool_list(folder, "", &uids, &count) == 0) {
		for (size_t i = 0; i < count; i++)
			add_user(users, uids[i]);
		free(uids);
	}
	io_close(&folder);
	return users;
}
