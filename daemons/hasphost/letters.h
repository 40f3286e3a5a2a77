/* Block letters, twelve columns by twelve rows. */
#ifndef LETTERS_H
#define LETTERS_H

#include "text.h"

#define LETTERS_ROWS 12
#define LETTERS_PITCH 14

/* Draws one row of up to eight characters, so many columns from the left. */
void letters_row(char line[TEXT_SIZE], const char *, int row, int indent);

#endif
