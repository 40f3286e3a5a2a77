/* The tmp files that outputs come in.  Those that are set aside are in kept/.
 */
#ifndef HASPDISP_PARTS_H
#define HASPDISP_PARTS_H

#include <stdint.h>

#include <hasp/channel.h>

/* -1 and errno. */
int parts_open(uint64_t part);

/*
 * Sends a message with a descriptor for each part of a ledger_filing, as
 * delivery.h has them.  -1 and errno, with only some sent.
 */
int parts_send(struct channel *, const json_t *filing);

void parts_keep(const json_t *parts);
int parts_drop(const json_t *parts);

#endif
