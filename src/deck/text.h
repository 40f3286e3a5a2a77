/* Lines of text, in UTF-8 however the file was saved. */
#ifndef TEXT_H
#define TEXT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <hasp/error.h>
#include <hasp/record.h>

#define TEXT_LINE_MAX 32767
#define TEXT_IF_BINARY "for a file that is not text, use --ebcdic, --from or -r"

struct text;

/* Borrows fd.  With no encoding the bytes tell.  NULL if it is unknown. */
struct text *text_open(int fd, const char *encoding, struct error *);
void text_close(struct text *);

/*
 * 1 for a line without its end, good until the next call; 0 at the end; -1 on
 * failure.  What could not be decoded is left as bytes that are not UTF-8.
 */
int text_line(struct text *, const char **line, size_t *length, struct error *);

/* It is no text, but plainly a deck of JCL on 80-byte EBCDIC cards. */
bool text_is_cards(struct text *);

/* Then this takes the place of text_line. */
int text_card(struct text *, uint8_t card[CARD_COLUMNS], struct error *);

#endif
