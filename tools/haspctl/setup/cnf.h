/* Hercules' configuration files: includes, symbols, quotes and comments. */
#ifndef HASPCTL_CNF_H
#define HASPCTL_CNF_H

#include <jansson.h>

#include "machine.h"
#include "reach.h"

struct cnf {
	const struct reach *reach;
	struct machine *machine; /* with its folder; the statements go there */
	json_t *symbols;	 /* an object; DEFSYM adds to it */
	json_t *included;	 /* an object: true for each file's path */
	json_t *missing;	 /* an array: a remark on each unread file */
};

/* Obeys the text of a file.  Nothing in it is run. */
void cnf_read(struct cnf *, const char *name, const char *text);

/* Takes the plain NAME=VALUE lines of an environment or a shell script. */
void cnf_assign(json_t *symbols, const char *text);

/* A file's text, to be freed; or NULL. */
char *cnf_fetch(const struct reach *, const char *path);

#endif
