/*
 * Keyword operands that the station puts on each JOB statement: those of a
 * line's job-operands, of a user's own file and of send --job.  No message from
 * here shows a value.
 */
#ifndef HASP_OPERANDS_H
#define HASP_OPERANDS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <hasp/codepage.h>
#include <hasp/error.h>
#include <hasp/record.h>

#define OPERANDS_MAX 32
#define OPERAND_SIZE 66 /* what a continuation card has room for */
#define OPERANDS_FILE ".config/hasp/job-operands" /* in the home directory */

struct operand {
	uint8_t text[OPERAND_SIZE]; /* KEYWORD=value, in EBCDIC */
	size_t length, keyword_length;
	bool replaces; /* the statement's own; else it yields to that */
	bool secret;
};

/* All zeros is an empty list. */
struct operands {
	struct operand operand[OPERANDS_MAX];
	size_t count;
};

/*
 * Adds a list such as "USER=ME,COND=(4,LT)", folded as JCL is.  One that
 * replaces also replaces any earlier with its keyword; any other yields.
 */
int operands_add(struct operands *, const char *list, bool replace,
    const struct codepage *, struct error *);

/* Adds those for this line from the user's own file, if there is one. */
int operands_add_private(struct operands *, const char *line,
    const struct codepage *, struct error *);

/* Only judges a list. */
int operands_check(const char *list, struct error *);

#endif
