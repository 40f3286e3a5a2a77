/* One part of a listing, as text on the standard output. */
#include <errno.h>
#include <string.h>
#include <unistd.h>

#include <hasp/clock.h>
#include <hasp/codepage.h>
#include <hasp/delivery.h>
#include <hasp/doc.h>
#include <hasp/format.h>
#include <hasp/io.h>
#include <hasp/source.h>
#include <hasp/status.h>
#include <hasp/stored.h>

#include "waiting.h"

struct showing {
	struct join_options joining;
	struct writer *writer;
	int failure; /* to write */
	int parts[DELIVERY_MAX_PARTS];
	enum join_tie ties[DELIVERY_MAX_PARTS];
	size_t nparts;
};

static int
put_record(void *context, const struct record *record, struct error *error)
{
	struct showing *s = context;

	if (writer_put(s->writer, record, error) == 0)
		return 0;
	s->failure = errno;
	return -1;
}

static int
divide_file(
    struct showing *s, const json_t *output, int fd, struct error *error)
{
	const struct source_options options = { .format =
						    doc_text(output, "format"),
		.path = doc_text(output, "path"),
		.kind = STREAM_PRINTER,
		.codepage = s->joining.codepage };
	struct source *source = source_open(fd, &options, error);
	struct stored *stored;
	struct record record;
	json_t *reports;
	int found;

	if (source == NULL)
		return -1;
	stored = stored_open(&s->joining);
	while ((found = source_next(source, &record, error)) == 1 &&
	    stored_put(stored, &record, error) == 0)
		continue;
	reports = found == 0 ? stored_finish(stored, error) : NULL;
	found = reports != NULL ? 0 : -1;
	json_decref(reports);
	stored_close(stored);
	source_close(source);
	return found;
}

/* 1 for a part, 0 after the last. */
static int
take_part(struct showing *s, const struct waiting *w, struct channel *channel,
    struct error *error)
{
	json_t *reply = status_next(
	    channel, w->line, clock_ms() + STATUS_PATIENCE_MS, error);
	int result = reply == NULL ? -1 : !doc_flag(reply, "done");

	if (result == 1 &&
	    (s->nparts == DELIVERY_MAX_PARTS ||
		(s->parts[s->nparts] = channel_take_fd(channel)) == -1))
		result = error_set(
		    error, "line %s did not hand it over", w->line->name);
	if (result == 1 && doc_flag(reply, "piece"))
		s->ties[s->nparts] = JOIN_PIECE;
	else if (result == 1 && doc_flag(reply, "continues"))
		s->ties[s->nparts] = JOIN_CONTINUES;
	s->nparts += result == 1;
	json_decref(reply);
	return result;
}

static int
divide_records(struct showing *s, const struct waiting *w, const json_t *job,
    size_t index, struct error *error)
{
	struct channel *channel = control_ask(w->config, w->line,
	    json_pack("{ss ss sI}", "op", "records", "job", doc_text(job, "id"),
		"output", (json_int_t)index),
	    error);
	int result = channel != NULL ? 1 : -1;
	json_t *report = NULL;

	while (result == 1)
		result = take_part(s, w, channel, error);
	channel_close(channel);
	s->joining.ties = s->ties;
	if (result == 0 && s->nparts == 0)
		error_set(error, "line %s did not hand it over", w->line->name);
	else if (result == 0)
		report = join_parts(&s->joining, s->parts, s->nparts, error);
	result = report != NULL ? 0 : -1;
	json_decref(report);
	while (s->nparts > 0)
		io_close(&s->parts[--s->nparts]);
	return result;
}

/* 1047 prints just as mvs does, and takes each character back unchanged. */
static const struct codepage *
open_page(const struct waiting *w, const json_t *job, struct error *error)
{
	const char *name = doc_text(job, "codepage");
	const struct codepage *page;

	if (*name == '\0')
		name = w->options->codepage;
	if (name == NULL)
		name =
		    config_stream(w->line, STREAM(STREAM_PRINTER, 1)).codepage;
	page = codepage_open(name, error);
	return page != NULL && strcmp(page->name, CODEPAGE_MVS) == 0 ?
	    codepage_open("IBM1047", error) :
	    page;
}

int
part_show(const struct waiting *w, const json_t *job, size_t index, int fd,
    struct error *error)
{
	struct showing s = { .joining = { .dialect = w->dialect,
				 .codepage = open_page(w, job, error),
				 .show = w->options->show,
				 .unpaged = true,
				 .put = put_record,
				 .context = &s } };
	const struct writer_options text = { .format = "text",
		.kind = STREAM_PRINTER,
		.codepage = s.joining.codepage };
	int result;

	if (text.codepage == NULL ||
	    (s.writer = writer_open(STDOUT_FILENO, &text, error)) == NULL)
		return -1;
	if (fd == -1)
		result = divide_records(&s, w, job, index, error);
	else
		result = divide_file(&s,
		    json_array_get(json_object_get(job, "outputs"), index), fd,
		    error);
	if (result == 0 && (result = writer_finish(s.writer, error)) == -1)
		s.failure = errno;
	writer_abandon(s.writer);
	errno = s.failure;
	return result;
}
