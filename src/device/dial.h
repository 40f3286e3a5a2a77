/* Making a modem call a number, by AT commands or V.25bis. */
#ifndef DEVICE_DIAL_H
#define DEVICE_DIAL_H

#include "kind.h"

enum dial_step {
	DIAL_ON_HOOK, /* DTR is off, so that any old call ends */
	DIAL_SET_UP,
	DIAL_ESCAPE,   /* the modem may be on line still */
	DIAL_CLEARING, /* V.25bis: CTS says that it will take a command */
	DIAL_RINGING,
	DIAL_CONNECTED /* the rest of its message is yet to come */
};

struct dial {
	bool synchronous; /* the modem is to turn so once it has connected */
	enum dial_step step;
	unsigned tries;
	bool accepted;	 /* V.25bis: the command has drawn VAL */
	bool no_carrier; /* DCD has been off, so its coming on is news */
	uint64_t deadline;
	char reply[64];
	size_t length;
};

void dial_start(struct dial *, struct device *, bool synchronous);

/* True once the call is through.  A failure takes the device down. */
bool dial_progress(struct dial *, struct device *);

/* Ends the call, or the attempt at one. */
void dial_hangup(const struct dial *, struct device *);

#endif
