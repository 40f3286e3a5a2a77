/* Handing outputs to shqer, which runs users' programs on them. */
#ifndef HASPDISP_SQUE_H
#define HASPDISP_SQUE_H

#include <sys/types.h>

#include <jansson.h>

#include <hasp/error.h>

/* A ledger_filing's data is in sque/; adds what is to be run on it. */
int sque_add(const json_t *output, struct error *);

/* Starts shqer when there is work for it. */
void sque_run(void);

/* A child has ended. */
void sque_reaped(pid_t, int status);

#endif
