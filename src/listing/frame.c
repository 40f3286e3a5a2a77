#include <string.h>

#include "frame.h"

/* A separator is one page, so no search for its bounds goes further. */
#define MAX_SEPARATOR_RECORDS 300

/* Two rows, for the job's name and for its number. */
#define BLOCK_LETTER_LINES 24

/* A lace card has eight fields: four for the room, and four for the number. */
#define LACE_FIELD_COLUMNS 10
#define LACE_NUMBER_COLUMN 40
#define LACE_EDGE 0x6a
#define LACE_ZERO 0x70
#define LACE_ONE 0x91

enum banner
frame_banner(const struct reading *reading, const struct record *record,
    struct identity *id)
{
	static const enum phrase phrases[] = { [BANNER_START] = PHRASE_START,
		[BANNER_CONT] = PHRASE_CONT,
		[BANNER_END] = PHRASE_END };
	char text[PAPER_TEXT_SIZE];
	struct match match;

	paper_text(reading, record, text);
	for (enum banner b = BANNER_START; b <= BANNER_END; b++) {
		if (dialect_match(reading->dialect, phrases[b], text, &match)) {
			match_job(&match, &id->job);
			id->class = *match.field[FIELD_CLASS].at;
			id->room = match_room(&match);
			match_text(&match, FIELD_DEVICE, id->device,
			    sizeof(id->device));
			return b;
		}
	}
	return BANNER_NONE;
}

enum banner
listing_banner(const struct dialect *dialect, const struct codepage *codepage,
    const struct record *record)
{
	struct identity unwanted;
	size_t i = 0;

	while (i < record->length && record->data[i] == EBCDIC_BLANK)
		i++;
	if (i == record->length ||
	    !dialect_banner_initial(
		dialect, codepage->printable[record->data[i]]))
		return BANNER_NONE;
	return frame_banner(
	    &(struct reading){ dialect, codepage }, record, &unwanted);
}

bool
frame_is_banner(const struct reading *reading, const struct record *record,
    enum banner banner, const struct job_id *job)
{
	struct identity id = { 0 };

	return frame_banner(reading, record, &id) == banner &&
	    id.job.type == job->type && id.job.number == job->number &&
	    strcmp(id.job.name, job->name) == 0;
}

/* Passes the printer's set-up, and the skip that starts a session. */
static int
skip_preamble(struct recfile *file, struct frame *frame)
{
	struct record record;
	int found;

	while (
	    (found = recfile_next(file, &record)) == 1 && paper_setup(&record))
		frame->body = recfile_tell(file);
	if (found == 1 && paper_blank(&record) && paper_turns(&record))
		frame->body = recfile_tell(file);
	recfile_seek(file, frame->body);
	return found;
}

/* Reads the first line that is neither blank nor block letters. */
static int
skip_letters(struct recfile *file, struct frame *frame, struct record *record)
{
	for (int n = 0; n < MAX_SEPARATOR_RECORDS; n++) {
		int found = recfile_next(file, record);

		if (found != 1)
			return found;
		if (paper_setup(record) || paper_blank(record))
			continue;
		if (!paper_block_letters(record) || paper_turns(record))
			return 1;
		frame->block_letters = true;
	}
	return 0;
}

/*
 * Reads on from a separator's first line, and stops at the next page.  0 if
 * anything else is on its page, for then a job has printed it.
 */
static int
finish_opening(const struct reading *reading, struct recfile *file,
    struct record *record, struct frame *frame, const struct identity *id)
{
	for (int n = 0; n < MAX_SEPARATOR_RECORDS; n++) {
		off_t at = recfile_tell(file);
		int found;

		if (!paper_blank(record))
			frame->banner_lines++;
		if (record->control == CONTROL_SKIP(1))
			return 1;
		if ((found = recfile_next(file, record)) != 1)
			return found == -1 ? -1 : 1;
		if (record->control == (CONTROL_SKIP(1) | CONTROL_BEFORE)) {
			recfile_seek(file, at);
			return 1;
		}
		if (!paper_blank(record) &&
		    !frame_is_banner(reading, record, id->opening, &id->job))
			break;
	}
	return 0;
}

static int
open_print(const struct reading *reading, struct recfile *file,
    struct frame *frame, struct identity *id)
{
	struct identity claimed = *id;
	struct record record;
	int found;

	if ((found = skip_preamble(file, frame)) != 1 ||
	    (found = skip_letters(file, frame, &record)) != 1)
		return found;
	claimed.opening = frame_banner(reading, &record, &claimed);
	if (claimed.opening == BANNER_NONE || claimed.opening == BANNER_END)
		return 0;
	claimed.banner_columns =
	    (unsigned)record_trim(record.data, record.length);
	found = finish_opening(reading, file, &record, frame, &claimed);
	if (found == 1) {
		*id = claimed;
		frame->body = recfile_tell(file);
	}
	return found;
}

/* Reads half of a lace card.  The count of its digits, or -1. */
static int
parse_lace(const uint8_t *half, unsigned *number)
{
	int digits = 0;

	*number = 0;
	for (size_t at = 0; at < LACE_NUMBER_COLUMN; at += LACE_FIELD_COLUMNS) {
		const uint8_t *field = half + at, code = field[1];

		if (field[0] != LACE_EDGE ||
		    field[LACE_FIELD_COLUMNS - 1] != LACE_EDGE ||
		    memcmp(field + 1, field + 2, LACE_FIELD_COLUMNS - 3) != 0)
			return -1;
		if (code == LACE_ZERO)
			*number *= 10;
		else if (code >= LACE_ONE && code < LACE_ONE + 9)
			*number = *number * 10 + 1 + code - LACE_ONE;
		else
			continue;
		digits++;
	}
	return digits;
}

static int
open_punch(struct recfile *file, struct frame *frame, struct identity *id)
{
	struct record card;
	unsigned number, room;
	int found = recfile_next(file, &card), digits;

	if (found != 1 || card.length != CARD_COLUMNS ||
	    parse_lace(card.data + LACE_NUMBER_COLUMN, &number) == -1 ||
	    (digits = parse_lace(card.data, &room)) == -1)
		return found;
	id->room = digits == LACE_NUMBER_COLUMN / LACE_FIELD_COLUMNS ? room : 0;
	id->opening = BANNER_START;
	id->job.number = number;
	id->banner_columns = CARD_COLUMNS;
	frame->body = recfile_tell(file);
	if ((found = recfile_next(file, &card)) == 1 && paper_blank(&card))
		frame->body = recfile_tell(file);
	return found;
}

int
frame_open(const struct reading *reading, struct recfile *file,
    struct frame *frame, struct identity *id)
{
	int found = 0;

	*frame = (struct frame){ .body = RECFILE_START };
	*id =
	    (struct identity){ .stream = recfile_stream(file), .punched = -1 };
	recfile_seek(file, RECFILE_START);
	if (STREAM_KIND(id->stream) == STREAM_PRINTER)
		found = open_print(reading, file, frame, id);
	else if (STREAM_KIND(id->stream) == STREAM_PUNCH)
		found = open_punch(file, frame, id);
	return found == -1 ? -1 : 0;
}

static int
previous_in_body(
    struct recfile *file, const struct frame *frame, struct record *record)
{
	return recfile_tell(file) > frame->body ?
	    recfile_previous(file, record) :
	    0;
}

/* The END separator has its own page, and no more lines than the opening. */
static int
find_end_banner(const struct reading *reading, struct recfile *file,
    struct frame *frame, struct identity *id)
{
	struct record record;
	unsigned lines = 0;
	int found = 0;

	for (int n = 0;
	     n < MAX_SEPARATOR_RECORDS && lines < frame->banner_lines &&
	     (found = previous_in_body(file, frame, &record)) == 1;
	     n++) {
		if (lines == 0 && paper_blank(&record))
			continue;
		if ((lines > 0 && record.control == CONTROL_SKIP(1)) ||
		    !frame_is_banner(reading, &record, BANNER_END, &id->job))
			break;
		frame->trailer = recfile_tell(file);
		id->end_banner = true;
		lines++;
	}
	return found;
}

/* Takes in the block letters, if they are all that is on the page. */
static int
find_end_letters(struct recfile *file, struct frame *frame)
{
	recfile_seek(file, frame->trailer);
	for (int n = 0; n < MAX_SEPARATOR_RECORDS; n++) {
		off_t at = recfile_tell(file);
		struct record record;
		int found = previous_in_body(file, frame, &record);

		if (found == -1)
			return -1;
		if (found == 0 || record.control == CONTROL_SKIP(1)) {
			frame->trailer = at;
			break;
		}
		if (!paper_block_letters(&record))
			break;
	}
	return 0;
}

/* Reads the next line that is printed, from *at. */
static int
next_printed(struct recfile *file, off_t *at, struct record *record)
{
	int found;

	recfile_seek(file, *at);
	while ((found = recfile_next(file, record)) == 1 &&
	    (paper_blank(record) || paper_setup(record)))
		continue;
	*at = recfile_tell(file);
	return found;
}

/*
 * A cut may leave only the END page's block letters.  With no line to name
 * them, they are known by being the same as those of the opening separator.
 */
static int
find_cut_letters(struct recfile *file, struct frame *frame)
{
	off_t opening = RECFILE_START, closing;
	uint8_t line[PAPER_COLUMNS];
	struct record record;
	int found, lines = 0;

	if (find_end_letters(file, frame) == -1)
		return -1;
	closing = frame->trailer;
	while ((found = next_printed(file, &closing, &record)) == 1) {
		size_t length = record_trim(record.data, record.length);

		if (length > sizeof(line))
			break;
		memcpy(line, record.data, length);
		if (next_printed(file, &opening, &record) != 1 ||
		    record_trim(record.data, record.length) != length ||
		    memcmp(line, record.data, length) != 0)
			break;
		lines++;
	}
	if (found != 0 || lines == 0)
		frame->trailer = frame->end;
	return found;
}

static int
find_note(const struct reading *reading, struct recfile *file,
    struct frame *frame, struct identity *id)
{
	static const enum closing closings[PHRASES + 1] = {
		[PHRASE_INTERRUPTED] = CLOSING_INTERRUPTED,
		[PHRASE_RESTARTED] = CLOSING_RESTARTED,
		[PHRASE_CANCELLED] = CLOSING_DELETED,
	};
	struct record record;
	int found;

	frame->note = frame->trailer;
	recfile_seek(file, frame->trailer);
	if ((found = previous_in_body(file, frame, &record)) != 1 ||
	    (found = recfile_next(file, &record)) != 1)
		return found;
	id->closing = closings[paper_note(reading, file, &record)];
	if (id->closing == CLOSING_NONE)
		return 0;
	if ((found = recfile_previous(file, &record)) != 1)
		return found;
	frame->note = recfile_tell(file);
	for (unsigned lines = 0;
	     (found = previous_in_body(file, frame, &record)) == 1 &&
	     paper_spaces_note(&record) > 0 &&
	     (lines += paper_spaces_note(&record)) <= PAPER_NOTE_SPACE;)
		frame->note = recfile_tell(file);
	return found;
}

/* No page has ended, so the host has taken no checkpoint within it. */
static int
find_fragment(const struct reading *reading, struct recfile *file,
    const struct frame *frame, struct identity *id)
{
	struct record record;
	unsigned lines = 0;
	int found;

	recfile_seek(file, frame->body);
	while ((found = recfile_next(file, &record)) == 1) {
		if (paper_setup(&record))
			continue;
		if (paper_turns(&record) ||
		    (!paper_blank(&record) &&
			(!paper_large_letters(reading, &record) ||
			    ++lines > BLOCK_LETTER_LINES)))
			return 0;
	}
	id->fragment = lines > 0;
	return found;
}

int
frame_close(const struct reading *reading, struct recfile *file,
    struct frame *frame, struct identity *id)
{
	int found = recfile_seek_end(file);

	if (found == -1)
		return -1;
	id->end_mark = found == 1;
	frame->note = frame->trailer = frame->end = recfile_tell(file);
	if (STREAM_KIND(id->stream) != STREAM_PRINTER)
		return 0;
	if (id->opening == BANNER_NONE && !id->end_mark &&
	    find_fragment(reading, file, frame, id) == -1)
		return -1;
	if (id->opening != BANNER_NONE &&
	    find_end_banner(reading, file, frame, id) == -1)
		return -1;
	if (id->end_banner && frame->block_letters &&
	    find_end_letters(file, frame) == -1)
		return -1;
	if (id->opening != BANNER_NONE && frame->block_letters &&
	    !id->end_banner && !id->end_mark &&
	    find_cut_letters(file, frame) == -1)
		return -1;
	return find_note(reading, file, frame, id) == -1 ? -1 : 0;
}
