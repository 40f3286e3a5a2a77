/*
 * An output on its way from a source to haspdisp, exactly once.
 *
 * It is written as a draft, whose name has a serial number.  One saving of the
 * state both moves the source's place beyond it and counts that number as used;
 * then it is renamed to tmpN.  So after a crash a draft with a used number has
 * only to be renamed, and any other will be made again.
 */
#ifndef HERCULES_PARCEL_H
#define HERCULES_PARCEL_H

#include <stdbool.h>
#include <stdint.h>

#include <jansson.h>

#include "../kind.h"
#include "../store.h"
#include "trouble.h"

enum parcel_state {
	PARCEL_NONE,
	PARCEL_OPEN,
	PARCEL_CLOSING,
	PARCEL_SAFE, /* move the place, and commit it */
	PARCEL_LOST  /* returned once: start it again */
};

/* All of it is parcel.c's own. */
struct parcel {
	enum parcel_state state;
	uint8_t stream;
	json_t *section;
	struct store *store;
	struct store_result result;
	bool committed;
	uint64_t retry_at;
};

void parcel_init(struct parcel *, uint8_t stream);

/*
 * Deals with a draft that the last run left open: it is all that there is of
 * its output if the source has `lapsed`, and is then handed over as cut.
 */
void parcel_recover(struct parcel *, bool lapsed);

/* Leaves an open draft for parcel_recover. */
void parcel_leave(struct parcel *);

enum parcel_state parcel_service(struct parcel *);

/* False if none may be begun just now. */
bool parcel_open(struct parcel *);
bool parcel_has_room(const struct parcel *);

/* A record_sink. */
void parcel_add(void *parcel, const struct record *);
void parcel_close(struct parcel *, bool whole);
void parcel_commit(struct parcel *);

/* For the operator.  False if none is open. */
bool parcel_discard(struct parcel *);

/* `waiting` if an output is ready to be begun. */
void parcel_describe(
    const struct parcel *, bool waiting, stream_viewer *, void *context);

/* The last attempt at some parcel failed. */
bool parcels_trouble(struct trouble *);

#endif
