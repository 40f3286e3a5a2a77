/* What JES2's system programmer and operator must have for a BSC line. */
#ifndef HASPCTL_RECIPE_H
#define HASPCTL_RECIPE_H

#include <hasp/config.h>

#define RECIPE_START_LINE                                                             \
	"enter $SLNE1 (or this line's number) at the MVS console; if it is started, " \
	"another station has it, and $ELNE1 frees it"

struct recipe {
	bool applies;	 /* the line is BSC, and its host may be JES2 or HASP */
	unsigned remote; /* the n of RMTn */
	char definition[96]; /* its statement */
};

/* With a remote of 0, for the one that the line signs on as. */
struct recipe recipe_for(const struct line *, unsigned remote);

/* With a unit of 0, Hercules is yet to be given the line too. */
void recipe_print(const struct line *, unsigned unit);

#endif
