/* What each layout of a tape image provides. */
#ifndef TAPES_H
#define TAPES_H

#include <stdbool.h>

#include <hasp/tape.h>

#include "input.h"

enum tape_event { TAPE_FAILED = -1, TAPE_END, TAPE_BLOCK, TAPE_MARK };

struct tape {
	const struct tape_layout *layout;
	struct input *input;
	uint64_t start;	 /* the offset of what was last read */
	size_t previous; /* for the layout's own use */
	bool in_file;	 /* a block has been read, and no mark since */
	size_t length;
	uint8_t block[TAPE_MAX_BLOCK];
	uint8_t packed[TAPE_MAX_BLOCK]; /* for the layout's own use */
};

struct tape_layout {
	const char *name;
	enum tape_event (*read)(struct tape *, struct error *);
	size_t (*encode)(
	    const uint8_t *, size_t, size_t previous, uint8_t *out);
};

extern const struct tape_layout aws_layout, simh_layout;

/* An image that ends between a block and its file's mark has been cut. */
enum tape_event tape_read(struct tape *, struct error *);

#endif
