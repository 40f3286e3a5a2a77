/* JES2's separators. */
#ifndef SEPARATOR_H
#define SEPARATOR_H

#include <hasp/record.h>

#include "jobs.h"

/* From so many lines on, all but the last few are block letters. */
#define SEPARATOR_BLOCKED 30
#define SEPARATOR_LINES_MAX 60

/* The block letters: the name, a gap, the number and class, and a gap. */
#define SEPARATOR_LETTER_RECORDS 26

/* Makes one of those records, and returns its control. */
uint8_t separator_letters(
    char line[TEXT_SIZE], const struct job_record *, char class, int index);

/* `word` is "START", "CONT " or " END ". */
void separator_banner(char line[TEXT_SIZE], const struct job_record *,
    char class, const char *word, const char *device);

/* The card in front of punched output: the room and number, in holes. */
void separator_lace(uint8_t card[CARD_COLUMNS], const struct job_record *);

#endif
