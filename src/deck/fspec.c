#include <stdlib.h>
#include <string.h>

#include <hasp/alloc.h>

#include "fspec.h"

#define MAX_COLUMN 1000
#define MAX_PARAMETER 200

static const struct {
	const char *name, *stops;
} named[] = {
	{ "a", "1,10,16,36,72" },
	{ "a2", "1,10,16,40,72" },
	{ "c", "1,8,12,16,20,55" },
	{ "c2", "1,6,10,14,49" },
	{ "c3", "1,6,10,14,18,22,26,30,34,38,42,46,50,54,58,62,67" },
	{ "f", "1,7,11,15,19,23" },
	{ "p", "1,5,9,13,17,21,25,29,33,37,41,45,49,53,57,61" },
	{ "s", "1,10,55" },
	{ "u", "1,12,20,44" },
};

/* Reads digits, and returns what follows them; NULL if there are none. */
static const char *
number(const char *text, size_t *value)
{
	size_t digits = strspn(text, "0123456789");

	*value = strtoul(text, NULL, 10);
	return digits > 0 && *value <= MAX_COLUMN ? text + digits : NULL;
}

static bool
only_number(const char *text, size_t *value)
{
	return (text = number(text, value)) != NULL && *text == '\0';
}

static bool
list_stops(struct fspec *spec, const char *text)
{
	size_t previous = 0, stop;

	do {
		text = number(text, &stop);
		if (text == NULL || stop <= previous ||
		    spec->nstops == FSPEC_STOPS)
			return false;
		spec->stops[spec->nstops++] = previous = stop;
	} while (*text++ == ',');
	return text[-1] == '\0';
}

static bool
set_tabs(struct fspec *spec, const char *text)
{
	spec->every = spec->nstops = 0;
	if (*text != '-')
		return list_stops(spec, text);
	for (size_t i = 0; i < NITEMS(named); i++)
		if (strcmp(text + 1, named[i].name) == 0)
			return list_stops(spec, named[i].stops);
	return only_number(text + 1, &spec->every);
}

static bool
apply(struct fspec *spec, const char *parameter)
{
	switch (*parameter++) {
	case 't':
		return set_tabs(spec, parameter);
	case 's':
		return only_number(parameter, &spec->width);
	case 'm':
		return only_number(parameter, &spec->margin);
	case 'd':
		spec->drop = true;
		return *parameter == '\0';
	case 'e':
		spec->more = true;
		return *parameter == '\0';
	default:
		return false;
	}
}

int
fspec_parse(
    struct fspec *result, const char *text, size_t size, struct error *error)
{
	struct fspec spec = FSPEC_DEFAULT;
	char parameter[MAX_PARAMETER + 1];

	for (size_t at = 0; at < size; at++) {
		size_t n = 0;

		while (at < size && text[at] != ' ' && text[at] != '\t' &&
		    n < MAX_PARAMETER)
			parameter[n++] = text[at++];
		parameter[n] = '\0';
		if (n == MAX_PARAMETER || (n > 0 && !apply(&spec, parameter)))
			return error_set(error,
			    "format specification rejected at \"%.40s\"",
			    parameter);
	}
	*result = spec;
	return 0;
}

int
fspec_find(
    struct fspec *spec, const char *line, size_t size, struct error *error)
{
	const char *start = memmem(line, size, "<:", 2), *end;

	if (start == NULL)
		return 0;
	start += 2;
	end = memmem(start, size - (size_t)(start - line), ":>", 2);
	if (end == NULL)
		return 0;
	return fspec_parse(spec, start, (size_t)(end - start), error) == -1 ?
	    -1 :
	    1;
}

size_t
fspec_tab(const struct fspec *spec, size_t width)
{
	if (spec->every > 0)
		return (width / spec->every + 1) * spec->every;
	for (size_t i = 0; i < spec->nstops; i++)
		if (spec->stops[i] - 1 > width)
			return spec->stops[i] - 1;
	return 0;
}
