/* Our files and messages, and the blocks that carry them. */
#include <string.h>

#include "multileave.h"

#define RECORD_OVERHEAD 3 /* RCB, SRCB and the closing SCB */
#define FIRST_READER STREAM(STREAM_READER, 1)

/* The bytes left in a block for a record's strings. */
static size_t
room(const struct multileave *m, const struct outgoing *block)
{
	size_t used = (block->length == 0 ? BLOCK_HEADER : block->length) +
	    RECORD_OVERHEAD + 1 + BLOCK_FRAMING;
	size_t size = m->link.options.block_size;

	return used < size ? size - used : 0;
}

static void
append(struct outgoing *block, const struct record *strings, uint8_t closing)
{
	uint8_t *next;

	if (block->length == 0)
		*block =
		    (struct outgoing){ block->text, BLOCK_HEADER, 0, false };
	next = block->text + block->length;
	*next++ = strings->stream;
	*next++ = strings->control;
	if (strings->length > 0)
		memcpy(next, strings->data, strings->length);
	next[strings->length] = closing;
	block->length += strings->length + (size_t)RECORD_OVERHEAD;
	if (stream_is_known(strings->stream))
		block->streams |= stream_bit(strings->stream);
}

/* Moves as much of `rest` as fits into the block being filled. */
static void
append_rest(struct multileave *m)
{
	struct record part = m->rest;
	size_t fits = room(m, &m->filling), size = 0;

	if (part.length > fits) {
		while (size + scb_string_size(part.data[size], 1) <= fits)
			size += scb_string_size(part.data[size], 1);
		part.length = (uint16_t)size;
	}
	m->rest.data += part.length;
	m->rest.length -= part.length;
	append(
	    &m->filling, &part, m->rest.length > 0 ? SCB_CONTINUED : SCB_END);
	m->filling.sealed = m->rest.length > 0;
}

const char *
multileave_card_fault(
    const struct link_options *options, const struct record *card)
{
	if (stream_has_files(card->stream) &&
	    record_trim(card->data, card->length) > record_card_size(card))
		return "it is longer than 80 columns";
	if (options->transparent)
		return NULL;
	for (size_t i = 0; i < card->length; i++)
		if (bsc_is_control(card->data[i]))
			return "it holds a line control character, and the line is not transparent";
	return NULL;
}

static const uint8_t *
make_plain(struct multileave *m, const struct record *record)
{
	for (size_t i = 0; i < record->length; i++)
		m->record[i] = bsc_is_control(record->data[i]) ?
		    EBCDIC_BLANK :
		    record->data[i];
	return m->record;
}

/* Elsewhere a trailing blank is data. */
static bool
may_trim(const struct record *record)
{
	if (STREAM_KIND(record->stream) == STREAM_PRINTER)
		return record->control != CONTROL_LOAD_FCB;
	return STREAM_KIND(record->stream) <= STREAM_PUNCH;
}

static struct record
compress(struct multileave *m, const struct record *record)
{
	static const uint8_t blank = EBCDIC_BLANK;
	const uint8_t *data =
	    m->link.options.transparent ? record->data : make_plain(m, record);
	size_t length = record->length;

	if (may_trim(record))
		length = record_trim(data, length);
	/* With no string at all it would be an end of file. */
	if (length == 0) {
		data = &blank;
		length = 1;
	}
	return (struct record){ record->stream, record->control | 0x80,
		(uint16_t)scb_encode(data, length, m->strings), m->strings };
}

/* JES2 takes no notice of the console's bit. */
bool
multileave_may_send(const struct multileave *m, uint8_t stream)
{
	uint16_t bit = multileave_fcs_bit(stream);

	return !m->link.peer_waits &&
	    ((m->peer_fcs & bit) == bit ||
		(bit == FCS_CONSOLE && link_is_host(&m->link)));
}

static bool
may_append(const struct multileave *m, uint8_t stream)
{
	const struct outgoing *block = &m->filling;

	if (m->phase != SIGNED_ON || !m->link.turn ||
	    m->unconfirmed.length != 0 || !multileave_may_send(m, stream))
		return false;
	if (stream_has_files(stream) && (m->sending & stream_bit(stream)) == 0)
		return false;
	if (block->length == 0)
		return true;
	/* A host's block is for one device. */
	return !block->sealed &&
	    (!link_is_host(&m->link) || block->streams == stream_bit(stream));
}

bool
multileave_put(struct link *link, const struct record *record)
{
	struct multileave *m = multileave_of(link);
	struct record strings;

	if (!may_append(m, record->stream))
		return false;
	strings = compress(m, record);
	/* Few peers join a split record, so only one that must is split. */
	if (m->filling.length != 0 && strings.length > room(m, &m->filling))
		return false;
	m->rest = strings;
	append_rest(m);
	m->untaken |= stream_bit(record->stream);
	return true;
}

static void
append_end(struct outgoing *block, uint8_t stream)
{
	struct record end = { .stream = stream, .control = CONTROL_PLAIN };

	append(block, &end, SCB_END);
	block->sealed = true;
}

bool
multileave_end(struct link *link, uint8_t stream)
{
	struct multileave *m = multileave_of(link);
	stream_set bit = stream_bit(stream);

	if (!may_append(m, stream) || room(m, &m->filling) == 0)
		return false;
	/* A host ends a file alone in a block, once the rest is taken. */
	if (link_is_host(link) && (m->untaken & bit) != 0)
		return false;
	append_end(&m->filling, stream);
	m->sending &= ~bit;
	m->ended |= bit;
	return true;
}

void
multileave_open(struct link *link, uint8_t stream)
{
	struct multileave *m = multileave_of(link);

	m->to_request |= stream_bit(stream) & ~(m->requested | m->sending);
}

/* A station is up once any further sign-on cards have gone, as a deck. */
void
multileave_signed_on(struct multileave *m)
{
	m->phase = SIGNED_ON;
	m->greeting = m->link.options.habits.ngreeting > 0;
	if (m->greeting)
		multileave_open(&m->link, FIRST_READER);
	else
		link_report(&m->link, LINK_UP, 0);
}

void
multileave_put_greeting(struct multileave *m)
{
	const struct link_habits *habits = &m->link.options.habits;

	if (!m->greeting)
		return;
	for (; m->greeted < habits->ngreeting; m->greeted++) {
		struct record card =
		    link_card_record(&habits->greeting[m->greeted]);

		if (!multileave_put(&m->link, &card))
			return;
	}
	multileave_end(&m->link, FIRST_READER);
}

/* Tells the owner of its own files. */
static void
report(struct multileave *m, enum link_event_kind kind, uint8_t stream)
{
	if (!m->greeting || stream != FIRST_READER) {
		link_report(&m->link, kind, stream);
	} else if (kind == LINK_REFUSED) {
		link_say(&m->link, LINK_FAILED,
		    "the host refused the rest of the sign-on");
	} else if (kind == LINK_DONE) {
		m->greeting = false;
		link_report(&m->link, LINK_UP, 0);
	}
}

void
multileave_granted(struct multileave *m, uint8_t stream)
{
	stream_set bit = stream_bit(stream);

	if ((m->requested & bit) == 0)
		return;
	m->requested &= ~bit;
	if (m->signoff_started) {
		m->to_close |= bit;
	} else {
		m->sending |= bit;
		report(m, LINK_OPENED, stream);
	}
}

static void
forget_files(struct multileave *m, stream_set streams)
{
	m->requested &= ~streams;
	m->sending &= ~streams;
	m->ended &= ~streams;
	m->untaken &= ~streams;
	if ((m->filling.streams & ~streams) == 0) {
		m->filling.length = m->rest.length = 0;
		m->filling.streams = 0;
	}
}

void
multileave_refused(struct multileave *m, uint8_t stream)
{
	stream_set bit = stream_bit(stream);

	if (((m->requested | m->sending | m->ended) & bit) == 0)
		return;
	forget_files(m, bit);
	if (m->signoff_started && stream == FIRST_READER)
		link_report(&m->link, LINK_SIGNOFF, 0);
	else
		report(m, LINK_REFUSED, stream);
}

/* A station can neither end a deck that has a gap nor ask to start it again. */
void
multileave_abandon_files(struct multileave *m)
{
	bool in_deck = !link_is_host(&m->link) &&
	    (m->requested | m->sending | m->ended) != 0;

	forget_files(m, ~(stream_set)0);
	m->to_request = 0;
	m->unconfirmed.length = 0;
	m->unconfirmed.streams = 0;
	link_report(&m->link, LINK_RESTART, 0);
	if (in_deck)
		link_say(
		    &m->link, LINK_FAILED, "the host lost a block of a deck");
}

/* A peer that pauses a stream has not yet dealt with what it acknowledged. */
void
multileave_report_taken(struct multileave *m)
{
	stream_set set = (m->untaken | m->ended) &
	    ~(m->filling.streams | m->unconfirmed.streams);

	while (set != 0) {
		uint8_t stream = stream_take(&set);
		stream_set bit = stream_bit(stream);

		if (!multileave_may_send(m, stream))
			continue;
		if ((m->untaken & bit) != 0)
			report(m, LINK_TAKEN, stream);
		if ((m->ended & bit) != 0)
			report(m, LINK_DONE, stream);
		m->untaken &= ~bit;
		m->ended &= ~bit;
	}
}

/*
 * JES2 hangs up on a request for a reader that is still open, as one may be
 * until the end of its last file is taken.
 */
static stream_set
requests_due(const struct multileave *m)
{
	const struct link *link = &m->link;

	if (link->peer_waits)
		return 0;
	if (!link->signing_off)
		return m->to_request & ~m->ended;
	/* A request for a reader that the host lacks is never answered. */
	if (link_is_host(link) || m->signoff_started ||
	    link->options.habits.no_signoff ||
	    (m->requested & stream_bit(FIRST_READER)) != 0 ||
	    (m->sending | m->ended | m->untaken) != 0)
		return 0;
	return stream_bit(FIRST_READER);
}

/* A host that takes no sign-off card is left when nothing is in transit. */
bool
multileave_may_leave(const struct multileave *m)
{
	return m->link.signing_off && m->link.options.habits.no_signoff &&
	    !link_is_host(&m->link) && m->unconfirmed.length == 0 &&
	    (m->sending | m->ended | m->untaken | m->receiving) == 0;
}

bool
multileave_has_block(const struct multileave *m)
{
	if (m->phase != SIGNED_ON || m->unconfirmed.length != 0 ||
	    (m->link.peer_waits && m->link.options.habits.waits_wholly))
		return false;
	return (m->to_permit | m->to_refuse | requests_due(m)) != 0 ||
	    ((m->filling.length != 0 || m->to_close != 0) &&
		!m->link.peer_waits);
}

static void
take_control(struct multileave *m, uint8_t rcb, uint8_t stream)
{
	struct record control = { .stream = rcb, .control = stream };

	append(&m->unconfirmed, &control, SCB_END);
}

/* Any other reader that opens now is ended at once, or the host would wait. */
static void
take_signoff(struct multileave *m, uint8_t stream)
{
	if (stream == FIRST_READER) {
		struct record card = link_signoff_card(&m->link.options);
		struct record strings = compress(m, &card);

		append(&m->unconfirmed, &strings, SCB_END);
	}
	append_end(&m->unconfirmed, stream);
}

/* Makes the next block `unconfirmed`.  A control record goes alone. */
void
multileave_take_block(struct multileave *m)
{
	stream_set due = requests_due(m);

	if (m->to_permit != 0)
		take_control(m, RCB_PERMIT, stream_take(&m->to_permit));
	else if (m->to_refuse != 0)
		take_control(m, RCB_REFUSE, stream_take(&m->to_refuse));
	else if (due != 0) {
		uint8_t stream = stream_take(&due);

		take_control(m, RCB_REQUEST, stream);
		m->to_request &= ~stream_bit(stream);
		m->requested |= stream_bit(stream);
		m->signoff_started = m->link.signing_off;
	} else if (m->filling.length == 0)
		take_signoff(m, stream_take(&m->to_close));
	else {
		struct outgoing empty = { .text = m->unconfirmed.text };

		m->unconfirmed = m->filling;
		m->filling = empty;
		if (m->rest.length > 0)
			append_rest(m);
	}
}
