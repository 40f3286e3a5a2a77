#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include <hasp/alloc.h>
#include <hasp/message.h>

#include "phrase.h"

/* In the order in which they are tried. */
static const struct {
	enum phrase phrase;
	enum message_kind kind;
	bool answer;
} kinds[] = {
	{ PHRASE_ACKNOWLEDGED, MESSAGE_ACKNOWLEDGED, false },
	{ PHRASE_SKIPPING, MESSAGE_SKIPPING, false },
	{ PHRASE_FORMS, MESSAGE_FORMS, false },
	{ PHRASE_OPERATOR, MESSAGE_OPERATOR, false },
	{ PHRASE_MARKER, MESSAGE_MARKER, false },
	{ PHRASE_NOT_FOUND, MESSAGE_NOT_FOUND, true },
	{ PHRASE_REPLY, MESSAGE_REPLY, true },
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
			return;
		}
	}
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
	if (message->kind == MESSAGE_FORMS)
		snprintf(message->command, sizeof(message->command), "$S%s",
		    message->device);
	if (message->kind == MESSAGE_REPLY)
		parse_status(dialect, message);
}
