/* What JES2's system programmer and operator must have for a BSC line. */
#ifndef HASPCTL_RECIPE_H
#define HASPCTL_RECIPE_H

#include <hasp/config.h>

/* Said wherever a new remote is advised. */
#define RECIPE_COLD_START \
	"a change to &NUMRJE needs a cold start, which empties JES2's spool"

struct recipe {
	unsigned remote;     /* the n of RMTn */
	char definition[96]; /* its statement */
};

/* With a remote of 0, for the one that the line signs on as. */
struct recipe recipe_for(const struct line *, unsigned remote);
void recipe_print(const struct line *);

#endif
