/* Gathers a job's data sets into the outputs that will be sent. */
#include <string.h>

#include "options.h"
#include "run.h"

/* A held class holds only if the job's messages are in one too. */
static bool
is_held(const struct job_record *r, const struct dd *dd)
{
	return dd->held ||
	    (strchr(options.held_classes, dd->class) != NULL &&
		strchr(options.held_classes, r->msgclass) != NULL);
}

static struct output
describe(const struct job_record *r, const struct dd *dd)
{
	struct output o = { .queue = (uint8_t)dd->queue, .class = dd->class };
	const char *forms = dd->forms[0] != '\0' ? dd->forms : r->forms;

	snprintf(o.forms, sizeof(o.forms), "%s",
	    forms[0] != '\0' ? forms : options.standard_forms);
	memcpy(o.fcb, dd->fcb, sizeof(o.fcb));
	o.held = is_held(r, dd);
	o.done =
	    r->purging || strchr(options.discarded_classes, dd->class) != NULL;
	o.bare = dd->queue == QUEUE_TAPE || dd->queue == QUEUE_PLOT;
	if (r->copies > 1 && !o.held)
		o.copies = (uint8_t)(r->copies - 1);
	if (dd->queue == QUEUE_PRINT)
		o.page_lines = r->page_lines;
	return o;
}

/* A held data set is an output by itself. */
static bool
go_together(const struct output *a, const struct output *b)
{
	return !a->held && !b->held && a->class == b->class &&
	    strcmp(a->forms, b->forms) == 0 && strcmp(a->fcb, b->fcb) == 0;
}

/* The output that a DD belongs to.  The last there can be takes any excess. */
static size_t
find_output(struct job_record *r, const struct dd *dd)
{
	struct output wanted = describe(r, dd);
	size_t nearest = 0;

	for (size_t i = 0; i < r->noutputs; i++) {
		if (r->outputs[i].queue != wanted.queue)
			continue;
		nearest = i + 1;
		if (go_together(&r->outputs[i], &wanted))
			return i;
	}
	/* Room is kept for one output of each other kind. */
	if (nearest > 0 && r->noutputs > JOB_OUTPUTS - QUEUE_EXECUTE)
		return nearest - 1;
	r->outputs[r->noutputs] = wanted;
	return r->noutputs++;
}

static void
write_output(struct run *run, struct volume *out, size_t index,
    const size_t system[SYSTEM_DATASETS])
{
	struct output *o = &run->job->r.outputs[index];
	struct carriage c = { .out = out };

	o->start = o->checkpoint.offset = out->size;
	for (enum system_dataset s = 0; s < SYSTEM_DATASETS; s++)
		if (system[s] == index)
			sysout_write_system(run, &c, o, s);
	for (size_t d = 0; d < run->ndds; d++)
		if (dd_has_output(&run->dds[d]) && run->dds[d].output == index)
			sysout_write(run, &c, o, &run->dds[d]);
	o->end = out->size;
}

void
gather(struct run *run)
{
	struct job_record *r = &run->job->r;
	const struct dd messages = { .class = r->msgclass };
	size_t system[SYSTEM_DATASETS];
	char name[STORE_NAME_SIZE];
	struct volume out;

	r->noutputs = 0;
	for (enum system_dataset s = 0; s < SYSTEM_DATASETS; s++)
		system[s] = sysout_has_system(run, s) ?
		    find_output(r, &messages) :
		    JOB_OUTPUTS;
	for (size_t d = 0; d < run->ndds; d++)
		if (dd_has_output(&run->dds[d]))
			run->dds[d].output = find_output(r, &run->dds[d]);
	volume_create(&out, store_name(name, r->number, "out"));
	for (size_t i = 0; i < r->noutputs; i++)
		write_output(run, &out, i, system);
	volume_close(&out);
}
