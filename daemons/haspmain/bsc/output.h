/* The streams that bring output. */
#ifndef BSC_OUTPUT_H
#define BSC_OUTPUT_H

#include <stdbool.h>
#include <stdint.h>

#include <hasp/link.h>

#include "../kind.h"

void output_event(const struct link_event *);

/* Opens a file that goes on exactly from the cut one of that number. */
void output_continue(uint8_t stream, uint64_t cut);

struct output_extent {
	uint64_t number, size;
};

/* Tells of the stream's open file, if it has one. */
void output_measure(uint8_t stream, struct output_extent *);

/* For the operator.  False if the stream has no file open. */
bool output_stop(uint8_t stream);
void output_mention(uint8_t stream);

/* After each block's events. */
void outputs_commit(void);

/* Each round, between calls too. */
void outputs_service(void);

/* When the answer may go; `busy` if commands or cards wait for the turn. */
uint64_t outputs_hold_until(bool busy);

/* Permits and pauses streams, before the answer; and it has gone. */
void outputs_regulate(void);
void outputs_answered(void);

bool outputs_flowing(void); /* a file is open, and not paused */
bool outputs_asked(void);   /* a request is unanswered */
bool outputs_idle(void);    /* no file is open or closing */

/* The call has ended. */
void outputs_cut(void);
void outputs_describe(stream_viewer *, void *context);

#endif
