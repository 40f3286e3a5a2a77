#include <sys/queue.h>

#include <stdlib.h>
#include <string.h>

#include <hasp/alloc.h>
#include <hasp/doc.h>
#include <hasp/log.h>
#include <hasp/notice.h>

#include "../pipe.h"
#include "../station.h"
#include "console.h"
#include "pace.h"
#include "session.h"

#define LONGEST_COMMAND 132

struct command {
	STAILQ_ENTRY(command) entry;
	uint16_t length;
	uint8_t text[LONGEST_COMMAND];
};

static STAILQ_HEAD(, command) commands = STAILQ_HEAD_INITIALIZER(commands);

/* Another station obeys no commands, so it is sent them as messages. */
static struct record
as_record(const struct command *command)
{
	bool to_station = session_options()->between_stations;

	return (struct record){
		STREAM(to_station ? STREAM_MESSAGE : STREAM_COMMAND, 1),
		CONTROL_PLAIN, command->length, command->text
	};
}

static int
encode(struct command *command, const char *text, struct error *error)
{
	ssize_t length = codepage_from_utf8(
	    station->page, text, command->text, sizeof(command->text), error);
	struct record record;
	const char *fault;

	if (length == -1)
		return -1;
	command->length = (uint16_t)length;
	if (session_options()->protocol == LINK_MULTILEAVING)
		return 0;
	/* On the other lines it has to fit on a card. */
	record = as_record(command);
	fault = link_card_fault(session_options(), &record);
	return fault == NULL ? 0 : error_set(error, "%s", fault);
}

static void
queue_command(const char *text)
{
	struct command *command = xcalloc(1, sizeof(*command));
	struct error error;

	if (encode(command, text, &error) == -1) {
		log_note("a command was not sent: %s", error.text);
		free(command);
		return;
	}
	STAILQ_INSERT_TAIL(&commands, command, entry);
}

void
console_queue(const json_t *texts)
{
	for (size_t i = 0; i < json_array_size(texts); i++) {
		const char *text = json_string_value(json_array_get(texts, i));

		if (text != NULL)
			queue_command(text);
	}
}

static void
remove_first(void)
{
	struct command *first = STAILQ_FIRST(&commands);

	STAILQ_REMOVE_HEAD(&commands, entry);
	free(first);
}

void
console_fill(void)
{
	while (!console_idle()) {
		struct record record = as_record(STAILQ_FIRST(&commands));

		if (!link_put(session_link(), &record))
			return;
		pace_note(PACE_FLOW);
		remove_first();
	}
}

bool
console_idle(void)
{
	return STAILQ_EMPTY(&commands);
}

void
console_forget(void)
{
	while (!console_idle())
		remove_first();
}

void
console_message(const struct record *record)
{
	static char text[CODEPAGE_UTF8_SIZE(RECORD_MAX)];

	/* The host was asked to wait long before this. */
	if (notice_backlog() > NOTICE_LIMIT) {
		session_drop(
		    "lost", "messages come faster than they can be read");
		return;
	}
	codepage_to_utf8(station->page, record->data,
	    record_trim(record->data, record->length), text);
	notice_message(text);
	pace_note(PACE_FOLLOW_UP);
}
