/* From a document to the structures, with the checks that span keys. */
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <hasp/alloc.h>
#include <hasp/codepage.h>
#include <hasp/doc.h>
#include <hasp/format.h>

#include "keys.h"

#define FORM_INCHES 11
#define MAX_LINE_NAME 32
#define NAME_STARTS                  \
	"ABCDEFGHIJKLMNOPQRSTUVWXYZ" \
	"abcdefghijklmnopqrstuvwxyz0123456789"

/* The section being built. */
struct place {
	const json_t *section;
	const struct origin *origin;
	struct error *error;
};

static struct place
enter(const struct place *outer, const json_t *array, size_t index)
{
	return (struct place){ json_array_get(array, index), outer->origin,
		outer->error };
}

/* At the key's line, or the section's if it has no such key. */
static int PRINTF_LIKE(3, 4)
    refuse(const struct place *place, const char *key, const char *format, ...)
{
	const json_t *at = json_object_get(place->section, "at");
	struct error cause;
	va_list ap;

	va_start(ap, format);
	vsnprintf(cause.text, sizeof(cause.text), format, ap);
	va_end(ap);
	errno = EINVAL;
	if (place->origin->path == NULL)
		return error_set(place->error, "%s", cause.text);
	return error_set(place->error, "%s:%d: %s", place->origin->path,
	    (int)doc_number(at, doc_number(at, key) > 0 ? key : "title"),
	    cause.text);
}

static bool
given(const struct place *place, const char *key)
{
	return json_object_get(place->section, key) != NULL;
}

static int
set_key(const struct place *place, const struct key *key, void *structure,
    const char *text)
{
	struct error cause;

	if (key_set(key, structure, text, place->origin, &cause) == 0)
		return 0;
	return refuse(place, key->name, "%s: %s", key->name, cause.text);
}

static int
set_given(const struct place *place, const struct key *key, void *structure)
{
	const json_t *value = json_object_get(place->section, key->name);
	int status = 0;

	if (json_is_string(value)) {
		char *text = doc_bytes(place->section, key->name);

		status = set_key(place, key, structure, text);
		free(text);
	}
	for (size_t i = 0; status == 0 && i < json_array_size(value); i++)
		if (json_is_string(json_array_get(value, i)))
			status = set_key(place, key, structure,
			    json_string_value(json_array_get(value, i)));
	return status;
}

static int
set_keys(const struct place *place, const struct key *key, void *structure)
{
	int status = 0;

	for (; status == 0 && key->name != NULL; key++) {
		if (given(place, key->name))
			status = set_given(place, key, structure);
		else if (key->classic != NULL &&
		    ((const struct line *)structure)->classic)
			status = set_key(place, key, structure, key->classic);
		else if (key->hercules != NULL &&
		    ((const struct line *)structure)->hercules)
			status = set_key(place, key, structure, key->hercules);
		else if (key->fallback != NULL)
			status = set_key(place, key, structure, key->fallback);
	}
	return status;
}

/* A form that names any channel has those alone, and channel 1 at its top. */
static int
build_form(const struct place *place, struct form *form)
{
	*form = form_standard();
	form->name = xstrdup(doc_text(place->section, "title"));
	if (doc_is(place->section, "lines-per-inch", "8"))
		form->lines = 8 * FORM_INCHES;
	for (const struct key *key = form_keys; key->name != NULL; key++)
		if (key->type == KEY_CHANNEL && given(place, key->name))
			memset(form->channels, 0, sizeof(form->channels));
	if (!given(place, "channel-1"))
		form->channels[0] |= 1;
	if (set_keys(place, form_keys, form) == -1)
		return -1;
	for (size_t i = form->lines; i < FORM_MAX_LINES; i++)
		form->channels[i] = 0;
	return 0;
}

static int
check_stream(const struct place *place, const struct stream_config *stream)
{
	enum stream_kind kind = STREAM_KIND(stream->stream);
	struct error cause;

	if (stream->folder[0] != '\0' && stream->command[0] != '\0')
		return refuse(place, "command",
		    "a stream goes to a folder or a command, not both");
	if (kind == STREAM_READER && stream->command[0] != '\0')
		return refuse(place, "command", "a reader takes no command");
	if (kind != STREAM_READER &&
	    format_check(stream->format, kind, NULL, &cause) == -1)
		return refuse(place, "format", "format: %s", cause.text);
	return 0;
}

static int
build_stream(const struct place *place, struct line *line)
{
	const char *title = doc_text(place->section, "title");
	struct stream_config stream;
	uint8_t code;

	if (!stream_parse(title, &code))
		return refuse(place, "title",
		    "stream \"%.40s\" is not one such as rd1, pr2 or pu1",
		    title);
	stream = config_stream(line, code);
	stream.folder = xstrdup(stream.folder);
	stream.command = xstrdup(stream.command);
	stream.format = xstrdup(stream.format);
	stream.device = xstrdup(stream.device);
	stream.codepage = xstrdup(stream.codepage);
	line->streams[line->nstreams++] = stream;
	if (set_keys(place, stream_keys, &line->streams[line->nstreams - 1]) ==
	    -1)
		return -1;
	return check_stream(place, &line->streams[line->nstreams - 1]);
}

static int
build_pattern(const struct place *place, struct line *line)
{
	struct pattern *pattern = &line->patterns[line->npatterns];

	line->patterns_at[line->npatterns++] = (unsigned)doc_number(
	    json_object_get(place->section, "at"), "title");
	pattern->name = xstrdup(doc_text(place->section, "title"));
	return set_keys(place, pattern_keys, pattern);
}

static int
build_parts(const struct place *place, const json_t *forms, struct line *line)
{
	const json_t *streams = json_object_get(place->section, "streams");
	const json_t *patterns = json_object_get(place->section, "patterns");
	struct place part;
	int status = 0;

	line->forms = xcalloc(json_array_size(forms), sizeof(*line->forms));
	line->streams =
	    xcalloc(json_array_size(streams), sizeof(*line->streams));
	line->patterns =
	    xcalloc(json_array_size(patterns), sizeof(*line->patterns));
	line->patterns_at =
	    xcalloc(json_array_size(patterns), sizeof(unsigned));
	while (status == 0 && line->nforms < json_array_size(forms)) {
		part = enter(place, forms, line->nforms);
		status = build_form(&part, &line->forms[line->nforms++]);
	}
	while (status == 0 && line->nstreams < json_array_size(streams)) {
		part = enter(place, streams, line->nstreams);
		status = build_stream(&part, line);
	}
	while (status == 0 && line->npatterns < json_array_size(patterns)) {
		part = enter(place, patterns, line->npatterns);
		status = build_pattern(&part, line);
	}
	return status;
}

/* It names a folder, and is typed among send's arguments. */
static bool
is_line_name(const char *name)
{
	return strspn(name, NAME_STARTS) > 0 && strlen(name) <= MAX_LINE_NAME &&
	    name[strspn(name, NAME_STARTS "._-")] == '\0';
}

static int
check_card_field(const struct place *place, const struct line *line,
    const char *key, const char *text)
{
	uint8_t card[CARD_COLUMNS];
	struct error cause;
	const struct codepage *page = codepage_open(line->codepage, &cause);

	if (page == NULL ||
	    codepage_from_utf8(page, text, card, sizeof(card), &cause) == -1)
		return refuse(place, key,
		    "%s has a character that code page %s lacks", key,
		    line->codepage);
	return 0;
}

static int
check_line(const struct place *place, const struct line *line)
{
	if (!is_line_name(line->name))
		return refuse(place, "title",
		    "a line's name is a letter or digit, then up to %d of those, "
		    "dots, hyphens and underscores",
		    MAX_LINE_NAME - 1);
	if (place->origin->path != NULL && !given(place, "device"))
		return refuse(place, "title",
		    "line \"%s\" needs a device, such as "
		    "device = \"tcp://127.0.0.1:37801\"",
		    line->name);
	if (line->form[0] != '\0' && config_form(line, line->form) == NULL)
		return refuse(
		    place, "form", "form \"%.40s\" is not defined", line->form);
	if (line->answer && line->inbox[0] == '\0')
		return refuse(place, "answer",
		    "a line that answers needs an inbox for the decks it gets");
	if (check_card_field(place, line, "remote", line->remote) == -1 ||
	    check_card_field(
		place, line, "line-password", line->line_password) == -1)
		return -1;
	return check_card_field(
	    place, line, "remote-password", line->remote_password);
}

/* Forms are defined for the whole file, but an exported line has its own. */
static int
build_line(const struct place *place, const json_t *forms, struct line *line)
{
	if (given(place, "forms"))
		forms = json_object_get(place->section, "forms");
	line->name = xstrdup(doc_text(place->section, "title"));
	if (set_keys(place, line_keys, line) == -1 ||
	    build_parts(place, forms, line) == -1)
		return -1;
	if (line->hercules && place->origin->path != NULL)
		line->console &= line->console_log[0] != '\0';
	return check_line(place, line);
}

struct config *
config_build(
    const json_t *document, const struct origin *origin, struct error *error)
{
	const struct place top = { document, origin, error };
	const json_t *lines = json_object_get(document, "lines");
	struct config *config = xcalloc(1, sizeof(*config));
	int status = set_keys(&top, config_keys, config);

	config->lines = xcalloc(json_array_size(lines), sizeof(*config->lines));
	while (status == 0 && config->nlines < json_array_size(lines)) {
		const struct place place = enter(&top, lines, config->nlines);

		status = build_line(&place, json_object_get(document, "forms"),
		    &config->lines[config->nlines++]);
	}
	if (status == 0 && config->nlines == 0)
		status = refuse(&top, "title",
		    "no line is defined; `haspctl setup HOST:PORT` writes one");
	if (status == -1) {
		config_free(config);
		return NULL;
	}
	return config;
}

struct line *
config_import(const json_t *exported, struct error *error)
{
	const struct origin origin = { NULL, false };
	const struct place place = { exported, &origin, error };
	struct line *line = xcalloc(1, sizeof(*line));

	if (build_line(&place, NULL, line) == 0)
		return line;
	config_line_free(line);
	return NULL;
}
