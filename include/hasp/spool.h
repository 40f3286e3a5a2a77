/* A line's folder in the spool.  hasp-spool(5) describes what it holds. */
#ifndef HASP_SPOOL_H
#define HASP_SPOOL_H

#include <sys/types.h>

#include <stdint.h>

#include <hasp/error.h>

#define SPOOL_VERSION 2

#define SPOOL_ASSIGNED "assigned" /* what haspctl assign has set */
#define SPOOL_CONTROL "control"	  /* haspdisp's socket */
#define SPOOL_DEAD "haspdead"	  /* the line is not running, and why */
#define SPOOL_HOT "hot"		  /* hot readers' files that have not left */
#define SPOOL_JOBS "jobsout"	  /* the job records */
#define SPOOL_KEYS "keys"	  /* those that decks were sent with */
#define SPOOL_LOCK "hasplock"	  /* held while any writer lives */
#define SPOOL_SEQUENCE "haspstat" /* the last deck number given out */
#define SPOOL_SIGNON "signon"	  /* replaces the sign-on card */
#define SPOOL_STOP "haspstop"	  /* asks for a halt */
#define SPOOL_WAKE "haspwake"	  /* a FIFO: look at the queue */

struct spool {
	char *path;
	int fd;
	int version; /* when it was opened; 0 if that cannot be read */
};

/* Makes whatever is missing, and refuses a format newer than ours. */
int spool_open(
    struct spool *, const char *root, const char *line, struct error *);
void spool_close(struct spool *);

/* The same, but it makes and mends nothing. */
int spool_look(
    struct spool *, const char *root, const char *line, struct error *);

/* Shuts release 1.0 out; for the holder of SPOOL_LOCK.  -1 and errno. */
int spool_upgrade(const struct spool *);

/* Bytes free on its file system; UINT64_MAX if that cannot be told. */
uint64_t spool_free_space(const struct spool *);

/* Charges a user with a file in job/, given its full path.  -1 and errno. */
int spool_note_kept(const struct spool *, uid_t, const char *path);

/* The room that those of them which are still there take. */
uint64_t spool_kept_bytes(const struct spool *, uid_t);

/* Numbered files: "xmit" decks and "tmp" outputs. */
#define SPOOL_NAME_SIZE 32
const char *spool_name(
    char name[SPOOL_NAME_SIZE], const char *prefix, uint64_t number);

/* The number in such a name, or 0 if it is not one. */
uint64_t spool_number(const char *name, const char *prefix);

/* The numbers in use in a folder, in order, to be freed.  -1 and errno. */
int spool_list(int dirfd, const char *prefix, uint64_t **, size_t *count);

#endif
