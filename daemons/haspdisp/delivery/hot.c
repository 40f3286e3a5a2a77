#include <sys/stat.h>

#include <dirent.h>
#include <fnmatch.h>
#include <stdlib.h>

#include <hasp/alloc.h>
#include <hasp/clock.h>
#include <hasp/doc.h>
#include <hasp/log.h>
#include <hasp/sys.h>

#include "../base/assign.h"
#include "../base/station.h"
#include "errand.h"
#include "hot.h"

/* A file is finished when it is the same at two looks. */
#define LOOK_MS 1000
#define PATIENCE_MS 60000

/* By key: false for a file seen once, true for one that has been handed on. */
static json_t *seen;
static json_t *finished; /* the requests still to be made, in order */
static struct peer *sending;
static uint64_t look_at, leave_at;
static bool has_folders;

static int
is_candidate(const struct dirent *entry)
{
	static const char *const unfinished[] = { ".*", "*~", "*.part", "*.tmp",
		"*.refused*" };

	for (size_t i = 0; i < NITEMS(unfinished); i++)
		if (fnmatch(unfinished[i], entry->d_name, 0) == 0)
			return 0;
	return 1;
}

static void
ended(void *owner)
{
	(void)owner;
	peer_close(sending);
	sending = NULL;
}

static void
answered(void *owner, json_t *answer)
{
	if (doc_number(answer, "status") != 0 || *doc_text(answer, "error"))
		log_note("a hot reader's file was not queued: %s%s",
		    doc_text(answer, "error"), doc_text(answer, "text"));
	ended(owner);
}

static const struct peer_handler handler = { answered, ended };

static json_t *
request_for(const char *path, const struct stat *st, const char *key)
{
	return json_pack("{s:s, s:I, s:o, s:o, s:s, s:s, s:I}", "op", "submit",
	    "uid", (json_int_t)st->st_uid, "path", doc_string(path), "config",
	    doc_string(station.config->path), "line", station.line->name, "key",
	    key, "inode", (json_int_t)st->st_ino);
}

/* The key goes into the ticket, where it keeps a crash from sending twice. */
static void
look_at_file(const char *path, json_t *now)
{
	const json_t *before;
	struct stat st;
	char *key;

	if (lstat(path, &st) == -1 || !S_ISREG(st.st_mode) || st.st_size == 0 ||
	    st.st_nlink != 1)
		return;
	key = xasprintf("hot-%jx-%jx.%lx-%jx", (uintmax_t)st.st_ino,
	    (uintmax_t)sys_changed(&st).tv_sec,
	    (unsigned long)sys_changed(&st).tv_nsec, (uintmax_t)st.st_size);
	before = json_object_get(seen, key);
	if (json_is_false(before))
		json_array_append_new(finished, request_for(path, &st, key));
	doc_set_flag(now, key, before != NULL);
	free(key);
}

static void
look_in(const char *folder, json_t *now)
{
	struct dirent **entries;
	int count = scandir(folder, &entries, is_candidate, alphasort);

	for (int i = 0; i < count; i++) {
		char *path = xasprintf("%s/%s", folder, entries[i]->d_name);

		look_at_file(path, now);
		free(path);
		free(entries[i]);
	}
	if (count != -1)
		free(entries);
}

static bool
look(void)
{
	json_t *now = json_object();
	bool any = false;

	if (finished == NULL)
		finished = json_array();
	for (unsigned unit = 1; unit <= STREAM_UNITS; unit++) {
		char *folder = doc_bytes(
		    assign_find(STREAM(STREAM_READER, unit)), "folder");

		if (*folder != '\0') {
			look_in(folder, now);
			any = true;
		}
		free(folder);
	}
	json_decref(seen);
	seen = now;
	return any;
}

/* One at a time, so that the files keep the order of their names. */
static void
submit_next(void)
{
	json_t *request = json_incref(json_array_get(finished, 0));

	json_array_remove(finished, 0);
	sending = errand_start(
	    (uid_t)doc_number(request, "uid"), request, &handler, NULL);
	leave_at = clock_ms() + PATIENCE_MS;
}

void
hot_run(void)
{
	if (station.pipe == NULL)
		return;
	if (clock_ms() >= look_at) {
		look_at = clock_ms() + LOOK_MS;
		has_folders = look();
	}
	if (has_folders)
		loop_due(look_at);
	if (sending != NULL && loop_due(leave_at))
		ended(NULL);
	if (sending == NULL && json_array_size(finished) > 0)
		submit_next();
}
