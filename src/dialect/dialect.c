#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <hasp/alloc.h>

#include "kind.h"

/* The first is the default. */
static const struct dialect_kind *const kinds[] = { &jes2_kind, &hasp2_kind,
	&plain_kind };

static const struct dialect_kind *
find_kind(const char *name)
{
	for (size_t i = 0; i < NITEMS(kinds); i++)
		if (*name == '\0' || strcmp(name, kinds[i]->name) == 0)
			return kinds[i];
	return NULL;
}

static int
replace(struct dialect *dialect, const struct pattern *own, struct error *error)
{
	enum phrase p = 0;

	while (p < PHRASES && strcmp(own->name, phrase_names[p]) != 0)
		p++;
	if (p == PHRASES)
		return error_set(error, "hasp-patterns(5) has no such name");
	free(dialect->replacement[p]);
	dialect->pattern[p] = dialect->replacement[p] = xstrdup(own->text);
	return pattern_check(own->text, error);
}

struct dialect *
dialect_open(const struct line *line, struct error *error)
{
	const struct dialect_kind *kind = find_kind(line->dialect);
	struct dialect *dialect;
	struct error why;

	if (kind == NULL) {
		error_set(error,
		    "line %s: hasp-patterns(5) has no dialect \"%s\"",
		    line->name, line->dialect);
		return NULL;
	}
	dialect = xcalloc(1, sizeof(*dialect));
	dialect->kind = kind;
	for (enum phrase p = 0; p < PHRASES; p++)
		if ((dialect->pattern[p] = kind->words[p]) == NULL)
			dialect->pattern[p] = jes2_words[p];
	for (size_t i = 0; i < line->npatterns; i++) {
		if (replace(dialect, &line->patterns[i], &why) == -1) {
			error_set(error, "line %s: pattern \"%s\": %s",
			    line->name, line->patterns[i].name, why.text);
			dialect_close(dialect);
			return NULL;
		}
	}
	for (enum phrase p = PHRASE_START; p <= PHRASE_END; p++)
		pattern_initials(dialect->pattern[p], dialect->banner_initials);
	return dialect;
}

void
dialect_close(struct dialect *dialect)
{
	if (dialect == NULL)
		return;
	for (enum phrase p = 0; p < PHRASES; p++)
		free(dialect->replacement[p]);
	free(dialect);
}

bool
dialect_match(const struct dialect *dialect, enum phrase phrase,
    const char *text, struct match *match)
{
	return pattern_match(dialect->pattern[phrase], text, match);
}

bool
dialect_banner_initial(const struct dialect *dialect, uint16_t character)
{
	return character >= NITEMS(dialect->banner_initials) ||
	    dialect->banner_initials[character];
}

const char *
dialect_skip_columns(
    const struct dialect *dialect, const char *text, struct job_id *job)
{
	struct match match;

	if (!dialect_match(dialect, PHRASE_COLUMNS, text, &match))
		return text;
	match_job(&match, job);
	return match.field[FIELD_TEXT].at;
}

struct dialect_traits
dialect_traits(const struct dialect *dialect)
{
	struct dialect_traits traits = dialect->kind->traits;

	traits.gives_receipts = *dialect->pattern[PHRASE_ACKNOWLEDGED] != '\0';
	traits.names_outputs |= *dialect->pattern[PHRASE_START] != '\0';
	return traits;
}

bool
dialect_spell(
    const struct dialect *dialect, struct order order, char text[ORDER_SIZE])
{
	int length = dialect->kind->spell(&order, text);

	if (length <= 0 || length >= ORDER_SIZE)
		*text = '\0';
	return *text != '\0';
}

enum command_kind
dialect_judge(
    const struct dialect *dialect, const char *plain, unsigned *number)
{
	*number = 0;
	return dialect->kind->judge(plain, number);
}

const char *
dialect_job_word(
    const struct dialect *dialect, unsigned number, char text[JOB_WORD_SIZE])
{
	if (dialect->kind->name_job != NULL)
		dialect->kind->name_job(number, text);
	else
		snprintf(text, JOB_WORD_SIZE, "JOB %u", number);
	return text;
}
