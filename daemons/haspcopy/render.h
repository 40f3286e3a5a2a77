/* Making an output's records into a file of the chosen format. */
#ifndef HASPCOPY_RENDER_H
#define HASPCOPY_RENDER_H

#include <hasp/config.h>
#include <hasp/delivery.h>
#include <hasp/format.h>
#include <hasp/join.h>

#include "errand.h"

struct render {
	struct line *line;
	struct dialect *dialect;
	enum stream_kind kind;
	struct writer_options writing;
	struct format_info format;
	bool spares_tape; /* the job's other outputs add to a named file */
	bool failed;	  /* the last render_write did */
	char *misfit;	  /* why the chosen format was given up, or NULL */
	struct join_options joining;
	int parts[DELIVERY_MAX_PARTS];
	enum join_tie ties[DELIVERY_MAX_PARTS];
	size_t nparts;
};

/* Takes in the request and its parts.  Close it whether or not this fails. */
int render_open(struct errand *, struct render *);
void render_close(struct render *);

/* Writes it all to fd, and returns delivery.h's report, without `bytes`. */
json_t *render_write(
    struct errand *, struct render *, int fd, const char *path);

/* After a failed write, changes to a format that holds anything. */
bool render_fall_back(struct errand *, struct render *);

#endif
