/*
 * haspmain and haspdisp live and die together, so that each generation of them
 * starts from the spool alone, with no writer left from the one before.
 */
#include <sys/file.h>
#include <sys/wait.h>

#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <string.h>
#include <unistd.h>

#include <hasp/account.h>
#include <hasp/clock.h>
#include <hasp/io.h>
#include <hasp/log.h>
#include <hasp/notice.h>
#include <hasp/paths.h>
#include <hasp/roster.h>
#include <hasp/sys.h>

#include "haspinit.h"

#define STEP_MS 10
#define LEFTOVER_MS 3000 /* for a dead keeper's daemons to go by themselves */
#define LOCK_MS 20000
#define PARTNER_MS 120000 /* for one daemon to follow the other out */
#define BLAME_MS 500	  /* the same, after a failure */
#define ERRAND_MS 5000
#define KILL_MS 5000
#define STRANDED_MS 5000

static bool
failed(const struct keeper *keeper)
{
	return keeper->failure.text[0] != '\0';
}

static int
lock_line(struct keeper *keeper)
{
	const uint64_t start = clock_ms();
	int fd = openat(keeper->spool.fd, SPOOL_LOCK,
	    O_RDWR | O_CREAT | O_NOFOLLOW | O_CLOEXEC, 0600);

	if (fd == -1)
		return error_errno(&keeper->failure,
		    "cannot open %s/" SPOOL_LOCK, keeper->spool.path);
	while (flock(fd, LOCK_EX | LOCK_NB) == -1) {
		if (keeper->halting || clock_ms() - start > LOCK_MS) {
			close(fd);
			return error_set(&keeper->failure,
			    "another process keeps %s/" SPOOL_LOCK " locked",
			    keeper->spool.path);
		}
		if (clock_ms() - start > LEFTOVER_MS)
			roster_kill_daemons(keeper->roster);
		keep_watch(keeper, clock_ms() + STEP_MS);
	}
	return fd;
}

static _Noreturn void
run_daemon(const struct keeper *keeper, const char *name, enum roster_post post)
{
	const char *path = paths_program(name);
	struct error error;

	if (roster_join(ROSTER_FD, post) == -1)
		err(1, "cannot lock " ROSTER_FILE);
	if (account_enter(keeper->config, &error) == -1)
		errx(1, "%s", error.text);
	execl(
	    path, name, keeper->config->path, keeper->line->name, (char *)NULL);
	err(1, "cannot start %s", path);
}

/* In the background, a daemon's dying words go to the log. */
static int
open_complaints(const struct keeper *keeper)
{
	if (keeper->foreground)
		return dup(STDERR_FILENO);
	return openat(keeper->spool.fd, LOG_FILE,
	    O_WRONLY | O_APPEND | O_CREAT | O_NOFOLLOW, 0600);
}

static void
start_daemon(struct keeper *keeper, enum roster_post post, int notices,
    int requests, int lock)
{
	struct daemon *daemon =
	    post == ROSTER_MAIN ? &keeper->main : &keeper->dispatcher;
	int fds[] = { [STDIN_FILENO] = -1,
		[STDOUT_FILENO] = -1,
		[STDERR_FILENO] = open_complaints(keeper),
		[NOTICE_FD] = notices,
		[KEEPER_FD] = requests,
		[LINE_LOCK_FD] = lock,
		[ROSTER_FD] = keeper->roster };
	const pid_t pid = child_fork(fds, ROSTER_FD + 1);

	if (pid == 0)
		run_daemon(keeper, daemon->name, post);
	if (pid == -1)
		error_errno(&keeper->failure, "cannot start %s", daemon->name);
	else
		daemon->pid = daemon->group = pid;
	io_close(&fds[STDERR_FILENO]);
}

static void
start(struct keeper *keeper, int lock)
{
	int notices[2] = { -1, -1 }, requests[2] = { -1, -1 };

	if (sys_socket_pair(notices) == -1 || sys_packet_pair(requests) == -1)
		error_errno(&keeper->failure, "cannot make a socket");
	else {
		start_daemon(keeper, ROSTER_MAIN, notices[0], -1, lock);
		start_daemon(
		    keeper, ROSTER_DISPATCHER, notices[1], requests[1], lock);
	}
	keeper->requests = requests[0];
	io_close(&requests[1]);
	io_close(&notices[0]);
	io_close(&notices[1]);
}

void
generation_reaped(struct keeper *keeper, pid_t pid, int status)
{
	struct daemon *daemon =
	    pid == keeper->main.pid ? &keeper->main : &keeper->dispatcher;

	if (pid == daemon->pid) {
		daemon->pid = 0;
		daemon->status = status;
	}
}

/* Each daemon fails when the other has gone, so a signal is the first cause. */
static void
blame(struct keeper *keeper)
{
	const struct daemon *daemon = &keeper->main;
	int signal;

	if (daemon->status == 0 || WIFSIGNALED(keeper->dispatcher.status))
		daemon = &keeper->dispatcher;
	if (daemon->status == 0 || failed(keeper))
		return;
	signal = WIFSIGNALED(daemon->status) ? WTERMSIG(daemon->status) : 0;
	keeper->killed = signal == SIGKILL || signal == SIGTERM;
	if (signal != 0)
		error_set(&keeper->failure, "%s was ended by signal %d (%s)",
		    daemon->name, signal, strsignal(signal));
	else
		error_set(&keeper->failure, "%s failed with status %d",
		    daemon->name, WEXITSTATUS(daemon->status));
}

/* An empty group is forgotten, since its number may be given out again. */
static void
signal_daemon(struct daemon *daemon, int signal)
{
	if (daemon->pid != 0)
		account_signal(daemon->pid, signal);
	if (daemon->group != 0 &&
	    account_signal(-daemon->group, signal) == -1 && daemon->pid == 0)
		daemon->group = 0;
}

static bool
any_left(struct keeper *keeper)
{
	signal_daemon(&keeper->main, 0);
	signal_daemon(&keeper->dispatcher, 0);
	return keeper->main.group != 0 || keeper->dispatcher.group != 0 ||
	    keeper->nerrands > 0;
}

static bool
partner_left(struct keeper *keeper)
{
	return (keeper->main.pid != 0 || keeper->dispatcher.pid != 0) &&
	    !failed(keeper);
}

static void
wait_while(struct keeper *keeper, bool (*holds)(struct keeper *), uint64_t ms)
{
	const uint64_t deadline = clock_ms() + ms;

	while (holds(keeper) && clock_ms() < deadline)
		keep_watch(keeper, clock_ms() + STEP_MS);
}

static void
finish(struct keeper *keeper)
{
	const int first = keeper->main.pid == 0 ? keeper->main.status :
						  keeper->dispatcher.status;

	if (!WIFSIGNALED(first))
		wait_while(
		    keeper, partner_left, first == 0 ? PARTNER_MS : BLAME_MS);
	blame(keeper);
	if (!failed(keeper))
		wait_while(keeper, any_left, ERRAND_MS);
	/* First, so that neither takes the closed socket for a dead keeper. */
	signal_daemon(&keeper->dispatcher, SIGKILL);
	signal_daemon(&keeper->main, SIGKILL);
	io_close(&keeper->requests);
	errand_kill_all(keeper);
	wait_while(keeper, any_left, KILL_MS);
	keeper->main.group = keeper->dispatcher.group = 0;
}

void
generation_run(struct keeper *keeper)
{
	int lock;

	keeper->failure.text[0] = '\0';
	keeper->killed = false;
	keeper->main.status = keeper->dispatcher.status = 0;
	if ((lock = lock_line(keeper)) == -1)
		return;
	if (!keeper->halting)
		start(keeper, lock);
	while (keeper->main.pid != 0 && keeper->dispatcher.pid != 0 &&
	    !keep_stranded(keeper))
		keep_watch(keeper, clock_ms() + STRANDED_MS);
	if (keep_stranded(keeper))
		error_set(&keeper->failure, "%s/" ROSTER_FILE " was removed",
		    keeper->spool.path);
	finish(keeper);
	close(lock);
}
