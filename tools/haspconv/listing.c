/* Divides a stored listing, and tells how its jobs ended. */
#include <inttypes.h>
#include <string.h>

#include <hasp/config.h>
#include <hasp/doc.h>
#include <hasp/status.h>
#include <hasp/stored.h>

#include "haspconv.h"

static int
put_record(void *writer, const struct record *record, struct error *error)
{
	return writer_put(writer, record, error);
}

json_t *
listing_divide(const struct request *request, struct source *source,
    struct writer *writer, struct error *error)
{
	char name[] = "";
	struct dialect *dialect =
	    dialect_open(&(struct line){ .dialect = name }, error);
	const struct join_options options = { .dialect = dialect,
		.codepage = request->codepage,
		.show = request->show,
		.unpaged = strcmp(request->target.name, "text") == 0,
		.put = put_record,
		.context = writer };
	struct stored *stored = stored_open(&options);
	json_t *reports = NULL;
	struct record record;
	int found;

	while ((found = source_next(source, &record, error)) == 1 &&
	    stored_put(stored, &record, error) == 0)
		continue;
	if (found == 0)
		reports = stored_finish(stored, error);
	stored_close(stored);
	dialect_close(dialect);
	return reports;
}

static void
print_title(FILE *out, const struct request *request, const json_t *job)
{
	if (*doc_text(job, "name") == '\0')
		fputs(input_name(request), out);
	else
		fputs(doc_text(job, "name"), out);
	if (doc_number(job, "number") != 0)
		fprintf(out, " (JOB %" PRId64 ")", doc_number(job, "number"));
}

static void
print_outcome(FILE *out, const json_t *result)
{
	fputs(": ", out);
	if (result != NULL)
		status_put_result(out, result);
	else
		fputs("NO RESULT", out);
	fputc('\n', out);
}

static void
print_details(FILE *out, const json_t *report)
{
	const json_t *result = json_object_get(report, "result"), *item;
	size_t i;

	json_array_foreach(json_object_get(result, "messages"), i, item)
		status_print(out, "  %s", json_string_value(item));
	if (result == NULL)
		fputs("  it has no job log\n", out);
	else if (*doc_text(result, "reason") != '\0')
		fprintf(out, "  %s\n", doc_text(result, "reason"));
	json_array_foreach(json_object_get(report, "warnings"), i, item)
		fprintf(out, "  %s\n", doc_text(item, "text"));
}

/* As if send had waited for the job, and this were all of its output. */
static enum await_status
verdict(const struct request *request, json_t *report)
{
	json_t *job = json_pack("{sssO?s[O]}", "state", "delivered", "result",
	    json_object_get(report, "result"), "outputs", report);
	enum await_status status = await_verdict(job, &request->limits, true);

	json_decref(job);
	return status;
}

int
listing_report(const struct request *request, const json_t *reports)
{
	FILE *out = request->show == LISTING_NONE ? stdout : stderr;
	enum await_status worst = AWAIT_SUCCESS;
	json_t *report;
	size_t i;

	json_array_foreach(reports, i, report) {
		enum await_status status = verdict(request, report);

		print_title(out, request, json_object_get(report, "job"));
		print_outcome(out, json_object_get(report, "result"));
		if (status != AWAIT_SUCCESS)
			print_details(out, report);
		worst = status > worst ? status : worst;
	}
	if (json_array_size(reports) == 0) {
		fprintf(
		    out, "%s: NO RESULT\n  it is empty\n", input_name(request));
		worst = AWAIT_UNKNOWN;
	}
	return request->judge ? (int)worst : 0;
}
