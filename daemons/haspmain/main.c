/* haspmain: owns a line's device, and takes its turn. */
#include <sys/wait.h>

#include <err.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>

#include <hasp/doc.h>
#include <hasp/process.h>

#include "child.h"
#include "disk.h"
#include "kind.h"
#include "operator.h"
#include "pipe.h"
#include "station.h"
#include "store.h"
#include "watch.h"

static const char usage[] = "usage: haspmain CONFIG LINE\n"
			    "haspinit starts this program; see haspmain(8).\n";

static const struct line_kind *line;
static bool started;

static void
obey(const json_t *request)
{
	if (json_object_get(request, "client") != NULL) {
		operator_request(line, request);
	} else if (doc_is(request, "op", "start")) {
		store_number_from((uint64_t)doc_number(request, "output"));
		started = true;
	} else {
		line->request(request);
	}
}

static void
take_requests(void)
{
	json_t *request;

	while ((request = notice_request()) != NULL) {
		obey(request);
		json_decref(request);
	}
}

static void
take_signals(void)
{
	int number;

	while ((number = process_next_signal()) != 0)
		if (number != SIGCHLD)
			line->halt(false);
	/* How a child fared is told by its socket. */
	while (waitpid(-1, NULL, WNOHANG) > 0)
		continue;
}

static void
run(void)
{
	int signals =
	    process_catch((const int[]){ SIGTERM, SIGINT, SIGCHLD, 0 });

	for (;;) {
		if (watch_ready(signals))
			take_signals();
		take_requests();
		if (started)
			line->service();
		if (line->halted())
			return;
		children_service();
		notice_watch();
		watch_fd(signals, POLLIN);
		watch_wait();
	}
}

int
main(int argc, char *argv[])
{
	struct error error;

	process_help(argc, argv, usage);
	if (argc != 3) {
		fputs(usage, stderr);
		return 2;
	}
	if (station_load(argv[1], argv[2], &error) == -1)
		errx(1, "%s", error.text);
	line = station->line->hercules ? &hercules_line : &bsc_line;
	disk_measure();
	notice_open();
	run();
	notice_close();
	return 0;
}
