/* A serial port: any tty, or a SyncLink adapter in bisync mode. */
#include <sys/file.h>

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <termios.h>
#include <unistd.h>

#include <hasp/alloc.h>
#include <hasp/bsc.h>
#include <hasp/clock.h>
#include <hasp/driver.h>

#include "dial.h"

#define WATCH_MS 500 /* between looks at the carrier */
#define TURN_MS 2    /* between looks while the line is turning round */
#define CTS_MS 5000
#define DRAIN_MS 1000
#define OWN_SPEED 9600

/* So many in a row are the idle line, and not text. */
#define PAD 0xff
#define IDLE_PADS 4
#define IDLE_PLAIN_PADS 256	   /* more than a record */
#define IDLE_TRANSPARENT_PADS 4096 /* more than a block */

static const uint8_t farewell[] = "NO CARRIER\r\n";
#define FAREWELL_LENGTH (sizeof(farewell) - 1)

struct port {
	const char *path;
	bool synchronous, dialled;
	struct dial dial;
	int seen;	 /* the modem's signals that have been on */
	bool sending;	 /* the transmitter is ours, or has been asked for */
	uint64_t cts_by; /* while it has been asked for */

	/* What has been received lately. */
	struct bsc_decoder frame; /* it keeps no text */
	bool heard;
	unsigned pads;
	size_t farewell_matched;
};

/* On the BSDs a speed's name is its number, and any number will do. */
static bool
set_usual_speed(struct termios *settings, unsigned speed)
{
	static const struct {
		unsigned speed;
		speed_t name;
	} names[] = { { 300, B300 }, { 600, B600 }, { 1200, B1200 },
		{ 1800, B1800 }, { 2400, B2400 }, { 4800, B4800 },
		{ 9600, B9600 }, { 19200, B19200 }, { 38400, B38400 } };

	for (size_t i = 0; i < NITEMS(names); i++)
		if (names[i].speed == speed)
			return cfsetspeed(settings, names[i].name) == 0;
	return B9600 == 9600 && cfsetspeed(settings, speed) == 0;
}

static int
make_raw(int fd, unsigned speed)
{
	struct termios settings;
	bool odd;

	if (tcgetattr(fd, &settings) == -1)
		return -1;
	cfmakeraw(&settings);
	settings.c_iflag &= ~(tcflag_t)(IXOFF | IXANY);
	/* HUPCL hangs the phone up even if this process is killed. */
	settings.c_cflag |= CREAD | CLOCAL | HUPCL;
	odd = speed != 0 && !set_usual_speed(&settings, speed);
	if (tcsetattr(fd, TCSANOW, &settings) == -1 ||
	    (odd && driver_odd_speed(fd, speed) == -1))
		return -1;
	return tcflush(fd, TCIFLUSH);
}

/* NULL, or the step that failed. */
static const char *
open_port(struct device *device, const struct port *port)
{
	const bool asynchronous = !port->synchronous || port->dialled;

	device_use(device,
	    open(port->path, O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC));
	if (device->in == -1)
		return "open";
	if (flock(device->in, LOCK_EX | LOCK_NB) == -1) {
		errno = EBUSY;
		return "lock";
	}
	if (port->synchronous && synclink_async(device->in) == -1)
		return "find a SyncLink adapter at";
	if (make_raw(device->in, asynchronous ? device->options.speed : 0) ==
	    -1)
		return "set the speed and mode of";
	return NULL;
}

static void
connect_port(struct device *device, const struct port *port)
{
	const struct device_options *options = &device->options;
	const unsigned speed = options->speed != 0 ? options->speed : OWN_SPEED;

	if (port->synchronous &&
	    synclink_bisync(device->in, options->internal_clock ? speed : 0) ==
		-1) {
		device_fail(device,
		    "cannot put %s in bisync mode (is n_hdlc loaded?): %s",
		    port->path, strerror(errno));
		return;
	}
	driver_signal(device->in, TIOCM_DTR, true);
	driver_signal(device->in, TIOCM_RTS, !options->half_duplex);
	device_up(device);
	device->deadline = clock_ms();
}

static void
call_port(struct device *device, const char *path, bool synchronous)
{
	struct port *port = device->own = xcalloc(1, sizeof(*port));
	const char *phone = device->options.phone;
	const char *step;

	bsc_decoder_init(&port->frame, true, NULL, 0);
	port->path = path;
	port->synchronous = synchronous;
	port->dialled = phone != NULL && *phone != '\0';
	if ((step = open_port(device, port)) != NULL) {
		device_fail(
		    device, "cannot %s %s: %s", step, path, strerror(errno));
		device_use(device, -1); /* it may be another's: touch nothing */
	} else if (port->dialled)
		dial_start(&port->dial, device, synchronous);
	else
		connect_port(device, port);
}

/*
 * A signal that was never on may not be wired.  On a half-duplex line the
 * carrier comes and goes with each turn.
 */
static void
watch_carrier(struct device *device, struct port *port)
{
	const int watched =
	    device->options.half_duplex ? TIOCM_DSR : TIOCM_DSR | TIOCM_CD;
	const int signals = driver_signals(device->in);
	bool lost = (port->seen & watched & ~signals) != 0;

	if (signals != -1)
		port->seen |= signals;
	else /* There is only the modem's word for it, and silence after. */
		lost = port->dialled && !port->heard &&
		    port->farewell_matched == FAREWELL_LENGTH;
	port->heard = false;
	if (lost)
		device_fail(device, "%s has lost its carrier", port->path);
}

static void
turn_round(struct device *device, struct port *port)
{
	if (device->nunsent > 0 || driver_backlog(device->out) > 0)
		return;
	tcdrain(device->out); /* only what is in the chip is left */
	if (port->synchronous)
		synclink_rest(device->out);
	if (device->options.half_duplex)
		driver_signal(device->out, TIOCM_RTS, false);
	port->sending = false;
}

static void
progress(struct device *device)
{
	struct port *port = device->own;

	if (device->state == DEVICE_CALLING) {
		if (dial_progress(&port->dial, device))
			connect_port(device, port);
		return;
	}
	watch_carrier(device, port);
	if (port->sending)
		turn_round(device, port);
	device->deadline = clock_ms() + (port->sending ? TURN_MS : WATCH_MS);
}

static void
hunt(const struct device *device, struct port *port)
{
	synclink_hunt(device->in);
	bsc_abandon(&port->frame);
}

static void
take_turn(struct device *device, struct port *port)
{
	if (port->synchronous)
		hunt(device, port);
	driver_signal(device->out, TIOCM_RTS, true);
	port->sending = true;
	port->cts_by = clock_ms() + CTS_MS;
	device->deadline = clock_ms() + TURN_MS;
}

static bool
clear_to_send(struct device *device)
{
	struct port *port = device->own;
	const bool half_duplex = device->options.half_duplex;

	if (!port->sending && (half_duplex || port->synchronous))
		take_turn(device, port);
	if (!half_duplex || (driver_signals(device->out) & TIOCM_CTS) != 0)
		return true;
	if (clock_ms() > port->cts_by)
		device_fail(device,
		    "the modem on %s does not answer RTS with CTS", port->path);
	return false;
}

/*
 * Once in step, the adapter delivers the idle line too, and would deliver the
 * next frame out of step.  Within text, PADs may be data.
 */
static void
follow_frame(const struct device *device, struct port *port, uint8_t byte)
{
	struct bsc_frame frame;
	unsigned idle = IDLE_PADS;

	bsc_decode(&port->frame, &byte, 1, &frame);
	if (bsc_in_frame(&port->frame))
		idle = bsc_in_transparent_text(&port->frame) ?
		    IDLE_TRANSPARENT_PADS :
		    IDLE_PLAIN_PADS;
	port->pads = byte == PAD && frame.kind == BSC_NONE ? port->pads + 1 : 0;
	if (port->pads == idle)
		hunt(device, port);
}

static void
received(struct device *device, const uint8_t *bytes, size_t size)
{
	struct port *port = device->own;
	size_t *matched = &port->farewell_matched;

	port->heard = true;
	for (size_t i = 0; i < size; i++) {
		if (port->synchronous)
			follow_frame(device, port, bytes[i]);
		if (*matched == FAREWELL_LENGTH ||
		    bytes[i] != farewell[*matched])
			*matched = 0;
		if (bytes[i] == farewell[*matched])
			++*matched;
	}
}

static void
explain(struct device *device)
{
	const struct port *port = device->own;

	device_fail(device, "%s has gone", port->path);
}

/* Output that is stuck is thrown away, or close(2) would wait for it. */
static void
hangup(struct device *device)
{
	const struct port *port = device->own;
	const uint64_t deadline = clock_ms() + DRAIN_MS;

	if (device->out == -1)
		return;
	while (driver_backlog(device->out) > 0 && clock_ms() < deadline)
		poll(NULL, 0, TURN_MS);
	if (driver_backlog(device->out) > 0)
		tcflush(device->out, TCOFLUSH);
	if (port->synchronous)
		synclink_rest(device->out);
	if (port->dialled)
		dial_hangup(&port->dial, device);
	driver_signal(device->out, TIOCM_DTR | TIOCM_RTS, false);
}

static int
check_name(const char *rest, struct error *error)
{
	return *rest == '\0' ? error_set(error, "the port has no name") : 0;
}

static int
check_path(const char *rest, struct error *error)
{
	return *rest != '/' ? error_set(error, "a port's path begins with /") :
			      0;
}

static void
call_tty(struct device *device, const char *rest)
{
	(void)rest;
	call_port(device, device->options.name, false);
}

static void
call_synclink(struct device *device, const char *rest)
{
	const char *name = device->options.name;

	call_port(device, *name == '/' ? name : rest, true);
}

#define PORT_METHODS                                               \
	.dials = true, .progress = progress, .received = received, \
	.clear_to_send = clear_to_send, .explain = explain, .hangup = hangup

const struct device_kind device_tty = {
	.prefix = "/",
	.check = check_name,
	.call = call_tty,
	PORT_METHODS,
};

const struct device_kind device_synclink = {
	.prefix = "/dev/ttySLG",
	.wire = true,
	.check = check_name,
	.call = call_synclink,
	PORT_METHODS,
};

const struct device_kind device_named_synclink = {
	.prefix = "synclink:",
	.wire = true,
	.check = check_path,
	.call = call_synclink,
	PORT_METHODS,
};
