/*
 * Patterns: a host's wording, with {fields} where it varies and with | between
 * alternatives.  They are matched as they stand, so none has to be compiled.
 */
#ifndef HASP_PATTERN_H
#define HASP_PATTERN_H

#include <stdbool.h>
#include <stddef.h>

#include <hasp/error.h>
#include <hasp/message.h>

enum field {
	FIELD_ANY,
	FIELD_CLASS,
	FIELD_COUNT,
	FIELD_DEVICE,
	FIELD_FORM,
	FIELD_JOB,
	FIELD_NAME,
	FIELD_PROGRAMMER,
	FIELD_ROOM,
	FIELD_STEP,
	FIELD_SYSTEM,
	FIELD_TAG,
	FIELD_TEXT,
	FIELD_TIME,
	FIELD_WORD,
	FIELDS
};

/* Where each field lies in the text; one that the pattern lacks is empty. */
struct match {
	struct span {
		const char *at;
		size_t length;
	} field[FIELDS];
};

int pattern_check(const char *pattern, struct error *);

/* Matches the whole of a text.  The match may be NULL. */
bool pattern_match(const char *pattern, const char *text, struct match *);

/* Marks the ASCII characters that the first word of a match can start with. */
void pattern_initials(const char *pattern, bool initials[128]);

/* A field without its trailing blanks, cut between characters to fit. */
void match_text(const struct match *, enum field, char *, size_t size);

/* The number that a field's digits make. */
unsigned match_number(const struct match *, enum field);

/* The room, if it is four digits; else 0. */
unsigned match_room(const struct match *);

/* Sets those parts of a job's identity that the match has. */
void match_job(const struct match *, struct job_id *);

#endif
