/* What the place named for an output turns out to be. */
#ifndef HASPCOPY_PLACE_H
#define HASPCOPY_PLACE_H

#include <sys/stat.h>

#include <limits.h>

#include "errand.h"

enum place_kind { PLACE_FOLDER, PLACE_NEW_FILE, PLACE_FILE, PLACE_PROGRAM };

struct place {
	enum place_kind kind;
	char path[PATH_MAX];
	char folder[PATH_MAX]; /* the path itself, or its parent */
	struct stat status;    /* of an existing file */
};

/* Fills in the request from its ticket, if it has one. */
int place_aim(struct errand *);

/* Follows the request's directory, place and opt_in. */
int place_find(struct errand *, struct place *);

/* Fails if another user has put something in a program's place meanwhile. */
int place_check_program(struct errand *, const char *path);

#endif
