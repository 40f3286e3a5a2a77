/* What a line discipline supplies to a link, and what it may use of it. */
#ifndef LINK_DISCIPLINE_H
#define LINK_DISCIPLINE_H

#include <hasp/bsc.h>
#include <hasp/link.h>
#include <hasp/trace.h>

#define LINK_TEXT_SIZE 128
#define LINK_BLOCK_MAX 32768
#define LINK_NEVER UINT64_MAX

struct queued_event;

/* A discipline's own state starts with this. */
struct link {
	const struct discipline *discipline;
	struct link_options options; /* with the defaults filled in */
	struct link_counters counters;

	struct bsc_decoder decoder;
	uint8_t *input, *output;

	uint64_t now;
	uint64_t heard_at;    /* the last byte of a frame, whole or not */
	uint64_t frame_at;    /* the last whole frame */
	uint64_t progress_at; /* the last good frame */
	uint64_t expires_at;  /* the wait for the peer, if we lack the turn */
	uint64_t answer_by, quiet_until;
	unsigned faults; /* since progress_at */
	bool turn;
	bool timed_out; /* since the last link_settle */
	bool peer_waits, signing_off;
	bool over; /* LINK_SIGNOFF or LINK_FAILED has been given */
	bool resumed, restarted;
	bool short_of_memory;

	struct queued_event *events;
	size_t nevents, events_taken, events_size;
	uint8_t *store; /* what the events point to */
	size_t stored, store_size;
	char text[LINK_TEXT_SIZE];
};

struct trace {
	const struct discipline *discipline;
	void *state; /* the discipline's, which starts as zeros */
	enum link_role sender;
	bool between_stations;
	struct link_habits habits;
	trace_writer *writer;
	void *context;
	struct bsc_decoder decoder;
	uint8_t *input;
	unsigned records_in_block;
	bool any_block, past_signon; /* the first transmission is over */
	bool password_ran_on;
};

/* Those with no comment are as in <hasp/link.h>. */
struct discipline {
	size_t size;	    /* of its state, which starts as zeros */
	size_t block_slack; /* what a block may have beyond block_size */
	uint32_t station_timeout_ms;

	/* False if memory is short; `stop` is called even then. */
	bool (*start)(struct link *);
	void (*stop)(struct link *);

	void (*receive)(struct link *, const struct bsc_frame *);
	void (*expire)(struct link *); /* expires_at has come */
	struct bsc_frame (*transmit)(struct link *);
	bool (*has_news)(const struct link *);

	void (*open)(struct link *, uint8_t stream);
	bool (*put)(struct link *, const struct record *);
	bool (*end)(struct link *, uint8_t stream);
	void (*answer)(struct link *, uint8_t stream, bool permit);
	void (*pause)(struct link *, uint8_t stream, bool); /* 0 for all */
	const char *(*card_fault)(
	    const struct link_options *, const struct record *);

	/* NULL if each call stands alone. */
	struct link_place (*place)(const struct link *);
	void (*resume)(struct link *, const struct link_place *);
	void (*reconnect)(struct link *);

	/* Writes what is in a frame to a trace. */
	size_t trace_size;
	void (*describe)(struct trace *, const struct bsc_frame *);
};

extern const struct discipline multileave_discipline, terminal_discipline;

/* link.c */
const struct discipline *link_discipline(enum link_protocol);

static inline bool
link_is_host(const struct link *link)
{
	return link->options.role == LINK_HOST;
}

/* Gives us the turn, for at most `hold_ms`. */
void link_take_turn(struct link *, uint32_t hold_ms);

/* Withholds the turn, so that a frame still on its way can come first. */
void link_keep_quiet(struct link *, uint32_t ms);

/*
 * The same, once after each time-out: the frame that has now come may be the
 * late one, with the answer to our recovery behind it.
 */
void link_settle(struct link *, uint32_t ms);

/* The line works; or it does not, and the call fails if that goes on. */
void link_progress(struct link *);
void link_fault(struct link *, const char *what);

/* Counts a time-out as a fault, and takes the turn to recover from it. */
void link_time_out(struct link *);

/* Words for link_fault about a frame that has no place here. */
const char *link_unexpected(const struct bsc_frame *);

/* event.c */
void link_report(struct link *, enum link_event_kind, uint8_t stream);
void link_report_record(
    struct link *, enum link_event_kind, const struct record *);
void link_say(struct link *, enum link_event_kind, const char *, ...)
    __attribute__((format(printf, 3, 4)));
void link_forget_events(struct link *);

/* trace.c */
void trace_say(struct trace *, const char *, ...)
    __attribute__((format(printf, 2, 3)));
void trace_record(struct trace *, const struct record *);
void trace_signon(struct trace *, const struct record *);

/* cards.c */
struct record link_card_record(const struct link_card *);
struct record link_signoff_card(const struct link_options *);
bool link_is_signoff_card(const struct record *);
bool link_is_signon_card(const struct record *);

#endif
