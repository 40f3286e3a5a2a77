/*
 * To Hercules every call is a deck, so the reader is never called just to see
 * whether it is there.  One that could not be reached is tried again while
 * there is work, and the call that gets through is kept for that work.
 */
#include <sys/param.h>

#include <hasp/doc.h>

#include "../pipe.h"
#include "../station.h"
#include "../watch.h"
#include "commands.h"
#include "job.h"
#include "reader.h"
#include "sender.h"

#define FIRST_DELAY 100
#define LONGEST_DELAY SECONDS(5)
#define SHOWN_DOWN SECONDS(30) /* with no work to find out by */
#define CARGO_WAIT SECONDS(1)
#define WORTH_TELLING SECONDS(3)
#define PATIENCE SECONDS(4)
#define HOST_READER "RDR1"

static struct {
	enum reader_state state;
	unsigned unit;	   /* of this call, or the last */
	bool has_commands; /* in this call, or the last */
	bool ready, work, down;
	uint64_t failed_at, delay;
	uint64_t refused_since; /* or 0 */
	uint64_t leaving_since; /* or 0 */
} sender = { .unit = 1 };

void
sender_request(const json_t *request)
{
	if (doc_is(request, "op", "send") && job_state() == JOB_NONE) {
		if (sender.ready)
			job_begin(request);
		else
			notice_deck(
			    1, 0, "unsent", NULL, "the reader is not ready");
		sender.ready = false;
	} else if (doc_is(request, "op", "end")) {
		job_end();
	} else if (doc_is(request, "op", "abandon")) {
		job_withdraw(NULL, "it was cancelled");
	} else if (doc_is(request, "op", "command") && !sender.down) {
		commands_queue(json_object_get(request, "texts"));
	} else if (doc_is(request, "op", "expect")) {
		if (doc_flag(request, "work") && !sender.work)
			sender_hurry();
		sender.work = doc_flag(request, "work");
	}
}

void
sender_hurry(void)
{
	sender.delay = 0;
}

static void
call(unsigned unit)
{
	struct stream_config stream =
	    config_stream(station->line, STREAM(STREAM_READER, unit));
	struct error unsaid;

	sender.unit = unit;
	sender.state = READER_CALLING;
	reader_call(*stream.device != '\0' ? stream.device :
					     station->line->devices.word[0],
	    stream.ebcdic ?
		NULL :
		hercules_page(station->line->hercules_codepage, &unsaid));
}

/* Commands and jobs take turns. */
static bool
is_commands_turn(void)
{
	return commands_waiting() &&
	    (!sender.has_commands || job_state() != JOB_READY);
}

static void
call_if_needed(void)
{
	if (sender.down && !sender.work) {
		sender.down = !watch_due(sender.failed_at + SHOWN_DOWN);
	} else if (sender.down) {
		if (watch_due(sender.failed_at + sender.delay) &&
		    reader_has_rested())
			call(sender.unit);
	} else if (!commands_waiting() && job_state() == JOB_NONE) {
		sender.refused_since = 0;
	} else if (is_commands_turn() || job_state() == JOB_READY) {
		if (reader_has_rested())
			call(is_commands_turn() ? 1 : job_reader());
	}
}

static void
load(bool open)
{
	bool job_fits = job_state() == JOB_READY && job_reader() == sender.unit;

	sender.down = false;
	sender.delay = sender.refused_since = 0;
	if (job_state() == JOB_PASSING || (job_fits && !is_commands_turn())) {
		sender.has_commands = false;
		job_pass();
	} else if (commands_waiting()) {
		sender.has_commands = true;
		commands_pass();
	} else if (!open || job_state() == JOB_READY ||
	    watch_due(reader_moved_at() + CARGO_WAIT)) {
		reader_end(true);
	}
}

static void
go_down(void)
{
	sender.down = true;
	sender.failed_at = watch_now();
	sender.delay =
	    MIN(MAX(FIRST_DELAY, sender.delay * 3 / 2), LONGEST_DELAY);
	job_withdraw(NULL, reader_fault());
	commands_forget();
}

static void
conclude(enum reader_state result, const char *why)
{
	sender.state = READER_IDLE;
	if (job_state() == JOB_PASSING)
		job_conclude(result, why);
	commands_conclude(result == READER_REFUSED);
	if (result != READER_REFUSED)
		sender.refused_since = 0;
	else if (sender.refused_since == 0)
		sender.refused_since = watch_now();
	if (result == READER_UNREACHED)
		go_down();
	else
		sender.down = false;
}

void
sender_service(bool open)
{
	if (open)
		sender.leaving_since = 0;
	if (!open && job_state() != JOB_PASSING)
		job_withdraw(NULL, "the line is stopping");
	job_survey();
	if ((sender.state = reader_service()) >= READER_READ)
		conclude(sender.state, reader_fault());
	if (sender.state == READER_OPEN)
		load(open);
	if (sender.state == READER_IDLE && open)
		call_if_needed();
}

void
sender_announce(bool open)
{
	bool ready = open && !sender.down && job_may_begin() &&
	    station_stream_enabled(STREAM(STREAM_READER, 1));

	if (ready != sender.ready)
		notice_reader(1, ready);
	sender.ready = ready;
}

bool
sender_is_idle(void)
{
	return sender.state == READER_IDLE && job_state() == JOB_NONE;
}

bool
sender_has_work(void)
{
	return sender.work;
}

void
sender_leave(bool at_once)
{
	if (sender.leaving_since == 0)
		sender.leaving_since = watch_now();
	if (sender.state == READER_IDLE ||
	    (!at_once &&
		!watch_due(
		    MAX(sender.leaving_since, reader_moved_at()) + PATIENCE)))
		return;
	reader_hang_up();
	conclude(READER_LEFT, "the line stopped before the reader had closed");
}

bool
sender_is_down(void)
{
	return sender.down;
}

static bool
is_stalled(void)
{
	return (sender.state == READER_CLOSING ||
		   (sender.state == READER_OPEN && !reader_is_flushed())) &&
	    watch_due(reader_moved_at() + WORTH_TELLING);
}

bool
sender_trouble(struct trouble *t)
{
	char cure[ORDER_SIZE];

	dialect_spell(station->dialect,
	    (struct order){ .kind = ORDER_START, .word = HOST_READER }, cure);
	if (sender.down) {
		t->cause = "refused";
		error_set(&t->text, "the card reader cannot be reached: %s",
		    reader_fault());
	} else if (sender.refused_since != 0 &&
	    watch_due(sender.refused_since + WORTH_TELLING)) {
		t->cause = "reader-busy";
		error_set(&t->text,
		    "the card reader turns every call away: another client has "
		    "it, or it is jammed, which %s at the host's console cures",
		    cure);
	} else if (is_stalled()) {
		t->cause = "reader-idle";
		error_set(&t->text,
		    "the host does not read the cards in its reader: it is "
		    "jammed or not started, which %s at the host's console "
		    "cures, or MVS is not running",
		    cure);
	}
	return t->cause != NULL;
}

void
sender_describe(stream_viewer *view, void *context)
{
	const char *state = job_state() == JOB_NONE ? "idle" : "waiting";

	if (job_state() == JOB_PASSING && !is_stalled())
		state = "active";
	view(context,
	    (struct stream_view){ STREAM(STREAM_READER, 1), state,
		job_state() == JOB_PASSING ? job_cards() : 0 });
}
