/*
 * What differs from one kind of host to another: its words, its commands, and
 * what it can be relied on to do.  hasp-patterns(5) describes the kinds, and
 * how a line replaces a pattern.  Nothing here does any I/O.
 */
#ifndef HASP_DIALECT_H
#define HASP_DIALECT_H

#include <stdbool.h>

#include <hasp/config.h>
#include <hasp/error.h>

struct dialect;

/*
 * The line's kind of host, with its own patterns put in.  Nothing is compiled,
 * and the line is not needed afterwards.  NULL if the kind or a pattern's name
 * is unknown, or a pattern is malformed.
 */
struct dialect *dialect_open(const struct line *, struct error *);
void dialect_close(struct dialect *);

/* What counts as evidence from such a host. */
struct dialect_traits {
	bool runs_jobs;	     /* else it only moves files */
	bool shows_results;  /* a listing says how its job ended */
	bool gives_receipts; /* it announces each job that it reads */
	bool names_outputs;  /* by separators, or by messages */
	bool takes_tags;
	bool lists_halves;    /* it prints a job that was cut, as deleted */
	bool resumes_first;   /* a cut file comes before its stream's next */
	bool receipts_end;    /* a receipt comes only for a whole deck */
	bool is_station;      /* no host at all: its decks go to the inbox */
	enum deck_kind decks; /* the line's, unless the host decides */

	/* Its usual classes, and its own place and devices; or "". */
	const char *print_classes, *punch_classes;
	const char *central, *central_printer, *central_punch;
};

struct dialect_traits dialect_traits(const struct dialect *);

enum order_kind {
	ORDER_SHOW,	    /* number: its state, in one line */
	ORDER_FIND,	    /* word: the states of the jobs of that name */
	ORDER_SURVEY,	    /* the states of all jobs */
	ORDER_ACTIVE,	    /* a harmless display, to try the console */
	ORDER_MARK,	    /* word: six characters that the host is to echo */
	ORDER_CANCEL,	    /* number: stop it running */
	ORDER_PURGE,	    /* number: and discard its output */
	ORDER_UNGATE,	    /* number: let a cancelled half leave its gate */
	ORDER_RUN,	    /* number: release a held job */
	ORDER_COUNT_HELD,   /* number: its held data sets */
	ORDER_COUNT_READY,  /* number: those that wait for a device */
	ORDER_RELEASE,	    /* number: release its held data sets */
	ORDER_START,	    /* word: start that device */
	ORDER_UNPAUSE,	    /* word: it is not to stop after each job */
	ORDER_SHOW_DEVICE,  /* word */
	ORDER_SHOW_REMOTE,  /* word, our reader as a receipt has it: all devices
			     */
	ORDER_SHOW_PRINTER, /* the same: its first printer */
	ORDER_LEND_PRINTER, /* and classes: all that this is to take */
	ORDER_SET_CLASSES   /* word, classes: all that the device is to take */
};

struct order {
	enum order_kind kind;
	unsigned number;
	const char *word, *classes;
};

/* The command for an order.  False, and "", if this host has none. */
#define ORDER_SIZE 72
bool dialect_spell(const struct dialect *, struct order, char text[ORDER_SIZE]);

enum command_kind {
	COMMAND_DISPLAY, /* it changes nothing */
	COMMAND_CANCEL,	 /* of one job, and nothing else */
	COMMAND_OTHER
};

/* Judges a person's command, in capitals and with no blanks outside quotes. */
enum command_kind dialect_judge(
    const struct dialect *, const char *plain, unsigned *number);

/*
 * The command for what a person typed, to be freed.  With `display`, the text
 * may be only what is to be displayed.
 */
char *dialect_complete(const struct dialect *, const char *typed, bool display);

/* NULL if a deck may start with this card, which is in ASCII; else why not. */
const char *dialect_first_card_fault(const struct dialect *, const char *card);

/* The card that a deck's line "~word" stands for, or NULL. */
const char *dialect_mark_card(const struct dialect *, const char *word);

/*
 * All of the line's options for a link but those that its device decides:
 * config_link_options, with the host's cards and habits.
 */
int dialect_link_options(const struct dialect *, const struct line *,
    struct link_options *, struct error *);

/* A job's number as the host writes it: "JOB 12". */
#define JOB_WORD_SIZE 16
const char *dialect_job_word(
    const struct dialect *, unsigned number, char text[JOB_WORD_SIZE]);

#endif
