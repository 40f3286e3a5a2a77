#include <sys/queue.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <hasp/alloc.h>
#include <hasp/clock.h>
#include <hasp/doc.h>

#include "console.h"
#include "loop.h"
#include "station.h"

/* The host echoes six characters of a tag: five digits, and which end it is. */
#define TAGS 100000
#define TAG_DIGITS 5

/*
 * Once 15 messages wait for a remote's console, JES2 by default sends further
 * ones to its printer, and they come out of order.  So few commands go at once,
 * and a long answer is given time for the lines that went that way.
 */
#define MAX_BRIEF 3
#define LONG_ANSWER 12
#define ALONE_PACES 5

/* How long a command waits for a line that is known to be in trouble. */
#define TROUBLE_MS 3000
#define MAX_UNMARKED 10000

struct command {
	TAILQ_ENTRY(command) link;
	char *text;
	char tag[TAG_DIGITS + 1];
	const struct asker *asker;
	void *owner;
	uint64_t since, patience;
	unsigned lines;
	bool sent;
	bool printed;	    /* its answer began on a printer */
	uint64_t closed_at; /* not 0: its last marker has come */
	bool abandoned;
	uid_t uid; /* who abandoned it */
};

static TAILQ_HEAD(, command) commands = TAILQ_HEAD_INITIALIZER(commands);
static struct command *answering;
static bool echoes, has_console;

/* All that a host which has never echoed has said since the last command. */
static json_t *unmarked;

void
console_ask(
    const char *text, uint64_t patience, const struct asker *asker, void *owner)
{
	static uint32_t serial;
	struct command *command = xcalloc(1, sizeof(*command));

	/* Answers saved from before a restart must not pass for new ones. */
	if (serial == 0)
		serial = arc4random_uniform(TAGS);
	snprintf(command->tag, sizeof(command->tag), "%05u", ++serial % TAGS);
	command->text = xstrdup(text);
	command->asker = asker;
	command->owner = owner;
	command->since = clock_ms();
	command->patience = patience;
	TAILQ_INSERT_TAIL(&commands, command, link);
	loop_again();
}

static void
finish(struct command *command, enum answer answer)
{
	TAILQ_REMOVE(&commands, command, link);
	if (answering == command)
		answering = NULL;
	if (!command->abandoned)
		command->asker->done(command->owner, answer);
	free(command->text);
	free(command);
}

void
console_forget(const void *owner, uid_t uid)
{
	struct command *command, *next;

	TAILQ_FOREACH_SAFE(command, &commands, link, next) {
		if (command->owner != owner || command->abandoned)
			continue;
		command->abandoned = true;
		command->uid = uid;
		if (!command->sent)
			finish(command, ANSWER_UNSENT);
	}
}

unsigned
console_abandoned(uid_t uid)
{
	const struct command *command;
	unsigned count = 0;

	TAILQ_FOREACH(command, &commands, link)
		count += command->abandoned && command->uid == uid;
	return count;
}

static struct command *
with_tag(const char *tag)
{
	struct command *command;

	TAILQ_FOREACH(command, &commands, link)
		if (command->sent &&
		    strncmp(tag, command->tag, TAG_DIGITS) == 0)
			return command;
	return NULL;
}

static void
take_marker(const char *tag, bool printed)
{
	struct command *command = with_tag(tag);

	echoes = true;
	answering = command;
	if (command == NULL)
		return;
	if (tag[TAG_DIGITS] == 'A')
		command->printed = printed;
	else if (!printed && command->lines >= LONG_ANSWER)
		command->closed_at = clock_ms();
	else
		finish(command, ANSWER_WHOLE);
}

static void
pass_on(
    struct command *command, const char *text, const struct message *message)
{
	command->lines++;
	if (!command->abandoned && command->asker->line != NULL)
		command->asker->line(command->owner, text, message);
}

bool
console_take(const char *text, const struct message *message, bool printed)
{
	has_console |= !printed;
	if (message->kind == MESSAGE_MARKER) {
		take_marker(message->tag, printed);
		return true;
	}
	if (!echoes && (message->answer || message->kind == MESSAGE_OTHER) &&
	    json_array_size(unmarked) < MAX_UNMARKED)
		json_array_append_new(unmarked, doc_string(text));
	/* A line that came the other way may be from any of the brief ones. */
	if (answering == NULL || !message->answer ||
	    (answering->asker->brief && answering->printed != printed))
		return false;
	pass_on(answering, text, message);
	return true;
}

bool
console_prints(void)
{
	return !has_console;
}

bool
console_echoes(void)
{
	return echoes;
}

void
console_line_dropped(void)
{
	struct command *command, *next;

	TAILQ_FOREACH_SAFE(command, &commands, link, next)
		if (command->sent)
			finish(command,
			    command->closed_at != 0 ? ANSWER_WHOLE :
						      ANSWER_DROPPED);
}

bool
console_busy(void)
{
	return !TAILQ_EMPTY(&commands);
}

static bool
is_other_station(void)
{
	return *station.line->inbox != '\0';
}

static void
send_command(struct command *command)
{
	json_t *texts = is_other_station() ?
	    json_pack("[s]", command->text) :
	    json_pack("[s++, s, s++]", "$UX", command->tag, "A", command->text,
		"$UX", command->tag, "Z");

	if (*command->text == '\0')
		json_array_remove(texts, 1);
	json_decref(unmarked);
	unmarked = json_array();
	station_request(
	    json_pack("{s:s, s:o}", "op", "command", "texts", texts));
	command->sent = true;
	command->since = clock_ms();
}

static bool
may_send(const struct command *command)
{
	const struct command *ahead = TAILQ_FIRST(&commands);
	unsigned count = 0;

	if (!station.up || !echoes)
		return station.up && command == ahead;
	if (console_prints())
		return true;
	for (; ahead != command; ahead = TAILQ_NEXT(ahead, link)) {
		if (!ahead->sent)
			return false;
		/* One that is never answered must not hold up the others. */
		if (loop_due(ahead->since + ALONE_PACES * station_pace()))
			continue;
		if (!ahead->asker->brief || !command->asker->brief ||
		    ++count == MAX_BRIEF)
			return false;
	}
	return true;
}

/* With no console, the answer waits its turn behind whatever is printing. */
static uint64_t
deadline(const struct command *command)
{
	uint64_t since = command->since;

	if (!command->sent && station.up)
		return CLOCK_NEVER;
	if (!command->sent)
		return since +
		    (station_in_trouble() ? TROUBLE_MS : command->patience);
	if (station.printed_at > since)
		since = station.printed_at;
	if (answering != NULL && station.heard_at > since)
		since = station.heard_at;
	return since + command->patience;
}

static const char *
unmarked_line(size_t index, struct message *message)
{
	const char *text = json_string_value(json_array_get(unmarked, index));

	message_parse(station.dialect, text, message);
	return *message->text != '\0' ? message->text : text;
}

/* A first and a last line that are alike are the refusals of the markers. */
static void
finish_unmarked(struct command *command)
{
	size_t first = 0, end = json_array_size(unmarked);
	struct message message, last;

	if (end >= 2 &&
	    strcmp(unmarked_line(0, &message), unmarked_line(end - 1, &last)) ==
		0) {
		first++;
		end--;
	}
	for (size_t i = first; i < end; i++) {
		unmarked_line(i, &message);
		pass_on(command, json_string_value(json_array_get(unmarked, i)),
		    &message);
	}
	finish(command, ANSWER_WHOLE);
}

static bool
has_lingered(const struct command *command)
{
	uint64_t paces = station.receiving > 0 ? ALONE_PACES : 1;

	return command->closed_at != 0 &&
	    loop_due(command->closed_at + paces * station_pace());
}

static void
see_to(struct command *command)
{
	if (!command->sent && may_send(command))
		send_command(command);
	if ((command->sent && is_other_station()) || has_lingered(command))
		finish(command, ANSWER_WHOLE);
	else if (command->sent && !echoes && json_array_size(unmarked) > 0 &&
	    loop_due(station.heard_at + station_pace()))
		finish_unmarked(command);
	else if (command->closed_at == 0 && loop_due(deadline(command)))
		finish(command, command->sent ? ANSWER_LATE : ANSWER_UNSENT);
}

void
console_run(void)
{
	struct command *command, *next;

	TAILQ_FOREACH_SAFE(command, &commands, link, next)
		see_to(command);
}
