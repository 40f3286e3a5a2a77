/* Joins a source to a writer. */
#include <err.h>
#include <string.h>
#include <unistd.h>

#include <hasp/source.h>
#include <hasp/tape.h>

#include "haspconv.h"

const char *
input_name(const struct request *request)
{
	return request->input != NULL ? request->input : "standard input";
}

static void
parse_from(const struct request *request, struct spec *spec)
{
	const char *name = source_by_suffix(input_name(request));
	struct error error;

	if (spec_parse(spec, request->from, &error) == -1)
		errx(EXIT_USAGE, "%s", error.text);
	if (*spec->name == '\0')
		spec->name = name != NULL ? name : "text";
}

/* Text and tapes do not say what they hold, but the target often does. */
static enum stream_kind
choose_kind(const struct request *request, const struct spec *from)
{
	const char *to = request->target.name;
	bool prints = format_takes(to, STREAM_PRINTER);
	bool punches = format_takes(to, STREAM_PUNCH);

	if (request->divide)
		return STREAM_PRINTER;
	if (request->kind != 0 || strcmp(from->name, "raw") == 0)
		return request->kind;
	if (prints != punches)
		return prints ? STREAM_PRINTER : STREAM_READER;
	if (tape_layout(from->name) != NULL && strcmp(to, "text") == 0)
		return STREAM_PRINTER;
	if (tape_layout(from->name) != NULL && tape_layout(to) != NULL)
		return spec_has(from, "asa") ? STREAM_PRINTER : STREAM_PUNCH;
	if (strcmp(from->name, "text") == 0 &&
	    (tape_layout(to) != NULL || spec_has(from, "punch")))
		return STREAM_READER;
	return 0;
}

static struct source *
open_source(const struct request *request, int fd, enum stream_kind kind)
{
	struct source_options options = { .format = request->from,
		.path = input_name(request),
		.kind = kind,
		.codepage = request->codepage };
	struct error error;
	struct source *source;

	if (source_check(request->from, options.path, &error) == -1)
		errx(EXIT_USAGE, "%s", error.text);
	if ((source = source_open(fd, &options, &error)) == NULL)
		errx(1, "%s", error.text);
	return source;
}

/* Cards are listed if the target is only for print. */
static enum stream_kind
output_kind(const struct request *request, const struct source *source)
{
	enum stream_kind kind = source_kind(source);

	if (kind != STREAM_READER && kind != STREAM_PUNCH)
		return kind;
	if (!format_takes(request->target.name, STREAM_PUNCH) &&
	    format_takes(request->target.name, STREAM_PRINTER))
		return STREAM_PRINTER;
	return STREAM_PUNCH;
}

static int
pump(struct source *source, struct writer *writer, struct error *error)
{
	bool listing = writer->kind == STREAM_PRINTER &&
	    source_kind(source) != writer->kind;
	struct record record;
	int result;

	while ((result = source_next(source, &record, error)) == 1) {
		if (listing)
			record.control = CONTROL_SPACE(1);
		if (writer_put(writer, &record, error) == -1)
			return -1;
	}
	return result;
}

static int
finish(struct source *source, struct writer *writer, struct error *error)
{
	if (writer_finish(writer, error) == -1)
		return -1;
	if (writer_warning(writer) != NULL)
		warnx("%s", writer_warning(writer));
	if (source_warning(source) != NULL)
		warnx("%s", source_warning(source));
	return 0;
}

static int
write_records(const struct request *request, struct source *source, int fd,
    json_t **reports, struct error *error)
{
	struct writer_options options = { .format = request->to,
		.kind = output_kind(request, source),
		.codepage = request->codepage,
		.form = &request->form,
		.title = request->title };
	struct writer *writer = writer_open_drawing(fd, &options,
	    options.kind == STREAM_PLOTTER ? &pictures_writer : &pages_writer,
	    error);
	int result;

	if (writer == NULL)
		return -1;
	if (request->divide)
		*reports = listing_divide(request, source, writer, error);
	if (request->divide ? *reports == NULL :
			      pump(source, writer, error) == -1)
		result = -1;
	else
		result = finish(source, writer, error);
	writer_abandon(writer);
	return result;
}

/* With no options on either side, a tape is copied whole, block for block. */
static bool
is_tape_copy(const struct request *request, const struct spec *from)
{
	return tape_layout(from->name) != NULL && from->count == 0 &&
	    tape_layout(request->target.name) != NULL &&
	    request->target.count == 0 && request->kind == 0 &&
	    !request->divide;
}

int
convert(const struct request *request, int fd, struct error *error)
{
	struct spec from;
	struct source *source;
	struct format_info info;
	struct target target;
	json_t *reports = NULL;
	int result;

	parse_from(request, &from);
	source = open_source(request, fd, choose_kind(request, &from));
	if (request->divide && source_kind(source) != STREAM_PRINTER)
		errx(EXIT_USAGE, "%s is not a listing", input_name(request));
	if (format_check(
		request->to, output_kind(request, source), &info, error))
		errx(EXIT_USAGE, "%s", error->text);
	if (!info.text && request->output == NULL && isatty(STDOUT_FILENO))
		errx(EXIT_USAGE, "%s is not for a terminal; name a file",
		    info.name);
	if (target_open(&target, request->output, info.append, error) == -1)
		errx(1, "%s", error->text);
	if (is_tape_copy(request, &from))
		result =
		    tape_copy(tape_layout(from.name), fd, input_name(request),
			tape_layout(info.name), target.fd, error);
	else
		result =
		    write_records(request, source, target.fd, &reports, error);
	source_close(source);
	if (result == 0)
		result = target_commit(&target, error);
	else
		target_discard(&target);
	if (result == 0 && reports != NULL)
		result = listing_report(request, reports);
	json_decref(reports);
	return result;
}

int
describe(const struct request *request, int fd, struct error *error)
{
	struct source *source = open_source(request, fd, request->kind);
	int result = source_list(source, stdout, error);

	if (result == 0 && source_warning(source) != NULL)
		warnx("%s", source_warning(source));
	source_close(source);
	if (fflush(stdout) == EOF)
		return error_errno(error, "cannot write");
	return result;
}
