/*
 * A station against a host in virtual time.  Each end's owner sends known
 * files and checks the other's, over a line that does its worst.
 */
#ifndef TESTS_SIMULATION_H
#define TESTS_SIMULATION_H

#include <hasp/link.h>

enum weather {
	CALM,	/* 9600 bit/s, no faults, and owners who are always ready */
	ROUGH,	/* frames lost, damaged, doubled and delayed; disconnects */
	HOSTILE /* so that an old acknowledgement passes for a new one */
};

struct scenario {
	uint64_t seed;
	enum link_protocol protocol;
	enum weather weather;
	unsigned cards, lines; /* CALM: the lengths of a deck and a listing */
	bool verbose;	       /* print each frame */
	bool dedicated;	       /* the host outlasts a call */
};

struct outcome {
	const char *fault; /* NULL if all was well */
	uint64_t ms, records, calls, duplicates, timeouts;
	uint64_t resumptions, restarts; /* on a dedicated line */
	uint64_t strings[2];   /* by role: the least that its records need */
	uint64_t idle_acks;    /* sent while a record was ready */
	uint64_t slack_blocks; /* sent with room for a record that was ready */
};

struct outcome simulate(const struct scenario *);

/* The rest is for simulation.c and simulation_owner.c. */

#define FLOWS 4

/* The files of one stream, or the endless one of a console. */
struct flow {
	uint8_t stream;
	unsigned files, records; /* in each file */
	unsigned file, put;	 /* the sender's place */
	enum { CLOSED, ASKED, OPEN, ENDED } state;
	unsigned files_got, got; /* the receiver's */
	bool to_permit, paused;
};

struct owner {
	struct simulation *simulation;
	struct owner *peer;
	struct link_options options;
	struct link *link;
	struct flow flows[FLOWS]; /* that it sends */
	size_t nflows;
	bool up, signed_off, all_paused;
	bool in_console; /* the open file holds commands or messages */
	uint64_t speak_at;
};

struct simulation {
	struct scenario scenario;
	struct outcome outcome;
	struct owner owners[2]; /* by role */
	uint64_t random, now;
	bool hung_up;
	bool host_gave_up; /* else a dedicated one goes on in the next call */

	/*
	 * An acknowledgement names no block.  So on a call where one was lost
	 * as it crossed another frame, all that can be asked is that the gap is
	 * seen.
	 */
	bool false_ack;
};

void owner_plan(struct owner *);
void owner_call(struct owner *);
void owner_call_again(struct owner *);
void owner_take_events(struct owner *);
void owner_work(struct owner *);
void owner_audit(struct owner *, const uint8_t *bytes, size_t);
bool owner_is_done(const struct owner *);

#endif
