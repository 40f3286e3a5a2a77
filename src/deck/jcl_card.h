/* What the parts of the JCL scanner share.  `text` is from jcl_text. */
#ifndef JCL_CARD_H
#define JCL_CARD_H

#include <hasp/jcl.h>

#define SLASH 0x61
#define STAR 0x5c
#define STATEMENT_COLUMNS 71 /* the next one marks a continuation */
#define QUOTE_RESUMES 15     /* where quoted text goes on */
#define DLM "DLM="

/* The comment that tells our own card with a password, wherever it is listed.
 */
#define SECRET_KEYWORD "PASSWORD="
#define SECRET_MARK "HIDDEN BY HASP"

char jcl_character(uint8_t code);
uint8_t jcl_code(char character); /* the reverse */
bool jcl_begins(const char *text, const char *word);
bool jcl_begins_in_any_case(const char *text, const char *word);
size_t jcl_skip_blanks(const char *text, size_t at);
struct jcl_field jcl_word_at(const char *text, size_t at);

/* Finds the fields of a card that begins with two slashes. */
enum jcl_kind jcl_read_fields(struct jcl *, const char *text);

/*
 * Copies a value without its apostrophes, as far as it fits.  Returns its whole
 * length, or SIZE_MAX if it is a keyword's.
 */
size_t jcl_unquote(const uint8_t *, size_t, uint8_t *to, size_t room);

/* The length of the verb on a card for JES2, or 0 if it is not one. */
size_t jcl_control_verb(const char *text);

/* The next card is a statement or a comment, and not data that looks so. */
bool jcl_is_statement(const struct jcl *, const uint8_t *card);

/*
 * The comma that ends the operand at that index, or `size`.  `equals` gets the
 * index of the sign after its keyword, or 0 if it has none.
 */
size_t jcl_operand_end(const uint8_t *, size_t size, size_t at, size_t *equals);

/* Keeps a card of a JOB statement, for what jcl.h tells of it. */
void jcl_note_job(struct jcl *, const uint8_t *card, enum jcl_kind);

#endif
