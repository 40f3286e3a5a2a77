/*
 * Multileaving, for either end.  turn.c gets each block across once and in
 * order; send.c fills the blocks and receive.c empties them.
 */
#ifndef MULTILEAVE_H
#define MULTILEAVE_H

#include <hasp/scb.h>

#include "../link/discipline.h"
#include "block.h"

/* A set of streams has a bit for each unit of each kind. */
typedef uint64_t stream_set;
#define STREAM_SET_SIZE 64
#define STREAM_KIND_GAP (STREAM_PAPER_TAPE - STREAM_ROUTED - 1)

static inline unsigned
stream_index(uint8_t stream)
{
	unsigned kind = STREAM_KIND(stream);

	if (kind > STREAM_ROUTED)
		kind -= STREAM_KIND_GAP;
	return ((kind - 1) * STREAM_UNITS + STREAM_UNIT(stream) - 1) %
	    STREAM_SET_SIZE;
}

static inline stream_set
stream_bit(uint8_t stream)
{
	return (stream_set)1 << stream_index(stream);
}

/* Removes a stream from a set that is not empty, and returns it. */
static inline uint8_t
stream_take(stream_set *set)
{
	unsigned index = (unsigned)__builtin_ctzll(*set);
	unsigned kind = index / STREAM_UNITS + 1;

	*set &= *set - 1;
	if (kind > STREAM_ROUTED)
		kind += STREAM_KIND_GAP;
	return STREAM(kind, index % STREAM_UNITS + 1);
}

enum phase { BIDDING, SIGNING_ON, SIGNED_ON, SIGNED_OFF };

/* The text of a block of ours, without the zero RCB. */
struct outgoing {
	uint8_t *text;
	size_t length;	    /* 0 if there is none */
	stream_set streams; /* that have records in it */
	bool sealed;	    /* nothing may follow its last record */
};

struct partial_record {
	uint8_t *data;
	size_t length;
};

struct multileave {
	struct link link;
	enum phase phase;

	/* turn.c */
	uint8_t next_count, expected_count;
	uint16_t peer_fcs;
	uint16_t fcs_sent;	 /* in our last block */
	bool fcs_arrived;	 /* that block was acknowledged */
	enum bsc_kind last_sent; /* BSC_NONE once it has been answered */
	bool offered;		 /* the last frame sent was `unconfirmed` */
	bool owe_nak, owe_bcb_error, hurry;
	bool wary, was_wary; /* our next frame, or our last, follows a NAK */
	unsigned offers;     /* of `unconfirmed` */
	bool probing;	     /* an empty block is to be offered in its place */
	unsigned asked;	     /* SOH ENQs in a row from another station */
	uint8_t wrong_count;
	uint32_t wait_hold_ms;
	struct outgoing unconfirmed;
	uint8_t uncounted[32];

	/* send.c */
	struct outgoing filling;
	stream_set to_request, requested, sending, ended;
	stream_set untaken; /* put on since their last LINK_TAKEN */
	stream_set to_permit, to_refuse;
	bool greeting; /* the first reader carries the rest of the sign-on */
	size_t greeted;
	bool signoff_started;
	stream_set to_close; /* readers granted since then */
	struct record rest;  /* strings of a record that overflowed its block */
	uint8_t *strings;

	/* receive.c */
	stream_set unanswered, permitted, receiving, begun;
	stream_set paused;
	bool all_paused;
	struct partial_record partial[STREAM_SET_SIZE];
	uint8_t *record;
};

static inline struct multileave *
multileave_of(struct link *link)
{
	return (struct multileave *)link;
}

/* turn.c */
void multileave_receive(struct link *, const struct bsc_frame *);
void multileave_expire(struct link *);
struct bsc_frame multileave_transmit(struct link *);
bool multileave_has_news(const struct link *);

/* send.c */
void multileave_open(struct link *, uint8_t stream);
bool multileave_put(struct link *, const struct record *);
bool multileave_end(struct link *, uint8_t stream);
const char *multileave_card_fault(
    const struct link_options *, const struct record *);
bool multileave_may_send(const struct multileave *, uint8_t stream);
bool multileave_has_block(const struct multileave *);
void multileave_take_block(struct multileave *);
void multileave_signed_on(struct multileave *);
void multileave_put_greeting(struct multileave *);
bool multileave_may_leave(const struct multileave *);
void multileave_granted(struct multileave *, uint8_t stream);
void multileave_refused(struct multileave *, uint8_t stream);
void multileave_abandon_files(struct multileave *);
void multileave_report_taken(struct multileave *);

/* receive.c */
void multileave_read_block(struct multileave *, struct block *);
void multileave_cut_files(struct multileave *);
void multileave_close_files(struct multileave *);
void multileave_answer(struct link *, uint8_t stream, bool permit);
void multileave_pause(struct link *, uint8_t stream, bool);
uint16_t multileave_fcs(const struct multileave *);

/* describe.c */
void multileave_describe(struct trace *, const struct bsc_frame *);

#endif
