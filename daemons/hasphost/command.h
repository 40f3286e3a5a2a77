/* Operator commands, from the remote or the central console. */
#ifndef COMMAND_H
#define COMMAND_H

#include "console.h"

/* The first character is taken for a dollar sign, whatever it is. */
void command_run(const char *, enum audience from);

/* One command, in capitals and without its dollar sign or blanks. */
struct command {
	enum audience from;
	char verb;
	const char *operand;
};

/* A command that names jobs, and $R.  False if the operand is invalid. */
bool command_jobs(const struct command *);
bool command_route(const struct command *);

void command_invalid(const struct command *, const char *operand);

/* Whether that console may see the job, and act on it. */
bool command_reaches(enum audience, const struct job *);

/* A job's data sets by class: those that are held, or those that are ready. */
void display_datasets(enum audience, const struct job *, bool held);

/* A job's line of status, or one for each device that it is on. */
void display_job(enum audience, const struct job *);

/* The same for a device, which is named by its stream. */
void display_unit(enum audience, uint8_t stream);

/* $DA, $DF, $DI, $DN, $DQ and $DU.  False if the operand is none of them. */
bool display(enum audience, const char *operand);

#endif
