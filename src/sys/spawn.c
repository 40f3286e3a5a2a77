#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <spawn.h>

#include <hasp/sys.h>

#include "helper.h"
#include "which.h"

/* Descriptors go by way of spare numbers, as a source may be a target too. */
static int
first_spare(const int *fds, int count)
{
	int spare = count;

	for (int i = 0; i < count; i++)
		if (fds[i] >= spare)
			spare = fds[i] + 1;
	return spare;
}

#if GLIBC_FROM(34)

static int
arrange_fds(posix_spawn_file_actions_t *actions, const int *fds, int count)
{
	const int spare = first_spare(fds, count);
	int failure = 0;

	for (int i = 0; i < count && failure == 0; i++)
		if (fds[i] != -1)
			failure = posix_spawn_file_actions_adddup2(
			    actions, fds[i], spare + i);
	for (int i = 0; i < count && failure == 0; i++)
		failure = fds[i] != -1 ?
		    posix_spawn_file_actions_adddup2(actions, spare + i, i) :
		    posix_spawn_file_actions_addopen(
			actions, i, "/dev/null", O_RDWR, 0);
	if (failure == 0)
		return posix_spawn_file_actions_addclosefrom_np(actions, count);
	/* A spare number beyond the limit is called a bad descriptor. */
	return failure == EBADF ? EMFILE : failure;
}

static void
reset_signals(posix_spawnattr_t *attributes)
{
	sigset_t set;

	sigemptyset(&set);
	posix_spawnattr_setsigmask(attributes, &set);
	sigfillset(&set);
	posix_spawnattr_setsigdefault(attributes, &set);
	posix_spawnattr_setflags(
	    attributes, POSIX_SPAWN_SETSIGMASK | POSIX_SPAWN_SETSIGDEF);
}

pid_t
sys_spawn(const char *path, char *const argv[], const int *fds, int count)
{
	posix_spawn_file_actions_t actions;
	posix_spawnattr_t attributes;
	pid_t pid = -1;
	int failure;

	posix_spawn_file_actions_init(&actions);
	posix_spawnattr_init(&attributes);
	reset_signals(&attributes);
	if ((failure = arrange_fds(&actions, fds, count)) == 0)
		failure = posix_spawn(
		    &pid, path, &actions, &attributes, argv, environ);
	posix_spawnattr_destroy(&attributes);
	posix_spawn_file_actions_destroy(&actions);
	errno = failure;
	return failure == 0 ? pid : -1;
}

#else

static int
place(int fd, int target)
{
	return fd == -1 || dup2(fd, target) == -1 ? -1 : 0;
}

/* The report ends up just behind the others, and closes on exec. */
static int
arrange_fds(const int *fds, int count, int *report)
{
	int spare = first_spare(fds, count);

	if (spare <= *report)
		spare = *report + 1;
	if (place(*report, spare + count) == -1)
		return -1;
	*report = spare + count;
	for (int i = 0; i < count; i++)
		if (fds[i] != -1 && place(fds[i], spare + i) == -1)
			return -1;
	for (int i = 0; i < count; i++)
		if (place(fds[i] != -1 ? spare + i : open("/dev/null", O_RDWR),
			i) == -1)
			return -1;
	if (place(*report, count) == -1)
		return -1;
	*report = count;
	closefrom(count + 1);
	return fcntl(*report, F_SETFD, FD_CLOEXEC);
}

static void
reset_signals(void)
{
	sigset_t none;

	for (int number = 1; number < NSIG; number++)
		signal(number, SIG_DFL);
	sigemptyset(&none);
	sigprocmask(SIG_SETMASK, &none, NULL);
}

pid_t
sys_spawn(const char *path, char *const argv[], const int *fds, int count)
{
	int report;
	pid_t pid = helper_fork(&report);

	if (pid == 0) {
		if (arrange_fds(fds, count, &report) != -1) {
			reset_signals();
			execv(path, argv);
		}
		helper_fail(report);
	}
	if (pid == -1 || helper_outcome(report) == 0)
		return pid;
	helper_reap(pid);
	return -1;
}

#endif
