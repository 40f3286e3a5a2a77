/* From a key's text to its member, and back. */
#include <stdlib.h>
#include <ctype.h>
#include <inttypes.h>
#include <pwd.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include <hasp/alloc.h>
#include <hasp/codepage.h>
#include <hasp/doc.h>

#include "keys.h"

#define MAX_SECONDS (30U * 24 * 60 * 60)

struct unit {
	const char *suffix;
	uint64_t scale;
};

static const struct unit no_units[] = { { "", 1 }, { NULL, 0 } };
static const struct unit time_units[] = { { "", 1 }, { "s", 1 }, { "m", 60 },
	{ "min", 60 }, { "h", 3600 }, { NULL, 0 } };
static const struct unit size_units[] = { { "", 1 }, { "K", 1ULL << 10 },
	{ "KB", 1ULL << 10 }, { "KiB", 1ULL << 10 }, { "M", 1ULL << 20 },
	{ "MB", 1ULL << 20 }, { "MiB", 1ULL << 20 }, { "G", 1ULL << 30 },
	{ "GB", 1ULL << 30 }, { "GiB", 1ULL << 30 }, { NULL, 0 } };

/* In pairs, false and then true. */
static const char *const truths[] = { "false", "true", "no", "yes", "off", "on",
	"0", "1", NULL };

static int
find_choice(const char *const *choices, const char *text)
{
	for (int i = 0; choices[i] != NULL; i++)
		if (strcasecmp(choices[i], text) == 0)
			return i;
	return -1;
}

static int
refuse_choice(const char *const *choices, const char *text, struct error *error)
{
	char list[128] = "";

	for (size_t i = 0; choices[i] != NULL; i++) {
		if (i > 0)
			strlcat(list, choices[i + 1] == NULL ? " or " : ", ",
			    sizeof(list));
		strlcat(list, choices[i], sizeof(list));
	}
	return error_set(error, "\"%.40s\" is not %s", text, list);
}

static bool
parse_number(
    const char *text, const struct unit *units, uint64_t max, uint64_t *number)
{
	char *end;

	if (!isdigit((unsigned char)text[0]))
		return false;
	*number = strtoumax(text, &end, 10);
	end += strspn(end, " ");
	while (units->suffix != NULL && strcasecmp(units->suffix, end) != 0)
		units++;
	if (units->suffix == NULL || *number > max / units->scale)
		return false;
	*number *= units->scale;
	return true;
}

static int
set_number(const struct key *key, unsigned *member, const char *text,
    struct error *error)
{
	/* A default of 0 stands for "automatic", and may be written too. */
	bool automatic = key->fallback != NULL && strcmp(text, "0") == 0 &&
	    strcmp(text, key->fallback) == 0;
	uint64_t number;

	if (!parse_number(text, no_units, key->max, &number) ||
	    (number < key->min && !automatic))
		return error_set(error,
		    "\"%.40s\" is not a number from %u to %u", text, key->min,
		    key->max);
	*member = (unsigned)number;
	return 0;
}

static int
set_seconds(const struct key *key, unsigned *member, const char *text,
    struct error *error)
{
	uint64_t number;

	if (!parse_number(text, time_units, MAX_SECONDS, &number))
		return error_set(error,
		    "\"%.40s\" is not a time such as 90, 10m or 2h, up to 720h",
		    text);
	if (number < key->min)
		return error_set(error, "it must be at least %u", key->min);
	*member = (unsigned)number;
	return 0;
}

static int
set_size(const struct key *key, uint64_t *member, const char *text,
    struct error *error)
{
	if (!parse_number(text, size_units, INT64_MAX / 2, member))
		return error_set(error,
		    "\"%.40s\" is not a size such as 5000, 64K, 10M or 2G",
		    text);
	if (*member < key->min)
		return error_set(error, "it must be at least %u", key->min);
	return 0;
}

static int
set_flag(
    const struct key *key, bool *member, const char *text, struct error *error)
{
	int index =
	    find_choice(key->choices != NULL ? key->choices : truths, text);

	if (index == -1)
		return error_set(error, "\"%.40s\" is not true or false", text);
	*member = index % 2 == 1;
	return 0;
}

static int
set_string(char **member, char *text)
{
	free(*member);
	*member = text;
	return 0;
}

size_t
key_characters(const char *utf8)
{
	size_t characters = 0;

	for (; *utf8 != '\0'; utf8++)
		characters += (*utf8 & 0xc0) != 0x80;
	return characters;
}

static int
set_text(
    const struct key *key, char **member, const char *text, struct error *error)
{
	if (key->max != 0 && key_characters(text) > key->max)
		return error_set(
		    error, "it is longer than %u characters", key->max);
	return set_string(member, xstrdup(text));
}

/* haspqer has an environment only if it acts with its caller's rights. */
const char *
config_home(void)
{
	const char *home = getenv("HOME");
	const struct passwd *user;

	if (home != NULL && home[0] == '/')
		return home;
	return (user = getpwuid(getuid())) != NULL ? user->pw_dir : NULL;
}

static int
set_home_path(char **member, const char *text, const struct origin *origin,
    struct error *error)
{
	int length = (int)strcspn(text, "/");
	char *login = xasprintf("%.*s", length - 1, text + 1);
	const struct passwd *user = length > 1 ? getpwnam(login) : NULL;
	const char *home = user != NULL ? user->pw_dir : NULL;

	free(login);
	if (length == 1 && origin->shared)
		return error_set(error,
		    "~ differs from user to user; write the path in full");
	if (length == 1)
		home = config_home();
	if (home == NULL)
		return error_set(
		    error, "%.*s has no home directory", length, text);
	return set_string(member, xasprintf("%s%s", home, text + length));
}

/* Relative to the file, as each program has its own working directory. */
static int
set_path(char **member, const char *text, const struct origin *origin,
    struct error *error)
{
	const char *file = origin->path;

	if (text[0] == '\0' || text[0] == '/' || file == NULL)
		return set_string(member, xstrdup(text));
	if (text[0] == '$')
		return error_set(error,
		    "a variable is written as \"${NAME}\", and a home as ~");
	if (text[0] == '~')
		return set_home_path(member, text, origin, error);
	return set_string(member,
	    xasprintf("%.*s/%s", (int)(strrchr(file, '/') - file), file, text));
}

static int
set_source(char **member, const char *text, const struct origin *origin,
    struct error *error)
{
	if (strncmp(text, "tcp://", 6) == 0 || strncmp(text, "exec:", 5) == 0)
		return device_check(text, error) == -1 ?
		    -1 :
		    set_string(member, xstrdup(text));
	if (strstr(text, "://") != NULL)
		return error_set(
		    error, "it is a file, tcp://HOST:PORT or exec:COMMAND");
	return set_path(member, text, origin, error);
}

static int
set_classes(char **member, const char *text, struct error *error)
{
	char *out;

	set_string(member, out = xcalloc(strlen(text) + 1, 1));
	for (const char *c = text; *c != '\0'; c++) {
		if (isalnum((unsigned char)*c))
			*out++ = (char)toupper((unsigned char)*c);
		else if (*c != ' ' && *c != ',')
			return error_set(error,
			    "\"%.40s\" is not output classes, such as \"AX\"",
			    text);
	}
	return 0;
}

static int
set_protocol(struct line *line, const char *const *choices, int choice)
{
	line->hercules = choices[choice + 1] == NULL;
	line->protocol =
	    line->hercules ? LINK_MULTILEAVING : (enum link_protocol)choice;
	return 0;
}

static int
set_codepage(char **member, const char *text, struct error *error)
{
	const struct codepage *page = codepage_open(text, error);

	return page == NULL ? -1 : set_string(member, xstrdup(page->name));
}

static int
add_word(struct words *list, const char *text)
{
	list->word =
	    xreallocarray(list->word, list->count + 1, sizeof(*list->word));
	list->word[list->count++] = xstrdup(text);
	return 0;
}

static int
punch_channel(const struct key *key, struct form *form, const char *text,
    struct error *error)
{
	uint64_t line;

	if (!parse_number(text, no_units, form->lines, &line) || line == 0)
		return error_set(error, "\"%.40s\" is not a line from 1 to %u",
		    text, form->lines);
	form->channels[line - 1] |= (uint16_t)(1U << (key->min - 1));
	return 0;
}

int
key_set(const struct key *key, void *structure, const char *text,
    const struct origin *origin, struct error *error)
{
	void *member = (char *)structure + key->offset;
	int choice = key->choices != NULL ? find_choice(key->choices, text) : 0;

	if (choice == -1)
		return refuse_choice(key->choices, text, error);
	if (key->check != NULL && key->check(text, error) == -1)
		return -1;
	switch (key->type) {
	case KEY_TEXT:
		return set_text(key, member, text, error);
	case KEY_PATH:
		return set_path(member, text, origin, error);
	case KEY_SOURCE:
		return set_source(member, text, origin, error);
	case KEY_CLASSES:
		return set_classes(member, text, error);
	case KEY_PROTOCOL:
		return set_protocol(structure, key->choices, choice);
	case KEY_CODEPAGE:
		return set_codepage(member, text, error);
	case KEY_WORD:
		return set_string(member,
		    xstrdup(
			key->choices != NULL ? key->choices[choice] : text));
	case KEY_ENUM:
		*(unsigned *)member = (unsigned)choice;
		return 0;
	case KEY_FLAG:
		return set_flag(key, member, text, error);
	case KEY_NUMBER:
		return set_number(key, member, text, error);
	case KEY_SECONDS:
		return set_seconds(key, member, text, error);
	case KEY_SIZE:
		return set_size(key, member, text, error);
	case KEY_LIST:
		return add_word(member, text);
	case KEY_CHANNEL:
		return punch_channel(key, structure, text, error);
	}
	return -1;
}

static json_t *
get_words(const struct words *list)
{
	json_t *array = json_array();

	for (size_t i = 0; i < list->count; i++)
		json_array_append_new(array, doc_string(list->word[i]));
	return array;
}

static json_t *
get_channel(const struct key *key, const struct form *form)
{
	json_t *array = json_array();

	for (unsigned i = 0; i < form->lines; i++)
		if (form->channels[i] >> (key->min - 1) & 1)
			json_array_append_new(array, json_sprintf("%u", i + 1));
	return array;
}

json_t *
key_get(const struct key *key, const void *structure)
{
	const void *member = (const char *)structure + key->offset;
	const char *const *words = key->choices != NULL ? key->choices : truths;

	switch (key->type) {
	case KEY_ENUM:
		return json_string(words[*(const unsigned *)member]);
	case KEY_PROTOCOL:
		return json_string(config_protocol_name(structure));
	case KEY_FLAG:
		return json_string(words[*(const bool *)member]);
	case KEY_NUMBER:
	case KEY_SECONDS:
		return json_sprintf("%u", *(const unsigned *)member);
	case KEY_SIZE:
		return json_sprintf("%" PRIu64, *(const uint64_t *)member);
	case KEY_LIST:
		return get_words(member);
	case KEY_CHANNEL:
		return get_channel(key, structure);
	default:
		return doc_string(*(char *const *)member);
	}
}

static void
free_words(struct words *list)
{
	for (size_t i = 0; i < list->count; i++)
		free(list->word[i]);
	free(list->word);
	*list = (struct words){ NULL, 0 };
}

void
keys_free(const struct key *key, void *structure)
{
	for (; key->name != NULL; key++) {
		void *member = (char *)structure + key->offset;

		if (key->type <= KEY_WORD)
			set_string(member, NULL);
		else if (key->type == KEY_LIST)
			free_words(member);
	}
}
