/* A child that does one thing, and tells its parent why it could not. */
#ifndef SYS_HELPER_H
#define SYS_HELPER_H

#include <sys/types.h>

/* As fork(2), with all signals blocked in the child.  Each gets a *report. */
pid_t helper_fork(int *report);

/* In the child: passes errno on. */
_Noreturn void helper_fail(int report);

/* In the parent: 0 once the child has exited or become another program. */
int helper_outcome(int report);

void helper_reap(pid_t);

#endif
