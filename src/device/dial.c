#include <sys/param.h>

#include <ctype.h>
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include <hasp/alloc.h>
#include <hasp/clock.h>
#include <hasp/driver.h>
#include <hasp/io.h>

#include "dial.h"

#define ON_HOOK_MS 500
#define REPLY_MS 2000
#define CTS_MS 5000
#define VAL_MS 5000
#define GUARD_MS 1100 /* of silence on each side of +++ */
#define RING_MS 90000
#define SETTLE_MS 100
#define LOOK_MS 100
#define SET_UP_TRIES 3

/* The replies of both kinds of modem that end an attempt. */
static const struct {
	const char *reply, *meaning;
} refusals[] = {
	{ "BUSY", "the number is busy" },
	{ "CFIET", "the number is busy" },
	{ "NO ANSWER", "there is no answer" },
	{ "CFIRT", "there is no answer" },
	{ "NO DIAL", "there is no dial tone" },
	{ "NO CARRIER", "no modem answered" },
	{ "CFINT", "no modem answered" },
	{ "DELAYED", "the modem will not call that number again yet" },
	{ "BLACKLISTED", "the modem will not call that number again yet" },
	{ "DLC", "the modem will not call that number again yet" },
	{ "CFI", "the call failed" },
	{ "ERROR", "the modem refused a command" },
	{ "INV", "the modem refused a command" },
};

static void
fail(struct device *device, const char *why)
{
	device_fail(device, "cannot dial: %s", why);
}

static void
say(struct device *device, const char *text)
{
	if (io_write(device->out, text, strlen(text)) == -1)
		fail(device, strerror(errno));
}

static void
enter(struct dial *dial, enum dial_step step, unsigned ms)
{
	dial->step = step;
	dial->deadline = clock_ms() + ms;
}

static void
go_on_hook(struct dial *dial, const struct device *device)
{
	const bool dropped = driver_signal(device->in, TIOCM_DTR, false) == 0;

	enter(dial, DIAL_ON_HOOK, dropped ? ON_HOOK_MS : 0);
}

/* V.25bis has seven bits and even parity, and the port is set to eight. */
static void
add_parity(char *text)
{
	for (; *text != '\0'; text++)
		if (__builtin_parity((unsigned char)*text))
			*text = (char)(*text | 0x80);
}

/* A V.25bis modem need not answer VAL, so only the first try insists on it. */
static void
ring(struct dial *dial, struct device *device)
{
	const bool v25bis = device->options.v25bis;
	char command[80];
	size_t n = strlcpy(command, v25bis ? "CRN" : "ATDT", sizeof(command));

	for (const char *c = device->options.phone;
	     *c != '\0' && n < sizeof(command) - 3; c++) {
		if (*c == '-' || *c == ',')
			command[n++] = v25bis ? '<' : ',';
		else if (*c == 'W' || *c == 'w')
			command[n++] = v25bis ? ':' : 'W';
		else if (strchr(" ()", *c) == NULL)
			command[n++] = (char)toupper((unsigned char)*c);
	}
	strlcpy(command + n, v25bis ? "\r\n" : "\r", sizeof(command) - n);
	if (v25bis)
		add_parity(command);
	say(device, command);
	dial->accepted = !v25bis || dial->tries++ > 0;
	enter(dial, DIAL_RINGING, dial->accepted ? RING_MS : VAL_MS);
}

/* On hook, no echo, replies in words, a true DCD, and hang up on losing DTR. */
static void
set_up(struct dial *dial, struct device *device)
{
	say(device,
	    dial->synchronous ? "ATHE0Q0V1&C1&D2&M1\r" : "ATHE0Q0V1&C1&D2\r");
	dial->tries++;
	enter(dial, DIAL_SET_UP, REPLY_MS);
}

static bool
begins(const char *text, const char *start)
{
	return strncmp(text, start, strlen(start)) == 0;
}

static void
take_reply(struct dial *dial, struct device *device, const char *reply)
{
	const bool ringing = dial->step == DIAL_RINGING;

	if (dial->step == DIAL_SET_UP && strcmp(reply, "OK") == 0)
		ring(dial, device);
	else if (ringing && (begins(reply, "CONNECT") || begins(reply, "CNX")))
		enter(dial, DIAL_CONNECTED, SETTLE_MS);
	else if (ringing && begins(reply, "VAL")) {
		dial->accepted = true;
		enter(dial, DIAL_RINGING, RING_MS);
	} else if (ringing && begins(reply, "INV") &&
	    dial->tries < SET_UP_TRIES)
		go_on_hook(dial, device);
	else if (ringing ||
	    (dial->step == DIAL_SET_UP && begins(reply, "ERROR")))
		for (size_t i = 0; i < NITEMS(refusals); i++)
			if (begins(reply, refusals[i].reply))
				fail(device, refusals[i].meaning);
}

static void
listen_to_modem(struct dial *dial, struct device *device)
{
	char text[256];
	const ssize_t n = read(device->in, text, sizeof(text));

	if (n == 0 || (n == -1 && errno != EAGAIN && errno != EINTR))
		fail(device, "the port has gone");
	for (ssize_t i = 0; i < n; i++) {
		const char c = (char)(text[i] & 0x7f); /* without parity */

		if (c == '\r' || c == '\n') {
			dial->reply[dial->length] = '\0';
			dial->length = 0;
			take_reply(dial, device, dial->reply);
		} else if (c >= ' ' && dial->length < sizeof(dial->reply) - 1)
			dial->reply[dial->length++] = c;
	}
}

/* Many V.25bis modems tell of a connection by their signals alone. */
static void
watch_carrier(struct dial *dial, const struct device *device)
{
	const int signals = driver_signals(device->in);

	if (signals == -1 || !device->options.v25bis ||
	    dial->step != DIAL_RINGING)
		return;
	if ((signals & (device->options.half_duplex ? TIOCM_DSR : TIOCM_CD)) ==
	    0)
		dial->no_carrier = true;
	else if (dial->no_carrier)
		enter(dial, DIAL_CONNECTED, SETTLE_MS);
}

/* A port that has no signals is not waited for. */
static void
watch_clearance(struct dial *dial, struct device *device)
{
	if (dial->step == DIAL_CLEARING &&
	    (driver_signals(device->in) & TIOCM_CTS) != 0)
		ring(dial, device);
}

static void
time_out(struct dial *dial, struct device *device)
{
	if (dial->step == DIAL_RINGING && !dial->accepted)
		go_on_hook(dial, device);
	else if (dial->step == DIAL_RINGING)
		fail(device, "there is no answer");
	else if (dial->step == DIAL_CLEARING)
		fail(device, "the modem does not answer DTR with CTS");
	else if (dial->step == DIAL_SET_UP && dial->tries == SET_UP_TRIES)
		fail(device, "the modem does not answer AT commands");
	else if (dial->step == DIAL_SET_UP) {
		say(device, "+++");
		enter(dial, DIAL_ESCAPE, GUARD_MS);
	} else {
		driver_signal(device->in, TIOCM_DTR | TIOCM_RTS, true);
		if (device->options.v25bis)
			enter(dial, DIAL_CLEARING, CTS_MS);
		else
			set_up(dial, device);
	}
}

void
dial_start(struct dial *dial, struct device *device, bool synchronous)
{
	dial->synchronous = synchronous;
	go_on_hook(dial, device);
	device->deadline = dial->deadline;
}

bool
dial_progress(struct dial *dial, struct device *device)
{
	listen_to_modem(dial, device);
	watch_clearance(dial, device);
	watch_carrier(dial, device);
	if (device->state == DEVICE_DOWN)
		return false;
	if (clock_ms() >= dial->deadline) {
		if (dial->step == DIAL_CONNECTED)
			return true;
		time_out(dial, device);
	}
	device->deadline = MIN(dial->deadline, clock_ms() + LOOK_MS);
	return false;
}

/* Only a port that has no DTR to drop needs the slow way. */
void
dial_hangup(const struct dial *dial, struct device *device)
{
	if (driver_signal(device->in, TIOCM_DTR, false) == 0 ||
	    device->options.v25bis || device->state == DEVICE_DOWN)
		return;
	if (dial->step == DIAL_CONNECTED) {
		poll(NULL, 0, GUARD_MS);
		say(device, "+++");
		poll(NULL, 0, GUARD_MS);
	}
	say(device, "ATH\r");
}
