/* What a module behind the output table provides, and what it may use. */
#ifndef HASP_WRITER_H
#define HASP_WRITER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <hasp/error.h>
#include <hasp/form.h>
#include <hasp/format.h>
#include <hasp/spec.h>

/* All but `put` may be NULL.  A failure is reported by writer_fail. */
struct writer_ops {
	size_t size; /* of the state, which starts as zeros */
	const struct spec_rule *rules;
	void (*open)(struct writer *);
	void (*put)(struct writer *, const struct record *);
	void (*finish)(struct writer *);
	void (*release)(struct writer *); /* always called, and last */
};

/* Room for the longest record, at its longest in any format. */
#define WRITER_ROOM (4 * RECORD_MAX + 64)

struct writer {
	const struct writer_ops *ops;
	void *state;
	int fd;
	enum stream_kind kind;
	struct spec spec;
	const struct codepage *codepage;
	struct form form;
	char *title;

	bool finished;
	bool lossy;  /* the warning is not a mere remark */
	int failure; /* an errno value; nothing is written after one */
	struct error error, warning;
	size_t used;
	char buffer[2 * WRITER_ROOM];
};

/* As writer_open, but formats that need cairo are made by these operations. */
struct writer *writer_open_drawing(int fd, const struct writer_options *,
    const struct writer_ops *, struct error *);

/* At most WRITER_ROOM bytes, to be filled up to the `end` that is committed. */
char *writer_reserve(struct writer *);
void writer_commit(struct writer *, const char *end);

void writer_write(struct writer *, const void *, size_t);
void writer_repeat(struct writer *, int byte, size_t count);
void writer_flush(struct writer *);

/* Only the first of each is kept. */
void writer_fail(struct writer *, int number, const char *, ...)
    PRINTF_LIKE(3, 4);
void writer_warn(struct writer *, const char *, ...) PRINTF_LIKE(2, 3);

/* A warning that no data is lost by.  Any other takes its place. */
void writer_remark(struct writer *, const char *, ...) PRINTF_LIKE(2, 3);

#endif
