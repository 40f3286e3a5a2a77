/* The remote's output devices: printers, punches, plotter and tape punch. */
#ifndef PRINTER_H
#define PRINTER_H

#include <stdbool.h>

#include <hasp/link.h>

#include "feed.h"

#define CLASSES_SIZE 40

enum printer_state {
	PRINTER_IDLE,
	PRINTER_SETUP,	 /* has an output, and waits for its forms */
	PRINTER_OPENING, /* has asked the remote's permission */
	PRINTER_SENDING,
	PRINTER_ENDING, /* all is acknowledged: the end of file is due */
	PRINTER_CLOSING
};

/* What becomes of the output when this file of it has been sent. */
enum sequel { SEQUEL_NONE, SEQUEL_RESUME, SEQUEL_REPEAT };

struct printer {
	uint8_t stream;
	enum queue queue;
	char name[FIELD_SIZE];

	/* The operator's settings. */
	char classes[CLASSES_SIZE], forms[FORMS_SIZE];
	bool automatic, separators, drained, halted;

	enum printer_state state;
	bool at_top; /* the paper is known to be at the top of a page */
	uint64_t retry_at;

	/* The output in hand, if `job` is not NULL. */
	struct job *job;
	struct output *output;
	struct feed feed;
	struct position sent; /* the checkpoint, once the block is taken */
	bool unacknowledged;
	enum sequel sequel;
};

enum printer_result {
	PRINTER_QUIET,
	PRINTER_SENT,
	PRINTER_SEND_AND_DROP, /* a fault: hang up behind this block */
	PRINTER_DROP
};

/* Gives an idle printer an output, if there is one for it. */
void printer_select(struct printer *, uint64_t now);

/* Puts on the line whatever the printer has for this turn. */
enum printer_result printer_send(struct printer *, struct link *);

void printer_event(struct printer *, enum link_event_kind, uint64_t now);

/* The file was cut: its output waits to go again from the checkpoint. */
void printer_abandon(struct printer *);

/* The operator's $B, $C, $E, $F, $I or $N, by its letter. */
void printer_order(struct printer *, char verb, const char *operand);

#endif
