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

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <hasp/alloc.h>
#include <hasp/doc.h>
#include <hasp/io.h>
#include <hasp/listing.h>
#include <hasp/log.h>
#include <hasp/recfile.h>
#include <hasp/sys.h>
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
#define LARGE (1024 * 1024)
#define ROOM_WAIT SECONDS(10) /* for some to be made */
#define PROGRESS_EVERY 100
#define MOST_ROOM (256 * 1024) /* made ahead of the records */

struct store {
	store_trouble *trouble;
	uint64_t number, continues;
	char name[SPOOL_NAME_SIZE];
	struct store_result *draft; /* or NULL */
	uint8_t stream;
	int fd, child;
	unsigned syncs;		   /* asked for, and not yet answered */
	off_t size;		   /* written so far */
	off_t room;		   /* where the zeros beyond that end */
	off_t milestone, fallback; /* earlier sizes; the last is under half */
	uint64_t space;		   /* free when it began */
	uint64_t roomy_at;	   /* when the disk was last ample */
	uint64_t records, bytes, reported_at;
	unsigned tail;
	bool has_separators, wants_sync;
	enum store_cut cut;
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
tell(const struct store *s, const char *step)
{
	json_t *notice = notice_new("output");

	doc_set_number(notice, "output", (int64_t)s->number);
	doc_set_number(notice, "stream", s->stream);
	doc_set_number(notice, "records", (int64_t)s->records);
	doc_set_text(notice, "step", step);
	if (s->continues != 0)
		doc_set_number(notice, "continues", (int64_t)s->continues);
	if (s->cut != STORE_UNCUT)
		doc_set_flag(notice, "truncated", true);
	if (s->cut == STORE_STOPPED || s->cut == STORE_NO_ROOM)
		doc_set_flag(notice,
		    s->cut == STORE_STOPPED ? "stopped" : "no-room", true);
	notice_send(notice);
}

static void
report(struct store *s, const char *step)
{
	if (s->draft == NULL)
		tell(s, step);
	s->reported_at = watch_now();
}

static void
fail(struct store *s, const char *cause, const char *what, int number)
{
	struct error why;

	error_set(&why, "%s %s/%s%s%s", what, station->spool.path, s->name,
	    number != 0 ? ": " : "", number != 0 ? strerror(number) : "");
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

	if (sys_packet_send(
		s->child, &byte, 1, what == RECV_ADOPT ? s->fd : -1) != 1) {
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

static void
take_number(struct store *s)
{
	s->number = next_number++;
	spool_name(s->name, "tmp", s->number);
}

static int
create(struct store *s)
{
	do {
		if (s->draft == NULL)
			take_number(s);
		s->fd = openat(station->spool.fd, s->name,
		    O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
	} while (s->fd == -1 && errno == EEXIST && s->draft == NULL);
	return s->fd;
}

static void
shorten(const struct store *s, off_t size)
{
	if (ftruncate(s->fd, size) == -1)
		log_note("cannot shorten %s: %s", s->name, strerror(errno));
}

/* It is large, and has taken most of what the disk has lost since it began. */
static bool
fills_the_disk(const struct store *s)
{
	uint64_t space = spool_free_space(&station->spool);

	return s->size >= LARGE &&
	    (space >= s->space || (uint64_t)s->size >= (s->space - space) / 2);
}

/* Keeps less than half, which leaves room to deliver that and to go on. */
static void
give_way(struct store *s, enum store_cut cut)
{
	s->cut = cut;
	s->wants_sync = true;
	s->used = 0;
	s->room = s->size = s->fallback;
	shorten(s, s->size);
	lseek(s->fd, s->size, SEEK_SET);
	disk_measure();
	log_note("%s does not fit on the spool's disk; all but its first %jd "
		 "bytes is discarded",
	    s->name, (intmax_t)s->size);
}

static void
note_written(struct store *s)
{
	s->size += (off_t)s->used;
	if (s->size >= 2 * s->milestone) {
		s->fallback = s->milestone;
		s->milestone = s->size;
	}
	disk_count(s->used);
	if (disk_level() == DISK_EXHAUSTED && s->cut == STORE_UNCUT &&
	    !s->marked && fills_the_disk(s))
		give_way(s, STORE_NO_ROOM);
}

static void
write_out(struct store *s)
{
	if (s->used == 0 || s->broken) {
		s->used = 0;
		return;
	}
	if (io_write(s->fd, s->buffer, s->used) == 0) {
		note_written(s);
	} else {
		int failure = errno;

		if ((failure == ENOSPC || failure == EDQUOT) &&
		    s->cut == STORE_UNCUT && !s->marked && fills_the_disk(s))
			give_way(s, STORE_NO_ROOM);
		else
			fail(s, "disk", "cannot write", failure);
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

/* Frees it if it fails. */
static struct store *
begin(struct store *s, uint8_t stream, store_trouble *trouble)
{
	s->stream = stream;
	s->trouble = trouble;
	s->roomy_at = watch_now();
	s->space = spool_free_space(&station->spool);
	s->used = recfile_encode_start(s->buffer, stream);
	if (create(s) == -1)
		fail(s, "disk", "cannot create", errno);
	write_out(s);
	if (s->broken) {
		if (s->fd != -1)
			unlinkat(station->spool.fd, s->name, 0);
		io_close(&s->fd);
		free(s);
		return NULL;
	}
	hire_child(s);
	report(s, "begin");
	return s;
}

struct store *
store_begin(uint8_t stream, uint64_t continues, store_trouble *trouble)
{
	struct store *s = xcalloc(1, sizeof(*s));

	s->continues = continues;
	return begin(s, stream, trouble);
}

struct store *
store_draft(uint8_t stream, const char *name, struct store_result *result,
    store_trouble *trouble)
{
	struct store *s = xcalloc(1, sizeof(*s));

	s->draft = result;
	strlcpy(s->name, name, sizeof(s->name));
	return begin(s, stream, trouble);
}

/* Nobody else makes a tmpN, so a name that is free stays so. */
int
store_publish(uint8_t stream, const char *name, struct store_result result)
{
	struct store s = {
		.stream = stream, .records = result.records, .cut = result.cut
	};
	int folder = station->spool.fd;

	do
		take_number(&s);
	while (faccessat(folder, s.name, F_OK, 0) == 0);
	if (renameat(folder, name, folder, s.name) == -1)
		return -1;
	if (sys_sync(folder) == -1)
		log_note(
		    "cannot sync the name of %s: %s", s.name, strerror(errno));
	tell(&s, "begin");
	tell(&s, "end");
	return 0;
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
	if (limit != 0 && s->bytes > limit && s->cut == STORE_UNCUT) {
		log_note("%s has met the limit of %" PRIu64
			 " bytes; the rest is discarded",
		    s->name, limit);
		s->cut = STORE_AT_LIMIT;
	}
	return s->cut == STORE_UNCUT ||
	    (kind == BANNER_END && s->tail++ < TAIL_RECORDS);
}

void
store_add(struct store *s, const struct record *record)
{
	enum banner kind = banner(s, record);
	bool was_truncated = store_discards(s);

	if (++s->records <= HEAD_RECORDS &&
	    (kind == BANNER_START || kind == BANNER_CONT))
		s->has_separators = true;
	s->at_end_separator = s->has_separators && kind == BANNER_END;
	if (s->used + record->length + RECFILE_OVERHEAD > sizeof(s->buffer))
		write_out(s);
	if (!keeps(s, record, kind)) {
		s->wants_sync |= !was_truncated;
		return;
	}
	s->used += recfile_encode(s->buffer + s->used, record);
	if (!s->has_separators || kind == BANNER_END || ends_page(record) ||
	    station->line->sync_always)
		s->wants_sync = true;
}

void
store_truncate(struct store *s)
{
	if (s->cut != STORE_UNCUT)
		return;
	s->cut = STORE_STOPPED;
	s->wants_sync = true;
	if (disk_level() != DISK_AMPLE && s->size >= LARGE)
		give_way(s, STORE_STOPPED);
}

bool
store_discards(const struct store *s)
{
	return s->cut != STORE_UNCUT;
}

void
store_commit(struct store *s)
{
	write_out(s);
	if (s->wants_sync && !s->broken && s->draft == NULL) {
		make_room(s);
		order(s, RECV_SYNC);
	}
	s->wants_sync = false;
	if (watch_now() >= s->reported_at + PROGRESS_EVERY)
		report(s, "progress");
}

/* Such a file is whole without its end mark, which needs no sync of its own. */
static bool
is_safe_to_its_end(const struct store *s)
{
	return s->at_end_separator && !store_discards(s) && s->draft == NULL &&
	    !s->wants_sync && s->syncs == 0 && !s->broken;
}

void
store_end(struct store *s, bool whole)
{
	write_out(s);
	if (whole && !s->broken) {
		s->marked = true;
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
	ssize_t n =
	    sys_packet_receive(s->child, &failure, sizeof(failure), NULL);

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
	if (s->draft != NULL)
		*s->draft =
		    (struct store_result){ s->broken, s->records, s->cut };
	free(s);
}

void
store_abandon(struct store *s)
{
	write_out(s);
	io_close(&s->fd);
	io_close(&s->child);
	free(s);
}

/* Output is paused for want of room, and would be for good. */
static void
mind_the_disk(struct store *s)
{
	if (disk_level() == DISK_AMPLE || store_discards(s) || s->ending ||
	    s->broken)
		s->roomy_at = watch_now();
	else if (watch_due(s->roomy_at + ROOM_WAIT) && fills_the_disk(s))
		give_way(s, STORE_NO_ROOM);
}

bool
store_service(struct store *s)
{
	mind_the_disk(s);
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
