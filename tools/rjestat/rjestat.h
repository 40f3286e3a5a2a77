/* What the parts of rjestat share.  Each action returns an exit status. */
#ifndef RJESTAT_H
#define RJESTAT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <hasp/await.h>
#include <hasp/config.h>

enum action {
	ACTION_STATUS,
	ACTION_FOLLOW,
	ACTION_CANCEL,
	ACTION_WAIT,
	ACTION_CHECK
};

/* System III's two status terminals, and System V's console. */
enum console_kind { CONSOLE_NONE, CONSOLE_DISPLAY, CONSOLE_ANY, CONSOLE_PLAIN };

struct host_command {
	const char *line; /* NULL for the default */
	const char *text;
};

struct options {
	enum action action;
	const char **names, **jobs;
	size_t nnames, njobs;
	size_t jobs_due; /* other options may come between --wait and its job */
	struct host_command *commands;
	size_t ncommands;
	enum console_kind console;
	const char *console_line; /* of -s */
	bool json, all, restart;
	bool wait, release; /* both are ACTION_WAIT */
	int limit;	    /* of jobs listed; -1 for none */
	int64_t timeout_ms; /* or -1 */
	struct await_limits limits;
	enum listing_part show;
};

struct session {
	struct options options;
	struct config *config;
	const struct line **lines; /* those named, or all */
	size_t nlines;
	int interrupt; /* readable after SIGINT, or -1 */
};

/* Exits on wrong usage, --help and --version. */
void options_parse(struct options *, int argc, char *argv[]);

/* The status reply of a line; NULL after a complaint. */
json_t *show_ask(const struct session *, const struct line *, int limit);
int show_status(const struct session *);

int follow(const struct session *);
int check_lines(const struct session *);
int jobs_cancel(const struct session *);
int jobs_wait(const struct session *);

/* Says what the line lacks, if it takes no commands. */
bool command_is_possible(const struct line *);

/* One line as typed at a console of that kind, with its redirection. */
int command_run(const struct session *, const struct line *, enum console_kind,
    const char *text);

int console_run(struct session *);

#endif
