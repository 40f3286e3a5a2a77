/* The answers to display commands. */
#include <string.h>

#include <hasp/alloc.h>

#include "command.h"
#include "initiator.h"
#include "options.h"
#include "units.h"

static const char *
route(const struct job *job, bool punch)
{
	return job->r.route[punch][0] != '\0' ? job->r.route[punch] :
						units.place;
}

static void
describe_state(const struct job *job, char *text, size_t size)
{
	if (job->executing)
		snprintf(text, size, "EXECUTING %c", job->r.class);
	else if (job->r.purging)
		snprintf(text, size, "AWAITING PURGE");
	else if (job->r.state == JOB_OUTPUT)
		snprintf(text, size, "PRT %-8s PUN %-8s", route(job, false),
		    route(job, true));
	else if (job->r.deleted)
		snprintf(text, size, "AWAITING OUTPUT");
	else
		snprintf(text, size, "AWAITING EXECUTION %-6c",
		    job->r.gated ? '*' : job->r.class);
}

static void
display_state(
    enum audience to, const struct job *job, const char *state, bool active)
{
	const struct job_record *r = &job->r;
	const char *flag = r->held ? "HOLD " :
	    r->purging		   ? "PURGE " :
	    r->cancelled	   ? "CANCEL " :
				     "";

	console_say(to, job, 0, "%s PRIO %2d %s%s", state,
	    r->state == JOB_WAITING ? 8 : 15, flag,
	    active	 ? SYSTEM_ID :
		r->gated ? SYSTEM_ID " IND" :
			   "ANY");
}

static void
display_on(enum audience to, const struct job *job, const char *device)
{
	char state[TEXT_SIZE];

	snprintf(state, sizeof(state), "ON %-8s", device);
	display_state(to, job, state, true);
}

static bool
is_on_device(const struct job *job)
{
	return job->device != NULL || job_is_sending(job);
}

void
display_job(enum audience to, const struct job *job)
{
	char state[TEXT_SIZE];

	if (job->device != NULL)
		display_on(to, job, job->device);
	for (size_t i = units.nprinters; i-- > 0;)
		if (units.printers[i].job == job)
			display_on(to, job, units.printers[i].name);
	if (is_on_device(job))
		return;
	describe_state(job, state, sizeof(state));
	display_state(to, job, state, job->executing);
}

static unsigned
count_datasets(const struct job *job, char class, bool held)
{
	unsigned count = 0;

	for (size_t i = 0; i < job->r.noutputs; i++) {
		const struct output *o = &job->r.outputs[i];

		if (o->class == class && o->held == held && !o->done)
			count += 1U + o->copies;
	}
	return count;
}

void
display_datasets(enum audience to, const struct job *job, bool held)
{
	const char *word = held ? "HELD" : "READY";
	char list[TEXT_SIZE] = "", item[FIELD_SIZE];

	for (const char *class = CLASSES; *class != '\0'; class ++) {
		unsigned count = count_datasets(job, *class, held);

		snprintf(
		    item, sizeof(item), " %c=%*u", *class, held ? 3 : 2, count);
		if (count > 0)
			strlcat(list, item, sizeof(list));
	}
	if (list[0] == '\0')
		console_say(to, job, 0, "NO %s DATA SETS", word);
	else
		console_say(to, job, 0, "%s%s", word, list);
}

static void
display_spool_use(enum audience to)
{
	console_say(to, NULL, 0, "%3u PERCENT SPOOL UTILIZATION",
	    100 * jobs_count() / JOB_NUMBER_MAX);
}

static void
display_jobs(enum audience to, bool only_active)
{
	bool any = false;

	for (unsigned number = 1; number <= JOB_NUMBER_MAX; number++) {
		const struct job *job = job_find(number);

		if (command_reaches(to, job) &&
		    (!only_active || job->executing || is_on_device(job))) {
			display_job(to, job);
			any = true;
		}
	}
	if (!only_active)
		display_spool_use(to);
	else if (!any)
		console_say(to, NULL, 0, "NO ACTIVE JOBS");
}

static void
display_queues(enum audience to)
{
	unsigned waiting[UINT8_MAX + 1] = { 0 }, output = 0, held = 0;

	for (unsigned number = 1; number <= JOB_NUMBER_MAX; number++) {
		const struct job *job = job_find(number);

		if (job == NULL)
			continue;
		waiting[(uint8_t)job->r.class] += job->r.state == JOB_WAITING;
		output += job->r.state == JOB_OUTPUT;
		held += job->r.held;
	}
	for (int c = 1; c <= UINT8_MAX; c++)
		if (waiting[c] > 0)
			console_say(to, NULL, 0, "%4u XEQ %c " SYSTEM_ID,
			    waiting[c], c);
	if (output > 0)
		console_say(
		    to, NULL, 0, "%4u PPU %-8s ANY", output, units.place);
	if (held > 0)
		console_say(to, NULL, 0, "%4u HOLD " SYSTEM_ID, held);
	display_spool_use(to);
}

struct tally {
	const struct output *like;
	unsigned count;
};

/* Returns how many of the tallies are then in use. */
static size_t
count_forms(const struct job *job, struct tally *tallies, size_t used, size_t n)
{
	for (size_t i = 0; i < job->r.noutputs; i++) {
		const struct output *o = &job->r.outputs[i];
		size_t t = 0;

		if (o->done || o->held || job->sending[i])
			continue;
		while (t < used &&
		    (tallies[t].like->class != o->class ||
			strcmp(tallies[t].like->forms, o->forms) != 0))
			t++;
		if (t == used && used < n)
			tallies[used++] = (struct tally){ o, 0 };
		if (t < used)
			tallies[t].count++;
	}
	return used;
}

static void
display_forms(enum audience to)
{
	struct tally tallies[64];
	size_t used = 0;

	for (unsigned number = 1; number <= JOB_NUMBER_MAX; number++)
		if (job_find(number) != NULL)
			used = count_forms(
			    job_find(number), tallies, used, NITEMS(tallies));
	for (size_t t = 0; t < used; t++)
		console_say(to, NULL, 0,
		    "OUT R=%-8s F=%-4s C=**** T=**** W= (NONE)  CLASS %c= %u",
		    units.place, tallies[t].like->forms, tallies[t].like->class,
		    tallies[t].count);
	if (used == 0)
		console_say(to, NULL, 0, "NO OUTPUT QUEUED");
}

static void
display_printer(enum audience to, const struct printer *p)
{
	const char *state = p->paused ? "PAUSED" :
	    p->halted		      ? "HALTED" :
	    p->job != NULL	      ? "ACTIVE" :
	    p->drained		      ? "DRAINED" :
					"INACTIVE";
	char head[TEXT_SIZE], job[32] = "";

	if (p->job != NULL)
		snprintf(job, sizeof(job), "(JOB %5u %s) ", p->job->r.number,
		    p->job->r.name);
	snprintf(head, sizeof(head), "%-9s %03X %-8s %sF=%s,%s P=%c R=%-8s",
	    p->name, p->address, state, job, p->forms,
	    p->automatic ? "AUTOM" : "OPER", p->pauses ? 'Y' : 'N',
	    units.place);
	if (p->queue != QUEUE_PRINT) {
		console_say(to, NULL, 0, "%s S=%c LIM=0-* Q=%s", head,
		    p->separators ? 'Y' : 'N', p->classes);
		return;
	}
	console_say(to, NULL, 0, "%s %s", head, job[0] ? "" : "C=6   ,STD");
	console_say(to, NULL, 0, "%23s%sT=0   ,STD S=%c LIM=0-* Q=%s", "",
	    job[0] ? "C=6   ,STD " : "", p->separators ? 'Y' : 'N', p->classes);
}

void
display_unit(enum audience to, uint8_t stream)
{
	const struct reader *rd = units_reader(stream);

	if (rd == NULL) {
		display_printer(to, units_printer(stream));
		return;
	}
	console_say(to, NULL, 0,
	    "%-9s %03X %-8s C=A Q=A P=%-8s U=%-8s S=ANY H=N", rd->name,
	    rd->address,
	    rd->job != NULL ? "ACTIVE" :
		rd->drained ? "DRAINED" :
			      "INACTIVE",
	    units.place, units.place);
}

static void
display_devices(enum audience to)
{
	for (size_t i = 0; i < units.nreaders; i++)
		display_unit(to, units.readers[i].stream);
	for (size_t i = 0; i < units.nprinters; i++)
		if (units.printers[i].queue <= QUEUE_PUNCH)
			display_printer(to, &units.printers[i]);
}

static void
display_line(enum audience to, bool with_devices)
{
	char remote[FIELD_SIZE] = "";

	if (units.signed_on)
		snprintf(remote, sizeof(remote), "(RMT%u) ", units.remote);
	if (!options.hercules)
		console_say(to, NULL, 0, "LINE1     %03X %-8s %s%s",
		    LINE_ADDRESS, units.drained ? "DRAINED" : "ACTIVE", remote,
		    with_devices ? "E=N" : "");
	if (with_devices || options.hercules)
		display_devices(to);
}

static bool
display_units(enum audience to, const char *which)
{
	if (units_is_remote(which))
		console_say(to, NULL, 0, "RMT%-6u %03X %-8s D=0", units.remote,
		    LINE_ADDRESS, units.signed_on ? "ACTIVE" : "INACTIVE");
	if (units_stream(which) != 0)
		display_unit(to, units_stream(which));
	else if (units_is_remote(which) || units_is_line(which))
		display_line(to, true);
	else if (which[0] == '\0' || strcmp(which, "ALL") == 0)
		display_line(to, which[0] != '\0');
	else
		return false;
	return true;
}

static void
display_initiator(enum audience to, size_t index)
{
	const struct job *job = initiator_job(index);

	console_say(to, NULL, 0, "   INIT %2zu %-8s %-8s C=A", index + 1,
	    job != NULL		  ? "ACTIVE" :
		initiator_drained ? "DRAINED" :
				    "INACTIVE",
	    job != NULL ? job->r.name : "********");
}

bool
display(enum audience to, const char *operand)
{
	if (operand[0] == '\0' || (operand[1] != '\0' && operand[1] != ','))
		return false;
	switch (operand[0]) {
	case 'A':
	case 'N':
		display_jobs(to, operand[0] == 'A');
		return true;
	case 'F':
		display_forms(to);
		return true;
	case 'I':
		for (size_t i = 0; i < options.initiators; i++)
			display_initiator(to, i);
		return true;
	case 'Q':
		display_queues(to);
		return true;
	case 'U':
		return display_units(to, operand + 1 + (operand[1] == ','));
	default:
		return false;
	}
}
