/* The peer's files and messages, out of blocks that came in order. */
#include <stdlib.h>
#include <string.h>

#include "multileave.h"

/* Wang's station sends records of this length on a reader. */
#define STATION_RECORD_MAX 132

static void
forget_partial(struct multileave *m, uint8_t stream)
{
	struct partial_record *partial = &m->partial[stream_index(stream)];

	free(partial->data);
	*partial = (struct partial_record){ 0 };
}

static void
close_file(struct multileave *m, uint8_t stream, enum link_event_kind how)
{
	stream_set bit = stream_bit(stream);

	if ((m->receiving & bit) != 0)
		link_report(&m->link, how, stream);
	m->receiving &= ~bit;
	m->permitted &= ~bit;
	m->begun &= ~bit;
	forget_partial(m, stream);
}

/* The streams stay open, since the peer knows nothing of this yet. */
void
multileave_cut_files(struct multileave *m)
{
	for (stream_set set = m->receiving & ~m->unanswered; set != 0;) {
		uint8_t stream = stream_take(&set);

		link_report(&m->link, LINK_CUT, stream);
		m->receiving &= ~stream_bit(stream);
		forget_partial(m, stream);
	}
}

void
multileave_close_files(struct multileave *m)
{
	for (stream_set set = m->receiving | m->permitted; set != 0;)
		close_file(m, stream_take(&set), LINK_CUT);
	m->unanswered = m->to_permit = m->to_refuse = 0;
}

static void
fail(struct multileave *m, const char *what, uint8_t stream)
{
	char name[STREAM_NAME_SIZE];

	link_say(
	    &m->link, LINK_FAILED, "%s on %s", what, stream_name(stream, name));
}

static void
read_request(struct multileave *m, uint8_t stream)
{
	stream_set bit = stream_bit(stream);

	if (!stream_has_files(stream))
		m->to_permit |= bit;
	else if (link_is_host(&m->link) && (m->permitted & bit) != 0)
		fail(m, "a second request came", stream);
	else if ((m->unanswered & bit) == 0) {
		close_file(m, stream, LINK_CUT);
		m->unanswered |= bit;
		link_report(&m->link, LINK_REQUEST, stream);
	}
}

void
multileave_answer(struct link *link, uint8_t stream, bool permit)
{
	struct multileave *m = multileave_of(link);
	stream_set bit = stream_bit(stream);

	if (permit) {
		bit &= m->unanswered;
		m->to_permit |= bit;
		m->permitted |= bit;
		m->receiving |= bit;
	} else {
		bit &= m->unanswered | m->receiving;
		m->to_refuse |= bit;
		m->to_permit &= ~bit;
		m->permitted &= ~bit;
		m->receiving &= ~bit;
		m->begun &= ~bit;
	}
	m->unanswered &= ~bit;
}

void
multileave_pause(struct link *link, uint8_t stream, bool paused)
{
	struct multileave *m = multileave_of(link);

	if (stream == 0)
		m->all_paused = paused;
	else if (paused)
		m->paused |= stream_bit(stream);
	else
		m->paused &= ~stream_bit(stream);
}

uint16_t
multileave_fcs(const struct multileave *m)
{
	uint16_t fcs = FCS_ALL_READY | (m->all_paused ? FCS_WAIT_A_BIT : 0);

	/* Only WAIT-A-BIT can stop a stream that has no bit of its own. */
	for (stream_set set = m->paused; set != 0;) {
		uint16_t bit = multileave_fcs_bit(stream_take(&set));

		fcs = bit == 0 ? fcs | FCS_WAIT_A_BIT : fcs & (uint16_t)~bit;
	}
	return fcs;
}

/* A sign-on that is sent again, after a doubt, has no count to drop it by. */
static void
read_signon(struct multileave *m, const struct item *item)
{
	struct record card = { STREAM(STREAM_READER, 1), CONTROL_PLAIN,
		CARD_COLUMNS, m->record };
	size_t length = item->size < CARD_COLUMNS ? item->size : CARD_COLUMNS;

	m->hurry = true;
	if (m->asked > 0)
		link_say(
		    &m->link, LINK_FAILED, "the other end has started afresh");
	if (m->phase != SIGNING_ON)
		return;
	while (length > 0 && item->bytes[length - 1] == 0)
		length--;
	memset(m->record, EBCDIC_BLANK, CARD_COLUMNS);
	memcpy(m->record, item->bytes, length);
	m->phase = SIGNED_ON;
	link_report_record(&m->link, LINK_SIGNON, &card);
	link_report(&m->link, LINK_UP, 0);
}

static void
read_signoff(struct multileave *m)
{
	multileave_report_taken(m);
	link_take_turn(&m->link, 0);
	link_report(&m->link, LINK_SIGNOFF, 0);
}

static void
skip(struct multileave *m, const struct item *item)
{
	link_say(&m->link, LINK_NOTE,
	    "skipped a record of an unknown kind (RCB %02X, SRCB %02X)",
	    item->rcb, item->srcb);
}

static void
read_control(struct multileave *m, const struct item *item)
{
	bool for_stream = stream_is_known(item->srcb);

	if (item->rcb == RCB_GENERAL && item->srcb == SRCB_SIGNON)
		read_signon(m, item);
	else if (item->rcb == RCB_GENERAL && item->srcb == SRCB_SIGNOFF)
		read_signoff(m);
	else if (item->rcb == RCB_REQUEST && for_stream)
		read_request(m, item->srcb);
	else if (item->rcb == RCB_PERMIT && for_stream)
		multileave_granted(m, item->srcb);
	else if (item->rcb == RCB_REFUSE && for_stream)
		multileave_refused(m, item->srcb);
	else if (item->rcb == RCB_BAD_BCB) {
		m->link.counters.bcb_errors++;
		m->next_count = item->srcb & BCB_COUNT;
		multileave_abandon_files(m);
	} else if (item->rcb != RCB_COMPLETE)
		skip(m, item);
}

static size_t
length_limit(const struct multileave *m, const struct record *record)
{
	if (!link_is_host(&m->link) ||
	    STREAM_KIND(record->stream) != STREAM_READER)
		return m->link.options.record_limit;
	if (m->link.options.between_stations && !record_is_binary(record))
		return STATION_RECORD_MAX;
	return record_card_size(record);
}

static void
deliver(struct multileave *m, const struct record *record)
{
	stream_set bit = stream_bit(record->stream);

	if (link_is_host(&m->link) && (m->permitted & ~m->begun & bit) != 0 &&
	    link_is_signoff_card(record))
		link_signoff(&m->link);
	else
		link_report_record(&m->link, LINK_RECORD, record);
	if (stream_has_files(record->stream)) {
		m->receiving |= bit;
		m->begun |= bit;
	}
}

static void
read_record(struct multileave *m, const struct item *item)
{
	struct partial_record *partial = &m->partial[stream_index(item->rcb)];
	struct record record = { item->rcb, item->srcb, 0, m->record };
	size_t limit = length_limit(m, &record), length = partial->length;

	if (item->kind == ITEM_PART && partial->data == NULL &&
	    (partial->data = malloc(RECORD_MAX)) == NULL) {
		fail(m, "out of memory for a record", item->rcb);
		return;
	}
	if (partial->data != NULL) {
		length += scb_decode(item->bytes, item->size, item->unit,
		    partial->data + length, RECORD_MAX - length);
		record.data = partial->data;
	} else
		length = scb_decode(
		    item->bytes, item->size, item->unit, m->record, RECORD_MAX);
	if (length > limit)
		fail(m, "a record over the length limit came", item->rcb);
	else if (item->kind == ITEM_PART)
		partial->length = length;
	else {
		record.length = (uint16_t)length;
		deliver(m, &record);
		forget_partial(m, item->rcb);
	}
}

static void
read_data(struct multileave *m, const struct item *item)
{
	bool continues = m->partial[stream_index(item->rcb)].data != NULL;

	if (link_is_host(&m->link) && STREAM_KIND(item->rcb) == STREAM_READER &&
	    (m->permitted & stream_bit(item->rcb)) == 0)
		fail(m, "cards came without permission", item->rcb);
	else if (item->kind == ITEM_ABORT)
		close_file(m, item->rcb, LINK_CUT);
	else if (item->kind == ITEM_END && !continues)
		close_file(m, item->rcb, LINK_END);
	else
		read_record(m, item);
}

void
multileave_read_block(struct multileave *m, struct block *block)
{
	struct item item;

	while (!m->link.over && multileave_block_next(block, &item)) {
		if (m->phase == SIGNING_ON && item.rcb != RCB_GENERAL)
			link_say(&m->link, LINK_FAILED,
			    "the caller sent records before signing on");
		else if (item.kind == ITEM_UNKNOWN)
			skip(m, &item);
		else if (item.kind != ITEM_CONTROL)
			read_data(m, &item);
		else {
			read_control(m, &item);
			/* JES2 reads no further. */
			if (link_is_host(&m->link))
				return;
		}
	}
}
