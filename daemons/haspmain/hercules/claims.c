/*
 * Its section has "list": each with number, room, cards, and whether it is
 * "done", "waits" for the operator, or follows a "gap" in what the log has told
 * us.  "steady" says that there is no such gap after the last.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <hasp/alloc.h>
#include <hasp/hercules.h>
#include <hasp/log.h>
#include <hasp/punchout.h>

#include "../watch.h"
#include "claims.h"
#include "owned.h"
#include "state.h"

#define MOST_CLAIMS 10000

void
claims_init(struct claims *c, uint8_t stream)
{
	char name[STREAM_NAME_SIZE], section[32];

	snprintf(
	    section, sizeof(section), "%s-claims", stream_name(stream, name));
	snprintf(c->device, sizeof(c->device), "PUNCH%u", STREAM_UNIT(stream));
	c->section = state_section(section);
	if (!json_is_array(json_object_get(c->section, "list")))
		json_object_set_new(c->section, "list", json_array());
	c->list = json_object_get(c->section, "list");
	c->changed_at = watch_now();
}

size_t
claims_count(const struct claims *c)
{
	return json_array_size(c->list);
}

static uint64_t
get(const struct claims *c, size_t i, const char *key)
{
	return state_get(json_array_get(c->list, i), key);
}

static void
mark_last(struct claims *c, const char *key)
{
	size_t n = claims_count(c);

	if (n > 0 && !get(c, n - 1, key)) {
		state_set(json_array_get(c->list, n - 1), key, true);
		c->changed_at = watch_now();
	}
}

static void
add(struct claims *c, unsigned number, unsigned cards)
{
	json_t *claim = json_object();

	if (claims_count(c) == MOST_CLAIMS)
		claims_drop(c, MOST_CLAIMS, false);
	state_set(claim, "number", number);
	state_set(claim, "room", owned_room(number));
	state_set(claim, "cards", cards);
	state_set(claim, "gap", !state_get(c->section, "steady"));
	state_set(c->section, "steady", true);
	json_array_append_new(c->list, claim);
	c->changed_at = watch_now();
}

void
claims_hear(struct claims *c, const char *line, const struct message *m)
{
	unsigned number = m->job.type == JOB_BATCH ? m->job.number : 0;
	bool here = strcmp(m->device, c->device) == 0;
	bool moved = m->kind == MESSAGE_MOVED;

	if (m->kind == MESSAGE_WARM_START || m->kind == MESSAGE_COLD_START) {
		mark_last(c, "done");
		state_set(c->section, "steady", false);
	} else if (moved && here && m->state == HOST_ON_DEVICE) {
		mark_last(c, "done");
		add(c, number, m->count);
	} else if (here && m->kind == MESSAGE_FORMS) {
		mark_last(c, "waits");
	} else if (hercules_log_says_idle(line, c->device) ||
	    (moved && m->state == HOST_AWAITING_PURGE && number != 0 &&
		number == get(c, claims_count(c) - 1, "number"))) {
		mark_last(c, "done");
	}
}

size_t
claims_finished(const struct claims *c)
{
	size_t n = claims_count(c);

	if (n == 0 || get(c, n - 1, "done"))
		return n;
	return get(c, n - 1, "waits") ? n - 1 : 0;
}

uint64_t
claims_changed_at(const struct claims *c)
{
	return c->changed_at;
}

static bool
divide_from(const struct claims *c, size_t first, const uint8_t *cards,
    size_t ncards, bool loose, struct portion *portion)
{
	size_t n = claims_finished(c) - first, i = 0;
	struct punch_share *shares = xcalloc(n + 1, sizeof(*shares));
	bool agree;

	for (size_t k = 0; k < n; k++)
		shares[k].cards = get(c, first + k, "cards");
	agree = punch_divide(cards, ncards, shares, n, loose);
	while (i < n && !shares[i].proven)
		i++;
	if (i < n)
		*portion = (struct portion){ shares[i].from, shares[i].to,
			first + i + 1, (unsigned)get(c, first + i, "room"),
			(unsigned)get(c, first + i, "number") };
	else
		*portion = (struct portion){ ncards, ncards, first + n, 0, 0 };
	free(shares);
	return agree;
}

bool
claims_divide(const struct claims *c, const uint8_t *cards, size_t ncards,
    bool loose, struct portion *portion)
{
	if (divide_from(c, 0, cards, ncards, false, portion))
		return true;
	for (size_t i = claims_finished(c); loose && i-- > 0;)
		if (get(c, i, "gap"))
			return divide_from(c, i, cards, ncards, true, portion);
	return false;
}

void
claims_drop(struct claims *c, size_t n, bool taken)
{
	for (; n > 0; n--) {
		if (get(c, 0, "room") != 0 && !(taken && n == 1))
			log_note("the log's counts do not prove which cards on "
				 "%s are job %u's; only a lace card can",
			    c->device, (unsigned)get(c, 0, "number"));
		json_array_remove(c->list, 0);
		state_touch();
	}
}
