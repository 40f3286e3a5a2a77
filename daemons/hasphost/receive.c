/* What the host does with all that a remote sends. */
#include <string.h>

#include "call.h"
#include "command.h"
#include "inbox.h"
#include "fault.h"
#include "options.h"
#include "transmit.h"
#include "units.h"

#define COMMAND_COLUMNS 132

static void
hang_up(struct call *call, const char *why)
{
	console_say(TO_CENTRAL, NULL, 94, "LINE1    %s", why);
	call->over = call->ended = true;
}

static const char *
signon_field(char *field, const char *card, int column, int width)
{
	snprintf(field, (size_t)width + 1, "%s", card + column - 1);
	return text_trim(field);
}

static bool
password_fits(const char *wanted, const char *card, int column)
{
	char given[FIELD_SIZE], upper[FIELD_SIZE];

	if (wanted == NULL)
		return true;
	snprintf(upper, sizeof(upper), "%s", wanted);
	signon_field(given, card, column, 8);
	return strcmp(given, text_upper(upper)) == 0;
}

/* A refusal is only a hang-up; the reason stays on the central console. */
static void
check_signon(struct call *call, const struct record *record)
{
	char card[CARD_COLUMNS + 1], name[FIELD_SIZE];

	text_from_ebcdic(card, CARD_COLUMNS, record->data, record->length);
	signon_field(name, card, 16, 9);
	call->over = true;
	if (!text_starts(card, "/*SIGNON ") ||
	    (!options.dedicated && strcmp(name, options.remote) != 0 &&
		remote_number(name) != units.remote))
		console_say(TO_CENTRAL, NULL, 202, "LINE1    INVALID SIGNON");
	else if (!password_fits(options.line_password, card, 25) ||
	    !password_fits(options.remote_password, card, 73))
		console_say(TO_CENTRAL, NULL, 201, "LINE1    INVALID PASSWORD");
	else
		call->over = false;
}

static void
signed_on(void)
{
	if (!units.signed_on)
		console_say(TO_CENTRAL, NULL, 200, "RMT%-5u STARTED ON LINE1",
		    units.remote);
	units.signed_on = true;
	console_attach(true);
}

static void
take_card(struct call *call, struct reader *rd, const struct record *card)
{
	enum card_result result;

	if (units.multileaving && rd->state < READER_OPEN) {
		hang_up(call, "CARDS WITHOUT PERMISSION");
	} else if (card->length > record_card_size(card)) {
		hang_up(call, "CARD TOO LONG");
	} else if (!call_is_dedicated() && fault_due(FAULT_DROP_CARD)) {
		call->over = true;
	} else {
		call->unanswered |=
		    call_is_dedicated() && fault_due(FAULT_DROP_CARD);
		result = options.inbox != NULL ? inbox_card(rd, card) :
						 reader_card(rd, card);
		call->digesting = options.busy;
		call->signing_off |= result == CARD_SIGNOFF;
		if (result == CARD_NO_ROOM)
			hang_up(call, "NO JOB NUMBER IS FREE");
	}
}

static void
take_command(const struct record *record)
{
	char text[COMMAND_COLUMNS + 1];

	text_from_ebcdic(text, COMMAND_COLUMNS, record->data, record->length);
	if (options.inbox != NULL)
		inbox_message(text_trim(text));
	else
		command_run(text_trim(text), TO_REMOTE);
}

static void
end_deck(struct call *call, struct reader *rd)
{
	if (!call_is_dedicated() && fault_due(FAULT_DROP_BEFORE_EOF)) {
		call->over = true;
		return;
	}
	inbox_end(rd);
	reader_end(rd);
	rd->state = READER_CLOSED;
	call->over = fault_due(FAULT_DROP_AFTER_EOF);
}

static void
reader_event(
    struct call *call, struct reader *rd, const struct link_event *event)
{
	if (event->kind == LINK_RECORD) {
		take_card(call, rd, &event->record);
	} else if (event->kind == LINK_END) {
		end_deck(call, rd);
	} else if (event->kind == LINK_CUT) {
		inbox_cut(rd);
		reader_cut(rd);
		rd->state = READER_CUT;
	} else if (event->kind == LINK_REQUEST) {
		if (rd->state == READER_OPEN && units.multileaving)
			hang_up(call, "READER IS ALREADY OPEN");
		rd->state = READER_ASKED;
	}
}

static void
stream_event(struct call *call, const struct link_event *event, uint64_t now)
{
	uint8_t stream = event->record.stream;

	if (units_reader(stream) != NULL)
		reader_event(call, units_reader(stream), event);
	else if (units_printer(stream) != NULL)
		transmit_event(units_printer(stream), event->kind, now);
	else if (event->kind == LINK_RECORD && !stream_has_files(stream))
		take_command(&event->record);
	else if (event->kind == LINK_RECORD &&
	    STREAM_KIND(stream) == STREAM_READER)
		hang_up(call, "CARDS WITHOUT PERMISSION");
}

static void
take_event(struct call *call, const struct link_event *event, uint64_t now)
{
	switch (event->kind) {
	case LINK_SIGNON:
		check_signon(call, &event->record);
		break;
	case LINK_UP:
		signed_on();
		break;
	case LINK_RESTART:
		for (size_t i = 0; i < units.nprinters; i++)
			printer_abandon(&units.printers[i]);
		break;
	case LINK_NOTE:
		console_say(TO_CENTRAL, NULL, 94, "LINE1    %s", event->text);
		break;
	case LINK_SIGNOFF:
		call->last_frame = call->ended = true;
		break;
	case LINK_FAILED:
		hang_up(call, event->text);
		break;
	default:
		stream_event(call, event, now);
	}
}

void
call_events(struct call *call, uint64_t now)
{
	struct link_event event;

	while (!call->over && link_event(call->link, &event))
		take_event(call, &event, now);
}
