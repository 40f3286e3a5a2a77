/* Why libconfuse stopped at a word, and what its writer may have meant. */
#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include <hasp/alloc.h>

#include "tree.h"

#define MAX_KEY_LENGTH 32
#define MAX_SLIPS 2 /* between a key and what is taken for its misspelling */
#define SHORT_KEY 4 /* two slips make any such word of any other */
#define STREAM_FORM "write stream \"pr1\" { ... } within the line"

/* The edit distance from a word of any length to a key. */
static size_t
slips(const char *word, const char *key)
{
	size_t row[MAX_KEY_LENGTH + 1], length = strnlen(key, MAX_KEY_LENGTH);

	for (size_t j = 0; j <= length; j++)
		row[j] = j;
	for (; *word != '\0'; word++) {
		size_t diagonal = row[0]++;

		for (size_t j = 1; j <= length; j++) {
			size_t best = diagonal +
			    (tolower((unsigned char)*word) != key[j - 1]);

			diagonal = row[j];
			best = row[j] + 1 < best ? row[j] + 1 : best;
			row[j] = row[j - 1] + 1 < best ? row[j - 1] + 1 : best;
		}
	}
	return row[length];
}

/* The right way, for a word that people try and that is no key; or NULL. */
static const char *
guess_advice(const char *word)
{
	static const char *const guesses[][2] = {
		{ " password ",
		    "did you mean remote-password or line-password?" },
		{ " lines ", "did you mean line?" },
		{ " host port address ", "write device = \"tcp://HOST:PORT\"" },
		{ " printers punches ",
		    "every printer and punch that the host opens is served" },
		{ " printer reader ", STREAM_FORM },
		{ " dir directory ", "did you mean folder, or spool?" },
		{ " discipline ", "did you mean protocol?" },
		{ " patterns ", "did you mean dialect, or a pattern section?" },
		{ " signon ", "did you mean signon-cards?" },
	};
	char spaced[MAX_KEY_LENGTH];
	uint8_t stream;

	snprintf(spaced, sizeof(spaced), " %s ", word);
	for (size_t i = 0; i < NITEMS(guesses); i++)
		if (strcasestr(guesses[i][0], spaced) != NULL)
			return guesses[i][1];
	return stream_parse(word, &stream) ? STREAM_FORM : NULL;
}

/* The key that a word misspells, is part of or adds to; or NULL. */
static const char *
guess_key(const char *word, const struct key *keys)
{
	const char *nearest = NULL;
	size_t least = (strlen(word) > SHORT_KEY ? MAX_SLIPS : 1) + 1;

	for (const struct key *k = keys; k->name != NULL; k++)
		if (slips(word, k->name) < least) {
			least = slips(word, k->name);
			nearest = k->name;
		}
	for (const struct key *k = keys; k->name != NULL && nearest == NULL;
	     k++)
		if (strlen(word) > SHORT_KEY &&
		    (strcasestr(k->name, word) != NULL ||
			strncasecmp(word, k->name, strlen(k->name)) == 0))
			nearest = k->name;
	return nearest;
}

static bool
has_key(const struct section *section, const char *word)
{
	for (const struct key *key = section->keys; key->name != NULL; key++)
		if (strcasecmp(word, key->name) == 0)
			return true;
	return false;
}

static void
explain_unknown(const char *word, const struct section *in, struct error *cause)
{
	const char *advice = guess_advice(word);
	const char *nearest = guess_key(word, in->keys);
	const struct section *home = config_sections;

	while (home->name != NULL && !has_key(home, word))
		home++;
	if (advice != NULL && (home->name == NULL || in == config_sections))
		error_set(cause, "unknown key \"%s\"; %s", word, advice);
	else if (home == config_sections)
		error_set(cause, "%s belongs outside any section", word);
	else if (home->name != NULL)
		error_set(
		    cause, "%s belongs in a %s section", word, home->name);
	else if (nearest != NULL)
		error_set(cause, "unknown key \"%.40s\"; did you mean %s?",
		    word, nearest);
	else
		error_set(
		    cause, "unknown key \"%.40s\"; see hasp.conf(5)", word);
}

/* Where a word last stood whole, up to the end of a line. */
struct sighting {
	int line;
	bool as_key; /* it has = after it, or starts a line and is not alone */
};

static struct sighting
find_word(const char *text, const char *word, int last)
{
	struct sighting seen = { last, false };
	const size_t length = strlen(word);
	bool first = true;

	for (int line = 1; *text != '\0' && line <= last; text++) {
		if (length > 0 &&
		    (first || strchr(WORD_ENDS, text[-1]) != NULL) &&
		    strncasecmp(text, word, length) == 0 &&
		    strchr(WORD_ENDS, text[length]) != NULL) {
			const char next =
			    text[length + strspn(text + length, " \t")];

			seen.as_key = (seen.line == line && seen.as_key) ||
			    next == '=' ||
			    (first && strchr("\n", next) == NULL);
			seen.line = line;
		}
		first =
		    *text == '\n' || (first && strchr(" \t", *text) != NULL);
		line += *text == '\n';
	}
	return seen;
}

/* True if the word is the kind, or the title, of a section that may be here. */
static bool
explain_section(cfg_t *cfg, const char *word, struct error *cause)
{
	for (const struct section *s = config_sections; s->name != NULL; s++) {
		if (strcmp(s->within, cfg->name) != 0)
			continue;
		if (strcasecmp(word, s->name) == 0) {
			error_set(cause,
			    "a %s needs a name and braces: %s \"NAME\" { ... }",
			    s->name, s->name);
			return true;
		}
		if (cfg_gettsec(cfg, s->name, word) != NULL) {
			error_set(cause,
			    "found duplicate title: there is a %s \"%.40s\" already",
			    s->name, word);
			return true;
		}
	}
	return false;
}

/* A stray word may be part of a password, so only a key is quoted. */
int
config_explain(
    const char *text, cfg_t *cfg, const char *word, struct error *cause)
{
	const struct section *section = tree_section(cfg);
	const struct sighting seen = find_word(text, word, cfg->line);

	if (has_key(section, word))
		error_set(cause, "%s needs an = and a value%s", word,
		    strcmp(word, "form") == 0 ?
			"; a form is defined outside any line" :
			"");
	else if (word[0] == '\\' && isdigit((unsigned char)word[1]))
		error_set(cause,
		    "a backslash starts an escape; double it, or use single quotes");
	else if (strchr("{}()=+,", word[0]) != NULL)
		error_set(cause, "expected key = \"value\" here");
	else if (explain_section(cfg, word, cause))
		return cfg->line;
	else if (seen.as_key)
		explain_unknown(word, section, cause);
	else
		error_set(cause,
		    "a stray word, where key = \"value\" should be; a value with blanks needs quotes");
	/* A bare key is noticed only at the next word, maybe lines later. */
	return has_key(section, word) ? seen.line : cfg->line;
}
