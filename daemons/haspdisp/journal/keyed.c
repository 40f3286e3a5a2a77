#include <errno.h>
#include <time.h>

#include <hasp/doc.h>
#include <hasp/keys.h>

#include "../base/station.h"
#include "keyed.h"

#define DAY ((time_t)24 * 60 * 60)
#define MAX_JOBS_KEPT 100

/* Entries, each with its uid and key, that the keys are still to be shown. */
static json_t *behind;
static bool has_forgotten; /* and some of them are nowhere else */

static struct keys *
keys(void)
{
	static struct keys *open;

	if (open == NULL) {
		open = keys_open(&station.spool);
		behind = json_array();
	}
	return open;
}

static time_t
oldest(void)
{
	return time(NULL) - station.config->keep_keys * DAY;
}

static json_t *
entry_for(uint64_t deck, const json_t *ticket)
{
	return json_pack("{s:I, s:s, s:I, s:I, s:s}", "deck", (json_int_t)deck,
	    "id", doc_text(ticket, "id"), "at",
	    (json_int_t)doc_number(ticket, "queued"), "uid",
	    (json_int_t)doc_number(ticket, "uid"), "key",
	    doc_text(ticket, "key"));
}

static bool
is_same_deck(const json_t *a, const json_t *b)
{
	return doc_number(a, "deck") == doc_number(b, "deck") &&
	    doc_is(a, "id", doc_text(b, "id"));
}

static json_t *
find_like(const json_t *entry)
{
	return keys_find(keys(), (uid_t)doc_number(entry, "uid"),
	    doc_text(entry, "key"), oldest());
}

static int
put(json_t *entry)
{
	return keys_put(keys(), (uid_t)doc_number(entry, "uid"),
	    doc_text(entry, "key"), json_incref(entry));
}

static bool
is_absent(void)
{
	return errno == ENOENT || errno == EINVAL || errno == EDQUOT;
}

static int
show(json_t *entry)
{
	json_t *known = find_like(entry);
	const bool newer = is_same_deck(known, entry) &&
	    json_object_get(entry, "jobs") != NULL;

	if (known == NULL)
		return errno == EDQUOT ? 0 : is_absent() ? put(entry) : -1;
	json_decref(known);
	return newer ? put(entry) : 0;
}

int
keyed_catch_up(void)
{
	for (size_t i = 0; i < json_array_size(behind); i++)
		if (show(json_array_get(behind, i)) == -1)
			return -1;
	json_array_clear(behind);
	return 0;
}

/* A deck's jobs come one after another, and share an entry. */
static json_t *
fall_behind(uint64_t deck, const json_t *ticket)
{
	json_t *last;

	keys();
	last = json_array_get(behind, json_array_size(behind) - 1);
	if (doc_number(last, "deck") != (int64_t)deck)
		json_array_append_new(behind, last = entry_for(deck, ticket));
	return last;
}

void
keyed_restore(const json_t *record)
{
	const json_t *common = json_object_get(record, "common");
	const json_t *ticket =
	    common != NULL ? common : json_object_get(record, "ticket");

	if (!doc_is(ticket, "key", ""))
		fall_behind((uint64_t)doc_number(record, "deck"), ticket);
}

void
keyed_forgotten(const struct ledger_action *action)
{
	const json_t *ticket = json_object_get(action->body, "ticket");
	json_t *entry, *jobs;

	if (doc_is(ticket, "key", ""))
		return;
	has_forgotten = true;
	entry = fall_behind(action->number, ticket);
	if (json_object_get(entry, "jobs") == NULL)
		json_object_set_new(entry, "jobs", json_array());
	jobs = json_object_get(entry, "jobs");
	json_array_append(jobs, json_object_get(action->body, "view"));
	/* Some of them would be a false answer. */
	if (json_array_size(jobs) > MAX_JOBS_KEPT)
		json_object_set_new(entry, "jobs", json_null());
}

json_t *
keyed_find(uid_t uid, const char *key)
{
	if (*key == '\0' || keyed_catch_up() == -1)
		return NULL;
	return keys_find(keys(), uid, key, oldest());
}

/* The doubt is in the entry, as that may be stored before the hold is. */
static enum keyed_verdict
judge(json_t *entry, const char **why)
{
	json_t *first = find_like(entry);
	enum keyed_verdict verdict = KEYED_REPEAT;

	*why = "it may be a repeat, as the spool's keys were damaged (see "
	       "hasp-spool(5))";
	if (first == NULL && errno == EDQUOT) {
		*why =
		    "it may be a repeat, as you have more keys than are kept";
		return KEYED_HOLD;
	}
	if (first == NULL && !is_absent())
		return KEYED_LATER;
	if (first == NULL) {
		if (errno == EINVAL)
			doc_set_flag(entry, "doubted", true);
		if (put(entry) == -1)
			return KEYED_LATER;
		first = json_incref(entry);
	}
	if (is_same_deck(first, entry))
		verdict = doc_flag(first, "doubted") ? KEYED_HOLD : KEYED_SEND;
	json_decref(first);
	return verdict;
}

enum keyed_verdict
keyed_judge(uint64_t deck, const json_t *ticket, const char **why)
{
	enum keyed_verdict verdict;
	json_t *entry;

	if (doc_is(ticket, "key", ""))
		return KEYED_SEND;
	if (keyed_catch_up() == -1)
		return KEYED_LATER;
	entry = entry_for(deck, ticket);
	verdict = judge(entry, why);
	json_decref(entry);
	return verdict;
}

int
keyed_sync(void)
{
	if (has_forgotten && keyed_catch_up() == -1)
		return -1;
	has_forgotten = false;
	return keys_sync(keys());
}

void
keyed_expire(void)
{
	keys_expire(keys(), oldest());
}
