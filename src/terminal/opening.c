/*
 * A station's first words on a call.  A host on a dedicated line does not give
 * up a transfer when its caller goes, so it may be found in one of three
 * states.
 *
 * Reading a deck, it answers our bid with NAK, or with its last ACK if it never
 * saw the line drop.  Any card or EOT of ours might then complete the half job,
 * but SOH ENQ makes JES2 restart its line, which deletes that.
 *
 * Sending, it asks with ENQ about its last block.  That looks like a bid, whose
 * ACK0 could pass for the block's.  So the first ENQ is answered with NAK: this
 * draws the block again, or from a bidder EOT.  The block itself is dropped, as
 * our last ACK, given again, tells the host whether we have it.  If that ACK is
 * not known, JES2 is restarted, and goes back to its checkpoint.
 *
 * Otherwise it is idle.
 */
#include <string.h>

#include "terminal.h"

/* What was on its way to the last caller may come first, in any shape. */
#define LEFTOVER_MS 200
#define CROSSING_MS 1000

#define RESTART_MS 1000
#define RESTART_TRIES 3

/* A bidder that follows NAK with ENQ, not EOT, is believed in the end. */
#define REFUSALS 3
#define REFUSALS_JES2 8

void
terminal_resume(struct link *link, const struct link_place *place)
{
	terminal_of(link)->left = *place;
}

struct link_place
terminal_place(const struct link *link)
{
	const struct terminal *t = (const struct terminal *)link;
	struct link_place place = { .in_deck = t->in_deck };

	if (t->mode == OPENING)
		return t->left;
	if (t->mode != RECEIVING || t->refusing || t->guessing)
		return place;
	place.in_output = true;
	place.stream = t->incoming;
	place.selected = t->unpacker.selected;
	place.odd = t->last_ack == BSC_ACK1;
	place.any_block = t->any_block;
	place.after_etx = t->after_etx;
	place.has_tabs = t->unpacker.has_tabs;
	memcpy(place.tab_stops, t->unpacker.tab_stops, sizeof(place.tab_stops));
	return place;
}

static void
say_after_leftovers(struct terminal *t, enum bsc_kind kind)
{
	terminal_reply(t, kind);
	link_keep_quiet(&t->link, LEFTOVER_MS);
}

static void
restart(struct terminal *t, const char *what)
{
	link_say(&t->link, LINK_NOTE,
	    "the host may still be %s of an earlier call; restarting its line",
	    what);
	t->opening = RESTARTING;
	t->tries = 0;
	say_after_leftovers(t, BSC_SOH_ENQ);
}

static void
sign_on_unasked(struct terminal *t)
{
	t->signed_on = true;
	link_report(&t->link, LINK_UP, 0);
}

static void
go_on_receiving(struct terminal *t)
{
	const struct link_place *place = &t->left;

	terminal_start_receiving(t);
	t->incoming = place->stream;
	t->unpacker.selected = place->selected;
	t->last_ack = place->odd ? BSC_ACK1 : BSC_ACK0;
	t->any_block = place->any_block;
	t->after_etx = place->after_etx;
	t->unpacker.has_tabs = place->has_tabs;
	memcpy(
	    t->unpacker.tab_stops, place->tab_stops, sizeof(place->tab_stops));
	t->unanswered = true;
	t->link.resumed = true;
	sign_on_unasked(t);
}

static void
find_sending(struct terminal *t, const struct bsc_frame *block)
{
	if (t->left.in_output) {
		go_on_receiving(t);
	} else if (t->link.options.habits.restarts &&
	    t->left.restarts < RESTART_TRIES) {
		restart(t, "sending an output");
	} else {
		terminal_start_receiving(t);
		sign_on_unasked(t);
		terminal_take_text(t, block);
		t->guessing = true;
	}
}

static void
refuse_bid(struct terminal *t)
{
	unsigned most =
	    t->link.options.habits.restarts ? REFUSALS_JES2 : REFUSALS;

	if (t->tries >= most) {
		terminal_start_receiving(t);
		return;
	}
	say_after_leftovers(t, BSC_NAK);
	/* JES2 gives way to a bid that crosses its own, and ACK0 then follows.
	 */
	if (t->opening == ASKED)
		link_keep_quiet(&t->link, CROSSING_MS);
}

static void
take_answer_to_bid(struct terminal *t, const struct bsc_frame *frame)
{
	bool reading = frame->kind != BSC_ACK0 || t->left.in_deck;

	if (reading && t->link.options.habits.restarts) {
		restart(t, "reading a deck");
	} else if (frame->kind == BSC_NAK) {
		say_after_leftovers(t, BSC_ENQ);
		link_keep_quiet(&t->link, BUSY_PAUSE_MS);
		link_fault(&t->link, "the other end answers each bid with NAK");
	} else {
		t->mode = BIDDING;
		t->reply = BSC_NONE;
		terminal_take_bid_reply(t, frame);
	}
}

void
terminal_take_opening(struct terminal *t, const struct bsc_frame *frame)
{
	enum bsc_kind kind = frame->kind;

	if (t->opening == RESTARTING) {
		/* An idle JES2 takes SOH ENQ for a multileaving station's bid.
		 */
		if (kind == BSC_ACK0 && t->tries > 0)
			terminal_reply(t, BSC_BLOCK);
	} else if (kind == BSC_ENQ) {
		refuse_bid(t);
	} else if (kind == BSC_ACK0 || kind == BSC_ACK1 || kind == BSC_NAK) {
		take_answer_to_bid(t, frame);
	} else if (kind == BSC_EOT && t->opening == REFUSED) {
		terminal_rest(t, 0);
	} else if (kind == BSC_EOT || kind == BSC_WACK) {
		link_progress(&t->link);
		say_after_leftovers(t, BSC_ENQ);
		link_keep_quiet(&t->link, BUSY_PAUSE_MS);
	} else if (t->opening != REFUSED) {
		link_fault(&t->link, link_unexpected(frame));
	} else if (kind == BSC_BLOCK) {
		find_sending(t, frame);
	} else {
		terminal_reply(t, BSC_NAK);
		link_fault(&t->link, link_unexpected(frame));
	}
}

void
terminal_opening_silent(struct terminal *t)
{
	if (t->opening != RESTARTING) {
		t->reply = BSC_ENQ;
		link_time_out(&t->link);
	} else if (t->tries < RESTART_TRIES) {
		terminal_reply(t, BSC_SOH_ENQ);
	} else {
		link_say(&t->link, LINK_FAILED,
		    "hung up, having restarted the host's line");
	}
}

struct bsc_frame
terminal_next_opening(struct terminal *t)
{
	/* Multileaving's sign-off record, which restarts the line too. */
	static const uint8_t farewell[] = { 0x90, 0x8f, 0xcf, 0xf0, 0xc2, 0,
		0 };
	struct bsc_frame frame = { .kind = t->reply };

	if (t->opening == RESTARTING) {
		t->left = (struct link_place){ .restarts = t->left.restarts };
		if (!t->link.restarted && t->left.restarts < RESTART_TRIES)
			t->left.restarts++;
		t->link.expires_at = t->link.now + RESTART_MS;
		t->link.restarted = true;
	} else {
		t->opening = frame.kind == BSC_NAK ? REFUSED : ASKED;
	}
	t->tries += frame.kind != BSC_ENQ;
	if (frame.kind != BSC_BLOCK)
		return frame;
	t->tries = RESTART_TRIES;
	return (struct bsc_frame){ .kind = BSC_BLOCK,
		.transparent = true,
		.text = farewell,
		.length = sizeof(farewell) };
}
