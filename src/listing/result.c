#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include <hasp/doc.h>

#include "result.h"

#define MAX_STEPS 1000 /* a job has at most 255 */
#define MAX_MESSAGES 24

void
result_init(struct result *result)
{
	*result =
	    (struct result){ .steps = json_array(), .messages = json_array() };
}

void
result_free(struct result *result)
{
	json_decref(result->steps);
	json_decref(result->messages);
}

void
result_explain(struct result *result, const char *text)
{
	json_t *kept;
	size_t i;

	text += strspn(text, " ");
	json_array_foreach(result->messages, i, kept)
		if (strcmp(json_string_value(kept), text) == 0)
			return;
	/* The first fault and the last tell the most. */
	if (json_array_size(result->messages) == MAX_MESSAGES)
		json_array_remove(result->messages, MAX_MESSAGES / 2);
	json_array_append_new(result->messages, doc_string(text));
}

/* Whether a text starts with an identifier such as IEF212I or $HASP106. */
static bool
has_identifier(const char *text)
{
	size_t letters = strspn(text, "$ABCDEFGHIJKLMNOPQRSTUVWXYZ");
	size_t digits = strspn(text + letters, "0123456789");
	const char *end = text + letters + digits;

	if (isupper((unsigned char)*end))
		end++;
	return letters >= 3 && letters <= 5 && digits >= 3 && *end == ' ' &&
	    end[1] != ' ';
}

static void
note_message(
    struct result *result, const struct dialect *dialect, const char *text)
{
	/* One about a statement comes behind the statement's number. */
	const char *message = text + strspn(text, " +0123456789");

	if (has_identifier(message) &&
	    !dialect_match(dialect, PHRASE_ROUTINE, message, NULL)) {
		result_explain(result, text + strspn(text, "+"));
		if (dialect_match(dialect, PHRASE_BAD_STATEMENT, text, NULL))
			result->bad_statement = true;
	}
	if (dialect_match(dialect, PHRASE_JCL_ERROR, text, NULL))
		result->jcl_error = true;
	if (dialect_match(dialect, PHRASE_REFUSED, text, NULL))
		result->refused = true;
}

/* Whether a line is that phrase, and about no other job. */
static bool
says(const struct dialect *dialect, enum phrase phrase, const char *job,
    const char *text, struct match *match)
{
	char name[JOB_NAME_SIZE];

	if (!dialect_match(dialect, phrase, text, match))
		return false;
	match_text(match, FIELD_NAME, name, sizeof(name));
	return *name == '\0' || *job == '\0' || strcmp(name, job) == 0;
}

static void
note_abend(
    struct result *result, const struct match *match, char abend[ABEND_SIZE])
{
	char system[4];

	match_text(match, FIELD_SYSTEM, system, sizeof(system));
	if (system[strspn(system, "0")] != '\0')
		snprintf(abend, ABEND_SIZE, "S%s", system);
	else
		snprintf(abend, ABEND_SIZE, "U%04u",
		    match_number(match, FIELD_COUNT));
	if (*result->abend == '\0')
		strlcpy(result->abend, abend, sizeof(result->abend));
}

static json_t *
outcome(const char *kind, const char *text)
{
	return json_pack("{ssss}", "kind", kind, "text", text);
}

static json_t *
code_outcome(unsigned code)
{
	return json_pack("{sssosi}", "kind", "cc", "text",
	    json_sprintf("CC %04u", code), "code", (int)code);
}

static json_t *
abend_outcome(const char *abend)
{
	char text[sizeof("ABEND ") + ABEND_SIZE];

	snprintf(text, sizeof(text), "ABEND %s", abend);
	return json_pack("{sssoso}", "kind", "abend", "text", doc_string(text),
	    "abend", doc_string(abend));
}

/* The host names the procedure's step first; JCL names its caller first. */
static void
add_step(struct result *result, const struct match *match, json_t *step)
{
	char names[2 * JOB_NAME_SIZE], name[2 * JOB_NAME_SIZE], *caller;

	match_text(match, FIELD_STEP, names, sizeof(names));
	if ((caller = strchr(names, ' ')) != NULL) {
		*caller++ = '\0';
		snprintf(name, sizeof(name), "%s.%s",
		    caller + strspn(caller, " "), names);
	}
	if (*names == '\0')
		snprintf(name, sizeof(name), "#%zu",
		    json_array_size(result->steps) + 1);
	doc_set_text(
	    step, "name", caller != NULL || *names == '\0' ? name : names);
	if (json_array_size(result->steps) < MAX_STEPS) {
		json_array_append(result->steps, step);
		result->unnamed = *names == '\0' ? step : NULL;
	}
	json_decref(step);
}

/* Before MVS, only the accounting lines name a step. */
static void
name_step(struct result *result, const struct match *match)
{
	char name[JOB_NAME_SIZE];

	match_text(match, FIELD_STEP, name, sizeof(name));
	if (result->unnamed != NULL && *name != '\0')
		doc_set_text(result->unnamed, "name", name);
	result->unnamed = NULL;
}

static unsigned
note_code(struct result *result, const struct match *match)
{
	unsigned code = match_number(match, FIELD_COUNT);

	result->ran = true;
	if (code > result->code)
		result->code = code;
	return code;
}

void
result_system_message(struct result *result, const struct dialect *dialect,
    const char *job, const char *text)
{
	char abend[ABEND_SIZE];
	struct match match;

	if (says(dialect, PHRASE_STEP_CODE, job, text, &match)) {
		add_step(
		    result, &match, code_outcome(note_code(result, &match)));
	} else if (says(dialect, PHRASE_STEP_TIMES, job, text, &match)) {
		name_step(result, &match);
	} else if (says(dialect, PHRASE_STEP_NOT_RUN, job, text, &match)) {
		add_step(result, &match, outcome("not-run", "NOT RUN"));
	} else {
		if (says(dialect, PHRASE_STEP_ABEND, job, text, &match)) {
			note_abend(result, &match, abend);
			add_step(result, &match, abend_outcome(abend));
		}
		note_message(result, dialect, text);
	}
}

void
result_log_line(struct result *result, const struct dialect *dialect,
    const char *job, const char *text)
{
	char abend[ABEND_SIZE];
	struct match match;

	if (says(dialect, PHRASE_STEP_ABEND, job, text, &match))
		note_abend(result, &match, abend);
	else if (says(dialect, PHRASE_JOB_CODE, job, text, &match))
		note_code(result, &match);
	result->logged = true;
	note_message(result, dialect, text);
}

static json_t *
job_outcome(const struct result *result, bool complete)
{
	if (result->refused)
		return outcome("refused", "REFUSED");
	if (result->jcl_error ||
	    (result->bad_statement && !result->logged && complete &&
		json_array_size(result->steps) == 0))
		return outcome("jcl-error", "JCL ERROR");
	if (*result->abend != '\0')
		return abend_outcome(result->abend);
	if (result->ran && complete)
		return code_outcome(result->code);
	return outcome("unknown", "NO RESULT");
}

json_t *
result_object(const struct result *result, bool complete)
{
	json_t *object = job_outcome(result, complete);
	bool clean = doc_is(object, "kind", "cc") && result->code == 0;

	if (result->ran)
		doc_set_number(object, "code", result->code);
	json_object_set(object, "steps", result->steps);
	json_object_set_new(object, "messages",
	    clean ? json_array() : json_incref(result->messages));
	return object;
}
