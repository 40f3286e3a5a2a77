/* Single-byte EBCDIC code pages, and text on its way to and from them. */
#ifndef HASP_CODEPAGE_H
#define HASP_CODEPAGE_H

#include <sys/types.h>

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <hasp/error.h>

#define CODEPAGE_DEFAULT "IBM037"
#define CODEPAGE_CLASSIC "classic" /* System III's table: ASCII only */
#define CODEPAGE_MVS "mvs" /* 037, but ^ and the not sign are 5F, [] AD BD */

#define CODEPAGE_NAME_SIZE 32
#define CODEPAGE_UNMAPPED 0xfffd

/* The room that codepage_to_utf8 needs for this many bytes. */
#define CODEPAGE_UTF8_SIZE(length) (3 * (length) + 1)

/* Each table is indexed by an EBCDIC byte, except `latin1`. */
struct codepage {
	char name[CODEPAGE_NAME_SIZE]; /* the usual spelling, as "IBM1047" */
	uint16_t unicode[256];	       /* or CODEPAGE_UNMAPPED */
	uint16_t printable[256];       /* what codepage_to_utf8 shows */
	uint8_t upper[256];	       /* the byte of its capital, or itself */
	int16_t latin1[256];	       /* the byte of U+0000-00FF, or -1 */
};

/*
 * Takes any of iconv's names, and "037", "37", "cp1047" or "IBM-500" too.
 * The Western European pages are built in.
 * The page lasts as long as the process, and opening it again costs nothing.
 * NULL if the name is unknown, or is not that of a single-byte EBCDIC page.
 */
const struct codepage *codepage_open(const char *name, struct error *);

/* The byte for a Unicode character, or -1 if the page lacks it. */
int codepage_byte(const struct codepage *, uint32_t character);

/* The one character for a letter and a combining accent, or 0 if none is. */
uint32_t codepage_compose(uint32_t letter, uint32_t accent);

/*
 * Writes a string with one character for each byte, and returns its length.
 * A control becomes a blank, as on a printer.  A byte with no character
 * becomes U+FFFD, or ^ in the classic table.
 */
size_t codepage_to_utf8(
    const struct codepage *, const uint8_t *, size_t, char *text);

/*
 * Translates a UTF-8 string, and returns the bytes used.  -1, naming the
 * column, if it is not UTF-8, will not fit or has a character the page lacks.
 */
ssize_t codepage_from_utf8(const struct codepage *, const char *text, uint8_t *,
    size_t size, struct error *);

/* Folds EBCDIC to upper case, in place. */
void codepage_upper(const struct codepage *, uint8_t *, size_t);

/* Writes at most UTF8_MAX bytes, with no NUL, and returns how many. */
#define UTF8_MAX 4
size_t utf8_encode(uint32_t character, char *);

/* The length of the character that starts the text; 0 if it is not UTF-8. */
size_t utf8_decode(const char *, size_t, uint32_t *character);

/* A control character: C0, DEL or C1. */
bool utf8_is_control(uint32_t character);

/*
 * Makes a string fit for a terminal, in place, and returns it.  A '?' stands
 * for each byte that is not UTF-8, and each control that is not among `kept`.
 */
char *utf8_disarm(char *, const char *kept);

#endif
