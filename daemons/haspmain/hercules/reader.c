#include <sys/param.h>

#include <stdlib.h>
#include <string.h>

#include "../station.h"
#include "../watch.h"
#include "conduit.h"
#include "reader.h"

/* How long a refusal may take, from a socket and from a command. */
#define SOCKET_WAIT 50
#define COMMAND_WAIT 300

/* JES2 misses a caller who comes before it has finished with the last. */
#define PAUSE 50
#define LONG_PAUSE 250
#define LONGEST_PAUSE SECONDS(1)

/* JES2 reads 45 cards at a time, so these put a job's end in an earlier read.
 */
#define TRAILER_FIRST "/*PRIORITY"
#define TRAILER_FILLER "//*"
#define TRAILER_CARDS 51

/* A deck that fits is written in one call, which is seldom cut. */
#define BUFFER_SIZE (256 * 1024)

static struct {
	enum reader_state state;
	struct conduit *conduit;
	const struct hercules_page *page;
	bool is_command;
	uint64_t open_at, moved_at, rest_until, pause;
	bool has_written, has_finished;
	uint64_t bytes_sent;
	struct error fault;
	size_t at, size;
	uint8_t buffer[BUFFER_SIZE + TRAILER_CARDS * HERCULES_CARD_SIZE];
} reader;

bool
reader_has_rested(void)
{
	return reader.state == READER_IDLE && watch_due(reader.rest_until);
}

void
reader_call(const char *device, const struct hercules_page *page)
{
	reader.state = READER_CALLING;
	reader.conduit = conduit_call(device);
	reader.page = page;
	reader.is_command = conduit_is_command(device);
	reader.open_at = reader.at = reader.size = 0;
	reader.moved_at = watch_now();
	reader.has_written = reader.has_finished = false;
}

static void
rest(uint64_t pause)
{
	conduit_close(reader.conduit);
	reader.conduit = NULL;
	reader.state = READER_IDLE;
	reader.rest_until = watch_now() + pause;
}

void
reader_hang_up(void)
{
	rest(LONG_PAUSE);
}

static enum reader_state
judge(enum conduit_state end)
{
	if (end == CONDUIT_DECLINED)
		return READER_REFUSED;
	if (!reader.has_written)
		return end == CONDUIT_FAILED ? READER_UNREACHED :
					       READER_REFUSED;
	return end == CONDUIT_CLOSED && reader.has_finished ? READER_READ :
							      READER_BROKEN;
}

/* The pause after a refusal is uneven, so that rivals do not keep in step. */
static enum reader_state
conclude(enum conduit_state end)
{
	enum reader_state result = judge(end);

	error_set(&reader.fault, "%s", conduit_fault(reader.conduit));
	if (result == READER_READ || result == READER_BROKEN) {
		reader.pause = PAUSE;
		rest(result == READER_READ ? PAUSE : LONG_PAUSE);
	} else {
		reader.pause =
		    MIN(MAX(reader.pause * 5 / 4, PAUSE), LONGEST_PAUSE);
		rest(reader.pause + arc4random_uniform(PAUSE));
	}
	return result;
}

static void
flush(void)
{
	size_t n;

	while ((n = conduit_write(reader.conduit, reader.buffer + reader.at,
		    reader.size - reader.at)) > 0) {
		reader.at += n;
		reader.bytes_sent += n;
		reader.has_written = true;
		reader.moved_at = watch_now();
	}
	if (reader.at < reader.size)
		return;
	reader.at = reader.size = 0;
	if (reader.state == READER_CLOSING && !reader.has_finished &&
	    reader.has_written) {
		reader.has_finished = true;
		conduit_guard(reader.conduit, false);
		conduit_finish(reader.conduit);
	}
}

enum reader_state
reader_service(void)
{
	enum conduit_state state;
	uint8_t chatter[512];

	if (reader.state == READER_IDLE)
		return READER_IDLE;
	if ((state = conduit_progress(reader.conduit)) > CONDUIT_OPEN)
		return conclude(state);
	if (state == CONDUIT_CALLING)
		return READER_CALLING;
	if (conduit_read(reader.conduit, chatter, sizeof(chatter)) > 0)
		watch_until(watch_now());
	if (reader.open_at == 0)
		reader.open_at = watch_now() +
		    (reader.is_command ? COMMAND_WAIT : SOCKET_WAIT);
	if (reader.state == READER_CALLING && watch_due(reader.open_at))
		reader.state = READER_OPEN;
	flush();
	return reader.state;
}

const char *
reader_fault(void)
{
	return reader.fault.text;
}

bool
reader_has_room(void)
{
	return reader.size + HERCULES_CARD_SIZE <= BUFFER_SIZE;
}

void
reader_put(const struct record *card)
{
	reader.size += hercules_encode_card(
	    reader.page, card, reader.buffer + reader.size);
	watch_until(watch_now());
}

bool
reader_is_flushed(void)
{
	return reader.size == 0;
}

void
reader_guard(void)
{
	conduit_guard(reader.conduit, true);
}

static void
put_text(const char *text)
{
	uint8_t data[CARD_COLUMNS];
	struct error unsaid;
	ssize_t n = codepage_from_utf8(
	    station->page, text, data, sizeof(data), &unsaid);

	reader_put(&(struct record){ STREAM(STREAM_READER, 1), CONTROL_PLAIN,
	    (uint16_t)MAX(n, 0), data });
}

void
reader_end(bool trailer)
{
	for (int i = 0; trailer && i < TRAILER_CARDS; i++)
		put_text(i == 0 ? TRAILER_FIRST : TRAILER_FILLER);
	reader.state = READER_CLOSING;
	watch_until(watch_now());
}

uint64_t
reader_moved_at(void)
{
	return reader.moved_at;
}

uint64_t
reader_bytes_sent(void)
{
	return reader.bytes_sent;
}
