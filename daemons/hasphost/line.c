/* The line: where its calls come from. */
#include <err.h>
#include <unistd.h>

#include <hasp/clock.h>

#include "call.h"
#include "front.h"
#include "initiator.h"
#include "options.h"
#include "units.h"

#define REDIAL_MS 200

static struct call call;
static int listener = -1;
static struct device *calling; /* --device, until it is up */
static uint64_t redial_at;

static void
open_line(void)
{
	struct error error;

	if (options.stdio)
		call_begin(&call, device_adopt(STDIN_FILENO, STDOUT_FILENO),
		    clock_ms());
	else if (options.device == NULL)
		listener = front_listen(options.port, options.port_file);
	else if (device_check(options.device, &error) == -1)
		errx(2, "--device: %s", error.text);
}

/* Like Hercules, it takes a call that it cannot serve and hangs up. */
static void
answer(struct device *device, uint64_t now)
{
	if (device != NULL &&
	    (call.device != NULL || units.drained || fault_due(FAULT_REFUSE)))
		device_hangup(device);
	else if (device != NULL)
		call_begin(&call, device, now);
}

/* Keeps a call going on --device.  Returns its deadline. */
static uint64_t
dial(uint64_t now)
{
	static struct device_options wanted;

	if (options.device == NULL || call.device != NULL)
		return CLOCK_NEVER;
	if (calling == NULL && now < redial_at)
		return redial_at;
	wanted.name = options.device;
	wanted.wire = options.wire;
	if (calling == NULL)
		calling = device_call(&wanted);
	if (device_progress(calling) == DEVICE_CALLING)
		return device_deadline(calling);
	if (device_state(calling) == DEVICE_UP)
		answer(calling, now);
	else {
		warnx("%s", device_fault(calling));
		device_hangup(calling);
	}
	calling = NULL;
	return redial_at = now + REDIAL_MS;
}

static uint64_t
converse(uint64_t now)
{
	uint64_t deadline;

	call_listen(&call, now);
	deadline = initiator_work(now);
	deadline = earlier(deadline, call_answer(&call, clock_ms()));
	if (call.over) {
		call_end(&call);
		return now;
	}
	if (call.device != NULL)
		deadline = earlier(deadline, device_deadline(call.device));
	return earlier(deadline, dial(now));
}

static uint64_t
work(struct pollfd fds[FRONT_WATCHED], uint64_t now)
{
	enum { LISTENER, LINE };
	uint64_t deadline = converse(now);
	const struct device *line;

	front_finished = options.stdio && call.device == NULL;
	/* Only now: the caller may be back from a call. */
	if (fds[LISTENER].revents != 0) {
		answer(device_accept(listener), clock_ms());
		deadline = now;
	}
	line = call.device != NULL ? call.device : calling;
	fds[LISTENER] = (struct pollfd){ listener, POLLIN, 0 };
	fds[LINE] =
	    line != NULL ? device_poll(line) : (struct pollfd){ .fd = -1 };
	return deadline;
}

static void
close_line(void)
{
	call_hang_up(&call);
	device_hangup(calling);
}

const struct front line_front = { units_define_remote, open_line, work,
	close_line };
