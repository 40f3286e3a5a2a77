/* What every part of haspdisp works on: the line, its spool and its ledger. */
#ifndef HASPDISP_STATION_H
#define HASPDISP_STATION_H

#include <stdbool.h>

#include <hasp/codepage.h>
#include <hasp/config.h>
#include <hasp/ledger.h>
#include <hasp/spool.h>

struct peer;

struct station {
	struct config *config;
	const struct line *line;
	struct dialect *dialect;
	const struct codepage *codepage;
	struct spool spool;
	struct ledger *ledger;
	struct peer *pipe; /* to haspmain; NULL once it has gone */
	bool offline;	   /* answering one request, with the line halted */
	json_t *state;	   /* haspmain's last word on the line */
};

extern struct station station;

/* Reads the configuration; on failure the one in use stays. */
int station_configure(const char *path, const char *name, struct error *);

/* Tells the ledger the time. */
void station_tick(void);

/* From a "line" notice. */
void station_set_state(const json_t *);

/* Sends haspmain a request, which it releases. */
void station_request(json_t *);

/* The line, as control.h gives it. */
json_t *station_view(void);

#endif
