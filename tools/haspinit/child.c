/* process_start cannot change user on the way, so the keeper forks. */
#include <fcntl.h>
#include <signal.h>
#include <unistd.h>

#include <hasp/roster.h>

#include "haspinit.h"

/* Goes by way of spare numbers, as a source may be another's target. */
void
child_arrange_fds(const int *fds, int count)
{
	const int null = open("/dev/null", O_RDWR);
	int spare[ROSTER_FD + 1];

	for (int i = 0; i < count; i++)
		spare[i] = fcntl(fds[i] == -1 ? null : fds[i], F_DUPFD, count);
	for (int i = 0; i < count; i++)
		if (dup2(spare[i], i) == -1)
			_exit(1);
	closefrom(count);
}

pid_t
child_fork(const int *fds, int count)
{
	sigset_t all, before;
	pid_t pid;

	/* The child must not run the keeper's handlers. */
	sigfillset(&all);
	sigprocmask(SIG_SETMASK, &all, &before);
	if ((pid = fork()) == 0) {
		setsid();
		child_arrange_fds(fds, count);
		for (int number = 1; number < NSIG; number++)
			signal(number, SIG_DFL);
	}
	sigprocmask(SIG_SETMASK, &before, NULL);
	return pid;
}
