#include <sys/stat.h>

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <libgen.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include <hasp/alloc.h>
#include <hasp/doc.h>
#include <hasp/io.h>
#include <hasp/sys.h>

#include "charter.h"
#include "commit.h"

/* Further on, trying each number would make many outputs take for ever. */
#define NUMBERS_TRIED_IN_TURN 100

enum outcome { FAILED = -1, NAMED, TAKEN };

/* If it is not, that number's name becomes the staged path. */
static bool
is_taken(json_t *staged, int64_t number)
{
	char *before = doc_bytes(staged, "before");
	char *after = doc_bytes(staged, "after");
	char *path = xasprintf("%s%" PRId64 "%s", before, number, after);
	struct stat st;
	bool taken = lstat(path, &st) == 0;

	if (!taken)
		doc_set_text(staged, "path", path);
	free(path);
	free(after);
	free(before);
	return taken;
}

void
commit_next_name(json_t *staged)
{
	int64_t vacant = doc_number(staged, "next"), taken = vacant - 1;

	while (is_taken(staged, vacant)) {
		taken = vacant;
		vacant +=
		    vacant >= NUMBERS_TRIED_IN_TURN && vacant < INT32_MAX ?
		    vacant :
		    1;
	}
	while (vacant - taken > 1) {
		int64_t middle = taken + (vacant - taken) / 2;

		if (is_taken(staged, middle))
			taken = middle;
		else
			vacant = middle;
	}
	doc_set_number(staged, "next", vacant + 1);
	doc_set_flag(staged, "replace", false);
}

int
commit_sync_folder(const char *path)
{
	char *copy = xstrdup(path);
	int fd = open(dirname(copy), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	/* One may write to a folder that cannot be read or synced. */
	bool failed =
	    fd == -1 ? errno != EACCES : sys_sync(fd) == -1 && errno != EINVAL;

	io_close(&fd);
	free(copy);
	return failed ? -1 : 0;
}

static bool
same_file(const char *a, const char *b)
{
	struct stat first, second;

	return lstat(a, &first) == 0 && lstat(b, &second) == 0 &&
	    first.st_dev == second.st_dev && first.st_ino == second.st_ino;
}

static bool
may_replace(const json_t *staged, const char *path)
{
	struct stat st;

	if (!doc_flag(staged, "replace"))
		return false;
	return json_object_get(staged, "size") == NULL ||
	    (stat(path, &st) == 0 && st.st_size == doc_number(staged, "size"));
}

/* A hidden file that has gone with its folder may never have been renamed. */
static int
reach_folder(const char *path)
{
	char *copy = xstrdup(path);
	int result = access(dirname(copy), F_OK);

	free(copy);
	return result;
}

/* If `again`, this may have been done, or half done, before a crash. */
static enum outcome
give_name(const json_t *staged, const char *temp, const char *path, bool again)
{
	struct stat st;
	int result;

	if (again && lstat(temp, &st) == -1)
		result = errno == ENOENT ? reach_folder(temp) : -1;
	else if (again && same_file(temp, path))
		result = unlink(temp);
	else if (may_replace(staged, path))
		result = rename(temp, path);
	else if ((result = sys_rename_new(temp, path)) == -1 && errno == EEXIST)
		return TAKEN;
	if (result == -1)
		return FAILED;
	/* It is in sight now, so a failure would get it filed twice. */
	(void)commit_sync_folder(path);
	return NAMED;
}

static enum outcome
commit(struct errand *errand, json_t *staged, bool again)
{
	char *temp = doc_bytes(staged, "temp"),
	     *path = doc_bytes(staged, "path");
	enum outcome outcome = give_name(staged, temp, path, again);

	if (outcome == FAILED)
		errand_errno(errand, "make", path);
	else if (outcome == TAKEN)
		commit_next_name(staged);
	free(path);
	free(temp);
	return outcome;
}

static json_t *
answer(const json_t *staged, enum outcome outcome)
{
	return outcome == FAILED ?
	    NULL :
	    json_pack("{sO}", "path", json_object_get(staged, "path"));
}

static bool
is_wanted(struct errand *errand, json_t *staged, json_t *report)
{
	json_t *verdict;
	bool wanted;

	charter_seal(WARRANT_STAGED, staged);
	channel_send(errand->channel,
	    json_pack("{sOsO*}", "staged", staged, "report", report));
	verdict = errand_receive(errand);
	wanted = doc_flag(verdict, "commit");
	json_decref(verdict);
	return wanted;
}

static json_t *
discard(const json_t *staged)
{
	char *temp = doc_bytes(staged, "temp");

	unlink(temp);
	free(temp);
	return json_object();
}

json_t *
discard_errand(struct errand *errand)
{
	return discard(json_object_get(errand->request, "staged"));
}

json_t *
commit_offer(struct errand *errand, json_t *staged, json_t *report)
{
	enum outcome outcome = TAKEN;

	while (outcome == TAKEN && is_wanted(errand, staged, report))
		outcome = commit(errand, staged, false);
	return outcome != TAKEN ? answer(staged, outcome) : discard(staged);
}

json_t *
commit_errand(struct errand *errand)
{
	json_t *staged = json_object_get(errand->request, "staged");
	enum outcome outcome;

	if (*doc_text(staged, "temp") == '\0' ||
	    *doc_text(staged, "path") == '\0') {
		errand_fail(errand, "fault", "nothing is staged");
		return NULL;
	}
	outcome = commit(errand, staged, true);
	return outcome == TAKEN ? commit_offer(errand, staged, NULL) :
				  answer(staged, outcome);
}
