#ifndef SEND_H
#define SEND_H

#include <sys/types.h>

#include <stdbool.h>
#include <stdint.h>

#include <jansson.h>

#include <hasp/await.h>
#include <hasp/config.h>
#include <hasp/error.h>
#include <hasp/record.h>

struct options {
	bool gath;
	bool wait, json, trust, env, literal, strip, release, control_bytes;
	const char *codepage, *output, *print, *punch, *key; /* or NULL */
	const char *name; /* of the standard input */
	struct await_limits limits;
	enum listing_part show;
	int64_t timeout_ms; /* or -1 */
	char **job;	    /* the lists of --job, ending with NULL */
	char **arguments;   /* for gather() */
};

_Noreturn void help(bool gath);

/* Ends the program on wrong usage, --help and --version. */
void options_parse(struct options *, int argc, char *argv[]);
void options_free(struct options *);

/* The sender's part of a ticket, or NULL if the options cannot be met. */
json_t *wishes_make(const struct options *, struct error *);

/* Adds the places on the usr= cards of these jobs, as they were typed. */
void wishes_add_places(json_t *wishes, const json_t *jobs);

/* Asks for the records of print that might be filed in no form to divide. */
void wishes_add_show(json_t *wishes, const struct options *,
    const struct line *, const json_t *jobs);

/* Says so if it is plain already that some job's output has nowhere to go. */
void wishes_warn(const json_t *wishes, const json_t *jobs);

/* A haspqer at work.  All zeros is one that has not been started. */
struct queuer {
	pid_t pid;
	int socket;
	bool vanished; /* so whether it queued the deck is not known */
	size_t used;
	uint8_t buffer[32 * 1024];
};

int queuer_start(struct queuer *, const struct config *, const struct line *,
    const char *codepage, struct error *);
int queuer_put(struct queuer *, const struct record *, struct error *);

/* Both end it.  The first returns haspqer's receipt, or NULL. */
json_t *queuer_commit(struct queuer *, const json_t *wishes, struct error *);
void queuer_abandon(struct queuer *);

#endif
