/* From a key's text to its value. */
#include <ctype.h>
#include <pwd.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include <hasp/alloc.h>
#include <hasp/codepage.h>
#include <hasp/quantity.h>

#include "keys.h"

#define MAX_SECONDS (30U * 24 * 60 * 60)
#define MAX_SIZE (1ULL << 62)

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

static int
convert_number(const struct key *key, const char *text, uint64_t *number,
    struct error *error)
{
	/* A default of 0 stands for "automatic", and may be written too. */
	bool automatic = key->fallback != NULL && strcmp(text, "0") == 0 &&
	    strcmp(text, key->fallback) == 0;

	if (quantity_number(text, key->max, number) &&
	    (*number >= key->min || automatic))
		return 0;
	return error_set(error, "\"%.40s\" is not a %s from %u to %u", text,
	    key->type == KEY_CHANNEL ? "line" : "number", key->min, key->max);
}

static int
convert_quantity(const struct key *key, const char *text, uint64_t *number,
    struct error *error)
{
	unsigned seconds;

	if (key->type == KEY_SIZE) {
		if (!quantity_size(text, MAX_SIZE, number))
			return error_set(
			    error, "\"%.40s\" is not " QUANTITY_SIZES, text);
	} else {
		if (!quantity_seconds(text, MAX_SECONDS, &seconds))
			return error_set(error,
			    "\"%.40s\" is not " QUANTITY_TIMES ", up to 720h",
			    text);
		*number = seconds;
	}
	if (*number < key->min)
		return error_set(error, "it must be at least %u", key->min);
	return 0;
}

static int
convert_truth(const char *text, uint64_t *number, struct error *error)
{
	int index = find_choice(truths, text);

	if (index == -1)
		return error_set(error, "\"%.40s\" is not true or false", text);
	*number = (unsigned)index % 2;
	return 0;
}

bool
key_is_connection(const char *text)
{
	return strncmp(text, "tcp://", strlen("tcp://")) == 0 ||
	    strncmp(text, "exec:", strlen("exec:")) == 0;
}

/* These give a string to be freed, or NULL and the cause. */

static char *
convert_text(const struct key *key, const char *text, struct error *error)
{
	size_t characters = 0;

	for (const char *c = text; *c != '\0'; c++)
		characters += (*c & 0xc0) != 0x80;
	if (key->max == 0 || characters <= key->max)
		return xstrdup(text);
	error_set(error, "it is longer than %u characters", key->max);
	return NULL;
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

static char *
convert_home(const char *text, const struct origin *origin, struct error *error)
{
	int length = (int)strcspn(text, "/");
	char *login = xasprintf("%.*s", length - 1, text + 1);
	const struct passwd *user = length > 1 ? getpwnam(login) : NULL;
	const char *home = user != NULL ? user->pw_dir : NULL;

	free(login);
	if (length == 1)
		home = config_home();
	if (length == 1 && origin->shared)
		error_set(error,
		    "~ differs from user to user; write the path in full");
	else if (home == NULL)
		error_set(error, "%.*s has no home directory", length, text);
	else
		return xasprintf("%s%s", home, text + length);
	return NULL;
}

/* Relative to the file, as each program has its own working directory. */
static char *
convert_path(const char *text, const struct origin *origin, struct error *error)
{
	const char *file = origin->path;

	if (text[0] == '\0' || text[0] == '/' || file == NULL)
		return xstrdup(text);
	if (text[0] == '~')
		return convert_home(text, origin, error);
	if (text[0] != '$')
		return xasprintf(
		    "%.*s/%s", (int)(strrchr(file, '/') - file), file, text);
	error_set(
	    error, "a variable is written as \"${NAME}\", and a home as ~");
	return NULL;
}

static char *
convert_source(
    const char *text, const struct origin *origin, struct error *error)
{
	if (key_is_connection(text))
		return device_check(text, error) == 0 ? xstrdup(text) : NULL;
	if (strstr(text, "://") != NULL)
		error_set(
		    error, "it is a file, tcp://HOST:PORT or exec:COMMAND");
	else if (strpbrk(text, "\a\b\t\n\v\f\r\033") != NULL)
		error_set(
		    error, "a backslash starts an escape; a path has slashes");
	else
		return convert_path(text, origin, error);
	return NULL;
}

static char *
convert_classes(const char *text, struct error *error)
{
	char *classes = xcalloc(strlen(text) + 1, 1), *out = classes;

	for (const char *c = text; *c != '\0'; c++) {
		const char class = (char)toupper((unsigned char)*c);

		if (*c == ' ' || *c == ',' || strchr(classes, class) != NULL)
			continue;
		if ((*c & 0x80) != 0 || !isalnum((unsigned char)*c)) {
			error_set(error,
			    "\"%.40s\" is not output classes, such as \"AX\"",
			    text);
			free(classes);
			return NULL;
		}
		*out++ = class;
	}
	return classes;
}

static char *
convert_string(const struct key *key, const char *text,
    const struct origin *origin, struct error *error)
{
	const struct codepage *page;

	switch (key->type) {
	case KEY_PATH:
		return convert_path(text, origin, error);
	case KEY_SOURCE:
		return convert_source(text, origin, error);
	case KEY_CLASSES:
		return convert_classes(text, error);
	case KEY_CODEPAGE:
		page = codepage_open(text, error);
		return page != NULL ? xstrdup(page->name) : NULL;
	default:
		return convert_text(key, text, error);
	}
}

int
key_convert(const struct key *key, const char *text,
    const struct origin *origin, struct value *value, struct error *error)
{
	*value = (struct value){ NULL, 0 };
	if (key->choices != NULL) {
		int choice = find_choice(key->choices, text);

		if (choice == -1)
			return refuse_choice(key->choices, text, error);
		value->number = (unsigned)choice;
		text = key->choices[choice];
	}
	if (key->check != NULL && key->check(text, error) == -1)
		return -1;
	switch (key->type) {
	case KEY_FLAG:
		return key->choices != NULL ?
		    0 :
		    convert_truth(text, &value->number, error);
	case KEY_ENUM:
	case KEY_PROTOCOL:
		return 0;
	case KEY_SIZE:
	case KEY_SECONDS:
		return convert_quantity(key, text, &value->number, error);
	case KEY_NUMBER:
	case KEY_CHANNEL:
		return convert_number(key, text, &value->number, error);
	default:
		value->text = convert_string(key, text, origin, error);
		return value->text != NULL ? 0 : -1;
	}
}
