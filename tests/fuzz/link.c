/*
 * A link of any kind, with any peer and any owner.  The first byte chooses the
 * options.  Each step after it is a verb, a length and that many bytes.
 */
#include <stdlib.h>

#include <hasp/bsc.h>
#include <hasp/link.h>

int LLVMFuzzerTestOneInput(const uint8_t *, size_t);

static void
take_events(struct link *link)
{
	struct link_event event;

	while (link_event(link, &event))
		if (event.record.length > RECORD_MAX ||
		    record_trim(event.record.data, event.record.length) >
			event.record.length ||
		    (event.kind == LINK_RECORD &&
			!stream_is_known(event.record.stream)))
			abort();
}

static void
hear(struct link *link, const uint8_t *bytes, size_t size, uint64_t now)
{
	for (size_t used = 0; used < size; take_events(link))
		used += link_input(link, bytes + used, size - used, now);
}

/* Whatever has happened, what a link sends is one sound frame. */
static void
speak(struct link *link, bool wire, uint64_t now)
{
	uint8_t text[1024];
	const uint8_t *bytes;
	size_t size = link_output(link, now, &bytes);
	struct bsc_decoder decoder;
	struct bsc_frame frame;

	bsc_decoder_init(&decoder, wire, text, sizeof(text));
	if (size > 0 &&
	    (bsc_decode(&decoder, bytes, size, &frame) + wire < size ||
		frame.kind == BSC_NONE || frame.kind >= BSC_BAD_CHECK))
		abort();
}

static void
act(struct link *link, unsigned verb, const uint8_t *bytes, size_t size)
{
	struct record record = { bytes[0], bytes[1], (uint16_t)(size - 2),
		bytes + 2 };

	switch (verb) {
	case 0:
		link_open(link, record.stream);
		break;
	case 1:
		link_end(link, record.stream);
		break;
	case 2:
		(record.control & 1 ? link_refuse : link_permit)(
		    link, record.stream);
		break;
	case 3:
		link_pause(link, record.stream, record.control & 1);
		break;
	case 4:
		link_pause_all(link, record.control & 1);
		break;
	case 5:
		link_signoff(link);
		break;
	default:
		link_put(link, &record);
	}
}

static struct link_options
options_from(uint8_t bits)
{
	struct link_options options = { .protocol =
					    (enum link_protocol)(bits & 3),
		.role = bits & 4 ? LINK_HOST : LINK_STATION,
		.transparent = bits & 8,
		.compress = bits & 16,
		.tabs = !(bits & 16),
		.strict = (bits & 20) == 20,
		.between_stations = bits & 32,
		.wire = bits & 64,
		.block_size = bits & 128 ? 100 : 0 };
	bool habits = (bits & 48) == 16;

	options.dedicated = habits;
	options.habits = (struct link_habits){ .restarts = habits,
		.naks_repeats = habits,
		.waits_wholly = habits,
		.no_signoff = habits,
		.own_commands = habits,
		.ngreeting = habits };

	for (size_t i = 0; i < CARD_COLUMNS; i++)
		options.signon[i] = EBCDIC_BLANK;
	return options;
}

static struct link *
call_again(struct link *link, const struct link_options *options, uint64_t now)
{
	struct link_place place = link_place(link);

	if (options->role == LINK_HOST) {
		link_reconnect(link, now);
		return link;
	}
	link_free(link);
	link = link_new(options, now);
	link_resume(link, &place);
	return link;
}

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct link_options options = options_from(size > 0 ? data[0] : 0);
	struct link *link = link_new(&options, 0);
	uint64_t now = 0;

	for (size_t at = 1; at + 2 <= size && data[at + 1] <= size - at - 2;
	     at += 2U + data[at + 1]) {
		unsigned verb = data[at] % 12;
		size_t length = data[at + 1];

		if (verb == 11)
			link_tick(link, now = link_deadline(link));
		else if (verb == 10)
			speak(link, options.wire, now);
		else if (verb >= 8)
			hear(link, data + at + 2, length, now);
		else if (length >= 2)
			act(link, verb, data + at + 2, length);
		else
			link = call_again(link, &options, now);
		take_events(link);
	}
	link_free(link);
	return 0;
}
