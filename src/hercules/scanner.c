#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "scanner.h"

/* Where the fields of a separator line start, counting from 0. */
enum {
	CLASS = 4,
	WORD = 7,
	TYPE = 14,
	NUMBER = 17,
	NAME = 24,
	ROOM_WORD = 56,
	ROOM = 61,
	TIME = 67,
	DEVICE = 90,
	ECHO = 110
};

#define STARS "****"
#define ROOM_DIGITS 4
#define STATISTIC " SYSOUT PRINT RECORDS"
#define STATISTIC_COLUMNS 40

static bool
has(const char *line, size_t at, const char *word)
{
	return strncmp(line + at, word, strlen(word)) == 0;
}

static bool
is_separator_line(const struct scanner *s)
{
	return s->length == SEPARATOR_COLUMNS && has(s->line, 0, STARS) &&
	    has(s->line, SEPARATOR_COLUMNS - strlen(STARS), STARS) &&
	    has(s->line, ROOM_WORD, "ROOM") &&
	    (has(s->line, WORD, "START") || has(s->line, WORD, " END ") ||
		has(s->line, WORD, "CONT") || has(s->line, WORD, " CONT"));
}

/* Each stroke is made of one character. */
static bool
is_letters(const struct scanner *s)
{
	const char *p = s->line;

	for (size_t i = 1; i < s->length; i++)
		if (p[i] != p[i - 1] && p[i] != ' ' && p[i - 1] != ' ')
			return false;
	return s->length <= SEPARATOR_COLUMNS;
}

static void
note_statistic(struct scanner *s)
{
	size_t n = strlen(STATISTIC);

	if (s->records != 0 || s->length <= n ||
	    s->length > STATISTIC_COLUMNS ||
	    !has(s->line, s->length - n, STATISTIC))
		return;
	for (size_t i = 0; i < s->length - n; i++)
		if (isdigit((unsigned char)s->line[i]))
			s->records =
			    10 * s->records + (unsigned)(s->line[i] - '0');
}

static uint64_t
page_start(const struct scanner *s)
{
	return s->nletters == 0 ?
	    s->row :
	    s->letters[s->nletters > LETTER_ROWS ? s->nletters % LETTER_ROWS :
						   0];
}

static void
begin_page(struct scanner *s)
{
	s->page = (struct separator){ .closes = has(s->line, WORD, " END "),
		.copies = 1,
		.start = page_start(s),
		.line_at = s->row,
		.lines_before = s->lines,
		.follows_text = s->has_text };
	memcpy(s->page.line, s->line, SEPARATOR_COLUMNS);
}

static void
take_line(struct scanner *s)
{
	if (s->page.copies > 0 && s->length == SEPARATOR_COLUMNS &&
	    memcmp(s->line, s->page.line, SEPARATOR_COLUMNS) == 0) {
		s->page.copies++;
		return;
	}
	if (s->page.copies > 0) {
		s->page.copies = 0;
		s->has_text = true;
	}
	if (is_separator_line(s)) {
		begin_page(s);
		s->row_is_text = true;
	} else if (!is_letters(s)) {
		note_statistic(s);
		s->has_text = s->row_is_text = true;
	}
}

/* Returns whether a separator page has ended. */
static bool
take_motion(struct scanner *s, uint8_t motion)
{
	if (s->length > 0)
		take_line(s);
	s->lines += s->length > 0 || motion == '\n';
	s->length = 0;
	if (motion == '\r')
		return false;
	if (s->row_is_text || motion == '\f')
		s->nletters = 0;
	else
		s->letters[s->nletters++ % LETTER_ROWS] = s->row;
	s->row = s->offset;
	s->row_is_text = false;
	return motion == '\f' && s->page.copies > 0;
}

size_t
scanner_input(struct scanner *s, const uint8_t *bytes, size_t size,
    struct separator *page, bool *found)
{
	const uint64_t base = s->offset;
	size_t at = 0;

	for (*found = false; at < size && !*found;) {
		uint8_t c = bytes[at++];

		if (c > '\r' || (c != '\n' && c != '\r' && c != '\f')) {
			if (c != '\0' && s->length < sizeof(s->line))
				s->line[s->length++] = (char)c;
		} else {
			s->offset = base + at;
			*found = take_motion(s, c);
		}
	}
	s->offset = base + at;
	if (*found) {
		*page = s->page;
		page->end = s->offset;
		s->page.copies = 0;
	}
	return at;
}

uint64_t
scanner_settled(const struct scanner *s)
{
	return s->page.copies > 0 ? s->page.start : page_start(s);
}

const struct separator *
scanner_unfinished(const struct scanner *s)
{
	return s->page.copies > 0 && s->length == 0 ? &s->page : NULL;
}

bool
separator_matches(const struct separator *a, const struct separator *b)
{
	return memcmp(a->line + TYPE, b->line + TYPE, TIME - TYPE) == 0 &&
	    memcmp(a->line + DEVICE, b->line + DEVICE, ECHO - DEVICE) == 0 &&
	    a->line[CLASS] == b->line[CLASS];
}

void
separator_describe(const struct separator *page, struct printout *out)
{
	const char *line = page->line;
	size_t length = strcspn(line + NAME, " ");

	memcpy(out->line, line, sizeof(out->line));
	if (length >= sizeof(out->name))
		length = sizeof(out->name) - 1;
	memcpy(out->name, line + NAME, length);
	out->name[length] = '\0';
	out->number = out->room = 0;
	if (has(line, TYPE, "JOB"))
		out->number = (unsigned)strtoul(line + NUMBER, NULL, 10);
	if (strspn(line + ROOM, "0123456789") == ROOM_DIGITS)
		out->room = (unsigned)strtoul(line + ROOM, NULL, 10);
}
