/* One call on the line, from the sign-on to the hang-up. */
#ifndef CALL_H
#define CALL_H

#include <stdbool.h>
#include <stdint.h>

#include <hasp/device.h>
#include <hasp/link.h>

struct call {
	struct device *device; /* NULL: nobody is on the line */
	struct link *link; /* on a dedicated line, it may outlast its caller */
	bool over;	   /* hang up now */
	bool ended;	   /* and by the host's own choice, not by a drop */
	bool unanswered;   /* hang up once the frame in hand is taken */
	bool last_frame;   /* hang up after the next frame */
	bool signing_off;  /* start no more output */
	bool signoff_sent;
	bool silent;	   /* a fault: say no more */
	bool stuck;	   /* a fault: take no more */
	bool digesting;	   /* cards have come, so ask for one turn's rest */
	uint64_t heard_at; /* when bytes last came */
	size_t next_printer;
};

static inline uint64_t
earlier(uint64_t a, uint64_t b)
{
	return a < b ? a : b;
}

/* Whether a drop leaves a file open, for the next caller to go on with. */
bool call_is_dedicated(void);

/* Takes over a device that is up. */
void call_begin(struct call *, struct device *, uint64_t now);

/*
 * Both hang up.  But call_end, after a drop in mid-file on a dedicated line,
 * leaves the file open for the next caller.
 */
void call_end(struct call *);
void call_hang_up(struct call *);

/* Takes in what the remote has sent. */
void call_listen(struct call *, uint64_t now);

/* Answers if it is time.  Returns when to be called again at the latest. */
uint64_t call_answer(struct call *, uint64_t now);

/* Acts on the link's events (receive.c). */
void call_events(struct call *, uint64_t now);

#endif
