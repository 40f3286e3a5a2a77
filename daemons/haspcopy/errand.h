/* What a haspcopy is asked to do; see delivery.h. */
#ifndef HASPCOPY_ERRAND_H
#define HASPCOPY_ERRAND_H

#include <sys/types.h>

#include <stdbool.h>
#include <stdint.h>

#include <jansson.h>

#include <hasp/channel.h>
#include <hasp/error.h>

struct errand {
	struct channel *channel;
	json_t *request;
	struct error error;
	const char *cause;
	bool first;	 /* of this process */
	bool repeatable; /* it has left the process as it found it */
};

/* Each returns its last answer, or NULL with the errand's error set. */
json_t *file_errand(struct errand *);
json_t *commit_errand(struct errand *);
json_t *discard_errand(struct errand *);
json_t *tell_errand(struct errand *);
json_t *run_errand(struct errand *);
json_t *submit_errand(struct errand *);

/* Both return -1.  The second takes the cause and its words from errno. */
int errand_fail(struct errand *, const char *cause, const char *, ...)
    PRINTF_LIKE(3, 4);
int errand_errno(struct errand *, const char *what, const char *path);

/* The next message, for the caller to release.  Exits if none can come. */
json_t *errand_receive(struct errand *);

/*
 * A child's status as a shell gives it, or -1 if clock_ms passes the deadline.
 * With CLOCK_NEVER, exits when the channel ends, and leaves the child running.
 */
int errand_wait(struct errand *, pid_t, uint64_t deadline);

/* The user's login and home, which the keeper puts in the environment. */
const char *user_login(void);
const char *user_home(void);

#endif
