/* Memory holds only where each entry lies in the journal. */
#include <sys/tree.h>

#include <errno.h>
#include <fcntl.h>
#include <sha2.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <hasp/alloc.h>
#include <hasp/doc.h>
#include <hasp/io.h>
#include <hasp/journal.h>
#include <hasp/keys.h>

#define LONGEST_KEY 80
#define NAME_DIGITS 32
#define BYTES_PER_USER (64U << 20) /* beyond which jobs are not kept */
#define SMALL_FILE (1L << 20)

struct place {
	RB_ENTRY(place) link;
	struct place *next_unsynced;
	char name[NAME_DIGITS + 1];
	uid_t uid;
	time_t at;
	off_t offset, new_offset;
	size_t length, new_length;
	json_t *unsynced;
};

struct keys {
	const struct spool *spool;
	struct journal journal;
	bool read;
	RB_HEAD(places, place) places;
	struct place *unsynced;
	json_t *counts, *sizes; /* by uid */
	off_t live;		/* bytes of the file that are still wanted */
};

static int
by_name(const struct place *a, const struct place *b)
{
	return strcmp(a->name, b->name);
}

RB_PROTOTYPE(places, place, link, by_name)
RB_GENERATE(places, place, link, by_name)

char *
keys_shorten(const char *key)
{
	char digest[SHA256_DIGEST_STRING_LENGTH];

	if (strlen(key) <= LONGEST_KEY)
		return xstrdup(key);
	SHA256Data((const uint8_t *)key, strlen(key), digest);
	return xasprintf("sha256:%s", digest);
}

static void
name_place(struct place *place, uid_t uid, const char *key)
{
	char *brief = keys_shorten(key);
	char *text = xasprintf("%lu %s", (unsigned long)uid, brief);
	char digest[SHA256_DIGEST_STRING_LENGTH];

	SHA256Data((const uint8_t *)text, strlen(text), digest);
	strlcpy(place->name, digest, sizeof(place->name));
	place->uid = uid;
	free(text);
	free(brief);
}

/* Adds to a user's figure, and returns it. */
static int64_t
add(json_t *figures, uid_t uid, int64_t change)
{
	char name[SPOOL_NAME_SIZE];
	const int64_t sum =
	    doc_number(figures, spool_name(name, "", uid)) + change;

	if (change != 0)
		doc_set_number(figures, name, sum);
	return sum;
}

static void
set_length(struct keys *keys, struct place *place, size_t length)
{
	const int64_t change = (int64_t)length - (int64_t)place->length;

	add(keys->sizes, place->uid, change);
	keys->live += change;
	place->length = length;
}

static struct place *
provide_place(struct keys *keys, const struct place *like)
{
	struct place *place = xcalloc(1, sizeof(*place)), *known;

	*place = *like;
	if ((known = RB_INSERT(places, &keys->places, place)) == NULL) {
		add(keys->counts, place->uid, 1);
		return place;
	}
	free(place);
	known->at = like->at;
	return known;
}

static void
drop_place(struct keys *keys, struct place *place)
{
	add(keys->counts, place->uid, -1);
	set_length(keys, place, 0);
	RB_REMOVE(places, &keys->places, place);
	json_decref(place->unsynced);
	free(place);
}

/* Parsing a year's entries would take seconds, so only their start is read. */
static void
take_line(void *context, const char *text, off_t offset, size_t length)
{
	const char *name = strstr(text, "\"key\":\"");
	const char *uid = strstr(text, "\"uid\":");
	const char *at = strstr(text, "\"at\":");
	struct place like = { .uid = 0 }, *place;

	if (name == NULL || uid == NULL || at == NULL)
		return;
	strlcpy(like.name, strchr(name, ':') + 2, sizeof(like.name));
	like.uid = (uid_t)strtoul(strchr(uid, ':') + 1, NULL, 10);
	like.at = (time_t)strtoll(strchr(at, ':') + 1, NULL, 10);
	place = provide_place(context, &like);
	place->offset = offset;
	set_length(context, place, length);
}

static int
read_once(struct keys *keys)
{
	struct error ignored;

	if (!keys->read)
		keys->read = journal_read(&keys->journal, keys->spool,
				 SPOOL_KEYS, take_line, keys, &ignored) == 0;
	return keys->read ? 0 : -1;
}

struct keys *
keys_open(const struct spool *spool)
{
	struct keys *keys = xcalloc(1, sizeof(*keys));

	keys->spool = spool;
	keys->counts = json_object();
	keys->sizes = json_object();
	return keys;
}

void
keys_close(struct keys *keys)
{
	while (!RB_EMPTY(&keys->places))
		drop_place(keys, RB_ROOT(&keys->places));
	journal_close(&keys->journal);
	json_decref(keys->counts);
	json_decref(keys->sizes);
	free(keys);
}

/* NULL with EINVAL if it is no longer in the file, which is then damaged. */
static json_t *
fetch(struct keys *keys, const struct place *place, int *fd)
{
	json_t *entry = NULL;

	if (place->unsynced != NULL)
		return json_copy(place->unsynced);
	if (*fd == -1)
		*fd = openat(keys->spool->fd, SPOOL_KEYS,
		    O_RDONLY | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC);
	if (*fd != -1)
		entry = journal_fetch(*fd, place->offset, place->length);
	if (doc_is(entry, "key", place->name))
		return entry;
	if (entry != NULL || errno == EINVAL || errno == ENOENT) {
		error_set(&keys->journal.damage, "it changed while in use");
		keys->journal.stale = true;
		errno = EINVAL;
	}
	json_decref(entry);
	return NULL;
}

static int
why_absent(const struct keys *keys, uid_t uid)
{
	if (*keys->journal.damage.text != '\0' ||
	    faccessat(keys->spool->fd, SPOOL_KEYS JOURNAL_DAMAGED, F_OK, 0) ==
		0)
		return EINVAL;
	if (errno == ENOENT && add(keys->counts, uid, 0) >= KEYS_PER_USER)
		return EDQUOT;
	return errno;
}

json_t *
keys_find(struct keys *keys, uid_t uid, const char *key, time_t oldest)
{
	struct place like;
	const struct place *place;
	json_t *entry;
	int fd = -1;

	if (read_once(keys) == -1)
		return NULL;
	name_place(&like, uid, key);
	place = RB_FIND(places, &keys->places, &like);
	if (place == NULL || place->at < oldest) {
		errno = why_absent(keys, uid);
		return NULL;
	}
	entry = fetch(keys, place, &fd);
	io_close(&fd);
	return entry;
}

int
keys_put(struct keys *keys, uid_t uid, const char *key, json_t *entry)
{
	struct place like = { .at = (time_t)doc_number(entry, "at") }, *place;
	const int64_t size = (int64_t)json_dumpb(entry, NULL, 0, JSON_COMPACT);

	if (read_once(keys) == -1) {
		json_decref(entry);
		return -1;
	}
	if (add(keys->sizes, uid, 0) + size > BYTES_PER_USER)
		json_object_del(entry, "jobs");
	name_place(&like, uid, key);
	place = provide_place(keys, &like);
	if (place->unsynced == NULL) {
		place->next_unsynced = keys->unsynced;
		keys->unsynced = place;
	}
	json_decref(place->unsynced);
	place->unsynced = json_pack("{sssIsI}", "key", place->name, "uid",
	    (json_int_t)uid, "at", (json_int_t)place->at);
	json_object_update_missing_new(place->unsynced, entry);
	set_length(
	    keys, place, json_dumpb(place->unsynced, NULL, 0, JSON_COMPACT));
	return 0;
}

static void
write_entry(struct keys *keys, struct place *place, const json_t *entry)
{
	place->new_offset = keys->journal.size;
	journal_append(&keys->journal, entry);
	place->new_length = (size_t)(keys->journal.size - place->new_offset);
}

static void
settle(struct keys *keys, struct place *place)
{
	place->offset = place->new_offset;
	set_length(keys, place, place->new_length);
	json_decref(place->unsynced);
	place->unsynced = NULL;
}

static int
write_afresh(struct keys *keys)
{
	struct place *place, *next;
	int fd = -1, result = 0;

	journal_begin(&keys->journal);
	RB_FOREACH_SAFE(place, places, &keys->places, next) {
		json_t *entry = fetch(keys, place, &fd);

		if (entry != NULL)
			write_entry(keys, place, entry);
		else if (errno == EINVAL)
			drop_place(keys, place);
		else
			result = -1;
		json_decref(entry);
	}
	io_close(&fd);
	keys->journal.stale |= result == -1;
	result = journal_sync(&keys->journal);
	/* Even a sync that fails may have put the new file in place. */
	if (!keys->journal.fresh) {
		RB_FOREACH(place, places, &keys->places)
			settle(keys, place);
		keys->unsynced = NULL;
	}
	return result;
}

static int
write_changes(struct keys *keys)
{
	struct place *place;

	for (place = keys->unsynced; place; place = place->next_unsynced)
		write_entry(keys, place, place->unsynced);
	if (journal_sync(&keys->journal) == -1)
		return -1;
	for (place = keys->unsynced; place; place = place->next_unsynced)
		settle(keys, place);
	keys->unsynced = NULL;
	return 0;
}

int
keys_sync(struct keys *keys)
{
	const bool afresh = keys->journal.stale ||
	    keys->journal.size > 2 * keys->live + SMALL_FILE;

	if (!keys->read || (keys->unsynced == NULL && !afresh))
		return 0;
	return afresh ? write_afresh(keys) : write_changes(keys);
}

void
keys_expire(struct keys *keys, time_t oldest)
{
	struct place *place, *next;

	RB_FOREACH_SAFE(place, places, &keys->places, next)
		if (place->at < oldest && place->unsynced == NULL)
			drop_place(keys, place);
}
