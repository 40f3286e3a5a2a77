/* Copying a listing that has been filed to the standard output. */
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <hasp/clock.h>
#include <hasp/doc.h>
#include <hasp/format.h>
#include <hasp/io.h>
#include <hasp/status.h>

#include "waiting.h"

static int
open_filed(const json_t *output, struct error *error)
{
	char *path = doc_bytes(output, "path");
	int fd = open(path, O_RDONLY | O_NONBLOCK | O_NOCTTY | O_CLOEXEC);

	if (fd == -1)
		error_errno(error, "%s", path);
	free(path);
	return fd;
}

/* A reader that has seen enough, as head(1) does, is no fault. */
static void
copy(struct waiting *w, int fd)
{
	char buffer[64 * 1024];
	ssize_t n;

	while ((n = io_read(fd, buffer, sizeof(buffer))) > 0 &&
	    io_write(STDOUT_FILENO, buffer, (size_t)n) == 0)
		continue;
	w->output_ended = n > 0;
	if (n != 0 && errno != EPIPE) {
		report_say(w, "cannot copy the listing: %s", strerror(errno));
		w->output_lost = true;
	}
}

/* Not a tape, which may hold other jobs too, nor a program's input. */
static bool
is_filed_as(const json_t *output, bool binary_too, bool pdf_too)
{
	struct format_info info;
	struct error error;

	return !doc_flag(output, "program") &&
	    *doc_text(output, "path") != '\0' &&
	    format_check(doc_text(output, "format"), STREAM_PRINTER, &info,
		&error) == 0 &&
	    (info.text || (binary_too && doc_is(output, "format", "raw")) ||
		(pdf_too && doc_is(output, "format", "pdf")));
}

static int
open_output(const struct waiting *w, const json_t *job, size_t index,
    const json_t *output, struct error *error)
{
	return doc_flag(output, "kept") ? kept_open(w, job, index, error) :
					  open_filed(output, error);
}

static void
copy_whole(
    struct waiting *w, const json_t *job, size_t index, const json_t *output)
{
	bool binary = !isatty(STDOUT_FILENO);
	struct error error;
	int fd;

	if (!is_filed_as(output, binary, binary))
		return;
	if ((fd = open_output(w, job, index, output, &error)) == -1)
		report_say(w, "cannot show the listing: %s", error.text);
	else
		copy(w, fd);
	io_close(&fd);
}

/* A script that asks for a part will take what it gets for the whole of it. */
static void
copy_part(
    struct waiting *w, const json_t *job, size_t index, const json_t *output)
{
	bool readable = is_filed_as(output, true, false);
	struct error error;
	int fd = readable ? open_output(w, job, index, output, &error) : -1;
	bool failed = readable && fd == -1;

	if (!failed && part_show(w, job, index, fd, &error) == -1)
		failed = !(w->output_ended = errno == EPIPE);
	if (failed)
		report_say(
		    w, "cannot show that part of the listing: %s", error.text);
	w->output_lost |= failed;
	io_close(&fd);
}

void
copy_output(struct waiting *w, const json_t *job, size_t index)
{
	const json_t *output =
	    json_array_get(json_object_get(job, "outputs"), index);

	if (w->options->show == LISTING_NONE || w->output_ended ||
	    !doc_is(output, "kind", "print"))
		return;
	report_clear(w);
	if (w->options->show == LISTING_ALL)
		copy_whole(w, job, index, output);
	else
		copy_part(w, job, index, output);
}
