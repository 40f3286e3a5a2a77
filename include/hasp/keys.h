/*
 * The keys that decks were sent with, which outlive their job records.  Only
 * haspdisp uses them, so they cost send nothing; and their journal is not read
 * until a deck has one.
 *
 * An entry is an object: "deck" and "id" of the first deck that had the key,
 * "at" (seconds since the epoch; it is kept for keep-keys days from then) and,
 * once that deck's jobs are forgotten, "jobs" as control.h last showed them.
 */
#ifndef HASP_KEYS_H
#define HASP_KEYS_H

#include <sys/types.h>

#include <stdbool.h>
#include <time.h>

#include <jansson.h>

#include <hasp/error.h>
#include <hasp/spool.h>

#define KEYS_PER_USER 500000

struct keys;

struct keys *keys_open(const struct spool *);
void keys_close(struct keys *);

/* A key as a ticket holds it, which is never long.  For the caller to free. */
char *keys_shorten(const char *key);

/*
 * The entry, for the caller to release, unless it is from before `oldest`.  Or
 * NULL: with ENOENT if there is none, EDQUOT if also the user has no room for
 * one, EINVAL if it may have been lost, and anything else for "try again".
 * Keys may have been lost until the operator removes the damaged file.
 */
json_t *keys_find(struct keys *, uid_t, const char *key, time_t oldest);

/* Takes the entry.  It drops "jobs" sooner than let a user store too much. */
int keys_put(struct keys *, uid_t, const char *key, json_t *entry);

/* Makes what was put durable, if there is any.  -1 and errno. */
int keys_sync(struct keys *);

/* Drops the entries from before `oldest`, if the file has been read. */
void keys_expire(struct keys *, time_t oldest);

#endif
