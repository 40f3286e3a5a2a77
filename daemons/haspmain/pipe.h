/* The pipe to haspdisp; notice.h says what passes along it. */
#ifndef PIPE_H
#define PIPE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <jansson.h>

void notice_open(void);
void notice_close(void);

/* A notice is queued, and goes at the end of the round or when flushed. */
json_t *notice_new(const char *kind);
json_t *notice_reply(int64_t client);
void notice_send(json_t *);
void notice_flush(void);
size_t notice_backlog(void);

/* Tells and logs the line's state, if it is news. */
void notice_line(
    const char *state, const char *cause, const char *text, size_t backup);
void notice_reader(unsigned reader, bool ready);

/* `flag` names a member to set.  It and the text may be NULL. */
void notice_deck(unsigned reader, uint64_t cards, const char *step,
    const char *flag, const char *text);
void notice_message(const char *text);

/* The next request, for the caller to release, or NULL. */
json_t *notice_request(void);

/* Ends a round. */
void notice_watch(void);

#endif
