/* The file of one output, tmpN, and its "output" notices. */
#ifndef STORE_H
#define STORE_H

#include <stdbool.h>
#include <stdint.h>

#include <hasp/record.h>

struct store;

/* Is told that a file cannot be kept safe; the cause is one of notice.h's. */
typedef void store_trouble(const char *cause, const char *text);

void store_number_from(uint64_t);

/* NULL if it fails.  `continues` is a cut output, or 0. */
struct store *store_begin(uint8_t stream, uint64_t continues, store_trouble *);
void store_add(struct store *, const struct record *);

/* For the operator: discards the rest but for the END separator. */
void store_truncate(struct store *);

/* Call after each block, and acknowledge it once nothing is unsynced. */
void store_commit(struct store *);
bool store_unsynced(const struct store *);

void store_end(struct store *, bool whole);

/* Call each round.  False once the file is closed, reported and freed. */
bool store_service(struct store *);

uint64_t store_number(const struct store *);
uint64_t store_records(const struct store *);

/* The bytes that have been written to the file. */
uint64_t store_size(const struct store *);

#endif
