/* The programs that a step may name, and their access to data. */
#include <stdlib.h>
#include <string.h>

#include <hasp/alloc.h>

#include "run.h"

#define CODE_FAILED 12
#define ABEND_OUT_OF_SPACE 0xb37

struct dd *
step_dd(const struct run *run, const struct step *step, const char *name)
{
	for (size_t i = step->first_dd; i < step->first_dd + step->ndds; i++)
		if (strcmp(run->dds[i].name, name) == 0)
			return &run->dds[i];
	return NULL;
}

const struct extent *
dd_content(const struct run *run, const struct dd *dd)
{
	const struct extent *empty = NULL;

	if (dd->kind != DD_DATASET)
		return &dd->data;
	for (size_t i = (size_t)(dd - run->dds); i-- > 0;) {
		const struct dd *old = &run->dds[i];

		if (old->kind != DD_DATASET || strcmp(old->dsn, dd->dsn) != 0)
			continue;
		if (old->written)
			return &old->data;
		empty = &old->data;
	}
	return empty;
}

void
dd_begin(const struct run *run, struct dd *dd)
{
	dd->data.start = run->work.size;
}

void
dd_end(const struct run *run, struct dd *dd, uint32_t records)
{
	dd->data.end = run->work.size;
	dd->data.records = records;
	dd->written = true;
}

/* A utility's report on SYSPRINT: a heading and one line. */
static void
report(struct run *run, const struct step *step, const char *text)
{
	struct dd *sysprint = step_dd(run, step, "SYSPRINT");

	if (sysprint == NULL)
		return;
	dd_begin(run, sysprint);
	volume_add_text(
	    &run->work, CONTROL_PLAIN, "1DATA SET UTILITY - GENERATE");
	volume_add_text(&run->work, CONTROL_PLAIN, text);
	dd_end(run, sysprint, 2);
	sysprint->carriage = 'A';
}

static uint32_t
copy(struct run *run, const struct extent *from)
{
	struct record record;

	if (from == NULL)
		return 0;
	for (off_t at = from->start;
	     at < from->end && volume_read(&run->work, &at, &record);)
		volume_add(
		    &run->work, record.control, record.data, record.length);
	return from->records;
}

/* What a DD holds, with the nameless ones that follow it. */
static struct extent
concatenate(struct run *run, const struct step *step, const struct dd *first)
{
	const struct dd *end = run->dds + step->first_dd + step->ndds, *dd;
	const struct extent *only = dd_content(run, first);
	struct extent all = { .start = run->work.size };

	if (only != NULL && (first + 1 == end || first[1].name[0] != '\0'))
		return *only;
	for (dd = first; dd < end && (dd == first || dd->name[0] == '\0') &&
	     run->work.size < WORK_MAX;
	     dd++)
		all.records += copy(run, dd_content(run, dd));
	all.end = run->work.size;
	return all;
}

static void
iefbr14(struct run *run, struct step *step)
{
	(void)run;
	step->code = 0;
}

static void
iebgener(struct run *run, struct step *step)
{
	const struct dd *in = step_dd(run, step, "SYSUT1");
	const struct dd *sysin = step_dd(run, step, "SYSIN");
	struct dd *out = step_dd(run, step, "SYSUT2");
	struct extent data;

	if (in == NULL || out == NULL) {
		report(run, step,
		    in == NULL ? "0IEB316I DDNAME SYSUT1 CANNOT BE OPENED" :
				 "0IEB316I DDNAME SYSUT2 CANNOT BE OPENED");
		step->code = CODE_FAILED;
		return;
	}
	data = concatenate(run, step, in);
	if (sysin != NULL) {
		const struct extent control = concatenate(run, step, sysin);

		if (!edit_records(run, &control, &data)) {
			report(run, step, "0IEB336I INVALID COMMAND");
			step->code = CODE_FAILED;
			return;
		}
	}
	out->data = data;
	out->written = true;
	if (out->carriage == '\0')
		out->carriage = in->carriage;
	if (run->work.size >= WORK_MAX)
		step->system_abend = ABEND_OUT_OF_SPACE;
	else
		report(run, step, "0PROCESSING ENDED AT EOD");
}

/* Ends as PARM says: with a condition code, or an abend Sxxx or Unnnn. */
static void
haspcode(struct run *run, struct step *step)
{
	(void)run;
	if (step->parm[0] == 'S')
		step->system_abend = strtoul(step->parm + 1, NULL, 16) & 0xfff;
	else if (step->parm[0] == 'U')
		step->user_abend = strtoul(step->parm + 1, NULL, 10) & 0xfff;
	else
		step->code = strtoul(step->parm, NULL, 10) & 0xfff;
}

/* Writes PARM numbered lines, which take no room until they are sent. */
static void
hasplist(struct run *run, struct step *step)
{
	uint32_t count = (uint32_t)strtonum(step->parm, 1, 999999999, NULL);
	struct dd *out = step_dd(run, step, "SYSUT2");

	if (out == NULL || count == 0) {
		step->code = CODE_FAILED;
		return;
	}
	dd_begin(run, out);
	volume_add_text(&run->work, CONTROL_PATTERN, step->parm);
	dd_end(run, out, count);
}

static void
hasp_media(struct run *run, struct step *step)
{
	const struct dd *in = step_dd(run, step, "SYSUT1");
	struct dd *out = step_dd(run, step, "SYSUT2");
	struct extent cards;

	if (in == NULL || out == NULL || out->kind != DD_SYSOUT) {
		step->code = CODE_FAILED;
		return;
	}
	cards = concatenate(run, step, in);
	step->code = strcmp(step->program, "HASPPLOT") == 0 ?
	    media_plot(run, step, &cards, out) :
	    media_tape(run, step, &cards, out);
}

static const struct {
	const char *name;
	void (*run)(struct run *, struct step *);
} programs[] = {
	{ "IEFBR14", iefbr14 },
	{ "IEBGENER", iebgener },
	{ "HASPCODE", haspcode },
	{ "HASPLIST", hasplist },
	{ "HASPPLOT", hasp_media },
	{ "HASPTAPE", hasp_media },
	{ "HASPWAIT", iefbr14 },
};

bool
program_run(struct run *run, struct step *step)
{
	for (size_t i = 0; i < NITEMS(programs); i++) {
		if (strcmp(step->program, programs[i].name) == 0) {
			programs[i].run(run, step);
			return true;
		}
	}
	return false;
}

uint64_t
program_time(const struct run *run)
{
	uint64_t total = 0;

	for (size_t i = 0; i < run->nsteps; i++)
		if (strcmp(run->steps[i].program, "HASPWAIT") == 0)
			total += (uint64_t)strtonum(
			    run->steps[i].parm, 0, UINT32_MAX, NULL);
	return total;
}
