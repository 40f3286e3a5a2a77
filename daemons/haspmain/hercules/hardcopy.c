/* The source's place is how far it has been told; its section adds "heard". */
#include <sys/param.h>

#include <string.h>

#include <hasp/hercules.h>
#include <hasp/notice.h>

#include "../pipe.h"
#include "../station.h"
#include "../watch.h"
#include "hardcopy.h"
#include "outlets.h"
#include "owned.h"
#include "source.h"
#include "state.h"

#define NAME "console-log"
#define PIECE (16 * 1024)
#define LINE_COLUMNS 256
#define LONG_BACKLOG (NOTICE_LIMIT / 4)

static struct source *source;
static const struct hercules_page *page;
static bool may_repeat;	    /* what haspdisp had before a crash */
static bool is_momentous;   /* a line has been told that must not be repeated */
static uint64_t held_since; /* or 0 */

/* False leaves the line for another time. */
typedef bool line_taker(const char *text, const struct message *);

void
hardcopy_open(void)
{
	struct error unsaid;

	may_repeat = true;
	page = hercules_page(station->line->hercules_codepage, &unsaid);
	if (station->line->console_log[0] != '\0')
		source = source_open(
		    NAME, station->line->console_log, SOURCE_FOLLOW);
}

void
hardcopy_close(void)
{
	if (source != NULL)
		source_close(source);
	source = NULL;
}

static bool
take_line(const uint8_t *bytes, size_t size, line_taker *take)
{
	char utf8[CODEPAGE_UTF8_SIZE(LINE_COLUMNS)], *text;
	uint8_t line[LINE_COLUMNS];
	struct message message;

	size = MIN(size, sizeof(line));
	for (size_t i = 0; i < size; i++)
		line[i] = page->ebcdic[bytes[i]];
	codepage_to_utf8(station->page, line, record_trim(line, size), utf8);
	if (*(text = hercules_log_line(utf8)) == '\0')
		return true;
	message_parse(station->dialect, text, &message);
	return take(text, &message);
}

/* Takes a piece of the lines before the limit, and returns where it got to. */
static uint64_t
read_lines(uint64_t offset, uint64_t limit, line_taker *take)
{
	uint8_t piece[PIECE];
	ssize_t n = offset >= limit ? 0 :
				      source_read(source, offset, piece,
					  (size_t)MIN(PIECE, limit - offset));
	size_t start = 0;

	for (size_t at = 0; n > 0 && at < (size_t)n; at++) {
		if (piece[at] != '\n' && piece[at] != '\r' && piece[at] != '\f')
			continue;
		if (!take_line(piece + start, at - start, take))
			return offset + start;
		start = at + 1;
	}
	if (n < PIECE)
		return offset + start;
	watch_until(watch_now());
	return offset + (start > 0 ? start : PIECE);
}

static uint64_t
heard(void)
{
	return state_get(state_section(NAME), "heard");
}

static bool
hear(const char *text, const struct message *message)
{
	owned_hear(message);
	outlets_hear(text, message);
	return true;
}

bool
hardcopy_is_heard(void)
{
	return source == NULL || source_size(source) < heard() + PIECE;
}

bool
hardcopy_is_told(void)
{
	return source == NULL ||
	    (hardcopy_is_heard() && source_place(source) >= heard());
}

void
hardcopy_hear(void)
{
	json_t *section;

	if (source == NULL)
		return;
	section = state_section(NAME);
	if (source_look(source, hardcopy_is_told()) != SOURCE_SAME)
		state_set(section, "heard", source_place(source));
	state_set(
	    section, "heard", read_lines(heard(), source_size(source), hear));
}

/* Such a line tells haspdisp that no more output will come, or might. */
static bool
must_wait(const struct message *m)
{
	bool purged =
	    m->kind == MESSAGE_MOVED && m->state == HOST_AWAITING_PURGE;

	if (!purged && !m->answer)
		return may_repeat && !hardcopy_is_heard();
	if (held_since == 0)
		held_since = watch_now();
	return !hardcopy_is_heard() || !outlets_are_clear() ||
	    (purged && m->job.type == JOB_BATCH &&
		outlets_await(m->job.number, held_since));
}

/* Told twice, it would mean that the job's number is now another's. */
static bool
is_spare_receipt(const struct message *m)
{
	return may_repeat && m->kind == MESSAGE_ACKNOWLEDGED &&
	    m->job.type == JOB_BATCH && owned_room(m->job.number) != 0;
}

static bool
tell(const char *text, const struct message *message)
{
	if (notice_backlog() > LONG_BACKLOG || must_wait(message))
		return false;
	held_since = 0;
	is_momentous |= message->kind == MESSAGE_COLD_START;
	if (!is_spare_receipt(message))
		notice_message(text);
	return true;
}

void
hardcopy_tell(void)
{
	if (source == NULL)
		return;
	source_keep(source, read_lines(source_place(source), heard(), tell));
	may_repeat &= !hardcopy_is_placed() || !hardcopy_is_told();
	if (is_momentous) {
		notice_flush();
		state_save();
	}
	is_momentous = false;
}

bool
hardcopy_is_placed(void)
{
	return source == NULL || source_is_placed(source);
}

bool
hardcopy_trouble(struct trouble *t)
{
	return source != NULL && source_trouble(source, NAME, t);
}
