#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <hasp/alloc.h>

#include "jecl.h"
#include "statement.h"
#include "units.h"

enum value { VALUE_NONE, VALUE_NUMBER, VALUE_WORD, VALUE_YES_NO, VALUE_LIST };

/* A keyword may be given as its letter. */
static const struct keyword {
	const char *name;
	char letter;
	enum value value;
	unsigned most; /* of a number, or of a word's characters */
} keywords[] = {
	{ "BURST", 'B', VALUE_YES_NO, 0 },
	{ "CARDS", 'C', VALUE_NUMBER, 9999999 },
	{ "COPIES", 'N', VALUE_NUMBER, UINT8_MAX },
	{ "FORMS", 'F', VALUE_WORD, 4 },
	{ "LINECT", 'K', VALUE_NUMBER, UINT8_MAX },
	{ "LINES", 'L', VALUE_NUMBER, 9999 },
	{ "NOLOG", 'J', VALUE_NONE, 0 },
	{ "PROCLIB", 'P', VALUE_WORD, 8 },
	{ "RESTART", 'E', VALUE_YES_NO, 0 },
	{ "ROOM", 'R', VALUE_WORD, 4 },
	{ "SYSAFF", 'S', VALUE_LIST, 0 },
	{ "TIME", 'T', VALUE_NUMBER, 99999999 },
};

static const struct keyword *
find_keyword(const char *name)
{
	for (size_t i = 0; i < NITEMS(keywords); i++)
		if (strcmp(name, keywords[i].name) == 0 ||
		    (name[0] == keywords[i].letter && name[1] == '\0'))
			return &keywords[i];
	return NULL;
}

static bool
fits(const struct keyword *k, const char *value)
{
	const char *why = NULL;

	if (value == NULL || k->value == VALUE_NONE)
		return value == NULL && k->value == VALUE_NONE;
	if (k->value == VALUE_YES_NO)
		return strcmp(value, "Y") == 0 || strcmp(value, "N") == 0;
	if (k->value == VALUE_WORD)
		return value[0] != '\0' && strlen(value) <= k->most;
	if (k->value == VALUE_NUMBER)
		(void)strtonum(value, 0, k->most, &why);
	return why == NULL;
}

bool
jecl_affinity(struct job_record *r, const char *list)
{
	bool independent = false, here = false;
	char system[VALUE_SIZE];

	while (operand_next(&list, system)) {
		if (strcmp(system, "IND") == 0)
			independent = true;
		else if (strcmp(system, "*") == 0 ||
		    strcmp(system, "ANY") == 0 ||
		    strcmp(system, SYSTEM_ID) == 0)
			here = true;
		else
			return false;
	}
	if (here)
		r->gated = independent;
	return here;
}

static bool
take_keyword(struct job_record *r, char *item)
{
	char *value = item, list[VALUE_SIZE];
	const struct keyword *k = find_keyword(strsep(&value, "="));

	if (k == NULL || !fits(k, value))
		return false;
	if (value == NULL) {
		r->no_log = true;
		return true;
	}
	switch (k->letter) {
	case 'F':
		snprintf(r->forms, sizeof(r->forms), "%s", value);
		break;
	case 'K':
		r->page_lines = (uint8_t)strtoul(value, NULL, 10);
		break;
	case 'N':
		r->copies = (uint8_t)strtoul(value, NULL, 10);
		break;
	case 'R':
		snprintf(r->room, sizeof(r->room), "%s", value);
		break;
	case 'S':
		return operand_at(value, 0, list) && jecl_affinity(r, list);
	default:
		break;
	}
	return true;
}

bool
jecl_jobparm(struct job_record *r, const char *operands)
{
	char word[CARD_COLUMNS + 1], item[VALUE_SIZE];
	const char *list = word;

	if (sscanf(operands, "%80s", word) != 1)
		return true;
	while (operand_next(&list, item))
		if (item[0] != '\0' && !take_keyword(r, item))
			return false;
	return true;
}

bool
jecl_route(struct job_record *r, const char *operands)
{
	char kind[NAME_SIZE], place[NAME_SIZE];
	bool punch;

	if (sscanf(operands, "%8s %8s", kind, place) != 2)
		return false;
	punch = strcmp(kind, "PUNCH") == 0;
	if (!punch && strcmp(kind, "PRINT") != 0)
		return false;
	snprintf(r->route[punch], sizeof(r->route[punch]), "%s",
	    units_is_here(place) ? "" : place);
	return true;
}
