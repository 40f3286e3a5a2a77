/* Print records, seen as lines on pages. */
#ifndef LISTING_PAPER_H
#define LISTING_PAPER_H

#include <stdbool.h>

#include <hasp/codepage.h>
#include <hasp/recfile.h>
#include <hasp/record.h>

#include <hasp/phrase.h>

/* No line of the host's own is wider. */
#define PAPER_COLUMNS 150
#define PAPER_TEXT_SIZE CODEPAGE_UTF8_SIZE(PAPER_COLUMNS)

/* A page that is shorter than this ended because its data set did. */
#define PAPER_FULL_PAGE 50

/* What it takes to read a host's lines. */
struct reading {
	const struct dialect *dialect;
	const struct codepage *codepage;
};

static inline bool
paper_blank(const struct record *record)
{
	return record_trim(record->data, record->length) == 0;
}

/* It skips to the top of a page, after printing or before. */
static inline bool
paper_turns(const struct record *record)
{
	return (record->control & ~CONTROL_BEFORE) == CONTROL_SKIP(1);
}

/* How far it moves the paper; a skip counts as the most that spacing can. */
static inline unsigned
paper_lines(const struct record *record)
{
	unsigned lines = record->control & 0x1fU;

	return lines < 3 ? lines : 3;
}

/* It is meant for the printer or its operator, and is not printed. */
static inline bool
paper_setup(const struct record *record)
{
	return STREAM_KIND(record->stream) == STREAM_PRINTER &&
	    (record->control == CONTROL_FORMS_MESSAGE ||
		record->control == CONTROL_LOAD_FCB);
}

/* The host leaves so many blank lines before a note; see paper_note. */
#define PAPER_NOTE_SPACE 2

/* How many of those a record could be. */
static inline unsigned
paper_spaces_note(const struct record *record)
{
	if (!paper_blank(record))
		return 0;
	return record->control == CONTROL_SPACE(2) ?
	    2 :
	    record->control == CONTROL_SPACE(1);
}

/* Returns the line, without its trailing blanks. */
const char *paper_text(
    const struct reading *, const struct record *, char text[PAPER_TEXT_SIZE]);

/* Each stroke of a block letter is a run of that letter.  Blanks pass too. */
bool paper_block_letters(const struct record *);

/* Stricter: indented strokes of letters or digits, as in a job's name. */
bool paper_large_letters(const struct reading *, const struct record *);

/*
 * The phrase, if the record just read is a line by which the host tells what
 * has befallen the printer; else PHRASES.  It may read the record again.
 */
enum phrase paper_note(
    const struct reading *, struct recfile *, struct record *);

#endif
