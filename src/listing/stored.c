#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <hasp/alloc.h>
#include <hasp/stored.h>

#include "frame.h"

#define MAX_PARTS 64
#define PRINTER STREAM(STREAM_PRINTER, 1)

struct stored {
	const struct join_options *options;
	struct reading reading;
	json_t *reports;

	/* A listing that may yet go on: broken off, or released in pieces. */
	FILE *parts[MAX_PARTS];
	enum join_tie ties[MAX_PARTS];
	size_t nparts;
	struct job_id job;
	bool broken_off, released;

	/* The part in hand, and what its separator says, if it has one. */
	FILE *file;
	struct identity id;
	bool printed; /* it has a line that is not blank */
	bool begun;   /* and one that is not block letters */

	/* The last record, since the next may hold its motion. */
	struct record line;
	uint8_t data[RECORD_MAX], encoded[RECORD_MAX + RECFILE_OVERHEAD];
};

struct stored *
stored_open(const struct join_options *options)
{
	struct stored *s = xcalloc(1, sizeof(*s));

	s->options = options;
	s->reading = (struct reading){ options->dialect, options->codepage };
	s->reports = json_array();
	s->line = (struct record){ PRINTER, CONTROL_PLAIN, 0, s->data };
	return s;
}

static void
close_parts(struct stored *s)
{
	while (s->nparts > 0)
		fclose(s->parts[--s->nparts]);
}

void
stored_close(struct stored *s)
{
	if (s == NULL)
		return;
	close_parts(s);
	if (s->file != NULL)
		fclose(s->file);
	json_decref(s->reports);
	free(s);
}

static int
join_listing(struct stored *s, struct error *error)
{
	struct join_options options = *s->options;
	int fds[MAX_PARTS];
	json_t *report;

	if (s->nparts == 0)
		return 0;
	for (size_t i = 0; i < s->nparts; i++)
		fds[i] = fileno(s->parts[i]);
	options.ties = s->ties;
	s->released = false;
	report = join_parts(&options, fds, s->nparts, error);
	close_parts(s);
	return report != NULL ? json_array_append_new(s->reports, report) : -1;
}

static int
no_room(struct error *error)
{
	return error_errno(error, "cannot keep a listing in a temporary file");
}

static int
end_part(struct stored *s, bool whole, struct error *error)
{
	struct identity id;

	if (whole)
		fwrite(s->encoded, 1, recfile_encode_end(s->encoded), s->file);
	if (fflush(s->file) == EOF || ferror(s->file) ||
	    listing_identify(s->reading.dialect, s->reading.codepage,
		fileno(s->file), &id) == -1)
		return no_room(error);
	if ((id.job.number != s->job.number || id.job.type != s->job.type) &&
	    join_listing(s, error) == -1)
		return -1;
	s->job = id.job;
	s->ties[s->nparts] = s->broken_off ? JOIN_RESUMES : JOIN_PIECE;
	s->parts[s->nparts++] = s->file;
	s->file = NULL;
	s->id = (struct identity){ 0 };
	s->printed = s->begun = false;
	s->broken_off = id.closing == CLOSING_INTERRUPTED ||
	    id.closing == CLOSING_RESTARTED;
	s->released |= id.lacks_messages;
	if (s->nparts < MAX_PARTS && (s->broken_off || s->released))
		return 0;
	return join_listing(s, error);
}

/* A part ends with the END page of the job whose separator opened it. */
static int
add(struct stored *s, const struct record *record, struct error *error)
{
	if (s->file == NULL) {
		if ((s->file = tmpfile()) == NULL)
			return no_room(error);
		fwrite(s->encoded, 1, recfile_encode_start(s->encoded, PRINTER),
		    s->file);
	}
	fwrite(s->encoded, 1, recfile_encode(s->encoded, record), s->file);
	s->printed |= !paper_blank(record);
	if (!s->begun && !paper_block_letters(record)) {
		s->id.opening = frame_banner(&s->reading, record, &s->id);
		s->begun = true;
	}
	if (s->id.opening != BANNER_NONE && paper_turns(record) &&
	    frame_is_banner(&s->reading, record, BANNER_END, &s->id.job))
		return end_part(s, true, error);
	return 0;
}

static int
add_line(struct stored *s, struct error *error)
{
	bool nothing = s->line.length == 0 && s->line.control == CONTROL_PLAIN;

	return nothing ? 0 : add(s, &s->line, error);
}

/* JES2 moves the paper after a line, so give that line a motion before one. */
static int
move_after(struct stored *s, const struct record *next, struct error *error)
{
	if (s->line.control != CONTROL_PLAIN &&
	    (s->line.control != CONTROL_SPACE(1) || !paper_turns(next))) {
		if (add_line(s, error) == -1)
			return -1;
		s->line.length = 0;
	}
	s->line.control = next->control & (uint8_t)~CONTROL_BEFORE;
	return 0;
}

int
stored_put(struct stored *s, const struct record *record, struct error *error)
{
	bool before = (record->control & CONTROL_BEFORE) != 0;

	if ((before && move_after(s, record, error) == -1) ||
	    add_line(s, error) == -1)
		return -1;
	s->line.control = before ? CONTROL_PLAIN : record->control;
	s->line.length = record->length;
	memcpy(s->data, record->data, record->length);
	return 0;
}

json_t *
stored_finish(struct stored *s, struct error *error)
{
	/* The last form feed is not stored. */
	if (s->line.length > 0 || s->line.control == CONTROL_SPACE(1))
		s->line.control = CONTROL_SKIP(1);
	if (add_line(s, error) == -1 ||
	    (s->printed &&
		end_part(s, s->id.opening == BANNER_NONE, error) == -1) ||
	    join_listing(s, error) == -1)
		return NULL;
	return json_incref(s->reports);
}
