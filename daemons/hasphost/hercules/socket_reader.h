/* A card reader on a socket, with trunc and eof, as JES2 drives it. */
#ifndef SOCKET_READER_H
#define SOCKET_READER_H

#include <poll.h>

#include "../reader.h"

/* In ASCII, Hyperion passes nothing on until it has so much, or the end. */
#define SOCKET_READER_SIZE 160000

struct socket_reader {
	struct reader *reader;
	bool ebcdic;
	int listener, fd;

	/* The deck in hand. */
	bool begun;   /* JES2 is reading it */
	bool at_end;  /* no more bytes will come */
	bool stalled; /* it waits for a job number */
	bool reset;   /* a fault: its client gets an error for a receipt */
	bool marked;  /* X'1A' has ended it */
	uint8_t bytes[SOCKET_READER_SIZE];
	size_t taken, size;
	uint8_t card[CARD_COLUMNS];
	size_t column; /* may be past the card's last */
	bool card_whole;
	unsigned cards_to_safety; /* to come, for its end to be in a new read */

	/* After it. */
	bool busy;
	int unanswered; /* a fault: a client that never gets its receipt */
	uint64_t jams_until;
};

/* Reads what there is, and takes or refuses callers.  True if more is ready. */
bool socket_reader_work(struct socket_reader *, uint64_t now);

void socket_reader_watch(const struct socket_reader *, struct pollfd fds[2]);

/* Hercules has stopped: the client is cut off. */
void socket_reader_stop(struct socket_reader *);

#endif
