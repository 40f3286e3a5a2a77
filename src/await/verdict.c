/* The exit status that a job earns.  Success needs evidence. */
#include <string.h>

#include <hasp/doc.h>

#include "waiting.h"

/* With `kind`, only warnings of that kind count. */
static bool
has_warning(const json_t *job, const char *kind)
{
	const json_t *output, *warning;
	size_t i, j;

	json_array_foreach(json_object_get(job, "outputs"), i, output)
		json_array_foreach(
		    json_object_get(output, "warnings"), j, warning)
			if (kind != NULL ? doc_is(warning, "kind", kind) :
					   !doc_flag(warning, "harmless"))
				return true;
	return false;
}

bool
verdict_names_step(const char *name, const json_t *step)
{
	const char *whole = doc_text(step, "name"), *dot = strchr(whole, '.');

	return strcmp(name, whole) == 0 ||
	    (dot != NULL &&
		(strcmp(name, dot + 1) == 0 ||
		    (strlen(name) == (size_t)(dot - whole) &&
			strncmp(name, whole, strlen(name)) == 0)));
}

/* CALLER.STEP is named by that, else by STEP, else by CALLER.  Or NULL. */
static const json_t *
own_limit(const struct await_limits *limits, const json_t *step)
{
	const char *name = doc_text(step, "name"), *dot = strchr(name, '.');
	const json_t *limit = json_object_get(limits->steps, name);

	if (limit == NULL && dot != NULL)
		limit = json_object_get(limits->steps, dot + 1);
	if (limit == NULL && dot != NULL)
		limit =
		    json_object_getn(limits->steps, name, (size_t)(dot - name));
	return limit;
}

/*
 * The job's own code is the highest, or one that its JOBRC chose.  Above the
 * plain limit, it must be explained by a step that has a limit of its own.
 */
static bool
is_within(const json_t *result, const struct await_limits *limits)
{
	const json_t *steps = json_object_get(result, "steps");
	int64_t highest = doc_number(result, "code");
	bool explained = highest <= limits->code;

	for (size_t i = 0; i < json_array_size(steps); i++) {
		const json_t *step = json_array_get(steps, i);
		const json_t *limit = own_limit(limits, step);
		int64_t code = doc_number(step, "code");

		if (limit != NULL ?
			code > json_integer_value(limit) :
			code > limits->code && highest > limits->code)
			return false;
		explained |= code == highest;
	}
	return explained;
}

enum await_status
await_verdict(
    const json_t *job, const struct await_limits *limits, bool runs_jobs)
{
	const json_t *result = json_object_get(job, "result");

	if (doc_is(job, "state", "refused"))
		return AWAIT_REFUSED;
	if (!doc_is(job, "state", "delivered") || has_warning(job, "gap") ||
	    has_warning(job, "no-end"))
		return AWAIT_UNKNOWN;
	/* Output that did not come makes a failure no less certain. */
	if (doc_is(result, "kind", "abend"))
		return AWAIT_ABEND;
	if (doc_is(result, "kind", "jcl-error") ||
	    doc_is(result, "kind", "refused"))
		return AWAIT_REFUSED;
	if (doc_is(result, "kind", "cc") && !is_within(result, limits))
		return AWAIT_CONDITION;
	if (has_warning(job, NULL) || !doc_is(job, "incomplete", ""))
		return AWAIT_UNKNOWN;
	if (doc_is(result, "kind", "cc"))
		return AWAIT_SUCCESS;
	return runs_jobs ? AWAIT_UNKNOWN : AWAIT_SUCCESS;
}
