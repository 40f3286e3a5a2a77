/* What a job's listed cards say of it. */
#ifndef LISTING_STATEMENT_H
#define LISTING_STATEMENT_H

#include <hasp/listing.h>

struct statements {
	bool numbered;	 /* by the converter, as MVS does */
	bool continued;	 /* the JOB statement has another card */
	bool copy, scan; /* TYPRUN */
	bool restart;	 /* it starts at a later step */
	unsigned steps;	 /* that are listed; there may be more */
};

/* Takes the JOB card's operands, and sets the programmer from them. */
void statement_begin(
    struct statements *, const char *operands, struct job_id *);

/* Takes each card; sets the identity's tag, room, copies and usr. */
void statement_read(struct statements *, const struct dialect *,
    const char *text, struct identity *);

#endif
