/* Misbehaviour on request, for testing a station. */
#ifndef FAULT_H
#define FAULT_H

#include <stdbool.h>

enum fault {
	FAULT_DROP_CARD,
	FAULT_DROP_BEFORE_EOF,
	FAULT_DROP_AFTER_EOF,
	FAULT_DROP_PRINT,
	FAULT_DROP_PUNCH,
	FAULT_DROP_LAST_BLOCK,
	FAULT_DROP_OUTPUT_EOF,
	FAULT_CUT_BLOCK,
	FAULT_HALT_PRINT,
	FAULT_HALT_PUNCH,
	FAULT_LOSE_MESSAGE,
	FAULT_REFUSE,
	FAULT_JAM,
	FAULT_CRASH_AT_CLOSE,
	FAULT_SILENT,
	FAULT_WAIT_A_BIT,
	FAULT_RANDOM,
	FAULTS
};

/* Takes "KIND[=N]" or "random=SEED[,ODDS]".  False if it is neither. */
bool fault_arm(const char *);

/* Counts an occasion for the fault, and says whether this is the one. */
bool fault_due(enum fault);

#endif
