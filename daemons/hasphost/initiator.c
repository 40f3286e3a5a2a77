#include <err.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <hasp/clock.h>

#include "canned.h"
#include "console.h"
#include "hercules/hardcopy.h"
#include "initiator.h"
#include "options.h"
#include "run.h"

/* The line is answered between jobs once this much time has gone on them. */
#define SLICE_MS 200

#define LOG_TEXT_COLUMN 19 /* past the time and the job's number */

bool initiator_drained;

static struct initiator {
	struct run run; /* its job is NULL while the initiator is free */
	uint64_t until;
} initiators[INITIATORS_MAX];

static void
lines_free(struct lines *lines)
{
	if (lines->file != NULL)
		fclose(lines->file);
	free(lines->text);
}

static void
run_free(struct run *run)
{
	volume_close(&run->work);
	lines_free(&run->log);
	lines_free(&run->errors);
	lines_free(&run->messages);
	free(run->steps);
	free(run->dds);
	*run = (struct run){ 0 };
}

static void
open_deck(struct run *run)
{
	struct job_record *r = &run->job->r;
	char name[STORE_NAME_SIZE];

	if (!volume_open(&run->work, store_name(name, r->number, "in"))) {
		volume_create(&run->work, name);
		r->deleted = true;
	}
	/* Past the cards lies the work of a run that was killed. */
	if (run->work.size > r->deck_size) {
		if (ftruncate(fileno(run->work.file), r->deck_size) == -1)
			err(1, "cannot shorten %s in the spool", name);
		run->work.size = r->deck_size;
	}
}

/* What MVS says in a job's log is in the hardcopy log too. */
static void
copy_log(struct run *run)
{
	while (run->logged < run->log.size) {
		const char *line = run->log.text + run->logged;
		size_t length = strcspn(line, "\n");

		if (text_starts(line + LOG_TEXT_COLUMN, "IE"))
			hardcopy_line("4000", "%.*s", (int)length, line);
		run->logged += length + 1;
	}
}

/* Puts the job on the output queues.  It is not yet purged if it has none. */
static void
finish(struct run *run)
{
	struct job *job = run->job;
	char name[STORE_NAME_SIZE];

	copy_log(run);
	gather(run);
	run_free(run);
	job->r.state = JOB_OUTPUT;
	job->executing = job->r.held = job->r.cancelled = false;
	job_save(job);
	store_remove(store_name(name, job->r.number, "in"));
}

static unsigned
number_of(const struct initiator *in)
{
	return (unsigned)(in - initiators) + 1;
}

static bool
is_canned(const struct run *run)
{
	return canned_find(run->job->r.name) != NULL;
}

/* Starts the converted job, or ends it if it is not to run. */
static void
launch(struct initiator *in, uint64_t now)
{
	struct run *run = &in->run;
	struct job *job = run->job;

	if (job->r.deleted ||
	    !(is_canned(run) || execute_begin(run, number_of(in)))) {
		finish(run);
		job_settle(job);
		return;
	}
	in->until = now + options.job_time + program_time(run);
	job->executing = true;
	/* A job that a kill interrupts is taken to go on, not to run again. */
	if (job->r.started)
		return;
	job->r.started = true;
	job_save(job);
	console_say(TO_CENTRAL, job, 373,
	    "STARTED - INIT %2u - CLASS %c - SYS %s", number_of(in),
	    job->r.class, SYSTEM_ID);
	copy_log(run);
}

static void
end(struct initiator *in, uint64_t now)
{
	struct job *job = in->run.job;

	if (!is_canned(&in->run))
		execute_end(&in->run);
	if (job->rerun) {
		copy_log(&in->run);
		console_say(TO_CENTRAL, job, 398, "QUEUED FOR RE-EXECUTION");
		job->rerun = job->r.cancelled = job->r.started = false;
		launch(in, now);
		return;
	}
	finish(&in->run);
	console_say(TO_CENTRAL, job, 395, "ENDED");
	if (job_first(QUEUE_EXECUTE) == NULL)
		console_say(TO_LOG, NULL, 309,
		    "   INIT %2u INACTIVE ******** C=A", number_of(in));
	job_settle(job);
}

static bool
namesake_executes(const struct job *job)
{
	for (size_t i = 0; i < options.initiators; i++)
		if (initiator_job(i) != NULL &&
		    strcmp(initiator_job(i)->r.name, job->r.name) == 0)
			return true;
	return false;
}

/* NULL if the job must wait. */
static struct initiator *
initiator_for(struct job *job)
{
	size_t i = 0;

	while (i < options.initiators && initiator_job(i) != NULL)
		i++;
	if (i == options.initiators || initiator_drained || job->r.held)
		return NULL;
	if (!namesake_executes(job))
		return &initiators[i];
	if (!job->delayed)
		console_say(TO_LOG, NULL, 301,
		    "%-8s - DUPLICATE JOB NAME - JOB DELAYED", job->r.name);
	job->delayed = true;
	return NULL;
}

static void
pass_unconverted(struct job *job)
{
	struct run run = { .job = job };

	open_deck(&run);
	finish(&run);
	job_settle(job);
}

static void
take(struct job *job, uint64_t now)
{
	struct initiator *in;

	if (job->executing || job->r.gated)
		return;
	if (job->r.deleted || job->r.typrun == TYPRUN_COPY) {
		pass_unconverted(job);
	} else if ((in = initiator_for(job)) != NULL) {
		in->run.job = job;
		open_deck(&in->run);
		if (!job->r.deleted && !is_canned(&in->run))
			convert(&in->run);
		launch(in, now);
	}
}

/* Returns when the next job will end. */
static uint64_t
end_those_due(uint64_t now)
{
	uint64_t next = CLOCK_NEVER;

	for (size_t i = 0; i < options.initiators; i++) {
		struct initiator *in = &initiators[i];

		if (in->run.job != NULL &&
		    (now >= in->until || in->run.job->r.cancelled))
			end(in, now);
		if (in->run.job != NULL && in->until < next)
			next = in->until;
	}
	return next;
}

uint64_t
initiator_work(uint64_t now)
{
	uint64_t next = end_those_due(now);

	for (struct job *job = job_first(QUEUE_EXECUTE), *after; job != NULL;
	     job = after) {
		/* Only a job that has just been taken can leave the queue. */
		after = job_next(job, QUEUE_EXECUTE);
		take(job, now);
		next = end_those_due(now);
		if (clock_ms() > now + SLICE_MS)
			return now;
	}
	return next;
}

const struct job *
initiator_job(size_t index)
{
	return initiators[index].run.job;
}

void
initiator_forget(void)
{
	for (size_t i = 0; i < options.initiators; i++)
		run_free(&initiators[i].run);
}
