/*
 * The 2770, 2780 and 3780, for either end.  The line is idle until one end bids
 * for it, sends one file and gives it back with EOT.  terminal.c deals with the
 * idle line, send.c with our transmissions and receive.c with the peer's.
 * A station's call starts in opening.c.
 */
#ifndef TERMINAL_H
#define TERMINAL_H

#include "../link/discipline.h"
#include "text.h"

#define WAITING_MAX 32
#define CONSOLE_BYTES 4096

/* What a wait or a delay may last before the peer is told of it. */
#define HOLD_MS 1000

/* After a frame that is out of place, the right one may yet follow. */
#define STRAY_MS (HOLD_MS + 400)

#define BUSY_PAUSE_MS 500

enum mode { OPENING, IDLE, BIDDING, SENDING, RECEIVING, DISCONNECTED };

/* What a transmission of ours carries. */
enum cargo { UNDECIDED, NOTHING, SIGNON, SIGNOFF, CONSOLE, A_FILE };

struct terminal {
	struct link link;
	enum mode mode;
	bool signed_on;
	bool contended;	     /* the host's bid has crossed ours */
	enum bsc_kind reply; /* the next frame, if that is settled */

	/* The start of a station's call. */
	enum { SILENT, ASKED, REFUSED, RESTARTING } opening;
	struct link_place left; /* by the last call */
	unsigned tries;

	/* What waits to be sent. */
	uint8_t waiting[WAITING_MAX]; /* streams that were opened, in order */
	size_t nwaiting;
	uint8_t console[CONSOLE_BYTES]; /* each record behind its length */
	size_t console_length;
	uint8_t console_stream;

	/* Our transmission. */
	enum cargo cargo;
	uint8_t stream;
	struct packer block;
	unsigned blocks_taken;
	size_t greeted;	  /* cards of the sign-on that have been packed */
	bool ending;	  /* no more records will be put */
	bool outstanding; /* `block` was sent and is not acknowledged */
	bool last;	  /* and it ended in ETX */
	bool enquired;	  /* our last frame was ENQ */
	bool untaken;	  /* records were put since the last LINK_TAKEN */

	/* A station's EOT that is not yet known to have arrived. */
	enum cargo unproven;
	uint8_t unproven_stream;
	bool in_deck; /* from a deck's start until that is known */

	/* The peer's transmission. */
	struct unpacker unpacker;
	uint8_t incoming; /* the stream of its open file, or 0 */
	enum bsc_kind last_ack;
	bool unanswered; /* a good block has come since our last frame */
	bool any_block, after_etx, asked_again, refusing;
	bool guessing;	  /* which ACK the first block of this call needs */
	bool interrupted; /* a dedicated host: it wants a block again */
	bool all_paused, paused[16]; /* by kind */
};

static inline struct terminal *
terminal_of(struct link *link)
{
	return (struct terminal *)link;
}

/* terminal.c */
void terminal_reply(struct terminal *, enum bsc_kind);

/* The line is free; we may bid for it after a pause. */
void terminal_rest(struct terminal *, uint32_t pause_ms);

void terminal_take_bid_reply(struct terminal *, const struct bsc_frame *);

/* opening.c */
struct link_place terminal_place(const struct link *);
void terminal_resume(struct link *, const struct link_place *);
void terminal_take_opening(struct terminal *, const struct bsc_frame *);
void terminal_opening_silent(struct terminal *);
struct bsc_frame terminal_next_opening(struct terminal *);

/* send.c */
void terminal_open(struct link *, uint8_t stream);
bool terminal_put(struct link *, const struct record *);
bool terminal_end(struct link *, uint8_t stream);
enum cargo terminal_next_cargo(const struct terminal *);
void terminal_start_sending(struct terminal *);
void terminal_take_reply(struct terminal *, const struct bsc_frame *);
bool terminal_has_block(const struct terminal *);
struct bsc_frame terminal_next_block(struct terminal *);

/* receive.c */
void terminal_start_receiving(struct terminal *);
void terminal_take_text(struct terminal *, const struct bsc_frame *);
void terminal_sender_silent(struct terminal *);
bool terminal_is_paused(const struct terminal *);
enum bsc_kind terminal_acknowledge(struct terminal *);
void terminal_answer(struct link *, uint8_t stream, bool permit);
void terminal_pause(struct link *, uint8_t stream, bool);

#endif
