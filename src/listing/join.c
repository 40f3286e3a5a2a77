#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include <hasp/alloc.h>
#include <hasp/doc.h>
#include <hasp/jcl.h>
#include <hasp/join.h>

#include "frame.h"
#include "head.h"
#include "seam.h"
#include "sieve.h"

#define MAX_WARNINGS 20
#define DIGEST_BASE UINT64_C(0x100000001b3)

/* Each costs a search, and a job can print what looks like one. */
#define MAX_BACKSPACES 200

struct part {
	struct recfile *file;
	struct frame frame;
	struct identity id;
	bool first; /* of its data set */
	bool last;
	bool whole; /* it runs to the output's own end */
};

struct join {
	const struct join_options *options;
	struct reading reading;
	struct error *error;
	json_t *report;

	struct identity id; /* by the first separator, and the head */
	struct head head;
	struct seam *seam;
	struct sieve sieve;
	uint64_t digest; /* of the data sets before the seam's */
	uint64_t records;
	uint64_t cards, blanks; /* of a punch's body, whatever else is put */
	unsigned backspaces;
	bool whole;	      /* what has been put reaches the output's end */
	enum closing closing; /* of the latest part */

	/* A blank card, kept back in case it is the host's own, at the end. */
	struct record blank;
	bool holding;

	struct record hidden;
	uint8_t hidden_data[RECORD_MAX];
};

void
join_warn(json_t *report, const char *kind, const char *text)
{
	json_t *warnings = json_object_get(report, "warnings");

	if (json_array_size(warnings) < MAX_WARNINGS)
		json_array_append_new(warnings,
		    json_pack(
			"{ssso}", "kind", kind, "text", doc_string(text)));
}

void
join_remark(json_t *report, const char *kind, const char *text)
{
	json_t *warnings = json_object_get(report, "warnings");
	size_t count = json_array_size(warnings);

	join_warn(report, kind, text);
	doc_set_flag(json_array_get(warnings, count), "harmless", true);
}

static void
warn_here(struct join *join, const char *kind, const char *what)
{
	bool print = STREAM_KIND(join->id.stream) == STREAM_PRINTER;
	char *text = xasprintf("after %s %" PRIu64 " %s",
	    print ? "line" : "card", join->records, what);

	join_warn(join->report, kind, text);
	free(text);
}

static void
warn_of_gap(struct join *join, const char *what)
{
	warn_here(join, "gap", what);
	if (join->head.section != SECTION_DONE)
		join->head.broken = true;
}

static int
read_failure(struct join *join)
{
	return error_errno(join->error, "cannot read the output in the spool");
}

static int
put_part(struct join *join, const struct record *record, enum listing_part part)
{
	join->records++;
	return sieve_put(&join->sieve, record, part, join->error);
}

static int
put(struct join *join, const struct record *record)
{
	return put_part(join, record, LISTING_NONE);
}

static int
release_blank(struct join *join)
{
	bool holding = join->holding;

	join->holding = false;
	return holding ? put(join, &join->blank) : 0;
}

/* The blank card that ends a data set is the host's, like a separator. */
static int
drop_blank(struct join *join)
{
	join->cards -= join->holding;
	join->blanks -= join->holding;
	join->holding &= join->options->separators;
	return release_blank(join);
}

static int
put_card(struct join *join, const struct record *record)
{
	bool blank = (record->control & CONTROL_COLUMN_BINARY) == 0 &&
	    paper_blank(record);

	join->cards++;
	join->blanks += blank;
	if (release_blank(join) == -1)
		return -1;
	if (!blank || join->id.opening == BANNER_NONE)
		return put(join, record);
	join->blank = (struct record){ record->stream, record->control, 0,
		(const uint8_t *)"" };
	join->holding = true;
	return 0;
}

/* JES2 lists a deleted or copied job's cards as they were read. */
static const struct record *
hide_password(struct join *join, const struct record *record)
{
	if (!jcl_shows_password(record->data, record->length))
		return record;
	join->hidden = *record;
	join->hidden.data =
	    memcpy(join->hidden_data, record->data, record->length);
	jcl_hide_password(join->hidden_data, record->length);
	return &join->hidden;
}

/* Puts a record of the body, unless it has come before. */
static int
offer(struct join *join, const struct record *record)
{
	enum stream_kind kind = STREAM_KIND(record->stream);

	if (paper_setup(record))
		return record->control == CONTROL_LOAD_FCB ? put(join, record) :
							     0;
	if (!seam_admit(join->seam, record))
		return 0;
	join->whole = false;
	record = hide_password(join, record);
	if (kind == STREAM_PRINTER)
		return put_part(join, record, head_read(&join->head, record));
	return kind == STREAM_PUNCH ? put_card(join, record) :
				      put(join, record);
}

/* Puts some of what surrounds the body, or only the forms that it loads. */
static int
copy_frame(
    struct join *join, struct part *part, off_t from, off_t to, bool wanted)
{
	struct record record;

	for (recfile_seek(part->file, from); recfile_tell(part->file) < to;) {
		if (recfile_next(part->file, &record) != 1)
			return read_failure(join);
		if ((paper_setup(&record) ? record.control == CONTROL_LOAD_FCB :
					    wanted) &&
		    put(join, &record) == -1)
			return -1;
	}
	return 0;
}

/* Returns how the records at the position fit, or -1. */
static int
resume(struct join *join, const struct part *part)
{
	bool new_part = recfile_tell(part->file) == part->frame.body;
	enum stream_kind kind = STREAM_KIND(part->id.stream);
	bool print = kind == STREAM_PRINTER;
	bool marked = !print && kind != STREAM_PUNCH;
	const struct sequel sequel = { .file = part->file,
		.end = part->frame.note,
		.new_part = new_part,
		.from_top = marked ||
		    (new_part && print &&
			(part->id.opening == BANNER_START ||
			    join->closing == CLOSING_RESTARTED)),
		.after_end = new_part && join->whole,
		.whole = part->whole };
	int fit = seam_resume(join->seam, &sequel);

	/* In plots and paper tape, restart markers settle what is left. */
	if (marked && fit != -1)
		return fit;
	if (fit == FIT_DOUBTFUL)
		warn_here(join, "seam",
		    "the host started again, and some may be repeated");
	else if (fit == FIT_NONE)
		warn_of_gap(
		    join, "the host started again, and some may be missing");
	return fit == -1 ? read_failure(join) : fit;
}

/* The host's note lies between `from` and the position. */
static int
follow_note(struct join *join, struct part *part, enum phrase note, off_t from)
{
	if (note == PHRASE_BACKSPACED && join->backspaces++ < MAX_BACKSPACES) {
		int fit = resume(join, part);

		if (fit == -1)
			return -1;
		/* If nothing comes again, the job may have printed it. */
		if (seam_repeating(join->seam)) {
			warn_here(join, "seam",
			    "the host's operator backspaced the printer; "
			    "the lines that came twice are dropped");
			return 0;
		}
	} else if (note == PHRASE_FORWARD_SPACED) {
		warn_of_gap(join, "the host's operator skipped part of it");
	} else if (note == PHRASE_UNREADABLE) {
		warn_of_gap(join, "the host could not read part of it");
	}
	seam_break(join->seam);
	return copy_frame(join, part, from, recfile_tell(part->file), true);
}

/* Reads a record, or else a note with the blank lines before it. */
static int
next_record(struct join *join, struct part *part, struct record *record,
    enum phrase *note)
{
	off_t at = recfile_tell(part->file);

	for (unsigned lines = 0;;) {
		unsigned more;

		if (recfile_next(part->file, record) != 1)
			return read_failure(join);
		*note = paper_note(&join->reading, part->file, record);
		more = paper_spaces_note(record);
		if (*note != PHRASES || lines + more == 0)
			return 0;
		if (more == 0 || (lines += more) > PAPER_NOTE_SPACE ||
		    recfile_tell(part->file) == part->frame.note)
			break;
	}
	recfile_seek(part->file, at);
	return recfile_next(part->file, record) == 1 ? 0 : read_failure(join);
}

static int
copy_body(struct join *join, struct part *part)
{
	struct record record;
	enum phrase note = PHRASES;
	off_t at;

	recfile_seek(part->file, part->frame.body);
	if (!part->first && resume(join, part) == -1)
		return -1;
	while ((at = recfile_tell(part->file)) < part->frame.note)
		if (next_record(join, part, &record, &note) == -1 ||
		    (note == PHRASES ? offer(join, &record) :
				       follow_note(join, part, note, at)) == -1)
			return -1;
	return 0;
}

static int
copy_part(struct join *join, struct part *part)
{
	const struct frame *frame = &part->frame;
	bool separators = join->options->separators;
	bool opens =
	    join->records == 0 && (frame->body < frame->note || part->last);

	if (join->id.opening == BANNER_NONE &&
	    join->head.section == SECTION_NONE)
		join->id = part->id;
	if (copy_frame(join, part, RECFILE_START, frame->body,
		separators && opens) == -1 ||
	    copy_body(join, part) == -1)
		return -1;
	join->whole |= part->whole;
	join->closing = part->id.closing;
	if (!part->last)
		return 0;
	if (drop_blank(join) == -1)
		return -1;
	if (copy_frame(join, part, frame->note, frame->trailer, true) == -1)
		return -1;
	return copy_frame(join, part, frame->trailer, frame->end, separators);
}

/* Says so if what has been put stops short of its end. */
static void
check_end(struct join *join)
{
	if (join->whole)
		return;
	if (join->closing == CLOSING_DELETED)
		warn_here(join, "cancelled", "it was cancelled at the host");
	else
		warn_here(join, "no-end", "it stops, and its end never came");
}

static uint64_t
digest(const struct join *join)
{
	return join->digest * DIGEST_BASE + seam_digest(join->seam);
}

/* Nothing in a data set is a repeat of another's, however alike they are. */
static int
begin_piece(struct join *join, const struct part *part)
{
	if (join->seam != NULL) {
		check_end(join);
		head_end_dataset(&join->head, join->whole);
		if (part->id.opening == BANNER_CONT)
			warn_of_gap(join, "some may be missing");
		join->digest = digest(join);
		seam_close(join->seam);
	}
	join->seam = seam_open(&join->reading, part->id.stream);
	join->whole = false;
	return drop_blank(join);
}

/* Takes a part, with those that go on exactly from it. */
static int
add_part(struct join *join, const int *fds, size_t count, bool first, bool last)
{
	struct part part = { .file = recfile_open_several(fds, count),
		.first = first,
		.last = last };
	int result;

	if (part.file == NULL ||
	    frame_open(&join->reading, part.file, &part.frame, &part.id) ==
		-1 ||
	    frame_close(&join->reading, part.file, &part.frame, &part.id) ==
		-1) {
		recfile_close(part.file);
		return read_failure(join);
	}
	part.whole = (part.id.end_mark || part.id.end_banner) &&
	    part.id.closing == CLOSING_NONE &&
	    !(last && join->options->cut != CUT_NONE);
	result = first && begin_piece(join, &part) == -1 ?
	    -1 :
	    copy_part(join, &part);
	return recfile_close(part.file) == -1 ? read_failure(join) : result;
}

static enum join_tie
tie_of(const struct join_options *options, size_t i)
{
	if (i == 0)
		return JOIN_PIECE;
	return options->ties != NULL ? options->ties[i] : JOIN_RESUMES;
}

static void
finish_report(struct join *join)
{
	static const char *const cuts[] = {
		[CUT_AT_LIMIT] = "it was cut at the size limit",
		[CUT_BY_OPERATOR] = "the operator cancelled the rest of it",
		[CUT_FOR_ROOM] = "it was cut, as the spool's disk had no room",
	};
	json_t *result = head_result(&join->head, join->whole);

	if (join->id.opening == BANNER_CONT && !join->id.has_log)
		join_warn(join->report, "gap", "its beginning may be missing");
	if (join->options->cut != CUT_NONE)
		warn_here(join, "truncated", cuts[join->options->cut]);
	else
		check_end(join);
	json_object_set_new(join->report, "job",
	    json_pack("{sosI}", "name", doc_string(join->id.job.name), "number",
		(json_int_t)(join->id.job.type == JOB_BATCH ?
			join->id.job.number :
			0)));
	doc_set_text(join->report, "device", join->id.device);
	if (result != NULL)
		json_object_set_new(join->report, "result", result);
	doc_set_number(join->report, "separator", join->id.banner_columns);
	doc_set_number(join->report, "records", (int64_t)join->records);
	doc_set_number(join->report, "cards", (int64_t)join->cards);
	doc_set_number(join->report, "blanks", (int64_t)join->blanks);
	json_object_set_new(
	    join->report, "digest", json_sprintf("%016" PRIx64, digest(join)));
}

json_t *
join_parts(const struct join_options *options, const int *fds, size_t count,
    struct error *error)
{
	struct join join = { .options = options,
		.reading = { options->dialect, options->codepage },
		.error = error,
		.sieve = { .options = options },
		.report = json_pack("{s[]}", "warnings") };
	int result = 0;

	head_init(&join.head, &join.reading, &join.id);
	for (size_t i = 0, end; i < count && result == 0; i = end) {
		for (end = i + 1;
		     end < count && tie_of(options, end) == JOIN_CONTINUES;)
			end++;
		result = add_part(&join, fds + i, end - i,
		    tie_of(options, i) == JOIN_PIECE, end == count);
	}
	if (result == 0)
		result = sieve_finish(&join.sieve, error);
	if (result == 0)
		finish_report(&join);
	sieve_free(&join.sieve);
	head_free(&join.head);
	seam_close(join.seam);
	if (result == 0)
		return join.report;
	json_decref(join.report);
	return NULL;
}
