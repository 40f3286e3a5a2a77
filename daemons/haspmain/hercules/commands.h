/* Commands for the host, which go as a deck of command cards. */
#ifndef HERCULES_COMMANDS_H
#define HERCULES_COMMANDS_H

#include <stdbool.h>

#include <jansson.h>

void commands_queue(const json_t *texts);
bool commands_waiting(void);

/* Puts them into the reader, which is open, and ends the deck. */
void commands_pass(void);

/* That call is over.  They are forgotten, unless the reader refused them. */
void commands_conclude(bool refused);
void commands_forget(void);

#endif
