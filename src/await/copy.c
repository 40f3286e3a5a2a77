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

/* Not a tape, which may hold other jobs too, nor binary on a terminal. */
static bool
is_showable(const json_t *output)
{
	struct format_info info;
	struct error error;

	return doc_is(output, "kind", "print") &&
	    !doc_flag(output, "program") && *doc_text(output, "path") != '\0' &&
	    format_check(doc_text(output, "format"), STREAM_PRINTER, &info,
		&error) == 0 &&
	    (info.text ||
		(!isatty(STDOUT_FILENO) &&
		    (doc_is(output, "format", "pdf") ||
			doc_is(output, "format", "raw"))));
}

void
copy_output(struct waiting *w, const json_t *job, size_t index)
{
	const json_t *output =
	    json_array_get(json_object_get(job, "outputs"), index);
	struct error error;
	int fd;

	if (w->options->show == SHOW_NONE || w->output_ended ||
	    !is_showable(output))
		return;
	report_clear(w);
	fd = doc_flag(output, "kept") ? kept_open(w, job, index, &error) :
					open_filed(output, &error);
	if (fd == -1)
		report_say(w, "cannot show the listing: %s", error.text);
	else
		copy(w, fd);
	io_close(&fd);
}
