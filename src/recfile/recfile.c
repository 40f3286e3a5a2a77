#include <sys/stat.h>

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <hasp/recfile.h>

#define MAGIC "hasprec\1"
#define MAGIC_SIZE (RECFILE_START - 1)
#define END_MARK 0x01
#define WINDOW_SIZE (64 * 1024)

/* One of the files that are read as one.  Offsets here are of the whole. */
struct segment {
	int fd;
	off_t start, shift; /* less the shift, an offset is one in this file */
};

struct recfile {
	struct segment *segments;
	size_t nsegments;
	int error; /* of the first read that failed */
	uint8_t stream;
	off_t position;
	off_t window_at;
	size_t window_length;
	uint8_t window[WINDOW_SIZE];
};

static uint16_t
get_length(const uint8_t *p)
{
	return (uint16_t)(p[0] << 8 | p[1]);
}

static void
put_length(uint8_t *p, uint16_t length)
{
	p[0] = (uint8_t)(length >> 8);
	p[1] = (uint8_t)length;
}

size_t
recfile_encode_start(uint8_t *out, uint8_t stream)
{
	memcpy(out, MAGIC, sizeof(MAGIC));
	out[MAGIC_SIZE] = stream;
	return RECFILE_START;
}

size_t
recfile_encode(uint8_t *out, const struct record *record)
{
	out[0] = record->control | CONTROL_PLAIN;
	put_length(out + 1, record->length);
	if (record->length > 0)
		memcpy(out + 3, record->data, record->length);
	put_length(out + 3 + record->length, record->length);
	return (size_t)record->length + RECFILE_OVERHEAD;
}

size_t
recfile_encode_end(uint8_t *out)
{
	/* Its second length is one that no record can have. */
	out[0] = END_MARK;
	put_length(out + 1, 0);
	put_length(out + 3, UINT16_MAX);
	return RECFILE_OVERHEAD;
}

static bool
in_window(const struct recfile *f, off_t at, size_t size)
{
	return at >= f->window_at &&
	    at + (off_t)size <= f->window_at + (off_t)f->window_length;
}

static void
fill_window(struct recfile *f, off_t at, size_t size)
{
	const struct segment *last = f->segments + f->nsegments - 1, *s = last;
	/* A reader going backward will want what lies before. */
	off_t from = at < f->window_at ? at + (off_t)size - WINDOW_SIZE : at;
	size_t wanted = WINDOW_SIZE;
	ssize_t n;

	while (s->start > at)
		s--;
	f->window_at = from < s->start ? s->start : from;
	if (s < last && s[1].start - f->window_at < WINDOW_SIZE)
		wanted = (size_t)(s[1].start - f->window_at);
	do
		n = pread(s->fd, f->window, wanted, f->window_at - s->shift);
	while (n == -1 && errno == EINTR);
	f->window_length = n == -1 ? 0 : (size_t)n;
	if (n == -1)
		f->error = errno;
}

/* Points *bytes at part of the file.  0 if the file does not hold all of it. */
static int
view(struct recfile *f, off_t at, size_t size, const uint8_t **bytes)
{
	if (at < RECFILE_START)
		return 0;
	if (f->error == 0 && !in_window(f, at, size))
		fill_window(f, at, size);
	if (f->error != 0) {
		errno = f->error;
		return -1;
	}
	if (!in_window(f, at, size))
		return 0;
	*bytes = f->window + (at - f->window_at);
	return 1;
}

/* Checks a file's header, and puts its records at the position. */
static int
add_segment(struct recfile *f, int fd)
{
	struct segment *segments =
	    reallocarray(f->segments, f->nsegments + 1, sizeof(*segments));
	uint8_t header[RECFILE_START];
	ssize_t n;

	if (segments == NULL)
		return -1;
	f->segments = segments;
	if ((n = pread(fd, header, sizeof(header), 0)) == -1)
		return -1;
	if (n < RECFILE_START || memcmp(header, MAGIC, MAGIC_SIZE) != 0) {
		errno = EINVAL;
		return -1;
	}
	if (f->nsegments == 0)
		f->stream = header[MAGIC_SIZE];
	segments[f->nsegments++] =
	    (struct segment){ fd, f->position, f->position - RECFILE_START };
	f->window_at = 0;
	f->window_length = 0;
	return 0;
}

struct recfile *
recfile_open_several(const int *fds, size_t count)
{
	struct recfile *f = malloc(sizeof(*f));

	if (f == NULL)
		return NULL;
	memset(f, 0, offsetof(struct recfile, window));
	f->position = RECFILE_START;
	for (size_t i = 0; i < count; i++) {
		if ((i > 0 && recfile_seek_end(f) == -1) ||
		    add_segment(f, fds[i]) == -1) {
			f->error = errno;
			recfile_close(f);
			return NULL;
		}
	}
	f->position = RECFILE_START;
	return f;
}

struct recfile *
recfile_open(int fd)
{
	return recfile_open_several(&fd, 1);
}

int
recfile_close(struct recfile *f)
{
	int error = f != NULL ? f->error : 0;

	if (f != NULL)
		free(f->segments);
	free(f);
	if (error == 0)
		return 0;
	errno = error;
	return -1;
}

uint8_t
recfile_stream(const struct recfile *f)
{
	return f->stream;
}

static int
record_at(struct recfile *f, off_t at, struct record *record)
{
	const uint8_t *p;
	uint16_t length;
	int found = view(f, at, RECFILE_OVERHEAD, &p);

	if (found != 1)
		return found;
	length = get_length(p + 1);
	if (p[0] < CONTROL_PLAIN || length > RECORD_MAX)
		return 0;
	if ((found = view(f, at, (size_t)length + RECFILE_OVERHEAD, &p)) != 1)
		return found;
	*record = (struct record){ f->stream, p[0], length, p + 3 };
	return get_length(p + 3 + length) == length;
}

int
recfile_next(struct recfile *f, struct record *record)
{
	int found = record_at(f, f->position, record);

	if (found == 1)
		f->position += record->length + RECFILE_OVERHEAD;
	return found;
}

int
recfile_previous(struct recfile *f, struct record *record)
{
	const uint8_t *p;
	off_t at;
	int found;

	if (f->position < RECFILE_START + RECFILE_OVERHEAD)
		return 0;
	if ((found = view(f, f->position - 2, 2, &p)) != 1)
		return found;
	at = f->position - RECFILE_OVERHEAD - get_length(p);
	if (at < RECFILE_START)
		return 0;
	if ((found = record_at(f, at, record)) == 1)
		f->position = at;
	return found;
}

off_t
recfile_tell(const struct recfile *f)
{
	return f->position;
}

void
recfile_seek(struct recfile *f, off_t position)
{
	f->position = position;
}

static int
at_end_mark(struct recfile *f)
{
	uint8_t mark[RECFILE_OVERHEAD];
	const uint8_t *p;
	int found = view(f, f->position, recfile_encode_end(mark), &p);

	return found == 1 ? memcmp(p, mark, sizeof(mark)) == 0 : found;
}

int
recfile_seek_end(struct recfile *f)
{
	const struct segment *last = f->segments + f->nsegments - 1;
	struct record record;
	struct stat st;
	int found;

	if (fstat(last->fd, &st) == -1)
		return -1;
	f->position = last->shift + st.st_size - RECFILE_OVERHEAD;
	if (f->position >= last->start && (found = at_end_mark(f)) != 0)
		return found;
	f->position = last->start;
	while ((found = recfile_next(f, &record)) == 1)
		continue;
	return found == -1 ? -1 : at_end_mark(f);
}
