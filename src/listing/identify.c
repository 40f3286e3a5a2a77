#include <hasp/phase.h>

#include "frame.h"
#include "head.h"

/* Far more than any job's log and JCL, and few enough to read in a moment. */
#define MAX_HEAD_RECORDS 100000

/* The statistics, and the lines before them that tell of a deletion. */
#define STATISTICS_RECORDS 20

/* Enough lines to tell a file of messages by. */
#define MAX_MESSAGE_LINES 200

static int
read_head(const struct reading *reading, struct recfile *file, off_t end,
    struct identity *id)
{
	struct record record;
	struct head head;
	int found = 0;

	head_init(&head, reading, id);
	for (int n = 0; n < MAX_HEAD_RECORDS &&
	     head.section < SECTION_MESSAGES && recfile_tell(file) != end &&
	     (found = recfile_next(file, &record)) == 1;
	     n++)
		head_read(&head, &record);
	id->lacks_messages = recfile_tell(file) == end &&
	    (id->end_mark || id->end_banner) && id->closing == CLOSING_NONE &&
	    head_lacks_messages(&head);
	head_free(&head);
	return found;
}

/* A deleted job's listing may resume among its cards; its end still tells. */
static int
read_tail(const struct reading *reading, struct recfile *file,
    const struct frame *frame, struct identity *id)
{
	struct identity tail = { 0 };
	struct record record;
	struct head head;
	int found = 0;

	recfile_seek(file, frame->note);
	for (int n = 0;
	     n < STATISTICS_RECORDS && recfile_tell(file) > frame->body; n++)
		if (recfile_previous(file, &record) == -1)
			return -1;
	head_init(&head, reading, &tail);
	head.section = SECTION_CARDS;
	head.cards.copy = true;
	while (head.section == SECTION_CARDS &&
	    (found = recfile_next(file, &record)) == 1)
		head_read(&head, &record);
	head_free(&head);
	id->deleted = tail.deleted;
	id->has_cause = tail.has_cause;
	return found;
}

/* Tells what print without a separator is. */
static int
find_kind(
    const struct reading *reading, struct recfile *file, struct identity *id)
{
	char text[PAPER_TEXT_SIZE];
	struct record record;
	bool ends_page = false;
	int found = 0, lines = 0;

	while (lines < MAX_MESSAGE_LINES && id->kind != OUTPUT_JOB &&
	    (found = recfile_next(file, &record)) == 1) {
		if (paper_setup(&record) || paper_blank(&record) ||
		    paper_note(reading, file, &record) != PHRASES)
			continue;
		paper_text(reading, &record, text);
		id->kind = dialect_match(
			       reading->dialect, PHRASE_CONSOLE, text, NULL) ?
		    OUTPUT_MESSAGES :
		    OUTPUT_JOB;
		ends_page = record.control == CONTROL_SKIP(1);
		lines++;
	}
	/* A job may print messages, but only a job's last line ends a page. */
	if (found == 0 && ends_page && id->kind == OUTPUT_MESSAGES)
		id->kind = OUTPUT_JOB;
	return found;
}

static int
identify_body(const struct reading *reading, struct recfile *file,
    const struct frame *frame, struct identity *id)
{
	struct record record;
	int found;

	recfile_seek(file, frame->body);
	if (id->opening != BANNER_NONE)
		id->kind = OUTPUT_JOB;
	if (STREAM_KIND(id->stream) != STREAM_PRINTER) {
		if ((found = recfile_next(file, &record)) != 1)
			return found;
		id->kind = OUTPUT_JOB;
		if (STREAM_KIND(id->stream) != STREAM_PUNCH)
			id->job.number = phase_job(&record);
		return found;
	}
	if (find_kind(reading, file, id) == -1)
		return -1;
	recfile_seek(file, frame->body);
	return id->kind == OUTPUT_JOB ?
	    read_head(reading, file, frame->note, id) :
	    0;
}

static int
identify(const struct reading *reading, struct recfile *file, bool tail,
    struct identity *id)
{
	struct frame frame;
	bool failed;

	if (file == NULL)
		return -1;
	failed = frame_open(reading, file, &frame, id) == -1 ||
	    (tail && frame_close(reading, file, &frame, id) == -1) ||
	    identify_body(reading, file, &frame, id) == -1;
	if (!failed && tail && id->opening == BANNER_CONT && !id->has_log)
		failed = read_tail(reading, file, &frame, id) == -1;
	return recfile_close(file) == -1 || failed ? -1 : 0;
}

int
listing_identify_several(const struct dialect *dialect,
    const struct codepage *codepage, const int *fds, size_t count,
    struct identity *id)
{
	return identify(&(struct reading){ dialect, codepage },
	    recfile_open_several(fds, count), true, id);
}

int
listing_identify(const struct dialect *dialect, const struct codepage *codepage,
    int fd, struct identity *id)
{
	return listing_identify_several(dialect, codepage, &fd, 1, id);
}

int
listing_identify_head(const struct dialect *dialect,
    const struct codepage *codepage, int fd, struct identity *id)
{
	return identify(&(struct reading){ dialect, codepage },
	    recfile_open(fd), false, id);
}
