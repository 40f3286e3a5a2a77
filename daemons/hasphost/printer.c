#include <string.h>

#include "console.h"
#include "options.h"
#include "units.h"

static bool
suits(const struct printer *p, const struct job *job, size_t index)
{
	const struct output *o = &job->r.outputs[index];

	if (o->queue != p->queue || o->done || o->held || job->r.held ||
	    job->sending[index] ||
	    job->r.route[o->queue != QUEUE_PRINT][0] != '\0')
		return false;
	if (job->r.number == JOB_MESSAGES)
		return p->separators || !options.strict_nosep;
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
	job->r.printing = job_is_sending(job);
	p->job = NULL;
	job_settle(job);
}

static void
ask_for_forms(struct printer *p)
{
	const struct job_record *r = &p->job->r;
	char setup[TEXT_SIZE], line[TEXT_SIZE];

	memcpy(p->forms, p->output->forms, sizeof(p->forms));
	p->unset = false;
	if (p->queue == QUEUE_PRINT)
		snprintf(setup, sizeof(setup),
		    "SETUP -- %-8s -- F = %-4s -- C = %-4s -- T = 0", p->name,
		    p->forms, p->output->fcb[0] != '\0' ? p->output->fcb : "6");
	else
		snprintf(setup, sizeof(setup), "SETUP -- %-8s -- F = %s",
		    p->name, p->forms);
	console_say(TO_BOTH, p->job, 190, "%s", setup);
	snprintf(line, sizeof(line), "$HASP190 JOB %4u %-8s %s", r->number,
	    r->name, setup);
	if (p->queue == QUEUE_PRINT && units.multileaving)
		feed_insert(&p->feed, CONTROL_FORMS_MESSAGE, line);
	p->halted = true;
}

static void
prepare(struct printer *p)
{
	if (!p->output->bare &&
	    (p->unset || strcmp(p->forms, p->output->forms) != 0))
		ask_for_forms(p);
	if (p->queue == QUEUE_PRINT && !p->output->bare) {
		if (options.fcb_load && p->output->fcb[0] != '\0')
			feed_insert_fcb(&p->feed);
		if (!p->at_top && !p->output->begun)
			feed_insert(&p->feed, CONTROL_SKIP(1), "");
	}
	feed_insert_separator(&p->feed, !p->lace_alone);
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
	job->r.printing = true;
	p->state = PRINTER_SETUP;
	/* JES2 names a remote's output only once the remote has agreed. */
	if (options.hercules) {
		job_save(job);
		printer_announce(p);
	}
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

void
printer_announce(const struct printer *p)
{
	uint32_t count = p->output->records;
	char field[FIELD_SIZE];

	if (p->job->r.number != JOB_MESSAGES)
		console_say(TO_CENTRAL, p->job, 150, "ON %-8s %9s %s%s",
		    p->name, text_count(field, count),
		    p->queue == QUEUE_PRINT ? "LINE" : "CARD",
		    count == 1 ? "" : "S");
}

bool
printer_strikes(const struct printer *p, enum fault fault)
{
	return p->job->r.number != JOB_MESSAGES && fault_due(fault);
}

bool
printer_advance(struct printer *p)
{
	bool print = p->queue == QUEUE_PRINT;

	p->sent = feed_peek(&p->feed)->page;
	feed_advance(&p->feed);
	p->halted =
	    printer_strikes(p, print ? FAULT_HALT_PRINT : FAULT_HALT_PUNCH);
	return printer_strikes(p, print ? FAULT_DROP_PRINT : FAULT_DROP_PUNCH);
}

void
printer_checkpoint(struct printer *p)
{
	struct output *o = p->output;

	if (o->begun && o->checkpoint.offset == p->sent.offset &&
	    o->checkpoint.line == p->sent.line)
		return;
	o->begun = true;
	o->checkpoint = p->sent;
	job_save(p->job);
}

void
printer_complete(struct printer *p)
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
	if (p->pauses) {
		p->halted = p->paused = true;
		console_say(TO_CENTRAL, NULL, 175, "%-8s PAUSED", p->name);
	}
	release(p);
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
