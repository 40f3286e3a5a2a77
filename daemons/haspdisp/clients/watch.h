/* Showing the line, its jobs and its console to those who ask. */
#ifndef HASPDISP_WATCH_H
#define HASPDISP_WATCH_H

#include "client.h"

/* The jobs that a request names.  On failure the client has been told. */
int watch_select(struct client *, const json_t *request, struct selection *);

void watch_status(struct client *, json_t *request);
void watch_begin(struct client *, json_t *request);

/* LEDGER_CHANGED. */
void watch_job(const struct ledger_action *);
void watch_line(void);
void watch_console(json_t *text, bool operators_only);

/* Ends the watches whose jobs are all final. */
void watch_run(void);

#endif
