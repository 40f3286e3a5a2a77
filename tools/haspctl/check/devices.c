/* The checkout of a hercules line's devices. */
#include <stdlib.h>
#include <string.h>

#include <hasp/alloc.h>
#include <hasp/doc.h>

#include "check.h"

static const struct trouble {
	const char *cause, *name;
	const char *cure; /* beyond what the line itself says */
} troubles[] = {
	{ "refused", "no reader",
	    "start Hercules, or correct the device; `haspctl setup FOLDER --dry-run` "
	    "shows what its configuration offers" },
	{ "reader-busy", "reader jammed",
	    "close any other program that is connected to it, then start it at the MVS console" },
	{ "reader-idle", "reader not started",
	    "start it at the MVS console, and see that device is Hercules' reader and that it has eof" },
	{ "printer", "printer or punch",
	    "see that the stream's device is the file that Hercules writes, and that "
	    "the daemons may read it: Hercules makes it with mode 0640" },
	{ "console-log", "console log",
	    "set console-log to the file of the printer that has the hardcopy log" },
	{ "stopped", "stopped by the operator", "haspctl signon LINE" },
	{ "disk", "spool", "make room there, or lower reserve" },
};

bool
check_trouble(struct check *check, const char *wanted)
{
	json_t *state = check_state(check);
	char *cause = xasprintf(" %s ", doc_text(state, "cause"));
	bool found = false;

	for (size_t i = 0; i < NITEMS(troubles); i++)
		if (strstr(wanted, cause) != NULL &&
		    doc_is(state, "cause", troubles[i].cause)) {
			say(check, FAULT, "%s: %s", troubles[i].name,
			    doc_text(state, "text"));
			say(check, CURE, "%s", troubles[i].cure);
			found = true;
		}
	free(cause);
	json_decref(state);
	return found;
}

const struct stream_config *
check_device(const struct line *line, enum stream_kind kind)
{
	for (size_t i = 0; i < line->nstreams; i++)
		if (STREAM_KIND(line->streams[i].stream) == kind &&
		    line->streams[i].device[0] != '\0')
			return &line->streams[i];
	return NULL;
}

bool
check_devices(struct check *check)
{
	if (check_device(check->line, STREAM_PRINTER) != NULL)
		return !check_trouble(check, " stopped disk ");
	say(check, FAULT, "no printer: no listing can come back");
	say(check, CURE,
	    "add stream \"pr1\" { device = \"FILE\" } to the line, with the file "
	    "that Hercules prints to");
	return false;
}
