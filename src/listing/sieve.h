/* Lets through the records of one part of a listing. */
#ifndef LISTING_SIEVE_H
#define LISTING_SIEVE_H

#include <hasp/join.h>

/* All but the options start as zeros. */
struct sieve {
	const struct join_options *options;
	struct held *held; /* records whose part is not known yet */
	size_t count;
	unsigned page_lines;
	bool in_line; /* the last record did not move the paper */
};

/*
 * LISTING_ALL means the same part as the next record that has one, and
 * LISTING_NONE is shown only with the whole listing.
 */
int sieve_put(
    struct sieve *, const struct record *, enum listing_part, struct error *);

/* What is still held was the programs' own. */
int sieve_finish(struct sieve *, struct error *);
void sieve_free(struct sieve *);

#endif
