/*
 * One deck's passage through Hercules' card reader.
 *
 * The reader says nothing.  It turns a caller away by closing at once, and
 * otherwise closes when the guest has read past the last card.  So nothing is
 * written until a connection has lasted a moment, and only a clean close after
 * our own is a receipt.
 */
#ifndef HERCULES_READER_H
#define HERCULES_READER_H

#include <stdbool.h>
#include <stdint.h>

#include <hasp/hercules.h>
#include <hasp/record.h>

enum reader_state {
	READER_IDLE,
	READER_CALLING,
	READER_OPEN, /* for cards, if it has room */
	READER_CLOSING,

	/* Each of these is returned once, and then it is idle. */
	READER_READ,
	READER_REFUSED,	  /* it is busy, and has been given nothing */
	READER_UNREACHED, /* nor has it now */
	READER_BROKEN,	  /* by the other end */

	READER_LEFT /* never returned: what reader_hang_up comes to */
};

/* It has had its pause since the last caller; else the loop wakes for that. */
bool reader_has_rested(void);

/* With no page it is an EBCDIC reader. */
void reader_call(const char *device, const struct hercules_page *);

/* Writes what it can. */
enum reader_state reader_service(void);

/* Why the last call ended. */
const char *reader_fault(void);

bool reader_has_room(void);
void reader_put(const struct record *);
bool reader_is_flushed(void);

/* Should we die before the deck's end, Hyperion is to drop what it holds. */
void reader_guard(void);

/* The trailer keeps a job from jamming the reader; commands need none. */
void reader_end(bool trailer);
void reader_hang_up(void);

/* When this call began, or last took a byte. */
uint64_t reader_moved_at(void);

/* Over all calls. */
uint64_t reader_bytes_sent(void);

#endif
