/* The operands of JES2's own cards.  Each returns false if they are invalid. */
#ifndef JECL_H
#define JECL_H

#include "jobs.h"

bool jecl_jobparm(struct job_record *, const char *operands);
bool jecl_route(struct job_record *, const char *operands);

/* The list of systems of SYSAFF, or of $TJ's S. */
bool jecl_affinity(struct job_record *, const char *list);

#endif
