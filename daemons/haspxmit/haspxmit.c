/* haspxmit: reads a job's cards from the queue, and feeds them to haspmain. */
#include <sys/param.h>

#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stddef.h>
#include <unistd.h>

#include <hasp/io.h>
#include <hasp/queue.h>
#include <hasp/spool.h>
#include <hasp/process.h>
#include <hasp/sys.h>
#include <hasp/transfer.h>

static const char usage[] = "usage: haspxmit LINE\n"
			    "haspmain starts this program; see haspxmit(8).\n";

static struct xmit_batch batch;
static size_t used;

/* haspmain closes the socket to abandon a job. */
static void
send_batch(void)
{
	if (sys_packet_send(TRANSFER_SOCKET_FD, &batch,
		offsetof(struct xmit_batch, cards) + used, -1) == -1)
		_exit(0);
	used = 0;
}

static void
add_card(void *context, const struct record *card, enum card_role role)
{
	(void)context;
	if (used + 1 + QUEUE_CARD_SIZE > sizeof(batch.cards))
		send_batch();
	batch.cards[used++] = (uint8_t)role;
	used += queue_encode_card(batch.cards + used, card);
}

/* Returns the bytes that the whole cards among these take. */
static size_t
take_cards(struct tagger *tagger, const uint8_t *bytes, size_t size)
{
	struct record card;
	size_t at = 0;
	ssize_t n;

	for (; (n = queue_decode_card(bytes + at, size - at, &card)) > 0;
	     at += (size_t)n)
		tag_card(tagger, &card);
	return at;
}

/* Returns 0 or an errno; EBADMSG if what lies there is not cards. */
static int
feed_cards(int fd, struct xmit_order order)
{
	uint8_t bytes[sizeof(batch.cards)];
	struct tagger tagger;

	tag_begin(&tagger, &order.tag, add_card, NULL);
	do {
		ssize_t n = pread(fd, bytes, MIN(order.length, sizeof(bytes)),
		    (off_t)order.offset);
		size_t taken;

		if (n == -1)
			return errno;
		if ((taken = take_cards(&tagger, bytes, (size_t)n)) == 0)
			return EBADMSG;
		order.offset += taken;
		order.length -= taken;
	} while (order.length > 0);
	tag_end(&tagger);
	return 0;
}

static void
feed_job(const struct xmit_order *order)
{
	char name[SPOOL_NAME_SIZE];
	int fd = openat(TRANSFER_SPOOL_FD,
	    spool_name(name, QUEUE_PREFIX, order->deck),
	    O_RDONLY | O_NOFOLLOW | O_NONBLOCK);

	batch.error = 0;
	batch.last = false;
	batch.error = fd == -1 ? errno : feed_cards(fd, *order);
	batch.last = true;
	send_batch();
	io_close(&fd);
}

int
main(int argc, char *argv[])
{
	struct xmit_order order;
	ssize_t n;

	process_help(argc, argv, usage);
	/* A service manager signals us all, but the job must be finished. */
	signal(SIGTERM, SIG_IGN);
	while ((n = sys_packet_receive(TRANSFER_SOCKET_FD, &order,
		    sizeof(order), NULL)) == (ssize_t)sizeof(order))
		feed_job(&order);
	if (n == -1 && errno == ENOTSOCK)
		errx(2, "only haspmain starts this program");
	return 0;
}
