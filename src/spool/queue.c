/* Reading the queue. */
#include <sys/file.h>
#include <sys/stat.h>

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <hasp/alloc.h>
#include <hasp/doc.h>
#include <hasp/io.h>
#include <hasp/queue.h>

#include "format.h"

#define DIGITS "0123456789"

size_t
queue_encode_card(uint8_t *out, const struct record *card)
{
	size_t length = card->length;

	if (card->control & CONTROL_COLUMN_BINARY) {
		memset(out + 1, EBCDIC_BLANK, QUEUE_BINARY_CARD);
		out[0] = QUEUE_BINARY_CARD;
	} else {
		length = record_trim(card->data, length);
		out[0] = (uint8_t)length;
	}
	if (length > 0)
		memcpy(out + 1, card->data, length);
	return 1 + (size_t)out[0];
}

ssize_t
queue_decode_card(const uint8_t *bytes, size_t size, struct record *card)
{
	if (size == 0)
		return 0;
	if (bytes[0] > CARD_COLUMNS && bytes[0] != QUEUE_BINARY_CARD)
		return -1;
	if (size <= bytes[0])
		return 0;
	*card = (struct record){ STREAM(STREAM_READER, 1), CONTROL_PLAIN,
		bytes[0], bytes + 1 };
	if (bytes[0] == QUEUE_BINARY_CARD)
		card->control |= CONTROL_COLUMN_BINARY;
	return 1 + bytes[0];
}

int
queue_counter(int fd, uint64_t *last)
{
	char text[COUNTER_DIGITS + 2] = "";

	if (pread(fd, text, sizeof(text) - 1, 0) == -1)
		return -1;
	*last = *text == '0' && strspn(text, DIGITS) == COUNTER_DIGITS ?
	    strtoull(text, NULL, 10) :
	    0;
	return 0;
}

static uint64_t
last_linked(const struct spool *spool, int fd)
{
	bool busy = flock(fd, LOCK_SH | LOCK_NB) == -1;
	char name[SPOOL_NAME_SIZE];
	uint64_t last, again;

	/* A read that overlaps a write may see some digits of each number. */
	do {
		if (queue_counter(fd, &last) == -1 ||
		    queue_counter(fd, &again) == -1)
			return 0;
	} while (last != again);
	/* Whoever holds the lock may have the number, but not yet the link. */
	spool_name(name, QUEUE_PREFIX, last);
	if (busy && last > 0 && faccessat(spool->fd, name, F_OK, 0) == -1)
		return last - 1;
	return last;
}

int
queue_highest(const struct spool *spool, uint64_t *highest)
{
	uint64_t *decks;
	size_t count;

	if (spool_list(spool->fd, QUEUE_PREFIX, &decks, &count) == -1)
		return -1;
	*highest = count > 0 ? decks[count - 1] : 0;
	free(decks);
	return 0;
}

uint64_t
queue_last(const struct spool *spool)
{
	int fd = openat(spool->fd, SPOOL_SEQUENCE, O_RDONLY | O_CLOEXEC);
	uint64_t last = fd == -1 ? 0 : last_linked(spool, fd);

	io_close(&fd);
	/* The decks must still be sent if the counter is lost or damaged. */
	if (last == 0 && queue_highest(spool, &last) == -1)
		return 0;
	return last;
}

static int
read_exactly(int fd, void *buffer, size_t size, off_t at)
{
	ssize_t n = pread(fd, buffer, size, at);

	if (n != -1)
		errno = EINVAL;
	return n == (ssize_t)size ? 0 : -1;
}

/* The length of the ticket whose trailer is at this offset, or 0 and errno. */
static size_t
ticket_length(int fd, off_t at)
{
	char trailer[TRAILER_SIZE];
	size_t words = strlen(TRAILER_WORDS), length = 0;

	if (at > 0 && read_exactly(fd, trailer, TRAILER_SIZE, at) == -1)
		return 0;
	if (at > 0 && memcmp(trailer, TRAILER_WORDS, words) == 0 &&
	    trailer[TRAILER_SIZE - 1] == '\n' &&
	    strspn(trailer + words, DIGITS) == TRAILER_DIGITS) {
		trailer[TRAILER_SIZE - 1] = '\0';
		length =
		    (size_t)strtonum(trailer + words, 1, TICKET_LIMIT, NULL);
	}
	errno = EINVAL;
	return (off_t)length < at ? length : 0;
}

/* The jobs must lie end to end, and fill the space before the ticket. */
static bool
ticket_is_sound(const json_t *ticket, off_t cards_end)
{
	const json_t *jobs = json_object_get(ticket, "jobs");
	int64_t at = 0, uid = doc_number(ticket, "uid");

	for (size_t i = 0; i < json_array_size(jobs); i++) {
		const json_t *job = json_array_get(jobs, i);
		int64_t length = doc_number(job, "length");
		int64_t cards = doc_number(job, "cards");

		if (doc_number(job, "offset") != at || cards < 1 ||
		    cards > length || length > cards_end - at)
			return false;
		at += length;
	}
	return at > 0 && at == cards_end &&
	    json_is_integer(json_object_get(ticket, "uid")) && uid >= 0 &&
	    uid < UINT32_MAX;
}

/* Damage to the word "check" must not pass for a ticket of release 1.0. */
static json_t *
parse_ticket(char *text, size_t length, off_t cards_end)
{
	uint64_t serial;
	const size_t checked = check_strip(text, length, &serial);
	json_t *ticket = json_loadb(text, checked ? checked : length, 0, NULL);

	if (ticket_is_sound(ticket, cards_end) &&
	    (checked != 0 ||
		(json_object_get(ticket, "check") == NULL &&
		    json_object_get(ticket, "id") == NULL)))
		return ticket;
	json_decref(ticket);
	errno = EINVAL;
	return NULL;
}

json_t *
queue_read_ticket(int fd)
{
	json_t *ticket = NULL;
	struct stat st;
	uint8_t *bytes;
	size_t length;
	off_t at;

	if (fstat(fd, &st) == -1)
		return NULL;
	at = S_ISREG(st.st_mode) ? st.st_size - (off_t)TRAILER_SIZE : 0;
	if ((length = ticket_length(fd, at)) == 0)
		return NULL;
	at -= (off_t)length + 1;
	bytes = xreallocarray(NULL, length + 1, 1);
	if (read_exactly(fd, bytes, length + 1, at) == 0 && *bytes == QUEUE_END)
		ticket = parse_ticket((char *)bytes + 1, length, at);
	free(bytes);
	return ticket;
}

static int
open_deck(const struct spool *spool, uint64_t number)
{
	char name[SPOOL_NAME_SIZE];

	return openat(spool->fd, spool_name(name, QUEUE_PREFIX, number),
	    O_RDONLY | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC);
}

json_t *
queue_ticket(const struct spool *spool, uint64_t number)
{
	char name[SPOOL_NAME_SIZE];
	json_t *ticket = NULL;
	int fd = open_deck(spool, number);

	/* The name is gone again if haspqer took the deck back meanwhile. */
	if (fd != -1 && flock(fd, LOCK_SH | LOCK_NB) == 0 &&
	    faccessat(spool->fd, spool_name(name, QUEUE_PREFIX, number), F_OK,
		0) == 0)
		ticket = queue_read_ticket(fd);
	io_close(&fd);
	return ticket;
}

int
queue_check_job(const struct spool *spool, uint64_t number, const json_t *job)
{
	int fd = open_deck(spool, number), result = -1;
	uint32_t sum;

	if (fd != -1 &&
	    check_stretch(fd, doc_number(job, "offset"),
		doc_number(job, "length"), &sum) == 0) {
		errno = EINVAL;
		if (json_object_get(job, "sum") == NULL ||
		    doc_number(job, "sum") == sum)
			result = 0;
	}
	io_close(&fd);
	return result;
}

bool
queue_owner(const struct spool *spool, uint64_t number, uid_t *uid)
{
	int fd = openat(spool->fd, OWNERS_FILE, O_RDONLY | O_CLOEXEC);
	uint64_t slot[2];
	const bool known = fd != -1 &&
	    counter_read(fd, OWNERS_SLOT(number), slot, 2) == 0 &&
	    slot[0] == number;

	io_close(&fd);
	if (known)
		*uid = (uid_t)slot[1];
	return known;
}
