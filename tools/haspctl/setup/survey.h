/* Finding a Hercules installation, and learning what it has. */
#ifndef HASPCTL_SURVEY_H
#define HASPCTL_SURVEY_H

#include "machine.h"
#include "reach.h"
#include "stock.h"

struct survey {
	struct reach reach;
	const struct stock *stock; /* as the user says, or as it is found */
	const struct relay *relay;
	char *file; /* its configuration; NULL if it is taken as shipped */
	struct machine machine;
};

/*
 * Each fills in a survey that has its reach, and perhaps its stock.  A place is
 * a folder or a configuration file; if it will not do, the program ends.
 */
void survey_place(struct survey *, const char *place);

/* Looks in the usual places; a stock that is in none is taken as shipped. */
void survey_search(struct survey *);

/* For a stock whose ports are at that host. */
void survey_shipped(struct survey *, const char *host);

void survey_free(struct survey *);

#endif
