/* The file of one output, tmpN, and its "output" notices. */
#ifndef STORE_H
#define STORE_H

#include <stdbool.h>
#include <stdint.h>

#include <hasp/record.h>

struct store;

/* Why the rest of a file is discarded, but for its END separator. */
enum store_cut { STORE_UNCUT, STORE_AT_LIMIT, STORE_STOPPED, STORE_NO_ROOM };

/* Is told that a file cannot be kept safe; the cause is one of notice.h's. */
typedef void store_trouble(const char *cause, const char *text);

void store_number_from(uint64_t);

/* NULL if it fails.  `continues` is a cut output, or 0. */
struct store *store_begin(uint8_t stream, uint64_t continues, store_trouble *);

/* How a draft turned out. */
struct store_result {
	bool failed;
	uint64_t records;
	enum store_cut cut;
};

/*
 * A draft has a name of the caller's, and no notices until it is published.  It
 * is synced only at its end, when *result is filled in.  NULL if it fails.
 */
struct store *store_draft(
    uint8_t stream, const char *name, struct store_result *, store_trouble *);

/* Makes a closed draft the next tmpN.  -1 and errno on failure. */
int store_publish(uint8_t stream, const char *name, struct store_result);

void store_add(struct store *, const struct record *);

/* For the operator. */
void store_truncate(struct store *);

/* It is cut, so it needs no more room. */
bool store_discards(const struct store *);

/* Call after each block, and acknowledge it once nothing is unsynced. */
void store_commit(struct store *);
bool store_unsynced(const struct store *);

void store_end(struct store *, bool whole);

/* Closes a draft as it stands, with no sync and no result. */
void store_abandon(struct store *);

/* Call each round.  False once the file is closed, reported and freed. */
bool store_service(struct store *);

uint64_t store_number(const struct store *);
uint64_t store_records(const struct store *);

/* The bytes that have been written to the file. */
uint64_t store_size(const struct store *);

#endif
