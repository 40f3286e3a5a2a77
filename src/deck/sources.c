/* Reading files, images, the standard input and the terminal. */
#include <sys/stat.h>

#include <errno.h>
#include <libgen.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <hasp/alloc.h>
#include <hasp/io.h>
#include <hasp/source.h>

#include "gathering.h"

#define RAW_CARDS 400 /* in one read */

static void
read_lines(struct gathering *g, struct text *text)
{
	struct error error;
	const char *line;
	size_t length;
	int found = 1;

	while (found == 1 && gather_is_reading(g)) {
		if (g->level->terminal && gather_flag(g, 'p'))
			gather_show(tty_screen(g), "*");
		found = text_line(text, &line, &length, &error);
		if (found != 0 && gather_count_line(g) && found == 1)
			line_take(g, line, length);
	}
	if (found == -1) {
		gather_fault(g, REFUSAL, 0, "%s", error.text);
		g->level->ended = true;
	}
	command_end_script(g);
}

static void
read_cards(struct gathering *g, struct text *text)
{
	uint8_t card[CARD_COLUMNS];
	struct error error;
	int found;

	while ((found = text_card(text, card, &error)) != 0 &&
	    gather_count_line(g) && found == 1)
		card_from_image(g,
		    &(struct record){ STREAM(STREAM_READER, 1), CONTROL_PLAIN,
			CARD_COLUMNS, card });
	if (found == -1)
		gather_fault(g, REFUSAL, 0, "%s", error.text);
}

/* What one source leaves unread of piped input is there for the next. */
static void
read_text(struct gathering *g, int fd)
{
	bool shared = fd == STDIN_FILENO && !g->level->terminal;
	struct text *text = shared ? g->standard_input : NULL;
	const char *encoding = g->level->now.encoding;
	struct error error;

	if (text == NULL)
		text = text_open(fd, *encoding ? encoding : NULL, &error);
	if (text == NULL) {
		gather_fault(g, REFUSAL, 0, "%s", error.text);
		return;
	}
	if (shared)
		g->standard_input = text;
	if (text_is_cards(text))
		read_cards(g, text);
	else
		read_lines(g, text);
	if (!shared)
		text_close(text);
}

static void
read_raw(struct gathering *g, int fd)
{
	uint8_t cards[RAW_CARDS * CARD_COLUMNS];
	ssize_t n = 0;

	while (
	    gather_is_reading(g) && (n = io_read(fd, cards, sizeof(cards))) > 0)
		for (ssize_t at = 0; at < n && gather_count_line(g);
		     at += CARD_COLUMNS) {
			struct record card = { STREAM(STREAM_READER, 1),
				CONTROL_PLAIN, CARD_COLUMNS, cards + at };

			if (n - at < CARD_COLUMNS)
				card.length = (uint16_t)(n - at);
			card_from_image(g, &card);
		}
	if (n == -1)
		gather_fault(g, REFUSAL, 0, "cannot read: %s", strerror(errno));
}

/* It is the line that named the image which names its table. */
static int
open_table(void *context, const char *path, struct error *error)
{
	struct gathering *g = context;
	struct level *image = g->level;
	char *real_path;
	int fd;

	g->level = image->outer;
	fd = include_open(g, path, &real_path, error);
	g->level = image;
	free(real_path);
	return fd;
}

static void
read_image(struct gathering *g, int fd, const char *format)
{
	const struct source_options options = { format, g->level->name,
		STREAM_READER, g->rules.codepage, open_table, g };
	struct error error;
	struct source *source = source_open(fd, &options, &error);
	struct record card;
	int found = -1;

	while (source != NULL &&
	    (found = source_next(source, &card, &error)) == 1 &&
	    gather_count_line(g))
		card_from_image(g, &card);
	/* The reader itself names the image and the offset. */
	if (found == -1)
		gather_fail(g, REFUSAL, error.text);
	else if (source_warning(source) != NULL)
		gather_fail(g, WARNING, source_warning(source));
	if (source != NULL)
		source_close(source);
}

/* A reader that does not translate takes files as they are. */
static const char *
usual_format(const struct gathering *g)
{
	if (g->options->gath || g->line == NULL || g->level->terminal)
		return NULL;
	return config_stream(g->line, STREAM(STREAM_READER, 1)).translate ?
	    NULL :
	    "ebcdic";
}

void
source_read(struct gathering *g, int fd, const char *suffix_format)
{
	struct level *outer = g->level->outer;
	const char *format = outer->from != NULL ? outer->from : suffix_format;

	if (format == NULL && outer->depth == 1)
		format = usual_format(g);
	if (gather_flag(g, 'r') && outer->from == NULL) {
		g->level->now.punchcode = NULL;
		read_raw(g, fd);
	} else if (format == NULL || strcmp(format, "text") == 0) {
		read_text(g, fd);
	} else if (card_rules(g)) {
		read_image(g, fd, format);
	}
	if (outer->depth > 1) {
		free(outer->from);
		outer->from = NULL;
	}
}

static bool
is_being_read(const struct gathering *g, const struct stat *st)
{
	for (const struct level *l = g->level; l != NULL; l = l->outer)
		if (l->folder != NULL && l->device == st->st_dev &&
		    l->inode == st->st_ino)
			return true;
	return false;
}

static void
read_open_file(struct gathering *g, int fd, const char *path, char *real_path)
{
	struct level level;
	struct stat st;

	if (fstat(fd, &st) == -1 || S_ISDIR(st.st_mode)) {
		gather_fault(g, FAULT, 0, "%s is a directory", path);
	} else if (is_being_read(g, &st)) {
		gather_fault(g, FATAL, 0,
		    "include loop: %s is already being read", path);
	} else if (level_enter(g, &level, path)) {
		if (real_path != NULL && S_ISREG(st.st_mode))
			level.folder = xstrdup(dirname(real_path));
		level.device = st.st_dev;
		level.inode = st.st_ino;
		source_read(g, fd, source_by_suffix(path));
		level_leave(g);
	}
}

void
source_read_file(struct gathering *g, const char *path)
{
	struct error error;
	char *real_path;
	int fd = include_open(g, path, &real_path, &error);

	g->has_source = true;
	if (fd == -1)
		gather_fault(
		    g, errno == EPERM ? REFUSAL : FAULT, 0, "%s", error.text);
	else
		read_open_file(g, fd, path, real_path);
	io_close(&fd);
	free(real_path);
}

static void
read_typed(struct gathering *g, int fd, const char *name, const char *prompt)
{
	struct level level;

	if (!level_enter(g, &level, name))
		return;
	level.trusted = level.terminal = isatty(fd);
	if (level.terminal && prompt != NULL) {
		level.prompt = prompt;
		tty_tell(g, prompt);
	}
	source_read(g, fd, NULL);
	level_leave(g);
}

void
source_read_input(struct gathering *g, const char *prompt)
{
	const char *name = g->options->input_name;

	for (const struct level *l = g->level; l != NULL; l = l->outer)
		if (l->name == name && !l->terminal) {
			gather_fault(g, FATAL, 0,
			    "include loop: the standard input is already being "
			    "read");
			return;
		}
	read_typed(g, STDIN_FILENO, name, prompt);
}

void
source_read_terminal(struct gathering *g, const char *prompt)
{
	if (tty_open(g) == -1)
		gather_fault(g, REFUSAL, 0, "there is no terminal to read");
	else
		read_typed(g, g->terminal, "(terminal)", prompt);
}
