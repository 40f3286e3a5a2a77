#include <ctype.h>

#include <stdlib.h>
#include <string.h>

#include <hasp/alloc.h>
#include <hasp/spec.h>

static const char *
lower(char *word)
{
	for (char *c = word; *c != '\0'; c++)
		*c = (char)tolower((unsigned char)*c);
	return word;
}

static const char *
usual_name(const char *name)
{
	static const char *const aliases[][2] = {
		{ "column-binary", "colbin" },
		{ "simh", "tap" },
		{ "txt", "text" },
	};

	for (size_t i = 0; i < NITEMS(aliases); i++)
		if (strcmp(name, aliases[i][0]) == 0)
			return aliases[i][1];
	return name;
}

int
spec_parse(struct spec *spec, const char *text, struct error *error)
{
	char *rest = spec->text, *item;

	spec->name = "";
	spec->count = 0;
	if (strlcpy(spec->text, text, SPEC_SIZE) >= SPEC_SIZE)
		return error_set(error, "%.20s...: too long", text);
	if (rest[strcspn(rest, ",=")] != '=')
		spec->name = usual_name(lower(strsep(&rest, ",")));
	while ((item = strsep(&rest, ",")) != NULL) {
		if (spec->count == SPEC_OPTIONS)
			return error_set(error, "%s: too many options", text);
		spec->options[spec->count].key = lower(strsep(&item, "="));
		spec->options[spec->count++].value = item;
	}
	return 0;
}

static bool
listed(const char *list, const char *word)
{
	while (*list != '\0') {
		size_t length = strcspn(list, ",");

		if (length == strlen(word) && memcmp(list, word, length) == 0)
			return true;
		list += length;
		list += strspn(list, ", ");
	}
	return false;
}

static int
check_value(
    const struct spec_rule *rule, const char *value, struct error *error)
{
	if (rule->choices == NULL && rule->max == 0) {
		if (value != NULL)
			return error_set(error, "%s takes no value", rule->key);
	} else if (value == NULL || *value == '\0') {
		return error_set(error, "%s needs a value", rule->key);
	} else if (rule->choices == NULL) {
		if (strtonum(value, 1, rule->max, NULL) == 0)
			return error_set(error,
			    "%s=%s: not a number from 1 to %u", rule->key,
			    value, rule->max);
	} else if (*rule->choices != '\0' && !listed(rule->choices, value)) {
		return error_set(error, "%s=%s: not one of %s", rule->key,
		    value, rule->choices);
	}
	return 0;
}

static int
refuse_key(const char *key, const struct spec_rule *rules, struct error *error)
{
	char *known = NULL;

	for (; rules != NULL && rules->key != NULL; rules++)
		known = spec_list_add(known, rules->key);
	error_set(error, "unknown option \"%s\"; it takes %s", key,
	    known != NULL ? known : "none");
	free(known);
	return -1;
}

static const struct spec_rule *
find_rule(const struct spec_rule *rules, const char *key)
{
	for (; rules != NULL && rules->key != NULL; rules++)
		if (strcmp(rules->key, key) == 0)
			return rules;
	return NULL;
}

int
spec_check(
    const struct spec *spec, const struct spec_rule *rules, struct error *error)
{
	for (size_t i = 0; i < spec->count; i++) {
		const char *key = spec->options[i].key;
		const struct spec_rule *rule = find_rule(rules, key);

		if (rule == NULL)
			return refuse_key(key, rules, error);
		if (check_value(rule, spec->options[i].value, error) == -1)
			return -1;
	}
	return 0;
}

void
spec_move(struct spec *from, const struct spec_rule *rules, struct spec *to)
{
	size_t count = from->count;

	from->count = to->count = 0;
	for (size_t i = 0; i < count; i++) {
		struct spec *keeper =
		    find_rule(rules, from->options[i].key) != NULL ? to : from;

		keeper->options[keeper->count++] = from->options[i];
	}
}

const char *
spec_text(const struct spec *spec, const char *key, const char *fallback)
{
	/* The last one counts. */
	for (size_t i = spec->count; i-- > 0;) {
		const char *value = spec->options[i].value;

		if (strcmp(spec->options[i].key, key) == 0)
			return value != NULL ? value : "";
	}
	return fallback;
}

bool
spec_has(const struct spec *spec, const char *key)
{
	return spec_text(spec, key, NULL) != NULL;
}

bool
spec_is(const struct spec *spec, const char *key, const char *value)
{
	return strcmp(spec_text(spec, key, ""), value) == 0;
}

unsigned
spec_number(const struct spec *spec, const char *key, unsigned fallback)
{
	const char *text = spec_text(spec, key, NULL);

	return text != NULL ? (unsigned)strtoul(text, NULL, 10) : fallback;
}

char *
spec_list_add(char *list, const char *word)
{
	char *longer =
	    list != NULL ? xasprintf("%s, %s", list, word) : xstrdup(word);

	free(list);
	return longer;
}
