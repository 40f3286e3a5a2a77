#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include <hasp/alloc.h>

#include "kind.h"

/* The first is the default. */
static const struct dialect_kind *const kinds[] = { &jes2_kind, &hasp2_kind,
	&nos_kind, &rscs_kind, &power_kind, &plain_kind };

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

static bool
is_set(const char *key)
{
	return key != NULL && *key != '\0';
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
			dialect->pattern[p] =
			    kind->foreign ? "" : jes2_words[p];
	dialect->is_station = is_set(line->inbox) && kind->traits.runs_jobs;
	dialect->own_commands = !kind->foreign && is_set(line->command_card);
	dialect->decks = line->decks;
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
dialect_is_jes2(const struct dialect *dialect)
{
	return dialect->kind->spell == jes2_spell && !dialect->is_station;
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

	if (traits.central == NULL)
		traits.print_classes = traits.punch_classes = traits.central =
		    traits.central_printer = traits.central_punch = "";
	traits.gives_receipts = *dialect->pattern[PHRASE_ACKNOWLEDGED] != '\0';
	traits.names_outputs |= *dialect->pattern[PHRASE_START] != '\0';
	traits.is_station = dialect->is_station;
	if (traits.is_station)
		traits.decks = DECKS_ANY;
	else if (traits.decks == DECKS_JCL)
		traits.decks = dialect->decks;
	return traits;
}

bool
dialect_spell(
    const struct dialect *dialect, struct order order, char text[ORDER_SIZE])
{
	int length =
	    dialect->own_commands ? 0 : dialect->kind->spell(&order, text);

	if (length <= 0 || length >= ORDER_SIZE)
		*text = '\0';
	return *text != '\0';
}

enum command_kind
dialect_judge(
    const struct dialect *dialect, const char *plain, unsigned *number)
{
	*number = 0;
	return dialect->own_commands ? COMMAND_OTHER :
				       dialect->kind->judge(plain, number);
}

/*
 * JES2 overwrites the first character with $, so `da` would run as $A.  A card
 * as System III showed it, which starts with a slash and a star, is taken too.
 */
static char *
complete_jes2(const struct dialect *dialect, const char *typed, bool display)
{
	const char *start = "";

	if (strncmp(typed, "/*$", 3) == 0)
		typed += 2;
	if (display && *typed != '$')
		start = "$D";
	else if (isalpha((unsigned char)*typed) && dialect_is_jes2(dialect))
		start = "$";
	return xasprintf("%s%s", start, typed);
}

char *
dialect_complete(const struct dialect *dialect, const char *typed, bool display)
{
	const char *start = dialect->kind->display_start;

	if (dialect->own_commands)
		return xstrdup(typed);
	if (start == NULL)
		return complete_jes2(dialect, typed, display);
	if (!display || strncasecmp(typed, start, strlen(start)) == 0)
		start = "";
	return xasprintf("%s%s", start, typed);
}

const char *
dialect_first_card_fault(const struct dialect *dialect, const char *card)
{
	if (dialect->kind->first_card_fault == NULL)
		return NULL;
	return dialect->kind->first_card_fault(card);
}

const char *
dialect_mark_card(const struct dialect *dialect, const char *word)
{
	if (dialect->kind->mark_card == NULL)
		return NULL;
	return dialect->kind->mark_card(word);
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
