/*
 * The idle line: bids, contention and disconnection.
 *
 * Only EOT ends a deck at a host, and nothing acknowledges EOT.  But our last
 * block is always one that draws ACK1, so the next bid tells: ACK1 again means
 * that the EOT was lost, and ACK0, or the host's own bid, that it arrived.
 */
#include <stdlib.h>

#include "terminal.h"

#define IDLE_HOLD_MS 60000
#define SETTLE_MS 2000 /* the peer may hold its answer for HOLD_MS */

/* A receiver waits as long as the sender's retries take. */
#define RECEIVER_TIMEOUTS 4

/* After EOT; a bid that only seeks proof leaves the host time for its own. */
#define TURNAROUND_MS 10
#define PROOF_PAUSE_MS 100

static bool
start(struct link *link)
{
	struct terminal *t = terminal_of(link);

	t->unpacker.from_station = link_is_host(link);
	t->unpacker.between_stations = link->options.between_stations;
	t->block.options = &link->options;
	t->block.text = malloc(link->options.block_size + TEXT_SLACK);
	t->signed_on = link->options.dedicated;
	if (t->signed_on)
		link_report(link, LINK_UP, 0);
	if (link_is_host(link))
		terminal_rest(t, 0);
	else
		terminal_reply(t, BSC_ENQ);
	return t->block.text != NULL;
}

static void
stop(struct link *link)
{
	free(terminal_of(link)->block.text);
}

void
terminal_reply(struct terminal *t, enum bsc_kind reply)
{
	t->reply = reply;
	link_take_turn(&t->link, 0);
}

void
terminal_rest(struct terminal *t, uint32_t pause_ms)
{
	struct link *link = &t->link;

	t->mode = IDLE;
	t->reply = BSC_NONE;
	link->turn = false;
	if (link_is_host(link) && !t->signed_on)
		link->expires_at = link->progress_at + link->options.give_up_ms;
	else if (pause_ms != 0)
		link->expires_at = link->now + pause_ms;
	else
		link_take_turn(link, IDLE_HOLD_MS);
}

static void
prove_eot(struct terminal *t)
{
	if (t->unproven == SIGNON) {
		t->signed_on = true;
		link_report(&t->link, LINK_UP, 0);
	} else if (t->unproven == A_FILE) {
		t->in_deck = false;
		link_report(&t->link, LINK_DONE, t->unproven_stream);
	}
	t->unproven = UNDECIDED;
}

static void
receive_bid(struct terminal *t)
{
	prove_eot(t);
	/* JES2 gives way to a bid that crosses its own; others bid again. */
	if (t->mode == BIDDING && !link_is_host(&t->link) && !t->contended)
		t->contended = true;
	else
		terminal_start_receiving(t);
}

void
terminal_take_bid_reply(struct terminal *t, const struct bsc_frame *frame)
{
	struct link *link = &t->link;

	switch (frame->kind) {
	case BSC_ACK0:
		link->peer_waits = false;
		link_progress(link);
		prove_eot(t);
		terminal_start_sending(t);
		break;
	case BSC_ACK1:
		link_fault(link, "the other end missed an EOT");
		t->mode = IDLE;
		terminal_reply(t, BSC_EOT);
		break;
	case BSC_NAK:
	case BSC_WACK:
	case BSC_EOT:
		link->peer_waits = true;
		link_progress(link);
		terminal_rest(t, BUSY_PAUSE_MS);
		/* As JES2 does; it tells a new caller that this was a bid. */
		if (frame->kind == BSC_NAK && link->options.dedicated)
			terminal_reply(t, BSC_EOT);
		break;
	default:
		link_fault(link, link_unexpected(frame));
	}
}

static void
receive(struct link *link, const struct bsc_frame *frame)
{
	struct terminal *t = terminal_of(link);

	link_settle(link, SETTLE_MS);
	if (frame->kind == BSC_SOH_ENQ)
		link_say(
		    link, LINK_FAILED, "the other end bids for multileaving");
	else if (frame->kind == BSC_DISCONNECT && !t->signed_on)
		link_say(link, LINK_FAILED, "the other end disconnected");
	else if (frame->kind == BSC_DISCONNECT || t->mode == DISCONNECTED) {
		link->turn = false;
		link_report(link, LINK_SIGNOFF, 0);
	} else if (t->mode == OPENING)
		terminal_take_opening(t, frame);
	else if (t->mode == SENDING)
		terminal_take_reply(t, frame);
	else if (t->mode == RECEIVING)
		terminal_take_text(t, frame);
	else if (frame->kind == BSC_ENQ)
		receive_bid(t);
	else if (t->mode == BIDDING)
		terminal_take_bid_reply(t, frame);
}

static void
expire(struct link *link)
{
	struct terminal *t = terminal_of(link);

	if (t->mode == DISCONNECTED)
		link_report(link, LINK_SIGNOFF, 0);
	else if (t->mode == OPENING)
		terminal_opening_silent(t);
	else if (t->mode == RECEIVING)
		terminal_sender_silent(t);
	else if (t->mode != IDLE) {
		t->reply = BSC_ENQ;
		link_time_out(link);
	} else if (link_is_host(link) && !t->signed_on)
		link_say(link, LINK_FAILED, "the caller did not sign on");
	else
		terminal_rest(t, 0);
}

/* JES2 takes a new call for a fault in the block that was under way. */
static void
reconnect(struct link *link)
{
	struct terminal *t = terminal_of(link);

	if (t->mode == SENDING && t->outstanding) {
		terminal_reply(t, BSC_ENQ);
	} else if (t->mode == RECEIVING || t->incoming != 0) {
		t->mode = RECEIVING;
		t->interrupted = true;
		t->unanswered = false;
		terminal_reply(t, BSC_NAK);
	}
}

static bool
wants_to_disconnect(const struct terminal *t)
{
	return link_is_host(&t->link) && t->link.signing_off;
}

static bool
wants_line(const struct terminal *t)
{
	return t->unproven != UNDECIDED || terminal_next_cargo(t) != NOTHING;
}

static bool
has_news(const struct link *link)
{
	const struct terminal *t = (const struct terminal *)link;

	if (t->reply != BSC_NONE)
		return !(t->mode == SENDING && link->peer_waits);
	if (t->mode == SENDING)
		return terminal_has_block(t);
	if (t->mode == RECEIVING)
		return !terminal_is_paused(t);
	return wants_line(t) || link->signing_off;
}

static enum bsc_kind
speak_on_idle_line(struct terminal *t)
{
	if (wants_to_disconnect(t)) {
		t->mode = DISCONNECTED;
		t->link.expires_at = t->link.now;
		return BSC_DISCONNECT;
	}
	if (!wants_line(t)) {
		/* This host is left with no card. */
		if (t->link.signing_off)
			link_report(&t->link, LINK_SIGNOFF, 0);
		terminal_rest(t, 0);
		return BSC_NONE;
	}
	/* The time that the line lay idle does not count against the peer. */
	if (t->link.faults == 0)
		link_progress(&t->link);
	t->mode = BIDDING;
	return BSC_ENQ;
}

static struct bsc_frame
transmit(struct link *link)
{
	struct terminal *t = terminal_of(link);
	struct bsc_frame frame = { .kind = t->reply };

	if (t->mode == OPENING)
		frame = terminal_next_opening(t);
	t->reply = BSC_NONE;
	if (frame.kind != BSC_NONE) {
		if (t->mode == IDLE)
			terminal_rest(t,
			    t->unproven != UNDECIDED ? PROOF_PAUSE_MS :
						       TURNAROUND_MS);
	} else if (t->mode == SENDING)
		frame = terminal_next_block(t);
	else if (t->mode == RECEIVING)
		frame.kind = terminal_acknowledge(t);
	else
		frame.kind = speak_on_idle_line(t);
	if (t->mode == RECEIVING)
		link->expires_at = link->now +
		    (uint64_t)RECEIVER_TIMEOUTS * link->options.timeout_ms;
	t->enquired = frame.kind == BSC_ENQ;
	t->contended = false;
	return frame;
}

static void
describe(struct trace *trace, const struct bsc_frame *frame)
{
	struct unpacker *unpacker = trace->state;
	struct record record;

	if (frame->kind == BSC_EOT)
		unpacker->selected = 0;
	if (frame->kind != BSC_BLOCK)
		return;
	unpacker->from_station = trace->sender == LINK_STATION;
	unpacker->between_stations = trace->between_stations;
	terminal_unpack_block(unpacker, frame);
	while (terminal_unpack_record(unpacker, &record))
		if (unpacker->from_station && !trace->past_signon)
			trace_signon(trace, &record);
		else
			trace_record(trace, &record);
}

const struct discipline terminal_discipline = {
	.size = sizeof(struct terminal),
	.block_slack = TEXT_SLACK,
	/* After a host's next bid, so that contention ends in its favour. */
	.station_timeout_ms = 4000,
	.start = start,
	.stop = stop,
	.receive = receive,
	.expire = expire,
	.transmit = transmit,
	.has_news = has_news,
	.open = terminal_open,
	.put = terminal_put,
	.end = terminal_end,
	.answer = terminal_answer,
	.pause = terminal_pause,
	.card_fault = terminal_card_fault,
	.place = terminal_place,
	.resume = terminal_resume,
	.reconnect = reconnect,
	.trace_size = sizeof(struct unpacker),
	.describe = describe,
};
