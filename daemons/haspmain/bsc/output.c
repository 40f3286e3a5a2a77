/*
 * The streams that bring output: whichever the host opens, and another
 * station's readers.  Our answer acknowledges a block, so it waits for the
 * block's sync.  If the disk is too slow for that, it goes with the stream
 * paused, which JES2 does not count as the end of the write.
 */
#include <string.h>

#include <hasp/notice.h>

#include "../disk.h"
#include "../pipe.h"
#include "../station.h"
#include "../store.h"
#include "../watch.h"
#include "output.h"
#include "pace.h"
#include "session.h"

#define MAX_FILES 64	     /* open or closing */
#define SYNC_WAIT SECONDS(1) /* a host waits three */
#define SHARED_SYNC_WAIT 100 /* while other streams have work */
#define LONG_BACKLOG (NOTICE_LIMIT / 4)

/* A file stays here until it is closed, when its stream may have another. */
static struct file {
	struct store *store;
	uint8_t stream;
	bool open;
	bool unwanted; /* it came unasked, on a stream that is drained */
	bool fresh;    /* added to since our last answer */
} files[MAX_FILES];
static size_t nfiles;

/* The streams that have been heard of, by kind and then by unit. */
static struct outlet {
	uint8_t stream;
	bool asked, permitted, paused;
} outlets[UINT8_MAX + 1];
static size_t noutlets;

static uint64_t received_at;
static bool all_paused;

static unsigned
rank(uint8_t stream)
{
	return STREAM_KIND(stream) * STREAM_UNITS + STREAM_UNIT(stream);
}

static struct outlet *
outlet_for(uint8_t stream)
{
	struct outlet *o = outlets, *end = outlets + noutlets;

	while (o < end && rank(o->stream) < rank(stream))
		o++;
	if (o == end || o->stream != stream) {
		memmove(o + 1, o, (size_t)(end - o) * sizeof(*o));
		*o = (struct outlet){ .stream = stream };
		noutlets++;
	}
	return o;
}

static struct file *
open_file(uint8_t stream)
{
	for (struct file *f = files; f < files + nfiles; f++)
		if (f->open && f->stream == stream)
			return f;
	return NULL;
}

/* The host still has all that we have not acknowledged, and sends it again. */
static void
give_up(const char *cause, const char *text)
{
	session_drop(cause, "%s", text);
}

static struct file *
begin_file(uint8_t stream, uint64_t continues)
{
	struct outlet *outlet = outlet_for(stream);
	struct store *store;

	if (nfiles == MAX_FILES) {
		session_drop("lost", "more than %d outputs at once", MAX_FILES);
		return NULL;
	}
	if ((store = store_begin(stream, continues, give_up)) == NULL)
		return NULL;
	files[nfiles] = (struct file){ .store = store,
		.stream = stream,
		.open = true,
		.unwanted =
		    !outlet->permitted && !station_stream_enabled(stream) };
	outlet->asked = outlet->permitted = false;
	return &files[nfiles++];
}

static void
end_file(struct file *f, bool whole)
{
	f->open = false;
	store_end(f->store, whole);
}

void
output_event(const struct link_event *event)
{
	uint8_t stream = event->record.stream;
	struct file *f = open_file(stream);

	if (event->kind == LINK_REQUEST)
		outlet_for(stream)->asked = true;
	else if (event->kind == LINK_RECORD && f == NULL)
		f = begin_file(stream, 0);
	if (f == NULL)
		return;
	f->fresh = true;
	received_at = watch_now();
	/* A new request in mid-file means that the host has given it up. */
	if (event->kind == LINK_RECORD)
		store_add(f->store, &event->record);
	else
		end_file(f, event->kind == LINK_END);
}

void
output_continue(uint8_t stream, uint64_t cut)
{
	begin_file(stream, cut);
}

void
output_measure(uint8_t stream, struct output_extent *extent)
{
	const struct file *f = open_file(stream);

	if (f != NULL)
		*extent = (struct output_extent){ store_number(f->store),
			store_size(f->store) };
}

bool
output_stop(uint8_t stream)
{
	struct file *f = open_file(stream);

	if (f != NULL)
		store_truncate(f->store);
	return f != NULL;
}

void
outputs_commit(void)
{
	for (struct file *f = files; f < files + nfiles; f++)
		if (f->open && f->fresh)
			store_commit(f->store);
}

void
outputs_service(void)
{
	size_t kept = 0;

	for (struct file *f = files; f < files + nfiles; f++)
		if (store_service(f->store))
			files[kept++] = *f;
		else
			pace_note(PACE_FOLLOW_UP);
	nfiles = kept;
}

uint64_t
outputs_hold_until(bool busy)
{
	bool syncing = false, closing = false;

	for (struct file *f = files; f < files + nfiles; f++) {
		if (f->fresh && store_unsynced(f->store)) {
			syncing = true;
			closing |= !f->open;
		} else if (f->open) {
			busy = true;
		}
	}
	if (!syncing)
		return 0;
	return received_at + (busy && !closing ? SHARED_SYNC_WAIT : SYNC_WAIT);
}

static bool
must_pause(uint8_t stream)
{
	for (struct file *f = files; f < files + nfiles; f++) {
		if (f->stream != stream)
			continue;
		f->unwanted = f->unwanted && !station_stream_enabled(stream);
		if (f->unwanted || store_unsynced(f->store) ||
		    (disk_level() != DISK_AMPLE && !store_discards(f->store)))
			return true;
	}
	return false;
}

/* A request that is left unanswered keeps its output at the host. */
static bool
may_start(const struct outlet *o)
{
	return session_is_open() && !o->paused && disk_level() == DISK_AMPLE &&
	    station_stream_enabled(o->stream);
}

void
outputs_regulate(void)
{
	bool backlog = notice_backlog() > LONG_BACKLOG;

	for (struct outlet *o = outlets; o < outlets + noutlets; o++) {
		if (o->paused != must_pause(o->stream)) {
			o->paused = !o->paused;
			link_pause(session_link(), o->stream, o->paused);
			pace_note(PACE_FLOW);
		}
		if (o->asked && may_start(o)) {
			o->asked = false;
			o->permitted = true;
			link_permit(session_link(), o->stream);
			pace_note(PACE_FLOW);
		}
	}
	if (backlog != all_paused) {
		all_paused = backlog;
		link_pause_all(session_link(), all_paused);
	}
}

void
outputs_answered(void)
{
	for (struct file *f = files; f < files + nfiles; f++)
		f->fresh = false;
}

bool
outputs_flowing(void)
{
	for (struct file *f = files; f < files + nfiles; f++)
		if (f->open && !outlet_for(f->stream)->paused)
			return true;
	return false;
}

bool
outputs_asked(void)
{
	for (struct outlet *o = outlets; o < outlets + noutlets; o++)
		if (o->asked)
			return true;
	return false;
}

bool
outputs_idle(void)
{
	return nfiles == 0;
}

void
outputs_cut(void)
{
	for (struct file *f = files; f < files + nfiles; f++)
		if (f->open)
			end_file(f, false);
	for (struct outlet *o = outlets; o < outlets + noutlets; o++)
		o->asked = o->permitted = o->paused = false;
	all_paused = false;
}

void
output_mention(uint8_t stream)
{
	outlet_for(stream);
}

void
outputs_describe(stream_viewer *view, void *context)
{
	for (struct outlet *o = outlets; o < outlets + noutlets; o++) {
		const struct file *f = open_file(o->stream);
		const char *state = o->asked ? "waiting" : "idle";

		if (f != NULL)
			state = o->paused ? "paused" : "active";
		/* Another station's reader is shown only while it is in use. */
		if (STREAM_KIND(o->stream) != STREAM_READER || f != NULL)
			view(context,
			    (struct stream_view){ o->stream, state,
				f != NULL ? store_records(f->store) : 0 });
	}
}
