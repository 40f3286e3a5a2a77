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
