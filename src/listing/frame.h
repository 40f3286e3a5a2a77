/* What the host puts around an output: separators, or a lace card. */
#ifndef LISTING_FRAME_H
#define LISTING_FRAME_H

#include <hasp/listing.h>
#include <hasp/recfile.h>

#include "paper.h"

/* Offsets in a recfile, in order; a part that is absent is empty. */
struct frame {
	off_t body;    /* behind the opening separator */
	off_t note;    /* the line that tells of the operator's closing it */
	off_t trailer; /* the END separator */
	off_t end;

	unsigned banner_lines; /* in the opening separator */
	bool block_letters;
};

/* Which separator line a record is, if any.  Sets what that line tells. */
enum banner frame_banner(
    const struct reading *, const struct record *, struct identity *);

/* Whether a record is that separator line, for the job already identified. */
bool frame_is_banner(const struct reading *, const struct record *, enum banner,
    const struct job_id *);

/*
 * Finds the body, and sets the identity from the opening separator alone.
 * Both return -1 and errno on failure, and leave the position anywhere.
 */
int frame_open(const struct reading *, struct recfile *, struct frame *,
    struct identity *);

/* Then finds the rest, and sets end_mark, end_banner, closing and fragment. */
int frame_close(const struct reading *, struct recfile *, struct frame *,
    struct identity *);

#endif
