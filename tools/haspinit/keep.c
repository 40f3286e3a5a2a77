/* The keeper of one line: it starts the daemons again until it is halted. */
#include <sys/param.h>
#include <sys/stat.h>
#include <sys/wait.h>

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <hasp/account.h>
#include <hasp/alloc.h>
#include <hasp/clock.h>
#include <hasp/io.h>
#include <hasp/log.h>
#include <hasp/paths.h>
#include <hasp/process.h>
#include <hasp/roster.h>
#include <hasp/sys.h>

#include "haspinit.h"

#define HEALTHY_MS 2000 /* a life this long forgives earlier failures */
#define FIRST_PAUSE_MS 100
#define KILLED_PAUSE_MS 400
#define LAST_PAUSE_MS 60000
#define LOOK_MS 500

bool
keep_marked(const struct keeper *keeper, const char *name)
{
	return faccessat(keeper->spool.fd, name, F_OK, AT_EACCESS) == 0;
}

bool
keep_stranded(const struct keeper *keeper)
{
	struct stat st;

	return fstat(keeper->roster, &st) == 0 && st.st_nlink == 0;
}

static bool
must_halt(const struct keeper *keeper)
{
	return keeper->halting || keep_marked(keeper, SPOOL_STOP) ||
	    keep_stranded(keeper);
}

static void
pass_on_halt(struct keeper *keeper)
{
	int fd = openat(keeper->spool.fd, SPOOL_STOP,
	    O_WRONLY | O_CREAT | O_NOFOLLOW | O_NONBLOCK, 0644);

	io_close(&fd);
	keeper->halting = true;
	if (keeper->main.pid != 0)
		account_signal(keeper->main.pid, SIGTERM);
}

static void
take_signals(struct keeper *keeper)
{
	int number, status;
	pid_t pid;

	while ((number = process_next_signal()) != 0) {
		if (number == SIGUSR1)
			keeper->hurried = true;
		else if (number != SIGCHLD)
			pass_on_halt(keeper);
	}
	while ((pid = waitpid(-1, &status, WNOHANG)) > 0) {
		generation_reaped(keeper, pid, status);
		errand_reaped(keeper, pid);
	}
}

void
keep_watch(struct keeper *keeper, uint64_t deadline)
{
	struct pollfd fds[] = { { keeper->signals, POLLIN, 0 },
		{ keeper->requests, POLLIN, 0 } };

	if (poll(fds, NITEMS(fds), clock_timeout(deadline)) <= 0)
		return;
	if (fds[0].revents != 0)
		take_signals(keeper);
	if (fds[1].revents != 0)
		errand_start(keeper);
}

static void
mark_dead(const struct keeper *keeper, const char *reason)
{
	char *text = xasprintf("%s\n", reason);

	file_replace(keeper->spool.fd, SPOOL_DEAD, text, strlen(text), 0644);
	free(text);
}

static void
pause_for(struct keeper *keeper, uint64_t ms)
{
	const uint64_t deadline = clock_ms() + ms;

	while (clock_ms() < deadline && !keeper->hurried && !must_halt(keeper))
		keep_watch(keeper, MIN(deadline, clock_ms() + LOOK_MS));
	keeper->hurried = false;
}

/* The daemons read the file afresh, and would use an unlocked spool. */
static bool
spool_has_moved(const struct keeper *keeper)
{
	struct error ignored;
	struct config *now = config_load(keeper->config->path, &ignored);
	bool moved =
	    now != NULL && strcmp(now->spool, keeper->config->spool) != 0;

	if (now != NULL)
		config_free(now);
	return moved;
}

/* Returns why the line has stopped. */
static const char *
serve(struct keeper *keeper)
{
	uint64_t pause = 0;

	for (;;) {
		const uint64_t start = clock_ms();

		generation_run(keeper);
		if (keeper->failure.text[0] != '\0') {
			log_note("%s", keeper->failure.text);
			mark_dead(keeper, keeper->failure.text);
		}
		if (clock_ms() - start > HEALTHY_MS)
			pause = 0;
		if (keeper->killed)
			pause = MIN(pause, KILLED_PAUSE_MS);
		pause_for(keeper, pause);
		if (must_halt(keeper))
			return "halted by the operator";
		if (spool_has_moved(keeper))
			return "halted, as the configuration now names another spool";
		pause = MIN(MAX(pause * 2, FIRST_PAUSE_MS), LAST_PAUSE_MS);
		log_note("starting the daemons again");
		unlinkat(keeper->spool.fd, SPOOL_DEAD, 0);
	}
}

static void
detach(struct keeper *keeper)
{
	static const int signals[] = { SIGTERM, SIGINT, SIGHUP, SIGUSR1,
		SIGCHLD, 0 };
	const int null = open("/dev/null", O_RDWR);
	sigset_t none;

	setsid();
	dup2(null, STDIN_FILENO);
	dup2(null, STDOUT_FILENO);
	if (!keeper->foreground)
		dup2(null, STDERR_FILENO);
	close(null);
	keeper->signals = process_catch(signals);
	sigemptyset(&none);
	sigprocmask(SIG_SETMASK, &none, NULL);
	/* A container may have no init to reap a dead daemon's children. */
	sys_adopt_orphans();
}

/* After a keeper's sudden death the log goes on, since it tells of that. */
static void
begin(struct keeper *keeper)
{
	const int folder = keeper->spool.fd;
	const bool after_death = keep_marked(keeper, LOG_FILE) &&
	    !keep_marked(keeper, SPOOL_DEAD) &&
	    !keep_marked(keeper, SPOOL_STOP);

	if (ftruncate(keeper->roster, 0) == 0)
		dprintf(keeper->roster, "%ld\n", (long)getpid());
	if (!after_death)
		renameat(folder, LOG_FILE, folder, LOG_OLD_FILE);
	unlinkat(folder, SPOOL_STOP, 0);
	unlinkat(folder, SPOOL_DEAD, 0);
	log_open(keeper->config, &keeper->spool, "haspinit");
	log_note("line %s started%s", keeper->line->name,
	    after_death ? ", after ending without a halt" : "");
}

void
keep(struct keeper *keeper, int report)
{
	const char *reason;

	detach(keeper);
	if (roster_join(keeper->roster, ROSTER_KEEPER) == -1)
		exit(errno == EAGAIN ? 0 : 1);
	keeper->requests = -1;
	keeper->main.name = "haspmain";
	keeper->dispatcher.name = "haspdisp";
	keeper->haspcopy = paths_program("haspcopy");
	begin(keeper);
	close(report);
	reason = serve(keeper);
	mark_dead(keeper, reason);
	log_note("line %s %s", keeper->line->name, reason);
	exit(ftruncate(keeper->roster, 0) == 0 ? 0 : 1);
}
