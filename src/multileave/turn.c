/*
 * Taking turns, and recovery.  Any good frame acknowledges a block, but none
 * says which.  So a block counts as taken only when the very next frame is a
 * good one; after any doubt it is sent again, and its count drops the copy.
 * For the peer's sake, whatever we cannot read is answered with NAK alone.
 *
 * A NAK may have crossed our last frame, whose answer is then still to come.
 * So we are wary: what follows a NAK says nothing new.
 */
#include <string.h>

#include "multileave.h"

/* A station hands the turn back just before JES2's next one-second tick. */
#define STATION_HOLD_MS 950
#define HOST_HOLD_MS 1500

/* A peer that has paused us cannot say "go on" while we keep the turn. */
#define PAUSED_HOLD_MS 200

#define BID_INTERVAL_MS 3000
#define ASKED_MAX 3

/*
 * A NAK after this much silence is the host's time-out, and may have crossed
 * our frame.  The answer to that frame then follows within a tick.
 */
#define SILENCE_MS 2000
#define STATION_SETTLE_MS 1200

/* It outlasts the station's, or the two might speak at once again. */
#define HOST_SETTLE_MS 2000

/* All that JES2 reads after its WAIT-A-BIT. */
#define TINY_TEXT (16 - BLOCK_FRAMING)

static bool
held_back(const struct multileave *m)
{
	for (stream_set set = m->sending | m->untaken; set != 0;)
		if (!multileave_may_send(m, stream_take(&set)))
			return true;
	return m->link.peer_waits;
}

static void
take_turn(struct multileave *m)
{
	uint32_t hold = link_is_host(&m->link) ? HOST_HOLD_MS : STATION_HOLD_MS;

	if (held_back(m)) {
		hold = m->wait_hold_ms;
		m->wait_hold_ms =
		    hold < PAUSED_HOLD_MS / 2 ? 2 * hold + 1 : PAUSED_HOLD_MS;
	} else
		m->wait_hold_ms = 0;
	link_take_turn(&m->link, hold);
}

static void
reject(struct multileave *m, const char *what)
{
	m->owe_nak = true;
	link_fault(&m->link, what);
}

/* A busy host answers at once.  A station's owner sets its own pace. */
static void
note_work(struct multileave *m)
{
	m->hurry |= link_is_host(&m->link);
}

/* A good frame has come, and may be the answer to ours. */
static void
acknowledge(struct multileave *m)
{
	if (m->last_sent == BSC_BLOCK && !m->was_wary) {
		m->fcs_arrived = true;
		m->owe_bcb_error = false;
	}
	if (m->offered) {
		m->unconfirmed.length = 0;
		m->unconfirmed.streams = 0;
		m->next_count = (m->next_count + m->probing) & BCB_COUNT;
		m->probing = false;
		note_work(m);
	}
	if (m->phase == SIGNING_ON && !link_is_host(&m->link) && m->offered)
		multileave_signed_on(m);
	m->owe_nak = false;
	/* A block that is always refused is no progress, whatever else is. */
	if (m->unconfirmed.length == 0 || m->link.peer_waits)
		link_progress(&m->link);
}

static void
receive_nak(struct multileave *m)
{
	struct link *link = &m->link;

	/* JES2 answers NAK with NAK, so a station must break the circle. */
	if (link_is_host(link) && m->last_sent == BSC_NAK)
		m->owe_nak = true;
	if (!link_is_host(link) && !link->turn &&
	    link->now - link->frame_at >= SILENCE_MS)
		link_keep_quiet(link, STATION_SETTLE_MS);
	/*
	 * NOS refuses any count but the next, a copy's too.  So it will take an
	 * empty block with the count after ours only if it has our block.
	 */
	if (link->options.habits.naks_repeats && m->offered && m->offers > 1)
		m->probing = !m->probing;
	m->hurry = m->wary = true;
	link_fault(link, "the other end answered NAK");
}

static void
lose_block(struct multileave *m, uint8_t count)
{
	struct link *link = &m->link;

	link->counters.bcb_errors++;
	link_say(link, LINK_NOTE,
	    "a block is missing: count %u came where %u was due", count,
	    m->expected_count);
	multileave_cut_files(m);
	if (link_is_host(link) && !link->options.between_stations)
		m->expected_count = (count + 1) & BCB_COUNT;
	else {
		m->owe_bcb_error = true;
		m->wrong_count = count;
	}
}

/* Whether the block is new and in its place. */
static bool
check_count(struct multileave *m, uint8_t bcb)
{
	uint8_t count = bcb & BCB_COUNT;
	unsigned behind = (unsigned)(m->expected_count - count) & BCB_COUNT;

	if ((bcb & BCB_RESET) == BCB_RESET) {
		m->expected_count = count;
		return true;
	}
	if ((bcb & BCB_BYPASS) == BCB_BYPASS)
		return true;
	if (behind == 0) {
		note_work(m);
		m->expected_count = (count + 1) & BCB_COUNT;
		m->owe_bcb_error = false;
		return true;
	}
	m->hurry = true;
	if (behind <= 2)
		m->link.counters.duplicates++;
	else
		lose_block(m, count);
	return false;
}

static bool
starts_with(const struct block *block, uint8_t rcb)
{
	return block->next < block->end && *block->next == rcb;
}

static void
receive_block(struct multileave *m, const struct bsc_frame *frame)
{
	struct link *link = &m->link;
	struct block block;

	if (!multileave_block_open(&block, frame)) {
		if (link->options.strict && !frame->last)
			link_say(link, LINK_FAILED, "a malformed block came");
		else
			reject(m, "a malformed block came");
		return;
	}
	if (link_is_host(link) && m->last_sent == BSC_BLOCK &&
	    (m->fcs_sent & FCS_WAIT_A_BIT) != 0 && frame->length > TINY_TEXT) {
		reject(m, "a block came in spite of WAIT-A-BIT");
		return;
	}
	/* The sign-off block has zeros there. */
	if (block.fcs != 0) {
		m->peer_fcs = block.fcs;
		link->peer_waits = (block.fcs & FCS_WAIT_A_BIT) != 0;
	}
	if (starts_with(&block, RCB_BAD_BCB))
		m->offered = false;
	acknowledge(m);
	/* Only a host that has our sign-on sends blocks. */
	if (m->phase == SIGNING_ON && !link_is_host(link)) {
		m->unconfirmed.length = 0;
		multileave_signed_on(m);
	}
	if (check_count(m, block.bcb))
		multileave_read_block(m, &block);
}

/* JES2 takes a bid at any time, and gives up whatever was in transit. */
static void
start_afresh(struct multileave *m)
{
	if (!m->link.options.strict) {
		link_say(
		    &m->link, LINK_FAILED, "the other end has started afresh");
		return;
	}
	multileave_close_files(m);
	multileave_abandon_files(m);
	m->next_count = m->expected_count = 0;
	m->peer_fcs = FCS_ALL_READY;
	m->link.peer_waits = false;
	m->wary = true;
}

/*
 * CDC's station asks so for the last response again.  One that has started
 * afresh makes no sense of that response, or takes it for leave to sign on.
 */
static void
repeat_response(struct multileave *m)
{
	if (++m->asked > ASKED_MAX)
		link_say(
		    &m->link, LINK_FAILED, "the other end has started afresh");
	m->owe_nak |= m->last_sent == BSC_NAK;
	m->hurry = m->wary = true;
}

static void
receive_in_session(struct multileave *m, const struct bsc_frame *frame)
{
	switch (frame->kind) {
	case BSC_BLOCK:
		receive_block(m, frame);
		break;
	case BSC_ACK0:
		m->link.peer_waits = false;
		acknowledge(m);
		break;
	case BSC_NAK:
		receive_nak(m);
		break;
	case BSC_DISCONNECT:
		link_say(&m->link, LINK_FAILED, "the other end disconnected");
		break;
	case BSC_SOH_ENQ:
		if (m->phase == SIGNED_ON && m->link.options.between_stations) {
			repeat_response(m);
			return;
		}
		if (m->phase == SIGNED_ON)
			start_afresh(m);
		m->owe_nak = !link_is_host(&m->link);
		m->hurry = true;
		break;
	default:
		reject(m, link_unexpected(frame));
	}
	if (frame->kind == BSC_BLOCK || frame->kind == BSC_ACK0)
		m->asked = 0;
	multileave_report_taken(m);
}

/* False if the frame is to go unanswered. */
static bool
receive_bidding(struct multileave *m, const struct bsc_frame *frame)
{
	struct link *link = &m->link;

	if (frame->kind != (link_is_host(link) ? BSC_SOH_ENQ : BSC_ACK0)) {
		link_fault(link, link_unexpected(frame));
		return false;
	}
	m->phase = SIGNING_ON;
	m->hurry = true;
	link_progress(link);
	if (!link_is_host(link)) {
		uint8_t *text = m->unconfirmed.text;

		text[0] = BCB_RESET;
		text[BLOCK_HEADER] = RCB_GENERAL;
		text[BLOCK_HEADER + 1] = SRCB_SIGNON;
		memcpy(text + BLOCK_HEADER + 2, link->options.signon,
		    CARD_COLUMNS);
		m->unconfirmed.length = BLOCK_HEADER + 2 + CARD_COLUMNS;
	}
	return true;
}

void
multileave_receive(struct link *link, const struct bsc_frame *frame)
{
	struct multileave *m = multileave_of(link);

	if (frame->kind == BSC_BLOCK || frame->kind == BSC_ACK0)
		link_settle(link,
		    link_is_host(link) ? HOST_SETTLE_MS : STATION_SETTLE_MS);
	if (m->phase == BIDDING) {
		if (!receive_bidding(m, frame))
			return;
	} else if (m->phase != SIGNED_OFF)
		receive_in_session(m, frame);
	else if (frame->kind != BSC_NAK || link->faults++ > 0)
		link_report(link, LINK_SIGNOFF, 0);
	m->last_sent = BSC_NONE;
	m->offered = false;
	take_turn(m);
	multileave_put_greeting(m);
}

void
multileave_expire(struct link *link)
{
	struct multileave *m = multileave_of(link);

	if (m->phase == SIGNED_OFF)
		link_report(link, LINK_SIGNOFF, 0);
	else if (m->phase == BIDDING && link_is_host(link))
		link_say(link, LINK_FAILED, "the caller did not sign on");
	else {
		m->owe_nak = m->phase != BIDDING;
		m->last_sent = BSC_NONE;
		m->offered = false;
		link_time_out(link);
	}
}

static bool
may_resend(const struct multileave *m)
{
	return m->unconfirmed.length != 0 && !m->link.peer_waits;
}

static bool
host_may_sign_off(const struct multileave *m)
{
	return link_is_host(&m->link) && m->link.signing_off &&
	    !m->link.peer_waits && m->unconfirmed.length == 0 &&
	    (m->sending | m->ended | m->untaken | m->begun) == 0;
}

bool
multileave_has_news(const struct link *link)
{
	const struct multileave *m = (const struct multileave *)link;

	return m->phase != SIGNED_ON || m->hurry || m->owe_nak ||
	    m->owe_bcb_error || may_resend(m) || multileave_has_block(m) ||
	    multileave_fcs(m) != m->fcs_sent || host_may_sign_off(m) ||
	    multileave_may_leave(m);
}

static struct bsc_frame
block_frame(struct multileave *m, uint8_t *text, size_t length, uint16_t fcs)
{
	bool transparent = m->link.options.transparent;

	if (fcs != m->fcs_sent)
		m->fcs_arrived = false;
	m->fcs_sent = fcs;
	text[1] = (uint8_t)(fcs >> 8);
	text[2] = (uint8_t)fcs;
	text[length] = 0;
	return (struct bsc_frame){ .kind = BSC_BLOCK,
		.transparent = transparent,
		.heading = !transparent,
		.text = text,
		.length = length + 1 };
}

static struct bsc_frame
signoff_frame(struct multileave *m)
{
	/* "REMOTE DISCONNECTED", as JES2 has it. */
	static const uint8_t text[] = { BCB_BYPASS, 0, 0, RCB_GENERAL,
		SRCB_SIGNOFF, 0xd3, 0xd9, 0xc5, 0xd4, 0xd6, 0xe3, 0xc5, 0x40,
		0xc4, 0xc9, 0xe2, 0xc3, 0xd6, 0xd5, 0xd5, 0xc5, 0xc3, 0xe3,
		0xc5, 0xc4, SCB_END };

	m->phase = SIGNED_OFF;
	memcpy(m->uncounted, text, sizeof(text));
	return block_frame(m, m->uncounted, sizeof(text), 0);
}

static struct bsc_frame
bcb_error_frame(struct multileave *m)
{
	const uint8_t text[] = { BCB_BYPASS | m->wrong_count, 0, 0, RCB_BAD_BCB,
		0x80 | m->expected_count, SCB_END };

	memcpy(m->uncounted, text, sizeof(text));
	return block_frame(m, m->uncounted, sizeof(text), multileave_fcs(m));
}

/* ACK0 would cancel our WAIT-A-BIT, and cannot carry a change of FCS. */
static struct bsc_frame
idle_frame(struct multileave *m)
{
	uint16_t fcs = multileave_fcs(m);

	if (fcs == m->fcs_sent && m->fcs_arrived && (fcs & FCS_WAIT_A_BIT) == 0)
		return (struct bsc_frame){ .kind = BSC_ACK0 };
	m->uncounted[0] = BCB_BYPASS;
	return block_frame(m, m->uncounted, BLOCK_HEADER, fcs);
}

static struct bsc_frame
probe_frame(struct multileave *m)
{
	m->uncounted[0] = BCB_NORMAL | m->next_count;
	return block_frame(m, m->uncounted, BLOCK_HEADER, multileave_fcs(m));
}

static struct bsc_frame
next_frame(struct multileave *m)
{
	struct outgoing *block = &m->unconfirmed;

	if (m->phase == BIDDING) {
		m->link.expires_at = m->link.now + BID_INTERVAL_MS;
		return (struct bsc_frame){ .kind = BSC_SOH_ENQ };
	}
	if (m->owe_nak)
		return (struct bsc_frame){ .kind = BSC_NAK };
	if (multileave_may_leave(m))
		link_report(&m->link, LINK_SIGNOFF, 0);
	if (m->link.over || (m->phase == SIGNING_ON && block->length == 0))
		return (struct bsc_frame){ .kind = BSC_ACK0 };
	if (m->owe_bcb_error)
		return bcb_error_frame(m);
	if (m->phase == SIGNED_OFF || host_may_sign_off(m))
		return signoff_frame(m);
	if (!m->wary && multileave_has_block(m)) {
		multileave_take_block(m);
		block->text[0] = BCB_NORMAL | m->next_count;
		m->next_count = (m->next_count + 1) & BCB_COUNT;
		m->offers = 0;
		m->probing = false;
	} else if (!may_resend(m))
		return idle_frame(m);
	m->offered = true;
	m->offers += m->phase == SIGNED_ON;
	if (m->probing)
		return probe_frame(m);
	return block_frame(m, block->text, block->length, multileave_fcs(m));
}

struct bsc_frame
multileave_transmit(struct link *link)
{
	struct multileave *m = multileave_of(link);
	struct bsc_frame frame = next_frame(m);

	m->last_sent = frame.kind;
	m->was_wary = m->wary;
	m->owe_nak = m->hurry = m->wary = false;
	return frame;
}
