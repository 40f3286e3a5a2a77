/* Its section has "serial", the next number; and "records" and "cut" of the
 * last. */
#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include <hasp/log.h>

#include "../disk.h"
#include "../station.h"
#include "../watch.h"
#include "parcel.h"
#include "state.h"

#define RETRY_WAIT SECONDS(1)

static struct trouble failure;

static void
note_failure(const char *cause, const char *text)
{
	(void)cause;
	failure.cause = "disk";
	error_set(&failure.text, "%s", text);
}

bool
parcels_trouble(struct trouble *t)
{
	*t = failure;
	return t->cause != NULL;
}

/* The open draft's name, or that of the one `before` it. */
static const char *
draft_name(const struct parcel *p, bool before, char name[SPOOL_NAME_SIZE])
{
	char stream[STREAM_NAME_SIZE];

	snprintf(name, SPOOL_NAME_SIZE, STATE_FILE ".%s.%" PRIu64,
	    stream_name(p->stream, stream),
	    state_get(p->section, "serial") + !before);
	return name;
}

static bool
draft_exists(const struct parcel *p, bool before)
{
	char name[SPOOL_NAME_SIZE];

	return faccessat(station->spool.fd, draft_name(p, before, name), F_OK,
		   0) == 0;
}

static void
remove_draft(const struct parcel *p)
{
	char name[SPOOL_NAME_SIZE];

	unlinkat(station->spool.fd, draft_name(p, false, name), 0);
}

void
parcel_init(struct parcel *p, uint8_t stream)
{
	char name[STREAM_NAME_SIZE], section[SPOOL_NAME_SIZE];

	snprintf(
	    section, sizeof(section), "%s-draft", stream_name(stream, name));
	*p = (struct parcel){ .stream = stream,
		.section = state_section(section) };
	if (draft_exists(p, true)) {
		p->state = PARCEL_CLOSING;
		p->committed = true;
	}
}

static void
publish(struct parcel *p)
{
	const struct store_result result = { .records = state_get(
						 p->section, "records"),
		.cut = (enum store_cut)state_get(p->section, "cut") };
	char name[SPOOL_NAME_SIZE];

	if (state_save() == -1 ||
	    store_publish(p->stream, draft_name(p, true, name), result) == -1) {
		failure.cause = "disk";
		error_set(&failure.text, "cannot put an output on record in %s",
		    station->spool.path);
		p->retry_at = watch_now() + RETRY_WAIT;
		watch_until(p->retry_at);
		return;
	}
	failure.cause = NULL;
	p->state = PARCEL_NONE;
	p->committed = false;
	watch_until(watch_now());
}

void
parcel_commit(struct parcel *p)
{
	state_set(p->section, "serial", state_get(p->section, "serial") + 1);
	state_set(p->section, "records", p->result.records);
	state_set(p->section, "cut", p->result.cut);
	p->state = PARCEL_CLOSING;
	p->committed = true;
	publish(p);
}

void
parcel_recover(struct parcel *p, bool lapsed)
{
	p->result = (struct store_result){ 0 };
	if (lapsed && draft_exists(p, false))
		parcel_commit(p);
	else
		remove_draft(p);
}

void
parcel_leave(struct parcel *p)
{
	if (p->store != NULL)
		store_abandon(p->store);
	p->store = NULL;
	p->state = PARCEL_NONE;
}

enum parcel_state
parcel_service(struct parcel *p)
{
	if (p->committed && watch_due(p->retry_at))
		publish(p);
	if (p->store == NULL || store_service(p->store))
		return p->state;
	p->store = NULL;
	if (!p->result.failed)
		return p->state = PARCEL_SAFE;
	remove_draft(p);
	p->state = PARCEL_NONE;
	p->retry_at = watch_now() + RETRY_WAIT;
	return PARCEL_LOST;
}

bool
parcel_open(struct parcel *p)
{
	char name[SPOOL_NAME_SIZE];

	if (!station_stream_enabled(p->stream) || disk_level() != DISK_AMPLE ||
	    !watch_due(p->retry_at))
		return false;
	remove_draft(p);
	p->store = store_draft(
	    p->stream, draft_name(p, false, name), &p->result, note_failure);
	if (p->store == NULL) {
		p->retry_at = watch_now() + RETRY_WAIT;
		return false;
	}
	p->state = PARCEL_OPEN;
	return true;
}

bool
parcel_has_room(const struct parcel *p)
{
	return disk_level() == DISK_AMPLE || store_discards(p->store);
}

void
parcel_add(void *parcel, const struct record *record)
{
	store_add(((struct parcel *)parcel)->store, record);
}

void
parcel_close(struct parcel *p, bool whole)
{
	store_end(p->store, whole);
	p->state = PARCEL_CLOSING;
}

bool
parcel_discard(struct parcel *p)
{
	if (p->state == PARCEL_OPEN)
		store_truncate(p->store);
	return p->state == PARCEL_OPEN;
}

void
parcel_describe(
    const struct parcel *p, bool waiting, stream_viewer *view, void *context)
{
	struct stream_view seen = { p->stream, waiting ? "waiting" : "idle",
		0 };

	if (p->store != NULL) {
		seen.state = parcel_has_room(p) ? "active" : "paused";
		seen.records = store_records(p->store);
	}
	view(context, seen);
}
