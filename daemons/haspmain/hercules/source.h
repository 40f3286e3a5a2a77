/*
 * A file that Hercules adds to, and that we only read; or the spool's copy of
 * what a socket or a command sends.  Hercules empties and rewrites its files in
 * place, so one is known by digests of its first and last bytes.
 */
#ifndef HERCULES_SOURCE_H
#define HERCULES_SOURCE_H

#include <sys/types.h>

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "trouble.h"

struct source;

enum source_use {
	SOURCE_FOLLOW, /* from its end, when it is first seen */
	SOURCE_SEARCH  /* what it holds may safely be read twice */
};

/* `name` is that of its section, as "pr1". */
struct source *source_open(
    const char *name, const char *device, enum source_use);
void source_close(struct source *);

enum source_news {
	SOURCE_SAME, /* though it may have grown */
	SOURCE_FIRST,
	SOURCE_NEW /* forget what was read */
};

/*
 * Looks at it; after any news, start from source_place.  `drained` says that
 * all that it held at the last look has been dealt with, as far as can be.
 */
enum source_news source_look(struct source *, bool drained);
uint64_t source_size(const struct source *);

/* Up to that size.  -1 if it has changed since, or cannot be read. */
ssize_t source_read(struct source *, uint64_t offset, uint8_t *, size_t);

/* Where to go on from, in this run or the next. */
uint64_t source_place(const struct source *);
void source_keep(struct source *, uint64_t place);

/*
 * Hercules is writing over it from the top, so its old text follows the new
 * unmarked.  One to be searched is then SOURCE_NEW after each change, and any
 * other has nothing to read until the old text is gone.
 */
bool source_is_overwritten(const struct source *);

/* It has been looked at, and its place is known if it can be. */
bool source_is_placed(const struct source *);

/* It may hold more than can be read just now; and it may only be late. */
bool source_is_blocked(const struct source *);
bool source_may_lag(const struct source *);

/* Its folder is there, and Hercules may only have had nothing to write yet. */
bool source_is_unborn(const struct source *);

/* When it last grew. */
uint64_t source_grew_at(const struct source *);

bool source_trouble(const struct source *, const char *cause, struct trouble *);

/* Has the loop wake when any source may have changed; `keen` if it matters. */
void sources_watch(bool keen);

#endif
