/* What all disciplines share: framing, the turn and the timers. */
#include <stdlib.h>
#include <string.h>

#include "discipline.h"

#define BLOCK_MIN 100 /* a sign-on fits */
#define BLOCK_LIMIT 8192

#define HOST_TIMEOUT_MS 3000
#define STATION_GIVE_UP_MS 30000
#define HOST_GIVE_UP_MS 64000
#define IDLE_MS 60000

/* Shorter than the peer's time-out, whose NAKs would pass for more text. */
#define FRAME_GAP_MS 2500

/* A run of faults is slowed down, and then ends the call. */
#define FAULTS_AT_SPEED 30
#define FAULTS_MAX 60
#define FAULT_PAUSE_MS 100

static const struct protocol {
	const char *name;
	const struct discipline *discipline;
	size_t block_size;
} protocols[] = {
	[LINK_MULTILEAVING] = { "multileaving", &multileave_discipline, 400 },
	[LINK_2770] = { "2770", &terminal_discipline, 128 },
	[LINK_2780] = { "2780", &terminal_discipline, 400 },
	[LINK_3780] = { "3780", &terminal_discipline, 512 },
};

const char *
link_protocol_name(enum link_protocol protocol)
{
	return protocols[protocol].name;
}

bool
link_protocol_parse(const char *name, enum link_protocol *protocol)
{
	for (size_t i = 0; i < sizeof(protocols) / sizeof(*protocols); i++)
		if (strcmp(name, protocols[i].name) == 0) {
			*protocol = (enum link_protocol)i;
			return true;
		}
	return false;
}

const struct discipline *
link_discipline(enum link_protocol protocol)
{
	return protocols[protocol].discipline;
}

static size_t
setting(size_t given, size_t usual, size_t least, size_t most)
{
	if (given == 0)
		return usual;
	if (given < least)
		return least;
	return given > most ? most : given;
}

static void
fill_in_defaults(struct link_options *o)
{
	const struct protocol *protocol = &protocols[o->protocol];
	bool host = o->role == LINK_HOST;

	o->block_size = setting(
	    o->block_size, protocol->block_size, BLOCK_MIN, LINK_BLOCK_MAX);
	o->block_limit = setting(o->block_limit,
	    o->block_size > BLOCK_LIMIT ? o->block_size : BLOCK_LIMIT,
	    BLOCK_MIN, LINK_BLOCK_MAX);
	o->record_limit =
	    setting(o->record_limit, RECORD_MAX, CARD_COLUMNS, RECORD_MAX);
	if (o->timeout_ms == 0)
		o->timeout_ms = host ? HOST_TIMEOUT_MS :
				       protocol->discipline->station_timeout_ms;
	if (o->give_up_ms == 0)
		o->give_up_ms = host ? HOST_GIVE_UP_MS : STATION_GIVE_UP_MS;
	if (o->habits.ngreeting > LINK_GREETING_MAX)
		o->habits.ngreeting = LINK_GREETING_MAX;
	o->dedicated &= host && protocol->discipline->reconnect != NULL;
}

struct link *
link_new(const struct link_options *options, uint64_t now)
{
	const struct discipline *discipline =
	    link_discipline(options->protocol);
	struct link *link = calloc(1, discipline->size);

	if (link == NULL)
		return NULL;
	link->discipline = discipline;
	link->options = *options;
	fill_in_defaults(&link->options);
	link->now = link->heard_at = link->frame_at = link->progress_at = now;
	link->expires_at = LINK_NEVER;
	link->input = malloc(link->options.block_limit);
	link->output = malloc(BSC_ENCODED_MAX(
	    link->options.block_size + discipline->block_slack));
	if (link->input == NULL || link->output == NULL ||
	    !discipline->start(link)) {
		link_free(link);
		return NULL;
	}
	/* The limit counts four bytes of framing, as a host's buffer does. */
	bsc_decoder_init(&link->decoder, options->wire, link->input,
	    link->options.block_limit -
		(options->protocol == LINK_MULTILEAVING ? 4 : 0));
	return link;
}

void
link_free(struct link *link)
{
	if (link == NULL)
		return;
	link->discipline->stop(link);
	free(link->input);
	free(link->output);
	free(link->events);
	free(link->store);
	free(link);
}

static void
advance(struct link *link, uint64_t now)
{
	if (now <= link->now)
		return;
	if (link->peer_waits)
		link->counters.wait_a_bit_ms += now - link->now;
	link->now = now;
	if (now >= link->quiet_until)
		link->quiet_until = 0;
}

void
link_take_turn(struct link *link, uint32_t hold_ms)
{
	if (link->over)
		return;
	link->turn = true;
	link->answer_by =
	    link->quiet_until != 0 ? link->quiet_until : link->now + hold_ms;
	link->expires_at = LINK_NEVER;
}

void
link_keep_quiet(struct link *link, uint32_t ms)
{
	if (link->quiet_until < link->now + ms)
		link->answer_by = link->quiet_until = link->now + ms;
}

void
link_settle(struct link *link, uint32_t ms)
{
	if (link->timed_out)
		link_keep_quiet(link, ms);
	link->timed_out = false;
}

void
link_progress(struct link *link)
{
	link->progress_at = link->now;
	link->faults = 0;
}

void
link_fault(struct link *link, const char *what)
{
	uint64_t lasted = link->now - link->progress_at;

	link->faults++;
	if (!link->options.dedicated &&
	    (link->faults >= FAULTS_MAX || lasted >= link->options.give_up_ms))
		link_say(link, LINK_FAILED, "%s; gave up after %u seconds",
		    what, (unsigned)(lasted / 1000));
	else if (link->faults == 1)
		link_say(link, LINK_NOTE, "%s; trying again", what);
	else if (link->faults >= FAULTS_AT_SPEED)
		link_keep_quiet(link, FAULT_PAUSE_MS);
}

void
link_time_out(struct link *link)
{
	link->counters.timeouts++;
	link->timed_out = true;
	link_take_turn(link, 0);
	link_fault(link, "the other end is not responding");
}

const char *
link_unexpected(const struct bsc_frame *frame)
{
	switch (frame->kind) {
	case BSC_BAD_CHECK:
		return "a block failed its CRC";
	case BSC_BAD_FORM:
		return "a damaged frame came";
	case BSC_TOO_LONG:
		return "a block over the size limit came";
	default:
		return "a frame came that does not belong to this protocol";
	}
}

static void
receive(struct link *link, const struct bsc_frame *frame)
{
	link->counters.blocks_received += frame->kind == BSC_BLOCK;
	link->counters.naks_received += frame->kind == BSC_NAK;
	link->counters.crc_errors += frame->kind == BSC_BAD_CHECK;

	link->discipline->receive(link, frame);
	link->frame_at = link->now;
}

static bool
behind_hercules(const struct link *link)
{
	return link->options.strict && !link->options.wire;
}

/*
 * Hercules hands the host every byte, so one more spoils a frame.  A terminal
 * may rightly follow its EOT with a bid.
 */
static bool
is_spoilt(const struct link *link, const struct bsc_frame *frame, bool followed)
{
	return behind_hercules(link) && frame->kind != BSC_NONE &&
	    (frame->padded ||
		(followed &&
		    (frame->kind == BSC_BLOCK || frame->kind == BSC_ACK0)));
}

size_t
link_input(struct link *link, const uint8_t *bytes, size_t size, uint64_t now)
{
	struct bsc_frame frame;
	size_t used;

	advance(link, now);
	link_forget_events(link);
	if (link->over || size == 0)
		return size;
	used = bsc_decode(&link->decoder, bytes, size, &frame);
	if (is_spoilt(link, &frame, used < size)) {
		frame = (struct bsc_frame){ .kind = BSC_BAD_FORM };
		used = size;
	}
	link->counters.bytes_received += used;
	if (frame.kind != BSC_NONE)
		receive(link, &frame);
	/* Text that never ends is no sign of life. */
	if (frame.kind != BSC_NONE ||
	    (bsc_in_frame(&link->decoder) &&
		link->decoder.frame.kind != BSC_TOO_LONG))
		link->heard_at = link->now;
	return used;
}

uint64_t
link_deadline(const struct link *link)
{
	if (link->over)
		return link->now + IDLE_MS;
	if (bsc_in_frame(&link->decoder))
		return link->heard_at + FRAME_GAP_MS;
	if (link->quiet_until != 0)
		return link->quiet_until;
	if (link->expires_at == LINK_NEVER)
		return link->now + IDLE_MS;
	return link->expires_at;
}

void
link_tick(struct link *link, uint64_t now)
{
	static const struct bsc_frame unfinished = { .kind = BSC_BAD_FORM };

	advance(link, now);
	link_forget_events(link);
	if (link->over)
		return;
	if (!bsc_in_frame(&link->decoder)) {
		if (link->now >= link->expires_at)
			link->discipline->expire(link);
	} else if (link->now >= link->heard_at + FRAME_GAP_MS) {
		bsc_abandon(&link->decoder);
		link->counters.timeouts++;
		link->discipline->receive(link, &unfinished);
		link->timed_out = true;
	}
}

bool
link_has_turn(const struct link *link)
{
	return link->turn &&
	    (link->over ||
		(link->quiet_until == 0 && !bsc_in_frame(&link->decoder)));
}

uint64_t
link_answer_by(const struct link *link)
{
	return link_has_turn(link) ? link->answer_by : link_deadline(link);
}

bool
link_has_news(const struct link *link)
{
	return link->over ? link->turn : link->discipline->has_news(link);
}

/* At most ten bits go with each byte. */
static uint64_t
sending_ms(const struct link *link, size_t size)
{
	uint32_t speed = link->options.speed;

	return speed == 0 ? 0 : (uint64_t)size * 10 * 1000 / speed;
}

size_t
link_output(struct link *link, uint64_t now, const uint8_t **bytes)
{
	struct bsc_frame frame;
	size_t size = 0;

	advance(link, now);
	*bytes = link->output;
	if (!link_has_turn(link))
		return 0;
	link->turn = false;
	link->expires_at = link->now + link->options.timeout_ms;
	frame = link->discipline->transmit(link);
	if (frame.kind == BSC_NONE)
		return 0;
	if (frame.kind == BSC_NAK && behind_hercules(link))
		link->output[size++] = BSC_SYN;
	frame.fill_every = link->options.speed / 8; /* a second's worth */
	size += bsc_encode(&frame, link->options.wire, link->output + size);
	link->expires_at += sending_ms(link, size);
	link->counters.blocks_sent += frame.kind == BSC_BLOCK;
	link->counters.naks_sent += frame.kind == BSC_NAK;
	link->counters.bytes_sent += size;
	return size;
}

void
link_open(struct link *link, uint8_t stream)
{
	if (stream_has_files(stream) && !link->signing_off)
		link->discipline->open(link, stream);
}

bool
link_put(struct link *link, const struct record *record)
{
	return !link->over && stream_is_known(record->stream) &&
	    record->length <= RECORD_MAX && link->discipline->put(link, record);
}

bool
link_end(struct link *link, uint8_t stream)
{
	return !link->over && stream_has_files(stream) &&
	    link->discipline->end(link, stream);
}

const char *
link_card_fault(const struct link_options *options, const struct record *card)
{
	return link_discipline(options->protocol)->card_fault(options, card);
}

void
link_permit(struct link *link, uint8_t stream)
{
	if (stream_has_files(stream))
		link->discipline->answer(link, stream, true);
}

void
link_refuse(struct link *link, uint8_t stream)
{
	if (stream_has_files(stream))
		link->discipline->answer(link, stream, false);
}

void
link_pause(struct link *link, uint8_t stream, bool paused)
{
	if (stream_is_known(stream))
		link->discipline->pause(link, stream, paused);
}

void
link_pause_all(struct link *link, bool paused)
{
	link->discipline->pause(link, 0, paused);
}

bool
link_peer_waits(const struct link *link)
{
	return link->peer_waits;
}

void
link_signoff(struct link *link)
{
	link->signing_off = true;
}

struct link_place
link_place(const struct link *link)
{
	if (link->discipline->place == NULL || link_is_host(link))
		return (struct link_place){ 0 };
	return link->discipline->place(link);
}

void
link_resume(struct link *link, const struct link_place *place)
{
	if (link->discipline->resume != NULL)
		link->discipline->resume(link, place);
}

bool
link_resumed(const struct link *link)
{
	return link->resumed;
}

bool
link_restarts_host(const struct link *link)
{
	return link->restarted;
}

void
link_reconnect(struct link *link, uint64_t now)
{
	if (!link->options.dedicated || link->over)
		return;
	advance(link, now);
	bsc_abandon(&link->decoder);
	link->quiet_until = 0;
	link->timed_out = false;
	link_progress(link);
	link->discipline->reconnect(link);
}

const struct link_counters *
link_counters(const struct link *link)
{
	return &link->counters;
}
