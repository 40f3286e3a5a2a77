/* Runs a job's steps, and writes what MVS would say about them. */
#include <err.h>
#include <stdarg.h>
#include <string.h>

#include "run.h"

#define ABEND_CANCELLED 0x222
#define ABEND_NO_PROGRAM 0x806

void
lines_add(struct lines *lines, const char *format, ...)
{
	va_list ap;

	if (lines->file == NULL &&
	    (lines->file = open_memstream(&lines->text, &lines->size)) == NULL)
		err(1, "cannot keep a job's messages");
	va_start(ap, format);
	vfprintf(lines->file, format, ap);
	va_end(ap);
	if (fputc('\n', lines->file) == EOF || fflush(lines->file) == EOF)
		err(1, "cannot keep a job's messages");
	lines->count++;
}

PRINTF_LIKE(2, 3)
static void
job_log(struct run *run, const char *format, ...)
{
	char now[FIELD_SIZE], text[TEXT_SIZE];
	va_list ap;

	va_start(ap, format);
	vsnprintf(text, sizeof(text), format, ap);
	va_end(ap);
	lines_add(&run->log, "%s JOB %4u  %s", text_now(now, "%k.%M.%S"),
	    run->job->r.number, text);
}

static bool
holds(const struct cond_test *test, unsigned code)
{
	const char *true_ones = test->code > code ? "GT GE NE" :
	    test->code < code			  ? "LT LE NE" :
						    "EQ GE LE";

	return strstr(true_ones, test->relation) != NULL;
}

static bool
abended(const struct step *step)
{
	return step->system_abend != 0 || step->user_abend != 0;
}

/* Whether a test holds for a step that has ended normally. */
static bool
cond_met(const struct run *run, const struct cond *cond)
{
	for (size_t i = 0; i < run->nsteps; i++) {
		const struct step *step = &run->steps[i];

		for (size_t t = 0; t < cond->count; t++) {
			const struct cond_test *test = &cond->tests[t];

			if (step->ran && !abended(step) &&
			    holds(test, step->code) &&
			    (test->step[0] == '\0' ||
				strcmp(test->step, step->name) == 0))
				return true;
		}
	}
	return false;
}

static void
report_allocation(struct run *run, const struct step *step)
{
	lines_add(&run->messages, "IEF236I ALLOC. FOR %s %s", run->job->r.name,
	    step->name);
	for (size_t i = 0; i < step->ndds; i++) {
		const struct dd *dd = &run->dds[step->first_dd + i];

		lines_add(&run->messages, "IEF237I %-4s ALLOCATED TO %s",
		    dd->kind == DD_DUMMY       ? "DMY" :
			dd->kind == DD_DATASET ? "VIO" :
						 "JES2",
		    dd->name);
	}
}

static void
report_disposition(struct run *run, const struct step *step)
{
	for (size_t i = step->first_dd; i < step->first_dd + step->ndds; i++) {
		const struct dd *dd = &run->dds[i];
		bool in = dd->kind == DD_INSTREAM;
		char name[DSN_SIZE];

		snprintf(name, sizeof(name), "JES2.JOB%05u.S%c%04zu",
		    run->job->r.number, in ? 'I' : 'O', 101 + i);
		if (dd->kind == DD_DATASET)
			lines_add(
			    &run->messages, "IEF285I   %-44s PASSED", dd->dsn);
		else if (dd->kind != DD_DUMMY)
			lines_add(&run->messages, "IEF285I   %-44s %s", name,
			    in ? "SYSIN" : "SYSOUT");
	}
}

static void
report_times(struct run *run, unsigned id, const char *what, const char *name)
{
	char now[FIELD_SIZE];

	text_now(now, "%y%j.%H%M");
	lines_add(
	    &run->messages, "IEF%uI %4s /%-8s/ START %s", id, what, name, now);
	lines_add(&run->messages,
	    "IEF%uI %4s /%-8s/ STOP  %s CPU    0MIN 00.00SEC SRB    0MIN 00.00SEC",
	    id + 1, what, name, now);
}

static void
report_end(struct run *run, const struct step *step)
{
	const char *job = run->job->r.name;
	char now[FIELD_SIZE];

	if (!abended(step)) {
		lines_add(&run->messages,
		    "IEF142I %s %s - STEP WAS EXECUTED - COND CODE %04u", job,
		    step->name, step->code);
		return;
	}
	job_log(run, "IEF450I %s %s - ABEND S%03X U%04u - TIME=%s", job,
	    step->name, step->system_abend, step->user_abend,
	    text_now(now, "%H.%M.%S"));
	lines_add(&run->messages,
	    "IEF472I %s %s - COMPLETION CODE - SYSTEM=%03X USER=%04u", job,
	    step->name, step->system_abend, step->user_abend);
}

static void
run_step(struct run *run, struct step *step)
{
	report_allocation(run, step);
	step->ran = true;
	if (run->job->r.cancelled) {
		step->system_abend = ABEND_CANCELLED;
	} else if (!program_run(run, step)) {
		step->system_abend = ABEND_NO_PROGRAM;
		job_log(run, "IEA703I 806- 4 %-8s %-8s MODULE ACCESSED %s",
		    run->job->r.name, step->name, step->program);
	}
	report_end(run, step);
	report_disposition(run, step);
	report_times(run, 373, "STEP", step->name);
}

static void
skip_step(struct run *run, const struct step *step, const char *reason)
{
	if (reason != NULL)
		lines_add(&run->messages,
		    "IEF202I %s %s - STEP WAS NOT RUN BECAUSE OF %s",
		    run->job->r.name, step->name, reason);
	lines_add(&run->messages, "IEF272I %s %s - STEP WAS NOT EXECUTED.",
	    run->job->r.name, step->name);
}

/* There is no catalogue, so only input that is really read can be missed. */
static bool
lacks_input(struct run *run, const struct step *step)
{
	const struct dd *in = step_dd(run, step, "SYSUT1");

	if (in == NULL || strcmp(step->program, "IEBGENER") != 0 ||
	    dd_content(run, in) != NULL)
		return false;
	lines_add(&run->messages, "IEF212I %s %s SYSUT1 - DATA SET NOT FOUND",
	    run->job->r.name, step->name);
	skip_step(run, step, NULL);
	return true;
}

/* False if the job failed with a JCL error. */
static bool
run_steps(struct run *run)
{
	bool after_abend = false;

	for (size_t i = 0; i < run->nsteps; i++) {
		struct step *step = &run->steps[i];
		const struct cond *cond = &step->cond;

		if (cond_met(run, &run->cond) || cond_met(run, cond))
			skip_step(run, step, "CONDITION CODES");
		else if (!after_abend && cond->only)
			skip_step(run, step, "COND = ONLY");
		else if (after_abend && !cond->even && !cond->only)
			skip_step(run, step, NULL);
		else if (lacks_input(run, step))
			return false;
		else
			run_step(run, step);
		after_abend |= abended(step);
	}
	return true;
}

bool
execute_begin(struct run *run, unsigned initiator)
{
	const struct job_record *r = &run->job->r;
	char now[FIELD_SIZE];

	if (!run->started)
		job_log(run, "THIS IS HASPHOST, A PRACTICE HOST AND NOT MVS");
	if (run->errors.count > 0)
		job_log(run, "IEF452I %-8s JOB NOT RUN - JCL ERROR", r->name);
	if (run->errors.count > 0 || r->typrun == TYPRUN_SCAN)
		return false;
	run->started = true;
	for (size_t i = 0; i < run->nsteps; i++) {
		struct step *step = &run->steps[i];

		step->ran = false;
		step->code = step->system_abend = step->user_abend = 0;
	}
	job_log(run, "$HASP373 %-8s STARTED - INIT %2u - CLASS %c - SYS %s",
	    r->name, initiator, r->class, SYSTEM_ID);
	job_log(run, "IEF403I %s - STARTED - TIME=%s", r->name,
	    text_now(now, "%H.%M.%S"));
	return true;
}

void
execute_end(struct run *run)
{
	const struct job_record *r = &run->job->r;
	char now[FIELD_SIZE];

	if (run_steps(run))
		job_log(run, "IEF404I %s - ENDED - TIME=%s", r->name,
		    text_now(now, "%H.%M.%S"));
	else
		job_log(run, "IEF453I %s - JOB FAILED - JCL ERROR - TIME=%s",
		    r->name, text_now(now, "%H.%M.%S"));
	report_times(run, 375, "JOB", r->name);
	if (run->job->rerun)
		job_log(run, "$HASP398 %-8s QUEUED FOR RE-EXECUTION", r->name);
	else
		job_log(run, "$HASP395 %-8s ENDED", r->name);
}
