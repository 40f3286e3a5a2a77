/*
 * Copies what a socket or a command sends into a file in the spool, which can
 * then be followed like any other.  It calls again whenever it is cut off.
 *
 * A command sends its file from the top each time, so what has been had is
 * passed over.  A socket loses bytes unseen between calls, so each call starts
 * a new file.
 */
#ifndef HERCULES_RELAY_H
#define HERCULES_RELAY_H

#include <stdbool.h>
#include <stdint.h>

#include <jansson.h>

struct relay;

/* With `fresh`, what a command's file already holds is passed over. */
struct relay *relay_open(
    const char *device, const char *path, json_t *section, bool fresh);
void relay_close(struct relay *);

/*
 * `drained` says that all of the copy has been dealt with, and `idle` that no
 * part of it is needed any more.  Returns whether it has emptied the copy.
 */
bool relay_service(struct relay *, bool drained, bool idle);

/* It has yet to find where the history ends, or where it left off. */
bool relay_is_seeking(const struct relay *);

/* NULL while it is connected. */
const char *relay_fault(const struct relay *);

#endif
