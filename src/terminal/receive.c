/* The peer's transmissions. */
#include <string.h>

#include "terminal.h"

bool
terminal_is_paused(const struct terminal *t)
{
	return t->any_block &&
	    (t->all_paused || t->paused[STREAM_KIND(t->unpacker.selected)]);
}

void
terminal_pause(struct link *link, uint8_t stream, bool paused)
{
	struct terminal *t = terminal_of(link);

	if (stream == 0)
		t->all_paused = paused;
	else
		t->paused[STREAM_KIND(stream)] = paused;
}

/* Nothing is asked on these lines, but EOT stops a file that has begun. */
void
terminal_answer(struct link *link, uint8_t stream, bool permit)
{
	struct terminal *t = terminal_of(link);

	if (permit || stream != t->incoming || t->mode != RECEIVING)
		return;
	t->incoming = 0;
	t->refusing = true;
}

static void
owe_ack(struct terminal *t)
{
	t->reply = BSC_NONE;
	link_take_turn(&t->link, HOLD_MS);
}

void
terminal_start_receiving(struct terminal *t)
{
	link_progress(&t->link);
	t->link.peer_waits = false;
	if (t->all_paused) {
		t->mode = IDLE;
		terminal_reply(t, BSC_NAK);
		return;
	}
	t->mode = RECEIVING;
	t->last_ack = BSC_ACK0;
	t->unanswered = t->any_block = t->after_etx = t->refusing = false;
	t->guessing = t->interrupted = false;
	t->unpacker.selected = 0;
	owe_ack(t);
}

enum bsc_kind
terminal_acknowledge(struct terminal *t)
{
	t->unanswered = false;
	if (!t->refusing)
		return terminal_is_paused(t) ? BSC_WACK : t->last_ack;
	terminal_rest(t, HOLD_MS);
	return BSC_EOT;
}

static void
close_file(struct terminal *t, enum link_event_kind how)
{
	if (stream_has_files(t->incoming))
		link_report(&t->link, how, t->incoming);
	t->incoming = 0;
}

static void
sign_on(struct terminal *t, const struct record *record)
{
	uint8_t columns[CARD_COLUMNS];
	struct record card = { THE_READER, CONTROL_PLAIN, CARD_COLUMNS,
		columns };

	memset(columns, EBCDIC_BLANK, sizeof(columns));
	memcpy(columns, record->data,
	    record->length < CARD_COLUMNS ? record->length : CARD_COLUMNS);
	t->signed_on = true;
	link_report_record(&t->link, LINK_SIGNON, &card);
	link_report(&t->link, LINK_UP, 0);
}

/* False if the rest of the block is to be dropped, as after a sign-on. */
static bool
take_record(struct terminal *t, const struct record *record)
{
	struct link *link = &t->link;

	if (link->options.dedicated && link_is_signon_card(record))
		return false;
	if (link_is_host(link) && t->incoming == 0) {
		if (!t->signed_on)
			sign_on(t, record);
		else if (link_is_signoff_card(record))
			link_signoff(link);
		else if (!link_is_signon_card(record))
			t->incoming = record->stream;
		if (t->incoming == 0)
			return false;
	}
	if (record->stream != t->incoming)
		close_file(t, LINK_CUT);
	t->incoming = record->stream;
	if (t->unpacker.length > link->options.record_limit)
		link_say(
		    link, LINK_FAILED, "a record over the length limit came");
	link_report_record(link, LINK_RECORD, record);
	return true;
}

static void
take_block(struct terminal *t, const struct bsc_frame *frame)
{
	bool station = !link_is_host(&t->link);
	struct record record;

	/* That ENQ was a bid, and the EOT before it was lost. */
	if (station && t->after_etx && t->asked_again) {
		t->last_ack = BSC_ACK0;
		t->unpacker.selected = 0;
	}
	t->last_ack = t->last_ack == BSC_ACK0 ? BSC_ACK1 : BSC_ACK0;
	t->unanswered = t->any_block = true;
	t->after_etx = frame->last;
	t->asked_again = t->guessing = t->interrupted = false;
	link_progress(&t->link);
	owe_ack(t);
	terminal_unpack_block(&t->unpacker, frame);
	while (!t->refusing && terminal_unpack_record(&t->unpacker, &record) &&
	    take_record(t, &record))
		continue;
	/* The host forgets a file when this block is acknowledged. */
	if (station && frame->last)
		close_file(t, LINK_END);
}

/* To a host, a deck with no ETX goes on in the next transmission. */
static void
take_eot(struct terminal *t)
{
	struct link *link = &t->link;

	if (!link_is_host(link))
		close_file(t, LINK_CUT);
	else if (t->after_etx)
		close_file(t, LINK_END);
	link_progress(link);
	terminal_rest(t, 0);
	if (link_is_host(link) && link->signing_off) {
		terminal_reply(t, BSC_DISCONNECT);
		link_report(link, LINK_SIGNOFF, 0);
	}
}

static void
take_enquiry(struct terminal *t)
{
	link_progress(&t->link);
	if (t->interrupted) {
		terminal_reply(t, BSC_NAK);
		return;
	}
	/* An ACK that draws ENQ was the wrong one. */
	if (t->guessing)
		t->last_ack = BSC_ACK0;
	t->guessing = false;
	t->asked_again = true;
	owe_ack(t);
}

void
terminal_take_text(struct terminal *t, const struct bsc_frame *frame)
{
	/* No block can follow one that we have yet to answer: it is a copy. */
	if (t->unanswered && frame->kind != BSC_EOT)
		return;
	switch (frame->kind) {
	case BSC_BLOCK:
		take_block(t, frame);
		break;
	case BSC_EOT:
		take_eot(t);
		break;
	case BSC_ENQ:
		take_enquiry(t);
		break;
	case BSC_TTD:
		link_progress(&t->link);
		terminal_reply(t, BSC_NAK);
		break;
	case BSC_BAD_CHECK:
	case BSC_BAD_FORM:
	case BSC_TOO_LONG:
		terminal_reply(t, BSC_NAK);
		link_fault(&t->link, link_unexpected(frame));
		break;
	default:
		break;
	}
}

/*
 * On an idle line a late ENQ passes for a bid, and its answer makes the peer
 * repeat its last block.  Unless that would do no harm, we go on waiting.
 */
void
terminal_sender_silent(struct terminal *t)
{
	struct link *link = &t->link;

	link->counters.timeouts++;
	if (!t->interrupted &&
	    (!t->any_block ||
		(t->after_etx && t->incoming == 0 &&
		    t->unpacker.frame.length == 0))) {
		terminal_rest(t, 0);
		return;
	}
	link->expires_at = link->now + link->options.timeout_ms;
	link_fault(link, "the other end is not responding");
}
