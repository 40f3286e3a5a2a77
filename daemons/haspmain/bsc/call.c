#include <hasp/device.h>
#include <hasp/log.h>

#include "../pipe.h"
#include "../station.h"
#include "../watch.h"
#include "call.h"
#include "console.h"
#include "health.h"
#include "output.h"
#include "pace.h"
#include "place.h"
#include "reader.h"
#include "session.h"
#include "signon.h"
#include "traffic.h"

/* How long a sign-off waits while nothing moves. */
#define PATIENCE SECONDS(4)
#define SHORT_PATIENCE 500

/* Bit/s, allowed for where a modem has the clock and no speed is given. */
#define SLOWEST_MODEM 2000

static struct call {
	enum call_state state;
	size_t index; /* of the line's device */
	struct device *device;
	bool leaving, signing_off;
	bool last_word; /* the other end has signed off */
	uint64_t up_at, heard_at;
	struct call_outcome outcome;
} call;

enum call_state
call_state(void)
{
	return call.state;
}

static bool
dropped(void)
{
	return session_cause() != NULL;
}

void
call_start(size_t index)
{
	struct device_options options =
	    config_device_options(station->line, index);
	struct link_options link;
	struct error error;
	bool made = dialect_link_options(
			station->dialect, station->line, &link, &error) == 0 &&
	    signon_override(link.signon, &error) == 0;

	call = (struct call){ .state = CALL_CALLING, .index = index };
	station_pin(); /* the device borrows its strings */
	options.folder = station->spool.path;
	link.wire = options.wire;
	link.speed = options.speed == 0 && device_is_wire(options.name) ?
	    SLOWEST_MODEM :
	    options.speed;
	session_begin(&link);
	health_begin(index);
	if (!made)
		session_drop("rejected", "%s", error.text);
	else
		call.device = device_call(&options);
	watch_until(watch_now());
}

void
call_leave(void)
{
	if (call.state == CALL_CALLING)
		session_drop("", "hung up");
	if (!call.leaving)
		session_move();
	call.leaving = true;
	session_set_open(false);
}

static void
explain_restart(void)
{
	call.outcome.restarted_host = true;
	session_drop("lost",
	    "the host may have been left in the middle of a deck or an output, "
	    "so its line was restarted");
}

/* JES2 refuses a caller only by hanging up, so the moment tells the reason. */
static void
explain_loss(const char *fault)
{
	const struct link_counters *counters =
	    session_link() != NULL ? link_counters(session_link()) : NULL;

	if (counters == NULL)
		session_drop("refused", "%s", fault);
	else if (link_restarts_host(session_link()))
		explain_restart();
	else if (call.signing_off)
		session_drop("", "signed off");
	else if (session_options()->role == LINK_HOST || call.state == CALL_UP)
		session_drop("lost", "line lost: %s", fault);
	else if (counters->blocks_sent > 0)
		session_drop("rejected",
		    "sign-on rejected: the host hung up on the card; check the "
		    "remote's name, its passwords and its protocol, and that "
		    "it is not signed on elsewhere");
	else
		session_drop("refused",
		    "the host hung up before the sign-on (%s); its line may be "
		    "busy or not started",
		    fault);
}

/* A link fails for want of an answer, or because of one. */
static const char *
failure_cause(void)
{
	if (call.heard_at != watch_now())
		return "not-responding";
	return call.state == CALL_UP ? "lost" : "rejected";
}

/* Hercules' card reader takes any caller, and never says a word. */
static void
explain_failure(const char *fault)
{
	bool mute = call.heard_at == 0 && !session_options()->wire &&
	    session_options()->role == LINK_STATION;

	session_drop(failure_cause(), "%s%s", fault,
	    mute ?
		"; the other end has not sent one byte, so if it is a card "
		"reader of Hercules, the line needs protocol = \"hercules\"" :
		"");
}

static void
check_caller(const struct record *card)
{
	const char *fault = signon_fault(card);

	if (fault != NULL)
		session_drop("rejected", "a caller was refused: %s", fault);
}

static void
signed_on(void)
{
	call.state = CALL_UP;
	call.outcome.was_up = true;
	call.up_at = watch_now();
	session_set_open(true);
	session_move();
	health_report();
	place_continue();
}

static void
note_progress(enum link_event_kind kind)
{
	if (kind != LINK_REQUEST && kind != LINK_REFUSED) {
		call.outcome.moved_data = true;
		session_move();
	}
	call.outcome.sent_deck |= kind == LINK_DONE;
	pace_note(PACE_FLOW);
}

static void
take_inbound(const struct link_event *event)
{
	if (stream_has_files(event->record.stream)) {
		note_progress(event->kind);
		output_event(event);
	} else if (event->kind == LINK_RECORD) {
		console_message(&event->record);
	}
}

static void
take_outbound(const struct link_event *event)
{
	if (STREAM_KIND(event->record.stream) == STREAM_READER) {
		note_progress(event->kind);
		reader_event(event);
	}
}

static void
take_event(const struct link_event *event)
{
	switch (event->kind) {
	case LINK_SIGNON:
		check_caller(&event->record);
		break;
	case LINK_UP:
		signed_on();
		break;
	case LINK_REQUEST:
	case LINK_RECORD:
	case LINK_END:
	case LINK_CUT:
		take_inbound(event);
		break;
	case LINK_OPENED:
	case LINK_REFUSED:
	case LINK_TAKEN:
	case LINK_DONE:
		take_outbound(event);
		break;
	case LINK_RESTART:
		/* Only a new call makes sure that the half job is deleted. */
		if (!readers_need(READERS_IDLE))
			session_drop("lost", "the host lost a block of cards");
		break;
	case LINK_NOTE:
		if (station_logs_errors())
			log_note("%s", event->text);
		break;
	case LINK_SIGNOFF:
		call.last_word = true;
		break;
	case LINK_FAILED:
		if (link_restarts_host(session_link()))
			explain_restart();
		else
			explain_failure(event->text);
		break;
	}
}

/* Once the call is dropped, the rest of a block is left for the next one. */
static void
take_events(void)
{
	struct link_event event;

	while (!dropped() && link_event(session_link(), &event))
		take_event(&event);
	outputs_commit();
	if (!dropped())
		place_keep();
}

static void
receive(void)
{
	uint8_t bytes[4096];
	size_t size = device_read(call.device, bytes, sizeof(bytes));

	if (size == 0)
		return;
	call.heard_at = watch_now();
	traffic_record(false, bytes, size);
	if (!link_has_turn(session_link()))
		pace_heard();
	for (size_t at = 0; at < size && !dropped() && !call.last_word;) {
		at += link_input(
		    session_link(), bytes + at, size - at, watch_now());
		take_events();
	}
}

static void
transmit(void)
{
	const uint8_t *frame;
	size_t size = link_output(session_link(), watch_now(), &frame);

	if (size > 0) {
		/* A message is haspdisp's before it is acknowledged. */
		notice_flush();
		device_write(call.device, frame, size);
		traffic_record(true, frame, size);
		outputs_answered();
		pace_answered();
		if (watch_now() <= session_moved_at() + 1)
			watch_eagerly();
	}
	take_events();
	if (size > 0 && link_has_turn(session_link()))
		watch_until(watch_now());
}

static bool
has_more_to_send(void)
{
	return !console_idle() || !readers_need(READERS_IDLE);
}

static struct pace_needs
needs(void)
{
	return (struct pace_needs){
		.host = !console_idle() || readers_need(READERS_NEED_HOST),
		.cards = readers_need(READERS_NEED_CARDS),
		.order = readers_need(READERS_NEED_ORDER),
		.flowing = outputs_flowing(),
	};
}

static void
take_turn(void)
{
	if (!link_has_turn(session_link()) ||
	    !watch_due(outputs_hold_until(has_more_to_send())))
		return;
	outputs_regulate();
	console_fill();
	readers_fill();
	if (call.leaving && !call.signing_off && !has_more_to_send()) {
		call.signing_off = true;
		link_signoff(session_link());
	}
	if (!dropped() &&
	    (call.last_word || watch_due(pace_answer_at(needs()))))
		transmit();
}

/* A host that awaits our permission for an output may never say goodbye. */
static void
watch_departure(void)
{
	bool blocked = call.signing_off && outputs_asked() && outputs_idle();

	if (call.last_word && !link_has_turn(session_link()))
		session_drop(call.leaving ? "" : "lost",
		    call.leaving ? "signed off" : "the other end signed off");
	else if (call.leaving &&
	    watch_due(
		session_moved_at() + (blocked ? SHORT_PATIENCE : PATIENCE)))
		session_drop("", "hung up without waiting longer for the host");
}

static void
converse(void)
{
	if (watch_ready(device_poll(call.device).fd))
		receive();
	if (!dropped() && watch_now() >= link_deadline(session_link()))
		link_tick(session_link(), watch_now());
	/* A reader that haspdisp has just asked for may be open already. */
	take_events();
	readers_service();
	if (!dropped())
		take_turn();
	watch_departure();
	watch_until(link_deadline(session_link()));
}

static void
hang_up(void)
{
	call.outcome.cause = session_cause();
	error_set(&call.outcome.why, "%s", session_why());
	device_hangup(call.device);
	call.device = NULL;
	readers_give_up(call.outcome.why.text);
	outputs_cut();
	place_close();
	console_forget();
	if (session_link() != NULL) {
		if (call.outcome.cause[0] != '\0')
			traffic_save(session_why(), call.outcome.was_up);
		session_disconnect();
	}
	if (call.outcome.was_up)
		call.outcome.lasted = watch_now() - call.up_at;
	call.state = CALL_OVER;
}

static void
drive_device(void)
{
	if (device_progress(call.device) != DEVICE_UP)
		return;
	if (session_link() == NULL && session_connect()) {
		traffic_begin();
		place_restore(call.index);
	}
	if (session_link() == NULL)
		session_drop("lost", "out of memory");
	else
		converse();
}

void
call_service(void)
{
	struct pollfd wanted;

	if (!dropped())
		drive_device();
	if (!dropped() && device_state(call.device) == DEVICE_DOWN)
		explain_loss(device_fault(call.device));
	if (dropped()) {
		hang_up();
		return;
	}
	wanted = device_poll(call.device);
	watch_fd(wanted.fd, wanted.events);
	watch_until(device_deadline(call.device));
}

struct call_outcome
call_finish(void)
{
	struct call_outcome outcome = call.outcome;

	station_unpin();
	call = (struct call){ .state = CALL_NONE };
	return outcome;
}
