/*
 * One end of one call on a line, whatever the discipline.  A link does no I/O
 * and reads no clock: bytes and milliseconds go in, bytes and events come out.
 *
 * The owner's loop: give link_input what was read, take every event, put the
 * records that are ready, and, when link_has_turn, write link_output.  What
 * was received is acknowledged by that output and not before, so the owner
 * first stores it.  An idle owner may keep the turn until link_answer_by.
 */
#ifndef HASP_LINK_H
#define HASP_LINK_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <hasp/record.h>

enum link_protocol { LINK_MULTILEAVING, LINK_2770, LINK_2780, LINK_3780 };
enum link_role { LINK_STATION, LINK_HOST };

/* In EBCDIC. */
struct link_card {
	uint8_t length;
	uint8_t columns[CARD_COLUMNS];
};

#define LINK_GREETING_MAX 7

/* What a station knows of its host.  Zeros give JES2's cards, and no habits. */
struct link_habits {
	bool restarts;	   /* SOH ENQ makes it give up a terminal's transfer */
	bool naks_repeats; /* it answers NAK to a block that it already has */
	bool waits_wholly; /* in WAIT-A-BIT it loses control records too */
	bool no_signoff;   /* it is left by hanging up */
	bool own_commands; /* a command card is `command`, then the text */
	struct link_card command, signoff;
	struct link_card greeting[LINK_GREETING_MAX]; /* follows the sign-on */
	size_t ngreeting;
};

struct link_options {
	enum link_protocol protocol;
	enum link_role role;
	bool wire;	  /* SYN, CRC-16 and PAD; else Hercules' bare form */
	bool transparent; /* any byte may be sent */
	bool compress;	  /* 2770 and 3780: send runs of blanks as IGS */
	bool tabs;	  /* a terminal's host: send runs of blanks as HT */
	bool strict;	  /* a host: take offence where JES2 and Hercules do */
	bool between_stations; /* neither end is a mainframe */
	size_t block_size;     /* longest block sent; 0: the discipline's own */
	size_t block_limit;    /* longest block accepted; 0: a generous one */
	size_t record_limit;   /* longest record accepted; 0: RECORD_MAX */
	uint32_t speed;	       /* bit/s, if a frame takes time to leave */
	uint32_t timeout_ms;   /* for a reply; 0: the discipline's own */
	uint32_t give_up_ms;   /* with no good frame; 0: the discipline's own */
	uint8_t signon[CARD_COLUMNS]; /* a station's card, in EBCDIC */
	struct link_habits habits;
	bool
	    dedicated; /* a terminal's host: always signed on, never gives up */
};

enum link_event_kind {
	LINK_SIGNON,  /* host: `record` is the card; hang up to refuse it */
	LINK_UP,      /* the sign-on is through */
	LINK_REQUEST, /* the peer asks to open the stream: permit or refuse */
	LINK_OPENED,  /* our request is granted */
	LINK_REFUSED, /* our request is refused, or our file is stopped */
	LINK_RECORD,  /* also on a stream that was never asked for */
	LINK_END,     /* end of the peer's file */
	LINK_CUT,     /* the peer's file stops short; what came stands */
	LINK_TAKEN,   /* all that was put on the stream is acknowledged */
	LINK_DONE,    /* our end of file is known to have arrived */
	LINK_RESTART, /* the peer lost a block: our open files are abandoned */
	LINK_NOTE,    /* a fault that was recovered from, or a record skipped */
	LINK_SIGNOFF, /* the peer has signed off: write any output, hang up */
	LINK_FAILED   /* the call is of no more use: hang up */
};

struct link_event {
	enum link_event_kind kind;
	struct record record; /* its stream is set wherever one applies */
	const char *text;     /* in plain words, for a note or a failure */
};

struct link_counters {
	uint64_t blocks_sent, blocks_received;
	uint64_t bytes_sent, bytes_received;
	uint64_t naks_sent, naks_received;
	uint64_t crc_errors, bcb_errors, duplicates, timeouts;
	uint64_t wait_a_bit_ms;
};

struct link;

/* "multileaving", "2770", "2780" and "3780". */
const char *link_protocol_name(enum link_protocol);
bool link_protocol_parse(const char *, enum link_protocol *);

/* NULL if memory is short. */
struct link *link_new(const struct link_options *, uint64_t now);
void link_free(struct link *);

/* Returns the bytes consumed.  It stops after a frame: take the events. */
size_t link_input(struct link *, const uint8_t *, size_t, uint64_t now);

/* What an event points to lasts until the next call of this or link_input. */
bool link_event(struct link *, struct link_event *);

/* Call link_tick at link_deadline, then take the events. */
uint64_t link_deadline(const struct link *);
void link_tick(struct link *, uint64_t now);

/* A frame may be sent now; the peer needs it by link_answer_by. */
bool link_has_turn(const struct link *);
uint64_t link_answer_by(const struct link *);

/*
 * The next frame is more than an idle answer, so it should not be held.  A
 * multileaving station's plain ACK0 is never news: its owner sets that pace.
 */
bool link_has_news(const struct link *);

/* Gives up the turn.  The frame lasts until the next call; 0 means none. */
size_t link_output(struct link *, uint64_t now, const uint8_t **bytes);

/*
 * Sending a file: open, wait for LINK_OPENED, put its records, end, and wait
 * for LINK_DONE.  Messages and commands are just put.  These return false if
 * the block is full or the peer may not be sent this now: try again on the
 * next turn.  A 2770, 2780 or 3780 sends commands as cards between its decks.
 */
void link_open(struct link *, uint8_t stream);
bool link_put(struct link *, const struct record *);
bool link_end(struct link *, uint8_t stream);

/* NULL if such a line can carry the card unharmed; else why it cannot. */
const char *link_card_fault(const struct link_options *, const struct record *);

/* Receiving: answer a LINK_REQUEST, at once or later; pause and resume. */
void link_permit(struct link *, uint8_t stream);
void link_refuse(struct link *, uint8_t stream);
void link_pause(struct link *, uint8_t stream, bool);
void link_pause_all(struct link *, bool);

/* The peer has paused everything: WAIT-A-BIT, or WACK. */
bool link_peer_waits(const struct link *);

/*
 * Signs off once our open files have ended; LINK_SIGNOFF follows.  A host does
 * so by itself when a file starts with the sign-off card, and keeps the card.
 */
void link_signoff(struct link *);

/*
 * A host on a dedicated 2770, 2780 or 3780 line goes on from where its last
 * caller left it.  So a station's owner keeps its place, taken after the
 * records that came are stored and before each link_output, and at the call's
 * end.  It gives that to the next call's link before anything else.
 */
struct link_place {
	bool in_deck;	/* the host may hold part of a deck */
	bool in_output; /* or may be sending */
	uint8_t stream; /* of the file that was cut, or 0 */

	/* The rest is private. */
	uint8_t selected, restarts;
	bool odd, any_block, after_etx, has_tabs, tab_stops[255];
};

struct link_place link_place(const struct link *);
void link_resume(struct link *, const struct link_place *);

/* From LINK_UP: the place's file goes on, with no record lost or repeated. */
bool link_resumed(const struct link *);

/* The host is being made to give up what it had; it will end this call. */
bool link_restarts_host(const struct link *);

/* Tells a dedicated host that there is a new caller. */
void link_reconnect(struct link *, uint64_t now);

const struct link_counters *link_counters(const struct link *);

#endif
