/*
 * The job that is on its way to the card reader, and its "deck" notices.
 *
 * Its cards are read twice: first to learn which reader can carry them and
 * whether they have a gate.  What would let the host run the job, the gate's
 * opening or else every card, is put only after haspdisp's "end".
 */
#ifndef HERCULES_JOB_H
#define HERCULES_JOB_H

#include <stdbool.h>
#include <stdint.h>

#include <jansson.h>

#include "reader.h"

enum job_state {
	JOB_NONE,
	JOB_SURVEYING,
	JOB_READY,  /* for a reader */
	JOB_PASSING /* it has the reader's call */
};

enum job_state job_state(void);

/* There is none, nor has one failed just now for want of its cards. */
bool job_may_begin(void);

/* The requests "send" and "end". */
void job_begin(const json_t *request);
void job_end(void);

/* Call each round. */
void job_survey(void);

/* The reader that a ready job needs, from 1. */
unsigned job_reader(void);

/* Puts what it may into the reader, which is open; and at last ends the deck.
 */
void job_pass(void);

/* The reader's call, which this job had, is over. */
void job_conclude(enum reader_state, const char *why);

/* Sees that the host does not run it.  False if it is too late for that. */
bool job_withdraw(const char *flag, const char *why);

/* Of its own, put so far. */
uint64_t job_cards(void);

#endif
