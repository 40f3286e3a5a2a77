/* The sign-on card. */
#ifndef BSC_SIGNON_H
#define BSC_SIGNON_H

#include <stdint.h>

#include <hasp/error.h>
#include <hasp/record.h>

/* Puts the card of the spool's signon file, if any, in this one's place. */
int signon_override(uint8_t card[CARD_COLUMNS], struct error *);

/* Why a calling station is refused, or NULL: its card must be like ours. */
const char *signon_fault(const struct record *);

#endif
