#include <stdlib.h>
#include <string.h>

#include "carriage.h"
#include "console.h"
#include "feed.h"
#include "options.h"

#define CHECKPOINT_CARDS 100

/* In a 3211's forms control buffer, beside a line's channel. */
#define FCB_EIGHT_LINES 0x10 /* to the inch, in the first byte */
#define FCB_END 0x10

static bool
is_print(const struct feed *f)
{
	return f->output->queue == QUEUE_PRINT;
}

static struct feed_record *
add(struct feed *f, uint8_t control)
{
	struct feed_record *record =
	    &f->ready[(f->first + f->count++) % FEED_READY];

	record->control = control;
	record->length = record->spacing = 0;
	record->page = f->page;
	return record;
}

bool
feed_open(struct feed *f, const struct job *job, const struct output *output,
    const char *device, bool separators)
{
	char name[STORE_NAME_SIZE];

	f->job = job;
	f->output = output;
	f->device = device;
	f->separators = separators && !output->bare;
	f->at = f->page = f->top = f->previous_top = output->checkpoint;
	f->lines = 0;
	f->first = f->count = 0;
	f->ended = false;
	return volume_open(&f->file, store_name(name, job->r.number, "out"));
}

void
feed_close(struct feed *f)
{
	volume_close(&f->file);
}

void
feed_insert(struct feed *f, uint8_t control, const char *text)
{
	struct feed_record *record = add(f, control);

	record->length = text_to_ebcdic(record->data, text);
}

static void
insert_last_on_page(struct feed *f, const char *text)
{
	struct feed_record *record = add(f, CONTROL_SKIP(1));

	record->length = text_to_ebcdic(record->data, text);
	record->spacing = CONTROL_SPACE(1);
}

/* Eleven inches, with a channel at every fifth line. */
void
feed_insert_fcb(struct feed *f)
{
	struct feed_record *image = add(f, CONTROL_LOAD_FCB);
	bool eight = f->output->fcb[0] == '8';

	image->length = eight ? 88 : 66;
	memset(image->data, 0, image->length);
	for (uint8_t channel = 1; channel <= 12; channel++)
		image->data[5 * (channel - 1)] = channel;
	if (eight)
		image->data[0] |= FCB_EIGHT_LINES;
	image->data[image->length - 1] |= FCB_END;
}

static void
insert_banner(struct feed *f, const char *word)
{
	const struct job_record *r = &f->job->r;
	unsigned banners = options.separator_lines;
	char line[TEXT_SIZE];

	if (banners >= SEPARATOR_BLOCKED) {
		banners -= SEPARATOR_BLOCKED - 1;
		for (int i = 0; i < SEPARATOR_LETTER_RECORDS; i++)
			feed_insert(f,
			    separator_letters(line, r, f->output->class, i),
			    line);
	}
	separator_banner(line, r, f->output->class, word, f->device);
	while (--banners > 0)
		feed_insert(f, CONTROL_SPACE(1), line);
	insert_last_on_page(f, line);
}

void
feed_insert_separator(struct feed *f, bool blank_card)
{
	struct feed_record *lace;

	if (!f->separators)
		return;
	if (is_print(f)) {
		insert_banner(f, f->output->begun ? "CONT " : "START");
		return;
	}
	lace = add(f, CONTROL_PUNCH);
	lace->length = CARD_COLUMNS;
	separator_lace(lace->data, &f->job->r);
	if (blank_card)
		add(f, CONTROL_PUNCH);
	f->lines = 1U + blank_card;
}

/* Makes the next of a pattern's lines, and says whether it was the last. */
static bool
expand(struct feed *f, const struct record *pattern, struct feed_record *out)
{
	char count[FIELD_SIZE], text[TEXT_SIZE];
	bool last;

	text_from_ebcdic(
	    count, sizeof(count) - 1, pattern->data, pattern->length);
	last = ++f->at.line >= strtoul(count, NULL, 10);
	snprintf(text, sizeof(text),
	    "LINE %04u OF %s THE QUICK BROWN FOX JUMPS OVER THE LAZY DOG",
	    f->at.line, text_trim(count));
	out->length = text_to_ebcdic(out->data, text);
	out->control = !is_print(f) ? CONTROL_PUNCH :
	    last		    ? CONTROL_DATASET_END :
				      CONTROL_SPACE(1);
	return last;
}

static bool
read_data(struct feed *f, struct feed_record *out)
{
	off_t next = f->at.offset;
	struct record record;

	if (next >= f->output->end || !volume_read(&f->file, &next, &record))
		return false;
	if (record.control != CONTROL_PATTERN) {
		out->control = record.control;
		out->length = record.length;
		memcpy(out->data, record.data, record.length);
	} else if (!expand(f, &record, out)) {
		return true;
	}
	f->at = (struct position){ .offset = next };
	return true;
}

static void
new_page(struct feed *f, struct position top)
{
	f->lines = 0;
	if (top.offset < f->output->end)
		f->page = f->top = top;
}

/*
 * A page that overflows is checkpointed at the line that filled it, so JES2
 * prints that line again when it resumes, and breaks later pages elsewhere.
 */
static void
paginate(struct feed *f, struct feed_record *line, struct position here)
{
	struct position before = f->top;

	line->spacing = 0;
	if (line->control >= CONTROL_DATASET_END_UNSPACED) {
		line->spacing =
		    CONTROL_SPACE(line->control == CONTROL_DATASET_END);
		line->control = CONTROL_SKIP(1);
		f->lines = 0;
		f->top = f->at;
	} else if (line->control == CONTROL_SKIP(1)) {
		new_page(f, f->at);
	} else if (line->control > CONTROL_SPACE(3)) {
		f->lines = 0;
	} else if ((f->lines += line->control & 3) >= f->output->page_lines &&
	    f->output->page_lines > 0) {
		line->control = CONTROL_SKIP(1);
		new_page(f, here);
	}
	if (line->control == CONTROL_SKIP(1))
		f->previous_top = before;
}

static bool
fetch(struct feed *f, struct feed_record *record)
{
	struct position here = f->at;

	if (!read_data(f, record))
		return false;
	if (is_print(f))
		paginate(f, record, here);
	else if (f->output->queue == QUEUE_PUNCH &&
	    ++f->lines == CHECKPOINT_CARDS)
		new_page(f, f->at);
	record->page = f->page;
	return true;
}

static void
finish(struct feed *f)
{
	f->ended = true;
	if (is_print(f) && f->separators)
		insert_banner(f, " END ");
}

const struct feed_record *
feed_peek(struct feed *f)
{
	if (f->count == 0 && !f->ended) {
		if (fetch(f, &f->ready[f->first]))
			f->count = 1;
		else
			finish(f);
	}
	return f->count > 0 ? &f->ready[f->first] : NULL;
}

void
feed_advance(struct feed *f)
{
	f->first = (f->first + 1) % FEED_READY;
	f->count--;
}

static bool
interject(struct feed *f, const char *word)
{
	char text[TEXT_SIZE];

	if (f->ended || f->count + 2 + options.separator_lines > FEED_READY)
		return false;
	console_say(TO_LOG, NULL, 170, "%-8s %s", f->device, word);
	if (!is_print(f))
		return true;
	if (f->output->page_lines == 0)
		f->page = f->at;
	if (options.hasp2 && strcmp(word, "INTERRUPTED") == 0)
		word = "SUSPENDED";
	snprintf(text, sizeof(text), "%s%-8s %s",
	    options.hasp2 ? "" : "$HASP170 ", f->device, word);
	feed_insert(f, CONTROL_SPACE(2), "");
	insert_last_on_page(f, text);
	f->lines = 0;
	return true;
}

bool
feed_stop(struct feed *f, const char *word)
{
	if (!interject(f, word))
		return false;
	finish(f);
	return true;
}

bool
feed_backspace(struct feed *f, bool to_start)
{
	if (!interject(f, "BACKSPACED"))
		return false;
	if (to_start || !is_print(f))
		f->previous_top =
		    (struct position){ .offset = f->output->start };
	f->at = f->page = f->top = f->previous_top;
	return true;
}

/* Passes the rest of this page, and the next. */
bool
feed_forward(struct feed *f)
{
	struct feed_record passed;
	unsigned lines = f->lines;

	if (!interject(f, "FWD-SPACED"))
		return false;
	f->lines = lines;
	for (int pages = 2; pages > 0 && fetch(f, &passed);)
		pages -= f->lines == 0;
	return true;
}
