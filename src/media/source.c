/* The reader table, and what is done alike to the records of every source. */
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include <hasp/alloc.h>

#include "sources.h"

static const struct medium {
	const char *name;
	const struct source_ops *ops;
	const char *suffixes[3];
} media[] = {
	{ "text", &text_source, { NULL } },
	{ "classic", &classic_source, { NULL } },
	{ "asa", &asa_source, { ".asa" } },
	{ "raw", &raw_source, { ".raw" } },
	{ "pnch", &pnch_source, { ".pnch" } },
	{ "ebcdic", &ebcdic_source, { ".ebc", ".ebcdic" } },
	{ "colbin", &colbin_source, { ".colbin", ".cbn" } },
	{ "aws", &tape_source, { ".aws", ".awstape", ".het" } },
	{ "tap", &tape_source, { ".tap" } },
	{ "3740", &diskette_source, { ".3740", ".img", ".dsk" } },
	{ "imd", &diskette_source, { ".imd" } },
	{ "ptp", &paper_tape_source, { ".ptp" } },
};

static const char *
source_contents(enum stream_kind kind)
{
	switch (kind) {
	case STREAM_READER:
	case STREAM_PUNCH:
		return "cards";
	case STREAM_PRINTER:
		return "print";
	case STREAM_PAPER_TAPE:
		return "paper-tape output";
	case STREAM_PLOTTER:
		return "a plot";
	default:
		return "messages";
	}
}

static const struct spec_rule common_rules[] = { SOURCE_RULES };

static const struct medium *
with_suffix(const char *path)
{
	const char *suffix = strrchr(path, '.');

	for (size_t i = 0; suffix != NULL && i < NITEMS(media); i++)
		for (size_t j = 0; j < NITEMS(media[i].suffixes); j++)
			if (media[i].suffixes[j] != NULL &&
			    strcasecmp(media[i].suffixes[j], suffix) == 0)
				return &media[i];
	return NULL;
}

const char *
source_by_suffix(const char *path)
{
	const struct medium *medium = with_suffix(path);

	return medium != NULL ? medium->name : NULL;
}

char *
source_names(void)
{
	char *names = NULL;

	for (size_t i = 0; i < NITEMS(media); i++)
		names = spec_list_add(names, media[i].name);
	return names;
}

static int
find_ops(struct source *source, struct error *error)
{
	struct spec *spec = &source->spec;
	const struct medium *implied = with_suffix(source->path);
	char *names;

	if (*spec->name == '\0')
		spec->name = (implied != NULL ? implied : media)->name;
	for (size_t i = 0; i < NITEMS(media); i++) {
		if (strcmp(media[i].name, spec->name) == 0) {
			source->ops = media[i].ops;
			return 0;
		}
	}
	names = source_names();
	error_set(error, "\"%s\" is not a source format; choose from %s",
	    spec->name, names);
	free(names);
	return -1;
}

static int
read_spec(struct source *source, const char *text, struct error *error)
{
	struct spec *spec = &source->spec;
	const struct spec_rule *rules;
	struct error cause;

	errno = EINVAL;
	if (spec_parse(spec, text != NULL ? text : "", error) == -1 ||
	    find_ops(source, error) == -1)
		return -1;
	rules = source->ops->rules != NULL ? source->ops->rules : common_rules;
	if (spec_check(spec, rules, &cause) == -1)
		return error_set(
		    error, "format %s: %s", spec->name, cause.text);
	source->first = spec_number(spec, "record", 1);
	source->repunch = spec_has(spec, "punch") && !source->ops->reads_holes;
	return punchcode_load(
	    &source->punch, spec_text(spec, "punch", "ebcdic"), error);
}

static bool
is_cards(enum stream_kind kind)
{
	return kind == STREAM_READER || kind == STREAM_PUNCH;
}

/* Cards may also be listed; anything else comes only as what it is. */
static int
settle_kind(struct source *source, struct error *error)
{
	enum stream_kind asked = source->options.kind;

	source->kind = asked != 0 ? asked : source->holds;
	if (source->kind == source->holds ||
	    (is_cards(source->holds) &&
		(is_cards(asked) || asked == STREAM_PRINTER)))
		return 0;
	errno = EINVAL;
	return error_set(error, "%s holds %s, not %s", source->path,
	    source_contents(source->holds), source_contents(asked));
}

static int
start(struct source *source, struct error *error)
{
	source->state = xcalloc(1, source->ops->size + 1);
	source->holds = STREAM_READER;
	if (source->ops->open != NULL && source->ops->open(source, error) == -1)
		return -1;
	return settle_kind(source, error);
}

struct source *
source_open(int fd, const struct source_options *options, struct error *error)
{
	struct source *source = xcalloc(1, sizeof(*source));

	source->options = *options;
	source->path = xstrdup(options->path);
	input_start(&source->input, fd, source->path);
	if (read_spec(source, options->format, error) == -1 ||
	    start(source, error) == -1) {
		source_close(source);
		return NULL;
	}
	return source;
}

int
source_check(const char *format, const char *path, struct error *error)
{
	struct source *source = xcalloc(1, sizeof(*source));
	int result;

	source->path = xstrdup(path);
	result = read_spec(source, format, error);
	source_close(source);
	return result;
}

void
source_close(struct source *source)
{
	if (source == NULL)
		return;
	if (source->state != NULL && source->ops->release != NULL)
		source->ops->release(source);
	free(source->state);
	free(source->path);
	free(source);
}

enum stream_kind
source_kind(const struct source *source)
{
	return source->kind;
}

static int
repunch(struct source *source, struct record *record, struct error *error)
{
	size_t column;

	memmove(source->line, record->data, record->length);
	record->data = source->line;
	column = punchcode_reread(&source->punch, source->line, record->length);
	if (column == 0)
		return 1;
	return input_refuse(&source->input, source->start, error,
	    "card %" PRIu64 ", column %zu is not in the %s punch code",
	    source->count, column, spec_text(&source->spec, "punch", ""));
}

static int
shape_card(struct source *source, struct record *record, struct error *error)
{
	bool binary = (record->control & CONTROL_COLUMN_BINARY) != 0;
	unsigned limit = binary ? 2 * CARD_COLUMNS : CARD_COLUMNS;

	if (source->kind != STREAM_PUNCH)
		record->length =
		    (uint16_t)record_trim(record->data, record->length);
	if (source->kind == STREAM_READER && record->length > limit)
		return input_refuse(&source->input, source->start, error,
		    "card %" PRIu64 " is %u columns wide, limit is %d",
		    source->count, record->length, CARD_COLUMNS);
	if (source->kind == STREAM_PRINTER && binary)
		return input_refuse(&source->input, source->start, error,
		    "card %" PRIu64 " is column binary, which cannot be listed",
		    source->count);
	if (source->kind == STREAM_PRINTER)
		record->control = CONTROL_SPACE(1);
	if (source->kind == STREAM_READER)
		record->control &= CONTROL_PLAIN | CONTROL_COLUMN_BINARY;
	return source->repunch && !binary ? repunch(source, record, error) : 1;
}

static int
next_of_all(struct source *source, struct record *record, struct error *error)
{
	int result;

	if (source->ended)
		return 0;
	*record = (struct record){ .stream = STREAM(source->kind, 1),
		.control = CONTROL_PLAIN,
		.data = source->line };
	source->start = source->input.offset;
	result = source->ops->next(source, record, error);
	source->ended = result != 1;
	source->count += result == 1;
	return result;
}

int
source_next(struct source *source, struct record *record, struct error *error)
{
	int result;

	do {
		result = next_of_all(source, record, error);
	} while (result == 1 && source->count < source->first);
	if (result == 0 && source->first > 1 && source->count < source->first)
		return input_refuse(&source->input, source->start, error,
		    "there is no record %" PRIu64 ", only %" PRIu64,
		    source->first, source->count);
	if (result == 1 && is_cards(source->holds))
		return shape_card(source, record, error);
	return result;
}

int
source_list(struct source *source, FILE *out, struct error *error)
{
	struct record record = { 0 };
	uint64_t count = 0, binary = 0;
	unsigned longest = 0;
	int result;

	if (source->ops->list != NULL)
		return source->ops->list(source, out, error);
	while ((result = source_next(source, &record, error)) == 1) {
		count++;
		binary += is_cards(source->kind) &&
		    (record.control & CONTROL_COLUMN_BINARY);
		longest = record.length > longest ? record.length : longest;
	}
	if (result == -1)
		return -1;
	fprintf(out, "%s: %" PRIu64 " record%s of up to %u bytes",
	    source_contents(source->kind), count, count == 1 ? "" : "s",
	    longest);
	if (binary > 0)
		fprintf(out, ", %" PRIu64 " in column binary", binary);
	fputc('\n', out);
	return 0;
}

void
source_warn(struct source *source, const char *format, ...)
{
	char cause[512];
	va_list ap;

	if (source_warning(source) != NULL)
		return;
	va_start(ap, format);
	vsnprintf(cause, sizeof(cause), format, ap);
	va_end(ap);
	error_set(&source->warning, "%s: %s", source->path, cause);
}

const char *
source_warning(const struct source *source)
{
	return source->warning.text[0] != '\0' ? source->warning.text : NULL;
}

int
source_open_other(struct source *source, const char *path, struct error *error)
{
	const struct source_options *options = &source->options;
	int fd;

	if (options->open_table != NULL)
		return options->open_table(options->context, path, error);
	fd = open(path, O_RDONLY | O_CLOEXEC);
	return fd != -1 ? fd : error_errno(error, "%s", path);
}
