/*
 * A kind of line.  main.c and operator.c know a line only by this table, and
 * the kinds share the parts in this folder and nothing of each other's.
 */
#ifndef KIND_H
#define KIND_H

#include <stdbool.h>
#include <stdint.h>

#include <jansson.h>

#include <hasp/link.h>

struct stream_view {
	uint8_t stream;
	const char *state; /* as operator.c lists them */
	uint64_t records;
};

typedef void stream_viewer(void *context, struct stream_view);

struct line_kind {
	/* Any of notice.h's requests that is not a client's. */
	void (*request)(const json_t *);

	/* Once each round, from the "start" request on. */
	void (*service)(void);

	void (*halt)(bool at_once);
	bool (*halted)(void);

	/* Signs off or on.  Returns what that does, in words. */
	const char *(*stop)(bool);
	void (*reloaded)(void);

	/* Gives up the stream's file in transit.  False if it has none. */
	bool (*withdraw)(uint8_t stream);
	bool (*discard)(uint8_t stream);

	/* Has a stream listed, though it may be unused; may be NULL. */
	void (*mention)(uint8_t stream);
	void (*describe)(stream_viewer *, void *context);
	struct link_counters (*counters)(void);

	/* The "trace" operation, and the end of its client; may be NULL. */
	void (*trace)(int64_t client, bool follow);
	void (*forget)(int64_t client);
};

extern const struct line_kind bsc_line, hercules_line;

#endif
