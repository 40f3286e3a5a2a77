#include <stdio.h>
#include <string.h>

#include "letters.h"
#include "options.h"
#include "separator.h"

#define NAME_MIDDLE 73
#define NUMBER_INDENT 18

#define LACE_FIELD 10
#define LACE_BLANK 0x6a
#define LACE_ZERO 0x70
#define LACE_DIGITS 0x90

static void
hasp2_banner(char line[TEXT_SIZE], const struct job_record *r, char class,
    const char *word, const char *device)
{
	char time[FIELD_SIZE], date[FIELD_SIZE];

	if (strcmp(word, "START") != 0)
		word = word[0] == 'C' ? ".CONT" : "..END";
	snprintf(line, TEXT_SIZE,
	    "HASP-II*%c*%-8.8s....%s JOB%5u....%s %s....ROOM %-4s....%-8s...."
	    "%-20s....%-8.8s*%c*HASP-II",
	    class, device, word, r->number, text_now(time, "%I.%M.%S %p"),
	    text_now(date, "%e %b %y"), r->room, r->name, r->programmer, device,
	    class);
}

void
separator_banner(char line[TEXT_SIZE], const struct job_record *r, char class,
    const char *word, const char *device)
{
	char time[FIELD_SIZE], date[FIELD_SIZE];

	if (options.hasp2) {
		hasp2_banner(line, r, class, word, device);
		return;
	}
	snprintf(line, TEXT_SIZE,
	    "****%c  %s  JOB%5u  %-8s  %-20s  ROOM %-4s  %s %s  %-8.8s  "
	    "SYS %s  JOB%5u  %s  %c****",
	    class, word, r->number, r->name, r->programmer, r->room,
	    text_now(time, "%l.%M.%S %p"), text_now(date, "%d %b %y"), device,
	    SYSTEM_ID, r->number, word, class);
}

/* The name is centred and leans to the right. */
uint8_t
separator_letters(
    char line[TEXT_SIZE], const struct job_record *r, char class, int index)
{
	char number[FIELD_SIZE];

	line[0] = '\0';
	if (index == LETTERS_ROWS)
		return CONTROL_SPACE(3);
	if (index == SEPARATOR_LETTER_RECORDS - 1)
		return CONTROL_SPACE(2);
	snprintf(number, sizeof(number), "J%-5u%c", r->number, class);
	if (index < LETTERS_ROWS)
		letters_row(line, r->name, index,
		    NAME_MIDDLE - index -
			(int)strlen(r->name) * LETTERS_PITCH / 2);
	else
		letters_row(
		    line, number, index - LETTERS_ROWS - 1, NUMBER_INDENT);
	return CONTROL_SPACE(1);
}

/* A letter keeps only its digit punch. */
static uint8_t
lace_code(uint8_t byte)
{
	uint8_t digit = byte & 0x0f;

	if (byte == EBCDIC_BLANK || digit > 9)
		return LACE_BLANK;
	return digit == 0 ? LACE_ZERO : LACE_DIGITS | digit;
}

void
separator_lace(uint8_t card[CARD_COLUMNS], const struct job_record *r)
{
	uint8_t bytes[TEXT_COLUMNS];
	char text[FIELD_SIZE];

	snprintf(text, sizeof(text), "%-4s%4u", r->room, r->number);
	text_to_ebcdic(bytes, text);
	memset(card, LACE_BLANK, CARD_COLUMNS);
	for (size_t i = 0; i < CARD_COLUMNS / LACE_FIELD; i++)
		memset(card + i * LACE_FIELD + 1, lace_code(bytes[i]),
		    LACE_FIELD - 2);
}
