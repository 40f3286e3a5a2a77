/*
 * The output table: what a stream's records are made into.
 *
 * A format is named with its options, as in "text" or "aws,code=bcd,append";
 * hasp-formats(5) lists them.  "" is the default for the kind of stream.  The
 * kinds are STREAM_PRINTER, STREAM_PUNCH, STREAM_PAPER_TAPE and STREAM_PLOTTER,
 * and a stream's own kind always tells which it is.
 */
#ifndef HASP_FORMAT_H
#define HASP_FORMAT_H

#include <stdbool.h>

#include <hasp/error.h>
#include <hasp/record.h>

struct codepage;
struct form;
struct writer;

struct format_info {
	const char *name;   /* without the options */
	const char *prefix; /* of a file's name, such as "prnt" */
	const char *suffix; /* with its dot */
	bool text;	    /* fit to be shown on a terminal */
	bool append;	    /* an existing file is added to; see writer_open */
};

/* Checks a format and its options for that kind.  The info may be NULL. */
int format_check(
    const char *, enum stream_kind, struct format_info *, struct error *);

/* The names for a kind, as "text, classic, ...", for the caller to free. */
char *format_names(enum stream_kind);

/* Whether a bare name is one of those; and the name for a path, or NULL. */
bool format_takes(const char *name, enum stream_kind);
const char *format_by_suffix(const char *path);

struct writer_options {
	const char *format;
	enum stream_kind kind;
	const struct codepage *codepage; /* must outlive the writer */
	const struct form *form;	 /* NULL for the standard one */
	const char *title;		 /* of a PDF; may be NULL */
};

/*
 * Writes to fd, which is borrowed and may be a pipe.  A format that appends
 * needs a file instead, open for reading and writing, that is empty or holds
 * the image so far; to keep that whole, hand over a copy and rename it.
 * Some formats run haspconv, so ignore SIGPIPE.  NULL on failure.
 */
struct writer *writer_open(
    int fd, const struct writer_options *, struct error *);

/*
 * Any record is safe to put.  After a failure, only close or abandon.  errno is
 * that of a write that failed, or EINVAL if the data was at fault.
 */
int writer_put(struct writer *, const struct record *, struct error *);

/* Completes the file.  Only needed in order to see the last of the warnings. */
int writer_finish(struct writer *, struct error *);

/* What could not be shown as it was sent, in a sentence; or NULL. */
const char *writer_warning(const struct writer *);

/* That warning tells of data that is lost, not just laid out otherwise. */
bool writer_is_lossy(const struct writer *);

/* Both free the writer.  Closing completes the file, and does not sync it. */
int writer_close(struct writer *, struct error *);
void writer_abandon(struct writer *);

#endif
