/* Tries, and the ways of finding one: by number, by room and by time. */
#include <stdlib.h>
#include <strings.h>

#include <hasp/alloc.h>

#include "records.h"

/* A host shows no more of a name. */
#define NAME_COLUMNS 8

static int
order(uint64_t a, uint64_t b)
{
	return (a > b) - (a < b);
}

static int
compare_serials(const struct try *a, const struct try *b)
{
	return order(a->serial, b->serial);
}

static int
compare_numbers(const struct try *a, const struct try *b)
{
	if (a->host != b->host)
		return order(a->host, b->host);
	return a->number != b->number ? order(a->number, b->number) :
					compare_serials(a, b);
}

static int
compare_times(const struct try *a, const struct try *b)
{
	return a->ask_at != b->ask_at ? order(a->ask_at, b->ask_at) :
					compare_serials(a, b);
}

RB_GENERATE_INTERNAL(tries_by_serial, try, by_serial, compare_serials,
    __attribute__((unused)) static)
RB_GENERATE_INTERNAL(tries_by_number, try, by_number, compare_numbers,
    __attribute__((unused)) static)
RB_GENERATE_INTERNAL(
    tries_by_time, try, by_time, compare_times, __attribute__((unused)) static)

struct try *
try_new(struct ledger *l, struct job *job, uint64_t serial)
{
	struct try *try = xcalloc(1, sizeof(*try));

	try->job = job;
	try->serial = serial != 0 ? serial : l->serials + 1;
	if (try->serial > l->serials)
		l->serials = try->serial;
	try->ask_at = LEDGER_NEVER;
	try->sent_at = l->now;
	TAILQ_INSERT_TAIL(&job->tries, try, sibling);
	RB_INSERT(tries_by_serial, &l->all_tries, try);
	return try;
}

static void
set_listed(struct ledger *l, struct try *try, enum try_list list, bool wanted)
{
	if (wanted && !try->listed[list])
		TAILQ_INSERT_TAIL(&l->tries[list], try, links[list]);
	else if (!wanted && try->listed[list])
		TAILQ_REMOVE(&l->tries[list], try, links[list]);
	try->listed[list] = wanted;
}

void
try_leave_room(struct ledger *l, struct try *try)
{
	if (try_in_room(l, try->room) != try)
		return;
	l->rooms[try->room - FIRST_ROOM] = NULL;
	if (l->options.shared && l->started)
		act_request(l,
		    json_pack(
			"{s:s, s:i}", "op", "disown", "room", (int)try->room));
	try->room = 0;
}

void
try_free(struct ledger *l, struct try *try)
{
	struct output *output, *next;

	TAILQ_FOREACH_SAFE(output, &try->job->pending, sibling, next)
		if (output->owner == try)
			output_set_owner(l, output, NULL);
	if (try->half)
		OUTPUT_FOREACH(output, l, OUTPUT_WAITING)
			if (output->owner == try)
				output_set_owner(l, output, NULL);
	for (enum try_list list = 0; list < TRY_LISTS; list++)
		set_listed(l, try, list, false);
	try_ask_at(l, try, LEDGER_NEVER);
	try_set_number(l, try, try->host, 0);
	try_leave_room(l, try);
	RB_REMOVE(tries_by_serial, &l->all_tries, try);
	TAILQ_REMOVE(&try->job->tries, try, sibling);
	if (try->job->try == try)
		try->job->try = NULL;
	json_decref(try->receipt);
	free(try);
}

bool
try_is_settled(const struct try *try)
{
	return try->number != 0 && try->firm;
}

void
try_relist(struct ledger *l, struct try *try)
{
	bool expected = try->half ? !try->closed : job_at_host(try->job);
	bool there = expected && !try->gone;

	set_listed(l, try, TRIES_OPEN, expected || try->lingers);
	set_listed(l, try, TRIES_LOOSE, expected && !try_is_settled(try));
	set_listed(l, try, TRIES_STALE,
	    there && !try->half && try->number != 0 && try->host == l->host &&
		try->seen_call != l->call);
	set_listed(l, try, TRIES_GONE, expected && try->gone && !try->closed);
	if (!there)
		try_ask_at(l, try, LEDGER_NEVER);
}

void
try_changed(struct ledger *l, struct try *try)
{
	try_relist(l, try);
	job_changed(l, try->job);
	l->again = true;
}

void
try_set_number(
    struct ledger *l, struct try *try, unsigned host, unsigned number)
{
	if (try->number != 0)
		RB_REMOVE(tries_by_number, &l->numbered, try);
	try->host = host;
	try->number = number;
	if (number != 0)
		RB_INSERT(tries_by_number, &l->numbered, try);
}

/* A room is not given out again while anything may still come from it. */
bool
try_take_room(struct ledger *l, struct try *try, unsigned room)
{
	const struct try *tenant = try_in_room(l, room);

	if (room < FIRST_ROOM || room >= FIRST_ROOM + ROOMS ||
	    (tenant != NULL && tenant->listed[TRIES_OPEN]))
		return false;
	try->room = room;
	l->rooms[room - FIRST_ROOM] = try;
	return true;
}

void
try_seen(struct ledger *l, struct try *try, uint64_t part, unsigned call)
{
	if (part <= try->seen && call <= try->seen_call)
		return;
	if (part > try->seen)
		try->seen = part;
	l->again = true;
	if (call <= try->seen_call)
		return;
	try->seen_call = call;
	try_changed(l, try);
}

void
try_gone(struct ledger *l, struct try *try, uint64_t until)
{
	if (try->gone)
		return;
	try->gone = true;
	try->gone_at = l->now;
	try->until = until;
	try_changed(l, try);
}

void
try_ask_at(struct ledger *l, struct try *try, uint64_t when)
{
	if (try->ask_at != LEDGER_NEVER)
		RB_REMOVE(tries_by_time, &l->to_ask, try);
	try->ask_at = when;
	if (when != LEDGER_NEVER)
		RB_INSERT(tries_by_time, &l->to_ask, try);
}

/* The host has it or may have, and its deck is no longer on the line. */
bool
try_is_followed(const struct ledger *l, const struct try *try)
{
	if (try->gone || try->host != l->host)
		return false;
	if (try->half)
		return !try->closed;
	return try->job->state >= JOB_DOUBT && job_at_host(try->job);
}

bool
try_fits(const struct try *try, const struct job_id *id)
{
	const char *name = try->job->name;

	return id->type == JOB_BATCH &&
	    (*id->name == '\0' || *name == '\0' ||
		strncasecmp(id->name, name, NAME_COLUMNS) == 0);
}

struct try *
try_find(const struct ledger *l, uint64_t serial)
{
	struct tries_by_serial tries = l->all_tries;
	struct try key = { .serial = serial };

	return RB_FIND(tries_by_serial, &tries, &key);
}

struct try *
try_in_room(const struct ledger *l, unsigned room)
{
	return room >= FIRST_ROOM && room < FIRST_ROOM + ROOMS ?
	    l->rooms[room - FIRST_ROOM] :
	    NULL;
}

static struct try *
if_numbered(struct try *try, unsigned host, unsigned number)
{
	if (try == NULL || try->host != host || try->number != number)
		return NULL;
	return try;
}

/* The first of all that have ever had it. */
struct try *
try_with_number(const struct ledger *l, unsigned host, unsigned number)
{
	struct tries_by_number tries = l->numbered;
	struct try key = { .host = host, .number = number };

	return if_numbered(
	    RB_NFIND(tries_by_number, &tries, &key), host, number);
}

struct try *
try_next_with_number(struct try *try)
{
	return if_numbered(
	    RB_NEXT(tries_by_number, NULL, try), try->host, try->number);
}

/* The one that has it now, as far as we know. */
struct try *
try_holder(const struct ledger *l, unsigned host, unsigned number)
{
	struct try *try = try_with_number(l, host, number), *holder = NULL;

	for (; try != NULL; try = try_next_with_number(try))
		if (!try->gone && (holder == NULL || try->firm))
			holder = try;
	return holder;
}

struct try *
try_next_to_ask(struct ledger *l)
{
	return RB_MIN(tries_by_time, &l->to_ask);
}
