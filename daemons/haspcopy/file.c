/* The "file" op: an output becomes a hidden file, which is then named. */
#include <sys/file.h>
#include <sys/statvfs.h>

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <hasp/clock.h>
#include <hasp/doc.h>
#include <hasp/io.h>
#include <hasp/sys.h>

#include "charter.h"
#include "commit.h"
#include "name.h"
#include "render.h"

#define LOCK_PATIENCE_MS 60000
#define LOCK_RETRY_MS 20

/* On the spool's own file system the output has its room already. */
static int
check_space(
    struct errand *errand, const struct render *render, const char *folder)
{
	uint64_t needed = render->line->reserve;
	struct stat here, part;
	struct statvfs fs;

	if (stat(folder, &here) == -1)
		return errand_errno(errand, "write to", folder);
	for (size_t i = 0; i < render->nparts; i++) {
		if (fstat(render->parts[i], &part) == -1 ||
		    part.st_dev == here.st_dev)
			return 0;
		needed += (uint64_t)part.st_size;
	}
	if (statvfs(folder, &fs) == -1 || fs.f_blocks == 0 ||
	    (uint64_t)fs.f_bavail * fs.f_frsize >= needed)
		return 0;
	return errand_fail(
	    errand, "space", "the file system of %s is too full", folder);
}

/*
 * Lets additions to one tape take turns; the lock lasts until we exit.  Should
 * it fail, the commit sees that the tape has changed, and makes another.
 */
static int
wait_for_tape(struct errand *errand, struct place *place)
{
	int fd = open(place->folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	uint64_t deadline = clock_ms() + LOCK_PATIENCE_MS;

	while (flock(fd, LOCK_EX | LOCK_NB) == -1 && errno == EWOULDBLOCK &&
	    clock_ms() < deadline)
		poll(NULL, 0, LOCK_RETRY_MS);
	return place_find(errand, place);
}

/* A file that takes another's place takes its mode too. */
static int
create(const char *temp, const struct place *place, bool replace, bool append)
{
	bool inherits = replace && place->kind == PLACE_FILE;
	int fd = open(temp, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC,
	    inherits ? 0600 : 0666);

	if (fd == -1 || !inherits)
		return fd;
	if (fchown(fd, (uid_t)-1, place->status.st_gid) == 0)
		(void)fchmod(fd, place->status.st_mode & 0666);
	if (append && file_copy(place->path, fd) == -1)
		io_close(&fd);
	return fd;
}

/* Returns the report once the hidden file is on disk. */
static json_t *
stage(struct errand *errand, struct render *render, const struct place *place,
    const json_t *staged)
{
	char *temp = doc_bytes(staged, "temp"),
	     *path = doc_bytes(staged, "path");
	int fd = create(
	    temp, place, doc_flag(staged, "replace"), render->format.append);
	json_t *report = NULL;

	if (fd == -1) {
		errand_errno(errand, "write", path);
	} else if ((report = render_write(errand, render, fd, path)) != NULL &&
	    (sys_sync(fd) == -1 || commit_sync_folder(temp) == -1)) {
		errand_errno(errand, "write", path);
		json_decref(report);
		report = NULL;
	}
	if (report != NULL)
		doc_set_number(report, "bytes", lseek(fd, 0, SEEK_END));
	else
		unlink(temp);
	io_close(&fd);
	free(path);
	free(temp);
	return report;
}

static json_t *
try_format(struct errand *errand, struct render *render, struct place *place)
{
	json_t *staged, *report, *answer = NULL;

	if (render->format.append && place->kind != PLACE_FOLDER &&
	    wait_for_tape(errand, place) == -1)
		return NULL;
	if (check_space(errand, render, place->folder) == -1)
		return NULL;
	staged = name_choose(errand->request, place, render);
	if ((report = stage(errand, render, place, staged)) != NULL)
		answer = commit_offer(errand, staged, report);
	errand->repeatable = answer != NULL && !render->format.append;
	json_decref(report);
	json_decref(staged);
	return answer;
}

/* A generated name shows the format, so another will do; a given name not. */
static bool
takes_any_format(const struct errand *errand, const struct place *place)
{
	if (doc_flag(errand->request, "any_format"))
		return strcmp(errand->cause, "space") != 0;
	return place->kind == PLACE_FOLDER &&
	    strcmp(errand->cause, "place") == 0;
}

static json_t *
deliver(struct errand *errand, struct render *render, struct place *place)
{
	json_t *answer = try_format(errand, render, place);

	if (answer == NULL && takes_any_format(errand, place) &&
	    render_fall_back(errand, render))
		answer = try_format(errand, render, place);
	return answer;
}

static json_t *
name_program(const char *path)
{
	json_t *answer = json_pack("{so}", "program", doc_string(path));

	charter_seal(WARRANT_RUN, answer);
	return answer;
}

json_t *
file_errand(struct errand *errand)
{
	struct render render;
	struct place place;
	json_t *answer = NULL;

	if (place_aim(errand) == -1)
		return NULL;
	if (render_open(errand, &render) == 0 &&
	    place_find(errand, &place) == 0) {
		if (place.kind != PLACE_PROGRAM)
			answer = deliver(errand, &render, &place);
		else if (render.kind != STREAM_READER)
			answer = name_program(place.path);
		else
			errand_fail(errand, "place",
			    "%s is a program, and a deck is never given to one",
			    place.path);
	}
	render_close(&render);
	return answer;
}
