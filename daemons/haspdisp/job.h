/* The job records, and the ways of finding one. */
#ifndef HASPDISP_JOB_H
#define HASPDISP_JOB_H

#include <sys/queue.h>
#include <sys/tree.h>
#include <sys/types.h>

#include <stdbool.h>
#include <stdint.h>

#include <jansson.h>

#include <hasp/error.h>
#include <hasp/message.h>

enum job_state {
	JOB_QUEUED,
	JOB_HELD,
	JOB_SENDING, /* no end of file has gone, so the host cannot run it */
	JOB_ENDING,  /* the end of file may have gone */
	JOB_DOUBT,   /* and the line dropped */
	JOB_SENT,
	JOB_OUTPUT_HELD,
	JOB_DELIVERED,
	JOB_CANCELLED,
	JOB_REFUSED,
	JOB_LOST,
	JOB_STATES
};

enum job_list {
	JOBS_CHANGED,	 /* not yet written, or shown to watchers */
	JOBS_AT_HOST,	 /* wholly or partly, in the order sent */
	JOBS_UNNUMBERED, /* those of them with no number yet */
	JOBS_CUT,	 /* the listing of a deleted half may yet come */
	JOBS_GONE,	 /* the host is done with it, but we are not */
	JOB_LISTS
};

#define JOB_ID_SIZE 40

struct job {
	uint64_t deck;
	unsigned index; /* in the deck, from 1 */
	char id[JOB_ID_SIZE];
	json_t
	    *ticket; /* queue.h's, with this job's entry in place of "jobs" */
	const char *name;
	uid_t uid;

	/* What jobsout keeps. */
	enum job_state state;
	int64_t number;	 /* the host's; 0 until known */
	int64_t reader;	 /* of the last try */
	int64_t tries;	 /* that were cut */
	int64_t punched; /* records that the host counted; -1 until known */
	int64_t updated; /* seconds since the epoch */
	bool gone;	 /* the host no longer has it */
	bool given_up;	 /* held or in doubt, and waiting for a person */
	bool cancelled;	 /* by its owner, or the operator */
	bool to_cancel;	 /* and the host is still to be told */
	bool superseded; /* its number has been given out again */
	json_t *receipt; /* the host's acknowledgement, a string */
	json_t *note;	 /* a string */
	json_t *halves;	 /* numbers of its deleted halves; 0 where unknown */
	json_t *outputs; /* as filed */
	json_t *result;

	/* What a restart forgets. */
	bool recorded;	    /* jobsout has its ticket */
	bool unwritten;	    /* and lacks a change */
	unsigned call;	    /* on which it was sent, or found gone */
	unsigned seen_call; /* on which the host last showed it */
	bool sure;   /* its number came on the console during that call */
	bool passed; /* the host acknowledged a later job and not this one */
	bool receipt_is_last; /* the host will not send it again */
	bool skipped;	      /* the host spoke of cards with no JOB card */
	int64_t cards_sent, lines;
	enum host_state host_state;
	unsigned arriving, pending; /* outputs on the line; here but unfiled */
	unsigned delivering;
	uint64_t changed_at; /* clock_ms when its state last changed */
	uint64_t retry_at;   /* let other jobs go first until then */
	uint64_t ask_at, ask_interval, queued_at;
	bool asking, surveyed, cancelling;
	uint64_t sent_output; /* the last output begun when it was sent */
	uint64_t gone_at, gone_output; /* the last output begun by then */

	RB_ENTRY(job) by_id, by_turn, by_number, by_time;
	TAILQ_ENTRY(job) links[JOB_LISTS];
	bool listed[JOB_LISTS], in_turn;
	enum job_state counted;
};

/* Takes the ticket over. */
struct job *job_new(uint64_t deck, unsigned index, json_t *ticket);
void job_free(struct job *);

/* After any change: files the job again, records it and shows it. */
void job_changed(struct job *);

/* After a change that only watchers need to know of. */
void job_progress(struct job *);

/* A new state ends the old note. */
void job_set_state(struct job *, enum job_state);
void job_set_note(struct job *, const char *, ...) PRINTF_LIKE(2, 3);
void job_clear_note(struct job *);

/* Takes the number from whoever had it, and returns that job or NULL. */
struct job *job_set_number(struct job *, int64_t number);

/* When to ask the host about it next; CLOCK_NEVER for not at all. */
void job_ask_at(struct job *, uint64_t);

bool job_final(const struct job *);
bool job_at_host(const struct job *);
size_t job_count(enum job_state);

/* The sum over its outputs of a count that join.h names. */
int64_t job_filed(const struct job *, const char *count);

struct job *job_find(uint64_t deck, unsigned index);
struct job *job_with_id(const char *);
struct job *job_with_number(int64_t);
struct job *job_with_key(uid_t, const char *);
struct job *job_next_to_ask(void);

/* In order of queueing: the first at or after a place, or a neighbour. */
struct job *job_from(uint64_t deck, unsigned index);
struct job *job_next(struct job *);
struct job *job_last(void);
struct job *job_previous(struct job *);

/* The same, among the jobs whose cards are still needed. */
struct job *job_next_unsent(uint64_t deck, unsigned index);

struct job *job_list_first(enum job_list);
struct job *job_take_changed(void);

#define JOB_FOREACH(job, list)                            \
	for ((job) = job_list_first(list); (job) != NULL; \
	     (job) = TAILQ_NEXT(job, links[list]))

#endif
