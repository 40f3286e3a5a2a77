/* All of the line's printers and punches. */
#ifndef HERCULES_OUTLETS_H
#define HERCULES_OUTLETS_H

#include <stdbool.h>
#include <stdint.h>

#include <hasp/message.h>

#include "../kind.h"
#include "trouble.h"

void outlets_open(void);

/* An output that is being taken is left for the next opening. */
void outlets_close(void);

void outlets_service(void);
void outlets_hear(const char *line, const struct message *);

/* Each knows where its history ends, so that a job may be sent. */
bool outlets_are_placed(void);

/* All that they held in this round has been passed on, as far as it has ended.
 */
bool outlets_are_clear(void);

/* A listing of that job, which was due at that time, may yet come. */
bool outlets_await(unsigned number, uint64_t since);

/* An output is being put on record; or, unless `at_once`, still flows. */
bool outlets_are_busy(bool at_once);

bool outlets_discard(uint8_t stream);
bool outlets_trouble(struct trouble *);
void outlets_describe(stream_viewer *, void *context);

#endif
