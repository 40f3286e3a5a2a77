/* Requests that change jobs, or speak to the host. */
#ifndef HASPDISP_MANAGE_H
#define HASPDISP_MANAGE_H

#include "client.h"

void manage_cancel(struct client *, json_t *request);
void manage_hold(struct client *, json_t *request);
void manage_release(struct client *, json_t *request);
void manage_remove(struct client *, json_t *request);
void manage_retrieve(struct client *, json_t *request);
void manage_give(struct client *, json_t *request);
void manage_command(struct client *, json_t *request);

/* LEDGER_ANSWER and LEDGER_ANSWER_ENDS. */
void manage_answer(const struct ledger_action *);

#endif
