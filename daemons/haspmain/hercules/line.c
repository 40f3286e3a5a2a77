/*
 * A line over Hercules' own devices.  sender.c sees jobs and commands into the
 * card reader; outlets.c takes our output from the printers and punches; and
 * hardcopy.c follows the console log.  Only owned.c's tags join the two ways.
 */
#include <stdlib.h>
#include <string.h>

#include <hasp/alloc.h>
#include <hasp/doc.h>

#include "../disk.h"
#include "../kind.h"
#include "../pipe.h"
#include "../station.h"
#include "../watch.h"
#include "hardcopy.h"
#include "job.h"
#include "outlets.h"
#include "owned.h"
#include "parcel.h"
#include "sender.h"
#include "source.h"
#include "state.h"

#define LOOK_EVERY SECONDS(1)

static struct {
	bool loaded, started, placed, caught_up;
	bool halting, at_once, stopped;
	uint64_t look_at;
	uint64_t devices; /* a digest of the settings that are in use */
} line;

static void
load_state(void)
{
	if (!line.loaded)
		state_load();
	line.loaded = true;
}

static void
line_request(const json_t *request)
{
	load_state();
	if (doc_is(request, "op", "own") || doc_is(request, "op", "send"))
		owned_add(request);
	else if (doc_is(request, "op", "disown"))
		owned_remove((unsigned)doc_number(request, "room"));
	sender_request(request);
}

static uint64_t
digest_devices(void)
{
	const struct line *l = station->line;
	uint64_t digest = state_digest(l->console_log, strlen(l->console_log)) +
	    state_digest(l->hercules_codepage, strlen(l->hercules_codepage));

	for (const struct stream_config *s = l->streams;
	     s < l->streams + l->nstreams; s++)
		digest = 31 * digest + s->stream + s->ebcdic +
		    state_digest(s->device, strlen(s->device));
	return digest;
}

static void
close_devices(void)
{
	hardcopy_close();
	outlets_close();
}

static void
open_devices(void)
{
	line.devices = digest_devices();
	line.placed = false;
	hardcopy_open();
	outlets_open();
}

static void
line_halt(bool at_once)
{
	line.look_at = 0;
	line.halting = true;
	line.at_once |= at_once;
}

static void
look_around(void)
{
	enum halt wanted = station_halt_wanted();

	if (wanted != HALT_NONE)
		line_halt(wanted == HALT_NOW);
	disk_measure();
	if (line.devices != digest_devices() && !outlets_are_busy(true)) {
		close_devices();
		open_devices();
	}
	line.look_at = watch_now() + LOOK_EVERY;
	watch_until(line.look_at);
}

static void
report_up(void)
{
	struct trouble t = { 0 };

	if (disk_level() != DISK_AMPLE)
		notice_line(
		    "up", "disk", "short of disk space: output is paused", 0);
	else if (parcels_trouble(&t) || sender_trouble(&t) ||
	    outlets_trouble(&t) || hardcopy_trouble(&t))
		notice_line("up", t.cause, t.text.text, 0);
	else
		notice_line("up", "", "following Hercules' printer", 0);
}

static void
report(void)
{
	struct trouble t = { 0 };

	if ((line.halting || line.stopped) && sender_is_idle())
		notice_line("down", "stopped",
		    line.halting ? "halted" : "signed off by the operator", 0);
	else if (!line.placed && sender_is_idle())
		notice_line("calling", "", "finding the printer's end", 0);
	else if (sender_is_down() && sender_trouble(&t))
		notice_line("down", t.cause, t.text.text, 0);
	else
		report_up();
}

/* No job goes until it is on record what was there before it. */
static void
note_progress(void)
{
	if (!line.placed && hardcopy_is_placed() && outlets_are_placed()) {
		line.placed = true;
		state_save();
	}
	if (line.placed && !line.caught_up && hardcopy_is_told() &&
	    outlets_are_clear()) {
		line.caught_up = true;
		notice_send(notice_new("caught-up"));
	}
}

static void
line_service(void)
{
	bool open;

	if (!line.started) {
		load_state();
		owned_start();
		open_devices();
		line.started = true;
	}
	if (watch_due(line.look_at))
		look_around();
	hardcopy_hear();
	if (hardcopy_is_heard())
		outlets_service();
	hardcopy_tell();
	note_progress();
	open = line.placed && !line.halting && !line.stopped;
	sender_service(open);
	if (line.halting || line.stopped)
		sender_leave(line.at_once);
	report();
	sender_announce(open);
	state_service();
	sources_watch(sender_has_work());
}

static bool
line_halted(void)
{
	if (!line.halting ||
	    (line.started &&
		(!sender_is_idle() || outlets_are_busy(line.at_once))))
		return false;
	if (line.started) {
		close_devices();
		state_save();
	}
	return true;
}

static const char *
line_stop(bool stopped)
{
	line.stopped = stopped;
	sender_hurry();
	return stopped ? "sends nothing more once its transfer has ended" :
			 "is sending";
}

static void
line_reloaded(void)
{
	line.look_at = 0;
	sender_hurry();
}

static bool
line_withdraw(uint8_t stream)
{
	return STREAM_UNIT(stream) == 1 &&
	    job_withdraw("stopped", "the operator stopped it");
}

static void
line_describe(stream_viewer *view, void *context)
{
	sender_describe(view, context);
	outlets_describe(view, context);
}

static struct link_counters
line_counters(void)
{
	return (struct link_counters){ .bytes_sent = reader_bytes_sent() };
}

const struct line_kind hercules_line = {
	.request = line_request,
	.service = line_service,
	.halt = line_halt,
	.halted = line_halted,
	.stop = line_stop,
	.reloaded = line_reloaded,
	.withdraw = line_withdraw,
	.discard = outlets_discard,
	.describe = line_describe,
	.counters = line_counters,
};
