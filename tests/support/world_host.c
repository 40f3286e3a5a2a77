/* A JES2 as the captures show it, down to its words, and its operator. */
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "world.h"

void
host_say(struct world *w, unsigned host, const struct host_job *job,
    const char *format, ...)
{
	struct letter *letter = &w->letters[w->nletters];
	/* No host gives out a number twice within a second. */
	unsigned seconds = (unsigned)(w->now / 1000 + w->njobs);
	char number[16] = "";
	va_list ap;
	int n;

	/* Such a remote is never sent a message. */
	if ((!w->console && !w->print_separators) ||
	    w->nletters == MAX_MESSAGES ||
	    (w->options.shared && !w->options.commands))
		return;
	if (job != NULL)
		snprintf(number, sizeof(number), "JOB %4u", job->number);
	n = snprintf(letter->text, sizeof(letter->text), "10.%02u.%02u %-8s ",
	    seconds / 60 % 60, seconds % 60, number);
	va_start(ap, format);
	vsnprintf(
	    letter->text + n, sizeof(letter->text) - (size_t)n, format, ap);
	va_end(ap);
	letter->host = host;
	letter->printed =
	    !w->console || (!w->options.shared && befalls(w, w->lateness / 4));
	letter->at = w->now + (befalls(w, w->lateness) ? roll(w, 700) : 0);
	w->nletters++;
}

static void
log_step(struct world *w, const struct host_job *job, const char *id,
    const char *what)
{
	if (w->options.shared)
		host_say(
		    w, job->host, job, "$HASP%s %-8s %s", id, job->name, what);
}

static struct host_job *
with_number(struct world *w, unsigned host, unsigned long number)
{
	for (struct host_job *job = w->jobs; job < w->jobs + w->njobs; job++)
		if (job->place != PURGED && job->host == host &&
		    job->number == number)
			return job;
	return NULL;
}

static struct host_job *
new_job(struct world *w, const char *name, const char *programmer)
{
	unsigned *next = &w->next_number[w->host], tries = 0;
	struct host_job *job = &w->jobs[w->njobs];

	if (w->njobs == MAX_HOST_JOBS) {
		world_fail(w, "jobs are sent without end");
		job--;
		w->njobs--;
	}
	do
		*next = *next >= w->last_number && tries++ <= w->last_number ?
		    1 :
		    *next + 1;
	while (with_number(w, w->host, *next) != NULL);
	*job = (struct host_job){ .name = name,
		.programmer = programmer,
		.host = w->host,
		.number = *next };
	w->njobs++;
	return job;
}

struct host_job *
host_read_job_card(struct world *w, struct plan *plan)
{
	struct host_job *job = new_job(w, plan->name, "TEST");

	job->plan = plan;
	story(w, "host %u: xmit%td is JOB %u", w->host, plan - w->plans + 1,
	    job->number);
	host_say(w, w->host, job, "$HASP100 %-8s ON %s      TEST", job->name,
	    w->options.shared ? "READER1" : "R1.RD1");
	return job;
}

void
host_read_tag(
    struct world *w, struct host_job *job, unsigned room, const char *tag)
{
	job->room = room;
	memcpy(job->tag, tag, TAG_SIZE);
	if ((job->gated = w->options.shared))
		host_say(w, job->host, job, "$HASP104 %-8s HASP %u %s",
		    job->name, room, tag);
}

static struct file *
add_file(struct world *w, struct host_job *job, char class, unsigned length)
{
	struct file *file = &job->files[job->nfiles++];
	bool held = job->plan != NULL && job->plan->output_held && class == 'A';

	*file = (struct file){ .job = job,
		.state = held ? FILE_HELD : FILE_READY,
		.punch = class == 'B' || class == 'K',
		.class = class,
		.length = length,
		.data = (job->plan != NULL ? job->plan->data :
					     10 + (unsigned)(job - w->jobs)) *
			8 +
		    (unsigned)job->nfiles,
		.ready_at = w->now + (roll(w, 4) == 0 ? roll(w, 900) : 0) };
	job->punched += file->punch ? length : 0;
	return file;
}

static void
add_listing(struct world *w, struct host_job *job, unsigned length)
{
	struct file *file = add_file(w, job, 'A', length);

	file->log = true;
	file->data = 1000 + (unsigned)(job - w->jobs);
	/* Held data sets are released one by one. */
	if ((file->piece = file->state == FILE_HELD && !job->deleted))
		add_file(w, job, 'A', 5)->piece = true;
}

static void
end_job(struct world *w, struct host_job *job)
{
	const struct plan *plan = job->plan;

	job->place = ENDED;
	job->held = false;
	if (job->purging)
		return;
	add_listing(w, job, job->deleted ? 4 : plan->lines);
	if (job->deleted || job->cancelled)
		return;
	if (plan->copies > 1 && !plan->output_held)
		add_listing(w, job, plan->lines);
	if (plan->more_lines > 0)
		add_file(w, job, 'C', plan->more_lines);
	for (size_t i = 0; i < 2 && plan->cards[i] > 0; i++)
		add_file(w, job, i == 0 ? 'B' : 'K', plan->cards[i]);
}

void
host_read_end(struct world *w, struct host_job *job)
{
	job->gated = false;
	job->place = IN_QUEUE;
	job->held = job->plan->job_held;
	job->until = w->now + (roll(w, 8) == 0 ? roll(w, 3000) : 0);
}

/* A line's half is deleted.  A socket's is taken as whole, but for its gate. */
void
host_cut(struct world *w, struct host_job *job)
{
	story(w, "host: JOB %u is cut", job->number);
	job->half = true;
	job->place = IN_QUEUE;
	if (!job->gated) {
		job->deleted = true;
		end_job(w, job);
	}
}

static void
cancel(struct world *w, struct host_job *job, bool purge)
{
	job->purging = purge;
	for (size_t i = 0; purge && i < job->nfiles; i++)
		if (job->files[i].state != FILE_SENT)
			job->files[i].state = FILE_DELETED;
	if (job->place != IN_QUEUE && job->place != RUNNING)
		return;
	job->deleted = job->place == IN_QUEUE;
	job->cancelled = true;
	end_job(w, job);
}

static unsigned
count_files(const struct host_job *job, enum file_state state)
{
	unsigned count = 0;

	for (size_t i = 0; i < job->nfiles; i++)
		count += job->files[i].state == state;
	return count;
}

static void
display(struct world *w, const struct host_job *job)
{
	static const char *const places[] = { "ON R1.RD1",
		"AWAITING EXECUTION A", "EXECUTING A" };
	const char *route = w->options.shared ? "LOCAL" : "R1";
	unsigned lines = count_files(job, FILE_ACTIVE);
	char state[40];

	if (job->place != ENDED || job->gated)
		strlcpy(state,
		    job->place == ENDED ? "AWAITING OUTPUT" :
					  places[job->place],
		    sizeof(state));
	else if (lines > 0)
		snprintf(state, sizeof(state), "ON R1.PR1");
	else
		snprintf(state, sizeof(state), "PRT %s  PUN %s", route, route);
	do
		host_say(w, w->host, job, "$HASP000 %-8s %s PRIO  4 %s%s",
		    job->name, state, job->held ? "HOLD " : "",
		    job->gated ? "TEST IND" : "ANY");
	while (lines-- > 1);
}

static void
display_all(struct world *w, const char *name)
{
	bool any = false;

	for (const struct host_job *job = w->jobs; job < w->jobs + w->njobs;
	     job++) {
		if (job->place != PURGED && job->host == w->host &&
		    (name == NULL ||
			strncmp(name, job->name, strlen(job->name)) == 0)) {
			display(w, job);
			any = true;
		}
	}
	if (!any)
		host_say(w, w->host, NULL, "$HASP000 JOB(S) NOT FOUND");
}

static void
list_files(struct world *w, const struct host_job *job, bool held)
{
	unsigned count = count_files(job, held ? FILE_HELD : FILE_READY);
	const char *word = held ? "HELD" : "READY";

	if (count == 0)
		host_say(w, w->host, job, "$HASP000 %-8s NO %s DATA SETS",
		    job->name, word);
	else
		host_say(w, w->host, job, "$HASP000 %-8s %s A=%3u", job->name,
		    word, count);
}

static void
release_files(struct host_job *job)
{
	for (size_t i = 0; i < job->nfiles; i++)
		if (job->files[i].state == FILE_HELD)
			job->files[i].state = FILE_READY;
}

static void
obey_for_job(struct world *w, char verb, struct host_job *job, const char *rest)
{
	if (verb == 'L') {
		list_files(w, job, *rest != '\0');
		return;
	}
	if (verb == 'O') {
		release_files(job);
		host_say(w, w->host, job, "$HASP000 %-8s DATA SETS RELEASED",
		    job->name);
		return;
	}
	/* After a cold start, a namesake may have the very number. */
	if (verb == 'C' && !job->half &&
	    (job->plan != NULL ? !job->plan->cancelled :
				 w->cold_starts == 0 && w->last_number > 100 &&
			w->lateness == 0))
		world_fail(
		    w, "a job was cancelled that nobody wanted cancelled");
	if (verb == 'C')
		cancel(w, job, *rest != '\0');
	else if (verb == 'T')
		job->gated = false;
	display(w, job);
}

void
host_obey(struct world *w, const char *command)
{
	struct host_job *job;
	char *rest;

	story(w, "host obeys %s", command);
	w->ncommands++;
	if (strncmp(command, "$UX", 3) == 0) {
		host_say(
		    w, w->host, NULL, "$HASP000 %s INVALID COMMAND", command);
	} else if (strncmp(command, "$DU", 3) == 0) {
		host_say(w, w->host, NULL,
		    "$HASP000 T=QN  ,STD S=%c LIM=0-* Q=AC",
		    "NY"[w->print_separators]);
		if (command[5] == 'M')
			host_say(w, w->host, NULL,
			    "$HASP000 R1.PU1 670 INACTIVE S=%c LIM=0-* Q=BK",
			    "NY"[w->punch_separators]);
	} else if (command[2] == '\'' || strchr(command, '-') != NULL) {
		display_all(w, command[2] == '\'' ? command + 3 : NULL);
	} else if ((job = with_number(
			w, w->host, strtoul(command + 3, &rest, 10))) != NULL) {
		obey_for_job(w, command[1], job, rest);
	} else {
		host_say(w, w->host, NULL, "$HASP000 JOB(S) NOT FOUND");
	}
}

void
host_cold_start(struct world *w)
{
	size_t kept = 0;

	story(w, "host %u is cold-started", w->host);
	for (struct host_job *job = w->jobs; job < w->jobs + w->njobs; job++) {
		if (job->host == w->host && job->place != PURGED) {
			job->place = PURGED;
			if (job->plan != NULL)
				job->plan->meddled = true;
		}
	}
	for (size_t i = 0; i < w->nletters; i++)
		if (w->options.shared || w->letters[i].host != w->host)
			w->letters[kept++] = w->letters[i];
	w->nletters = kept;
	w->next_number[w->host] = 0;
	if (w->options.shared)
		host_say(w, w->host, NULL,
		    "$HASP493 JES2  COLD-START IS IN PROGRESS");
}

/* Its punch has a count that no user's job has, or agrees with. */
void
host_add_stranger(struct world *w)
{
	bool sure = w->options.tags ||
	    (w->cold_starts == 0 && w->last_number > 100 && w->hosts == 1);
	const char *name = w->plans[roll(w, (unsigned)w->nplans)].name;
	struct host_job *job;

	if (w->njobs > MAX_HOST_JOBS / 2)
		return;
	job = new_job(w, roll(w, 2) ? name : "OTHER",
	    sure && w->print_separators && w->options.commands && roll(w, 2) ?
		"TEST" :
		"STRANGER");
	story(w, "host %u: a stranger's %s is JOB %u", w->host, job->name,
	    job->number);
	job->place = ENDED;
	job->deleted = roll(w, 4) == 0;
	log_step(w, job, "100", "ON READER1     TEST");
	if (job->deleted || roll(w, 3) > 0)
		add_listing(w, job, 9);
	if (!job->deleted && (job->nfiles == 0 || roll(w, 2)))
		add_file(w, job, 'B', 59);
}

/* What an operator does to a job at rest; the line does the printers' part. */
void
host_meddle(struct world *w)
{
	struct host_job *job = &w->jobs[roll(w, (unsigned)w->njobs)];

	if (w->njobs == 0 || job->place == PURGED || job->place == ON_READER ||
	    job->gated)
		return;
	story(w, "the operator meddles with JOB %u", job->number);
	if (job->plan != NULL)
		job->plan->meddled = true;
	if (roll(w, 2) == 0) {
		cancel(w, job, roll(w, 2) == 0);
	} else {
		release_files(job);
		job->held = false;
	}
}

static uint64_t
advance(struct world *w, struct host_job *job)
{
	if (job->place == IN_QUEUE && !job->held && !job->gated &&
	    job->until <= w->now) {
		if (job->half || ++job->plan->runs > 1)
			world_fail(w,
			    job->half ? "half a job ran" : "a job ran twice");
		job->place = RUNNING;
		job->until = w->now + job->plan->run_ms;
		log_step(
		    w, job, "373", "STARTED - INIT  1 - CLASS A - SYS TEST");
	}
	if (job->place == RUNNING && job->until <= w->now) {
		log_step(w, job, "395", "ENDED");
		end_job(w, job);
	}
	if (job->place == ENDED && !job->gated &&
	    count_files(job, FILE_SENT) + count_files(job, FILE_DELETED) ==
		job->nfiles) {
		job->place = PURGED;
		story(w, "host: JOB %u is purged", job->number);
		log_step(w, job, "250", "IS PURGED");
	}
	if (job->place == RUNNING ||
	    (job->place == IN_QUEUE && job->until > w->now))
		return job->until;
	return LEDGER_NEVER;
}

uint64_t
host_step(struct world *w)
{
	uint64_t next = LEDGER_NEVER;

	for (struct host_job *job = w->jobs; job < w->jobs + w->njobs; job++) {
		uint64_t at = advance(w, job);

		for (size_t i = 0; job->place == ENDED && i < job->nfiles; i++)
			if (job->files[i].ready_at > w->now &&
			    job->files[i].ready_at < at)
				at = job->files[i].ready_at;
		next = at < next ? at : next;
	}
	return next;
}
