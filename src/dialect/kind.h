/* A kind of host is one of these tables, and a row in dialect.c. */
#ifndef DIALECT_KIND_H
#define DIALECT_KIND_H

#include <hasp/dialect.h>
#include <hasp/message.h>
#include <hasp/phrase.h>

struct dialect_kind {
	const char *name;

	/* By phrase.  NULL stands for JES2's, and "" matches nothing. */
	const char *const *words;

	/* Those that the patterns show are filled in from them. */
	struct dialect_traits traits;

	/* Fills ORDER_SIZE bytes and returns as snprintf does; 0 for none. */
	int (*spell)(const struct order *, char *text);
	enum command_kind (*judge)(const char *plain, unsigned *number);

	/* These may be NULL.  The first adds what no pattern can express. */
	void (*read)(const char *line, struct message *);
	void (*name_job)(unsigned number, char text[JOB_WORD_SIZE]);
};

struct dialect {
	const struct dialect_kind *kind;
	const char *pattern[PHRASES];
	char *replacement[PHRASES];
	bool banner_initials[128];
};

extern const struct dialect_kind jes2_kind, hasp2_kind, plain_kind;
extern const char *const phrase_names[PHRASES];

/* For JES2's relatives. */
extern const char *const jes2_words[PHRASES];
int jes2_spell(const struct order *, char *text);
enum command_kind jes2_judge(const char *plain, unsigned *number);

#endif
