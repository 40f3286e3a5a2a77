/* The records of each of a job's data sets, as a printer or punch gets them. */
#include <string.h>

#include "canned.h"
#include "options.h"
#include "reader.h"
#include "run.h"

#define NOTICE_COLUMNS 79

static void
print_lines(struct carriage *c, const struct lines *lines)
{
	char text[TEXT_SIZE];

	for (size_t at = 0, length; at < lines->size; at += length + 1) {
		length = strcspn(lines->text + at, "\n");
		snprintf(
		    text, sizeof(text), "%.*s", (int)length, lines->text + at);
		carriage_text(c, CONTROL_SPACE(1), text);
	}
}

static void
print_extent(
    struct run *run, struct carriage *c, const struct extent *extent, char kind)
{
	struct record record;

	for (off_t at = extent->start;
	     at < extent->end && volume_read(&run->work, &at, &record);) {
		if (record.control == CONTROL_PATTERN)
			carriage_line(
			    c, CONTROL_PATTERN, record.data, record.length);
		else
			carriage_record(c, kind, &record);
	}
	carriage_end_dataset(c);
}

static void
punch_extent(struct run *run, struct volume *out, const struct dd *dd)
{
	struct record card;

	for (off_t at = dd->data.start;
	     at < dd->data.end && volume_read(&run->work, &at, &card);) {
		if (card.control != CONTROL_PATTERN)
			card.control = card.control & CONTROL_COLUMN_BINARY ?
			    CONTROL_PLAIN | CONTROL_COLUMN_BINARY :
			    CONTROL_PUNCH;
		volume_add(out, card.control, card.data, card.length);
	}
	volume_add_text(out, CONTROL_PUNCH, "");
}

bool
dd_has_output(const struct dd *dd)
{
	return dd->kind == DD_SYSOUT && dd->data.records > 0;
}

static uint32_t
count_records(const struct run *run, enum queue queue)
{
	uint32_t count = 0;

	if (queue == QUEUE_PRINT)
		count = run->log.count + run->jcl.records + run->errors.count +
		    run->messages.count;
	for (size_t i = 0; i < run->ndds; i++)
		if (dd_has_output(&run->dds[i]) && run->dds[i].queue == queue)
			count += run->dds[i].data.records;
	return count;
}

static void
print_figure(struct carriage *c, const char *figure, const char *meaning)
{
	char text[TEXT_SIZE];

	snprintf(text, sizeof(text), "%10s %s", figure, meaning);
	carriage_text(c, CONTROL_SPACE(2), "");
	carriage_text(c, CONTROL_SPACE(1), text);
}

static void
print_statistics(const struct run *run, struct carriage *c)
{
	char field[FIELD_SIZE];

	carriage_text(c, CONTROL_SPACE(1), "------ JES2 JOB STATISTICS ------");
	if (run->started)
		print_figure(
		    c, text_now(field, "%d %b %y"), "JOB EXECUTION DATE");
	print_figure(c, text_count(field, run->job->r.cards), "CARDS READ");
	print_figure(c, text_count(field, count_records(run, QUEUE_PRINT)),
	    "SYSOUT PRINT RECORDS");
	print_figure(c, text_count(field, count_records(run, QUEUE_PUNCH)),
	    "SYSOUT PUNCH RECORDS");
	print_figure(c, "0.00", "MINUTES EXECUTION TIME");
	carriage_end_dataset(c);
}

static void
print_log(const struct run *run, struct carriage *c)
{
	char title[TEXT_SIZE];

	snprintf(title, sizeof(title), "%71s",
	    options.hasp2 ? "H A S P   J O B   L O G" :
			    "J E S 2   J O B   L O G");
	carriage_text(c, CONTROL_SPACE(3), title);
	print_lines(c, &run->log);
	carriage_text(c, CONTROL_SPACE(2), "");
	print_statistics(run, c);
}

/* The text in the middle of a row of asterisks. */
static void
print_notice(struct carriage *c, uint8_t control, const char *text)
{
	char row[NOTICE_COLUMNS + 1] = "", line[TEXT_SIZE];
	int spare = NOTICE_COLUMNS - 2 - (int)strlen(text);

	memset(row, '*', NOTICE_COLUMNS);
	snprintf(line, sizeof(line), "%.*s %s %.*s", spare / 2, row, text,
	    spare - spare / 2, row);
	carriage_text(c, control, line);
}

static uint32_t
print_cards(struct run *run, struct carriage *c)
{
	const struct job_record *r = &run->job->r;
	char text[TEXT_SIZE];
	struct record card;
	uint32_t count = 0;

	for (off_t at = RECFILE_START;
	     at < r->deck_size && volume_read(&run->work, &at, &card);) {
		if (r->deleted && (card.control & (CARD_DATA | CARD_DELIMITER)))
			continue;
		if (count++ == 0) {
			text_from_ebcdic(text, 72, card.data, card.length);
			snprintf(text + 72, NAME_SIZE, "JOB %4u", r->number);
			carriage_text(c, CONTROL_SPACE(1), text);
		} else {
			carriage_record(c, '\0', &card);
		}
	}
	return count;
}

/* What is printed for a job that was deleted, or only to be copied. */
static uint32_t
print_unconverted(struct run *run, struct carriage *c)
{
	const struct job_record *r = &run->job->r;
	bool complaint = r->complaint[0] != '\0';
	uint32_t cards = print_cards(run, c);

	carriage_text(c, CONTROL_SPACE(r->deleted && !complaint ? 3 : 2), "");
	if (complaint)
		print_notice(c, CONTROL_SPACE(3), r->complaint);
	if (r->deleted)
		print_notice(c,
		    options.hercules ? CONTROL_PLAIN : CONTROL_SPACE(2),
		    "JOB DELETED BY JES2 OR CANCELLED BY OPERATOR BEFORE EXECUTION");
	/* Only for a remote is that motion merged into the line before. */
	if (r->deleted && options.hercules)
		carriage_text(c, CONTROL_SPACE(2), "");
	print_statistics(run, c);
	return cards;
}

bool
sysout_has_system(const struct run *run, enum system_dataset which)
{
	const struct job_record *r = &run->job->r;

	if (r->deleted || r->typrun == TYPRUN_COPY ||
	    canned_find(r->name) != NULL)
		return which == SYSTEM_JCL;
	return which != SYSTEM_LOG || !r->no_log;
}

static void
write_jcl(struct run *run, struct carriage *c, struct output *o)
{
	const struct job_record *r = &run->job->r;
	const char *canned = canned_find(r->name);

	if (r->deleted || r->typrun == TYPRUN_COPY) {
		o->records += print_unconverted(run, c);
	} else if (canned != NULL) {
		o->page_lines = 0;
		o->records += canned_print(canned, r->number, c);
		carriage_end_dataset(c);
	} else {
		o->records += run->jcl.records;
		print_extent(run, c, &run->jcl, '\0');
	}
}

void
sysout_write_system(struct run *run, struct carriage *c, struct output *o,
    enum system_dataset which)
{
	if (which == SYSTEM_LOG) {
		o->records += run->log.count;
		print_log(run, c);
	} else if (which == SYSTEM_JCL) {
		write_jcl(run, c, o);
	} else {
		o->records += run->errors.count + run->messages.count;
		print_lines(c, &run->errors);
		print_lines(c, &run->messages);
		/* MVS writes them with ASA control, which spaces before a line.
		 */
		c->control = CONTROL_PLAIN;
		carriage_end_dataset(c);
	}
}

static bool
is_last(const struct run *run, const struct dd *dd)
{
	for (const struct dd *d = dd + 1; d < run->dds + run->ndds; d++)
		if (dd_has_output(d) && d->output == dd->output)
			return false;
	return true;
}

void
sysout_write(
    struct run *run, struct carriage *c, struct output *o, const struct dd *dd)
{
	for (unsigned copy = 0; copy < dd->copies && c->out->size < WORK_MAX;
	     copy++) {
		o->records += dd->data.records;
		if (dd->queue == QUEUE_PRINT)
			print_extent(run, c, &dd->data, dd->carriage);
		else if (dd->queue == QUEUE_PUNCH)
			punch_extent(run, c->out, dd);
		else
			media_copy(run, c->out, dd,
			    o->records - dd->data.records,
			    copy + 1 == dd->copies && is_last(run, dd));
	}
}
