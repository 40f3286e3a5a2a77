/* The line and haspmain: decks one way, and files and messages the other. */
#include <sys/param.h>

#include <string.h>

#include <hasp/doc.h>

#include "world.h"

enum { IDLE, ORDERED, JOB_CARD, CARDS, TAKEN, ENDING, END_READ };

/* So many lines of a log come before it has named its job. */
#define LOG_HEADING 2

static void
notify(struct world *w, json_t *notice)
{
	if (w->ledger != NULL)
		ledger_notice(w->ledger, notice);
	json_decref(notice);
}

static void
notify_reader(struct world *w, bool ready)
{
	notify(w,
	    json_pack("{s:s, s:i, s:b}", "notice", "reader", "reader", 1,
		"ready", ready));
}

static void
notify_deck(struct world *w, const char *step)
{
	story(w, "deck: %s", step);
	notify(w,
	    json_pack("{s:s, s:i, s:s}", "notice", "deck", "reader", 1, "step",
		step));
}

static void
notify_output(struct world *w, uint64_t number, const char *step)
{
	notify(w,
	    json_pack("{s:s, s:I, s:i, s:s}", "notice", "output", "output",
		(json_int_t)number, "stream", w->parts[number].stream, "step",
		step));
}

static void
give_up_deck(struct world *w)
{
	int step = w->reader.step;

	if (step == IDLE)
		return;
	if (step >= JOB_CARD && w->reader.job->place == ON_READER)
		host_cut(w, w->reader.job);
	w->reader.step = IDLE;
	notify_deck(w,
	    step == ORDERED    ? "unsent" :
		step >= ENDING ? "doubt" :
				 "cut");
}

void
line_request(struct world *w, const json_t *request)
{
	unsigned room = (unsigned)doc_number(request, "room");

	if (room != 0)
		w->owned[room] = !doc_is(request, "op", "disown");
	if (doc_is(request, "op", "start")) {
		w->started = true;
		w->next_part = (uint64_t)doc_number(request, "output");
	} else if (doc_is(request, "op", "command") && w->up) {
		json_array_extend(
		    w->commands, json_object_get(request, "texts"));
	} else if (doc_is(request, "op", "send")) {
		w->reader.step = ORDERED;
		w->reader.plan = &w->plans[doc_number(request, "deck") - 1];
		w->reader.room = room;
		strlcpy(w->reader.tag, doc_text(request, "tag"), TAG_SIZE);
		story(w, "send xmit%td, room %u", w->reader.plan - w->plans + 1,
		    room);
		if (!w->reader.plan->on_disk)
			world_fail(w, "a deck was removed before it had gone");
	} else if (doc_is(request, "op", "end") && w->reader.step == TAKEN) {
		w->reader.step = ENDING;
	} else if (doc_is(request, "op", "abandon") &&
	    w->reader.step < ENDING) {
		give_up_deck(w);
		notify_reader(w, w->up);
	}
}

static void
step_reader(struct world *w)
{
	switch (w->reader.step++) {
	case ORDERED:
		w->reader.job = host_read_job_card(w, w->reader.plan);
		break;
	case JOB_CARD:
		host_read_tag(w, w->reader.job, w->reader.room, w->reader.tag);
		break;
	case CARDS:
		notify_deck(w, "taken");
		break;
	case ENDING:
		host_read_end(w, w->reader.job);
		break;
	case END_READ:
		w->reader.step = IDLE;
		notify_deck(w, "sent");
		notify_reader(w, true);
		break;
	default:
		w->reader.step--;
	}
}

static bool
has_separators(const struct world *w, const struct file *file)
{
	return file->punch ? w->punch_separators : w->print_separators;
}

static void
name_part(const struct world *w, const struct part *part, struct identity *id)
{
	const struct file *file = part->file;
	const struct host_job *job = file->job;
	bool separated = has_separators(w, file);

	id->has_log = file->log && part->from == 0 && part->to >= LOG_HEADING;
	if (separated) {
		id->opening =
		    part->resumed && !file->punch ? BANNER_CONT : BANNER_START;
		if (!file->punch)
			id->class = file->class;
	}
	if (separated || id->has_log) {
		id->job.number = separated || !job->deleted ? job->number : 0;
		id->room = job->room;
	}
	if ((separated && !file->punch) || id->has_log) {
		strlcpy(id->job.name, job->name, sizeof(id->job.name));
		strlcpy(id->job.programmer, job->programmer,
		    sizeof(id->job.programmer));
	}
	if (id->has_log && !file->piece)
		memcpy(id->tag, job->tag, TAG_SIZE);
	id->deleted = file->log && job->deleted && part->to == file->length &&
	    (id->has_log || separated);
	if (id->has_log && !job->deleted && part->to > LOG_HEADING)
		id->punched = job->punched;
	id->lacks_messages = id->has_log && file->piece && part->end_mark;
}

void
line_describe(const struct world *w, const struct part *part,
    struct identity *id, struct sample *sample)
{
	const struct file *file = part->file;

	*id = (struct identity){ .stream = part->stream,
		.kind = OUTPUT_MESSAGES,
		.punched = -1,
		.end_mark = part->end_mark,
		.end_banner = part->end_banner,
		.closing = part->closing };
	sample->cards = sample->blanks = 0;
	sample->nhead = sample->ntail = 0;
	sample->ends_page = false;
	if (file == NULL)
		return;
	/* A drop among the block letters leaves something, but no name. */
	id->fragment = !part->opened && !file->punch && w->print_separators;
	id->kind = id->fragment || part->to > part->from ||
		(part->opened && has_separators(w, file)) ?
	    OUTPUT_JOB :
	    OUTPUT_EMPTY;
	if (!part->opened)
		return;
	name_part(w, part, id);
	for (unsigned i = part->from; i < part->to; i++)
		sample->head[sample->nhead++] = file->data * 100 + i;
	if (!part->end_mark || part->closing != CLOSING_NONE) {
		sample->ntail = sample->nhead;
		memcpy(sample->tail, sample->head,
		    sample->nhead * sizeof(*sample->head));
		sample->ends_page =
		    part->to % PAGE == 0 || part->to == file->length;
	}
	sample->cards = file->punch ? part->to - part->from : 0;
}

static struct part *
open_part(struct world *w, unsigned device, struct file *file)
{
	bool punch = device >= 2;
	struct part *part = &w->parts[w->next_part];

	if (w->next_part + 1 == MAX_PARTS) {
		world_fail(w, "outputs come without end");
		return part;
	}
	if (part->on_disk)
		world_fail(w, "a part's number was used twice");
	json_decref(part->lines);
	*part = (struct part){ .file = file,
		.on_disk = true,
		.stream = STREAM(
		    punch ? STREAM_PUNCH : STREAM_PRINTER, device % 2 + 1) };
	w->devices[device] = w->next_part++;
	notify_output(w, w->devices[device], "begin");
	return part;
}

static void
close_part(struct world *w, unsigned device)
{
	uint64_t number = w->devices[device];
	const struct part *part = &w->parts[number];

	if (part->file != NULL)
		story(w, "tmp%ju: JOB %u class %c, %u-%u of %u%s",
		    (uintmax_t)number, part->file->job->number,
		    part->file->class, part->from, part->to, part->file->length,
		    part->end_mark ? "" : ", cut");
	for (size_t i = 0; w->verbose && i < json_array_size(part->lines); i++)
		story(w, "tmp%ju: %s", (uintmax_t)number,
		    json_string_value(json_array_get(part->lines, i)));
	w->devices[device] = 0;
	notify_output(w, number, "end");
}

/* The first letters that go that way, which keep their order. */
static bool
take_letter(struct world *w, bool printed, char *text)
{
	for (size_t i = 0; i < w->nletters; i++) {
		struct letter *letter = &w->letters[i];

		if (letter->host != w->host || letter->printed != printed)
			continue;
		if (letter->at > w->now)
			return false;
		memcpy(text, letter->text, sizeof(letter->text));
		memmove(
		    letter, letter + 1, (--w->nletters - i) * sizeof(*letter));
		return true;
	}
	return false;
}

static bool
start_messages(struct world *w)
{
	char text[sizeof(w->letters->text)];
	struct part *part;

	if (!take_letter(w, true, text))
		return false;
	if (!w->print_separators)
		return true;
	part = open_part(w, 0, NULL);
	part->lines = json_array();
	do
		json_array_append_new(part->lines, json_string(text));
	while (take_letter(w, true, text));
	return true;
}

/* Any job's may be next, but a job's files of one class keep their order. */
static struct file *
next_file(struct world *w, bool punch)
{
	size_t first = roll(w, (unsigned)w->njobs);

	for (size_t n = 0; n < w->njobs; n++) {
		struct host_job *job = &w->jobs[(first + n) % w->njobs];
		char busy = 0;

		for (size_t i = 0; job->place == ENDED &&
		     job->host == w->host && !job->gated && i < job->nfiles;
		     i++) {
			struct file *file = &job->files[i];

			if (file->punch != punch || file->class == busy ||
			    (file->state != FILE_READY &&
				file->state != FILE_ACTIVE))
				continue;
			if (file->state == FILE_READY &&
			    file->ready_at <= w->now)
				return file;
			busy = file->class;
		}
	}
	return NULL;
}

static void
start_file(struct world *w, unsigned device)
{
	struct file *file = next_file(w, device >= 2);
	struct part *part;

	if (file == NULL)
		return;
	if (w->options.shared && !w->owned[file->job->room]) {
		file->state = FILE_SENT;
		return;
	}
	file->state = FILE_ACTIVE;
	part = open_part(w, device, file);
	part->from = part->to = file->checkpoint;
	part->resumed = file->resumed;
}

/* The operator restarts or interrupts a printer, which says so. */
static bool
interfere(struct world *w, struct part *part)
{
	struct file *file = part->file;

	if (file->state == FILE_DELETED) {
		part->closing = file->punch ? CLOSING_NONE : CLOSING_DELETED;
	} else if (!file->punch && part->to < file->length &&
	    befalls(w, w->meddling)) {
		part->closing =
		    roll(w, 2) ? CLOSING_RESTARTED : CLOSING_INTERRUPTED;
		file->resumed = part->closing == CLOSING_INTERRUPTED;
		file->checkpoint *= file->resumed;
		file->state = FILE_READY;
	} else {
		return false;
	}
	part->end_banner = !file->punch && w->print_separators;
	return part->end_mark = true;
}

/* The host forgets a file when its last data has gone, before its end has. */
static bool
step_file(struct world *w, struct part *part)
{
	struct file *file = part->file;

	if (file == NULL || file->state == FILE_SENT)
		return part->end_mark = true;
	if (!part->opened) {
		part->opened = true;
		return false;
	}
	if (interfere(w, part))
		return true;
	if (part->to == file->length) {
		file->state = FILE_SENT;
		return false;
	}
	part->to += 1 + roll(w, 2 * PAGE);
	part->to = MIN(part->to, file->length);
	part->end_banner =
	    part->to == file->length && !file->punch && w->print_separators;
	/* The block that ends a page may not have been acknowledged. */
	if (part->to < file->length && roll(w, 3) > 0)
		file->checkpoint = part->to / PAGE * PAGE;
	return false;
}

static void
step_device(struct world *w, unsigned device)
{
	bool taken = w->options.takes_turns &&
	    (w->reader.step != IDLE || w->devices[0] + w->devices[2] != 0);

	if (w->devices[device] == 0 && !taken &&
	    !(device == 0 && start_messages(w)))
		start_file(w, device);
	else if (w->devices[device] != 0 &&
	    step_file(w, &w->parts[w->devices[device]]))
		close_part(w, device);
	/* A shared printer's file is passed on only when it has ended. */
	while (w->options.shared && w->devices[device] != 0)
		if (step_file(w, &w->parts[w->devices[device]]))
			close_part(w, device);
}

static void
cut_file(struct world *w, unsigned device)
{
	struct part *part = &w->parts[w->devices[device]];
	size_t lines = json_array_size(part->lines);

	/* The messages in the block that was cut are lost. */
	for (size_t n = roll(w, (unsigned)lines + 1); n > 0; n--)
		json_array_remove(part->lines, --lines);
	if (part->file != NULL && part->file->state == FILE_ACTIVE) {
		part->file->state = FILE_READY;
		part->file->resumed = true;
	}
	close_part(w, device);
}

void
line_drop(struct world *w, bool told)
{
	char lost[sizeof(w->letters->text)];

	story(w, "the line drops");
	give_up_deck(w);
	notify_reader(w, false);
	for (unsigned device = 0; device < MAX_DEVICES; device++)
		if (w->devices[device] != 0)
			cut_file(w, device);
	json_array_clear(w->commands);
	while (!w->options.shared && roll(w, 2) && take_letter(w, false, lost))
		story(w, "lost: %s", lost);
	/* Saved messages are printed, as a rule. */
	if (!w->options.shared && roll(w, 4) > 0)
		for (size_t i = 0; i < w->nletters; i++)
			w->letters[i].printed = true;
	if (told)
		ledger_line(w->ledger, LINE_FAILING, 0);
	w->up = false;
	w->up_at = w->now + 50 + roll(w, roll(w, 6) == 0 ? 20000 : 800);
}

void
line_step(struct world *w)
{
	char text[sizeof(w->letters->text)];

	if (!w->up && (w->now < w->up_at || !w->started))
		return;
	if (!w->up) {
		story(w, "signed on to host %u", w->host);
		w->up = true;
		ledger_line(w->ledger, LINE_UP, w->host);
		notify_reader(w, true);
		if (w->options.shared)
			notify(w, json_pack("{s:s}", "notice", "caught-up"));
	}
	for (size_t n = roll(w, 6); n > 0 && json_array_size(w->commands) > 0;
	     n--) {
		host_obey(w, json_string_value(json_array_get(w->commands, 0)));
		json_array_remove(w->commands, 0);
	}
	step_reader(w);
	for (unsigned device = 0; device < MAX_DEVICES; device++)
		if (device % 2 < (device < 2 ? w->printers : w->punches))
			step_device(w, device);
	for (size_t n = roll(w, 8); n > 0 && take_letter(w, false, text); n--) {
		story(w, "console: %s", text);
		notify(w,
		    json_pack("{s:s, s:s}", "notice", "message", "text", text));
	}
}

bool
line_is_busy(struct world *w)
{
	bool busy = false;

	for (unsigned device = 0; device < MAX_DEVICES; device++)
		busy |= w->devices[device] != 0;
	for (size_t i = 0; i < w->nletters; i++)
		busy |= w->letters[i].host == w->host;
	return busy || w->reader.step != IDLE ||
	    json_array_size(w->commands) > 0 || next_file(w, false) != NULL ||
	    next_file(w, true) != NULL;
}
