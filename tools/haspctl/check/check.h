/* The steps of `haspctl check`.  Each says what it found. */
#ifndef HASPCTL_CHECK_H
#define HASPCTL_CHECK_H

#include <hasp/dialect.h>

#include "../haspctl.h"
#include "../recipe.h"

struct check {
	const struct task *task;
	const struct line *line;
	struct dialect *dialect;
	struct recipe recipe; /* for the remote in use, once that is known */
	unsigned timeout;     /* seconds for each step */
	bool started;	      /* the line runs only for the check */
	bool was_stopped;     /* by the operator, before it */
	char *folder;	      /* for the job, and gone afterwards */
	bool no_console;      /* the host answered on the printer */
	unsigned faults;
};

enum finding { OK, NOTE, FAULT, CURE };

/* Prints a line of the report, and counts it if it is a fault. */
void say(struct check *, enum finding, const char *, ...) PRINTF_LIKE(3, 4);

/* The host's command that starts a device of the remote's, such as "PR1". */
const char *check_start_command(
    const struct check *, const char *device, char text[ORDER_SIZE]);

/* The line, as control.h describes it, to be released; or NULL. */
json_t *check_state(const struct check *);

/* Halts the line if it was started for the check. */
void check_halt(struct check *);

/* False if the later steps would be of no use. */
bool check_signon(struct check *);
bool check_devices(struct check *); /* in its place, on a hercules line */
bool check_job(struct check *);

/* A hercules line's first stream of a kind that has a device, or NULL. */
const struct stream_config *check_device(const struct line *, enum stream_kind);

/*
 * Says so, and returns true, if a hercules line is in one of the troubles
 * listed, which are causes with a blank on each side.
 */
#define READER_TROUBLES " refused reader-busy reader-idle "
#define OUTPUT_TROUBLES " printer console-log disk "
bool check_trouble(struct check *, const char *troubles);

/*
 * Calls the host apart from the daemons, to see whether it takes the sign-on in
 * another discipline.  Nothing that the host sends is acknowledged.
 */
bool probe_signon(const struct line *, enum link_protocol);

/*
 * Whether it keeps one call in silence and turns the next away, as a reader
 * does.  If `held`, the first may be the line's own.
 */
bool probe_reader(const struct line *, bool held);

#endif
