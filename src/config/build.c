/* From the tree to the structures, with the checks that span keys. */
#include <err.h>
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <hasp/alloc.h>
#include <hasp/codepage.h>
#include <hasp/format.h>

#include "tree.h"

#define FORM_INCHES 11
#define MAX_LINE_NAME 32
#define NO_READER "a reader is tcp://HOST:PORT or exec:COMMAND"
#define NAME_STARTS                  \
	"ABCDEFGHIJKLMNOPQRSTUVWXYZ" \
	"abcdefghijklmnopqrstuvwxyz0123456789"

/* The section being built. */
struct place {
	cfg_t *cfg;
	const struct origin *origin;
	struct error *error;
};

static struct place
enter(const struct place *outer, const char *kind, size_t index)
{
	return (struct place){ cfg_getnsec(outer->cfg, kind, (unsigned)index),
		outer->origin, outer->error };
}

/* At the key's line, or the section's if it has no such key. */
static int PRINTF_LIKE(3, 4)
    refuse(const struct place *place, const char *key, const char *format, ...)
{
	struct error cause;
	va_list ap;

	va_start(ap, format);
	vsnprintf(cause.text, sizeof(cause.text), format, ap);
	va_end(ap);
	errno = EINVAL;
	if (place->origin->path == NULL)
		return error_set(place->error, "%s", cause.text);
	return error_set(place->error, "%s:%d: %s", place->origin->path,
	    tree_line(place->cfg, key), cause.text);
}

static bool
given(const struct place *place, const char *key)
{
	return cfg_size(place->cfg, key) > 0;
}

static const char *
fallback_of(const struct key *key, const struct line *line)
{
	if (key->classic != NULL && line->classic)
		return key->classic;
	if (key->hercules != NULL && line->hercules)
		return key->hercules;
	return key->fallback;
}

static void
set_keys(const struct place *place, void *structure)
{
	const struct key *key = tree_section(place->cfg)->keys;

	for (; key->name != NULL; key++) {
		const char *fallback = fallback_of(key, structure);
		struct value value;
		struct error unsaid;

		for (unsigned i = 0; i < cfg_size(place->cfg, key->name); i++)
			key_store(
			    key, structure, tree_value(place->cfg, key, i));
		if (given(place, key->name) || fallback == NULL)
			continue;
		if (key_convert(
			key, fallback, place->origin, &value, &unsaid) == -1)
			errx(1, "%s: %s", key->name, unsaid.text);
		key_store(key, structure, value);
		free(value.text);
	}
}

static int
check_channels(const struct place *place, const struct form *form)
{
	for (unsigned i = form->lines; i < FORM_MAX_LINES; i++)
		for (const struct key *key = form_keys; key->name != NULL;
		     key++)
			if (key->type == KEY_CHANNEL &&
			    given(place, key->name) &&
			    form->channels[i] >> (key->channel - 1) & 1)
				return refuse(place, key->name,
				    "%s: \"%u\" is not a line from 1 to %u",
				    key->name, i + 1, form->lines);
	return 0;
}

/* A form that names any channel has those alone, and channel 1 at its top. */
static int
build_form(const struct place *place, struct form *form)
{
	*form = form_standard();
	form->name = xstrdup(cfg_title(place->cfg));
	if (cfg_getint(place->cfg, "lines-per-inch") == 8)
		form->lines = 8 * FORM_INCHES;
	for (const struct key *key = form_keys; key->name != NULL; key++)
		if (key->type == KEY_CHANNEL && given(place, key->name))
			memset(form->channels, 0, sizeof(form->channels));
	if (!given(place, "channel-1"))
		form->channels[0] |= 1;
	set_keys(place, form);
	if (check_channels(place, form) == -1)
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
check_stream_device(const struct place *place, const struct line *line,
    const struct stream_config *stream)
{
	enum stream_kind kind = STREAM_KIND(stream->stream);

	if (!line->hercules && (stream->device[0] != '\0' || stream->ebcdic))
		return refuse(place, stream->ebcdic ? "ebcdic" : "device",
		    "only a line with protocol = \"hercules\" has devices for its streams");
	if (kind == STREAM_READER && stream->device[0] == '/')
		return refuse(place, "device", NO_READER);
	if (kind == STREAM_PRINTER && stream->ebcdic)
		return refuse(
		    place, "ebcdic", "Hercules translates all that it prints");
	return 0;
}

static int
build_stream(const struct place *place, struct line *line)
{
	const char *title = cfg_title(place->cfg);
	struct stream_config stream;
	uint8_t code;

	if (!stream_parse(title, &code))
		return refuse(place, NULL,
		    "stream \"%.40s\" is not one such as rd1, pr2 or pu1",
		    title);
	stream = config_stream(line, code);
	stream.folder = xstrdup(stream.folder);
	stream.command = xstrdup(stream.command);
	stream.format = xstrdup(stream.format);
	stream.device = xstrdup(stream.device);
	stream.codepage = xstrdup(stream.codepage);
	set_keys(place, &stream);
	line->streams[line->nstreams++] = stream;
	if (check_stream(place, &stream) == -1)
		return -1;
	return check_stream_device(place, line, &stream);
}

static void
build_pattern(const struct place *place, struct line *line)
{
	struct pattern *pattern = &line->patterns[line->npatterns];

	line->patterns_at[line->npatterns++] =
	    (unsigned)tree_line(place->cfg, NULL);
	pattern->name = xstrdup(cfg_title(place->cfg));
	set_keys(place, pattern);
}

/* Forms are defined for the whole file, and each line has them all. */
static int
build_parts(
    const struct place *place, const struct place *top, struct line *line)
{
	const size_t forms = cfg_size(top->cfg, "form");
	const size_t streams = cfg_size(place->cfg, "stream");
	const size_t patterns = cfg_size(place->cfg, "pattern");
	struct place part;
	int status = 0;

	line->forms = xcalloc(forms, sizeof(*line->forms));
	line->streams = xcalloc(streams, sizeof(*line->streams));
	line->patterns = xcalloc(patterns, sizeof(*line->patterns));
	line->patterns_at = xcalloc(patterns, sizeof(*line->patterns_at));
	while (status == 0 && line->nforms < forms) {
		part = enter(top, "form", line->nforms);
		status = build_form(&part, &line->forms[line->nforms++]);
	}
	while (status == 0 && line->nstreams < streams) {
		part = enter(place, "stream", line->nstreams);
		status = build_stream(&part, line);
	}
	while (line->npatterns < patterns) {
		part = enter(place, "pattern", line->npatterns);
		build_pattern(&part, line);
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
check_hercules(const struct place *place, const struct line *line)
{
	if (!line->hercules && line->console_log[0] != '\0')
		return refuse(place, "console-log",
		    "console-log is for a line with protocol = \"hercules\"");
	if (!line->hercules)
		return 0;
	if (!line->tag)
		return refuse(place, "tag",
		    "a hercules line needs tags, to tell its own output from other people's");
	if (line->inbox[0] != '\0')
		return refuse(place, "inbox", "a hercules line has no inbox");
	if (line->devices.count > 1)
		return refuse(place, "backup",
		    "a hercules line has no backup, as its printers are one host's");
	if (line->devices.count > 0 &&
	    !key_is_connection(line->devices.word[0]))
		return refuse(place, "device", NO_READER);
	return 0;
}

static int
check_line(const struct place *place, const struct line *line)
{
	if (!is_line_name(line->name))
		return refuse(place, NULL,
		    "a line's name is a letter or digit, then up to %d of those, "
		    "dots, hyphens and underscores",
		    MAX_LINE_NAME - 1);
	if (place->origin->path != NULL && !given(place, "device"))
		return refuse(place, NULL,
		    "line \"%s\" needs a device, such as "
		    "device = \"tcp://127.0.0.1:37801\"",
		    line->name);
	if (line->form[0] != '\0' && config_form(line, line->form) == NULL)
		return refuse(
		    place, "form", "form \"%.40s\" is not defined", line->form);
	if (line->answer && line->inbox[0] == '\0')
		return refuse(place, "answer",
		    "a line that answers needs an inbox for the decks it gets");
	if (check_hercules(place, line) == -1 ||
	    check_card_field(place, line, "remote", line->remote) == -1 ||
	    check_card_field(
		place, line, "line-password", line->line_password) == -1)
		return -1;
	return check_card_field(
	    place, line, "remote-password", line->remote_password);
}

static int
build_line(const struct place *top, size_t index, struct line *line)
{
	const struct place place = enter(top, "line", index);

	line->name = xstrdup(cfg_title(place.cfg));
	set_keys(&place, line);
	if (line->hercules && place.origin->path != NULL)
		line->console &= line->console_log[0] != '\0';
	if (build_parts(&place, top, line) == -1)
		return -1;
	return check_line(&place, line);
}

struct config *
config_build(cfg_t *cfg, const struct origin *origin, struct error *error)
{
	const struct place top = { cfg, origin, error };
	struct config *config;
	int status = 0;

	if (cfg == NULL)
		return NULL;
	set_keys(&top, config = xcalloc(1, sizeof(*config)));
	config->lines = xcalloc(cfg_size(cfg, "line"), sizeof(*config->lines));
	for (; status == 0 && config->nlines < cfg_size(cfg, "line");
	     config->nlines++)
		status = build_line(
		    &top, config->nlines, &config->lines[config->nlines]);
	if (config->nlines == 0)
		status = refuse(&top, NULL,
		    "no line is defined; `haspctl setup HOST:PORT` writes one");
	cfg_free(cfg);
	if (status == 0)
		return config;
	config_free(config);
	return NULL;
}
