#include <sys/stat.h>

#include <dirent.h>
#include <errno.h>
#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>

#include <hasp/alloc.h>
#include <hasp/clock.h>
#include <hasp/doc.h>
#include <hasp/io.h>
#include <hasp/log.h>
#include <hasp/sys.h>

#include "../base/assign.h"
#include "../base/station.h"
#include "errand.h"
#include "hot.h"
#include "tell.h"

/* A file is finished when it is the same at two looks. */
#define LOOK_MS 1000
#define PATIENCE_MS 60000
#define PINS_LIMIT (16U << 20)

/* By key: false for a file seen once, true for one that has been handed on. */
static json_t *seen;
static json_t *finished; /* the requests still to be made, in order */
static json_t *current;	 /* and the one that is being made */
static struct peer *sending;
static uint64_t look_at, leave_at;
static bool has_folders;

/*
 * A key changes with a file's inode, so that one which is moved back in is sent
 * again.  But a chmod changes that too.  So from its sending until it leaves
 * the folder, a file is pinned here by what a chmod leaves alone: to its key,
 * or to true once it has been sent.
 */
static json_t *pins;

static int
load_pins(void)
{
	char *text = file_read(station.spool.fd, SPOOL_HOT, PINS_LIMIT);

	if (text == NULL && errno != ENOENT)
		return -1;
	if (text == NULL || !json_is_object(pins = json_loads(text, 0, NULL)))
		pins = json_object();
	free(text);
	return 0;
}

static int
store_pins(void)
{
	char *text = json_dumps(pins, JSON_COMPACT);
	const int result = text == NULL ?
	    -1 :
	    file_replace(station.spool.fd, SPOOL_HOT, text, strlen(text), 0600);

	free(text);
	return result;
}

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
tell_of_stay(bool sent, const char *why)
{
	char *path = doc_bytes(current, "path");
	char *text = xasprintf(
	    "%s cannot be moved out of the hot reader: it %s%s", path,
	    sent ? "is queued, and is not sent again unless it is written to" :
		   "was refused: ",
	    sent ? "" : why);

	tell_owner((uid_t)doc_number(current, "uid"), text);
	free(text);
	free(path);
}

static void
answered(void *owner, json_t *answer)
{
	const bool sent =
	    doc_number(answer, "status") == 0 && doc_is(answer, "error", "");
	const char *text = doc_text(answer, "text");

	if (!sent)
		log_note("a hot reader's file was not queued: %s%.*s",
		    doc_text(answer, "error"), (int)strcspn(text, "\n"), text);
	if (doc_flag(answer, "stays"))
		tell_of_stay(sent, text);
	if (!doc_flag(answer, "stays") && doc_is(answer, "error", ""))
		json_object_del(pins, doc_text(current, "pin"));
	else if (sent)
		doc_set_flag(pins, doc_text(current, "pin"), true);
	store_pins();
	ended(owner);
}

static const struct peer_handler handler = { answered, ended };

static json_t *
request_for(
    const char *path, const struct stat *st, const char *key, const char *pin)
{
	return json_pack("{s:s, s:I, s:o, s:o, s:s, s:s, s:I, s:s}", "op",
	    "submit", "uid", (json_int_t)st->st_uid, "path", doc_string(path),
	    "config", doc_string(station.config->path), "line",
	    station.line->name, "key", key, "inode", (json_int_t)st->st_ino,
	    "pin", pin);
}

/* The key goes into the ticket, where it keeps a crash from sending twice. */
static void
look_at_file(const char *path, json_t *now)
{
	const json_t *before;
	struct stat st;
	char *key, *pin;

	if (lstat(path, &st) == -1 || !S_ISREG(st.st_mode) || st.st_size == 0)
		return;
	key = xasprintf("hot-%jx-%jx.%lx-%jx", (uintmax_t)st.st_ino,
	    (uintmax_t)sys_changed(&st).tv_sec,
	    (unsigned long)sys_changed(&st).tv_nsec, (uintmax_t)st.st_size);
	pin = xasprintf("%jx-%jx.%lx-%jx", (uintmax_t)st.st_ino,
	    (uintmax_t)sys_modified(&st).tv_sec,
	    (unsigned long)sys_modified(&st).tv_nsec, (uintmax_t)st.st_size);
	before = json_object_get(seen, key);
	if (json_is_false(before) && st.st_nlink == 1)
		json_array_append_new(
		    finished, request_for(path, &st, key, pin));
	doc_set_flag(now, key, before != NULL);
	doc_set_flag(now, pin, true);
	free(pin);
	free(key);
}

static bool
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
	return count != -1;
}

static void
unpin_those_gone(void)
{
	const size_t before = json_object_size(pins);
	const char *pin;
	json_t *value;
	void *next;

	json_object_foreach_safe(pins, next, pin,
	    value) if (!doc_flag(seen, pin)) json_object_del(pins, pin);
	if (json_object_size(pins) < before)
		store_pins();
}

static bool
look(void)
{
	json_t *now = json_object();
	bool any = false, whole = true;

	if (finished == NULL)
		finished = json_array();
	for (unsigned unit = 1; unit <= STREAM_UNITS; unit++) {
		char *folder = doc_bytes(
		    assign_find(STREAM(STREAM_READER, unit)), "folder");

		if (*folder != '\0') {
			whole &= look_in(folder, now);
			any = true;
		}
		free(folder);
	}
	json_decref(seen);
	seen = now;
	if (any && (pins != NULL || load_pins() == 0) && whole)
		unpin_those_gone();
	return any;
}

/* One at a time, so that the files keep the order of their names. */
static void
submit_next(void)
{
	const char *pin;

	json_decref(current);
	current = json_incref(json_array_get(finished, 0));
	json_array_remove(finished, 0);
	pin = doc_text(current, "pin");
	if (doc_flag(pins, pin))
		return;
	if (pins != NULL && json_object_get(pins, pin) == NULL)
		json_object_set(pins, pin, json_object_get(current, "key"));
	if (pins == NULL || store_pins() == -1) {
		json_object_del(seen, doc_text(current, "key")); /* try again */
		return;
	}
	json_object_set(current, "key", json_object_get(pins, pin));
	sending = errand_start((uid_t)doc_number(current, "uid"),
	    json_incref(current), &handler, NULL);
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
	while (sending == NULL && json_array_size(finished) > 0)
		submit_next();
}
