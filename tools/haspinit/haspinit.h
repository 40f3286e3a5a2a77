#ifndef HASPINIT_H
#define HASPINIT_H

#include <sys/types.h>

#include <stdbool.h>
#include <stdint.h>

#include <hasp/config.h>
#include <hasp/spool.h>

/* haspmain or haspdisp.  Each number is 0 once it names nothing. */
struct daemon {
	const char *name;
	pid_t pid, group;
	int status; /* from waitpid */
};

/* A haspcopy that has not been reaped. */
struct errand {
	pid_t pid;
	uid_t uid;
};

struct keeper {
	const struct config *config;
	const struct line *line;
	struct spool spool;
	bool foreground;
	pid_t pid; /* in the process that launched it */
	int roster, signals;
	bool halting, hurried;

	/* One generation of the daemons. */
	struct daemon main, dispatcher;
	int requests;	      /* keeper.h's socket */
	struct error failure; /* "" while all is well */
	bool killed;	      /* the failure came from outside */
	char *haspcopy;
	struct errand *errands;
	size_t nerrands;
};

/* inspect.c: refuses, or warns of, what would let users down later. */
int inspect_install(const struct config *, struct error *);
void inspect_line(const struct keeper *);

/* launch.c: starts a keeper, unless one is there, and waits for its line. */
int launch(struct keeper *, struct error *);

/* keep.c: the keeper's life, and one wait for whatever happens next. */
_Noreturn void keep(struct keeper *, int report);
void keep_watch(struct keeper *, uint64_t deadline);

/* Whether the line's folder holds that name. */
bool keep_marked(const struct keeper *, const char *name);

/* Nobody could find a line whose folder has been removed, to halt it. */
bool keep_stranded(const struct keeper *);

/* generation.c: runs the daemons until all of their processes are gone. */
void generation_run(struct keeper *);
void generation_reaped(struct keeper *, pid_t, int status);

/* errand.c: each haspcopy that the daemons ask for. */
void errand_start(struct keeper *);
void errand_reaped(struct keeper *, pid_t);
void errand_kill_all(struct keeper *);

/* charter.c: in a new child, becomes root and sets haspcopy's descriptors. */
int charter_issue(const struct keeper *, uid_t, struct error *);

/* child.c: forks a session leader, with default signals and these fds. */
pid_t child_fork(const int *fds, int count);
void child_arrange_fds(const int *fds, int count);

#endif
