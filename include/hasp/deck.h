/*
 * What a line will take as a deck.  send applies this to name each fault, and
 * haspqer applies it again because it cannot trust send.
 */
#ifndef HASP_DECK_H
#define HASP_DECK_H

#include <stdbool.h>
#include <stdint.h>

#include <jansson.h>

#include <hasp/codepage.h>
#include <hasp/config.h>
#include <hasp/dialect.h>
#include <hasp/error.h>
#include <hasp/jcl.h>
#include <hasp/link.h>
#include <hasp/operands.h>

struct hercules_page;
struct job_statement;
struct punchcode;

struct deck_rules {
	const struct line *line; /* or NULL */
	enum deck_kind kind;
	bool for_station; /* any text will do, blank lines and all */
	bool fragment;	  /* it need not begin with a JOB statement */
	const struct codepage *codepage;
	struct link_options link;
	const struct hercules_page *ascii_reader; /* if it is the only kind */
	uint64_t max_cards, max_jobs;
	struct operands operands; /* for each JOB statement; none at first */
};

/* With no line, those of a usual one.  A `codepage` of NULL is the line's. */
int deck_rules(struct deck_rules *, const struct config *, const struct line *,
    const char *codepage, struct error *);

enum deck_verdict {
	DECK_TAKEN,
	DECK_ODD,	/* taken, but the sender should hear of it */
	DECK_FAULT,	/* left out, as it is in no job */
	DECK_STRAY,	/* likewise, for the reason given last */
	DECK_FORBIDDEN, /* the deck must not be sent */
	DECK_HOPELESS	/* nor is there any use in reading on */
};

struct deck {
	struct deck_rules rules;
	struct jcl jcl;
	uint64_t cards;
	size_t column; /* of the last card's fault, from 1; or 0 */
	json_t *jobs;  /* as in a ticket; whole after deck_end */

	/*
	 * May be set after deck_begin.  It gets the cards to be queued: those
	 * that were taken, but for a JOB statement that gains operands.
	 */
	void (*put)(void *context, const struct record *);
	void *context;

	/* The rest is the library's own. */
	bool plain; /* not JCL, so all one job */
	bool in_job;
	bool ended; /* by the host's own card for that */
	struct dialect *dialect;
	uint64_t strays;
	uint64_t size, job_offset, job_cards;
	json_t *usr;
	json_t *asked; /* see asked.h */
	char name[CODEPAGE_UTF8_SIZE(JCL_NAME_SIZE)];
	char programmer[CODEPAGE_UTF8_SIZE(JCL_PROGRAMMER_SIZE)];
	struct punchcode *holes;
	struct job_statement *held; /* until its last card has come */
};

void deck_begin(struct deck *, const struct deck_rules *);
void deck_free(struct deck *);

/* Folds the next card as jcl_fold does, if this is a deck of JCL. */
void deck_fold(struct deck *, uint8_t card[CARD_COLUMNS]);

/* A blank card here would be data, and not just room between statements. */
bool deck_keeps_blanks(const struct deck *);

/*
 * Where the comment of the next card would start, counting from 0, if it is a
 * card of JCL.  DECK_IS_DATA if it is not.
 */
#define DECK_IS_DATA SIZE_MAX
size_t deck_comment_at(const struct deck *, const uint8_t card[CARD_COLUMNS]);

/* The two bytes that the job's in-stream data still waits for, or NULL. */
const uint8_t *deck_open_delimiter(const struct deck *);

/* The card that a line "~word" stands for on this host, or NULL. */
const char *deck_mark(const struct deck *, const char *word);

/* The next card would begin a job, or come before the first. */
bool deck_between_jobs(const struct deck *, const uint8_t card[CARD_COLUMNS]);

/*
 * Judges the next card, and explains any verdict but DECK_TAKEN and DECK_STRAY.
 * `typed`, if not NULL, is the card before folding, for the case of its usr=.
 */
enum deck_verdict deck_add(struct deck *, const struct record *,
    const uint8_t typed[CARD_COLUMNS], struct error *);

/* -1 if the deck cannot end here. */
int deck_end(struct deck *, struct error *);

#endif
