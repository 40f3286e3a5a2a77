/* The console log, which MVS prints on a printer of its own. */
#ifndef HARDCOPY_H
#define HARDCOPY_H

#include <hasp/error.h>

/* Until this is called, there is no log, and the others do nothing. */
void hardcopy_open(const char *name);

/* A line behind its routing codes. */
void hardcopy_line(const char *codes, const char *, ...) PRINTF_LIKE(2, 3);

/* $HASPnnn.  `job` is as in "JOB   12 ", or "". */
void hardcopy_message(
    const char *time, const char *job, unsigned id, const char *text);

#endif
