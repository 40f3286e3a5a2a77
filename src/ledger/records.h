/*
 * The ledger's records, and the few functions that may change their states.
 *
 * A job is what a person queued.  A try is one sending of it: all that the
 * host says or prints is about a try.  An output is what came back, in parts.
 *
 * Parts are numbered in the order in which they begin, so a part's number is
 * also a moment: the one before which all lower parts had begun.  Evidence is
 * dated in that way, which outlasts a restart as the clock does not.
 */
#ifndef LEDGER_RECORDS_H
#define LEDGER_RECORDS_H

#include <sys/queue.h>
#include <sys/tree.h>

#include <hasp/doc.h>
#include <hasp/ledger.h>

/*
 * A state marked * is stored before the step that it names is taken.
 *
 *   from		  to		when
 *   queued		  sending*	a reader is ready, and it is admitted
 *   sending		  ending*	the host has all of its cards
 *   sending, ending	  queued	it was cut: the try becomes a half
 *   ending		  sent		its end is acknowledged
 *   ending		  doubt		the line drops, or the daemons do
 *   doubt		  sent		the host shows that it has it whole
 *   doubt		  queued	it shows a half, or a person says so
 *   sent		  queued	its gate is still shut: it was cut after
 *all sent		  output-held	the host keeps its output back sent,
 *output-held	  over		the host no longer has it, and no output that
 *may be its own is waiting output-held, over	  sent		more of its
 *output comes any before sent	  held		a person or a fault holds it any
 *before sent	  cancelled, lost
 *
 * The last four are "over".  move.c refuses any other move.
 */
enum job_state {
	JOB_QUEUED,
	JOB_HELD,
	JOB_SENDING, /* no end of file has gone, so the host cannot run it */
	JOB_ENDING,  /* the end of file may have gone */
	JOB_DOUBT,
	JOB_SENT,
	JOB_OUTPUT_HELD,
	JOB_DELIVERED,
	JOB_CANCELLED,
	JOB_REFUSED,
	JOB_LOST,
	JOB_STATES
};

/*
 *   from		  to		when
 *   arriving		  unread	its part is closed
 *   unread		  waiting	its parts have been read
 *   unread		  done		it holds messages, or nothing
 *   waiting		  unread	the protocol has sent its very next
 *record waiting		  (freed)	it is proved to go on from
 *another waiting		  piece		it is one of a job's released
 *data sets
 *   waiting, piece	  ready		it is whole or will never be, and its
 *					owner is proved or will never be
 *   waiting		  done		it lists a half
 *   ready		  filing*	(stored once its file is staged)
 *   filing		  ready		that try failed
 *   filing		  done, kept	it is filed; kept, if it may be wanted
 *   kept		  unread	the operator gives it to a job
 *   kept		  done		its file has gone, or its hour is up
 */
enum output_state {
	OUTPUT_ARRIVING,
	OUTPUT_UNREAD,
	OUTPUT_WAITING,
	OUTPUT_PIECE,
	OUTPUT_READY,
	OUTPUT_FILING,
	OUTPUT_KEPT,
	OUTPUT_DONE, /* its parts go once that is stored */
	OUTPUT_STATES
};

enum route { ROUTE_PLACE, ROUTE_PROGRAM, ROUTE_KEEP, ROUTES };

/* What the host has been told to do with a job that it had. */
enum told { TOLD_NOTHING, TOLD_CANCEL, TOLD_PURGE };

enum try_list {
	TRIES_OPEN,  /* it may have made an output that is not yet decided */
	TRIES_LOOSE, /* of those, one whose number is not settled */
	TRIES_STALE, /* one that this host has not shown on this call */
	TRIES_GONE,  /* one that the host no longer has */
	TRY_LISTS
};

#define JOB_ID_SIZE 40
#define FIRST_ROOM 1000
#define ROOMS 9000
#define MAX_STOPPAGES 4

TAILQ_HEAD(tries, try);
TAILQ_HEAD(outputs, output);

/* What a host has said of a try's data sets. */
struct sets {
	unsigned count;
	char classes[CLASSES_SIZE];
};

struct
try {
	struct job *job;
	uint64_t serial;

	/* Stored. */
	bool half; /* it was cut, and the host will not run it */
	unsigned room;
	char tag[TAG_SIZE];
	unsigned host, call, reader; /* where and when it was sent */
	uint64_t after;		     /* it made no part up to this one */
	uint64_t born;		     /* and had not ended by this one */
	unsigned number;	     /* the host's; 0 until known */
	bool firm;		     /* no late receipt can change that */
	json_t *receipt;	     /* the host's line, a string */
	char programmer[JOB_PROGRAMMER_SIZE]; /* as the receipt had it */
	unsigned seen_call; /* the last on which the host showed it */
	uint64_t seen;	    /* it was there when this part had begun */
	bool logged;	    /* the output that has its log has come */
	bool gone;
	uint64_t until; /* if so, it made no part after this one */
	bool reused;	/* and its number has gone to another job */
	bool blind;	/* a namesake's output has been kept, for doubt */
	bool lingers;	/* its job is over, but only by the clock */
	bool closed;	/* nothing more is expected of it */

	/* Forgotten at a restart. */
	bool clean;	  /* all older messages had come when it was sent */
	uint64_t barrier; /* commands sent by the time that its deck had gone */
	bool broken;	  /* the reader hung up, so no more of it can be read */
	bool by_file;	  /* its receipt came on a printer */
	bool skipped;	  /* the host spoke of cards with no JOB card */
	enum host_state state;
	bool held; /* by the host, before it has run */
	char route[JOB_NAME_SIZE];
	uint64_t sent_at, gone_at, queued_at;
	uint64_t ask_at, ask_interval;
	unsigned unanswered, retries, orders;
	bool asking, ordering, surveyed, borrowed;
	bool counted, resting; /* its data sets; which nothing is taking */
	struct sets held_sets, ready_sets;
	uint64_t rest_from, rest_to; /* none left between these parts */
	struct {
		bool answered, once, active, elsewhere;
		unsigned count, number;
		uint64_t until;
	} found; /* the host's jobs of its name that are not known to us */

	TAILQ_ENTRY(try) sibling, links[TRY_LISTS];
	RB_ENTRY(try) by_number, by_time, by_serial;
	bool listed[TRY_LISTS];
};

struct deck {
	uint64_t number;
	json_t *ticket; /* queue.h's, less "jobs" */
	unsigned jobs, watchers;
	int pins;
	bool recorded, on_disk, dropping;
	uint64_t mark; /* drop it when this is stored */
	STAILQ_ENTRY(deck) spent;
};

struct job {
	uint64_t deck_number;
	unsigned index; /* in the deck, from 1 */
	char id[JOB_ID_SIZE];
	struct deck *deck;
	json_t *entry, *ticket; /* its own part, and the deck's with that */
	const char *name;
	uid_t uid;

	/* Stored. */
	enum job_state state;
	struct tries tries; /* oldest first */
	struct try *try;    /* the one of them that is no half, or NULL */
	int64_t cuts;
	int64_t punched; /* by the host's count; -1 until known */
	int64_t copies;	 /* of its listing */
	int64_t updated; /* seconds since the epoch */
	bool given_up;	 /* held or in doubt, and waiting for a person */
	bool cancelled;	 /* by its owner, or the operator */
	bool to_cancel;	 /* and the host is still to be told */
	enum told told;
	bool pinned;	/* its deck stays until its gate is seen to be open */
	bool retrieve;	/* its held output is to be released */
	bool in_pieces; /* its listing comes a data set at a time */
	char freed[CLASSES_SIZE]; /* the classes that we have released */
	json_t *note, *shortfall; /* strings, or NULL */
	json_t *outputs;	  /* as filed */
	json_t *doubts;		  /* kept outputs that may be its own */
	json_t *result;

	/* Forgotten at a restart. */
	struct outputs pending; /* proved its own, and not yet filed */
	unsigned suspected;	/* by outputs on their way to job/ */
	unsigned watchers;
	int arriving;
	int64_t cards_sent, lines;
	uint64_t changed_at, retry_at;
	bool recorded, unwritten, unshown, unsent;

	RB_ENTRY(job) by_id, by_turn;
	TAILQ_ENTRY(job) changed;
};

struct output {
	/* Stored. */
	uint64_t number; /* of its first part */
	json_t *parts;
	json_t *pieces, *continued; /* those of them that ledger.h names so */
	enum output_state state;
	unsigned host, call;
	uint64_t continues;  /* the part that the protocol says it follows */
	uint64_t closed;     /* the last part begun when its own last ended */
	struct job_id label; /* the host's word of whose it is */
	struct try *owner;   /* by proof, or the operator's word */
	json_t *candidates;  /* else the ids of the jobs that it may be for */
	json_t *cut_short;   /* why the station discarded its rest, or NULL */
	enum route route;
	json_t *filing;

	/* Read from its parts. */
	struct identity id;
	struct sample *sample; /* while it is waiting */
	int64_t cards, blanks;
	uint8_t last_stream;
	size_t read; /* how many of its parts */

	struct job *pending; /* in whose list it is */
	uint64_t shown; /* while it arrives, the try whose lines it counts as */
	enum output_state resume; /* where it goes once it has been read */
	json_t *stored;		  /* its record, until the ledger has started */
	int64_t records;
	bool glimpsed, asked, unwritten;
	uint64_t progress_at, retry_at, mark;
	bool staged; /* it is to be committed once the mark is stored */
	unsigned failures;
	TAILQ_ENTRY(output) link, changed, sibling;
	RB_ENTRY(output) by_number;
};

struct reader {
	bool ready;
	struct job *job;
	const char *order; /* to be given once the mark is stored */
	uint64_t mark;
};

/* Whether all of a remote's devices name what they send. */
enum naming { NAMING_UNKNOWN, NAMING_NAMED, NAMING_BARE };

struct exchange;

struct ledger {
	struct ledger_options options;
	struct dialect_traits traits;
	unsigned orders; /* a bit for each kind that can be given */
	bool can_ask;	 /* how a job is faring */
	uint64_t random, now, wake_at;
	int64_t seconds;
	bool started;
	bool again; /* something has changed that may allow a decision */

	struct ledger_action *actions;
	size_t first_action, nactions, action_space;
	uint64_t syncs, sync_at;

	RB_HEAD(jobs_by_id, job) jobs;
	RB_HEAD(jobs_by_turn, job) unsent; /* those whose cards are needed */
	TAILQ_HEAD(, job) changed_jobs;
	STAILQ_HEAD(, deck) spent_decks;
	size_t counts[JOB_STATES], ended;

	struct tries tries[TRY_LISTS];
	RB_HEAD(tries_by_number, try) numbered;
	RB_HEAD(tries_by_time, try) to_ask;
	RB_HEAD(tries_by_serial, try) all_tries;
	struct try *rooms[ROOMS];
	uint64_t serials;
	unsigned last_room;

	struct outputs outputs[OUTPUT_STATES], changed_outputs;
	RB_HEAD(outputs_by_number, output) all_outputs;
	uint64_t last_part;
	struct {
		uint8_t stream;
		struct job_id job;
	} labels[STREAM_UNITS * 2];

	/* The line.  The first of these are stored. */
	unsigned host, call;
	unsigned bare_printers; /* a bit for each that sends no separators */
	char remote[JOB_NAME_SIZE]; /* the host's name for our reader */
	char lent[CLASSES_SIZE];    /* the printer's own, while it has others */
	bool shows_no_room;	    /* though it lists the tag */
	bool line_unwritten;
	enum ledger_line line;
	uint64_t well_at, heard_at, printed_at, sent_at;
	uint64_t heard_in;  /* the file of messages that is being heard, or 0 */
	uint8_t bare_punch; /* the last that sent no lace card */
	bool print_seen;    /* so bare_printers means something */
	bool tags_logged;   /* a shared console has shown one */
	struct reader readers[STREAM_UNITS + 1];
	enum naming naming; /* learnt afresh whenever the host has no job */
	const struct job *blocker; /* for which the queue waits */
	bool queue_waits;	   /* a reader is free, and no job may go */

	struct {
		TAILQ_HEAD(, exchange) queue;
		struct exchange *answering;
		json_t *unmarked;
		unsigned first_tag, heard_call;
		uint64_t sent, echoed; /* commands, counted */
		bool exists, echoes, no_echo;
		bool spoke; /* the host has, on this call */
		bool mute;  /* as JES2 is with neither console nor separators */
		bool flushed; /* all that was said before this call has come */
		bool ragged;  /* the last answer may have more lines */
		bool careful; /* an answer has gone missing on this call */
	} console;

	struct {
		bool open;    /* a round is */
		bool devices; /* they have been asked about */
		uint64_t asked_at, survey_at;
	} enquiry;

	struct {
		uint64_t try, mark; /* the borrower; when `lent` is stored */
		char classes[CLASSES_SIZE];
		bool ordering;
	} loan;

	struct stoppage {
		char *text; /* why the device has stopped, and the cure */
		char device[JOB_NAME_SIZE];
		unsigned number; /* of the job that it holds */
		uint64_t printed_at;
		bool punch;
	} stoppages[MAX_STOPPAGES];

	struct {
		uint64_t try, since, until, delay, step, gave_up_at;
		unsigned probes;
		bool soon, work, hold;
	} haste;
};

#define TRY_FOREACH(try, ledger, list) \
	TAILQ_FOREACH(try, &(ledger)->tries[list], links[list])
#define OUTPUT_FOREACH(output, ledger, state) \
	TAILQ_FOREACH(output, &(ledger)->outputs[state], link)

/* Each of these files uses only those above it. */

/* action.c: what goes out, and time. */
void act(struct ledger *, struct ledger_action);
void act_request(struct ledger *, json_t *);
void act_say(struct ledger *, enum ledger_action_kind, const char *, ...)
    PRINTF_LIKE(3, 4);
uint64_t mark_records(struct ledger *, bool hurry); /* see is_stored */
bool is_stored(const struct ledger *, uint64_t mark);
bool is_due(struct ledger *, uint64_t when); /* if not, wakes by then */
bool outputs_arriving(const struct ledger *);
bool is_up(const struct ledger *);
uint64_t paces(const struct ledger *, unsigned); /* a host's time to act */
bool has_idled(struct ledger *, unsigned paces); /* the printers have */
void learn_abilities(struct ledger *);
bool can_spell(const struct ledger *, enum order_kind);
bool route_is_away(const struct ledger *, const char *route);
uint32_t next_random(struct ledger *);

/* job.c */
extern const char *const job_state_names[JOB_STATES];
struct job *job_new(struct ledger *, uint64_t deck, unsigned index);
void job_set_ticket(struct job *, json_t *entry);
void job_free(struct ledger *, struct job *);
void job_changed(struct ledger *, struct job *);
void job_progress(struct ledger *, struct job *); /* for watchers only */
void job_pin(struct ledger *, struct job *, bool);
void job_set_state(struct ledger *, struct job *, enum job_state);
void job_note(struct ledger *, struct job *, const char *, ...)
    PRINTF_LIKE(3, 4);
void job_clear_note(struct ledger *, struct job *);
void job_tell(struct ledger *, const struct job *, enum weight, const char *,
    ...) PRINTF_LIKE(4, 5);
void job_tell_note(struct ledger *, const struct job *, enum weight);
bool job_at_host(const struct job *);
bool job_final(const struct job *);
bool job_watched(const struct job *);
int64_t job_cards(const struct job *, int64_t *blanks); /* that have come */
bool job_lacks_listing(const struct ledger *, const struct job *);
bool job_has(const struct job *, enum stream_kind);
struct title {
	char text[JOB_NAME_SIZE + JOB_WORD_SIZE + JOB_ID_SIZE + 8];
};
struct title job_title(const struct ledger *, const struct job *);
struct job *job_find(const struct ledger *, uint64_t deck, unsigned index);
struct job *job_with_id(const struct ledger *, const char *);
struct job *job_from(const struct ledger *, uint64_t deck, unsigned index);
struct job *job_selected(const struct ledger *, struct selection, unsigned);
struct job *job_next(struct job *);
struct job *job_previous(struct job *);
struct job *job_last(const struct ledger *);
struct job *job_next_unsent(const struct ledger *, uint64_t, unsigned);
void deck_release(struct ledger *, struct deck *); /* if no job needs it */

#define SELECTION_FOREACH(job, ledger, selection)                       \
	for ((job) = job_selected(ledger, selection, 1); (job) != NULL; \
	     (job) = job_selected(ledger, selection, (job)->index + 1))

/* output.c */
struct output *output_new(struct ledger *, uint64_t, enum output_state);
void output_free(struct ledger *, struct output *);
void output_changed(struct ledger *, struct output *);
void output_move(struct ledger *, struct output *, enum output_state);
void output_set_owner(struct ledger *, struct output *, struct try *);
void output_set_candidates(struct ledger *, struct output *, json_t *);
struct output *output_find(const struct ledger *, uint64_t number);
struct output *output_with_part(const struct ledger *, uint64_t part);
uint64_t output_part(const struct output *, size_t index);
uint64_t output_last_part(const struct output *);
enum stream_kind output_kind(const struct output *);
bool output_is_cut(const struct output *);	      /* more of it may come */
uint64_t outputs_read_through(const struct ledger *); /* the last such part */

/* try.c */
struct try *try_new(struct ledger *, struct job *, uint64_t serial); /* or 0 */
void try_free(struct ledger *, struct try *);
void try_changed(struct ledger *, struct try *);
void try_relist(struct ledger *, struct try *);
void try_set_number(struct ledger *, struct try *, unsigned host, unsigned);
bool try_take_room(struct ledger *, struct try *, unsigned room);
void try_leave_room(struct ledger *, struct try *);
void try_seen(struct ledger *, struct try *, uint64_t part, unsigned call);
void try_gone(struct ledger *, struct try *, uint64_t until);
void try_ask_at(struct ledger *, struct try *, uint64_t);
bool try_is_settled(const struct try *);
bool try_is_followed(const struct ledger *, const struct try *);
bool try_fits(const struct try *, const struct job_id *); /* by its name */
struct try *try_find(const struct ledger *, uint64_t serial);
struct try *try_in_room(const struct ledger *, unsigned room);
struct try *try_with_number(const struct ledger *, unsigned host, unsigned);
struct try *try_next_with_number(struct try *);
struct try *try_holder(const struct ledger *, unsigned host, unsigned);
struct try *try_next_to_ask(struct ledger *);

/* move.c */
void job_move(struct ledger *, struct job *, enum job_state);
void job_drop_tries(struct ledger *, struct job *);
void job_forget(struct ledger *, struct job *);

#endif
