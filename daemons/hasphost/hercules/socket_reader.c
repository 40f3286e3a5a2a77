#include <sys/socket.h>

#include <errno.h>
#include <signal.h>
#include <unistd.h>

#include <hasp/clock.h>
#include <hasp/io.h>
#include <hasp/sys.h>

#include "../fault.h"
#include "../options.h"
#include "emulator.h"
#include "socket_reader.h"

#define CARDS_IN_A_READ 45
#define TAB_STOPS 8
#define END_OF_FILE 0x1a

static void
hang_up(struct socket_reader *s)
{
	static const struct linger abort_it = { .l_onoff = 1 };

	if (s->reset)
		setsockopt(
		    s->fd, SOL_SOCKET, SO_LINGER, &abort_it, sizeof(abort_it));
	io_close(&s->fd);
	s->begun = s->at_end = s->stalled = s->reset = s->marked = false;
	s->column = s->cards_to_safety = 0;
	s->card_whole = false;
}

/* The guest cannot tell a cut from an end. */
static void
cut(struct socket_reader *s)
{
	s->at_end = s->reset = true;
	s->taken = s->size = s->column = 0;
}

/* The close is the receipt, and comes before JES2 has spooled the job. */
static void
finish(struct socket_reader *s)
{
	bool short_card = s->column > 0;

	s->reset |= fault_due(FAULT_DROP_BEFORE_EOF);
	s->reset |= fault_due(FAULT_DROP_AFTER_EOF);
	s->busy = options.busy;
	s->jams_until =
	    s->cards_to_safety > 0 ? clock_ms() + options.jam_time : 0;
	if (fault_due(FAULT_SILENT)) {
		io_close(&s->unanswered);
		s->unanswered = s->fd;
		s->fd = -1;
	}
	hang_up(s);
	if (fault_due(FAULT_CRASH_AT_CLOSE))
		raise(SIGKILL);
	if (short_card)
		reader_cut(s->reader);
	else
		reader_end(s->reader);
}

static void
add_column(struct socket_reader *s, uint8_t byte)
{
	if (s->column < CARD_COLUMNS)
		s->card[s->column] = byte;
	s->column++;
}

static void
take_ascii(struct socket_reader *s, uint8_t byte)
{
	if (byte == END_OF_FILE && s->column == 0) {
		s->at_end = s->marked = true;
	} else if (byte == '\n' || byte == END_OF_FILE) {
		s->card_whole = true;
	} else if (byte == '\t') {
		do
			add_column(s, EBCDIC_BLANK);
		while (s->column % TAB_STOPS != 0);
	} else if (byte != '\r') {
		add_column(s, emulator_to_ebcdic(byte));
	}
}

/* False if the bytes have run out. */
static bool
make_card(struct socket_reader *s)
{
	while (!s->card_whole && !s->marked && s->taken < s->size) {
		uint8_t byte = s->bytes[s->taken++];

		if (s->ebcdic) {
			add_column(s, byte);
			s->card_whole = s->column == CARD_COLUMNS;
		} else {
			take_ascii(s, byte);
		}
	}
	s->card_whole |= s->at_end && !s->ebcdic && s->column > 0;
	return s->card_whole;
}

static void
give_card(struct socket_reader *s)
{
	const struct record card = { s->reader->stream, CONTROL_PLAIN,
		(uint16_t)(s->column < CARD_COLUMNS ? s->column : CARD_COLUMNS),
		s->card };

	if (!s->stalled && fault_due(FAULT_DROP_CARD))
		cut(s);
	else if ((s->stalled = reader_card(s->reader, &card) == CARD_NO_ROOM))
		return;
	s->card_whole = false;
	s->column = 0;
	if (s->reader->job != NULL)
		s->cards_to_safety = CARDS_IN_A_READ + 1;
	else if (s->cards_to_safety > 0)
		s->cards_to_safety--;
}

static bool
holds_back(const struct socket_reader *s)
{
	return options.hyperion && !s->ebcdic;
}

/* False if there is nothing new for the guest. */
static bool
fill(struct socket_reader *s)
{
	ssize_t size;

	if (s->at_end || s->size == sizeof(s->bytes))
		return true;
	size = read(s->fd, s->bytes + s->size, sizeof(s->bytes) - s->size);
	if (size == -1 && (errno == EAGAIN || errno == EINTR))
		return s->stalled;
	if (size > 0)
		s->size += (size_t)size;
	else if (size == -1 && holds_back(s))
		s->size = s->taken;
	s->at_end = size <= 0;
	return !holds_back(s) || s->at_end || s->size == sizeof(s->bytes);
}

static bool
is_awake(const struct socket_reader *s)
{
	return s->fd != -1 && !s->reader->jammed &&
	    (s->begun || !s->reader->drained);
}

/* False if there was nothing to do. */
static bool
read_deck(struct socket_reader *s)
{
	if (!is_awake(s) || (s->stalled && !jobs_have_room()))
		return false;
	s->begun = true;
	if (!fill(s))
		return false;
	while (make_card(s)) {
		give_card(s);
		if (s->stalled)
			return false;
	}
	/* Hyperion gives what followed the mark to the next deck. */
	if (!s->marked || !options.hyperion)
		s->taken = s->size = 0;
	if (s->at_end)
		finish(s);
	return true;
}

/*
 * JES2 marks the reader idle once it has dealt with its last read.  That wipes
 * out the wake-up of a connection that came in between.
 */
static void
answer(struct socket_reader *s, int fd, uint64_t now)
{
	if (s->fd != -1 || s->busy || fault_due(FAULT_REFUSE)) {
		s->busy = false;
		close(fd);
		return;
	}
	s->fd = fd;
	s->reader->jammed = fault_due(FAULT_JAM) || now < s->jams_until;
}

bool
socket_reader_work(struct socket_reader *s, uint64_t now)
{
	bool more = read_deck(s);

	for (int fd; (fd = sys_accept(s->listener, SYS_NONBLOCKING)) != -1;)
		answer(s, fd, now);
	return more;
}

void
socket_reader_watch(const struct socket_reader *s, struct pollfd fds[2])
{
	fds[0] = (struct pollfd){ s->listener, POLLIN, 0 };
	fds[1] = (struct pollfd){ is_awake(s) && !s->stalled ? s->fd : -1,
		POLLIN, 0 };
}

void
socket_reader_stop(struct socket_reader *s)
{
	if (s->fd == -1)
		return;
	cut(s);
	hang_up(s);
	s->reader->jammed = false;
}
