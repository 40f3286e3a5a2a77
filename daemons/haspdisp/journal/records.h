/*
 * jobsout: the ledger's records, one JSON object to a line.  Those given out in
 * one turn of the loop share one write and one sync.
 */
#ifndef HASPDISP_RECORDS_H
#define HASPDISP_RECORDS_H

#include <stdbool.h>

#include <jansson.h>

#include <hasp/error.h>

/* Gives the ledger all that is stored. */
int records_load(struct error *);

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
