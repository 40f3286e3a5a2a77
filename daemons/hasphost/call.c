#include <sys/socket.h>

#include <netinet/in.h>
#include <netinet/tcp.h>

#include <err.h>

#include <hasp/clock.h>

#include "call.h"
#include "console.h"
#include "fault.h"
#include "options.h"
#include "transmit.h"
#include "units.h"

/* An idle answer waits for the next tick of a timer: JES2's, or a quick one. */
#define SLOW_TICK_MS 1000
#define QUICK_TICK_MS 10

/* How long JES2 lets a terminal's line lie quiet before it bids. */
#define SLOW_BID_MS 3000

/* How often work that no event announces is looked for. */
#define LOOK_MS 500

/* A multileaving bid is both of these, and a terminal's the second alone. */
#define START_OF_HEADING 0x01
#define ENQUIRY 0x2d
#define END_OF_TRANSMISSION 0x37

/* The longest block that JES2 took from a multileaving remote. */
#define JES2_BLOCK_LIMIT 592

static size_t
block_limit(void)
{
	if (!units.multileaving || options.inbox != NULL || options.stdio)
		return 0;
	return options.block_size > JES2_BLOCK_LIMIT ? options.block_size :
						       JES2_BLOCK_LIMIT;
}

bool
call_is_dedicated(void)
{
	return options.dedicated && !units.multileaving;
}

static void
make_link(struct call *call, enum link_protocol protocol, uint64_t now)
{
	struct link_options link_options = {
		.protocol = protocol,
		.role = LINK_HOST,
		.wire = options.wire,
		.transparent = !options.opaque,
		.compress = !options.no_compress,
		.tabs = options.tabs,
		.strict = options.inbox == NULL,
		.block_size = options.block_size,
	};

	units.multileaving = protocol == LINK_MULTILEAVING;
	link_options.dedicated = call_is_dedicated();
	link_options.block_limit = block_limit();
	if ((call->link = link_new(&link_options, now)) == NULL)
		err(1, "cannot answer a call");
	call_events(call, now);
}

void
call_begin(struct call *call, struct device *device, uint64_t now)
{
	*call = (struct call){
		.device = device, .link = call->link, .heard_at = now
	};
	if (call->link != NULL)
		link_reconnect(call->link, now);
	else if (!options.dedicated)
		make_link(call, options.protocol, now);
	/* Hercules leaves Nagle's algorithm on.  Only TCP has it. */
	if (options.bytewise)
		setsockopt(device_poll(device).fd, IPPROTO_TCP, TCP_NODELAY,
		    &(int){ 0 }, sizeof(int));
	units.restarting = false;
}

void
call_hang_up(struct call *call)
{
	console_attach(false);
	units_let_go();
	if (units.signed_on)
		console_say(TO_CENTRAL, NULL, 203,
		    "RMT%-5u DISCONNECTED FROM LINE1", units.remote);
	units.signed_on = false;
	link_free(call->link);
	device_hangup(call->device);
	*call = (struct call){ 0 };
}

static bool
printers_idle(void)
{
	for (size_t i = 0; i < units.nprinters; i++)
		if (units.printers[i].state > PRINTER_SETUP ||
		    (units.printers[i].state == PRINTER_SETUP &&
			!units.printers[i].halted))
			return false;
	return true;
}

void
call_end(struct call *call)
{
	if (!call_is_dedicated() || call->link == NULL || call->ended ||
	    (printers_idle() && units.readers[0].job == NULL)) {
		call_hang_up(call);
		return;
	}
	device_hangup(call->device);
	*call = (struct call){ .link = call->link };
}

/* On a dedicated line JES2 takes the discipline from the caller's first bid. */
static void
choose_link(struct call *call, const uint8_t *bytes, size_t size, uint64_t now)
{
	for (size_t i = 0; i < size && call->link == NULL; i++)
		if (bytes[i] == START_OF_HEADING)
			make_link(call, LINK_MULTILEAVING, now);
		else if (bytes[i] == ENQUIRY)
			make_link(call, options.protocol, now);
}

/* The link of a dedicated line goes on, so it must not see what is lost. */
static bool
loses_end(uint8_t byte)
{
	return call_is_dedicated() && byte == END_OF_TRANSMISSION &&
	    units.readers[0].job != NULL && fault_due(FAULT_DROP_BEFORE_EOF);
}

static void
take_bytes(struct call *call, uint64_t now)
{
	uint8_t bytes[8192];
	size_t size = device_read(call->device, bytes, sizeof(bytes));

	if (size > 0)
		call->heard_at = now;
	choose_link(call, bytes, size, now);
	if (call->link == NULL)
		return;
	call->over |= size > 0 && loses_end(bytes[0]);
	for (size_t at = 0; at < size && !call->over && !call->silent;) {
		at += link_input(call->link, bytes + at, size - at, now);
		call_events(call, now);
		call->over |= call->unanswered;
	}
	if (!call->silent && now >= link_deadline(call->link)) {
		link_tick(call->link, now);
		call_events(call, now);
	}
}

void
call_listen(struct call *call, uint64_t now)
{
	if (units.restarting && (call->device != NULL || call->link != NULL)) {
		call->over = call->ended = true;
	} else if (call->device != NULL) {
		take_bytes(call, now);
		call->over |= device_progress(call->device) == DEVICE_DOWN;
	}
}

static void
permit_readers(struct call *call)
{
	for (size_t i = 0; i < units.nreaders; i++) {
		struct reader *rd = &units.readers[i];

		if (rd->state == READER_ASKED && !rd->drained &&
		    jobs_have_room()) {
			link_permit(call->link, rd->stream);
			rd->state = READER_OPEN;
		}
	}
}

/*
 * A terminal takes one file at a time: messages, then punch, then print.
 * None is sent while a job is half read.
 */
static void
select_for_terminal(const struct call *call, uint64_t now)
{
	if (!printers_idle() || units.readers[0].job != NULL ||
	    (options.tick && now < call->heard_at + SLOW_BID_MS))
		return;
	console_queue_saved();
	if (job_find(JOB_MESSAGES) != NULL)
		printer_select(&units.printers[0], now);
	for (size_t i = units.nprinters; i-- > 0 && printers_idle();)
		printer_select(&units.printers[i], now);
}

static void
select_output(const struct call *call, uint64_t now)
{
	if (!units.multileaving) {
		select_for_terminal(call, now);
		return;
	}
	console_queue_saved();
	for (size_t i = 0; i < units.nprinters; i++)
		printer_select(&units.printers[i], now);
}

/* As in JES2, a block is for one device, and the devices take turns. */
static void
send_output(struct call *call)
{
	enum transmission result = TRANSMIT_QUIET;

	for (size_t i = 0; i < units.nprinters && result == TRANSMIT_QUIET; i++)
		result = transmit(
		    &units.printers[call->next_printer++ % units.nprinters],
		    call->link);
	call->last_frame |= result == TRANSMIT_AND_DROP;
	call->over |= result == TRANSMIT_DROP;
}

static void
fill_block(struct call *call, uint64_t now)
{
	permit_readers(call);
	call->signing_off |= units.drained;
	if (!call->signing_off)
		select_output(call, now);
	if (!console_send(call->link))
		send_output(call);
	if (call->signing_off && !call->signoff_sent && printers_idle() &&
	    console_idle()) {
		link_signoff(call->link);
		call->signoff_sent = true;
	}
}

static void
send_frame(struct call *call, uint64_t now)
{
	const uint8_t *frame;
	uint64_t blocks = link_counters(call->link)->blocks_sent;
	size_t size = link_output(call->link, now, &frame), step;

	if (link_counters(call->link)->blocks_sent > blocks &&
	    fault_due(FAULT_CUT_BLOCK)) {
		size /= 2;
		call->over = true;
	}
	step = options.bytewise ? 1 : size;
	for (size_t at = 0; at < size; at += step)
		device_write(call->device, frame + at, step);
	call->over |= call->last_frame;
	call_events(call, now);
}

static void
misbehave(struct call *call)
{
	call->silent = fault_due(FAULT_SILENT);
	call->stuck |= fault_due(FAULT_WAIT_A_BIT);
	link_pause_all(call->link, call->stuck || call->digesting);
	call->digesting = false;
	if (!call->signing_off && fault_due(FAULT_RANDOM))
		call->over = true;
}

/* When a turn on which there is nothing to say is given up. */
static uint64_t
idle_answer_time(const struct call *call)
{
	uint64_t tick = options.tick ? SLOW_TICK_MS : QUICK_TICK_MS;
	uint64_t latest = link_answer_by(call->link);

	if (!units.multileaving)
		return latest;
	return earlier(latest, (call->heard_at / tick + 1) * tick);
}

static uint64_t
next_look(const struct call *call, uint64_t now)
{
	uint64_t bid = call->heard_at + SLOW_BID_MS;

	return bid > now ? earlier(bid, now + LOOK_MS) : now + LOOK_MS;
}

uint64_t
call_answer(struct call *call, uint64_t now)
{
	if (call->device == NULL || call->link == NULL || call->silent)
		return CLOCK_NEVER;
	if (!call->over && link_has_turn(call->link)) {
		if (units.signed_on && !call->last_frame)
			fill_block(call, now);
		if (!call->last_frame && !call->over &&
		    !link_has_news(call->link) && now < idle_answer_time(call))
			return earlier(idle_answer_time(call),
			    earlier(link_deadline(call->link),
				next_look(call, now)));
		if (units.signed_on)
			misbehave(call);
		if (!call->over && !call->silent)
			send_frame(call, now);
		if (link_has_turn(call->link))
			return now + 1;
	}
	call->over |= call->last_frame;
	return link_deadline(call->link);
}
