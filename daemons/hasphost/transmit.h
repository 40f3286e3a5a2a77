/* Takes the output of a remote's device over the line. */
#ifndef TRANSMIT_H
#define TRANSMIT_H

#include <hasp/link.h>

#include "printer.h"

enum transmission {
	TRANSMIT_QUIET,
	TRANSMIT_SENT,
	TRANSMIT_AND_DROP, /* a fault: hang up behind this block */
	TRANSMIT_DROP
};

/* Puts on the line whatever the printer has for this turn. */
enum transmission transmit(struct printer *, struct link *);

void transmit_event(struct printer *, enum link_event_kind, uint64_t now);

#endif
