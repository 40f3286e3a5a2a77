/* The tags that are ours, and what has been seen of each. */
#ifndef HERCULES_OWNED_H
#define HERCULES_OWNED_H

#include <stdbool.h>
#include <stdint.h>

#include <jansson.h>

#include <hasp/message.h>

/* The requests "own" and "send"; and "disown". */
void owned_add(const json_t *request);
void owned_remove(unsigned room);

/* Forgets the tags of the last run that haspdisp has not owned again. */
void owned_start(void);
bool owned_any(void);

/* Whether a separator or lace card is ours.  A lace card has no name: NULL. */
bool owned_is(unsigned room, const char *name, unsigned number);

/* The room of the job to which the log has given that number, or 0. */
unsigned owned_room(unsigned number);

/* Learns numbers, and what is being printed, from a line of the log. */
void owned_hear(const struct message *);

/* The log has announced more listings of that job than have been seen. */
bool owned_awaits_print(unsigned number);

/*
 * A file that starts afresh may hold the same outputs again.  Each is known by
 * its stream, by a digest, and by how many like it have gone before.
 */
struct sighting {
	unsigned room;
	uint8_t stream;
	uint64_t digest;
};

bool owned_has_had(struct sighting);

/* It is now taken or passed over.  One that was cut may be taken again. */
void owned_pass(struct sighting, bool whole);

/* The stream's file is being read from its start. */
void owned_rewind(uint8_t stream);

#endif
