/* What each end of a simulated line sends, and its checks on what comes. */
#include <string.h>

#include <hasp/bsc.h>
#include <hasp/scb.h>

#include "prng.h"
#include "simulation.h"

#define RECORD_ROOM 1200
#define RECORD_OVERHEAD 3
#define BLOCK_FRAMING 4

static const uint8_t command_card[] = { 0x61, 0x5c, 0x5b };
static const uint8_t console_mark = 0x5b; /* it starts no other record */

static void
require(struct owner *o, bool condition, const char *fault)
{
	if (!condition && o->simulation->outcome.fault == NULL)
		o->simulation->outcome.fault = fault;
}

static bool
chance(struct owner *o, unsigned percent)
{
	return o->simulation->scenario.weather != CALM &&
	    prng_percent(&o->simulation->random, percent);
}

static bool
multileaving(const struct owner *o)
{
	return o->options.protocol == LINK_MULTILEAVING;
}

static void
add_flow(struct owner *o, enum stream_kind kind, unsigned unit)
{
	uint64_t *random = &o->simulation->random;

	o->flows[o->nflows++] = (struct flow){ .stream = STREAM(kind, unit),
		.files = kind < STREAM_READER ? 1 : prng_below(random, 3),
		.records =
		    1 + prng_below(random, kind < STREAM_READER ? 6 : 24) };
}

void
owner_plan(struct owner *o)
{
	const struct scenario *scenario = &o->simulation->scenario;
	bool host = o->options.role == LINK_HOST;

	add_flow(o, host ? STREAM_PRINTER : STREAM_READER, 1);
	if (scenario->weather == CALM) {
		o->flows[0].records = host ? scenario->lines : scenario->cards;
		o->flows[0].files = o->flows[0].records > 0;
		return;
	}
	add_flow(o, host ? STREAM_MESSAGE : STREAM_COMMAND, 1);
	if (host)
		add_flow(o, STREAM_PUNCH, 1);
	if (host && o->options.between_stations)
		add_flow(o, STREAM_READER, 1);
	else if (multileaving(o))
		add_flow(o, host ? STREAM_PRINTER : STREAM_READER, 2);
}

static unsigned
longest(const struct owner *o, uint8_t stream, uint64_t *random)
{
	if (!stream_has_files(stream))
		return 60;
	if (STREAM_KIND(stream) != STREAM_PRINTER)
		return CARD_COLUMNS;
	return multileaving(o) && o->simulation->scenario.weather != CALM &&
		prng_percent(random, 3) ?
	    RECORD_ROOM :
	    132;
}

/* A record follows from its place, so that the receiver can make it too. */
static struct record
make_record(const struct owner *o, const struct flow *flow, unsigned file,
    unsigned index, uint8_t data[RECORD_ROOM])
{
	uint64_t random = o->simulation->scenario.seed << 32 ^
	    (uint64_t)flow->stream << 24 ^ (uint64_t)file << 20 ^ index;
	bool print = STREAM_KIND(flow->stream) == STREAM_PRINTER;
	struct record record = { flow->stream,
		print ? CONTROL_SPACE(1 + prng_below(&random, 3)) :
			CONTROL_PLAIN,
		0, data };
	size_t length =
	    prng_below(&random, longest(o, flow->stream, &random) + 1);

	for (size_t i = 0, run; i < length; i += run) {
		unsigned kind = prng_below(&random, 16);

		run = kind < 2 ?
		    1 + prng_below(&random, (unsigned)(length - i)) % 9 :
		    1;
		memset(data + i,
		    kind == 0 ? EBCDIC_BLANK :
				(int)(0xc0 + prng_below(&random, 64)),
		    run);
	}
	record.length = (uint16_t)length;
	if (!stream_has_files(flow->stream)) {
		data[0] = console_mark;
		record.length = length > 0 ? record.length : 1;
	} else if (!print && length > 1 && prng_percent(&random, 10)) {
		data[1] = (uint8_t)prng_below(&random, EBCDIC_BLANK);
		if (link_card_fault(&o->options, &record) != NULL)
			data[1] = EBCDIC_BLANK;
	}
	record.length = (uint16_t)record_trim(data, record.length);
	return record;
}

/* A file that was not known to have arrived is sent again from its start. */
void
owner_call(struct owner *o)
{
	struct link_place place = { 0 };

	if (o->link != NULL && o->options.dedicated)
		place = link_place(o->link);
	link_free(o->link);
	o->link = link_new(&o->options, o->simulation->now);
	link_resume(o->link, &place);
	o->up = o->signed_off = o->all_paused = o->in_console = false;
	o->speak_at = 0;
	for (struct flow *f = o->flows; f < o->flows + o->nflows; f++) {
		f->state = stream_has_files(f->stream) ? CLOSED : OPEN;
		if (f->state == CLOSED)
			f->got = 0;
		else if (f->got == f->records)
			f->file = f->files;
		f->put = f->got;
		f->files_got = f->file;
		f->to_permit = f->paused = false;
	}
	owner_take_events(o);
}

/*
 * The host still has what it had, and may not even have seen the line drop.
 * Now and then the station has lost its place, as in a power cut.
 */
void
owner_call_again(struct owner *o)
{
	static const struct link_place unknown = { .in_deck = true };
	bool seen = link_restarts_host(o->link) || chance(o, 70);
	bool in_console = o->in_console;
	unsigned cards = o->flows[0].got;

	owner_call(o);
	o->flows[0].got = cards;
	o->in_console = in_console;
	for (size_t i = 0; i < o->peer->nflows; i++)
		o->peer->flows[i].paused = false;
	if (chance(o, 10))
		link_resume(o->link, &unknown);
	if (seen)
		link_reconnect(o->peer->link, o->simulation->now);
}

static struct flow *
find_flow(struct owner *sender, uint8_t stream)
{
	for (size_t i = 0; i < sender->nflows; i++)
		if (sender->flows[i].stream == stream)
			return &sender->flows[i];
	require(sender, false, "an event came for a stream that is not in use");
	return &sender->flows[0];
}

/* A terminal's commands come as cards, and its messages as print. */
static void
undo_console(struct owner *o, struct record *record)
{
	o->in_console = true;
	if (record->length > CARD_COLUMNS - 10 &&
	    memcmp(record->data, command_card, sizeof(command_card)) == 0)
		*record = (struct record){ STREAM(STREAM_COMMAND, 1),
			CONTROL_PLAIN, CARD_COLUMNS - 12, record->data + 2 };
	else if (record->length > 0 && record->data[0] == console_mark)
		record->stream = o->peer->flows[1].stream;
	else
		o->in_console = false;
}

static void
check_record(struct owner *o, struct record record)
{
	uint8_t data[RECORD_ROOM];
	struct record due;
	struct flow *f;

	if (!multileaving(o))
		undo_console(o, &record);
	f = find_flow(o->peer, record.stream);
	due = make_record(o->peer, f, f->files_got, f->got++, data);
	require(o,
	    f->got <= f->records &&
		record_trim(record.data, record.length) == due.length &&
		memcmp(record.data, data, due.length) == 0 &&
		(STREAM_KIND(f->stream) != STREAM_PRINTER ||
		    record.control == due.control),
	    "a record was lost, doubled, reordered or changed");
	o->simulation->outcome.records++;
}

static void
check_end(struct owner *o, uint8_t stream)
{
	struct flow *f;

	/* The last file of all is the sign-off card's. */
	if (o->in_console || (owner_is_done(o) && owner_is_done(o->peer)))
		return;
	f = find_flow(o->peer, stream);
	require(o, f->got == f->records, "a file ended short");
	f->files_got++;
	f->got = 0;
}

static void
check_taken(struct owner *o, struct flow *f, bool done)
{
	require(o,
	    o->simulation->false_ack || f->files_got > f->file ||
		(!done && f->got == f->put),
	    "what had not arrived was believed taken");
	if (done && f->files_got <= f->file)
		o->simulation->hung_up = true;
	else if (done ||
	    (!stream_has_files(f->stream) && f->got == f->records)) {
		f->file = done ? f->file + 1 : f->files;
		f->put = done ? 0 : f->put;
		f->state = CLOSED;
	}
}

static void
give_up(struct owner *o)
{
	require(o, o->simulation->false_ack,
	    "a block went missing, or a file was given up");
	o->simulation->hung_up = true;
}

static void
take_event(struct owner *o, const struct link_event *event)
{
	uint8_t stream = event->record.stream;

	switch (event->kind) {
	case LINK_UP:
		o->up = true;
		o->simulation->outcome.resumptions += link_resumed(o->link);
		break;
	case LINK_REQUEST:
		find_flow(o->peer, stream)->to_permit = true;
		break;
	case LINK_OPENED:
		find_flow(o, stream)->state = OPEN;
		break;
	case LINK_RECORD:
		check_record(o, event->record);
		break;
	case LINK_END:
		check_end(o, stream);
		break;
	case LINK_TAKEN:
	case LINK_DONE:
		check_taken(o, find_flow(o, stream), event->kind == LINK_DONE);
		break;
	case LINK_SIGNOFF:
		o->signed_off = true;
		o->simulation->host_gave_up |= o->options.role == LINK_HOST;
		break;
	case LINK_NOTE:
		if (link_counters(o->link)->bcb_errors > 0)
			give_up(o);
		break;
	case LINK_REFUSED:
	case LINK_CUT:
	case LINK_RESTART:
		give_up(o);
		break;
	case LINK_FAILED:
		require(o,
		    o->simulation->scenario.weather == HOSTILE ||
			link_restarts_host(
			    o->simulation->owners[LINK_STATION].link) ||
			strstr(event->text, "gave up") != NULL ||
			strstr(event->text, "did not sign on") != NULL,
		    "one end took offence at the other");
		o->simulation->host_gave_up = o->options.role == LINK_HOST;
		o->simulation->outcome.restarts += o->simulation->host_gave_up;
		o->simulation->hung_up = true;
		break;
	default:
		break;
	}
}

void
owner_take_events(struct owner *o)
{
	struct link_event event;

	while (!o->simulation->hung_up && link_event(o->link, &event))
		take_event(o, &event);
}

static size_t
least_size(const struct record *record)
{
	uint8_t strings[SCB_ENCODED_MAX(RECORD_ROOM)];

	return RECORD_OVERHEAD +
	    (record->length == 0 ?
		    1 :
		    scb_encode(record->data, record->length, strings));
}

static void
send_flow(struct owner *o, struct flow *f)
{
	uint8_t data[RECORD_ROOM];

	if (f->state == CLOSED && f->file < f->files) {
		f->state = ASKED;
		link_open(o->link, f->stream);
		owner_take_events(o);
	}
	while (f->state == OPEN && f->put < f->records && !chance(o, 4)) {
		struct record record = make_record(o, f, f->file, f->put, data);

		if (!link_put(o->link, &record))
			return;
		f->put++;
		if (o->simulation->scenario.weather == CALM)
			o->simulation->outcome.strings[o->options.role] +=
			    least_size(&record);
	}
	if (f->state == OPEN && f->put == f->records &&
	    link_end(o->link, f->stream))
		f->state = ENDED;
}

static void
receive_flow(struct owner *o, struct flow *f)
{
	if (f->to_permit && !chance(o, 20)) {
		f->to_permit = false;
		link_permit(o->link, f->stream);
	}
	if (chance(o, f->paused ? 40 : 2))
		link_pause(o->link, f->stream, f->paused = !f->paused);
}

void
owner_work(struct owner *o)
{
	if (!o->up)
		return;
	if (chance(o, o->all_paused ? 40 : 2))
		link_pause_all(o->link, o->all_paused = !o->all_paused);
	for (size_t i = 0; i < o->peer->nflows; i++)
		receive_flow(o, &o->peer->flows[i]);
	for (size_t i = 0; i < o->nflows; i++)
		send_flow(o, &o->flows[i]);
	if (o->options.role == LINK_STATION && owner_is_done(o) &&
	    owner_is_done(o->peer))
		link_signoff(o->link);
}

/* Counts a multileaving frame that could have carried more. */
void
owner_audit(struct owner *o, const uint8_t *bytes, size_t size)
{
	struct outcome *outcome = &o->simulation->outcome;
	struct flow *f = &o->flows[0];
	uint8_t text[RECORD_ROOM], data[RECORD_ROOM];
	struct bsc_decoder decoder;
	struct bsc_frame frame;
	struct record next;

	if (f->state != OPEN || f->put == f->records)
		return;
	next = make_record(o, f, f->file, f->put, data);
	bsc_decoder_init(&decoder, o->options.wire, text, sizeof(text));
	bsc_decode(&decoder, bytes, size, &frame);
	if (frame.kind == BSC_ACK0)
		outcome->idle_acks++;
	else if (frame.length > 3 && stream_is_known(text[3]) &&
	    frame.length + BLOCK_FRAMING + least_size(&next) <=
		o->options.block_size)
		outcome->slack_blocks++;
}

bool
owner_is_done(const struct owner *o)
{
	for (size_t i = 0; i < o->nflows; i++)
		if (o->flows[i].file < o->flows[i].files)
			return false;
	return true;
}
