/*
 * A line's job and output records, and every decision about them: what to
 * send, what to ask, which parts join, whose an output is, when a job is over.
 * A ledger does no I/O and reads no clock.  Events and the time go in; actions
 * come out, and the records to be stored are among them.
 *
 * The owner's loop: set the time, report what has happened, call ledger_run,
 * and carry out each action in order.  When ledger_sync_at has come, sync the
 * records and call ledger_stored: no step that a record names is ordered
 * before that.  Then wait, until ledger_wake_at at the latest.
 *
 * To start: ledger_restore each stored record, in order, ledger_deck each deck
 * in the queue, ledger_found each tmp file, and then ledger_start.
 */
#ifndef HASP_LEDGER_H
#define HASP_LEDGER_H

#include <sys/types.h>

#include <stdbool.h>
#include <stdint.h>

#include <jansson.h>

#include <hasp/dialect.h>
#include <hasp/error.h>
#include <hasp/listing.h>
#include <hasp/sample.h>

#define LEDGER_NEVER UINT64_MAX

struct ledger;

/* What these point to must outlast the ledger, or the next configuring. */
struct ledger_options {
	const struct dialect *dialect;
	const char *line; /* its name, for the advice in notes */
	bool takes_turns; /* a terminal's host cannot print while we send */
	bool shared;	  /* the reader, printers and console are everybody's */
	bool tags, gate;
	bool commands; /* may be sent */
	bool keep_undeliverable;
	unsigned enquiry; /* seconds between surveys; 0 for none */
	const char *printed_classes, *held_classes, *discarded_classes;
};

/* The seed starts the tags, which must differ from run to run. */
struct ledger *ledger_open(const struct ledger_options *, uint64_t seed);
void ledger_configure(struct ledger *, const struct ledger_options *);
void ledger_close(struct ledger *);

/* Milliseconds that are never set back, and seconds since the epoch. */
void ledger_set_time(struct ledger *, uint64_t ms, int64_t seconds);

enum ledger_action_kind {
	LEDGER_RECORD,	   /* body: append it to the records */
	LEDGER_REQUEST,	   /* body: for haspmain, as in notice.h */
	LEDGER_READ,	   /* body: part numbers; see ledger_part */
	LEDGER_FILE,	   /* number: an output; see ledger_filing */
	LEDGER_COMMIT,	   /* number: give its staged file its name */
	LEDGER_WITHDRAW,   /* number: remove its staged file, a repeat */
	LEDGER_ERRAND,	   /* body: for haspcopy; its answer is not wanted */
	LEDGER_KEEP_PARTS, /* body: part numbers; set them aside */
	LEDGER_DROP_PARTS, /* number, body; then ledger_parts_dropped */
	LEDGER_DROP_KEPT,  /* body: the path of a file in job/ */
	LEDGER_DROP_DECK,  /* number; then ledger_deck_dropped */
	LEDGER_CHANGED,	   /* number, detail, uid: a deck, its job, the owner */
	LEDGER_FORGOTTEN,  /* body: a job's "ticket", and its last "view" */
	LEDGER_TELL,	   /* uid, detail (a weight), body: see below */
	LEDGER_ALERT,	   /* body: a text for the operator */
	LEDGER_LOG,	   /* body: a text */
	LEDGER_HEARD,	   /* body: a host's line; detail: a ledger_heard */
	LEDGER_USAGE,	   /* uid, number (bytes); detail: 1 for output */
	LEDGER_ANSWER,	   /* number (a client), body: a line of its answer */
	LEDGER_ANSWER_ENDS, /* number; detail: a ledger_answer */
};

/*
 * A notice's body has its text, and either the job's ticket and whether it is
 * watched, or the level of a stranger's usr= card, which picks by weight.
 */
enum weight {
	WEIGHT_DETAIL = 3,
	WEIGHT_NEWS = 5,
	WEIGHT_READY = 6,
	WEIGHT_ALARM = 7
};

enum ledger_heard {
	HEARD_ANSWER,  /* to some command */
	HEARD_NEWS,    /* it answers nobody */
	HEARD_OPERATOR /* a person's words, alone; the line is news too */
};

enum ledger_answer {
	ANSWER_WHOLE,
	ANSWER_PRINTED, /* whole, from a remote with no console */
	ANSWER_LATE,	/* the host said nothing for too long */
	ANSWER_DROPPED, /* the line dropped; the command may have been obeyed */
	ANSWER_UNSENT	/* the line did not come up */
};

struct ledger_action {
	enum ledger_action_kind kind;
	uint64_t number;
	unsigned detail;
	uid_t uid;
	json_t *body; /* for the caller to release; perhaps NULL */
};

/* Decides whatever can be decided now. */
void ledger_run(struct ledger *);

/* Takes the oldest action.  Events may be reported between two of these. */
bool ledger_next(struct ledger *, struct ledger_action *);
uint64_t ledger_wake_at(const struct ledger *);

/* Records.  A change is appended, and the last word on each thing stands. */
uint64_t ledger_sync_at(const struct ledger *);
void ledger_stored(struct ledger *); /* all that ledger_next has given */

/* Records all the changes so far, and decides nothing. */
void ledger_record(struct ledger *);

/* Gives every record afresh, to replace those stored.  `put` releases each. */
void ledger_each_record(struct ledger *, void (*put)(void *, json_t *), void *);

/* Ends the jobs of which nothing comes, and forgets old ones: true if any. */
bool ledger_tidy(struct ledger *);
bool ledger_wants_tidying(const struct ledger *);

void ledger_restore(struct ledger *, json_t *record);
void ledger_found(struct ledger *, uint64_t part);
void ledger_start(struct ledger *);

/* Decks.  A ticket is queue.h's; one that is offered twice does no harm. */
void ledger_deck(struct ledger *, uint64_t number, json_t *ticket);
void ledger_deck_dropped(struct ledger *, uint64_t number);

/* The cards cannot be had: the jobs that still need them are lost. */
void ledger_deck_damaged(struct ledger *, uint64_t number, const char *why);

/* Any job of these decks may have been sent: hold those that would be. */
void ledger_distrust(
    struct ledger *, uint64_t first, uint64_t last, const char *why);

/* The line. */
enum ledger_line {
	LINE_DOWN,
	LINE_FAILING, /* down, and for a reason */
	LINE_UP,
	LINE_HINDERED /* up, but something keeps output back */
};

/* Each host has numbers of its own: 0 is the first, and 1 its backup. */
void ledger_line(struct ledger *, enum ledger_line, unsigned host);

/* haspmain's "reader", "deck", "output", "message" and "caught-up" notices. */
void ledger_notice(struct ledger *, const json_t *);

/* After "progress": whether the head of that part is still of interest. */
bool ledger_wants_head(const struct ledger *, uint64_t part);
void ledger_head(struct ledger *, uint64_t part, const struct identity *);

/*
 * What a run of parts holds, read as one file.  If it cannot be read now, try
 * again later.  A file of messages has its `lines`, an array of texts.
 */
void ledger_part(struct ledger *, const json_t *run, const struct identity *,
    const struct sample *, const json_t *lines);
void ledger_parts_dropped(struct ledger *, uint64_t number);

/*
 * Filing, by an output's number.  Ask at the moment of beginning, and release
 *the object:
 *   parts	    tmp numbers.  Those also in pieces begin a further data set,
 *		    and those in continued go on exactly from the one before.
 *   stream, name, programmer, number, has_log, usr   as the output shows them
 *   truncated, stopped, no-room   as in notice.h
 *   route	    "place", "program" or "keep"
 *   filing	    what the calls below have put there
 *   ticket	    its job's, if it has one; then also first and deck_first,
 *		    which say that the job, or its deck, has filed nothing yet
 * Then report until one of the last four has been called, or LEDGER_WITHDRAW.
 */
json_t *ledger_filing(const struct ledger *, uint64_t number);
void ledger_staged(struct ledger *, uint64_t number, const json_t *, uid_t);
void ledger_filed(struct ledger *, uint64_t number, json_t *path);
void ledger_try_later(struct ledger *, uint64_t number, const char *why);
void ledger_to_program(struct ledger *, uint64_t number, json_t *filing);
void ledger_to_keep(
    struct ledger *, uint64_t number, const char *why, bool for_space);

/* Lets go of each kept output whose file, by `exists`, has left job/. */
void ledger_check_kept(struct ledger *, bool (*exists)(const char *path));

/* People.  An index of 0 selects all of a deck's jobs. */
struct selection {
	uint64_t deck;
	unsigned index;
};

struct caller {
	uid_t uid;
	bool is_operator;
};

/* Takes what control.h says of "job"; -1 if that is unknown or another's. */
int ledger_select(const struct ledger *, struct caller, const char *given,
    struct selection *, struct error *);

/* A job as in control.h, to be released; NULL if there is none. */
json_t *ledger_job(const struct ledger *, uint64_t deck, unsigned index);

/* Appends the newest of a user's jobs, or of all; returns how many are left. */
int64_t ledger_jobs(
    const struct ledger *, const uid_t *, int64_t limit, json_t *jobs);

/* The first selected job from that index on that is not final, or 0. */
unsigned ledger_unsettled(const struct ledger *, struct selection, unsigned);

/* Sets a line's queued, queued_since, in_doubt and receiving. */
void ledger_describe(const struct ledger *, json_t *line);

/* A filed output's parts, as for filing, if its ticket wished `show`. */
json_t *ledger_shown_parts(const struct ledger *, uint64_t number);

/* Somebody begins to wait for these jobs, or ceases to. */
void ledger_watch(struct ledger *, struct selection, bool begins);

enum ledger_change {
	CHANGE_CANCEL,
	CHANGE_HOLD,
	CHANGE_RELEASE,
	CHANGE_REMOVE,
	CHANGE_RETRIEVE
};

/* These return what was done, to be freed, or NULL and why nothing was. */
char *ledger_change(struct ledger *, struct caller, struct selection,
    enum ledger_change, struct error *);
char *ledger_give(
    struct ledger *, const char *file, struct selection, struct error *);

/* A person's command, if they may give it.  The client is not 0; patience is in
 * ms. */
int ledger_command(struct ledger *, struct caller, uint64_t client,
    const char *text, uint64_t patience, struct error *);
void ledger_asker_gone(struct ledger *, uint64_t client);

#endif
