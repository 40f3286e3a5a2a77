/*
 * Assembling a deck from the arguments of send(1) and gath(1), and from the
 * sources that they name.  It may change the current directory meanwhile.
 */
#ifndef HASP_GATHER_H
#define HASP_GATHER_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#include <hasp/config.h>
#include <hasp/deck.h>
#include <hasp/error.h>
#include <hasp/record.h>

/* Its strings hold no control characters.  Parts not known are "" or 0. */
struct gather_fault {
	const char *source;
	uint64_t line;
	size_t column;
	const char *text;
	const char *cure; /* a constant that many faults share, or NULL */
	bool warning;
};

struct gather_options {
	bool gath;
	bool trust, env, literal, control_bytes;
	char *const *job; /* the lists of --job, ending with NULL; or NULL */
	const char *codepage;	/* NULL for the line's */
	const char *input_name; /* what to call the standard input */

	/* NULL will do until a card is to be sent; then `no_config` is why. */
	const struct config *config;
	const char *no_config;

	FILE *listing;
	void *context;
	void (*report)(void *context, const struct gather_fault *);

	/* Once before the first card, then for each until there is a fault. */
	int (*begin)(void *context, const struct line *,
	    const struct deck_rules *, struct error *);
	int (*put)(void *context, const struct record *, struct error *);
};

struct gather_result {
	uint64_t faults;
	uint64_t cards; /* that were put; else those that were only checked */
	bool checked;	/* none was put */
	bool ordered;
	json_t *jobs; /* as in deck.h, for the caller to release */
};

/* The arguments end with NULL.  Their long options are --name=value. */
void gather(const struct gather_options *, char *const arguments[],
    struct gather_result *);

#endif
