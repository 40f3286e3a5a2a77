/*
 * The section "tags" has a member for each room, with: tag, name, number;
 * announced and printed, which count listings; and for each stream, "taken" and
 * "passed" counts by digest.
 */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <hasp/doc.h>
#include <hasp/record.h>
#include <hasp/tag.h>

#include "owned.h"
#include "state.h"

#define KEY_SIZE 32

static bool owned[TAG_LAST_ROOM + 1];

static json_t *
tags(void)
{
	return state_section("tags");
}

static const char *
room_key(unsigned room, char key[KEY_SIZE])
{
	snprintf(key, KEY_SIZE, "%u", room);
	return key;
}

static unsigned
key_room(const char *key)
{
	return (unsigned)strtonum(key, 0, TAG_LAST_ROOM, NULL);
}

static json_t *
find(unsigned room)
{
	char key[KEY_SIZE];

	return json_object_get(tags(), room_key(room, key));
}

void
owned_add(const json_t *request)
{
	int64_t room = doc_number(request, "room");
	const char *tag = doc_text(request, "tag");
	char key[KEY_SIZE];

	if (room < TAG_FIRST_ROOM || room > TAG_LAST_ROOM)
		return;
	owned[room] = true;
	if (!doc_is(find((unsigned)room), "tag", tag))
		json_object_set_new(tags(), room_key((unsigned)room, key),
		    json_pack("{so so}", "tag", doc_string(tag), "name",
			doc_string(doc_text(request, "name"))));
}

void
owned_remove(unsigned room)
{
	char key[KEY_SIZE];

	json_object_del(tags(), room_key(room, key));
}

void
owned_start(void)
{
	const char *key;
	json_t *entry;
	void *next;

	json_object_foreach_safe(tags(), next, key,
	    entry) if (!owned[key_room(key)]) json_object_del(tags(), key);
}

bool
owned_any(void)
{
	return json_object_size(tags()) > 0;
}

bool
owned_is(unsigned room, const char *name, unsigned number)
{
	const json_t *entry = find(room);
	uint64_t known = state_get(entry, "number");

	return entry != NULL && number != 0 &&
	    (known == 0 || known == number) &&
	    (name == NULL || doc_is(entry, "name", name));
}

unsigned
owned_room(unsigned number)
{
	const char *key;
	json_t *entry;

	json_object_foreach(tags(), key, entry)
		if (number != 0 && state_get(entry, "number") == number &&
		    state_get(entry, "gone") == 0)
			return key_room(key);
	return 0;
}

/* The number is now another job's, or soon may be. */
static void
release_number(unsigned number)
{
	unsigned room = owned_room(number);

	if (room != 0)
		state_set(find(room), "gone", true);
}

static void
release_all_numbers(void)
{
	const char *key;
	json_t *entry;

	json_object_foreach(tags(), key, entry)
		if (state_get(entry, "number") != 0)
			state_set(entry, "gone", true);
}

static void
count(json_t *object, const char *key)
{
	if (object != NULL)
		state_set(object, key, state_get(object, key) + 1);
}

void
owned_hear(const struct message *m)
{
	unsigned number = m->job.type == JOB_BATCH ? m->job.number : 0;
	json_t *entry = find(m->room);

	if (m->kind == MESSAGE_COLD_START)
		release_all_numbers();
	else if (m->kind == MESSAGE_ACKNOWLEDGED)
		release_number(number);
	else if (m->kind == MESSAGE_TAGGED && entry != NULL &&
	    doc_is(entry, "tag", m->tag) && state_get(entry, "number") == 0)
		state_set(entry, "number", number);
	else if (m->kind == MESSAGE_MOVED && m->state == HOST_ON_DEVICE &&
	    strncmp(m->device, "PRINT", strlen("PRINT")) == 0)
		count(find(owned_room(number)), "announced");
}

bool
owned_awaits_print(unsigned number)
{
	const json_t *entry = find(owned_room(number));

	return state_get(entry, "announced") > state_get(entry, "printed");
}

static const char *
counts_key(const char *what, uint8_t stream, char key[KEY_SIZE])
{
	char name[STREAM_NAME_SIZE];

	snprintf(key, KEY_SIZE, "%s-%s", what, stream_name(stream, name));
	return key;
}

/* Adds to one of a sighting's counts, and returns it. */
static uint64_t
tally(struct sighting s, const char *what, unsigned more)
{
	json_t *entry = find(s.room), *counts;
	char key[KEY_SIZE];

	if (entry == NULL)
		return 0;
	if (json_object_get(entry, counts_key(what, s.stream, key)) == NULL)
		json_object_set_new(entry, key, json_object());
	counts = json_object_get(entry, key);
	snprintf(key, sizeof(key), "%" PRIx64, s.digest);
	state_set(counts, key, state_get(counts, key) + more);
	return state_get(counts, key);
}

bool
owned_has_had(struct sighting s)
{
	return tally(s, "passed", 0) < tally(s, "taken", 0);
}

void
owned_pass(struct sighting s, bool whole)
{
	bool is_new = !owned_has_had(s);

	if (is_new && STREAM_KIND(s.stream) == STREAM_PRINTER)
		count(find(s.room), "printed");
	tally(s, "taken", whole && is_new);
	tally(s, "passed", whole);
}

void
owned_rewind(uint8_t stream)
{
	char passed[KEY_SIZE];
	const char *key;
	json_t *entry;

	json_object_foreach(tags(), key, entry)
		json_object_del(entry, counts_key("passed", stream, passed));
}
