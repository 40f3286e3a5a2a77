/* The outputs that the console log has announced on a punch, in their order. */
#ifndef HERCULES_CLAIMS_H
#define HERCULES_CLAIMS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <jansson.h>

#include <hasp/message.h>

/* All of it is claims.c's own. */
struct claims {
	json_t *section, *list;
	char device[JOB_NAME_SIZE];
	uint64_t changed_at;
};

void claims_init(struct claims *, uint8_t stream);
void claims_hear(struct claims *, const char *line, const struct message *);

size_t claims_count(const struct claims *);

/* How many can be held against the cards: none while the last is under way. */
size_t claims_finished(const struct claims *);
uint64_t claims_changed_at(const struct claims *);

/* Some of the cards, and whose they are. */
struct portion {
	size_t from, to;
	size_t claims; /* that it settles, with those passed over before it */
	unsigned room, number; /* 0 if they are not known to be ours */
};

/*
 * The first finished claim whose cards are proven, or else all the cards as
 * nobody's.  With `loose`, it allows for cards that the log could not announce.
 * False if the cards and the claims disagree.
 */
bool claims_divide(const struct claims *, const uint8_t *cards, size_t ncards,
    bool loose, struct portion *);

/* Forgets the first few, and logs any of ours that has not been `taken`. */
void claims_drop(struct claims *, size_t, bool taken);

#endif
