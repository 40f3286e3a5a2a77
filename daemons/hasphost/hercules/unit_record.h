/* A local printer or punch: JES2's records become Hercules' bytes. */
#ifndef UNIT_RECORD_H
#define UNIT_RECORD_H

#include "../printer.h"
#include "outlet.h"

struct unit_record {
	struct printer *printer;
	struct outlet outlet;
	bool ebcdic;
	unsigned line;	/* where the paper is, from 1 */
	bool line_used; /* something is printed there */
	bool worked;	/* since it last said that it was inactive */
	uint64_t checkpoint_at;
};

/* Takes the statement of --printer or --punch; exits if it is wrong. */
void unit_record_define(
    struct unit_record *, enum queue, unsigned unit, const char *statement);

/* Writes some of what there is.  True if it can go on at once. */
bool unit_record_work(struct unit_record *, uint64_t now);

#endif
