/* Output devices: printers, punches, plotter and tape punch. */
#ifndef PRINTER_H
#define PRINTER_H

#include <stdbool.h>

#include "fault.h"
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
	unsigned address;
	bool lace_alone; /* no blank card follows a lace card */

	/* The operator's settings. */
	char classes[CLASSES_SIZE], forms[FORMS_SIZE];
	bool automatic, separators, pauses, drained, halted;
	bool paused; /* it is halted because it pauses after each output */
	bool unset;  /* its first output waits for $S, whatever the forms */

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

/* Gives an idle printer an output, if there is one for it. */
void printer_select(struct printer *, uint64_t now);

/* Says $HASP150. */
void printer_announce(const struct printer *);

/* fault_due, but saved messages are spared, so that tests can aim. */
bool printer_strikes(const struct printer *, enum fault);

/* The feed's next record has gone.  True if a fault wants a drop behind it. */
bool printer_advance(struct printer *);

/* What has gone need not go again, up to the top of its last page. */
void printer_checkpoint(struct printer *);

/* The whole file has gone, as far as JES2 would care. */
void printer_complete(struct printer *);

/* The file was cut: its output waits to go again from the checkpoint. */
void printer_abandon(struct printer *);

/* The operator's $B, $C, $E, $F, $I or $N, by its letter. */
void printer_order(struct printer *, char verb, const char *operand);

#endif
