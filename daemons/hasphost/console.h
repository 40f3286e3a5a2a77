/*
 * Messages, for the central console (the standard error) and for the remote.
 * The remote's wait in memory while it has a console to take them; otherwise
 * they are saved in the spool, to be printed.
 */
#ifndef CONSOLE_H
#define CONSOLE_H

#include <stdbool.h>

#include <hasp/error.h>
#include <hasp/link.h>

#include "jobs.h"

/* The hardcopy log has all that the central console has, and more. */
enum audience { TO_LOG = 0, TO_CENTRAL = 1, TO_REMOTE = 2, TO_BOTH = 3 };

/* Says $HASPnnn.  If it is about a job, its name comes before the text. */
void console_say(enum audience, const struct job *, unsigned id, const char *,
    ...) PRINTF_LIKE(4, 5);

/* Notes a requested fault where the station cannot see it. */
void console_fault(const char *name);

/* The acknowledgement of a job, which HASP II words in its own way. */
void console_job_read(const struct job *, const char *reader, bool remote);

/* The remote has signed on, or has gone. */
void console_attach(bool);

/* A cold start: the messages that wait for the remote are lost. */
void console_forget(void);

/* Puts what messages will go on the line.  False if none did. */
bool console_send(struct link *);
bool console_idle(void);

/* Queues the saved messages for a printer, unless some are queued already. */
void console_queue_saved(void);

#endif
