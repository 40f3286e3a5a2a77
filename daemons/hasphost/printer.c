#include <string.h>

#include "console.h"
#include "fault.h"
#include "options.h"
#include "printer.h"

#define RETRY_MS 100 /* after a refusal */

static bool
suits(const struct printer *p, const struct job *job, size_t index)
{
	const struct output *o = &job->r.outputs[index];

	if (o->queue != p->queue || o->done || o->held || job->r.held ||
	    job->sending[index] ||
	    job->r.route[o->queue != QUEUE_PRINT][0] != '\0')
		return false;
	return o->bare ||
	    (strchr(p->classes, o->class) != NULL &&
		(p->automatic || strcmp(p->forms, o->forms) == 0));
}

static void
release(struct printer *p)
{
	struct job *job = p->job;

	feed_close(&p->feed);
	job->sending[p->output - job->r.outputs] = false;
	p->job = NULL;
	job_settle(job);
}

static void
ask_for_forms(struct printer *p)
{
	const struct job_record *r = &p->job->r;
	char setup[TEXT_SIZE], line[TEXT_SIZE];

	memcpy(p->forms, p->output->forms, sizeof(p->forms));
	snprintf(setup, sizeof(setup),
	    "SETUP -- %-8s -- F = %-4s -- C = %-4s -- T = 0", p->name, p->forms,
	    p->output->fcb[0] != '\0' ? p->output->fcb : "6");
	console_say(TO_BOTH, p->job, 190, "%s", setup);
	snprintf(line, sizeof(line), "$HASP190 JOB %4u %-8s %s", r->number,
	    r->name, setup);
	if (p->queue == QUEUE_PRINT && options.protocol == LINK_MULTILEAVING)
		feed_insert(&p->feed, CONTROL_FORMS_MESSAGE, line);
	p->halted = true;
}

static void
prepare(struct printer *p)
{
	if (!p->output->bare && strcmp(p->forms, p->output->forms) != 0)
		ask_for_forms(p);
	if (p->queue == QUEUE_PRINT && !p->output->bare) {
		if (options.fcb_load && p->output->fcb[0] != '\0')
			feed_insert_fcb(&p->feed);
		if (!p->at_top && !p->output->begun)
			feed_insert(&p->feed, CONTROL_SKIP(1), "");
	}
	feed_insert_separator(&p->feed);
}

static void
take(struct printer *p, struct job *job, size_t index)
{
	p->job = job;
	p->output = &job->r.outputs[index];
	p->sent = p->output->checkpoint;
	p->unacknowledged = false;
	p->sequel = SEQUEL_NONE;
	if (!feed_open(&p->feed, job, p->output, p->name, p->separators)) {
		p->output->done = true;
		release(p);
		return;
	}
	job->sending[index] = true;
	p->state = PRINTER_SETUP;
	prepare(p);
}

void
printer_select(struct printer *p, uint64_t now)
{
	if (p->state != PRINTER_IDLE || p->drained || p->halted ||
	    now < p->retry_at)
		return;
	for (struct job *job = job_first(p->queue); job != NULL;
	     job = job_next(job, p->queue)) {
		for (size_t i = 0; i < job->r.noutputs; i++) {
			if (suits(p, job, i)) {
				take(p, job, i);
				return;
			}
		}
	}
}

/* The remote has the whole file, as far as JES2 would care. */
static void
complete(struct printer *p)
{
	struct output *o = p->output;

	p->at_top |= !o->bare;
	if (p->sequel == SEQUEL_NONE && o->copies > 0) {
		o->copies--;
		p->sequel = SEQUEL_REPEAT;
	}
	o->done = p->sequel == SEQUEL_NONE || p->job->r.purging;
	if (p->sequel == SEQUEL_REPEAT) {
		o->checkpoint = (struct position){ .offset = o->start };
		o->begun = false;
	}
	release(p);
}

static bool
put(const struct printer *p, struct link *link, const struct feed_record *next)
{
	static const uint8_t blank = EBCDIC_BLANK;
	struct record record = { p->stream, next->control,
		(uint16_t)next->length, next->data };

	if (p->queue == QUEUE_PRINT && next->control != CONTROL_LOAD_FCB &&
	    record.length > options.print_width)
		record.length = (uint16_t)options.print_width;
	if (record.length == 0) {
		record.length = 1;
		record.data = &blank;
	}
	return link_put(link, &record);
}

/* Saved messages are spared, so that faults fall where tests aim them. */
static bool
strikes(const struct printer *p, enum fault fault)
{
	return p->job->r.number != JOB_MESSAGES && fault_due(fault);
}

static enum printer_result
send_records(struct printer *p, struct link *link)
{
	bool print = p->queue == QUEUE_PRINT;
	enum printer_result result = PRINTER_QUIET;
	const struct feed_record *next;

	while (!p->halted && (next = feed_peek(&p->feed)) != NULL &&
	    put(p, link, next)) {
		result = PRINTER_SENT;
		p->sent = next->page;
		p->unacknowledged = true;
		feed_advance(&p->feed);
		p->halted =
		    strikes(p, print ? FAULT_HALT_PRINT : FAULT_HALT_PUNCH);
		if (strikes(p, print ? FAULT_DROP_PRINT : FAULT_DROP_PUNCH))
			return PRINTER_SEND_AND_DROP;
	}
	if (result == PRINTER_SENT && !p->halted &&
	    feed_peek(&p->feed) == NULL && strikes(p, FAULT_DROP_LAST_BLOCK))
		return PRINTER_SEND_AND_DROP;
	return result;
}

static bool
all_taken(struct printer *p)
{
	return !p->halted && !p->unacknowledged && feed_peek(&p->feed) == NULL;
}

enum printer_result
printer_send(struct printer *p, struct link *link)
{
	if (p->state == PRINTER_SETUP && !p->halted) {
		link_open(link, p->stream);
		p->state = PRINTER_OPENING;
		return PRINTER_SENT;
	}
	if (p->state == PRINTER_SENDING) {
		bool drop;

		if (!all_taken(p))
			return send_records(p, link);
		drop = strikes(p, FAULT_DROP_OUTPUT_EOF);
		p->state = PRINTER_ENDING;
		/* Only on a terminal's line is the end waited for. */
		if (options.protocol == LINK_MULTILEAVING)
			complete(p);
		if (drop)
			return PRINTER_DROP;
	}
	if (p->state != PRINTER_ENDING || !link_end(link, p->stream))
		return PRINTER_QUIET;
	p->state = PRINTER_CLOSING;
	return PRINTER_SENT;
}

static void
opened(struct printer *p)
{
	uint32_t count = p->output->records;
	char field[FIELD_SIZE];

	p->state = PRINTER_SENDING;
	if (p->job->r.number != JOB_MESSAGES)
		console_say(TO_CENTRAL, p->job, 150, "ON %-8s %9s %s%s",
		    p->name, text_count(field, count),
		    p->queue == QUEUE_PRINT ? "LINE" : "CARD",
		    count == 1 ? "" : "S");
}

static void
taken(struct printer *p)
{
	struct output *o = p->output;

	p->unacknowledged = false;
	if (o->begun && o->checkpoint.offset == p->sent.offset &&
	    o->checkpoint.line == p->sent.line)
		return;
	o->begun = true;
	o->checkpoint = p->sent;
	job_save(p->job);
}

void
printer_event(struct printer *p, enum link_event_kind kind, uint64_t now)
{
	if (kind == LINK_OPENED && p->state == PRINTER_OPENING) {
		opened(p);
	} else if (kind == LINK_TAKEN && p->state == PRINTER_SENDING) {
		taken(p);
	} else if (kind == LINK_DONE && p->state == PRINTER_CLOSING) {
		if (p->job != NULL)
			complete(p);
		p->state = PRINTER_IDLE;
	} else if (kind == LINK_REFUSED) {
		printer_abandon(p);
		p->retry_at = now + RETRY_MS;
	}
}

void
printer_abandon(struct printer *p)
{
	if (p->job != NULL) {
		p->output->done = p->job->r.purging;
		if (options.resume_last)
			job_to_back(p->job, p->queue);
		release(p);
	}
	p->state = PRINTER_IDLE;
}

void
printer_order(struct printer *p, char verb, const char *operand)
{
	struct feed *feed = &p->feed;

	if (p->job == NULL)
		return;
	p->halted = false;
	if (verb == 'B')
		feed_backspace(feed, strcmp(operand, "D") == 0);
	else if (verb == 'F')
		feed_forward(feed);
	else if (verb == 'C' && feed_stop(feed, "DELETED"))
		p->sequel = SEQUEL_NONE;
	else if (verb == 'I' && feed_stop(feed, "INTERRUPTED"))
		p->sequel = SEQUEL_RESUME;
	else if (verb == 'N' || (verb == 'E' && feed_stop(feed, "RESTARTED")))
		p->sequel = SEQUEL_REPEAT;
}
