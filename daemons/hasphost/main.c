/* hasphost: a practice host, and the answering side for another station. */
#include <err.h>
#include <errno.h>
#include <signal.h>

#include <hasp/clock.h>
#include <hasp/process.h>

#include "console.h"
#include "front.h"
#include "inbox.h"
#include "operator.h"
#include "options.h"

static void
serve(const struct front *front, int signals)
{
	enum { SIGNALS, OPERATOR, FRONT, WATCHED = FRONT + FRONT_WATCHED };
	struct pollfd fds[WATCHED] = { [SIGNALS] = { signals, POLLIN, 0 } };

	for (size_t i = FRONT; i < WATCHED; i++)
		fds[i].fd = -1;
	while (fds[SIGNALS].revents == 0) {
		uint64_t deadline = front->work(fds + FRONT, clock_ms());

		if (front_finished)
			return;
		fds[OPERATOR] = (struct pollfd){ operator_fd(), POLLIN, 0 };
		if (poll(fds, WATCHED, clock_timeout(deadline)) == -1 &&
		    errno != EINTR)
			err(1, "poll");
		if (fds[OPERATOR].revents != 0)
			operator_read();
	}
}

static void
start_jobs(void)
{
	bool warm = jobs_load() && !options.cold;

	console_say(TO_LOG, NULL, 493, "JES2  %s-START IS IN PROGRESS",
	    warm ? "WARM" : "COLD");
	if (options.cold) {
		jobs_forget();
		console_forget();
	}
	jobs_recover();
}

int
main(int argc, char **argv)
{
	const struct front *front;
	struct error error;
	int signals;

	options_parse(argc, argv);
	front = options.hercules ? &hercules_front : &line_front;
	if ((text_page = codepage_open(options.codepage, &error)) == NULL)
		errx(2, "--codepage: %s", error.text);
	store_open(options.spool);
	signals = process_catch((const int[]){ SIGHUP, SIGINT, SIGTERM, 0 });
	front->define();
	start_jobs();
	if (options.inbox != NULL)
		inbox_open(options.inbox);
	if (options.operator_file != NULL)
		operator_open(options.operator_file);
	front->open();
	serve(front, signals);
	front->close();
	return 0;
}
