/* A call that goes as far as the sign-on, and no further. */
#include <poll.h>
#include <string.h>

#include <hasp/clock.h>
#include <hasp/device.h>

#include "check.h"

#define TRIES 3
#define BETWEEN_TRIES_MS 300
#define TICK_MS 50
#define CALL_MS 10000
#define BID_MS 2000 /* a host answers a bid at once, or not at all */
#define CARD_MS 8000
#define SILENCE_MS 1000 /* a terminal port greets its caller sooner */
#define REFUSAL_MS 1500 /* within which JES2 hangs up on a card it refuses */

struct probe {
	struct device *device;
	struct link *link;
	uint64_t deadline;
	bool acknowledged, failed;
};

static void
take_events(struct probe *probe)
{
	struct link_event event;

	while (link_event(probe->link, &event)) {
		if (event.kind == LINK_UP && !probe->acknowledged) {
			probe->acknowledged = true;
			probe->deadline = clock_ms() + REFUSAL_MS;
		}
		probe->failed |=
		    event.kind == LINK_FAILED || event.kind == LINK_SIGNOFF;
	}
}

static void
exchange(struct probe *probe)
{
	uint8_t bytes[1024];
	size_t size = device_read(probe->device, bytes, sizeof(bytes));
	const uint8_t *frame;

	for (size_t at = 0;
	     at < size && !probe->failed && !probe->acknowledged;) {
		at +=
		    link_input(probe->link, bytes + at, size - at, clock_ms());
		take_events(probe);
	}
	if (!probe->acknowledged && clock_ms() >= link_deadline(probe->link)) {
		link_tick(probe->link, clock_ms());
		take_events(probe);
	}
	while (!probe->acknowledged && !probe->failed &&
	    link_has_turn(probe->link) &&
	    (size = link_output(probe->link, clock_ms(), &frame)) > 0) {
		device_write(probe->device, frame, size);
		probe->deadline = clock_ms() +
		    (link_counters(probe->link)->blocks_sent > 0 ? CARD_MS :
								   BID_MS);
		take_events(probe);
	}
}

/* True if the host acknowledged the card and then kept the call. */
static bool
converse(struct probe *probe)
{
	const uint64_t latest = clock_ms() + CALL_MS + CARD_MS;

	while (!probe->failed && clock_ms() < probe->deadline &&
	    clock_ms() < latest) {
		struct pollfd wanted;

		if (device_progress(probe->device) == DEVICE_UP)
			exchange(probe);
		if (device_state(probe->device) == DEVICE_DOWN)
			return false;
		wanted = device_poll(probe->device);
		poll(&wanted, 1, TICK_MS);
	}
	return probe->acknowledged && !probe->failed;
}

/* A call that is dropped before the card has met a busy line; try again. */
bool
probe_signon(const struct line *line, enum link_protocol protocol)
{
	struct link_options options = config_link_options(line);
	struct device_options device = config_device_options(line, 0);
	bool taken = false, busy = true;

	options.protocol = protocol;
	options.wire = device.wire;
	config_signon(line, options.signon);
	for (int i = 0; i < TRIES && busy; i++) {
		struct probe probe = { .deadline = clock_ms() + CALL_MS };

		if ((probe.link = link_new(&options, clock_ms())) == NULL)
			return false;
		poll(NULL, 0, BETWEEN_TRIES_MS);
		probe.device = device_call(&device);
		taken = converse(&probe);
		busy = device_state(probe.device) == DEVICE_DOWN &&
		    link_counters(probe.link)->blocks_sent == 0;
		device_hangup(probe.device);
		link_free(probe.link);
	}
	return taken;
}

enum reception { TURNED_AWAY, IGNORED, SPOKEN_TO };

static enum reception
receive_call(struct device *device)
{
	const uint64_t latest = clock_ms() + CALL_MS;
	uint64_t deadline = latest;
	uint8_t byte;

	while (
	    device_progress(device) != DEVICE_DOWN && clock_ms() < deadline) {
		struct pollfd wanted = device_poll(device);

		if (device_state(device) == DEVICE_UP && deadline == latest)
			deadline = clock_ms() + SILENCE_MS;
		poll(&wanted, 1, TICK_MS);
		if (device_read(device, &byte, 1) > 0)
			return SPOKEN_TO;
	}
	return device_state(device) == DEVICE_UP ? IGNORED : TURNED_AWAY;
}

/* To a reader, a call that sends nothing is an empty deck, and harmless. */
bool
probe_reader(const struct line *line, bool held)
{
	const struct device_options options = config_device_options(line, 0);
	enum reception first = TURNED_AWAY;
	bool found = false;

	if (strncmp(options.name, "tcp://", strlen("tcp://")) != 0 &&
	    strncmp(options.name, "exec:", strlen("exec:")) != 0)
		return false;
	for (int i = 0; i < TRIES && first == TURNED_AWAY; i++) {
		struct device *one, *other;

		poll(NULL, 0, BETWEEN_TRIES_MS);
		if ((first = receive_call(one = device_call(&options))) ==
		    IGNORED) {
			found = receive_call(other = device_call(&options)) ==
			    TURNED_AWAY;
			device_hangup(other);
		}
		device_hangup(one);
	}
	return found || (held && first == TURNED_AWAY);
}
