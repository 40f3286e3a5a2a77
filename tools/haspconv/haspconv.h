#ifndef HASPCONV_H
#define HASPCONV_H

#include <cairo.h>

#include <hasp/await.h>
#include <hasp/listing.h>
#include <hasp/source.h>
#include <hasp/writer.h>

#define EXIT_USAGE 2

struct request {
	const char *from, *input, *output, *title;
	char *to;
	struct spec target; /* `to`, taken apart */
	enum stream_kind kind;
	const struct codepage *codepage;
	struct form form;
	bool list;
	bool divide; /* it is a listing, of which to write this part */
	enum listing_part show;
	bool judge; /* exit as send --wait would */
	struct await_limits limits;
};

const char *input_name(const struct request *);

/* What follows a path's last slash. */
const char *last_name(const char *path);

/*
 * Both read the input from fd, and exit if the request makes no sense.  They
 * return the exit status, or -1.
 */
int convert(const struct request *, int fd, struct error *);
int describe(const struct request *, int fd, struct error *);

/* Writes the part that is asked for, and returns stored.h's reports, or NULL.
 */
json_t *listing_divide(
    const struct request *, struct source *, struct writer *, struct error *);

/* Tells each job's result, and returns the exit status. */
int listing_report(const struct request *, const json_t *reports);

#define POINTS_PER_INCH 72.0

/* The formats that are drawn: a printer's pages, and a plotter's pictures. */
extern const struct writer_ops pages_writer, pictures_writer;

/* Starts the writer's PDF or SVG, with a size in points. */
cairo_t *canvas_open(struct writer *, double width, double height);

/* Selects the system's font of fixed width, with its true measures. */
void canvas_choose_font(cairo_t *, double size);

/* Makes a failure of cairo's the writer's. */
void canvas_check(struct writer *, cairo_t *);
void canvas_finish(struct writer *, cairo_t *);

/* From the fold to line 1, which is where the bands begin. */
#define PAPER_HEAD (POINTS_PER_INCH / 2)

/* A blank sheet of green-bar, for the caller to paint and destroy. */
cairo_surface_t *stationery_make(double width, double height);

/* A file that appears whole or not at all. */
struct target {
	int fd;
	char *path, *temp; /* NULL if it is written as it goes, like a pipe */
	int lock;
};

/* NULL or "-" is the standard output.  With `append`, fd has what was there. */
int target_open(struct target *, const char *path, bool append, struct error *);
int target_commit(struct target *, struct error *);
void target_discard(struct target *);

#endif
