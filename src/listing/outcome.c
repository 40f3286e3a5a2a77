/*
 * Judges a job by its findings.  One line is enough to show that it failed.
 * Success needs evidence that it ended, and that each step ran or had a reason
 * not to; the lack of any failure that we know is not enough.
 */
#include <stdio.h>

#include <hasp/doc.h>

#include "result.h"

json_t *
outcome_plain(const char *kind, const char *text)
{
	return json_pack("{ssss}", "kind", kind, "text", text);
}

json_t *
outcome_code(unsigned code)
{
	return json_pack("{sssosi}", "kind", "cc", "text",
	    json_sprintf("CC %04u", code), "code", (int)code);
}

json_t *
outcome_abend(const char *abend)
{
	char text[sizeof("ABEND ") + ABEND_SIZE];

	if (*abend == '\0')
		return outcome_plain("abend", "ABEND");
	snprintf(text, sizeof(text), "ABEND %s", abend);
	return json_pack("{sssoso}", "kind", "abend", "text", doc_string(text),
	    "abend", doc_string(abend));
}

/* The system messages, unless they stop before those of the last run. */
static const struct findings *
last_run(const struct result *result)
{
	static const struct findings none;

	return result->reruns == 0 ? &result->system : &none;
}

static json_t *
cancellation(const char *kind)
{
	json_t *object = outcome_plain(kind, "CANCELLED");

	doc_set_flag(object, "cancelled", true);
	return object;
}

/* Without a log, nothing else tells a JCL error from a warning. */
static bool
stopped_by_statement(const struct result *result, const struct extent *extent)
{
	return result->system.bad_statement && !result->logged &&
	    extent->intact && extent->closed &&
	    json_array_size(result->system.steps) == 0;
}

/* NULL if nothing says that the job failed. */
static json_t *
failure(const struct result *result, const struct extent *extent)
{
	const struct findings *log = &result->log, *run = last_run(result);
	bool cancelled = log->cancelled || run->cancelled;

	if (log->refused || run->refused)
		return outcome_plain("refused", "REFUSED");
	if (log->jcl_error || run->jcl_error ||
	    stopped_by_statement(result, extent))
		return cancelled ? cancellation("jcl-error") :
				   outcome_plain("jcl-error", "JCL ERROR");
	if (log->abended || run->abended)
		return outcome_abend(
		    *log->abend != '\0' ? log->abend : run->abend);
	return cancelled ? cancellation("refused") : NULL;
}

/* Each of these says why success is in doubt, or gives NULL. */
static const char *
doubt_of_typrun(const struct result *result, const struct extent *extent)
{
	if (!extent->closed || !extent->framed ||
	    (result->cards->copy && !extent->statistics))
		return "the listing stops short";
	if (result->log.unusual || result->system.unusual)
		return "the host has something to say of its cards";
	return NULL;
}

/* Some hosts give every step's code in the log, and list nothing else. */
static const char *
doubt_of_log(const struct result *result, const struct extent *extent)
{
	const struct findings *log = &result->log;

	if (!log->ran || !log->finished || !extent->closed ||
	    (log->code == 0 && (log->chosen || extent->jcl)))
		return "the system messages are missing";
	return NULL;
}

/* A host that gives no times has no last message, so the rest must agree. */
static bool
reaches_end(const struct result *result, const struct extent *extent)
{
	const struct findings *run = last_run(result);

	if (run->finished)
		return extent->closed || result->logged;
	return !run->timed && extent->closed && result->cards->steps > 0 &&
	    (result->starts == 0 || result->log.finished);
}

static bool
lacks_steps(const struct result *result)
{
	const struct findings *run = last_run(result);
	const struct statements *cards = result->cards;

	/* Cards that have no numbers may be only a procedure's definition. */
	if (run->finished &&
	    (run->all_excused || cards->restart || !cards->numbered))
		return false;
	return json_array_size(run->steps) < cards->steps;
}

static const char *
doubt_of_messages(const struct result *result, const struct extent *extent)
{
	const struct findings *run = last_run(result);

	if (result->reruns > 0)
		return "the messages of its last run are missing";
	if (!reaches_end(result, extent))
		return result->starts > 0 && !result->log.finished ?
		    "the host does not say that it ended" :
		    "the system messages stop short";
	if (run->in_step || run->unexplained || lacks_steps(result))
		return "a step did not end, or was not run for no known reason";
	return run->ran || json_array_size(run->steps) > 0 ? NULL :
							     "no step was run";
}

static bool
only_listed(const struct result *result)
{
	return result->starts == 0 &&
	    json_array_size(result->system.steps) == 0 &&
	    (result->cards->copy || result->cards->scan);
}

static const char *
doubt(const struct result *result, const struct extent *extent)
{
	if (!extent->intact)
		return "lines may be missing from its log or messages";
	if (result->log.unexplained)
		return "the log tells of an end that is not known here";
	if (only_listed(result))
		return doubt_of_typrun(result, extent);
	return extent->messages ? doubt_of_messages(result, extent) :
				  doubt_of_log(result, extent);
}

static unsigned
job_code(const struct result *result)
{
	const struct findings *log = &result->log, *run = last_run(result);

	return log->chosen || log->code > run->code ? log->code : run->code;
}

static json_t *
job_outcome(const struct result *result, const struct extent *extent)
{
	json_t *object = failure(result, extent);
	const char *why;

	if (object != NULL)
		return object;
	if ((why = doubt(result, extent)) != NULL) {
		object = outcome_plain("unknown", "NO RESULT");
		doc_set_text(object, "reason", why);
		return object;
	}
	object = outcome_code(job_code(result));
	if (only_listed(result))
		doc_set_text(
		    object, "typrun", result->cards->copy ? "COPY" : "SCAN");
	return object;
}

static json_t *
explanations(const struct result *result)
{
	json_t *messages = json_copy(result->log.messages), *message, *logged;
	size_t i, j;

	json_array_foreach(last_run(result)->messages, i, message) {
		bool repeated = false;

		json_array_foreach(result->log.messages, j, logged)
			repeated |= json_equal(message, logged) != 0;
		if (!repeated)
			json_array_append(messages, message);
	}
	return messages;
}

json_t *
result_object(const struct result *result, const struct extent *extent)
{
	const struct findings *run = last_run(result);
	json_t *object = job_outcome(result, extent);
	bool clean = doc_is(object, "kind", "cc") && job_code(result) == 0;

	if (result->log.ran || run->ran)
		doc_set_number(object, "code", job_code(result));
	json_object_set_new(object, "steps",
	    run->steps != NULL ? json_incref(run->steps) : json_array());
	json_object_set_new(
	    object, "messages", clean ? json_array() : explanations(result));
	return object;
}
