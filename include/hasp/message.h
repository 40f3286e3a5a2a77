/* What a line on the host's console means. */
#ifndef HASP_MESSAGE_H
#define HASP_MESSAGE_H

#include <stdbool.h>
#include <stdint.h>

#include <hasp/dialect.h>

/* Room for the host's 8 and 20 characters, in UTF-8. */
#define JOB_NAME_SIZE 33
#define JOB_PROGRAMMER_SIZE 81
#define CLASSES_SIZE 37
#define TAG_SIZE 9 /* eight hexadecimal digits */

/* Batch jobs, started tasks and time-sharing users are numbered apart. */
enum job_type { JOB_BATCH, JOB_STARTED_TASK, JOB_TIME_SHARING };

/* What is not known is 0 or "". */
struct job_id {
	enum job_type type;
	unsigned number;
	char name[JOB_NAME_SIZE];
	char programmer[JOB_PROGRAMMER_SIZE];
};

enum message_kind {
	MESSAGE_OTHER,
	MESSAGE_ACKNOWLEDGED, /* job, device, reader: a JOB card was read */
	MESSAGE_SKIPPING,     /* device, reader: cards with no JOB card */
	MESSAGE_FORMS,	      /* job, device, form, command */
	MESSAGE_PAUSED,	      /* device, command */
	MESSAGE_TAGGED,	      /* job, room, tag: the station's own card */
	MESSAGE_MOVED,	      /* job, state; device and count if it is on one */
	MESSAGE_SENDING,      /* job, stream: the next file there is its own */
	MESSAGE_DROPPED,      /* job: the host stopped while reading it */
	MESSAGE_WARM_START,   /* the host has started again, with its jobs */
	MESSAGE_COLD_START,   /* and without them */
	MESSAGE_MARKER,	      /* tag: the echo of $UXtag, in upper case */
	MESSAGE_STATUS,	      /* job, state, held, gated; device or route */
	MESSAGE_HELD_SETS,    /* job, classes, count: its held data sets */
	MESSAGE_READY_SETS,   /* the same of those that wait for a device */
	MESSAGE_CLASSES,      /* classes, separators: of a displayed device */
	MESSAGE_NOT_FOUND,    /* the job's name, if it was asked for by name */
	MESSAGE_OPERATOR,     /* text: from the host's or a remote's operator */
	MESSAGE_REPLY	      /* any other answer to a command */
};

enum host_state {
	HOST_UNKNOWN,
	HOST_READING, /* on a reader */
	HOST_AWAITING_EXECUTION,
	HOST_EXECUTING,
	HOST_AWAITING_OUTPUT, /* ended; its output is not queued yet */
	HOST_OUTPUT_QUEUED,
	HOST_ON_DEVICE,	    /* on a printer or punch */
	HOST_AWAITING_PURGE /* or purged: no more output will come */
};

struct message {
	enum message_kind kind;
	bool answer; /* it can be part of the answer to a command */
	struct job_id job;
	enum host_state state;
	bool held;
	bool punch; /* the device that has stopped is one */
	bool gated; /* it waits for a system that does not exist */
	enum { SEPARATORS_UNTOLD, SEPARATORS_ON, SEPARATORS_OFF } separators;
	uint8_t stream;
	unsigned count, room;
	char classes[CLASSES_SIZE];
	unsigned reader; /* the remote's unit, from 1; 0 if not told */
	char device[JOB_NAME_SIZE];
	char form[JOB_NAME_SIZE];
	char command[ORDER_SIZE]; /* that starts the device again */
	char tag[JOB_NAME_SIZE];  /* JES2 echoes 6 characters of it */
	char text[256];
};

/* Takes a line of UTF-8, with or without its time and job columns. */
void message_parse(const struct dialect *, const char *text, struct message *);

#endif
