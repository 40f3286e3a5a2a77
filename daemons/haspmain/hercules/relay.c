/*
 * Its members of the section: "sent", the bytes of the command's file that have
 * been had; "last", the last few of them in hexadecimal; and "copied", the size
 * of the copy at that point.
 */
#include <sys/param.h>
#include <sys/stat.h>

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <hasp/alloc.h>
#include <hasp/doc.h>
#include <hasp/error.h>
#include <hasp/io.h>

#include "../disk.h"
#include "../watch.h"
#include "conduit.h"
#include "relay.h"
#include "state.h"

#define MARK_SIZE 256
#define PIECE (64 * 1024)
#define PIECES_IN_A_ROUND 16
#define MOST_HELD (1024 * 1024)
#define WORTH_EMPTYING (1024 * 1024)

/* Silence means the end of a file: so much after a byte, and before any. */
#define QUIET 500
#define FIRST_QUIET SECONDS(2)

#define FIRST_DELAY 100
#define LONGEST_DELAY SECONDS(10)
#define SOUND_CALL SECONDS(1)

struct mark {
	size_t size;
	uint8_t bytes[MARK_SIZE];
};

struct relay {
	char *device;
	json_t *section;
	int fd;
	struct conduit *conduit;
	uint64_t called_at, heard_at, call_at, delay;
	struct error fault;

	uint64_t position; /* in this call */
	struct mark last;  /* before "sent" */

	/* While it seeks. */
	bool seeking, fresh;
	struct mark window; /* before the position */
	uint64_t found;	    /* the best place to go on from, so far */
	bool is_found;	    /* for certain, by the call before */
	uint8_t *held;	    /* what follows that place, as far as it fits */
};

static void
mark_add(struct mark *mark, const uint8_t *bytes, size_t size)
{
	size_t taken = MIN(size, MARK_SIZE);
	size_t kept = MIN(mark->size, MARK_SIZE - taken);

	memmove(mark->bytes, mark->bytes + mark->size - kept, kept);
	memcpy(mark->bytes + kept, bytes + size - taken, taken);
	mark->size = kept + taken;
}

static void
load_mark(struct relay *r)
{
	const char *hex = doc_text(r->section, "last");

	for (; r->last.size < MARK_SIZE && hex[0] != '\0' && hex[1] != '\0';
	     hex += 2)
		r->last.bytes[r->last.size++] = (uint8_t)strtoul(
		    (char[]){ hex[0], hex[1], '\0' }, NULL, 16);
}

static void
keep_place(struct relay *r)
{
	char hex[2 * MARK_SIZE + 1] = "";

	for (size_t i = 0; i < r->last.size; i++)
		snprintf(hex + 2 * i, 3, "%02x", r->last.bytes[i]);
	doc_set_text(r->section, "last", hex);
	state_set(r->section, "sent", r->position);
	state_set(r->section, "copied", (uint64_t)lseek(r->fd, 0, SEEK_END));
	state_touch();
}

static bool
shorten(struct relay *r, uint64_t size)
{
	if (ftruncate(r->fd, (off_t)size) == -1)
		return false;
	state_set(r->section, "copied", size);
	return true;
}

/* What was copied after the place was last saved, a command will send again. */
static void
drop_excess(struct relay *r)
{
	uint64_t copied = state_get(r->section, "copied");

	if (conduit_is_command(r->device) &&
	    (uint64_t)lseek(r->fd, 0, SEEK_END) > copied)
		shorten(r, copied);
}

struct relay *
relay_open(const char *device, const char *path, json_t *section, bool fresh)
{
	struct relay *r = xcalloc(1, sizeof(*r));

	r->device = xstrdup(device);
	r->section = section;
	r->fd = open(path, O_WRONLY | O_APPEND | O_CREAT | O_CLOEXEC, 0600);
	if (r->fd == -1)
		error_errno(&r->fault, "cannot create %s", path);
	if (fresh)
		state_set(section, "fresh", true);
	r->fresh = state_get(section, "fresh");
	r->seeking = conduit_is_command(device);
	load_mark(r);
	drop_excess(r);
	return r;
}

void
relay_close(struct relay *r)
{
	if (r == NULL)
		return;
	conduit_close(r->conduit);
	io_close(&r->fd);
	free(r->held);
	free(r->device);
	free(r);
}

static void
hang_up(struct relay *r, uint64_t delay)
{
	conduit_close(r->conduit);
	r->conduit = NULL;
	r->call_at = watch_now() + delay;
	watch_until(r->call_at);
}

static void
copy(struct relay *r, const uint8_t *bytes, size_t size)
{
	if (io_write(r->fd, bytes, size) == -1) {
		error_errno(&r->fault, "cannot keep a copy in the spool");
		drop_excess(r);
		hang_up(r, LONGEST_DELAY);
		return;
	}
	disk_count(size);
	mark_add(&r->last, bytes, size);
	keep_place(r);
	watch_until(watch_now());
}

static void
stop_seeking(struct relay *r)
{
	free(r->held);
	r->held = NULL;
	r->seeking = r->is_found = r->fresh = false;
	state_set(r->section, "fresh", false);
}

/* The file has been sent to its end, without the mark where it should be. */
static void
settle(struct relay *r)
{
	uint64_t unread = r->position - r->found;

	if (r->fresh || r->is_found) {
		r->last = r->window;
		keep_place(r);
	} else if (unread > MOST_HELD) {
		r->is_found = true;
		hang_up(r, 0);
		return;
	} else {
		copy(r, r->held, (size_t)unread);
		r->last = r->window;
		keep_place(r);
	}
	stop_seeking(r);
}

static bool
at_mark(const struct relay *r, const uint8_t *end, size_t before)
{
	return r->last.size > 0 && before >= r->last.size &&
	    end[-1] == r->last.bytes[r->last.size - 1] &&
	    memcmp(end - r->last.size, r->last.bytes, r->last.size) == 0;
}

/*
 * Returns the bytes passed over.  The mark lies elsewhere than it did if the
 * file was emptied while the last call lasted.
 */
static size_t
seek(struct relay *r, const uint8_t *bytes, size_t size)
{
	static uint8_t text[MARK_SIZE + PIECE];
	const uint64_t sent = state_get(r->section, "sent");
	size_t at = 0, behind = r->window.size;

	memcpy(text, r->window.bytes, behind);
	memcpy(text + behind, bytes, size);
	while (at < size && r->seeking) {
		if (r->position - r->found < MOST_HELD && !r->is_found)
			r->held[r->position - r->found] = bytes[at];
		r->position++;
		at++;
		if (!r->is_found && at_mark(r, text + behind + at, behind + at))
			r->found = r->position;
		if (r->position == r->found &&
		    (r->is_found || r->found == sent))
			stop_seeking(r);
	}
	mark_add(&r->window, bytes, at);
	return at;
}

static void
take(struct relay *r, const uint8_t *bytes, size_t size)
{
	size_t passed = r->seeking ? seek(r, bytes, size) : 0;

	r->heard_at = watch_now();
	if (passed == size)
		return;
	r->position += size - passed;
	copy(r, bytes + passed, size - passed);
}

static void
call(struct relay *r)
{
	r->conduit = conduit_call(r->device);
	r->called_at = r->heard_at = watch_now();
	r->position = r->window.size = 0;
	if (!r->is_found)
		r->found = 0;
	r->seeking = conduit_is_command(r->device) &&
	    (r->is_found ? r->found > 0 : r->fresh || r->last.size > 0);
	if (!r->seeking)
		stop_seeking(r);
	else if (r->held == NULL)
		r->held = xcalloc(MOST_HELD, 1);
}

/* A command such as cat ends with its file, and is simply run again. */
static void
lose_call(struct relay *r, enum conduit_state end)
{
	bool sound = watch_now() >= r->called_at + SOUND_CALL;

	if (end == CONDUIT_CLOSED && conduit_is_command(r->device)) {
		if (r->seeking)
			settle(r);
		*r->fault.text = '\0';
		hang_up(r, SECONDS(1));
		return;
	}
	error_set(&r->fault, "%s", conduit_fault(r->conduit));
	r->delay = sound ? FIRST_DELAY :
			   MIN(MAX(FIRST_DELAY, 2 * r->delay), LONGEST_DELAY);
	hang_up(r, r->delay);
}

static bool
has_gone_quiet(const struct relay *r)
{
	if (r->position > 0)
		return watch_due(r->heard_at + QUIET);
	return r->fresh && watch_due(r->called_at + FIRST_QUIET);
}

static void
listen_on(struct relay *r)
{
	static uint8_t bytes[PIECE];
	enum conduit_state state = conduit_progress(r->conduit);
	size_t size = 1;

	if (state > CONDUIT_OPEN) {
		lose_call(r, state);
		return;
	}
	if (state != CONDUIT_OPEN || disk_level() != DISK_AMPLE)
		return;
	if (*r->fault.text != '\0' && watch_due(r->called_at + SOUND_CALL))
		*r->fault.text = '\0';
	for (int i = 0; i < PIECES_IN_A_ROUND && size > 0 && r->conduit != NULL;
	     i++)
		if ((size = conduit_read(r->conduit, bytes, PIECE)) > 0)
			take(r, bytes, size);
	if (size > 0)
		watch_until(watch_now());
	else if (r->seeking && has_gone_quiet(r))
		settle(r);
}

bool
relay_service(struct relay *r, bool drained, bool idle)
{
	bool breaks = r->conduit == NULL && !conduit_is_command(r->device);
	off_t size = lseek(r->fd, 0, SEEK_END);

	if (r->fd == -1)
		return false;
	if (breaks && size > 0)
		return drained && shorten(r, 0);
	if (idle && size >= WORTH_EMPTYING && shorten(r, 0))
		return true;
	if (r->conduit == NULL && watch_due(r->call_at))
		call(r);
	if (r->conduit != NULL)
		listen_on(r);
	return false;
}

bool
relay_is_seeking(const struct relay *r)
{
	return r->seeking && *r->fault.text == '\0' &&
	    (r->position > 0 || !watch_due(r->called_at + FIRST_QUIET) ||
		r->called_at == 0);
}

const char *
relay_fault(const struct relay *r)
{
	return *r->fault.text != '\0' ? r->fault.text : NULL;
}
