/* Takes jobs from the execution queue, one to each initiator. */
#ifndef INITIATOR_H
#define INITIATOR_H

#include <stdbool.h>
#include <stdint.h>

#include "jobs.h"

#define INITIATORS_MAX 16

extern bool initiator_drained;

/* Runs what is ready.  Returns when to call again if nothing else happens. */
uint64_t initiator_work(uint64_t now);

/* The job that is executing in an initiator, counted from 0; or NULL. */
const struct job *initiator_job(size_t);

/* A cold start: every initiator lets go of its job. */
void initiator_forget(void);

#endif
