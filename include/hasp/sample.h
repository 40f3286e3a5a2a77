/* Enough of an output's body to tell whether another part goes on from it. */
#ifndef HASP_SAMPLE_H
#define HASP_SAMPLE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <hasp/dialect.h>

#define SAMPLE_HEAD 128
#define SAMPLE_TAIL 1024

struct codepage;

/* Separators are left out, and so are the blank lines of print. */
struct sample {
	int64_t cards, blanks; /* of punch; the second are among the first */
	bool ends_page;	       /* its last line skips to the top of a page */

	/* A hash of each record, in order.  A whole output has no tail. */
	size_t nhead, ntail;
	uint32_t head[SAMPLE_HEAD], tail[SAMPLE_TAIL];
};

/* That of a blank card, which shows nothing by being repeated. */
#define SAMPLE_BLANK 0

/* Reads recfiles as one, all through only if they are punch.  -1 and errno. */
int sample_take(const struct dialect *, const struct codepage *, const int *fds,
    size_t count, struct sample *);

#endif
