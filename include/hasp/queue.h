/*
 * The queue of decks.  Each is one file, xmitN, so that one link commits it.
 * haspqer gives out the numbers in order and never twice, and holds flock(2)
 * on the file until it has committed it or taken it back.  It then writes a
 * byte to SPOOL_WAKE.
 *
 * The file holds, from offset 0:
 *   the cards	 in pnch form: a length of 0 to 80 and that many bytes.  The
 *		 length 160 marks a column-binary card, with its record's bytes.
 *   QUEUE_END	 one byte
 *   the ticket
 *   a trailer	 a newline, "hasp deck 1 ", the ticket's length in ten digits
 *		 and a newline
 *
 * The ticket is a JSON object, with a check as a journal's line has.  One of
 * release 1.0 has no check, id, seal or sums.
 * haspqer vouches for:
 *   uid, login	 who queued it, from the kernel
 *   id		 a random text, which tells it from any other deck
 *   seal	 see warrant.h; a job with a usr= card has its own
 *   site	 which folder send was run in, by warrant_site
 *   queued	 when, in seconds since the epoch
 *   jobs	 in order, together covering every card:
 *     name, programmer	  "" where the deck does not tell
 *     offset, length	  where the job's cards lie in the file
 *     cards		  how many
 *     msgclass		  of its JOB statement, if that has one
 *     copies		  of a JOBPARM card, if it has one
 *     held		  it asks to be held, by TYPRUN or a SETUP card
 *     set_copies	  some data set asks for copies
 *     holds		  some data set asks to be held
 *     routed		  some output is to go to another place
 *     one_output	  its cards ask for one listing only: a mere hint
 *     sum		  their CRC-32
 *     usr		  login, place, level and retry, if it has that card
 * The rest is the sender's wish, and may be absent:
 *   directory	 where send was run
 *   output	 the place given by --output
 *   print, punch   output formats
 *   strip	 remove the lace card and its blank cards
 *   codepage	 the one that the deck was sent in
 *   tty	 the terminal to tell
 *   quiet	 the sender waits for the result, and needs no notices
 *   release	 fetch the output that the host holds
 *   show	 keep the records of its print, for send --show
 *   ordered	 send after this user's earlier ordered decks
 *   key	 a later deck with the same uid and key is a repeat
 */
#ifndef HASP_QUEUE_H
#define HASP_QUEUE_H

#include <sys/types.h>

#include <stdint.h>
#include <stdio.h>

#include <jansson.h>

#include <hasp/error.h>
#include <hasp/record.h>
#include <hasp/spool.h>

#define QUEUE_PREFIX "xmit"
#define QUEUE_BINARY_CARD (2 * CARD_COLUMNS)
#define QUEUE_CARD_SIZE (1 + QUEUE_BINARY_CARD) /* the most that one takes */
#define QUEUE_END 0xff

/* Fills in a buffer of QUEUE_CARD_SIZE, and returns the bytes used. */
size_t queue_encode_card(uint8_t *, const struct record *);

/*
 * Points the record, as one of reader 1, at the card that starts a buffer.
 * Returns the bytes used, 0 if the card is not all there, -1 if it is no card.
 */
ssize_t queue_decode_card(const uint8_t *, size_t, struct record *);

/*
 * No deck that is committed from now on will have this number or a lower one,
 * unless its file is there already.  0 for none.  It never waits.
 */
uint64_t queue_last(const struct spool *);

/* The highest number of a deck that is in the queue, or 0.  -1 and errno. */
int queue_highest(const struct spool *, uint64_t *);

/*
 * A deck's ticket, for the caller to release.  NULL with ENOENT if there is no
 * such deck, EWOULDBLOCK while it is being committed, EINVAL if it is damaged.
 */
json_t *queue_ticket(const struct spool *, uint64_t number);

/* The same from an open file, which it neither locks nor moves. */
json_t *queue_read_ticket(int fd);

/*
 * Reads a job's cards, given its entry in the ticket.  -1 with ENOENT or EINVAL
 * if they are gone or damaged; anything else says nothing of them.
 */
int queue_check_job(const struct spool *, uint64_t number, const json_t *job);

/* Who queued a deck, even if it is damaged or gone.  False if not known. */
bool queue_owner(const struct spool *, uint64_t number, uid_t *);

/* Reads SPOOL_SEQUENCE, which counts 0 if it is damaged.  -1 and errno. */
int queue_counter(int fd, uint64_t *last);

/* A deck being written, in pool/. */
struct queue_draft {
	const struct spool *spool;
	char name[SPOOL_NAME_SIZE];
	FILE *file;
	uint64_t max_bytes; /* of its owner's decks; the caller may lower it */
};

/* Also removes the drafts of writers that died. */
int queue_begin(struct queue_draft *, const struct spool *, struct error *);
int queue_append(
    struct queue_draft *, const uint8_t *cards, size_t, struct error *);

/*
 * Adds the id and sums to the ticket.  Returns the deck's number once it would
 * survive a power cut, or 0.  It is refused if its owner would have more than
 * `limit` jobs in the queue.  A job counts once more for each QUEUE_WISH_BYTES
 * of the wishes, which its record repeats.
 */
#define QUEUE_WISH_BYTES 256
uint64_t queue_commit(
    struct queue_draft *, json_t *ticket, uint64_t limit, struct error *);

/* Ends a draft, committed or not, and wakes haspdisp. */
void queue_end(struct queue_draft *);

#endif
