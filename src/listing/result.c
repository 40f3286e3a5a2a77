#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include <hasp/doc.h>

#include "result.h"

#define MAX_STEPS 1000 /* a job has at most 255 */
#define MAX_MESSAGES 24
#define CODE_DIGITS 4

static void
forget(struct findings *run)
{
	json_decref(run->steps);
	json_decref(run->messages);
	*run = (struct findings){ 0 };
}

static void
begin_run(struct findings *run)
{
	forget(run);
	run->steps = json_array();
	run->messages = json_array();
}

void
result_init(struct result *result, const struct dialect *dialect,
    const char *job, const struct statements *cards)
{
	*result =
	    (struct result){ .dialect = dialect, .job = job, .cards = cards };
	begin_run(&result->log);
	begin_run(&result->system);
}

void
result_free(struct result *result)
{
	forget(&result->log);
	forget(&result->system);
}

static void
keep_message(struct findings *run, const char *text)
{
	json_t *kept;
	size_t i;

	text += strspn(text, " ");
	json_array_foreach(run->messages, i, kept)
		if (strcmp(json_string_value(kept), text) == 0)
			return;
	/* The first fault and the last tell the most. */
	if (json_array_size(run->messages) == MAX_MESSAGES)
		json_array_remove(run->messages, MAX_MESSAGES / 2);
	json_array_append_new(run->messages, doc_string(text));
}

void
result_explain(struct result *result, const char *text)
{
	keep_message(&result->log, text);
}

bool
result_has_fault(const struct result *result)
{
	return result->log.troubled;
}

void
result_deleted(struct result *result, const char *text, bool has_cause)
{
	result_explain(result,
	    dialect_skip_columns(result->dialect, text, &(struct job_id){ 0 }));
	result->log.refused |= has_cause;
	result->log.cancelled |= !has_cause;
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

/* Whether a line is that phrase, and about no other job. */
static bool
says(const struct result *result, enum phrase phrase, const char *text,
    struct match *match)
{
	char name[JOB_NAME_SIZE];

	if (!dialect_match(result->dialect, phrase, text, match))
		return false;
	match_text(match, FIELD_NAME, name, sizeof(name));
	return *name == '\0' || *result->job == '\0' ||
	    strcmp(name, result->job) == 0;
}

/* What may be said in the log and among the system messages alike. */
static void
note_message(
    const struct result *result, struct findings *run, const char *text)
{
	/* One about a statement comes behind the statement's number. */
	const char *message = text + strspn(text, " +0123456789");
	struct match match;

	if (!says(result, PHRASE_ROUTINE, message, &match)) {
		run->unusual |= has_identifier(message) || run != &result->log;
		if (has_identifier(message)) {
			keep_message(run, text + strspn(text, "+"));
			run->troubled = true;
			run->bad_statement |=
			    says(result, PHRASE_BAD_STATEMENT, text, &match);
		}
	}
	run->jcl_error |= says(result, PHRASE_JCL_ERROR, text, &match);
	run->refused |= says(result, PHRASE_REFUSED, text, &match);
	run->cancelled |= says(result, PHRASE_JOB_CANCELLED, text, &match);
	run->unexplained |= says(result, PHRASE_JOB_FAILED, text, &match);
}

/* The code is "" if the line gives none. */
static void
note_abend(
    struct findings *run, const struct match *match, char abend[ABEND_SIZE])
{
	char system[4];

	*abend = '\0';
	match_text(match, FIELD_SYSTEM, system, sizeof(system));
	if (system[strspn(system, "0")] != '\0')
		snprintf(abend, ABEND_SIZE, "S%s", system);
	else if (match->field[FIELD_COUNT].length > 0)
		snprintf(abend, ABEND_SIZE, "U%04u",
		    match_number(match, FIELD_COUNT));
	run->abended = true;
	if (*run->abend == '\0')
		strlcpy(run->abend, abend, sizeof(run->abend));
}

static unsigned
note_code(struct findings *run, const struct match *match)
{
	const struct span *digits = &match->field[FIELD_COUNT];
	unsigned code = match_number(match, FIELD_COUNT);

	/* A line that is cut within 0008 shows a code of 0. */
	run->unexplained |= *digits->at == '0' &&
	    digits->length < CODE_DIGITS && digits->at[digits->length] == '\0';
	run->ran = true;
	if (code > run->code)
		run->code = code;
	return code;
}

/* The host names the procedure's step first; JCL names its caller first. */
static void
add_step(struct findings *run, const struct match *match, json_t *step)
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
		    json_array_size(run->steps) + 1);
	doc_set_text(
	    step, "name", caller != NULL || *names == '\0' ? name : names);
	if (json_array_size(run->steps) < MAX_STEPS) {
		json_array_append(run->steps, step);
		run->unnamed = *names == '\0' ? step : NULL;
	}
	json_decref(step);
	run->in_step = run->troubled = run->excused = false;
	run->step_ended = true;
}

/* Before MVS, only the accounting lines name a step. */
static void
name_step(struct findings *run, const struct match *match)
{
	char name[JOB_NAME_SIZE];

	match_text(match, FIELD_STEP, name, sizeof(name));
	if (run->unnamed != NULL && *name != '\0')
		doc_set_text(run->unnamed, "name", name);
	run->unnamed = NULL;
}

/* With no condition to excuse it, it failed at allocation, or none can tell. */
static void
note_skip(struct result *result, const struct match *match)
{
	struct findings *run = &result->system;

	if (!run->excused && !run->all_excused && !run->abended &&
	    !result->log.abended && !run->cancelled) {
		run->jcl_error |= run->troubled;
		run->unexplained = true;
	}
	add_step(run, match, outcome_plain("not-run", "NOT RUN"));
}

static void
note_times(struct findings *run, const struct match *match)
{
	name_step(run, match);
	run->unexplained |= !run->step_ended;
	run->step_ended = run->troubled = false;
	run->timed = true;
}

/*
 * A job that is run again adds to its first run's messages.  With no log to
 * say so, only more of them on the page of its last shows it.
 */
static bool
starts_again(struct result *result, const char *text)
{
	const struct findings *run = &result->system;
	struct match match;

	if (run->finished && result->reruns > 0 &&
	    says(result, PHRASE_MESSAGES, text, &match)) {
		result->reruns--;
		return true;
	}
	if (run->finished)
		return !result->logged &&
		    says(result, PHRASE_ALLOCATED, text, &match);
	/* Two steps may have one name, so the cards must bear this out. */
	if (result->crashes == 0 || result->cards->steps == 0 ||
	    strcmp(text, run->first_step) != 0)
		return false;
	result->crashes--;
	return true;
}

void
result_system_message(struct result *result, const char *text)
{
	struct findings *run = &result->system;
	char abend[ABEND_SIZE];
	struct match match;

	if (starts_again(result, text))
		begin_run(run);
	if (run->finished)
		return;
	if (says(result, PHRASE_STEP_CODE, text, &match)) {
		add_step(run, &match, outcome_code(note_code(run, &match)));
	} else if (says(result, PHRASE_STEP_TIMES, text, &match)) {
		note_times(run, &match);
	} else if (says(result, PHRASE_STEP_NOT_RUN, text, &match)) {
		note_skip(result, &match);
	} else if (says(result, PHRASE_JOB_TIMES, text, &match)) {
		run->finished = true;
	} else if (says(result, PHRASE_ALLOCATED, text, &match)) {
		if (*run->first_step == '\0')
			strlcpy(run->first_step, text, sizeof(run->first_step));
		run->unexplained |= run->in_step;
		run->in_step = true;
	} else {
		note_message(result, run, text);
		run->excused |= says(result, PHRASE_STEP_EXCUSED, text, &match);
		run->all_excused |=
		    says(result, PHRASE_REST_EXCUSED, text, &match);
		if (says(result, PHRASE_STEP_ABEND, text, &match)) {
			note_abend(run, &match, abend);
			add_step(run, &match, outcome_abend(abend));
		}
	}
}

/* Only the last run counts. */
static void
note_start(struct result *result)
{
	if (result->starts++ == 0)
		return;
	if (result->reruns + result->crashes + 1 < result->starts)
		result->crashes++;
	begin_run(&result->log);
}

static void
note_end(struct result *result, const char *text)
{
	struct findings *run = &result->log;
	struct match match;

	run->finished = true;
	if (says(result, PHRASE_FINAL_CODE, text, &match)) {
		run->code = 0;
		run->chosen = true;
		note_code(run, &match);
	} else if (!says(result, PHRASE_ENDED, text, &match)) {
		run->unexplained = true;
		keep_message(run, text);
	}
}

void
result_log_line(struct result *result, const char *text)
{
	struct findings *run = &result->log;
	char abend[ABEND_SIZE];
	struct match match;

	result->logged = true;
	if (says(result, PHRASE_STARTED, text, &match))
		note_start(result);
	else if (says(result, PHRASE_REQUEUED, text, &match))
		result->reruns++;
	else if (says(result, PHRASE_HAS_RUN, text, &match) ||
	    says(result, PHRASE_ENDED, text, &match))
		note_end(result, text);
	if (says(result, PHRASE_STEP_ABEND, text, &match) ||
	    says(result, PHRASE_LOST, text, &match))
		note_abend(run, &match, abend);
	else if (says(result, PHRASE_JOB_CODE, text, &match) && !run->chosen)
		note_code(run, &match);
	note_message(result, run, text);
}
