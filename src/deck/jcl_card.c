/* The characters and fields of one card of JCL. */
#include <string.h>
#include <strings.h>

#include <hasp/alloc.h>

#include "jcl_card.h"

#define CASE_BIT 0x40

/* From 0x40.  These have the same codes in every Latin code page. */
static const char characters[] = " __________._(+_"
				 "&__________$*)__"
				 "-/_________,____"
				 "_____________'=_"
				 "_abcdefghi______"
				 "_jklmnopqr______"
				 "__stuvwxyz______"
				 "________________"
				 "_ABCDEFGHI______"
				 "_JKLMNOPQR______"
				 "__STUVWXYZ______"
				 "0123456789______";

char
jcl_character(uint8_t code)
{
	return (
	    char)(code < EBCDIC_BLANK ? '_' : characters[code - EBCDIC_BLANK]);
}

uint8_t
jcl_code(char character)
{
	return (uint8_t)(EBCDIC_BLANK +
	    (strchr(characters, character) - characters));
}

void
jcl_text(const uint8_t card[CARD_COLUMNS], char text[CARD_COLUMNS + 1])
{
	for (size_t i = 0; i < CARD_COLUMNS; i++)
		text[i] = jcl_character(card[i]);
	text[CARD_COLUMNS] = '\0';
}

void
jcl_upper(uint8_t *bytes, size_t size)
{
	for (size_t i = 0; i < size; i++)
		if (jcl_character(bytes[i]) >= 'a')
			bytes[i] |= CASE_BIT;
}

bool
jcl_begins(const char *text, const char *word)
{
	return strncmp(text, word, strlen(word)) == 0;
}

bool
jcl_begins_in_any_case(const char *text, const char *word)
{
	return strncasecmp(text, word, strlen(word)) == 0;
}

static bool
field_is(const char *text, struct jcl_field field, const char *word)
{
	return field.end - field.start == strlen(word) &&
	    jcl_begins_in_any_case(text + field.start, word);
}

size_t
jcl_skip_blanks(const char *text, size_t at)
{
	while (at < STATEMENT_COLUMNS && text[at] == ' ')
		at++;
	return at;
}

struct jcl_field
jcl_word_at(const char *text, size_t at)
{
	struct jcl_field word = { at, at };

	while (word.end < STATEMENT_COLUMNS && text[word.end] != ' ')
		word.end++;
	return word;
}

/* Operands end at the first blank outside apostrophes. */
static void
read_operands(struct jcl *jcl, const char *text, size_t start, bool quoted)
{
	size_t at = start;

	for (; at < STATEMENT_COLUMNS && (quoted || text[at] != ' '); at++)
		if (text[at] == '\'')
			quoted = !quoted;
	jcl->operands = (struct jcl_field){ start, at };
	if (quoted)
		jcl->open = JCL_OPEN_QUOTE;
	else if (at > start && text[at - 1] == ',')
		jcl->open = JCL_OPEN_OPERANDS;
}

/* That of an IF statement holds blanks, and ends at THEN. */
static void
read_condition(struct jcl *jcl, const char *text, size_t start)
{
	struct jcl_field word = jcl_word_at(text, start);

	while (word.end < STATEMENT_COLUMNS && !field_is(text, word, "THEN"))
		word = jcl_word_at(text, jcl_skip_blanks(text, word.end));
	jcl->operands = (struct jcl_field){ start, word.end };
	if (!field_is(text, word, "THEN"))
		jcl->open = JCL_OPEN_CONDITION;
}

static void
read_first_card(struct jcl *jcl, const char *text)
{
	size_t at = jcl_skip_blanks(text, jcl->operation.end);

	if (field_is(text, jcl->operation, "IF"))
		read_condition(jcl, text, at);
	else if (!field_is(text, jcl->operation, "ELSE") &&
	    !field_is(text, jcl->operation, "ENDIF") &&
	    !field_is(text, jcl->operation, "PEND"))
		read_operands(jcl, text, at, false);
}

static void
read_continuation(struct jcl *jcl, const char *text, enum jcl_open open)
{
	size_t at = jcl_skip_blanks(text, 2);

	jcl->operation = (struct jcl_field){ 2, 2 };
	if (open == JCL_OPEN_QUOTE)
		read_operands(
		    jcl, text, at < QUOTE_RESUMES ? at : QUOTE_RESUMES, true);
	else if (open == JCL_OPEN_CONDITION)
		read_condition(jcl, text, at);
	else if (open == JCL_OPEN_OPERANDS)
		read_operands(jcl, text, at, false);
}

static bool
is_readers_statement(const struct jcl *jcl, const char *text)
{
	return field_is(text, jcl->operation, "JOB") ||
	    field_is(text, jcl->operation, "DD");
}

/* The reader follows only JOB and in-stream DD statements from card to card. */
static bool
continues(const struct jcl *jcl, const char *text)
{
	if (jcl->open == JCL_CLOSED || text[2] != ' ')
		return false;
	return jcl->in_job_statement || jcl->in_data_statement ||
	    !is_readers_statement(jcl, text);
}

enum jcl_kind
jcl_read_fields(struct jcl *jcl, const char *text)
{
	enum jcl_open open = jcl->open;
	bool more;

	jcl->name = jcl_word_at(text, 2);
	jcl->operation =
	    jcl_word_at(text, jcl_skip_blanks(text, jcl->name.end));
	jcl->operands = (struct jcl_field){ 2, 2 };
	more = continues(jcl, text);
	if (more && is_readers_statement(jcl, text))
		jcl->uncertain = true;
	jcl->open = JCL_CLOSED;
	if (more)
		read_continuation(jcl, text, open);
	else
		read_first_card(jcl, text);
	if (jcl->open == JCL_CLOSED && text[STATEMENT_COLUMNS] != ' ')
		jcl->open = JCL_OPEN_COMMENT;
	if (more)
		return JCL_CONTINUATION;
	if (jcl_begins(text + jcl->operation.start, "JOB "))
		return JCL_JOB;
	return jcl_skip_blanks(text, 2) < STATEMENT_COLUMNS ? JCL_STATEMENT :
							      JCL_NULL;
}

size_t
jcl_unquote(const uint8_t *from, size_t size, uint8_t *to, size_t room)
{
	bool quoted = false;
	size_t n = 0;

	for (size_t i = 0; i < size; i++) {
		char c = jcl_character(from[i]);
		bool doubled = i + 1 < size && from[i + 1] == from[i];

		if (!quoted && (c == ',' || c == '='))
			return c == ',' ? n : SIZE_MAX;
		if (quoted && doubled && (c == '\'' || c == '&')) {
			i++;
		} else if (c == '\'') {
			quoted = !quoted;
			continue;
		}
		if (n < room)
			to[n] = from[i];
		n++;
	}
	return n;
}

size_t
jcl_control_verb(const char *text)
{
	static const char *const verbs[] = { "/*$", "/*JOBPARM", "/*MESSAGE",
		"/*NETACCT", "/*NOTIFY", "/*OUTPUT", "/*PRIORITY", "/*ROUTE",
		"/*SETUP", "/*SIGNOFF", "/*SIGNON", "/*XEQ", "/*XMIT" };

	for (size_t i = 0; i < NITEMS(verbs); i++)
		if (jcl_begins_in_any_case(text, verbs[i]))
			return strlen(verbs[i]);
	return 0;
}
