/* The forms that the spool's files share.  hasp-spool(5) describes them. */
#ifndef SPOOL_FORMAT_H
#define SPOOL_FORMAT_H

#include <sys/types.h>

#include <stdint.h>

#include <jansson.h>

#include <hasp/spool.h>

#define TRAILER_WORDS "\nhasp deck 1 "
#define TRAILER_DIGITS 10
#define TRAILER_SIZE (sizeof(TRAILER_WORDS) + TRAILER_DIGITS)
#define TICKET_LIMIT (256U << 20)

/*
 * check.c: an object on one line, whose last member, "check", has a serial
 * number and a CRC of all that goes before.  For the caller to free.
 */
char *check_dump(const json_t *, uint64_t serial);

/* If the check is right, cuts it out of the text.  The new length, or 0. */
size_t check_strip(char *text, size_t length, uint64_t *serial);

/* The CRC of a stretch of a file.  -1 and errno, with EINVAL if it is short. */
int check_stretch(int fd, int64_t offset, int64_t length, uint32_t *sum);

/*
 * counter.c: one or two numbers and their CRC, in lines of a fixed width, so
 * that they are rewritten in place.  -1 and errno, with EINVAL for damage.
 */
#define COUNTER_DIGITS 19
#define COUNTER_SLOT 64 /* holds the largest, and never straddles a sector */
int counter_read(int fd, off_t, uint64_t *values, size_t count);
int counter_write(int fd, off_t, const uint64_t *values, size_t count);

/* Opens a file of counters, making it if need be, and waits for its lock. */
int counter_open(const struct spool *, const char *name);

/* Where info/owners has a deck's number and uid, until it is used again. */
#define OWNERS_FILE "info/owners"
#define OWNERS_SLOT(deck) ((off_t)((deck) % 65536 * COUNTER_SLOT))

/* What a journal held at its last sync.  -1 and errno, as for a counter. */
struct witness {
	uint64_t serial, mark;
};
int witness_read(const struct spool *, const char *journal, struct witness *);
int witness_open(const struct spool *, const char *journal, int flags);

/* Makes a witness of nothing, durably, unless there is a sound one. */
int witness_provide(const struct spool *, const char *journal);

/* number.c: links a draft under the next number.  0 and errno on failure. */
uint64_t number_link(const struct spool *, const char *draft);

#endif
