#include <errno.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <hasp/alloc.h>
#include <hasp/codepage.h>
#include <hasp/encoding.h>

#include "jcl_card.h"
#include "text.h"

#define CHUNK 32768
#define BOM "\xef\xbb\xbf"
#define NEL "\xc2\x85" /* what the host's own line end converts to */
#define DOS_END '\032'

enum line_end { END_UNKNOWN, END_LF, END_CR };

struct text {
	int fd;
	bool begun, at_end;
	bool decided;		 /* else all so far was ASCII */
	struct decoder *decoder; /* NULL for UTF-8 */
	enum line_end line_end;
	bool has_nels, has_cards;
	char raw[CHUNK];
	size_t nraw;
	char utf8[TEXT_LINE_MAX + 8 + UTF8_MAX * CHUNK];
	size_t start, end;
};

static int
choose(
    struct text *text, const char *encoding, size_t unit, struct error *error)
{
	text->decided = true;
	if (strcasecmp(encoding, ENCODING_UTF8) != 0 &&
	    (text->decoder = decoder_open(encoding, unit)) == NULL)
		return error_set(error, "%s is not a known encoding", encoding);
	return 0;
}

struct text *
text_open(int fd, const char *encoding, struct error *error)
{
	struct text *text = xcalloc(1, sizeof(*text));

	text->fd = fd;
	if (encoding == NULL || choose(text, encoding, 1, error) == 0)
		return text;
	free(text);
	return NULL;
}

void
text_close(struct text *text)
{
	if (text != NULL)
		decoder_close(text->decoder);
	free(text);
}

/* The bytes that come before any character which the next read may finish. */
static size_t
whole_part(const struct text *text)
{
	uint32_t character;

	for (size_t n = 1; !text->at_end && n < UTF8_MAX && n <= text->nraw;
	     n++) {
		const char *last = text->raw + text->nraw - n;

		if (*last == '\n' || *last == '\r')
			break;
		if ((*last & 0xc0) == 0xc0)
			return utf8_decode(last, n, &character) == 0 ?
			    text->nraw - n :
			    text->nraw;
	}
	return text->nraw;
}

static int
detect(struct text *text, size_t size, struct error *error)
{
	size_t unit = 1;
	const char *encoding = text->begun ?
	    NULL :
	    encoding_of_start(text->raw, text->nraw, &unit);

	if (encoding == NULL)
		encoding = encoding_guess(text->raw, size);
	return encoding != NULL ? choose(text, encoding, unit, error) : 0;
}

/* Returns the raw bytes used. */
static size_t
convert(struct text *text)
{
	size_t room = sizeof(text->utf8) - text->end;
	size_t used = decoder_convert(text->decoder, text->raw, text->nraw,
	    text->at_end, text->utf8 + text->end, &room);

	text->end = sizeof(text->utf8) - room;
	return used;
}

/* A mark may come a byte at a time, but a terminal's line must not wait. */
static int
read_raw(struct text *text)
{
	do {
		ssize_t n =
		    read(text->fd, text->raw + text->nraw, CHUNK - text->nraw);

		if (n == -1 && errno != EINTR)
			return -1;
		text->at_end = n == 0;
		if (n > 0)
			text->nraw += (size_t)n;
	} while (!text->begun && !text->at_end &&
	    text->nraw < ENCODING_MARK_SIZE && !isatty(text->fd));
	return 0;
}

static int
refill(struct text *text, struct error *error)
{
	size_t used;

	text->end -= text->start;
	memmove(text->utf8, text->utf8 + text->start, text->end);
	text->start = 0;
	if ((text->begun || text->nraw == 0) && read_raw(text) == -1)
		return error_errno(error, "cannot read");
	used = whole_part(text);
	if (!text->decided && detect(text, used, error) == -1)
		return -1;
	text->begun = true;
	if (text->decoder != NULL) {
		used = convert(text);
	} else {
		memcpy(text->utf8 + text->end, text->raw, used);
		text->end += used;
	}
	text->nraw -= used;
	memmove(text->raw, text->raw + used, text->nraw);
	return 0;
}

/*
 * The bytes that the first line takes with its end, or 0 if more are needed.
 * A CR alone ends lines only in a file whose first line it ends.
 */
static size_t
measure(struct text *text, const char *line, size_t size)
{
	const char *lf;
	size_t n = 0, after;

	if (text->line_end == END_LF)
		return (lf = memchr(line, '\n', size)) == NULL ?
		    0 :
		    (size_t)(lf - line) + 1;
	while (n < size && line[n] != '\n' && line[n] != '\r')
		n++;
	for (after = n; after < size && after < n + 2 && line[after] == '\r';)
		after++;
	if (n == size || (after == size && !text->at_end))
		return 0;
	if (after < size && line[after] == '\n') {
		if (text->line_end == END_UNKNOWN)
			text->line_end = END_LF;
		return after + 1;
	}
	text->line_end = END_CR;
	return n + 1;
}

/* So does a NEL, and CR LF takes just its room. */
static void
replace_nel(struct text *text, char *line, size_t size)
{
	char *nel;

	if (!text->has_nels && text->line_end != END_UNKNOWN)
		return;
	if ((nel = memmem(line, size, NEL, strlen(NEL))) == NULL ||
	    memchr(line, '\n', (size_t)(nel - line)) != NULL ||
	    memchr(line, '\r', (size_t)(nel - line)) != NULL)
		return;
	nel[0] = '\r';
	nel[1] = '\n';
	text->has_nels = true;
}

/* The bytes of the next line with its end; 0 at the end of the file. */
static ssize_t
find_line(struct text *text, struct error *error)
{
	for (;;) {
		size_t size = text->end - text->start, n;

		replace_nel(text, text->utf8 + text->start, size);
		n = measure(text, text->utf8 + text->start, size);
		if ((n > 0 ? n : size) > TEXT_LINE_MAX)
			return error_set(error,
			    "line is longer than %d bytes; " TEXT_IF_BINARY,
			    TEXT_LINE_MAX);
		if (n > 0 || (text->at_end && text->begun))
			return (ssize_t)(n > 0 ? n : size);
		if (refill(text, error) == -1)
			return -1;
	}
}

static size_t
trim(const char *line, size_t length, char byte)
{
	while (length > 0 && line[length - 1] == byte)
		length--;
	return length;
}

/* DOS marks the end of a file, so a mark with more after it is a fault. */
static bool
is_last(struct text *text, size_t size)
{
	struct error ignored;

	while (text->start + size == text->end && !text->at_end)
		if (refill(text, &ignored) == -1)
			return false;
	return text->start + size == text->end;
}

int
text_line(
    struct text *text, const char **line, size_t *length, struct error *error)
{
	ssize_t found = find_line(text, error);
	size_t size = (size_t)found, n;
	bool last;

	if (found <= 0)
		return (int)found;
	n = trim(text->utf8 + text->start, size, '\n');
	n = trim(text->utf8 + text->start, n, '\r');
	last = n == size ||
	    (n > 0 && text->utf8[text->start + n - 1] == DOS_END &&
		is_last(text, size));
	*line = text->utf8 + text->start;
	*length = last ? trim(*line, trim(*line, n, DOS_END), '\r') : n;
	text->start += size;
	/* Files that were joined have byte-order marks in the middle too. */
	if (*length >= strlen(BOM) && memcmp(*line, BOM, strlen(BOM)) == 0) {
		*line += strlen(BOM);
		*length -= strlen(BOM);
	}
	return last && *length == 0 ? 0 : 1;
}

static int
read_at_least(struct text *text, size_t size)
{
	while (text->nraw < size && !text->at_end)
		if (read_raw(text) == -1)
			return -1;
	return 0;
}

/* Two cards must begin as JCL does, and the first must hold no line end. */
bool
text_is_cards(struct text *text)
{
	const uint8_t *raw = (const uint8_t *)text->raw;

	if (text->begun || text->decided || text->has_cards || isatty(text->fd))
		return text->has_cards;
	if (read_at_least(text, 2) == -1 || raw[0] != SLASH ||
	    (raw[1] != SLASH && raw[1] != STAR) ||
	    read_at_least(text, CARD_COLUMNS + 1) == -1 ||
	    text->nraw < CARD_COLUMNS ||
	    (text->nraw > CARD_COLUMNS && raw[CARD_COLUMNS] != SLASH))
		return false;
	for (size_t i = 0; i < CARD_COLUMNS; i++)
		if (raw[i] < EBCDIC_BLANK)
			return false;
	return text->has_cards =
		   memchr(raw, EBCDIC_BLANK, CARD_COLUMNS) != NULL;
}

int
text_card(struct text *text, uint8_t card[CARD_COLUMNS], struct error *error)
{
	if (text->nraw - text->start < CARD_COLUMNS) {
		text->nraw -= text->start;
		memmove(text->raw, text->raw + text->start, text->nraw);
		text->start = 0;
		if (read_at_least(text, CARD_COLUMNS) == -1)
			return error_errno(error, "cannot read");
	}
	if (text->nraw == 0)
		return 0;
	if (text->nraw < CARD_COLUMNS)
		return error_set(error,
		    "this file is in EBCDIC, but its last card has only %zu "
		    "bytes; -r fills that with blanks",
		    text->nraw);
	memcpy(card, text->raw + text->start, CARD_COLUMNS);
	text->start += CARD_COLUMNS;
	return 1;
}
