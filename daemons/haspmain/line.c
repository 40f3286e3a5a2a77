/* The life of the line: when to call, when to hang up, and what to report. */
#include <sys/param.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <hasp/doc.h>
#include <hasp/io.h>
#include <hasp/log.h>

#include "haspmain.h"

#define HOST_SIZE 256
#define LOOK_EVERY SECONDS(1)
#define FIRST_DELAY 100
#define LONGEST_DELAY SECONDS(60)
#define SOUND_CALL SECONDS(10)
#define WORTH_TELLING SECONDS(3)
#define CLOSING_WAIT SECONDS(3) /* for the last syncs of a halt */

static struct {
	bool halting, stopped, work;
	uint64_t halt_by; /* 0 until the last call has ended */
	size_t device;	  /* the next to try */
	char host[HOST_SIZE];
	uint64_t call_at, delay;
	uint64_t look_at, needed_at, flowing_at;
	struct call_outcome trouble; /* of the last call, if it failed */
} line = { .trouble.cause = "" };

/* A command's text may hold a password, so a digest stands for it. */
static void
name_host(char host[HOST_SIZE], const char *device)
{
	uint64_t digest = 0xcbf29ce484222325;

	strlcpy(host, device, HOST_SIZE);
	if (strncmp(device, "exec:", strlen("exec:")) != 0)
		return;
	for (; *device != '\0'; device++)
		digest = (digest ^ (uint8_t)*device) * 0x100000001b3;
	snprintf(host, HOST_SIZE, "exec:#%08x", (unsigned)(digest >> 32));
}

/* The same trouble, call after call, is logged once. */
static void
report(const char *state, const char *cause, const char *text)
{
	static struct error told, logged;
	static const char *told_state = "";
	json_t *notice;

	if (strcmp(state, told_state) == 0 && strcmp(text, told.text) == 0)
		return;
	told_state = state;
	error_set(&told, "%s", text);
	if (strcmp(state, "calling") != 0 && strcmp(text, logged.text) != 0) {
		log_note("%s", text);
		logged = told;
	}
	notice = notice_new("line");
	doc_set_text(notice, "state", state);
	doc_set_text(notice, "cause", cause);
	doc_set_text(notice, "text", text);
	if (strcmp(state, "up") == 0)
		doc_set_text(notice, "host", line.host);
	notice_send(notice);
}

static bool
host_waits(uint64_t longer_than)
{
	return link_peer_waits(station.link) &&
	    station.now >=
	    MAX(line.flowing_at, station.progress_at) + longer_than;
}

void
line_review(void)
{
	struct error text;

	if (disk_level() != DISK_AMPLE) {
		report("up", "disk", "short of disk space: output is paused");
	} else if (host_waits(WORTH_TELLING)) {
		report("up", "wait-a-bit", "the host is in WAIT-A-BIT");
	} else if (readers_unanswered()) {
		report("up", "not-responding",
		    "the host does not open reader 1; it may be drained there");
	} else {
		error_set(&text, "signed on as %s%s", station.line->remote,
		    line.device > 0 ? ", on a backup device" : "");
		report("up", "", text.text);
	}
}

/* The link notices silence; this notices answers that lead nowhere. */
static void
check_stall(void)
{
	unsigned limit = station.line->wait_a_bit_timeout;

	if (limit == 0)
		return;
	if (host_waits(SECONDS(limit)))
		call_drop("wait-a-bit",
		    "the host has been in WAIT-A-BIT for %u s; signing on again",
		    limit);
	else if (readers_need(READERS_NEED_HOST) &&
	    station.now >= station.progress_at + SECONDS(limit))
		call_drop("not-responding",
		    "the host has taken no cards for %u s; signing on again",
		    limit);
}

static void
look_around(void)
{
	char *stop = file_read(station.spool.fd, SPOOL_STOP, 16);

	if (stop != NULL)
		line_halt(strncmp(stop, "now", strlen("now")) == 0);
	free(stop);
	disk_measure();
	if (call_state() == CALL_UP) {
		check_stall();
		line_review();
	}
	line.look_at = station.now + LOOK_EVERY;
	watch_until(line.look_at);
}

static bool
on_demand(void)
{
	return station.line->idle_hangup != 0 && !station.line->answer;
}

static bool
has_idled(void)
{
	if (line.work || !outputs_idle() || !readers_need(READERS_IDLE))
		line.needed_at = station.now;
	return watch_due(MAX(line.needed_at, station.progress_at) +
	    SECONDS(station.line->idle_hangup));
}

static void
supervise_call(void)
{
	if (station.link == NULL || !link_peer_waits(station.link))
		line.flowing_at = station.now;
	if (disk_level() == DISK_EXHAUSTED)
		call_drop("", "hung up for want of disk space");
	else if (line.halting || line.stopped ||
	    (on_demand() && station.open && has_idled()))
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
	else if (station.line->answer)
		line.delay = FIRST_DELAY;
	else if (outcome->moved_data && !our_fault)
		line.delay = MIN(line.delay, SECONDS(1));
	delay = line.delay;
	line.delay = MIN(MAX(FIRST_DELAY, delay * 3 / 2), LONGEST_DELAY);
	return delay;
}

/* Each backup is tried at once; after the last, or a good call, the first. */
static void
plan_next_call(const struct call_outcome *outcome)
{
	bool worked = outcome->cause[0] == '\0' || outcome->moved_data ||
	    outcome->lasted >= SOUND_CALL;

	line.call_at = station.now;
	if (worked || ++line.device >= station.line->devices.count) {
		line.device = 0;
		line.call_at += next_delay(outcome);
	}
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

/* While it calls, the line goes on showing why the last call failed. */
static void
place_call(void)
{
	const char *text =
	    station.line->answer ? "waiting for a call" : "calling the host";

	if (line.device >= station.line->devices.count)
		line.device = 0;
	report("calling", line.trouble.cause,
	    line.trouble.cause[0] != '\0' ? line.trouble.why.text : text);
	name_host(line.host, station.line->devices.word[line.device]);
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

void
line_service(void)
{
	if (watch_due(line.look_at))
		look_around();
	if (call_state() == CALL_CALLING || call_state() == CALL_UP)
		supervise_call();
	if (call_state() == CALL_OVER && outputs_idle())
		close_call();
	if (call_state() == CALL_NONE)
		between_calls();
}

/* SIGTERM may be the herald of a haspstop that says "now", so look at once. */
void
line_halt(bool at_once)
{
	line.look_at = 0;
	line.halting = true;
	if (at_once)
		call_drop("", "hung up to halt at once");
}

bool
line_halted(void)
{
	if (!line.halting || call_state() == CALL_CALLING ||
	    call_state() == CALL_UP)
		return false;
	if (line.halt_by == 0)
		line.halt_by = station.now + CLOSING_WAIT;
	return call_state() == CALL_NONE || watch_due(line.halt_by);
}

/* Has the next call placed without delay. */
void
line_hurry(void)
{
	line.call_at = line.delay = 0;
}

void
line_stop(bool stopped)
{
	line.stopped = stopped;
	line_hurry();
}

/* Whoever has just brought work should not sit out a long back-off. */
void
line_set_work(bool work)
{
	if (work && !line.work)
		line.call_at = 0;
	line.work = work;
	line.needed_at = station.now;
}
