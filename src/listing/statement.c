#include <string.h>

#include <hasp/doc.h>
#include <hasp/usr.h>

#include "paper.h"
#include "statement.h"

/* The programmer's name is the operand that follows the account. */
static void
parse_programmer(const char *operands, struct job_id *job)
{
	const char *p =
	    operands + strcspn(operands, *operands == '(' ? ")" : ", ");
	size_t n = 0;
	bool quoted;

	p += strspn(p, ")");
	if (*p++ != ',' || p[strcspn(p, "=', ")] == '=')
		return;
	if ((quoted = *p == '\''))
		p++;
	for (; *p != '\0' && n + 1 < sizeof(job->programmer); p++) {
		if (quoted ? *p == '\'' && *++p != '\'' :
			     *p == ',' || *p == ' ')
			break;
		job->programmer[n++] = *p;
	}
	job->programmer[n] = '\0';
}

static bool
is_operand(const char *at, const char *operand)
{
	size_t n = strlen(operand);

	return strncmp(at, operand, n) == 0 &&
	    (operand[n - 1] == '=' || strchr(", ", at[n]) != NULL);
}

/* Operands end at a blank, and neither quoted text nor comments count. */
static void
read_operands(struct statements *cards, const char *operands)
{
	bool quoted = false, fresh = true;

	for (const char *p = operands; *p != '\0' && (quoted || *p != ' ');
	     p++) {
		if (fresh) {
			cards->copy |= is_operand(p, "TYPRUN=COPY");
			cards->scan |= is_operand(p, "TYPRUN=SCAN");
			cards->restart |= is_operand(p, "RESTART=");
		}
		quoted ^= *p == '\'';
		fresh = !quoted && *p == ',';
	}
	cards->continued = fresh || quoted;
}

void
statement_begin(
    struct statements *cards, const char *operands, struct job_id *job)
{
	parse_programmer(operands, job);
	read_operands(cards, operands);
}

/* A deck may hold an old card of the station's, but only behind the new one. */
static void
read_tag(const struct dialect *dialect, const char *text, struct identity *id)
{
	struct match match;

	if (*id->tag != '\0' ||
	    !dialect_match(dialect, PHRASE_TAG_CARD, text, &match) ||
	    match.field[FIELD_TAG].length != TAG_SIZE - 1 ||
	    strspn(match.field[FIELD_TAG].at, "0123456789ABCDEF") !=
		TAG_SIZE - 1)
		return;
	match_text(&match, FIELD_TAG, id->tag, sizeof(id->tag));
	if (id->opening == BANNER_NONE)
		id->room = match_room(&match);
}

static void
read_copies(
    const struct dialect *dialect, const char *text, struct identity *id)
{
	char options[CARD_COLUMNS], *rest = options, *option;
	struct match match;

	if (!dialect_match(dialect, PHRASE_JOB_OPTIONS, text, &match))
		return;
	match_text(&match, FIELD_WORD, options, sizeof(options));
	while ((option = strsep(&rest, ",")) != NULL)
		if (pattern_match("COPIES={count}|N={count}", option, &match))
			id->copies = match_number(&match, FIELD_COUNT);
}

static void
read_usr(const char *text, struct listed_usr *listed)
{
	json_t *usr;

	if (*listed->login != '\0' || usr_parse(text, &usr) != 1)
		return;
	strlcpy(listed->login, doc_text(usr, "login"), sizeof(listed->login));
	strlcpy(listed->place, doc_text(usr, "place"), sizeof(listed->place));
	listed->level = (unsigned)doc_number(usr, "level");
	json_decref(usr);
}

void
statement_read(struct statements *cards, const struct dialect *dialect,
    const char *text, struct identity *id)
{
	const char *card = text + strspn(text, " ");
	struct match match;

	if (cards->continued && strncmp(card, "// ", 3) == 0)
		read_operands(cards, card + 2 + strspn(card + 2, " "));
	/* The definition of a procedure is listed too, but with no numbers. */
	if (dialect_match(dialect, PHRASE_STEP_CARD, text, &match) &&
	    cards->numbered == (match.field[FIELD_COUNT].length > 0))
		cards->steps++;
	read_tag(dialect, text, id);
	read_copies(dialect, text, id);
	read_usr(text, &id->usr);
}
