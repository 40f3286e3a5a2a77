#include <stdlib.h>
#include <string.h>

#include <hasp/alloc.h>

#include "checkpoint.h"
#include "console.h"
#include "jobs.h"
#include "options.h"
#include "store.h"

static struct job *jobs[JOB_NUMBER_MAX + 1];
static unsigned count, next_number;
static TAILQ_HEAD(, job) queues[QUEUES];

static bool
belongs(const struct job *job, enum queue queue)
{
	if (queue == QUEUE_EXECUTE)
		return job->r.state == JOB_WAITING;
	for (size_t i = 0; job->r.state == JOB_OUTPUT && i < job->r.noutputs;
	     i++)
		if (job->r.outputs[i].queue == queue && !job->r.outputs[i].done)
			return true;
	return false;
}

/* Returns whether it is on any queue. */
static bool
requeue(struct job *job)
{
	bool anywhere = false;

	for (enum queue q = 0; q < QUEUES; q++) {
		bool wanted = belongs(job, q);

		anywhere |= wanted;
		if (wanted == job->queued[q])
			continue;
		job->queued[q] = wanted;
		if (!wanted)
			TAILQ_REMOVE(&queues[q], job, entry[q]);
		else if (job->r.number == JOB_MESSAGES)
			TAILQ_INSERT_HEAD(&queues[q], job, entry[q]);
		else
			TAILQ_INSERT_TAIL(&queues[q], job, entry[q]);
	}
	return anywhere;
}

static struct job *
add(unsigned number)
{
	struct job *job = xcalloc(1, sizeof(*job));

	job->r.number = (uint16_t)number;
	count += number != JOB_MESSAGES;
	return jobs[number] = job;
}

static void
load_job(unsigned number)
{
	struct job_record r;
	struct job *job;

	if (!checkpoint_read(number, &r))
		return;
	job = add(number);
	job->r = r;
	requeue(job);
}

bool
jobs_load(void)
{
	bool warm = (next_number = checkpoint_open()) != 0;

	for (enum queue q = 0; q < QUEUES; q++)
		TAILQ_INIT(&queues[q]);
	if (!warm)
		jobs_number_from(options.first_job);
	/* The oldest job is the first after the newest. */
	for (unsigned i = 0; i <= JOB_NUMBER_MAX; i++)
		load_job((next_number + i) % (JOB_NUMBER_MAX + 1));
	return warm;
}

void
jobs_number_from(unsigned number)
{
	checkpoint_set_next(next_number = number);
}

static unsigned
free_number(void)
{
	unsigned number = next_number;

	for (unsigned i = 0; i < options.last_job; i++, number++) {
		if (number < 1 || number > options.last_job)
			number = 1;
		if (jobs[number] == NULL)
			return number;
	}
	return 0;
}

bool
jobs_have_room(void)
{
	return free_number() != 0;
}

struct job *
job_new(void)
{
	unsigned number = free_number();

	if (number == 0)
		return NULL;
	jobs_number_from(number + 1);
	return add(number);
}

struct job *
job_new_messages(void)
{
	return add(JOB_MESSAGES);
}

struct job *
job_find(unsigned number)
{
	return number <= JOB_NUMBER_MAX ? jobs[number] : NULL;
}

unsigned
jobs_count(void)
{
	return count;
}

bool
job_is_sending(const struct job *job)
{
	return memchr(job->sending, true, job->r.noutputs) != NULL;
}

struct job *
job_first(enum queue queue)
{
	return TAILQ_FIRST(&queues[queue]);
}

struct job *
job_next(const struct job *job, enum queue queue)
{
	return TAILQ_NEXT(job, entry[queue]);
}

void
job_save(struct job *job)
{
	requeue(job);
	checkpoint_write(&job->r);
}

void
job_to_back(struct job *job, enum queue queue)
{
	TAILQ_REMOVE(&queues[queue], job, entry[queue]);
	TAILQ_INSERT_TAIL(&queues[queue], job, entry[queue]);
}

static void
purge(struct job *job)
{
	unsigned number = job->r.number;
	char name[STORE_NAME_SIZE];

	job->r.state = JOB_FREE;
	job_save(job);
	store_remove(store_name(name, number, "in"));
	store_remove(store_name(name, number, "out"));
	count -= number != JOB_MESSAGES;
	jobs[number] = NULL;
	free(job);
}

void
job_settle(struct job *job)
{
	if (requeue(job) || job->r.state != JOB_OUTPUT) {
		job_save(job);
		return;
	}
	if (job->r.number != JOB_MESSAGES)
		console_say(TO_CENTRAL, job, 250, "IS PURGED");
	purge(job);
}

void
jobs_forget(void)
{
	for (unsigned number = 0; number <= JOB_NUMBER_MAX; number++)
		if (jobs[number] != NULL)
			purge(jobs[number]);
	jobs_number_from(options.first_job);
}

static void
recover(struct job *job)
{
	struct job_record *r = &job->r;

	if (r->printing)
		console_say(TO_LOG, NULL, 410, "JOB %4u WAS PRINTING/PUNCHING",
		    r->number);
	r->printing = false;
	if (r->state != JOB_READING)
		return;
	console_say(TO_LOG, NULL, 409, "JOB %4u WAS ON READER", r->number);
	if (options.hercules) {
		purge(job);
		return;
	}
	r->state = JOB_WAITING;
	r->deleted = true;
	r->gated = false;
	r->deck_size = INT64_MAX;
	requeue(job);
}

void
jobs_recover(void)
{
	for (unsigned number = 1; number <= JOB_NUMBER_MAX; number++)
		if (jobs[number] != NULL)
			recover(jobs[number]);
}
