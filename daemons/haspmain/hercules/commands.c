#include <stdlib.h>
#include <string.h>

#include <hasp/alloc.h>
#include <hasp/log.h>

#include "../station.h"
#include "commands.h"
#include "reader.h"

#define USUAL_PREFIX "/*"
#define COMMAND_COLUMNS 71
#define MOST_WAITING 1000

static struct command {
	uint16_t length;
	uint8_t text[COMMAND_COLUMNS];
} commands[MOST_WAITING];
static size_t waiting, passing;

static struct record
as_card(const struct command *command)
{
	return (struct record){ STREAM(STREAM_READER, 1), CONTROL_PLAIN,
		command->length, command->text };
}

static int
encode(struct command *command, const char *text, struct error *error)
{
	const char *prefix = station->line->command_card, *fault;
	char *whole =
	    xasprintf("%s%s", *prefix != '\0' ? prefix : USUAL_PREFIX, text);
	ssize_t length = codepage_from_utf8(
	    station->page, whole, command->text, sizeof(command->text), error);
	struct record card;
	size_t column;

	free(whole);
	if (length == -1)
		return -1;
	command->length = (uint16_t)length;
	card = as_card(command);
	fault = hercules_card_fault(
	    hercules_page(station->line->hercules_codepage, error), &card,
	    &column);
	return fault == NULL ? 0 : error_set(error, "%s", fault);
}

void
commands_queue(const json_t *texts)
{
	struct error error;

	for (size_t i = 0; i < json_array_size(texts); i++) {
		const char *text = json_string_value(json_array_get(texts, i));

		if (text == NULL || waiting == MOST_WAITING)
			continue;
		if (encode(&commands[waiting], text, &error) == 0)
			waiting++;
		else
			log_note("a command was not sent: %s", error.text);
	}
}

bool
commands_waiting(void)
{
	return waiting > passing;
}

void
commands_pass(void)
{
	for (; passing < waiting && reader_has_room(); passing++) {
		struct record card = as_card(&commands[passing]);

		reader_put(&card);
	}
	reader_end(false);
}

void
commands_conclude(bool refused)
{
	if (!refused) {
		waiting -= passing;
		memmove(
		    commands, commands + passing, waiting * sizeof(*commands));
	}
	passing = 0;
}

void
commands_forget(void)
{
	waiting = passing;
}
