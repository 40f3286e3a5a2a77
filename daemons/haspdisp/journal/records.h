/*
 * jobsout: the ledger's records, one JSON object to a line.  Those given out in
 * one turn of the loop share one write and one sync.
 */
#ifndef HASPDISP_RECORDS_H
#define HASPDISP_RECORDS_H

#include <stdbool.h>
#include <stdint.h>

#include <jansson.h>

#include <hasp/error.h>

struct past {
	uint64_t last_deck; /* that had been taken in */
	bool sure;	    /* of that */
	bool damaged;	    /* records may be missing */
};

/* Gives the ledger all that is stored. */
int records_load(struct past *, struct error *);

/* A deck is taken in.  It may not be removed until the second says so. */
void records_note_deck(uint64_t);
bool records_know_deck(uint64_t);

/* LEDGER_RECORD. */
void records_add(const json_t *);

/* Has the file written afresh at the next commit. */
void records_renew(void);

/*
 * Writes the records, and syncs them if the ledger's time for that has come or
 * `now` is set.  Returns 1 if it has synced, and -1 while the disk fails.
 */
int records_commit(bool now);

#endif
