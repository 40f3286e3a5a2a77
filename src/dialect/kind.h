/* A kind of host is one of these tables, and a row in dialect.c. */
#ifndef DIALECT_KIND_H
#define DIALECT_KIND_H

#include <hasp/dialect.h>
#include <hasp/message.h>
#include <hasp/phrase.h>

#define SIGNON_CARDS (1 + LINK_GREETING_MAX)

/* In UTF-8. */
struct card_text {
	char text[4 * CARD_COLUMNS + 1];
};

struct dialect_kind {
	const char *name;

	/* By phrase.  "" matches nothing, and NULL stands for JES2's. */
	const char *const *words;
	bool foreign; /* NULL matches nothing either */

	/* Those that the patterns show are filled in from them. */
	struct dialect_traits traits;

	/* Fills ORDER_SIZE bytes and returns as snprintf does; 0 for none. */
	int (*spell)(const struct order *, char *text);
	enum command_kind (*judge)(const char *plain, unsigned *number);

	/* What starts a display command; NULL for JES2's. */
	const char *display_start;

	/* As the line's keys of these names; NULL for JES2's. */
	const char *command_card, *signoff_card;
	struct link_habits habits; /* its flags */

	/* These may be NULL.  The first adds what no pattern can express. */
	void (*read)(const char *line, struct message *);
	void (*name_job)(unsigned number, char text[JOB_WORD_SIZE]);
	const char *(*first_card_fault)(const char *card);
	const char *(*mark_card)(const char *word);

	/* Returns the number of cards; 0 for JES2's one. */
	size_t (*sign_on)(const struct line *, struct card_text[SIGNON_CARDS]);
};

struct dialect {
	const struct dialect_kind *kind;
	const char *pattern[PHRASES];
	char *replacement[PHRASES];
	bool banner_initials[128];
	bool is_station;
	bool own_commands; /* the line's command card rules out JES2's */
	enum deck_kind decks;
};

extern const struct dialect_kind jes2_kind, hasp2_kind, nos_kind, rscs_kind,
    power_kind, plain_kind;
extern const char *const phrase_names[PHRASES];

/* For JES2's relatives, of which `plain` is not known to be one. */
bool dialect_is_jes2(const struct dialect *);
extern const char *const jes2_words[PHRASES];
int jes2_spell(const struct order *, char *text);
enum command_kind jes2_judge(const char *plain, unsigned *number);

#endif
