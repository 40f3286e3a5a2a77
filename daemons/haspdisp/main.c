/* haspdisp: keeps a line's job records, files its output and tells users. */
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>

#include <err.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <hasp/clock.h>
#include <hasp/log.h>
#include <hasp/notice.h>
#include <hasp/paths.h>
#include <hasp/process.h>

#include "base/loop.h"
#include "base/station.h"
#include "clients/request.h"
#include "delivery/deliver.h"
#include "delivery/errand.h"
#include "delivery/hot.h"
#include "delivery/sque.h"
#include "delivery/tell.h"
#include "journal/damage.h"
#include "journal/intake.h"
#include "journal/sweep.h"
#include "offline.h"
#include "pipe/pipe.h"
#include "turn.h"

/* Whatever is unfinished after this is taken up at the next start. */
#define FINISH_MS 60000

/* Long enough for whoever is ending all of the processes to reach this one. */
#define ORPHAN_PAUSE_MS 1000

static const char usage[] = "usage: haspdisp [--offline] CONFIG LINE\n"
			    "haspinit starts this program; see haspdisp(8).\n";

static void
take_signals(int fd)
{
	int status;
	pid_t pid;

	(void)fd;
	while (process_next_signal() != 0)
		continue;
	while ((pid = waitpid(-1, &status, WNOHANG)) > 0)
		sque_reaped(pid, status);
}

/*
 * Without the keeper nothing can be filed, and nothing would start us again.
 * Only root can replace that of a system-wide install.
 */
static void
keeper_gone(int fd)
{
	char *haspinit = paths_program("haspinit");

	(void)fd;
	log_note("haspinit has gone");
	unlinkat(station.spool.fd, SPOOL_CONTROL, 0);
	close(NOTICE_FD);
	if (*station.config->account != '\0' || getenv(LOG_ECHO_VARIABLE))
		exit(1);
	poll(NULL, 0, ORPHAN_PAUSE_MS);
	if (faccessat(station.spool.fd, SPOOL_STOP, F_OK, 0) == 0 ||
	    faccessat(station.spool.fd, SPOOL_JOBS, F_OK, 0) == -1)
		exit(1);
	closefrom(STDERR_FILENO + 1);
	setenv("HASP_CONF", station.config->path, 1);
	execl(haspinit, "haspinit", station.line->name, (char *)NULL);
	err(1, "cannot start %s", haspinit);
}

/* Each step acts on what the events and the steps before it have changed. */
static void
advance(void)
{
	hot_run();
	intake_run();
	damage_run();
	sweep_run();
	turn_take(false);
	pipe_run();
	sque_run();
	tell_run();
	errand_run();
	client_run();
}

static bool
is_finished(void)
{
	static uint64_t finish_by;

	if (station.pipe != NULL)
		return false;
	if (finish_by == 0)
		finish_by = clock_ms() + FINISH_MS;
	return !(deliver_busy() || tell_busy()) || loop_due(finish_by);
}

/* Each client and each part of an output takes a descriptor. */
static void
take_descriptors(void)
{
	struct rlimit limit;

	if (getrlimit(RLIMIT_NOFILE, &limit) == 0) {
		limit.rlim_cur = limit.rlim_max;
		setrlimit(RLIMIT_NOFILE, &limit);
	}
}

static int
start(struct error *error)
{
	static const int signals[] = { SIGCHLD, SIGHUP, SIGINT, 0 };
	json_t *calling = json_pack("{s:s}", "state", "calling");

	station_set_state(calling);
	json_decref(calling);
	take_descriptors();
	loop_watch(process_catch(signals), take_signals);
	loop_watch(KEEPER_FD, keeper_gone);
	tell_start();
	if (intake_listen(error) == -1 || turn_start(error) == -1 ||
	    client_listen(request_serve, error) == -1)
		return -1;
	pipe_open();
	turn_take(true);
	return 0;
}

static void
finish(void)
{
	unlinkat(station.spool.fd, SPOOL_CONTROL, 0);
	turn_take(true);
	loop_flush();
}

int
main(int argc, char *argv[])
{
	struct error error;

	station.offline = argc == 4 && strcmp(argv[1], "--offline") == 0;
	process_help(argc, argv, usage);
	if (argc != 3 && !station.offline) {
		fputs(usage, stderr);
		return 2;
	}
	umask(077);
	if (station_configure(argv[argc - 2], argv[argc - 1], &error) == -1 ||
	    spool_open(&station.spool, station.config->spool,
		station.line->name, &error) == -1)
		errx(1, "%s", error.text);
	log_open(station.config, &station.spool, "haspdisp");
	if (station.offline)
		offline_serve();
	if (start(&error) == -1) {
		log_note("%s", error.text);
		return 1;
	}
	for (advance(); !is_finished(); advance())
		loop_wait(station_tick);
	finish();
	return 0;
}
