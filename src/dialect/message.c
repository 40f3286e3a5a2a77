#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include <hasp/alloc.h>
#include <hasp/message.h>

#include "kind.h"

/* In the order in which they are tried. */
static const struct {
	enum phrase phrase;
	enum message_kind kind;
	bool answer;
	enum host_state state;
} kinds[] = {
	{ PHRASE_ACKNOWLEDGED, MESSAGE_ACKNOWLEDGED, false, HOST_UNKNOWN },
	{ PHRASE_SKIPPING, MESSAGE_SKIPPING, false, HOST_UNKNOWN },
	{ PHRASE_FORMS, MESSAGE_FORMS, false, HOST_UNKNOWN },
	{ PHRASE_PAUSED, MESSAGE_PAUSED, false, HOST_UNKNOWN },
	{ PHRASE_TAGGED, MESSAGE_TAGGED, false, HOST_UNKNOWN },
	{ PHRASE_RUNS, MESSAGE_MOVED, false, HOST_EXECUTING },
	{ PHRASE_HAS_RUN, MESSAGE_MOVED, false, HOST_AWAITING_OUTPUT },
	{ PHRASE_PRINTS, MESSAGE_MOVED, false, HOST_ON_DEVICE },
	{ PHRASE_PURGED, MESSAGE_MOVED, false, HOST_AWAITING_PURGE },
	{ PHRASE_DROPPED, MESSAGE_DROPPED, false, HOST_UNKNOWN },
	{ PHRASE_COLD_START, MESSAGE_COLD_START, false, HOST_UNKNOWN },
	{ PHRASE_WARM_START, MESSAGE_WARM_START, false, HOST_UNKNOWN },
	{ PHRASE_OPERATOR, MESSAGE_OPERATOR, false, HOST_UNKNOWN },
	{ PHRASE_MARKER, MESSAGE_MARKER, false, HOST_UNKNOWN },
	{ PHRASE_NOT_FOUND, MESSAGE_NOT_FOUND, true, HOST_UNKNOWN },
	{ PHRASE_REPLY, MESSAGE_REPLY, true, HOST_UNKNOWN },
};

static const struct {
	enum phrase phrase;
	enum host_state state;
} states[] = {
	{ PHRASE_READING, HOST_READING },
	{ PHRASE_AWAITING_EXECUTION, HOST_AWAITING_EXECUTION },
	{ PHRASE_EXECUTING, HOST_EXECUTING },
	{ PHRASE_AWAITING_OUTPUT, HOST_AWAITING_OUTPUT },
	{ PHRASE_OUTPUT_QUEUED, HOST_OUTPUT_QUEUED },
	{ PHRASE_ON_DEVICE, HOST_ON_DEVICE },
	{ PHRASE_AWAITING_PURGE, HOST_AWAITING_PURGE },
};

static void
take_fields(struct message *message, const struct match *match)
{
	struct match unit;

	match_job(match, &message->job);
	message->count = match_number(match, FIELD_COUNT);
	match_text(
	    match, FIELD_DEVICE, message->device, sizeof(message->device));
	match_text(match, FIELD_FORM, message->form, sizeof(message->form));
	match_text(match, FIELD_TAG, message->tag, sizeof(message->tag));
	for (char *p = message->tag; *p != '\0'; p++)
		*p = (char)toupper((unsigned char)*p);
	if (pattern_match("{word}.RD{count}", message->device, &unit))
		message->reader = match_number(&unit, FIELD_COUNT);
}

/* Makes a reply a job's status, if that is what it holds. */
static void
parse_status(const struct dialect *dialect, struct message *message)
{
	struct match match;

	for (size_t i = 0; i < NITEMS(states); i++) {
		if (dialect_match(
			dialect, states[i].phrase, message->text, &match)) {
			take_fields(message, &match);
			message->kind = MESSAGE_STATUS;
			message->state = states[i].state;
			message->held = dialect_match(
			    dialect, PHRASE_HELD, message->text, NULL);
			message->gated = dialect_match(
			    dialect, PHRASE_GATED, message->text, NULL);
			return;
		}
	}
}

/* Takes the classes and their sum from "A=  1 H=  3". */
static void
count_sets(struct message *message)
{
	const char *at = message->text;
	size_t n = 0;

	message->count = 0;
	while ((at = strchr(at + 1, '=')) != NULL && n < CLASSES_SIZE - 1) {
		message->classes[n++] = at[-1];
		message->count += (unsigned)(strtoul(at + 1, NULL, 10) % 10000);
	}
}

/* Makes a reply an account of data sets or classes, if it is one. */
static void
parse_classes(const struct dialect *dialect, struct message *message)
{
	struct match match;

	/* A display's lines break anywhere, so this may be on any of them. */
	if (pattern_match("S=N {any}|{any} S=N {any}", message->text, NULL))
		message->separators = SEPARATORS_OFF;
	else if (pattern_match(
		     "S=Y {any}|{any} S=Y {any}", message->text, NULL))
		message->separators = SEPARATORS_ON;
	if (dialect_match(dialect, PHRASE_HELD_SETS, message->text, &match)) {
		message->kind = MESSAGE_HELD_SETS;
	} else if (dialect_match(
		       dialect, PHRASE_READY_SETS, message->text, &match)) {
		message->kind = MESSAGE_READY_SETS;
	} else {
		if (dialect_match(
			dialect, PHRASE_CLASSES, message->text, &match)) {
			message->kind = MESSAGE_CLASSES;

			match_text(
			    &match, FIELD_WORD, message->classes, CLASSES_SIZE);
		}
		return;
	}
	match_job(&match, &message->job);
	count_sets(message);
}

/* Sets what the text says, if it is any of the kinds. */
static bool
parse_kind(
    const struct dialect *dialect, const char *text, struct message *message)
{
	struct match match;
	size_t i = 0;

	while (!dialect_match(dialect, kinds[i].phrase, text, &match))
		if (++i == NITEMS(kinds))
			return false;
	message->kind = kinds[i].kind;
	message->answer = kinds[i].answer;
	message->state = kinds[i].state;
	take_fields(message, &match);
	match_text(&match, FIELD_TEXT, message->text, sizeof(message->text));
	return true;
}

void
message_parse(
    const struct dialect *dialect, const char *text, struct message *message)
{
	char line[sizeof(message->text)];

	*message = (struct message){ .kind = MESSAGE_OTHER };
	strlcpy(line, text, sizeof(line));
	text = dialect_skip_columns(dialect, line, &message->job);
	if (!parse_kind(dialect, text, message) &&
	    dialect_match(dialect, PHRASE_UNNUMBERED, line, NULL)) {
		message->kind = MESSAGE_REPLY;
		message->answer = true;
		strlcpy(message->text, text, sizeof(message->text));
	}
	if (message->kind == MESSAGE_REPLY)
		parse_status(dialect, message);
	if (message->kind == MESSAGE_REPLY && *message->text != '\0')
		parse_classes(dialect, message);
	if (message->kind == MESSAGE_TAGGED)
		message->room = message->count;
	if (dialect->kind->read != NULL)
		dialect->kind->read(line, message);
	if (message->kind == MESSAGE_FORMS || message->kind == MESSAGE_PAUSED) {
		message->punch = strstr(message->device, "PU") != NULL;
		dialect_spell(dialect,
		    (struct order){
			.kind = ORDER_START, .word = message->device },
		    message->command);
	}
}
