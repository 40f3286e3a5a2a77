/*
 * The file "checkpoint": a heading, and a slot for each job number, so that a
 * change of state is one small write.  A failure ends the process.
 */
#ifndef CHECKPOINT_H
#define CHECKPOINT_H

#include "jobs.h"

/* Returns the next job number; 0 if the spool is new. */
unsigned checkpoint_open(void);
void checkpoint_set_next(unsigned number);

/* False if the slot is free. */
bool checkpoint_read(unsigned number, struct job_record *);
void checkpoint_write(const struct job_record *);

#endif
