/* Having haspcopy file the outputs that the ledger says are ready. */
#ifndef HASPDISP_DELIVER_H
#define HASPDISP_DELIVER_H

#include <stdbool.h>
#include <stdint.h>

/* LEDGER_FILE. */
void deliver_add(uint64_t number);

/* LEDGER_COMMIT, or LEDGER_WITHDRAW. */
void deliver_commit(uint64_t output, bool wanted);

void deliver_run(void);
bool deliver_busy(void);

#endif
