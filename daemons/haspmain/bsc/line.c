/* The life of the line: when to call, when to hang up, and what to report. */
#include <sys/param.h>

#include <string.h>

#include <hasp/doc.h>
#include <hasp/log.h>

#include "../disk.h"
#include "../kind.h"
#include "../pipe.h"
#include "../station.h"
#include "../watch.h"
#include "call.h"
#include "console.h"
#include "health.h"
#include "output.h"
#include "pace.h"
#include "reader.h"
#include "session.h"
#include "traffic.h"

#define LOOK_EVERY SECONDS(1)
#define FIRST_DELAY 100
#define LONGEST_DELAY SECONDS(60)
#define FIRST_REDIAL SECONDS(15)
#define LONGEST_REDIAL SECONDS(15 * 60)
#define SOUND_CALL SECONDS(10)
#define CLOSING_WAIT SECONDS(3) /* for the last syncs of a halt */

static struct {
	bool halting, stopped, work;
	uint64_t halt_by;    /* 0 until the last call has ended */
	size_t device;	     /* the next to try */
	bool restarted_host; /* the last call did, so the next can start afresh
			      */
	uint64_t call_at, delay;
	uint64_t dial_at, redial; /* the same for a device that dials */
	uint64_t look_at, needed_at;
	struct call_outcome trouble; /* of the last call, if it failed */
} line = { .trouble.cause = "" };

static void
report(const char *state, const char *cause, const char *text)
{
	notice_line(state, cause, text, 0);
}

/* SIGTERM may be the herald of a haspstop that says "now", so look at once. */
static void
line_halt(bool at_once)
{
	line.look_at = 0;
	line.halting = true;
	if (at_once)
		session_drop("", "hung up to halt at once");
}

static void
look_around(void)
{
	enum halt wanted = station_halt_wanted();

	if (wanted != HALT_NONE)
		line_halt(wanted == HALT_NOW);
	disk_measure();
	if (call_state() == CALL_UP) {
		health_check();
		health_report();
	}
	line.look_at = watch_now() + LOOK_EVERY;
	watch_until(line.look_at);
}

static bool
on_demand(void)
{
	return station->line->idle_hangup != 0 && !station->line->answer;
}

static bool
has_idled(void)
{
	if (line.work || !outputs_idle() || !readers_need(READERS_IDLE))
		line.needed_at = watch_now();
	return watch_due(MAX(line.needed_at, session_moved_at()) +
	    SECONDS(station->line->idle_hangup));
}

static void
supervise_call(void)
{
	health_observe();
	if (disk_level() == DISK_EXHAUSTED)
		session_drop("", "hung up for want of disk space");
	else if (line.halting || line.stopped ||
	    (on_demand() && session_is_open() && has_idled()))
		call_leave();
	call_service();
}

/*
 * A line that was working is called again at once.  One that moves some data
 * before each failure is worth calling soon, and so is one that only listens.
 */
static uint64_t
next_delay(const struct call_outcome *outcome)
{
	bool our_fault = strcmp(outcome->cause, "disk") == 0;
	uint64_t delay;

	if (outcome->cause[0] == '\0' ||
	    (!our_fault &&
		(outcome->sent_deck || outcome->lasted >= SOUND_CALL)))
		line.delay = 0;
	else if (station->line->answer)
		line.delay = FIRST_DELAY;
	else if (outcome->moved_data && !our_fault)
		line.delay = MIN(line.delay, SECONDS(1));
	delay = line.delay;
	line.delay = MIN(MAX(FIRST_DELAY, delay * 3 / 2), LONGEST_DELAY);
	return delay;
}

static bool
dials(size_t index)
{
	struct device_options options;

	if (index >= station->line->devices.count)
		return false;
	options = config_device_options(station->line, index);
	return device_dials(&options);
}

/* A number that is busy, or is somebody's home, must be left in peace. */
static void
plan_redial(bool worked)
{
	if (worked)
		line.redial = 0;
	else
		line.redial =
		    MIN(MAX(FIRST_REDIAL, line.redial * 2), LONGEST_REDIAL);
	line.dial_at = watch_now() + line.redial;
}

/* Each backup is tried at once; after the last, or a good call, the first. */
static void
plan_next_call(const struct call_outcome *outcome)
{
	bool worked = outcome->cause[0] == '\0' || outcome->moved_data ||
	    outcome->lasted >= SOUND_CALL;
	bool afresh = outcome->restarted_host && !line.restarted_host;

	if (dials(line.device))
		plan_redial(worked || afresh);
	line.call_at = watch_now();
	if (afresh) {
		line.call_at += FIRST_DELAY;
	} else if (worked || ++line.device >= station->line->devices.count) {
		line.device = 0;
		line.call_at += next_delay(outcome);
	}
	line.restarted_host = outcome->restarted_host;
}

static void
close_call(void)
{
	line.trouble = call_finish();
	if (line.trouble.cause[0] != '\0')
		report("down", line.trouble.cause, line.trouble.why.text);
	else if (line.trouble.was_up)
		log_note("%s", line.trouble.why.text);
	plan_next_call(&line.trouble);
}

/* Passes over any that may not dial yet.  False if that leaves none. */
static bool
choose_device(void)
{
	size_t count = station->line->devices.count;

	for (size_t i = 0; i < count; i++) {
		size_t index = (MIN(line.device, count) + i) % count;

		if (!dials(index) || watch_due(line.dial_at)) {
			line.device = index;
			return true;
		}
	}
	return false;
}

/* While it calls, the line goes on showing why the last call failed. */
static void
place_call(void)
{
	const char *text =
	    station->line->answer ? "waiting for a call" : "calling the host";

	if (!choose_device())
		return;
	report("calling", line.trouble.cause,
	    line.trouble.cause[0] != '\0' ? line.trouble.why.text : text);
	call_start(line.device);
}

static void
between_calls(void)
{
	if (line.halting)
		report("down", "stopped", "halted");
	else if (line.stopped)
		report("down", "stopped", "signed off by the operator");
	else if (disk_level() == DISK_EXHAUSTED)
		report("down", "disk",
		    "short of disk space: the line rests until there is more");
	else if (on_demand() && !line.work)
		report("idle", "", "idle: it will call when there is work");
	else if (watch_due(line.call_at))
		place_call();
}

static void
line_service(void)
{
	outputs_service();
	if (watch_due(line.look_at))
		look_around();
	if (call_state() == CALL_CALLING || call_state() == CALL_UP)
		supervise_call();
	if (call_state() == CALL_OVER && outputs_idle())
		close_call();
	if (call_state() == CALL_NONE)
		between_calls();
}

static bool
line_halted(void)
{
	if (!line.halting || call_state() == CALL_CALLING ||
	    call_state() == CALL_UP)
		return false;
	if (line.halt_by == 0)
		line.halt_by = watch_now() + CLOSING_WAIT;
	return call_state() == CALL_NONE || watch_due(line.halt_by);
}

/* Has the next call placed without delay. */
static void
line_hurry(void)
{
	line.call_at = line.delay = line.dial_at = line.redial = 0;
}

static const char *
line_stop(bool stopped)
{
	line.stopped = stopped;
	line_hurry();
	if (stopped)
		return "signs off once its transfers have ended";
	return session_is_open() ? "is already signed on" : "is signing on";
}

/* Whoever has just brought work should not sit out a long back-off. */
static void
line_set_work(bool work)
{
	if (work && !line.work)
		line.call_at = 0;
	line.work = work;
	line.needed_at = watch_now();
}

static void
line_request(const json_t *request)
{
	if (doc_is(request, "op", "pass")) {
		pace_pass();
	} else if (doc_is(request, "op", "expect")) {
		pace_expect(
		    doc_flag(request, "soon"), doc_flag(request, "hold"));
		line_set_work(doc_flag(request, "work"));
	} else if (!doc_is(request, "op", "command")) {
		reader_request(request);
	} else if (call_state() == CALL_UP) {
		console_queue(json_object_get(request, "texts"));
	}
}

static void
line_describe(stream_viewer *view, void *context)
{
	output_mention(STREAM(STREAM_PRINTER, 1));
	output_mention(STREAM(STREAM_PUNCH, 1));
	for (size_t i = 0; i < station->line->nstreams; i++)
		output_mention(station->line->streams[i].stream);
	readers_describe(view, context);
	outputs_describe(view, context);
}

const struct line_kind bsc_line = {
	.request = line_request,
	.service = line_service,
	.halt = line_halt,
	.halted = line_halted,
	.stop = line_stop,
	.reloaded = line_hurry,
	.withdraw = reader_stop,
	.discard = output_stop,
	.mention = output_mention,
	.describe = line_describe,
	.counters = session_counters,
	.trace = traffic_show,
	.forget = traffic_forget,
};
