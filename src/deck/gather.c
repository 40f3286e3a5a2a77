#include <errno.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <hasp/alloc.h>
#include <hasp/io.h>

#include "gathering.h"

#define MAX_FAULTS 1000
#define MAX_OVERLOOKED 1000000 /* by -y */
#define MAX_WARNINGS 1000
#define MAX_SOURCES 100000
#define USUAL_MAX_DEPTH 32
#define SPARE_LINES 100000 /* that make no card, beyond max-cards */
#define TYPE_THE_DECK "Type the deck, and then Ctrl-D."

/* Names and messages come from decks, which must not drive the terminal. */
static void
report(const struct gathering *g, struct gather_fault fault)
{
	char *source = xstrdup(fault.source != NULL ? fault.source : "");
	char *text = xstrdup(fault.text);

	fault.source = utf8_disarm(source, "");
	fault.text = utf8_disarm(text, "");
	g->options->report(g->options->context, &fault);
	free(source);
	free(text);
}

static void
stop(struct gathering *g, const char *why)
{
	report(g, (struct gather_fault){ .text = why });
	g->stopped = true;
}

static void
overlook(struct gathering *g)
{
	if (++g->overlooked == MAX_OVERLOOKED) {
		g->result->faults++;
		stop(g, "too many faults even for -y; " TEXT_IF_BINARY);
	}
}

static void
count_unshown(const struct gathering *g)
{
	char text[64];

	if (g->warnings <= MAX_WARNINGS)
		return;
	snprintf(text, sizeof(text), "%" PRIu64 " more warnings are not shown",
	    g->warnings - MAX_WARNINGS);
	report(g, (struct gather_fault){ .text = text, .warning = true });
}

void
gather_fault_at(
    struct gathering *g, enum severity severity, struct gather_fault *fault)
{
	if (g->stopped)
		return;
	if (severity == FAULT && gather_flag(g, 'y')) {
		overlook(g);
		severity = WARNING;
	}
	if (severity == WARNING && ++g->warnings > MAX_WARNINGS)
		return;
	fault->warning = severity == WARNING;
	report(g, *fault);
	g->result->faults += !fault->warning;
	g->stopped = severity == FATAL;
	if (g->result->faults == MAX_FAULTS && !g->stopped)
		stop(g, "too many faults; stopped");
}

void
gather_fail(struct gathering *g, enum severity severity, const char *text)
{
	gather_fault_at(g, severity, &(struct gather_fault){ .text = text });
}

static void PRINTF_LIKE(5, 0) fault_here(struct gathering *g,
    enum severity severity, const struct remedy *remedy, size_t column,
    const char *format, va_list ap)
{
	bool overlooked = severity == FAULT && gather_flag(g, 'y');
	char text[1024];

	vsnprintf(text, sizeof(text), format, ap);
	if (overlooked) {
		strlcat(text, "; ", sizeof(text));
		strlcat(text, remedy->change, sizeof(text));
	}
	gather_fault_at(g, severity,
	    &(struct gather_fault){ .source = g->level->name,
		.line = g->level->line,
		.column = column,
		.text = text,
		.cure = overlooked ? NULL : remedy->cure });
}

void
gather_fault(struct gathering *g, enum severity severity, size_t column,
    const char *format, ...)
{
	static const struct remedy none = { "it is passed over", NULL };
	va_list ap;

	va_start(ap, format);
	fault_here(g, severity, &none, column, format, ap);
	va_end(ap);
}

void
gather_remedy(struct gathering *g, const struct remedy *remedy, size_t column,
    const char *format, ...)
{
	va_list ap;

	va_start(ap, format);
	fault_here(g, FAULT, remedy, column, format, ap);
	va_end(ap);
}

void
gather_show(int fd, const char *format, ...)
{
	va_list ap;
	char *text;

	va_start(ap, format);
	if (vasprintf(&text, format, ap) != -1) {
		utf8_disarm(text, "\t\n");
		io_write(fd, text, strlen(text));
		free(text);
	}
	va_end(ap);
}

bool
gather_flag(const struct gathering *g, char letter)
{
	return (g->level->now.flags & FLAG(letter)) != 0;
}

bool
gather_is_literal(const struct gathering *g)
{
	return g->options->literal ||
	    (!g->options->gath && g->line != NULL && g->line->literal);
}

bool
gather_is_reading(const struct gathering *g)
{
	return !g->stopped && !g->level->ended;
}

bool
gather_implies_trust(const struct gathering *g)
{
	return g->options->gath ||
	    (g->line != NULL && g->line->classic && g->line_trusted);
}

unsigned
gather_keyword_floor(struct gathering *g, unsigned floor)
{
	if (floor > 0 || !(g->options->env || gather_implies_trust(g)))
		return floor > 0 ? floor : 1;
	if (!g->has_environment)
		keyword_import(&g->keywords);
	g->has_environment = true;
	return 0;
}

/* Endless input must end, even if it makes no cards.  gath is only a filter. */
bool
gather_count_line(struct gathering *g)
{
	const struct config *config = g->options->config;

	g->level->line++;
	if (config != NULL && !g->options->gath &&
	    ++g->lines > config->max_cards + SPARE_LINES)
		gather_fault(g, FATAL, 0,
		    "the input passes the limit of %" PRIu64
		    " cards (max-cards)",
		    config->max_cards);
	return !g->stopped;
}

static bool
within_limits(struct gathering *g, const char *name)
{
	const struct config *config = g->options->config;
	unsigned limit =
	    config != NULL ? config->max_include_depth : USUAL_MAX_DEPTH;

	if (g->level->depth > limit + 1)
		gather_fault(g, FATAL, 0,
		    "%s: includes are nested more than %u deep "
		    "(max-include-depth)",
		    name, limit);
	else if (++g->sources > MAX_SOURCES)
		gather_fault(g, FATAL, 0,
		    "%s: more than %d sources are included", name, MAX_SOURCES);
	else if (g->options->config == NULL && !gather_flag(g, 'q'))
		gather_fail(g, FATAL, g->options->no_config);
	return !g->stopped;
}

bool
level_enter(struct gathering *g, struct level *level, const char *name)
{
	if (!within_limits(g, name))
		return false;
	*level = (struct level){ .outer = g->level,
		.depth = g->level->depth + 1,
		.name = name,
		.literal = gather_is_literal(g) || gather_flag(g, 'i'),
		.now = g->level->now,
		.spec = g->level->now.default_spec,
		.seeks_spec = !gather_is_literal(g),
		.old_directory = -1 };
	if (gather_flag(g, 'a'))
		level->now.keyword_floor = level->depth;
	if (gather_flag(g, 't'))
		gather_show(
		    STDERR_FILENO, ">%*s%s\n", (int)g->level->depth, "", name);
	if (g->first_source == NULL)
		g->first_source = xstrdup(name);
	g->has_source = true;
	g->level = level;
	return true;
}

void
level_leave(struct gathering *g)
{
	struct level *level = g->level;

	if (gather_flag(g, 'd'))
		keyword_hand_up(&g->keywords, level->depth);
	keyword_drop(&g->keywords, level->depth);
	if (level->old_directory != -1 && fchdir(level->old_directory) == -1)
		gather_fault(g, FATAL, 0, "cannot return to the directory: %s",
		    strerror(errno));
	io_close(&level->old_directory);
	free(level->folder);
	free(level->from);
	free(level->script);
	free(level->own_punchcode);
	free(level->own_folder);
	g->level = level->outer;
	if (g->level->prompt != NULL && gather_flag(g, 'm'))
		tty_tell(g, g->level->prompt);
}

static void
read_arguments(struct gathering *g, char *const arguments[])
{
	for (; *arguments != NULL && gather_is_reading(g); arguments++)
		argument_obey(g, *arguments);
	command_end_script(g);
	if (!g->has_source && g->result->faults == 0)
		source_read_input(g, g->options->gath ? NULL : TYPE_THE_DECK);
	card_finish(g);
	count_unshown(g);
}

void
gather(const struct gather_options *options, char *const arguments[],
    struct gather_result *result)
{
	struct gathering *g = xcalloc(1, sizeof(*g));
	struct level preset = { .name = "", .now.default_spec = FSPEC_DEFAULT };
	struct level command_line = { .outer = &preset,
		.depth = 1,
		.name = "",
		.trusted = true,
		.old_directory = -1 };

	*result = (struct gather_result){ 0 };
	if (options->gath)
		preset.now.flags = FLAG('g') | FLAG('l') | FLAG('q');
	command_line.now = preset.now;
	g->options = options;
	g->result = result;
	g->level = &command_line;
	command_line.now.folder = command_line.own_folder = realpath(".", NULL);
	g->line = options->config != NULL ? options->config->lines : NULL;
	g->line_trusted = true;
	g->terminal = -1;
	read_arguments(g, arguments);
	level_leave(g);
	keyword_drop(&g->keywords, 0);
	text_close(g->standard_input);
	io_close(&g->terminal);
	free(g->first_source);
	free(g);
}
