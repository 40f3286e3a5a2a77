/* What the parts of haspctl share.  Each verb returns an exit status. */
#ifndef HASPCTL_H
#define HASPCTL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdio.h>

#include <hasp/config.h>
#include <hasp/error.h>

/* Each is one long option, and one bit of those that a verb takes. */
enum option_index {
	OPTION_ALL,
	OPTION_CODEPAGE,
	OPTION_COMMAND,
	OPTION_DOCKER,
	OPTION_DRY_RUN,
	OPTION_FOLDER,
	OPTION_FOLLOW,
	OPTION_JOB_CARD,
	OPTION_JSON,
	OPTION_LINE,
	OPTION_PROTOCOL,
	OPTION_REMOTE,
	OPTION_SSH,
	OPTION_SYSTEM,
	OPTION_TIMEOUT,
	OPTION_USER,
	OPTIONS
};

struct task {
	const char *op;		     /* the verb's operation in control.h */
	const char *option[OPTIONS]; /* NULL if absent; "" for a flag */
	char **words;		     /* those after the line; NULL ends them */
	const struct config *config;
	const struct line *line;
};

_Noreturn void misuse(const char *, ...) PRINTF_LIKE(1, 2);

/* Asks the running line, releasing the request.  NULL after a complaint. */
json_t *ask_running(const struct task *, json_t *request);

int verb_status(const struct task *);
int verb_list(const struct task *);
int verb_trace(const struct task *);

int verb_simple(const struct task *);
int verb_switch(const struct task *);
int verb_cancel(const struct task *);
int verb_assign(const struct task *);
int verb_errors(const struct task *);
int verb_jobs(const struct task *);
int verb_give(const struct task *);

int verb_verify(const struct task *);
int verb_check(const struct task *);
int verb_setup(const struct task *);
int verb_import(const struct task *);

/* Prints a key and its sign, then the value so quoted as to read back whole. */
void print_setting(FILE *, const char *start, const char *value);

#endif
