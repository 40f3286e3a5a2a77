#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include <hasp/alloc.h>
#include <hasp/codepage.h>
#include <hasp/doc.h>
#include <hasp/io.h>

#include "render.h"

static const char *const kind_names[] = {
	[STREAM_READER] = "deck",
	[STREAM_PRINTER] = "print",
	[STREAM_PUNCH] = "punch",
	[STREAM_PAPER_TAPE] = "tape",
	[STREAM_PLOTTER] = "plot",
	[STREAM_DATASET] = "data",
};

static enum join_tie
tie_of(const json_t *part)
{
	if (doc_flag(part, "piece"))
		return JOIN_PIECE;
	return doc_flag(part, "continues") ? JOIN_CONTINUES : JOIN_RESUMES;
}

static enum join_cut
cut_of(const json_t *request)
{
	if (doc_flag(request, "stopped"))
		return CUT_BY_OPERATOR;
	if (doc_flag(request, "no-room"))
		return CUT_FOR_ROOM;
	return doc_flag(request, "truncated") ? CUT_AT_LIMIT : CUT_NONE;
}

static int
receive_parts(struct errand *errand, struct render *render)
{
	int64_t count = doc_number(errand->request, "parts");

	if (count < 1 || count > DELIVERY_MAX_PARTS)
		return errand_fail(errand, "fault",
		    "an output has 1 to %d parts", DELIVERY_MAX_PARTS);
	while (render->nparts < (size_t)count) {
		json_t *part = errand_receive(errand);

		render->ties[render->nparts] = tie_of(part);
		json_decref(part);
		if ((render->parts[render->nparts++] =
			    channel_take_fd(errand->channel)) == -1)
			return errand_fail(errand, "fault",
			    "part %zu of the output did not arrive",
			    render->nparts);
	}
	return 0;
}

static const char *
either(const char *first, const char *second)
{
	return *first != '\0' ? first : second;
}

static const char *
choose_format(const json_t *request, const struct stream_config *stream)
{
	enum stream_kind kind = STREAM_KIND(stream->stream);
	const char *asked = doc_text(request, "format");
	struct format_info info;
	struct error ignored;

	if (kind == STREAM_READER)
		return stream->translate ? "text" : "ebcdic";
	/* A plot, say, cannot take the format that was meant for cards. */
	if (*asked != '\0' && format_check(asked, kind, NULL, &ignored) == 0)
		return asked;
	if (!stream->translate &&
	    format_check(stream->format, kind, &info, &ignored) == 0 &&
	    info.text)
		return kind == STREAM_PUNCH ? "ebcdic" : "raw";
	return stream->format;
}

static bool
other_appends(const json_t *request, const struct render *render)
{
	bool print = render->kind == STREAM_PRINTER;
	const char *usual = print ? render->line->punch : render->line->print;
	struct format_info info;
	struct error ignored;

	return format_check(either(doc_text(request, "other_format"), usual),
		   print ? STREAM_PUNCH : STREAM_PRINTER, &info,
		   &ignored) == 0 &&
	    info.append;
}

static int
prepare(struct errand *errand, struct render *render)
{
	const json_t *request = errand->request;
	const struct line *line = render->line;
	struct stream_config stream =
	    config_stream(line, (uint8_t)doc_number(request, "stream"));
	struct writer_options *writing = &render->writing;
	bool cards;

	render->kind = STREAM_KIND(stream.stream);
	cards = render->kind == STREAM_PUNCH || render->kind == STREAM_READER;
	*writing = (struct writer_options){
		.format = choose_format(request, &stream),
		.kind = cards ? STREAM_PUNCH : render->kind,
		.codepage = codepage_open(
		    either(doc_text(request, "codepage"), stream.codepage),
		    &errand->error),
		.form = config_form(line, line->form),
		.title = doc_text(request, "name"),
	};
	render->joining = (struct join_options){
		.dialect = render->dialect,
		.codepage = writing->codepage,
		.separators = cards ?
		    !line->strip_lace && !doc_flag(request, "strip") :
		    line->keep_separators,
		.cut = cut_of(request),
		.ties = render->ties,
	};
	if (writing->codepage == NULL ||
	    format_check(writing->format, writing->kind, &render->format,
		&errand->error) == -1)
		return -1;
	if (render->kind == STREAM_READER)
		render->format.prefix = "deck";
	render->spares_tape = other_appends(request, render);
	return 0;
}

int
render_open(struct errand *errand, struct render *render)
{
	*render = (struct render){ 0 };
	if (receive_parts(errand, render) == -1)
		return -1;
	render->line = config_import(
	    json_object_get(errand->request, "line"), &errand->error);
	if (render->line == NULL ||
	    (render->dialect = dialect_open(render->line, &errand->error)) ==
		NULL)
		return -1;
	return prepare(errand, render);
}

void
render_close(struct render *render)
{
	for (size_t i = 0; i < render->nparts; i++)
		io_close(&render->parts[i]);
	free(render->misfit);
	dialect_close(render->dialect);
	if (render->line != NULL)
		config_line_free(render->line);
}

static int
put_record(void *writer, const struct record *record, struct error *error)
{
	return writer_put(writer, record, error);
}

static json_t *
fail(struct errand *errand, const char *path, const struct error *why)
{
	/* For its cause; the format's own words say more. */
	errand_errno(errand, "write", path);
	error_set(&errand->error, "%s: %s", path, why->text);
	return NULL;
}

json_t *
render_write(
    struct errand *errand, struct render *render, int fd, const char *path)
{
	struct error why;
	struct writer *writer = writer_open(fd, &render->writing, &why);
	json_t *report;

	render->failed = true;
	if (writer == NULL)
		return fail(errand, path, &why);
	render->joining.put = put_record;
	render->joining.context = writer;
	if ((report = join_parts(&render->joining, render->parts,
		 render->nparts, &why)) == NULL) {
		fail(errand, path, &why);
		writer_abandon(writer);
		return NULL;
	}
	if (writer_finish(writer, &why) == 0 && writer_warning(writer) != NULL)
		(writer_is_lossy(writer) ? join_warn : join_remark)(
		    report, "format", writer_warning(writer));
	if (writer_close(writer, &why) == -1) {
		fail(errand, path, &why);
		json_decref(report);
		return NULL;
	}
	render->failed = false;
	if (render->misfit != NULL)
		join_remark(report, "format", render->misfit);
	doc_set_text(report, "kind", kind_names[render->kind]);
	doc_set_text(report, "format", render->format.name);
	doc_set_flag(report, "text", render->format.text);
	return report;
}

bool
render_fall_back(struct errand *errand, struct render *render)
{
	const char *plain = render->kind == STREAM_PUNCH ? "pnch" : "raw";

	if (render->kind == STREAM_PRINTER && render->line->translate)
		plain = "text";
	if (!render->failed || render->kind == STREAM_READER ||
	    strcmp(render->writing.format, plain) == 0)
		return false;
	render->misfit =
	    xasprintf("filed as %s in place of %s", plain, errand->error.text);
	render->writing.format = plain;
	return format_check(
		   plain, render->kind, &render->format, &errand->error) == 0;
}
