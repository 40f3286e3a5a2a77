/*
 * Proof, for a station that serves all users, that a user or root asked for
 * what the daemons ask for in their name.
 *
 * Root keeps a secret, from which each user has a key.  haspqer seals a ticket
 * with its sender's key.  The keeper gives each haspcopy a charter, which holds
 * its user's key and what root's configuration allows.  The service account
 * carries seals about, but has no key, so it can neither make nor alter one.
 */
#ifndef HASP_WARRANT_H
#define HASP_WARRANT_H

#include <sys/stat.h>
#include <sys/types.h>

#include <stdbool.h>
#include <stdint.h>

#include <jansson.h>

#include <hasp/config.h>
#include <hasp/error.h>

/* Keys and seals are in hexadecimal. */
#define WARRANT_KEY_SIZE 65
#define WARRANT_SEAL_SIZE 33

/* What a seal covers: a job's ticket, or delivery.h's "staged" or "run". */
enum warrant_kind { WARRANT_TICKET, WARRANT_STAGED, WARRANT_RUN };

void warrant_compute(char seal[WARRANT_SEAL_SIZE], const char *key,
    enum warrant_kind, const json_t *);

/* Each sets "seal": the first in one object, the second for a deck's jobs. */
void warrant_seal(const char *key, enum warrant_kind, json_t *);
void warrant_seal_deck(const char *key, json_t *ticket);

/*
 * Whether an object has the right seal, or had been stored before there were
 * seals and so is in the file `adopted`, which may be -1.
 */
bool warrant_holds(
    const char *key, enum warrant_kind, const json_t *, int adopted);

/* What tells a folder from one that has taken its name.  To be released. */
json_t *warrant_site(const struct stat *);

/*
 * The rest is for root, and uses root's folder beside the configuration file.
 * This makes it if need be, adopting whatever the spool holds at that time.
 */
int warrant_provide(const struct config *, struct error *);

int warrant_key(
    char key[WARRANT_KEY_SIZE], const struct config *, uid_t, struct error *);

/* Records what root has assigned to a stream; NULL or "" for none. */
int warrant_assign(const struct config *, const struct line *,
    const char *stream, const char *folder, const char *command,
    struct error *);

/* Root's assignments by stream name, each with "folder" and "command". */
json_t *warrant_assigned(const struct config *, const struct line *);

/* Opens the file for warrant_holds.  -1 and errno. */
int warrant_open_adopted(const struct config *);

/* Whether root alone can change a file, or any folder on the way to it. */
bool warrant_is_roots(const char *path);

#endif
