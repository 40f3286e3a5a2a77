/* The best line that an installation offers. */
#ifndef HASPCTL_CHOOSE_H
#define HASPCTL_CHOOSE_H

#include <stdbool.h>
#include <stdio.h>

#include "survey.h"

struct choice {
	/* What the user has asked for, or NULL. */
	const char *protocol, *remote, *port;

	FILE *keys;	   /* gets the line's settings */
	FILE *notes;	   /* and this why, and what the user must still do */
	bool needs_recipe; /* JES2 is not known to have the line */
	unsigned unit;	   /* of that line, if Hercules has it already; or 0 */
};

/* Ends the program, saying what is lacking, if no line can be made. */
void choose_line(struct choice *, const struct survey *);

#endif
