/* The programs that ask things of haspdisp, as control.h describes. */
#ifndef HASPDISP_CLIENT_H
#define HASPDISP_CLIENT_H

#include <sys/queue.h>
#include <sys/types.h>

#include <stdbool.h>
#include <stdint.h>

#include <jansson.h>

#include <hasp/ledger.h>

enum interest { WANTS_NOTHING, WANTS_JOBS, WANTS_CONSOLE };

struct client {
	TAILQ_ENTRY(client) link;
	struct peer *peer;
	uint64_t serial;
	struct caller caller;
	bool busy;	   /* with a request that is not done */
	bool forwarded;	   /* to haspmain */
	bool dropped;	   /* to be closed at the end of this turn */
	char *once_stored; /* what it is to be told then */

	enum interest interest;
	bool everyone;		    /* and not only its own jobs */
	struct selection selection; /* with no deck, all of its own jobs */
	unsigned unsettled;	    /* the first of them that is not final */
};

TAILQ_HEAD(clients, client);
extern struct clients clients;

/* Each request is given to `serve`. */
int client_listen(void (*serve)(struct client *, json_t *), struct error *);
struct client *client_find(uint64_t serial);

/* Takes a connected socket over.  NULL if it is turned away. */
struct client *client_new(int fd);

/* These take the reference; the last two end the request. */
void client_send(struct client *, json_t *);
void client_done(struct client *, json_t *);
void client_error(struct client *, const char *, ...) PRINTF_LIKE(2, 3);

/* Ends the request with some words on what was done. */
void client_say(struct client *, const char *, ...) PRINTF_LIKE(2, 3);

/* Passes a request to haspmain, and a "reply" notice back. */
void client_forward(struct client *, json_t *request);
void client_reply_notice(json_t *);

/* The changes so far are on disk, or cannot be put there. */
void client_stored(bool);

void client_run(void);

#endif
