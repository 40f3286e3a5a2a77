#include <sys/wait.h>

#include <errno.h>
#include <signal.h>
#include <unistd.h>

#include <hasp/sys.h>

#include "helper.h"

pid_t
helper_fork(int *report)
{
	sigset_t all, before;
	int ends[2], failure;
	pid_t pid;

	if (sys_pipe(ends, SYS_BLOCKING) == -1)
		return -1;
	sigfillset(&all);
	sigprocmask(SIG_SETMASK, &all, &before);
	pid = fork();
	failure = errno;
	if (pid != 0)
		sigprocmask(SIG_SETMASK, &before, NULL);
	*report = ends[pid == 0];
	close(ends[pid != 0]);
	if (pid == -1)
		close(*report);
	errno = failure;
	return pid;
}

void
helper_fail(int report)
{
	const int failure = errno;

	_exit(write(report, &failure, sizeof(failure)) == -1 ? 126 : 127);
}

int
helper_outcome(int report)
{
	int failure = 0;

	while (read(report, &failure, sizeof(failure)) == -1 && errno == EINTR)
		continue;
	close(report);
	errno = failure;
	return failure == 0 ? 0 : -1;
}

void
helper_reap(pid_t pid)
{
	const int saved = errno;

	while (waitpid(pid, NULL, 0) == -1 && errno == EINTR)
		continue;
	errno = saved;
}
