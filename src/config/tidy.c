/*
 * What libconfuse cannot be asked to do.  It takes no comment within a list and
 * miscounts lines after one; and it takes a missing quote, brace, value or
 * variable in silence.
 */
#include <stdlib.h>
#include <string.h>

#include <hasp/alloc.h>
#include <hasp/codepage.h>
#include <hasp/encoding.h>

#include "tree.h"

#define BYTE_ORDER_MARK 0xfeff
#define DOS_END_MARK 0x1a

struct scanner {
	char *at, *end;
	unsigned line;
	unsigned depth, opened; /* of braces; the line of the outermost */
	bool assigning, in_list;
	const struct origin *origin;
	struct error *error;
};

static int
refuse(const struct scanner *s, unsigned line, const char *cause)
{
	return error_set(s->error, "%s:%u: %s", s->origin->path, line, cause);
}

static void
blank_until(struct scanner *s, const char *end)
{
	for (; s->at < end; s->at++)
		if (*s->at == '\n')
			s->line++;
		else
			*s->at = ' ';
}

static int
scan_long_comment(struct scanner *s)
{
	const char *end = strstr(s->at + 2, "*/");

	if (end == NULL)
		return refuse(s, s->line, "this comment has no closing */");
	blank_until(s, end + 2);
	return 0;
}

/* The name is never quoted: it may be part of a password. */
static int
scan_variable(struct scanner *s)
{
	size_t length = strcspn(s->at, "}\n");
	char *name = xasprintf("%.*s", (int)length - 2, s->at + 2);
	bool known = strstr(name, ":-") != NULL || getenv(name) != NULL;

	free(name);
	if (s->at[length] != '}')
		return refuse(s, s->line, "${ has no closing }");
	if (s->origin->shared)
		return refuse(s, s->line,
		    "the system's file may not depend on the environment; "
		    "within single quotes ${ is plain text");
	if (!known)
		return refuse(s, s->line,
		    "the variable in ${...} is not set; within single quotes "
		    "${ is plain text");
	s->at += length + 1;
	return 0;
}

/* No value can hold a NUL, so an escape for one is kept as it was typed. */
static void
scan_escape(struct scanner *s)
{
	const bool hex = s->at[1] == 'x';
	const char *digits = s->at + 1 + hex;
	const size_t zeros = strspn(digits, "0");

	if (zeros >= (hex ? 2 : 3) ||
	    (zeros > 0 &&
		strspn(digits, hex ? "0123456789ABCDEFabcdef" : "01234567") ==
		    zeros))
		memmove(s->at + 1, s->at, (size_t)(++s->end - s->at));
	s->line += *++s->at == '\n';
}

static int
scan_string(struct scanner *s)
{
	const char quote = *s->at++;

	while (*s->at != quote) {
		if (*s->at == '\n' || *s->at == '\0')
			return refuse(s, s->line, "a quote is not closed");
		if (quote == '"' && strncmp(s->at, "${", 2) == 0) {
			if (scan_variable(s) == -1)
				return -1;
			continue;
		}
		if (*s->at == '\\' && s->at[1] != '\0')
			scan_escape(s);
		s->at++;
	}
	s->at++;
	s->assigning = false;
	return 0;
}

/* Else the next line's key would be taken for it. */
static bool
lacks_value(const char *rest)
{
	rest += strspn(rest, " \t");
	if (strchr("#\n", *rest) == NULL)
		return false;
	rest += strcspn(rest, "\n");
	rest += strspn(rest, " \t\n");
	return *rest == '\0' || strchr("{\"'", *rest) == NULL;
}

/* The habits of other kinds of file.  NULL if this word or mark is sound. */
static const char *
misspelt(const struct scanner *s, size_t word)
{
	const char *end = s->at + word;

	if (word > 0 && strncmp(end - 1, "${", 2) == 0)
		return "a value with ${ needs quotes";
	if (word > 0 && *end == '#' && s->assigning)
		return "a value with # needs quotes, and a comment a blank "
		       "before it";
	if (*s->at == '*')
		return "a value with * needs quotes";
	if (*s->at == '=' && lacks_value(s->at + 1))
		return "no value follows the =; \"\" is an empty one";
	if (*s->at == ',' && !s->in_list)
		return "a comma belongs only in a list, as { \"a\", \"b\" }";
	if (*s->at == ';' || (word > 0 && end[-1] == ';'))
		return "no ; ends a setting, and a comment starts with #";
	if (*s->at == '[' && !s->in_list)
		return "a section is written as line \"A\" { ... }, and a list "
		       "as { \"a\", \"b\" }";
	if (!s->assigning && !s->in_list && memchr(s->at, ':', word) != NULL)
		return "a setting is written as key = \"value\"";
	return NULL;
}

/* A word such as tcp://host:1 keeps its slashes. */
static int
scan_mark(struct scanner *s)
{
	const size_t word = strcspn(s->at, WORD_ENDS);
	const char *fault = misspelt(s, word);

	if (fault != NULL)
		return refuse(s, s->line, fault);
	if (*s->at == '{' && s->depth++ == 0)
		s->opened = s->line;
	if (*s->at == '}' && s->depth-- == 0)
		return refuse(s, s->line, "this } closes nothing");
	if (*s->at == '{' || *s->at == '}')
		s->in_list = *s->at == '{' && s->assigning;
	if (strchr(" \t\n", *s->at) == NULL)
		s->assigning = *s->at == '=';
	s->line += *s->at == '\n';
	s->at += word > 0 ? word : 1;
	return 0;
}

static int
scan(struct scanner *s)
{
	int status = 0;

	while (status == 0 && *s->at != '\0') {
		if (*s->at == '#' || strncmp(s->at, "//", 2) == 0)
			blank_until(s, s->at + strcspn(s->at, "\n"));
		else if (strncmp(s->at, "/*", 2) == 0)
			status = scan_long_comment(s);
		else if (*s->at == '"' || *s->at == '\'')
			status = scan_string(s);
		else if (strncmp(s->at, "${", 2) == 0)
			status = scan_variable(s);
		else
			status = scan_mark(s);
	}
	if (status == 0 && s->at < s->end)
		return refuse(s, s->line, "this is not text");
	if (status == 0 && s->depth > 0)
		return refuse(s, s->opened, "this { is not closed");
	return status;
}

/* What word processors and web pages put in place of blanks and quotes. */
static uint32_t
plain_character(uint32_t c)
{
	if (c == '\r')
		return '\n';
	if (c == 0x201c || c == 0x201d)
		return '"';
	if (c == 0x2018 || c == 0x2019)
		return '\'';
	if (c == 0xa0 || c == '\f' || c == DOS_END_MARK || c == BYTE_ORDER_MARK)
		return ' ';
	return c;
}

/*
 * With plain line ends, and room for the escapes to grow; *size follows.  What
 * is not UTF-8 stays, as it does no harm in a comment.
 */
static char *
normalise(const char *text, size_t *size)
{
	char *plain = xcalloc(2 * *size + 1, 1), *out = plain;
	size_t step;

	for (size_t i = 0; i < *size; i += step) {
		uint32_t c;

		if ((step = utf8_decode(text + i, *size - i, &c)) == 0)
			*out++ = text[i + step++];
		else if (c != '\r' || i + 1 == *size || text[i + 1] != '\n')
			out += utf8_encode(plain_character(c), out);
	}
	*size = (size_t)(out - plain);
	return plain;
}

/* With the comments gone, a guess at a code page would change some value. */
static int
check_encoding(const struct scanner *s, const char *text)
{
	unsigned line = 1;
	uint32_t c;

	for (size_t step; text < s->end; text += step, line += c == '\n')
		if ((step = utf8_decode(text, (size_t)(s->end - text), &c)) ==
		    0)
			return refuse(s, line,
			    "this line is not UTF-8; save the file as that");
	return 0;
}

char *
config_tidy(const void *bytes, size_t size, const struct origin *origin,
    struct error *error)
{
	size_t unit;
	char *decoded = encoding_of_start(bytes, size, &unit) != NULL ?
	    encoding_decode(bytes, &size) :
	    NULL;
	char *text = normalise(decoded != NULL ? decoded : bytes, &size);
	struct scanner scanner = { .at = text,
		.end = text + size,
		.line = 1,
		.origin = origin,
		.error = error };

	free(decoded);
	if (scan(&scanner) == 0 && check_encoding(&scanner, text) == 0)
		return text;
	free(text);
	return NULL;
}
