#include <err.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include <hasp/alloc.h>
#include <hasp/doc.h>

#include "cnf.h"

#define BLANKS " \t\r\f\v\x1a"
#define BYTE_ORDER_MARK "\xef\xbb\xbf"
#define MAX_WORDS 64
#define MAX_STATEMENT 4096

char *
cnf_fetch(const struct reach *reach, const char *path)
{
	return reach_run_on(reach, "test -f \"$1\" && cat \"$1\" 2>&-", path);
}

/* Divides a statement in place.  A quote counts only where a word starts. */
static void
split(char *text, char *words[MAX_WORDS + 1])
{
	size_t count = 0;

	while (*(text += strspn(text, BLANKS)) != '\0' && *text != '#' &&
	    count < MAX_WORDS) {
		const char *ends = BLANKS;

		if (*text == '"' || *text == '\'')
			ends = *text++ == '"' ? "\"" : "'";
		words[count++] = text;
		text += strcspn(text, ends);
		if (*text != '\0')
			*text++ = '\0';
	}
	words[count] = NULL;
}

void
cnf_assign(json_t *symbols, const char *text)
{
	char *copy = xstrdup(text), *rest = copy, *line;

	while ((line = strsep(&rest, "\n")) != NULL) {
		char *name, *words[MAX_WORDS + 1];

		line += strspn(line, BLANKS);
		if (strncmp(line, "export ", strlen("export ")) == 0)
			line += strlen("export ");
		name = strsep(&line, "=");
		if (line == NULL || strpbrk(line, "$`") != NULL)
			continue;
		if (*line == '"' || *line == '\'' ||
		    strstr(line, " #") != NULL) {
			split(line, words);
			doc_set_text(symbols, name, words[0]);
		} else {
			doc_set_text(symbols, name, strsep(&line, "\r"));
		}
	}
	free(copy);
}

/* Of NAME, NAME=DEFAULT or NAME:=DEFAULT; to be freed. */
static char *
symbol_value(const json_t *symbols, char *reference)
{
	const char *usual = strchr(reference, '=');
	char *value;

	reference[strcspn(reference, ":=")] = '\0';
	value = doc_bytes(symbols, reference);
	if (value[0] != '\0' || usual == NULL)
		return value;
	free(value);
	return xstrdup(usual + 1);
}

/* Those that stand for a device's address are left for the device. */
static bool
is_symbol(const char *text)
{
	static const char *const later[] = { "$(CUU)", "$(CCUU)", "$(DEVN)" };

	for (size_t i = 0; i < NITEMS(later); i++)
		if (strncasecmp(text, later[i], strlen(later[i])) == 0)
			return false;
	return text[0] == '$' && (text[1] == '{' || text[1] == '(');
}

static void
expand(const json_t *symbols, const char *text, char statement[MAX_STATEMENT])
{
	statement[0] = '\0';
	while (*text != '\0') {
		const char *end = is_symbol(text) ?
		    strchr(text, text[1] == '{' ? '}' : ')') :
		    NULL;
		char *reference, *value;

		if (end == NULL) {
			strlcat(statement, (char[]){ *text++, '\0' },
			    MAX_STATEMENT);
			continue;
		}
		reference = xasprintf("%.*s", (int)(end - text - 2), text + 2);
		value = symbol_value(symbols, reference);
		strlcat(statement, value, MAX_STATEMENT);
		free(value);
		free(reference);
		text = end + 1;
	}
}

/* Each file is read once, which ends a circle too. */
static void
include(struct cnf *cnf, const char *file, const char *name, unsigned number)
{
	char *path = machine_path(cnf->machine, file), *text = NULL;

	if (json_object_get(cnf->included, path) == NULL) {
		json_object_set_new_nocheck(cnf->included, path, json_true());
		if ((text = cnf_fetch(cnf->reach, path)) != NULL) {
			cnf_read(cnf, path, text);
		} else {
			text = xasprintf(
			    "%s:%u: cannot read %s", name, number, path);
			json_array_append_new(cnf->missing, doc_string(text));
		}
	}
	free(text);
	free(path);
}

void
cnf_read(struct cnf *cnf, const char *name, const char *text)
{
	char *copy = xstrdup(text), *rest = copy, *line;

	if (strncmp(rest, BYTE_ORDER_MARK, strlen(BYTE_ORDER_MARK)) == 0)
		rest += strlen(BYTE_ORDER_MARK);
	for (unsigned number = 1; (line = strsep(&rest, "\n")) != NULL;
	     number++) {
		char statement[MAX_STATEMENT], *words[MAX_WORDS + 1];

		expand(cnf->symbols, line, statement);
		split(statement, words);
		if (words[0] == NULL || words[1] == NULL)
			continue;
		if (strcasecmp(words[0], "include") == 0)
			include(cnf, words[1], name, number);
		else if (strcasecmp(words[0], "defsym") == 0)
			doc_set_text(cnf->symbols, words[1],
			    words[2] != NULL ? words[2] : "");
		else
			machine_statement(cnf->machine, words);
	}
	free(copy);
}
