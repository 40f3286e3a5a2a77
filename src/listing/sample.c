#include <string.h>

#include <hasp/sample.h>

#include "frame.h"

/* FNV-1a, of the text alone: a resumed line may have another motion. */
static uint32_t
hash(const struct record *record)
{
	size_t length = record_trim(record->data, record->length);
	uint32_t sum = 2166136261U;

	for (size_t i = 0; i < length; i++)
		sum = (sum ^ record->data[i]) * 16777619U;
	return length == 0 ? SAMPLE_BLANK : sum | 1;
}

static bool
counts(const struct record *record)
{
	return STREAM_KIND(record->stream) != STREAM_PRINTER ||
	    !(paper_blank(record) || paper_setup(record));
}

static int
take_head(struct recfile *file, const struct frame *frame, struct sample *s)
{
	bool punch = STREAM_KIND(recfile_stream(file)) == STREAM_PUNCH;
	struct record record;

	recfile_seek(file, frame->body);
	while (recfile_tell(file) < frame->note &&
	    (punch || s->nhead < SAMPLE_HEAD)) {
		int found = recfile_next(file, &record);

		if (found != 1)
			return found;
		if (s->nhead < SAMPLE_HEAD && counts(&record))
			s->head[s->nhead++] = hash(&record);
		s->cards += punch;
		s->blanks += punch && paper_blank(&record);
	}
	return 0;
}

static int
take_tail(struct recfile *file, const struct frame *frame, struct sample *s)
{
	struct record record;
	size_t at = SAMPLE_TAIL;

	recfile_seek(file, frame->note);
	while (recfile_tell(file) > frame->body && at > 0) {
		bool last = recfile_tell(file) == frame->note;
		int found = recfile_previous(file, &record);

		if (found != 1)
			return found;
		if (last)
			s->ends_page = paper_turns(&record);
		if (counts(&record))
			s->tail[--at] = hash(&record);
	}
	s->ntail = SAMPLE_TAIL - at;
	memmove(s->tail, s->tail + at, s->ntail * sizeof(*s->tail));
	return 0;
}

int
sample_take(const struct dialect *dialect, const struct codepage *codepage,
    const int *fds, size_t count, struct sample *sample)
{
	const struct reading reading = { .dialect = dialect,
		.codepage = codepage };
	struct recfile *file = recfile_open_several(fds, count);
	struct identity id = { .punched = -1 };
	struct frame frame;
	bool failed;

	*sample = (struct sample){ .cards = 0 };
	if (file == NULL)
		return -1;
	failed = frame_open(&reading, file, &frame, &id) == -1 ||
	    frame_close(&reading, file, &frame, &id) == -1 ||
	    take_head(file, &frame, sample) == -1 ||
	    ((!id.end_mark || id.closing != CLOSING_NONE) &&
		take_tail(file, &frame, sample) == -1);
	return recfile_close(file) == -1 || failed ? -1 : 0;
}
