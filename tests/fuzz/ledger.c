/*
 * Lines of stored records; then, after a NUL, of events.  An event is a notice
 * in JSON, or else a line from the host's console.
 */
#include <stdlib.h>
#include <string.h>

#include <hasp/alloc.h>
#include <hasp/doc.h>
#include <hasp/ledger.h>

int LLVMFuzzerTestOneInput(const uint8_t *, size_t);

#define MAX_TURNS 50

/* A part holds whatever the last event says. */
static void
read_part(struct ledger *ledger, const json_t *parts, const json_t *event)
{
	static const struct sample sample = {
		.cards = 3, .nhead = 1, .ntail = 1, .head = { 1 }, .tail = { 1 }
	};
	int64_t bits = doc_number(event, "bits");
	struct identity id = {
		.stream =
		    STREAM((bits & 1) != 0 ? STREAM_PUNCH : STREAM_PRINTER, 1),
		.kind = OUTPUT_JOB,
		.opening = (enum banner)(bits >> 1 & 3),
		.job.number = (unsigned)doc_number(event, "number"),
		.room = (unsigned)doc_number(event, "room"),
		.has_log = (bits & 8) != 0,
		.deleted = (bits & 16) != 0,
		.lacks_messages = (bits & 32) != 0,
		.end_mark = (bits & 64) == 0,
		.punched = (int8_t)doc_number(event, "punched")
	};

	strlcpy(id.job.name, doc_text(event, "name"), sizeof(id.job.name));
	ledger_part(ledger, parts, &id, &sample, NULL);
}

static void
file_output(struct ledger *ledger, uint64_t output)
{
	json_t *path = json_string("/job/kept");

	json_decref(ledger_filing(ledger, output));
	ledger_filed(ledger, output, path);
	json_decref(path);
}

static void
turn(struct ledger *ledger, const json_t *event)
{
	struct ledger_action action;

	for (int n = 0; n == 0 || ledger_wake_at(ledger) == 0; n++) {
		if (n == MAX_TURNS)
			abort();
		ledger_run(ledger);
		while (ledger_next(ledger, &action)) {
			if (action.kind == LEDGER_READ)
				read_part(ledger, action.body, event);
			else if (action.kind == LEDGER_FILE)
				file_output(ledger, action.number);
			else if (action.kind == LEDGER_CHANGED)
				json_decref(ledger_job(
				    ledger, action.number, action.detail));
			json_decref(action.body);
		}
		if (ledger_sync_at(ledger) != LEDGER_NEVER)
			ledger_stored(ledger);
	}
}

static void
report(struct ledger *ledger, const json_t *event)
{
	const struct selection jobs = { (uint64_t)doc_number(event, "deck"),
		0 };
	struct error error;

	if (doc_is(event, "notice", "line"))
		ledger_line(ledger, doc_flag(event, "up") ? LINE_UP : LINE_DOWN,
		    doc_flag(event, "backup"));
	else if (doc_is(event, "notice", "change"))
		free(ledger_change(ledger, (struct caller){ 0, true }, jobs,
		    (enum ledger_change)((uint64_t)doc_number(event, "change") %
			(CHANGE_RETRIEVE + 1)),
		    &error));
	else if (doc_is(event, "notice", "give"))
		free(ledger_give(ledger, "kept", jobs, &error));
	else
		ledger_notice(ledger, event);
}

static void
live(struct ledger *ledger, char *events)
{
	uint64_t now = 0;
	char *line;

	while ((line = strsep(&events, "\n")) != NULL) {
		json_t *event = json_loads(line, 0, NULL);

		if (event == NULL)
			event = json_pack("{s:s, s:o}", "notice", "message",
			    "text", doc_string(line));
		now += 1 + (uint16_t)doc_number(event, "after");
		ledger_set_time(ledger, now, (int64_t)now);
		report(ledger, event);
		turn(ledger, event);
		json_decref(event);
	}
}

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	char name[] = "jes2", *text = xcalloc(size + 2, 1), *records = text,
	     *events, *line;
	struct error error;
	struct dialect *dialect = dialect_open(&(struct line){ .name = name,
						   .dialect = name,
						   .inbox = name + 4,
						   .command_card = name + 4 },
	    &error);
	struct ledger *ledger =
	    ledger_open(&(struct ledger_options){ .dialect = dialect,
			    .line = "A",
			    .shared = size % 5 == 0,
			    .tags = true,
			    .gate = true,
			    .commands = size % 7 != 0,
			    .keep_undeliverable = true,
			    .printed_classes = "",
			    .held_classes = "X",
			    .discarded_classes = "" },
		1);

	memcpy(text, data, size);
	events = text + strlen(text) + 1;
	while ((line = strsep(&records, "\n")) != NULL) {
		json_t *record = json_loads(line, 0, NULL);

		ledger_restore(ledger, record);
		json_decref(record);
	}
	ledger_start(ledger);
	live(ledger, events);
	ledger_tidy(ledger);
	ledger_close(ledger);
	dialect_close(dialect);
	free(text);
	return 0;
}
