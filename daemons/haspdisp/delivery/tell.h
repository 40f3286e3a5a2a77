/* Notices to people, on their terminals or by mail. */
#ifndef HASPDISP_TELL_H
#define HASPDISP_TELL_H

#include <hasp/ledger.h>

/* LEDGER_TELL. */
void tell_user(const struct ledger_action *);

/* An alarm about something of a user's that has no ticket. */
void tell_owner(uid_t, const char *text);

/* Also goes to the log. */
void tell_operator(const char *, ...) PRINTF_LIKE(1, 2);

/* A message from the station at the other end. */
void tell_inbox(const char *text);

/* Which notices a ticket's owner wants, as a usr= card gives it. */
int64_t tell_level(const json_t *ticket);

/* Takes up the notices that arose while the line was halted. */
void tell_start(void);

void tell_run(void);
bool tell_busy(void);

#endif
