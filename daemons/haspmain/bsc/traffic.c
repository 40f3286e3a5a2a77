/*
 * The last bytes of the call.  They are kept raw, which costs almost nothing,
 * and leave this process only decoded, with their passwords masked.
 *
 * The "trace" operation replies with "text" for each line, and is then done;
 * with "follow" it goes on until the client does.
 */
#include <sys/param.h>

#include <sys/queue.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include <hasp/alloc.h>
#include <hasp/clock.h>
#include <hasp/doc.h>
#include <hasp/log.h>
#include <hasp/notice.h>
#include <hasp/trace.h>

#include "../pipe.h"
#include "../station.h"
#include "../watch.h"
#include "session.h"
#include "traffic.h"

#define TRACE_FILE "trace"
#define OLD_TRACE_FILE "trace.old"
#define HALF_SIZE (24 * 1024)
#define PIECE_MAX 4096
#define FOLLOW_BACKLOG (NOTICE_LIMIT / 8)

/* In a half, each is followed by its bytes. */
struct piece {
	uint64_t at;
	uint16_t size;
	bool sent;
};

/* The ring is two halves; the older is emptied when the newer fills. */
static struct half {
	size_t used, last; /* where its last piece lies */
	uint8_t bytes[HALF_SIZE];
} halves[2], *newer = &halves[0], *older = &halves[1];

static struct link_options options; /* of the call that the ring holds */

struct viewer {
	LIST_ENTRY(viewer) entry;
	int64_t client;
	FILE *file; /* in place of a client */
	struct trace *traces[2];
	struct piece piece; /* being decoded */
	uint64_t epoch;	    /* the time of day when clock_ms was 0 */
	bool behind;
};

static LIST_HEAD(, viewer) followers = LIST_HEAD_INITIALIZER(followers);

static void
tell(const struct viewer *viewer, const char *text)
{
	json_t *reply;

	if (viewer->file != NULL) {
		fprintf(viewer->file, "%s\n", text);
		return;
	}
	reply = notice_reply(viewer->client);
	doc_set_text(reply, "text", text);
	notice_send(reply);
}

static void
show_line(void *context, const char *line)
{
	struct viewer *viewer = context;
	char text[TRACE_WIDTH + 32], hour[16];
	uint64_t ms = viewer->epoch + viewer->piece.at;
	time_t second = (time_t)(ms / 1000);
	struct tm tm;

	strftime(hour, sizeof(hour), "%T", localtime_r(&second, &tm));
	snprintf(text, sizeof(text), "%s.%03u %c %s", hour,
	    (unsigned)(ms % 1000), viewer->piece.sent ? '>' : '<', line);
	if (viewer->file != NULL || notice_backlog() < FOLLOW_BACKLOG) {
		viewer->behind = false;
		tell(viewer, text);
	} else if (!viewer->behind) {
		viewer->behind = true;
		tell(viewer,
		    "(the line is too fast to follow; some is left out)");
	}
}

static void
stop_decoding(struct viewer *viewer)
{
	for (size_t i = 0; i < NITEMS(viewer->traces); i++)
		if (viewer->traces[i] != NULL)
			trace_free(viewer->traces[i]);
}

static void
start_decoding(struct viewer *viewer)
{
	enum link_role peer =
	    options.role == LINK_HOST ? LINK_STATION : LINK_HOST;
	struct timespec now;

	clock_gettime(CLOCK_REALTIME, &now);
	viewer->epoch =
	    SECONDS(now.tv_sec) + (uint64_t)now.tv_nsec / 1000000 - clock_ms();
	viewer->traces[false] = trace_new(&options, peer, show_line, viewer);
	viewer->traces[true] =
	    trace_new(&options, options.role, show_line, viewer);
}

static void
decode(struct viewer *viewer, struct piece piece, const uint8_t *bytes)
{
	viewer->piece = piece;
	if (viewer->traces[piece.sent] != NULL)
		trace_input(viewer->traces[piece.sent], bytes, piece.size);
}

static void
replay(struct viewer *viewer, const struct half *half)
{
	struct piece piece;

	for (size_t at = 0; at < half->used; at += sizeof(piece) + piece.size) {
		memcpy(&piece, half->bytes + at, sizeof(piece));
		decode(viewer, piece, half->bytes + at + sizeof(piece));
	}
}

static void
replay_ring(struct viewer *viewer)
{
	start_decoding(viewer);
	replay(viewer, older);
	replay(viewer, newer);
}

void
traffic_begin(void)
{
	struct viewer *viewer;

	options = *session_options();
	older->used = newer->used = 0;
	LIST_FOREACH(viewer, &followers, entry) {
		tell(viewer, "(a new call)");
		stop_decoding(viewer);
		start_decoding(viewer);
	}
}

/* Hercules sends a byte at a time; those that come together are joined. */
static void
keep(struct piece piece, const uint8_t *bytes)
{
	size_t size = piece.size;
	size_t margin =
	    piece.sent ? PIECE_MAX : 0; /* to break between frames */
	struct piece last;

	if (newer->used + sizeof(piece) + size + margin > HALF_SIZE) {
		struct half *emptied = older;

		older = newer;
		newer = emptied;
		newer->used = 0;
	}
	memcpy(&last, newer->bytes + newer->last, sizeof(last));
	if (newer->used > 0 && !last.sent && !piece.sent &&
	    piece.at - last.at < SECONDS(1)) {
		piece.size += last.size;
	} else {
		newer->last = newer->used;
		newer->used += sizeof(piece);
	}
	memcpy(newer->bytes + newer->last, &piece, sizeof(piece));
	memcpy(newer->bytes + newer->used, bytes, size);
	newer->used += size;
}

void
traffic_record(bool sent, const uint8_t *bytes, size_t size)
{
	for (size_t at = 0; at < size; at += PIECE_MAX) {
		const struct piece piece = { watch_now(),
			(uint16_t)MIN(size - at, PIECE_MAX), sent };
		struct viewer *viewer;

		keep(piece, bytes + at);
		LIST_FOREACH(viewer, &followers, entry)
			decode(viewer, piece, bytes + at);
	}
}

static FILE *
create_file(void)
{
	int folder = station->spool.fd, fd;
	FILE *file;

	renameat(folder, TRACE_FILE, folder, OLD_TRACE_FILE);
	fd = openat(folder, TRACE_FILE,
	    O_WRONLY | O_CREAT | O_TRUNC | O_NOFOLLOW | O_CLOEXEC, 0600);
	if (fd == -1)
		return NULL;
	if ((file = fdopen(fd, "w")) == NULL)
		close(fd);
	return file;
}

/* A run of calls that never sign on would push out the one that matters. */
void
traffic_save(const char *why, bool was_up)
{
	static bool in_run;
	struct viewer viewer = { 0 };
	bool repeated = in_run && !was_up;

	in_run = !was_up;
	if (repeated || (viewer.file = create_file()) == NULL)
		return;
	replay_ring(&viewer);
	stop_decoding(&viewer);
	tell(&viewer, why);
	if (fclose(viewer.file) == EOF)
		log_note("cannot save the trace: %s", strerror(errno));
}

void
traffic_show(int64_t client, bool follow)
{
	struct viewer *viewer = xcalloc(1, sizeof(*viewer));
	json_t *reply;

	viewer->client = client;
	replay_ring(viewer);
	LIST_INSERT_HEAD(&followers, viewer, entry);
	if (follow)
		return;
	traffic_forget(client);
	reply = notice_reply(client);
	doc_set_flag(reply, "done", true);
	notice_send(reply);
}

void
traffic_forget(int64_t client)
{
	struct viewer *viewer, *next;

	LIST_FOREACH_SAFE(viewer, &followers, entry, next) {
		if (viewer->client != client)
			continue;
		LIST_REMOVE(viewer, entry);
		stop_decoding(viewer);
		free(viewer);
	}
}
