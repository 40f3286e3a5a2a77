/* Commands on their way to the host, and its messages on their way in. */
#ifndef BSC_CONSOLE_H
#define BSC_CONSOLE_H

#include <stdbool.h>

#include <jansson.h>

#include <hasp/record.h>

void console_queue(const json_t *texts);

/* Puts as many as the block will take. */
void console_fill(void);

/* No command is waiting. */
bool console_idle(void);
void console_forget(void);

void console_message(const struct record *);

#endif
