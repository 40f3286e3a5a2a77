/* Telling how a text was saved.  The names are iconv's. */
#ifndef HASP_ENCODING_H
#define HASP_ENCODING_H

#include <stdbool.h>
#include <stddef.h>

#define ENCODING_UTF8 "UTF-8"
#define ENCODING_MARK_SIZE 8 /* the bytes that encoding_of_start looks at */

/*
 * What a text's first bytes prove, or NULL: a byte-order mark tells, and so do
 * the zeros beside ASCII.  `unit` gets the size of its narrowest character.
 */
const char *encoding_of_start(const void *, size_t, size_t *unit);

/*
 * For a piece of any other text that ends between characters: NULL if it is all
 * ASCII, ENCODING_UTF8 if that is what most of the rest is, else WINDOWS-1252,
 * or ISO-8859-1 if NELs end its lines.
 */
const char *encoding_guess(const void *, size_t);

/*
 * A whole text in UTF-8, with a NUL behind it, for the caller to free; *size
 * follows.  Its mark and line ends stay.  What was no character is not UTF-8.
 */
char *encoding_decode(const void *, size_t *size);

/* The same piece by piece. */
struct decoder;

/* NULL if iconv knows no such encoding. */
struct decoder *decoder_open(const char *encoding, size_t unit);
void decoder_close(struct decoder *);

/*
 * Converts what there is room for, and returns the bytes used.  `room` is
 * lessened by those written.  Unless the piece is the last, a character that it
 * cuts is left for the next.
 */
size_t decoder_convert(struct decoder *, char *from, size_t size, bool last,
    char *to, size_t *room);

#endif
