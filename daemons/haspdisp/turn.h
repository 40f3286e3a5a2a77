/* A turn of haspdisp's loop: the ledger decides, and its actions are done. */
#ifndef HASPDISP_TURN_H
#define HASPDISP_TURN_H

#include <stdbool.h>

#include <hasp/error.h>

/* Brings the ledger up to what the spool holds. */
int turn_start(struct error *);

/* With `sync`, the records are stored whether or not that is due. */
void turn_take(bool sync);

#endif
