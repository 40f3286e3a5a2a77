/* Putting operands on a JOB statement. */
#ifndef AMEND_H
#define AMEND_H

#include <hasp/jcl.h>
#include <hasp/operands.h>

#define AMEND_MAX_CARDS 100

/* A statement's cards, with any comments among them.  All zeros is none. */
struct job_statement {
	struct job_card {
		uint8_t column[CARD_COLUMNS];
		struct jcl_field operands; /* empty on a comment */
		enum jcl_kind kind;
	} card[AMEND_MAX_CARDS];
	size_t count;
};

typedef void amend_writer(void *context, const uint8_t card[CARD_COLUMNS]);

/*
 * Writes the statement with the operands, keeping its comments and what it can
 * of its layout.  If it has them all, it is written as it stands.  False, with
 * nothing written, if an operand of its own is left open or cannot be moved.
 */
bool amend(const struct job_statement *, const struct operands *,
    amend_writer *, void *context);

#endif
