/*
 * The file of one output, tmpN.
 *
 * haspmain writes each block's records itself: a write only copies them to the
 * kernel, and costs less than passing them to another process would.  The
 * syncs, which wait for the disk, are hasprecv's.
 *
 * A host forgets what lies before its checkpoint, which it moves at the end of
 * a page, and forgets the whole output with its last block.  So a block needs
 * a sync if it ends a page or holds part of the END separator; and so does
 * every block of a file that has no separators to tell by.
 */
#include <sys/param.h>
#include <sys/socket.h>

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <hasp/alloc.h>
#include <hasp/doc.h>
#include <hasp/io.h>
#include <hasp/listing.h>
#include <hasp/log.h>
#include <hasp/passfd.h>
#include <hasp/recfile.h>
#include <hasp/transfer.h>

#include "child.h"
#include "disk.h"
#include "pipe.h"
#include "station.h"
#include "store.h"
#include "watch.h"

/* A START separator after this many records is the job's own printing. */
#define HEAD_RECORDS 66
#define TAIL_RECORDS 66 /* of END separator, kept beyond the size limit */
#define PROGRESS_EVERY 100
#define MOST_ROOM (256 * 1024) /* made ahead of the records */

struct store {
	store_trouble *trouble;
	uint64_t number, continues;
	uint8_t stream;
	int fd, child;
	unsigned syncs; /* asked for, and not yet answered */
	off_t size;	/* written so far */
	off_t room;	/* where the zeros beyond that end */
	uint64_t records, bytes, reported_at;
	unsigned tail;
	bool has_separators, wants_sync, truncated, stopped;
	bool at_end_separator;
	bool broken; /* a write or a sync has failed */
	bool ending, marked, replaced_child;
	size_t used;
	uint8_t buffer[RECFILE_START + RECORD_MAX + RECFILE_OVERHEAD];
};

static uint64_t next_number = 1;

void
store_number_from(uint64_t number)
{
	if (number > next_number)
		next_number = number;
}

static void
report(struct store *s, const char *step)
{
	json_t *notice = notice_new("output");

	doc_set_number(notice, "output", (int64_t)s->number);
	doc_set_number(notice, "stream", s->stream);
	doc_set_number(notice, "records", (int64_t)s->records);
	doc_set_text(notice, "step", step);
	if (s->continues != 0)
		doc_set_number(notice, "continues", (int64_t)s->continues);
	if (s->truncated)
		doc_set_flag(notice, "truncated", true);
	if (s->stopped)
		doc_set_flag(notice, "stopped", true);
	notice_send(notice);
	s->reported_at = watch_now();
}

static void
fail(struct store *s, const char *cause, const char *what, int number)
{
	struct error why;

	error_set(&why, "%s %s/tmp%" PRIu64 "%s%s", what, station->spool.path,
	    s->number, number != 0 ? ": " : "",
	    number != 0 ? strerror(number) : "");
	s->broken = true;
	s->trouble(cause, why.text);
}

static void
lose_child(struct store *s)
{
	fail(s, "lost", "there is no hasprecv to keep", 0);
	io_close(&s->child);
	s->syncs = 0;
}

static void
order(struct store *s, enum recv_order what)
{
	const uint8_t byte = (uint8_t)what;

	if (passfd_send(s->child, &byte, 1, what == RECV_ADOPT ? s->fd : -1) !=
	    1) {
		lose_child(s);
	} else if (what == RECV_SYNC || what == RECV_CLOSE) {
		s->syncs++;
		watch_fd(s->child, POLLIN);
	}
}

static void
hire_child(struct store *s)
{
	s->child = child_take(CHILD_RECV);
	order(s, RECV_ADOPT);
}

static int
create(struct store *s)
{
	char name[SPOOL_NAME_SIZE];

	do {
		s->number = next_number++;
		s->fd = openat(station->spool.fd,
		    spool_name(name, "tmp", s->number),
		    O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
	} while (s->fd == -1 && errno == EEXIST);
	return s->fd;
}

static void
write_out(struct store *s)
{
	if (s->used > 0 && !s->broken) {
		if (io_write(s->fd, s->buffer, s->used) == -1)
			fail(s, "disk", "cannot write", errno);
		else
			s->size += (off_t)s->used;
		disk_count(s->used);
	}
	s->used = 0;
}

/*
 * A sync takes half as long if the file has not grown since the last, so it is
 * grown in steps, with zeros.  Readers stop at those, and we can do without.
 */
static void
make_room(struct store *s)
{
	static const uint8_t zeros[4096];
	const off_t page = sizeof(zeros);
	off_t wanted = s->size + MIN(s->size, MOST_ROOM);

	if (s->room >= s->size)
		return;
	for (s->room = s->size; s->room < wanted;) {
		ssize_t n = pwrite(
		    s->fd, zeros, (size_t)(page - s->room % page), s->room);

		if (n <= 0)
			return;
		s->room += n;
	}
}

struct store *
store_begin(uint8_t stream, uint64_t continues, store_trouble *trouble)
{
	struct store *s = xcalloc(1, sizeof(*s));
	char name[SPOOL_NAME_SIZE];

	s->stream = stream;
	s->continues = continues;
	s->trouble = trouble;
	s->used = recfile_encode_start(s->buffer, stream);
	if (create(s) == -1)
		fail(s, "disk", "cannot create", errno);
	write_out(s);
	if (s->broken) {
		if (s->fd != -1)
			unlinkat(station->spool.fd,
			    spool_name(name, "tmp", s->number), 0);
		io_close(&s->fd);
		free(s);
		return NULL;
	}
	hire_child(s);
	report(s, "begin");
	return s;
}

static bool
ends_page(const struct record *record)
{
	return (record->control & ~CONTROL_BEFORE & 0xf0) == CONTROL_SKIP(0);
}

static enum banner
banner(const struct store *s, const struct record *record)
{
	if (STREAM_KIND(s->stream) != STREAM_PRINTER)
		return BANNER_NONE;
	return listing_banner(station->dialect, station->page, record);
}

/* Past the limit only the END separator is kept, to show that the end came. */
static bool
keeps(struct store *s, const struct record *record, enum banner kind)
{
	uint64_t limit = station->line->max_output;

	s->bytes += record->length + 1U;
	if (limit != 0 && s->bytes > limit && !s->truncated) {
		log_note("tmp%" PRIu64 " has met the limit of %" PRIu64
			 " bytes; the rest is discarded",
		    s->number, limit);
		s->truncated = true;
	}
	return !s->truncated ||
	    (kind == BANNER_END && s->tail++ < TAIL_RECORDS);
}

void
store_add(struct store *s, const struct record *record)
{
	enum banner kind = banner(s, record);
	bool was_truncated = s->truncated;

	if (++s->records <= HEAD_RECORDS &&
	    (kind == BANNER_START || kind == BANNER_CONT))
		s->has_separators = true;
	s->at_end_separator = s->has_separators && kind == BANNER_END;
	if (!keeps(s, record, kind)) {
		s->wants_sync |= !was_truncated;
		return;
	}
	if (s->used + record->length + RECFILE_OVERHEAD > sizeof(s->buffer))
		write_out(s);
	s->used += recfile_encode(s->buffer + s->used, record);
	if (!s->has_separators || kind == BANNER_END || ends_page(record) ||
	    station->line->sync_always)
		s->wants_sync = true;
}

void
store_truncate(struct store *s)
{
	s->stopped |= !s->truncated;
	s->truncated = s->wants_sync = true;
}

void
store_commit(struct store *s)
{
	write_out(s);
	if (s->wants_sync && !s->broken) {
		make_room(s);
		order(s, RECV_SYNC);
	}
	s->wants_sync = false;
	if (watch_now() >= s->reported_at + PROGRESS_EVERY)
		report(s, "progress");
}

static void
shorten(const struct store *s, off_t size)
{
	if (ftruncate(s->fd, size) == -1)
		log_note("cannot shorten tmp%" PRIu64 ": %s", s->number,
		    strerror(errno));
}

/* Such a file is whole without its end mark, which needs no sync of its own. */
static bool
is_safe_to_its_end(const struct store *s)
{
	return s->at_end_separator && !s->truncated && !s->wants_sync &&
	    s->syncs == 0 && !s->broken;
}

void
store_end(struct store *s, bool whole)
{
	write_out(s);
	if (whole && !s->broken) {
		s->used = recfile_encode_end(s->buffer);
		write_out(s);
		s->marked = !s->broken;
	}
	if (s->room > s->size)
		shorten(s, s->size);
	s->ending = true;
	order(s, is_safe_to_its_end(s) ? RECV_RELEASE : RECV_CLOSE);
	if (s->syncs == 0)
		watch_until(watch_now());
}

bool
store_unsynced(const struct store *s)
{
	return s->syncs > 0 || s->ending;
}

uint64_t
store_number(const struct store *s)
{
	return s->number;
}

uint64_t
store_size(const struct store *s)
{
	return (uint64_t)s->size;
}

uint64_t
store_records(const struct store *s)
{
	return s->records;
}

static void
take_answer(struct store *s)
{
	int failure;
	ssize_t n = recv(s->child, &failure, sizeof(failure), 0);

	if (n == -1 && errno == EAGAIN)
		return;
	if (n != (ssize_t)sizeof(failure) || s->syncs == 0) {
		lose_child(s);
		return;
	}
	s->syncs--;
	if (failure != 0)
		fail(s, "disk", "cannot sync", failure);
}

/* An end that was not acknowledged may come again, so it is not marked. */
static void
finish(struct store *s)
{
	if (s->broken && s->marked)
		shorten(s, s->size - RECFILE_OVERHEAD);
	io_close(&s->fd);
	child_return(CHILD_RECV, &s->child);
	report(s, "end");
	free(s);
}

bool
store_service(struct store *s)
{
	if (s->child != -1 && watch_ready(s->child))
		take_answer(s);
	if (s->ending && s->child == -1 && !s->replaced_child) {
		s->replaced_child = true;
		hire_child(s);
		order(s, RECV_CLOSE);
	}
	if (s->ending && s->syncs == 0) {
		finish(s);
		return false;
	}
	if (s->child != -1)
		watch_fd(s->child, POLLIN);
	return true;
}
