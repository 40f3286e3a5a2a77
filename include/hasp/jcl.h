/*
 * A streaming scanner of JCL, which divides a deck as JES2's reader does.
 * Cards are 80 columns of EBCDIC.  Like the reader it knows only upper case.
 */
#ifndef HASP_JCL_H
#define HASP_JCL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <hasp/record.h>

#define JCL_NAME_SIZE 8
#define JCL_PROGRAMMER_SIZE 20
#define JCL_OPERANDS_SIZE 1024

enum jcl_kind {
	JCL_JOB,	  /* the first card of a JOB statement */
	JCL_STATEMENT,	  /* the first card of any other */
	JCL_CONTINUATION, /* a further card of either */
	JCL_NULL,	  /* two slashes alone */
	JCL_COMMENT,
	JCL_PRIORITY, /* ends a job, and belongs to the next */
	JCL_CONTROL,  /* any other card for JES2: ROUTE, a command, SIGNOFF */
	JCL_DELIMITER,
	JCL_DATA /* in-stream, with a DD statement or without */
};

/* What the last card left unfinished. */
enum jcl_open {
	JCL_CLOSED,
	JCL_OPEN_OPERANDS,
	JCL_OPEN_QUOTE,
	JCL_OPEN_CONDITION,
	JCL_OPEN_COMMENT
};

/* Columns counted from 0; `end` is the first that is not in the field. */
struct jcl_field {
	size_t start, end;
};

/* All zeros is the state before the first card. */
struct jcl {
	/* The last statement or continuation card. */
	struct jcl_field name, operation, operands;
	enum jcl_open open;
	bool bad_delimiter; /* it has a DLM that is not two characters */

	bool in_data;	    /* in-stream data has begun and not ended */
	bool has_delimiter; /* only `delimiter`, from DLM, marks its end */
	uint8_t delimiter[2];
	bool uncertain; /* the host's reader might have lost step with us */

	/* The scanner's own. */
	bool in_job_statement, in_data_statement;
	bool takes_jcl; /* DD DATA: two slashes do not end the data */
	bool may_go_on; /* some reader might take the next card for more */
	uint8_t typed_delimiter[2];
	uint8_t job_name[JCL_NAME_SIZE];
	size_t job_name_length;
	uint8_t job_operands[JCL_OPERANDS_SIZE];
	size_t job_operands_length;
};

enum jcl_kind jcl_scan(struct jcl *, const uint8_t card[CARD_COLUMNS]);

/*
 * Puts the card that is to be scanned next into upper case, apart from quoted
 * text, comments, in-stream data and columns 72 to 80.
 */
void jcl_fold(struct jcl *, uint8_t card[CARD_COLUMNS]);

/* Puts the letters a to z into upper case. */
void jcl_upper(uint8_t *, size_t);

/*
 * NULL, unless the host might obey the card that is to be scanned next as an
 * order to the line or a command.  Then it says so in plain words.
 */
const char *jcl_danger(const struct jcl *, const uint8_t card[CARD_COLUMNS]);

/* From the last JOB statement, as far as it has come.  They return lengths. */
size_t jcl_job_name(const struct jcl *, uint8_t name[JCL_NAME_SIZE]);
size_t jcl_programmer(const struct jcl *, uint8_t name[JCL_PROGRAMMER_SIZE]);

/* The value of one of its keywords, as jcl_text reads it.  False if absent. */
bool jcl_job_value(
    const struct jcl *, const char *keyword, char value[CARD_COLUMNS + 1]);

/*
 * A record of any length may show the card on which the station put a password.
 * jcl_hide_password blanks the value there, and changes no other record.
 */
bool jcl_shows_password(const uint8_t *, size_t);
void jcl_hide_password(uint8_t *, size_t);

/*
 * The card as a string, to compare with words.  What is not a letter, a digit
 * or a sign of JCL's syntax reads as an underscore.
 */
void jcl_text(const uint8_t card[CARD_COLUMNS], char text[CARD_COLUMNS + 1]);

#endif
