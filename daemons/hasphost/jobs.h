/* The job queue. */
#ifndef JOBS_H
#define JOBS_H

#include <sys/queue.h>
#include <stdbool.h>
#include <stdint.h>

#include "text.h"

#define JOB_NUMBER_MAX 9999
#define JOB_MESSAGES 0 /* the number under which saved messages are printed */
#define JOB_OUTPUTS 64
#define FORMS_SIZE 5
#define CLASSES "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789"

enum job_state { JOB_FREE, JOB_READING, JOB_WAITING, JOB_OUTPUT };
enum job_typrun { TYPRUN_RUN, TYPRUN_SCAN, TYPRUN_COPY };

/* A job is on the queue of each kind of output that it has left. */
enum queue {
	QUEUE_PRINT,
	QUEUE_PUNCH,
	QUEUE_TAPE,
	QUEUE_PLOT,
	QUEUE_EXECUTE,
	QUEUES
};

/* A record in the job's output file, and a line of it if it is a pattern. */
struct position {
	int64_t offset;
	uint32_t line;
};

/* The data sets that go out as one file. */
struct output {
	int64_t start, end;
	struct position checkpoint;
	uint32_t records;
	uint8_t queue;
	uint8_t page_lines; /* 0: pages do not overflow */
	char class, forms[FORMS_SIZE], fcb[FORMS_SIZE];
	bool held, begun, done, bare; /* bare: it has no separators */
	uint8_t copies;		      /* still to follow this one */
};

/* What is stored.  To change it, change the format in checkpoint.c too. */
struct job_record {
	int64_t deck_size;
	uint32_t cards;
	uint16_t number;
	uint8_t state, typrun, page_lines, noutputs;
	char name[NAME_SIZE], programmer[21], room[5], class, msgclass;
	char complaint[40];	  /* why the reader deleted it */
	char route[2][NAME_SIZE]; /* of print and punch; "": our devices */
	bool held, deleted, cancelled, no_log;
	bool foreign;  /* it did not come from the remote */
	bool gated;    /* it is kept for a system in independent mode */
	bool purging;  /* its output is not wanted */
	bool started;  /* $HASP373 has been said */
	bool printing; /* a printer or a punch has some of its output */
	uint8_t copies;
	char forms[FORMS_SIZE];
	struct output outputs[JOB_OUTPUTS];
};

struct job {
	struct job_record r;
	const char *device; /* the reader that has it, or NULL */
	bool executing, rerun;
	bool delayed; /* by a namesake */
	bool sending[JOB_OUTPUTS];
	bool queued[QUEUES];
	TAILQ_ENTRY(job) entry[QUEUES];
};

/* Reads the checkpoint, and says whether there was one: a warm start. */
bool jobs_load(void);

/*
 * Deals with what was in hand when the last run ended.  A job that was being
 * read is deleted, and under Hercules is lost without print.
 */
void jobs_recover(void);

/* A cold start: every job goes without a word.  No device may have one. */
void jobs_forget(void);

/* The next job gets this number, or the first free one after it. */
void jobs_number_from(unsigned);

/* Whether a number is free, and a job with the next one; NULL if none is. */
bool jobs_have_room(void);
struct job *job_new(void);
struct job *job_new_messages(void);

struct job *job_find(unsigned number);
unsigned jobs_count(void);

bool job_is_sending(const struct job *);

/* In order of arrival. */
struct job *job_first(enum queue);
struct job *job_next(const struct job *, enum queue);

/* Records a change, and moves the job to the queues that it now belongs on. */
void job_save(struct job *);

/* Puts the job behind the others on a queue that it is on. */
void job_to_back(struct job *, enum queue);

/* As job_save, but a job with nothing left to send is purged and freed. */
void job_settle(struct job *);

#endif
