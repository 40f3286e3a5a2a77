/*
 * haspmain's children, which wait for the disk in its place.  Each has a
 * packet socket (sys.h) as descriptor 0 and the line's folder as 3, serves one
 * transfer at a time, and exits when the socket ends.  Nothing here is stored,
 * so it is all in the machine's own form.
 */
#ifndef HASP_TRANSFER_H
#define HASP_TRANSFER_H

#include <stdint.h>

#include <hasp/tag.h>

#define TRANSFER_SOCKET_FD 0
#define TRANSFER_SPOOL_FD 3

/* haspxmit is told where a job's cards lie, and answers with batches. */
struct xmit_order {
	uint64_t deck, offset, length;
	struct tag tag;
};

/* Only the bytes in use are sent. */
struct xmit_batch {
	int32_t error; /* an errno, with which the job ends */
	uint32_t last;
	uint8_t cards[16384]; /* each a card_role, then a card in pnch form */
};

/*
 * hasprecv is told one byte at a time.  It answers the last two of these
 * with an int: 0 if the file so far will survive a power cut, else an errno.
 */
enum recv_order {
	RECV_ADOPT = 1, /* comes with the descriptor of a new file */
	RECV_RELEASE,	/* closes it with no sync */
	RECV_SYNC,
	RECV_CLOSE
};

#endif
