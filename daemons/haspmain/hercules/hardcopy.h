/*
 * The console log.  It is read twice: at once, for what the printers and
 * punches need to know; and in step with their outputs, for haspdisp.  Without
 * a log these do nothing.
 */
#ifndef HERCULES_HARDCOPY_H
#define HERCULES_HARDCOPY_H

#include <stdbool.h>

#include "trouble.h"

void hardcopy_open(void);
void hardcopy_close(void);

/* Before the outlets are served in a round, and after. */
void hardcopy_hear(void);
void hardcopy_tell(void);

bool hardcopy_is_placed(void);

/* All that it held in this round has been heard; and passed on. */
bool hardcopy_is_heard(void);
bool hardcopy_is_told(void);
bool hardcopy_trouble(struct trouble *);

#endif
