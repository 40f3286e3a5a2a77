/* What a Hercules configuration offers: its lines, readers and printers. */
#ifndef HASPCTL_MACHINE_H
#define HASPCTL_MACHINE_H

#include <stdbool.h>
#include <stddef.h>

enum unit_kind { UNIT_LINE, UNIT_READER, UNIT_PRINTER, UNIT_PUNCH, UNIT_LOG };

/* It has a port or a path; with neither, `unfit` says why it is of no use. */
struct unit {
	enum unit_kind kind;
	unsigned address;
	char *host, *port, *path;
	const char *unfit;
	bool ebcdic;
	bool lacks_eof; /* a reader that does not end a deck */
};

struct machine {
	char *folder;	/* where Hercules runs, which paths start from */
	char *codepage; /* NULL if none is set */
	struct unit *units;
	size_t count;
};

/* Takes one statement, as words that NULL ends; ignores those of no concern. */
void machine_statement(struct machine *, char *const *words);

/* A path as Hercules would take it, to be freed. */
char *machine_path(const struct machine *, const char *);

void machine_free(struct machine *);

#endif
