/* hasphost: a practice host, and the answering side for another station. */
#include <err.h>
#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <unistd.h>

#include <hasp/alloc.h>
#include <hasp/clock.h>
#include <hasp/process.h>

#include "call.h"
#include "console.h"
#include "inbox.h"
#include "initiator.h"
#include "operator.h"
#include "options.h"
#include "units.h"

#define REDIAL_MS 200

static struct call call;
static int listener = -1;
static struct device *calling; /* --device, until it is up */
static uint64_t redial_at;

static void
write_port(uint16_t port)
{
	char *temporary = xasprintf("%s.new", options.port_file);
	FILE *file = fopen(temporary, "we");

	if (file == NULL || fprintf(file, "%u\n", port) < 0 ||
	    fclose(file) == EOF || rename(temporary, options.port_file) == -1)
		err(1, "cannot write %s", options.port_file);
	free(temporary);
}

static void
open_line(void)
{
	uint16_t port = (uint16_t)options.port;
	struct error error;

	if (options.stdio) {
		call_begin(&call, device_adopt(STDIN_FILENO, STDOUT_FILENO),
		    clock_ms());
	} else if (options.device != NULL) {
		if (device_check(options.device, &error) == -1)
			errx(2, "--device: %s", error.text);
	} else {
		listener = device_listen(options.listen, &port, &error);
		if (listener == -1)
			errx(1, "%s", error.text);
		if (!options.quiet)
			warnx(
			    "a practice host, not MVS: listening on %s port %u",
			    options.listen, port);
		if (options.port_file != NULL)
			write_port(port);
	}
}

/* Like Hercules, it takes a call that it cannot serve and hangs up. */
static void
answer(struct device *device, uint64_t now)
{
	if (call.device != NULL || units.drained)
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

/* Does all that can be done now.  Returns when there will be more. */
static uint64_t
work(uint64_t now)
{
	uint64_t deadline;

	if (call.device != NULL)
		call_listen(&call, now);
	deadline = initiator_work(now);
	if (call.device != NULL)
		deadline = earlier(deadline, call_answer(&call, clock_ms()));
	if (call.over) {
		call_end(&call);
		return now;
	}
	if (call.device != NULL)
		deadline = earlier(deadline, device_deadline(call.device));
	return earlier(deadline, dial(now));
}

static void
serve(int signals)
{
	enum { SIGNALS, OPERATOR, LISTENER, LINE, WATCHED };
	struct pollfd fds[WATCHED] = { [SIGNALS] = { signals, POLLIN, 0 },
		[LISTENER] = { listener, POLLIN, 0 } };

	while (fds[SIGNALS].revents == 0) {
		uint64_t deadline = work(clock_ms());
		const struct device *line;

		if (options.stdio && call.device == NULL)
			return;
		/* Only now: the caller may be back from a call. */
		if (fds[LISTENER].revents != 0)
			answer(device_accept(listener), clock_ms());
		line = call.device != NULL ? call.device : calling;
		fds[OPERATOR] = (struct pollfd){ operator_fd(), POLLIN, 0 };
		fds[LINE] = line != NULL ? device_poll(line) :
					   (struct pollfd){ .fd = -1 };
		if (poll(fds, WATCHED, clock_timeout(deadline)) == -1 &&
		    errno != EINTR)
			err(1, "poll");
		if (fds[OPERATOR].revents != 0)
			operator_read();
	}
}

int
main(int argc, char **argv)
{
	struct error error;
	int signals;

	options_parse(argc, argv);
	if ((text_page = codepage_open(options.codepage, &error)) == NULL)
		errx(2, "--codepage: %s", error.text);
	store_open(options.spool);
	signals = process_catch((const int[]){ SIGHUP, SIGINT, SIGTERM, 0 });
	units_define();
	jobs_load();
	if (options.cold) {
		jobs_forget();
		console_forget();
	}
	if (options.inbox != NULL)
		inbox_open(options.inbox);
	if (options.operator_file != NULL)
		operator_open(options.operator_file);
	open_line();
	serve(signals);
	if (call.device != NULL)
		call_end(&call);
	device_hangup(calling);
	return 0;
}
