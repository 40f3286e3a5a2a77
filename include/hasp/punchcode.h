/* Holes in a card's column, and what each kind of keypunch meant by them. */
#ifndef HASP_PUNCHCODE_H
#define HASP_PUNCHCODE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <hasp/error.h>

/* The holes of a column, from the top of the card down. */
#define ROW_12 0x800U
#define ROW_11 0x400U
#define ROW(digit) (0x200U >> (digit))
#define HOLE_PATTERNS 4096

struct punchcode {
	int16_t byte[HOLE_PATTERNS]; /* EBCDIC; -1 where the code has none */
	int16_t holes[256];	     /* the other way */
};

#define PUNCHCODE_NAMES "026, 029, ut200-026, ut200-029, ut200-mixed, ebcdic"

int punchcode_load(struct punchcode *, const char *name, struct error *);

/*
 * Takes a card as the holes that EBCDIC gives its bytes, and reads those in
 * the code, in place: under 026, "X#F%I<" becomes "X=F(I)".  Returns 0, or the
 * number of the first column that means nothing in the code.
 */
size_t punchcode_reread(const struct punchcode *, uint8_t *card, size_t);

/*
 * Of a column in a file: two bytes of six rows; twelve atop a short word; or
 * two frames of a seven-track tape, with a mark on each card's first.
 */
#define COLBIN_LAYOUTS "ibm, simh, cbn"
#define CBN_RECORD_MARK 0x80

/* The low six bits, under one that makes their parity odd. */
uint8_t cbn_frame(unsigned rows);

/* A column of a column-binary record; past its length there are no holes. */
unsigned column_get(const uint8_t *card, size_t length, size_t column);
void column_set(uint8_t *card, size_t column, unsigned holes);

/* As "12-8-3", or "no holes". */
#define HOLES_NAME_SIZE 32
const char *holes_name(unsigned holes, char name[HOLES_NAME_SIZE]);

#endif
