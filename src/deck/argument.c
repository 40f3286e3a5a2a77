/* The language of the command line and of ~ control lines. */
#include <sys/stat.h>

#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <hasp/alloc.h>

#include "gathering.h"

#define LETTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"

/* A command keeps the likes of \n, where dropping could serve no purpose. */
static char *
unescape(const char *text, size_t size, bool command)
{
	char *plain = xcalloc(size + 1, 1), *out = plain;

	for (size_t i = 0; i < size; i++) {
		if (text[i] == '\\' && i + 1 < size &&
		    !(command && isalnum((unsigned char)text[i + 1])))
			i++;
		*out++ = text[i];
	}
	return plain;
}

static const char *
last_unescaped(const char *text, char sign)
{
	const char *last = NULL;

	for (; *text != '\0'; text++) {
		if (*text == '\\' && text[1] != '\0')
			text++;
		else if (*text == sign)
			last = text;
	}
	return last;
}

static void
set_keyword_floor(struct gathering *g, char sign)
{
	struct level *level = g->level;

	if (sign == '-')
		keyword_drop(&g->keywords, level->depth);
	level->now.keyword_floor =
	    sign == '=' ? level->outer->now.keyword_floor : level->depth;
}

static void
set_flag(struct gathering *g, char sign, char letter)
{
	struct level *level = g->level;
	uint32_t mask = FLAG(letter) | (letter == 'f' ? FLAG_FOLD_ALL : 0);

	level->now.flags &= ~mask;
	if (sign == '=')
		level->now.flags |= level->outer->now.flags & mask;
	else if (sign == '-')
		level->now.flags |= FLAG(letter);
	else if (letter == 'f')
		level->now.flags |= FLAG_FOLD_ALL;
	if (letter == 'k')
		set_keyword_floor(g, sign);
	if (level->depth == 1)
		g->checking = !g->options->gath && gather_flag(g, 'q');
}

static bool
is_card_byte(const char *value)
{
	return value[0] == '^' && isxdigit((unsigned char)value[1]) &&
	    isxdigit((unsigned char)value[2]) && value[3] == '\0';
}

static void
define(struct gathering *g, const char *name, const char *value, bool byte)
{
	struct keyword *keyword;

	if (*name == '\0') {
		gather_fault(
		    g, FAULT, 0, "a keyword needs a name before its =");
	} else if (g->keywords.count >= KEYWORD_LIMIT) {
		gather_fault(g, FATAL, 0, "more than %d keywords are defined",
		    KEYWORD_LIMIT);
	} else {
		keyword =
		    keyword_define(&g->keywords, name, value, g->level->depth);
		/* A file must not steer the commands that its user runs. */
		keyword->exported = include_is_trusted(g);
		if (byte)
			keyword->byte = (int)strtol(value + 1, NULL, 16);
	}
}

static void
assign(struct gathering *g, const char *argument, const char *equals)
{
	bool unless_set = *argument == '?';
	const char *start = argument + unless_set;
	char *name = unescape(start, (size_t)(equals - start), false);
	char *value = unescape(equals + 1, strlen(equals + 1), false);
	const struct keyword *old = keyword_find(&g->keywords, name,
	    gather_keyword_floor(g, g->level->now.keyword_floor));

	if (!unless_set || old == NULL || *old->value == '\0')
		define(g, name, value, is_card_byte(equals + 1));
	free(name);
	free(value);
}

static void
ask(struct gathering *g, const char *name)
{
	char *value = tty_ask(g, name);

	if (value != NULL)
		define(g, name, value, is_card_byte(value));
	free(value);
}

static void
ask_unless_defined(struct gathering *g, const char *name)
{
	const struct keyword *old =
	    keyword_find(&g->keywords, name, gather_keyword_floor(g, 0));

	if (old == NULL)
		ask(g, name);
	else if (old->depth < g->level->now.keyword_floor)
		define(g, name, old->value, old->byte != -1);
}

static void
change_directory(struct gathering *g, const char *path)
{
	struct level *level = g->level;

	if (level->old_directory == -1)
		level->old_directory =
		    open(".", O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	if (level->old_directory == -1 || chdir(path) == -1) {
		gather_fault(g, FAULT, 0, "cannot change directory to %s: %s",
		    path, strerror(errno));
	} else if (level->trusted) {
		free(level->own_folder);
		level->now.folder = level->own_folder = realpath(".", NULL);
	}
}

static void
set_image_format(struct gathering *g, const char *format)
{
	free(g->level->from);
	g->level->from = xstrdup(format);
}

static void
set_encoding(struct gathering *g, const char *name)
{
	strlcpy(g->level->now.encoding, name, sizeof(g->level->now.encoding));
}

static void
set_punch_code(struct gathering *g, const char *name)
{
	struct level *level = g->level;
	struct error error;

	if (level->own_punchcode == NULL)
		level->own_punchcode =
		    xcalloc(1, sizeof(*level->own_punchcode));
	level->now.punchcode = NULL;
	if (punchcode_load(level->own_punchcode, name, &error) == -1)
		gather_fault(g, REFUSAL, 0, "%s", error.text);
	else
		level->now.punchcode = level->own_punchcode;
}

/* Arguments that their first characters tell apart. */
static const struct form_of_argument {
	const char *prefix;
	void (*obey)(struct gathering *, const char *rest);
} forms[] = {
	{ "--encoding=", set_encoding },
	{ "--from=", set_image_format },
	{ "--punch-code=", set_punch_code },
	{ "-:", source_read_input },
	{ "+:", source_read_terminal },
	{ "=:", ask },
	{ "?:", ask_unless_defined },
	{ ":", tty_tell },
	{ "!", gather_command },
	{ "$", command_add_line },
	{ "@", change_directory },
};

bool
argument_wants_value(const char *word)
{
	size_t n = strlen(word);

	for (size_t i = 0; n > 2 && i < NITEMS(forms); i++)
		if (strncmp(forms[i].prefix, word, n) == 0 &&
		    forms[i].prefix[n] == '=')
			return true;
	return false;
}

static bool
obey_by_prefix(struct gathering *g, const char *argument)
{
	for (size_t i = 0; i < NITEMS(forms); i++) {
		size_t n = strlen(forms[i].prefix);
		char *rest;

		if (strncmp(argument, forms[i].prefix, n) != 0)
			continue;
		rest = unescape(argument + n, strlen(argument + n),
		    *argument == '!' || *argument == '$');
		forms[i].obey(g, rest);
		free(rest);
		return true;
	}
	return false;
}

static bool
obey_flags(struct gathering *g, const char *argument)
{
	const char *letters = argument + 1;

	if (strchr("-+=", *argument) == NULL || *letters == '\0' ||
	    letters[strspn(letters, LETTERS)] != '\0')
		return false;
	for (; *letters != '\0'; letters++)
		set_flag(g, *argument, (char)tolower((unsigned char)*letters));
	return true;
}

static bool
obey_spec(struct gathering *g, const char *argument)
{
	const char *end = last_unescaped(argument, ':');
	struct error error;

	if (*argument != ':' || end == argument || end[1] != '\0')
		return false;
	if (fspec_parse(&g->level->now.default_spec, argument + 1,
		(size_t)(end - argument) - 1, &error) == -1)
		gather_fault(g, FAULT, 0, "%s", error.text);
	return true;
}

/* A file must not win a classic line's trust just by naming that line. */
static bool
choose_line(struct gathering *g, const char *name)
{
	const struct config *config = g->options->config;
	const struct line *line = NULL;

	for (size_t i = 0; config != NULL && i < config->nlines; i++)
		if (strcmp(config->lines[i].name, name) == 0)
			line = &config->lines[i];
	if (line == NULL || line == g->line)
		return line != NULL;
	if (g->real.used || g->dry.used) {
		gather_fault(g, REFUSAL, 0,
		    "line %s must be named before the first card; for a file "
		    "of that name, write ./%s",
		    name, name);
		return true;
	}
	g->line_trusted = include_is_trusted(g);
	g->line = line;
	g->has_rules = false;
	return true;
}

static void
obey_name(struct gathering *g, const char *argument)
{
	const char *equals = last_unescaped(argument, '=');
	char *path;

	if (equals != NULL) {
		assign(g, argument, equals);
	} else if (!choose_line(g, argument)) {
		path = unescape(argument, strlen(argument), false);
		source_read_file(g, path);
		free(path);
	}
}

/*
 * Members of the host's libraries have names such as $INSTALL and @README, and
 * `send *` must not run one.  True if the argument has been dealt with.
 */
static bool
obey_if_file(struct gathering *g, const char *argument)
{
	size_t sign = strcspn(argument, "=\\");
	struct stat st;

	if (g->level->depth > 1 || stat(argument, &st) == -1 ||
	    S_ISDIR(st.st_mode))
		return false;
	if (strchr("~:!$@", *argument) != NULL) {
		gather_fault(g, FATAL, 0,
		    "%s is a file's name, but its %c has a meaning here; write "
		    "./%s for the file",
		    argument, *argument, argument);
	} else if (memchr(argument, '/', sign) != NULL) {
		command_end_script(g);
		source_read_file(g, argument);
	} else {
		if (last_unescaped(argument, '=') != NULL)
			gather_fault(g, WARNING, 0,
			    "%s defines a keyword; write ./%s for the file",
			    argument, argument);
		return false;
	}
	return true;
}

void
argument_obey(struct gathering *g, const char *argument)
{
	if (obey_if_file(g, argument))
		return;
	if (*argument != '$')
		command_end_script(g);
	if (*argument == '\0' || *argument == '~' || g->stopped)
		return;
	if (strcmp(argument, ".") == 0)
		g->level->ended = true;
	else if (strcmp(argument, "-") == 0)
		source_read_input(g, NULL);
	else if (strcmp(argument, "+") == 0)
		source_read_terminal(g, NULL);
	else if (strcmp(argument, "--ebcdic") == 0)
		set_image_format(g, "ebcdic");
	else if (!obey_spec(g, argument) && !obey_by_prefix(g, argument) &&
	    !obey_flags(g, argument))
		obey_name(g, argument);
}
