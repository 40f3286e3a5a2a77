/* The steps of `haspctl check`.  Each says what it found. */
#ifndef HASPCTL_CHECK_H
#define HASPCTL_CHECK_H

#include "../haspctl.h"
#include "../recipe.h"

struct check {
	const struct task *task;
	const struct line *line;
	struct recipe recipe;
	unsigned timeout; /* seconds for each step */
	bool started;	  /* the line runs only for the check */
	char *folder;	  /* for the job, and gone afterwards */
	unsigned faults;
};

enum finding { OK, NOTE, FAULT, CURE };

/* Prints a line of the report, and counts it if it is a fault. */
void say(struct check *, enum finding, const char *, ...) PRINTF_LIKE(3, 4);

/* Halts the line if it was started for the check. */
void check_halt(struct check *);

/* False if the later steps would be of no use. */
bool check_signon(struct check *);
void check_job(struct check *);

/*
 * Calls the host apart from the daemons, to see whether it takes the sign-on in
 * another discipline.  Nothing that the host sends is acknowledged.
 */
bool probe_signon(const struct line *, enum link_protocol);

#endif
