/*
 * Print that has been stored, read as if it had just come from the host: one
 * listing with or without its separators, or a printer's file of several.
 */
#ifndef HASP_STORED_H
#define HASP_STORED_H

#include <hasp/join.h>

struct stored;

/*
 * Each listing goes through join_parts with these options, which are borrowed,
 * once its end has been seen.  Until then it waits in a temporary file.
 */
struct stored *stored_open(const struct join_options *);
void stored_close(struct stored *);

/* Takes the records of a source of print, in order.  0 or -1. */
int stored_put(struct stored *, const struct record *, struct error *);

/* An array of the listings' reports, for the caller to release; or NULL. */
json_t *stored_finish(struct stored *, struct error *);

#endif
