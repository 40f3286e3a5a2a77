/*
 * What the parts of a call share: its link, and whether it may go on.
 *
 * line.c decides when to call, and call.c runs the call.  On each turn output.c
 * must first have stored what came; then console.c and reader.c fill the block,
 * and pace.c says when it goes.  Any of them may drop the session.
 */
#ifndef BSC_SESSION_H
#define BSC_SESSION_H

#include <stdbool.h>
#include <stdint.h>

#include <hasp/error.h>
#include <hasp/link.h>

/* A call is placed.  All that was known of the last is forgotten. */
void session_begin(const struct link_options *);
const struct link_options *session_options(void);

/* It is answered.  False if memory is short. */
bool session_connect(void);

/* NULL unless it has been answered. */
struct link *session_link(void);

/* Frees the link, whose counters are added to those of earlier calls. */
void session_disconnect(void);
struct link_counters session_counters(void);

/* Signed on, and new transfers may start. */
bool session_is_open(void);
void session_set_open(bool);

/* A transfer has moved; and when one last did. */
void session_move(void);
uint64_t session_moved_at(void);

/*
 * Has the call hung up, with nothing more acknowledged.  The first reason
 * stands.  The cause is as in notice.h, or "" if we end it in good order.
 */
void session_drop(const char *cause, const char *, ...) PRINTF_LIKE(2, 3);

/* NULL until it is dropped. */
const char *session_cause(void);
const char *session_why(void);

#endif
