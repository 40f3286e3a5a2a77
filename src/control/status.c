/* Lines and jobs in words. */
#include <err.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include <hasp/alloc.h>
#include <hasp/codepage.h>
#include <hasp/doc.h>
#include <hasp/process.h>
#include <hasp/status.h>

#define ROW "%-11s %-*s%s%-8s %6s  %-12s %-12s %s"
#define OWNER_WIDTH 8
#define DETAIL_INDENT 4

/* The words are needless if the line's own text has the sign in it. */
static const struct {
	const char *cause, *sign, *words;
} causes[] = {
	{ "refused", "hung up", "the host cannot be reached" },
	{ "rejected", "rejected", "sign-on rejected" },
	{ "lost", "lost", "the call was lost" },
	{ "not-responding", "not responding", "the host is not responding" },
	{ "wait-a-bit", "WAIT-A-BIT", "the host is in WAIT-A-BIT" },
	{ "disk", "short of disk", "disk trouble" },
	{ "stopped", "by the operator", "stopped by the operator" },
};

static const char *
cause_words(const json_t *line, const char *text)
{
	for (size_t i = 0; i < NITEMS(causes); i++)
		if (doc_is(line, "cause", causes[i].cause) &&
		    strcasestr(text, causes[i].sign) == NULL)
			return causes[i].words;
	return "";
}

static const char *
state_words(const json_t *line)
{
	bool well = doc_is(line, "cause", "");

	if (!doc_flag(line, "running"))
		return "is not running";
	if (doc_is(line, "state", "up"))
		return well ? "is operating normally" : "is held up";
	if (doc_is(line, "state", "idle") && well)
		return "is idle, and will call when there is work";
	if (doc_is(line, "state", "calling") && well)
		return "is not signed on yet";
	return "is down";
}

/* What the line says of itself, unless its state has said it all. */
static const char *
own_words(const json_t *line)
{
	bool well = doc_is(line, "cause", "") &&
	    (doc_is(line, "state", "up") || doc_is(line, "state", "idle"));

	return well || doc_is(line, "text", "halted") ? "" :
							doc_text(line, "text");
}

char *
status_of_line(const json_t *line)
{
	const char *name = doc_text(line, "name"), *text = own_words(line);
	const char *cause = cause_words(line, text);
	char cure[128] = "";

	if (!doc_flag(line, "running"))
		snprintf(cure, sizeof(cure), "; `haspinit %s` starts it", name);
	return xasprintf("RJE to %s %s%s%s%s%s%s.", name, state_words(line),
	    cause[0] != '\0' ? ": " : "", cause, text[0] != '\0' ? ": " : "",
	    text, cure);
}

const json_t *
status_result(const json_t *job)
{
	const json_t *result = json_object_get(job, "result");

	/* The host lists a job that was cancelled early as a refused one. */
	return doc_is(job, "state", "cancelled") &&
		doc_is(result, "kind", "refused") ?
	    NULL :
	    result;
}

void
status_put_result(FILE *out, const json_t *result)
{
	const json_t *steps = json_object_get(result, "steps"), *step;
	size_t i;

	fputs(doc_text(result, "text"), out);
	json_array_foreach(steps, i, step)
		fprintf(out, "%s%s %s", i == 0 ? " (" : ", ",
		    doc_text(step, "name"), doc_text(step, "text"));
	if (json_array_size(steps) > 0)
		putc(')', out);
}

void
status_of_job(const json_t *job, char text[STATUS_JOB_SIZE])
{
	if (doc_is(job, "state", "sending"))
		snprintf(text, STATUS_JOB_SIZE,
		    "%" PRId64 " of %" PRId64 " cards sent",
		    doc_number(job, "cards_sent"), doc_number(job, "cards"));
	else if (doc_is(job, "state", "receiving"))
		snprintf(text, STATUS_JOB_SIZE, "%" PRId64 " lines received",
		    doc_number(job, "lines"));
	else
		snprintf(text, STATUS_JOB_SIZE, "%s",
		    doc_text(status_result(job), "text"));
}

const char *
status_time(char text[STATUS_TIME_SIZE], int64_t seconds)
{
	const time_t then = (time_t)seconds, now = time(NULL);
	struct tm day, today;

	if (localtime_r(&then, &day) == NULL ||
	    localtime_r(&now, &today) == NULL)
		return "";
	if (day.tm_year == today.tm_year && day.tm_yday == today.tm_yday)
		strftime(text, STATUS_TIME_SIZE, "%H:%M:%S", &day);
	else
		strftime(text, STATUS_TIME_SIZE, "%b %d %H:%M", &day);
	return text;
}

void
status_print(FILE *out, const char *format, ...)
{
	char text[8192];
	size_t length;
	va_list ap;

	va_start(ap, format);
	vsnprintf(text, sizeof(text), format, ap);
	va_end(ap);
	for (length = strlen(text); length > 0 && text[length - 1] == ' ';)
		text[--length] = '\0';
	fprintf(out, "%s\n", utf8_disarm(text, "\t"));
}

static void
print_output(FILE *out, int indent, const json_t *output)
{
	const json_t *warnings = json_object_get(output, "warnings");
	const char *kind = doc_text(output, "kind");
	char *path = doc_bytes(output, "path");

	if (doc_flag(output, "program"))
		status_print(out, "%*s%s: given to %s", indent, "", kind, path);
	else if (doc_flag(output, "kept"))
		status_print(out, "%*s%s: kept as %s (%s)", indent, "", kind,
		    path, doc_text(output, "reason"));
	else if (*path != '\0')
		status_print(out, "%*s%s: %s", indent, "", kind, path);
	if (!doc_is(output, "copy", ""))
		status_print(out, "%*s%s: copied here as %s", indent, "", kind,
		    doc_text(output, "copy"));
	for (size_t i = 0; i < json_array_size(warnings); i++)
		status_print(out, "%*s%s: %s", indent, "", kind,
		    doc_text(json_array_get(warnings, i), "text"));
	free(path);
}

void
status_print_details(FILE *out, int indent, const json_t *job)
{
	const json_t *outputs = json_object_get(job, "outputs");

	if (!doc_is(job, "note", ""))
		status_print(out, "%*s%s", indent, "", doc_text(job, "note"));
	if (!doc_is(job, "incomplete", "") &&
	    !doc_is(job, "note", doc_text(job, "incomplete")))
		status_print(
		    out, "%*s%s", indent, "", doc_text(job, "incomplete"));
	for (size_t i = 0; i < json_array_size(outputs); i++)
		print_output(out, indent, json_array_get(outputs, i));
}

/* The end of the job's word, since not every host numbers in digits. */
static void
spell_number(const json_t *job, char *text, size_t size)
{
	const char *blank = strrchr(doc_text(job, "word"), ' ');

	if (blank != NULL)
		strlcpy(text, blank + 1, size);
	else if (doc_number(job, "number") != 0)
		snprintf(text, size, "%" PRId64, doc_number(job, "number"));
	else
		strlcpy(text, "-", size);
}

static void
print_job(FILE *out, const json_t *job, bool owners)
{
	char number[24], queued[STATUS_TIME_SIZE];
	char outcome[STATUS_JOB_SIZE];

	status_of_job(job, outcome);
	spell_number(job, number, sizeof(number));
	status_print(out, ROW, doc_text(job, "id"), owners ? OWNER_WIDTH : 0,
	    owners ? doc_text(job, "owner") : "", owners ? " " : "",
	    doc_is(job, "name", "") ? "-" : doc_text(job, "name"), number,
	    status_time(queued, doc_number(job, "queued")),
	    doc_text(job, "state"), outcome);
	status_print_details(out, DETAIL_INDENT, job);
}

void
status_print_jobs(FILE *out, const json_t *jobs, bool owners)
{
	if (json_array_size(jobs) > 0)
		status_print(out, ROW, "ID", owners ? OWNER_WIDTH : 0,
		    owners ? "OWNER" : "", owners ? " " : "", "NAME", "NUMBER",
		    "QUEUED", "STATE", "RESULT");
	for (size_t i = 0; i < json_array_size(jobs); i++)
		print_job(out, json_array_get(jobs, i), owners);
}

void
status_print_json(const json_t *value)
{
	json_dumpf(value, stdout, JSON_COMPACT | JSON_ENSURE_ASCII);
	putchar('\n');
}

int
status_exit(int status)
{
	if (fflush(stdout) == 0 && !ferror(stdout))
		return status;
	warn("standard output");
	return 1;
}

bool
status_run(const char *const argv[])
{
	pid_t pid;

	fflush(stdout);
	pid = process_start_ours(argv, (int[]){ -1, -1, STDERR_FILENO }, 3);
	return pid != -1 && process_wait(pid) == 0;
}
