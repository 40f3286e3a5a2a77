/* The commands that act on jobs. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "command.h"
#include "jecl.h"
#include "units.h"

#define RANGES_MAX 5

/* A command, and what follows its list of jobs. */
struct order {
	const struct command *command;
	bool purge, held;	   /* $C's P and $O's C; $L's H */
	char classes[VALUE_SIZE];  /* Q; "" for all */
	char affinity[VALUE_SIZE]; /* $T's S */
};

bool
command_reaches(enum audience from, const struct job *job)
{
	return job != NULL &&
	    (from == TO_CENTRAL || !job->r.foreign ||
		job->r.route[0][0] == '\0' || job->r.route[1][0] == '\0');
}

static void
answer(const struct order *o, const struct job *job, const char *text)
{
	console_say(o->command->from, job, 0, "%s", text);
}

static bool
in_classes(const struct order *o, const struct output *output)
{
	return o->classes[0] == '\0' ||
	    strchr(o->classes, output->class) != NULL;
}

/* Whatever is not on a device goes now; the rest when the device lets go. */
static void
discard_output(struct job *job, bool at_once)
{
	for (size_t i = 0; i < job->r.noutputs; i++)
		job->r.outputs[i].done |= !job->sending[i];
	for (size_t i = 0; at_once && i < units.nprinters; i++)
		if (units.printers[i].job == job)
			printer_order(&units.printers[i], 'C', "");
}

/*
 * $C ends a job that has not finished, and leaves its output alone even on a
 * printer.  $P discards the output, and interrupts nothing.  $C,P does both.
 */
static void
cancel(struct job *job, bool interrupt, bool purge)
{
	job->r.purging |= purge;
	job->r.held &= !purge;
	if (job->r.state == JOB_OUTPUT) {
		if (purge)
			discard_output(job, interrupt);
	} else if (job->r.state == JOB_WAITING && !job->executing) {
		job->r.deleted = job->r.cancelled = true;
		job->r.held = false;
	} else if (interrupt || !job->executing) {
		job->r.cancelled = true;
	}
}

static void
cancel_classes(const struct order *o, struct job *job)
{
	bool any = false;

	for (size_t i = 0; i < job->r.noutputs; i++) {
		struct output *output = &job->r.outputs[i];

		if (!output->done && !output->held && !job->sending[i] &&
		    in_classes(o, output))
			any = output->done = true;
	}
	answer(o, job, any ? "DATA SETS CANCELLED" : "NO DATA SETS CANCELLED");
}

static void
release_output(const struct order *o, struct job *job)
{
	bool any = false;

	for (size_t i = 0; i < job->r.noutputs; i++) {
		struct output *output = &job->r.outputs[i];

		if (output->done || !output->held || !in_classes(o, output))
			continue;
		output->held = false;
		output->done = o->purge;
		any = true;
	}
	if (!any)
		answer(o, job, "NO HELD DATA SETS");
	else
		answer(o, job,
		    o->purge ? "DATA SETS CANCELLED" : "DATA SETS RELEASED");
}

/* Returns whether the answer is the job's line of status. */
static bool
obey(const struct order *o, struct job *job)
{
	switch (o->command->verb) {
	case 'A':
		answer(o, job, job->r.held ? "RELEASED" : "NOT HELD");
		job->r.held = false;
		return false;
	case 'C':
		cancel(job, true, o->purge);
		return true;
	case 'E':
		if (!(job->rerun = job->executing))
			answer(o, job, "NOT RESTARTABLE");
		return job->rerun;
	case 'H':
		job->r.held = true;
		return true;
	case 'L':
		display_datasets(o->command->from, job, o->held);
		return false;
	case 'O':
		release_output(o, job);
		return false;
	case 'P':
		if (o->classes[0] != '\0')
			cancel_classes(o, job);
		else
			cancel(job, false, true);
		return o->classes[0] == '\0';
	case 'T':
		jecl_affinity(&job->r, o->affinity);
		return true;
	default:
		return true;
	}
}

static void
act(const struct order *o, struct job *job)
{
	if (obey(o, job))
		display_job(o->command->from, job);
	if (strchr("DL", o->command->verb) == NULL)
		job_settle(job);
}

static bool
take_option(struct order *o, const char *item)
{
	char verb = o->command->verb;

	if (strchr("OP", verb) != NULL && text_starts(item, "Q="))
		return operand_named(item, "Q", o->classes) &&
		    o->classes[0] != '\0';
	if (verb == 'T')
		return operand_named(item, "S", o->affinity) &&
		    jecl_affinity(&(struct job_record){ 0 }, o->affinity);
	if (verb == 'L')
		return o->held = item[0] == 'H';
	if (verb == 'O')
		return o->purge = item[0] == 'C';
	o->purge = item[0] == 'P';
	return verb == 'C' && (o->purge || item[0] == 'D');
}

/* False if one is invalid, which it has then said. */
static bool
take_options(struct order *o, const char *list)
{
	char item[VALUE_SIZE];

	while (operand_next(&list, item)) {
		if (!take_option(o, item)) {
			command_invalid(o->command, item);
			return false;
		}
	}
	return true;
}

/* Reads n or n-m. */
static bool
parse_range(const char **text, unsigned long range[2])
{
	char *end;

	if (!isdigit((unsigned char)**text))
		return false;
	range[0] = range[1] = strtoul(*text, &end, 10);
	if (end[0] == '-' && isdigit((unsigned char)end[1]))
		range[1] = strtoul(end + 1, &end, 10);
	*text = end + (*end == ',');
	*text += **text == 'J';
	return range[0] >= 1 && range[0] <= range[1] &&
	    range[1] <= JOB_NUMBER_MAX;
}

static bool
by_number(struct order *o)
{
	const struct command *c = o->command;
	const char *text =
	    c->operand + (text_starts(c->operand, "JOB") ? 3 : 1);
	unsigned long ranges[RANGES_MAX][2];
	size_t count = 0, found = 0;

	do {
		if (count == RANGES_MAX || !parse_range(&text, ranges[count++]))
			return false;
	} while (isdigit((unsigned char)*text));
	if (!take_options(o, text))
		return true;
	for (size_t i = 0; i < count; i++) {
		for (unsigned long n = ranges[i][0]; n <= ranges[i][1]; n++) {
			struct job *job = job_find((unsigned)n);

			if (command_reaches(c->from, job)) {
				act(o, job);
				found++;
			}
		}
	}
	if (found == 0)
		console_say(c->from, NULL, 0, "JOB(S) NOT FOUND");
	return true;
}

/* The next job of that name after a number, or NULL. */
static struct job *
named(enum audience from, const char *name, unsigned after)
{
	while (++after <= JOB_NUMBER_MAX) {
		struct job *job = job_find(after);

		if (command_reaches(from, job) &&
		    strcmp(job->r.name, name) == 0)
			return job;
	}
	return NULL;
}

/* Namesakes are only displayed. */
static void
act_on_name(const struct order *o, const char *name)
{
	const struct command *c = o->command;
	struct job *job = named(c->from, name, 0);

	if (job == NULL) {
		console_say(c->from, NULL, 0, "%-8s JOB NOT FOUND", name);
	} else if (named(c->from, name, job->r.number) == NULL) {
		act(o, job);
	} else {
		if (c->verb != 'D')
			console_say(c->from, NULL, 0,
			    "$%c%-10.10s MULTIPLE JOBS FOUND", c->verb,
			    c->operand);
		for (; job != NULL; job = named(c->from, name, job->r.number))
			display_job(c->from, job);
	}
}

static bool
by_name(struct order *o)
{
	const char *text = o->command->operand + 1;
	size_t length = strcspn(text, "'");
	char name[NAME_SIZE];

	if (length == 0 || length >= sizeof(name))
		return false;
	snprintf(name, length + 1, "%s", text);
	text += length;
	if (take_options(o, text + strspn(text, "',")))
		act_on_name(o, text_upper(name));
	return true;
}

bool
command_jobs(const struct command *c)
{
	struct order order = { .command = c };

	return c->operand[0] == 'J' ? by_number(&order) : by_name(&order);
}

/* $RPRT,J=Jn,D=place, or PUN or ALL. */
bool
command_route(const struct command *c)
{
	char kind[VALUE_SIZE], number[VALUE_SIZE], place[VALUE_SIZE];
	bool all, print, punch;
	struct job *job;

	operand_at(c->operand, 0, kind);
	all = strcmp(kind, "ALL") == 0;
	print = all || strcmp(kind, "PRT") == 0;
	punch = all || strcmp(kind, "PUN") == 0;
	if (!(print || punch) || !operand_named(c->operand, "D", place) ||
	    !operand_named(c->operand, "J", number) || number[0] != 'J')
		return false;
	job = job_find((unsigned)strtonum(number + 1, 1, JOB_NUMBER_MAX, NULL));
	if (!command_reaches(c->from, job) || job->r.number == JOB_MESSAGES) {
		console_say(c->from, NULL, 0, "JOB(S) NOT FOUND");
		return true;
	}
	for (size_t i = !print; i <= punch; i++)
		snprintf(job->r.route[i], sizeof(job->r.route[i]), "%s",
		    units_is_here(place) ? "" : place);
	job_save(job);
	console_say(c->from, NULL, 0, "OK");
	return true;
}
