#include <stdlib.h>
#include <string.h>
#include <time.h>

#include <hasp/clock.h>
#include <hasp/doc.h>
#include <hasp/io.h>

#include "loop.h"
#include "station.h"

#define STATUS_LIMIT 4096

struct station station;

static void
configure_ledger(void)
{
	const struct line *line = station.line;
	const struct ledger_options options = { .dialect = station.dialect,
		.line = line->name,
		.takes_turns =
		    !line->hercules && line->protocol != LINK_MULTILEAVING,
		.shared = line->hercules,
		.tags = line->tag,
		.gate = line->gate,
		.commands = line->console,
		.keep_undeliverable = line->keep_undeliverable,
		.enquiry = line->enquiry,
		.printed_classes = line->printed_classes,
		.held_classes = line->held_classes,
		.discarded_classes = line->discarded_classes };

	if (station.ledger != NULL)
		ledger_configure(station.ledger, &options);
	else
		station.ledger = ledger_open(
		    &options, (uint64_t)arc4random() << 32 | arc4random());
}

int
station_configure(const char *path, const char *name, struct error *error)
{
	struct config *config = config_load(path, error);
	const struct line *line = NULL;
	struct dialect *dialect = NULL;
	const struct codepage *codepage = NULL;

	if (config == NULL)
		return -1;
	if ((line = config_line(config, name, error)) == NULL ||
	    (dialect = dialect_open(line, error)) == NULL ||
	    (codepage = codepage_open(line->codepage, error)) == NULL) {
		if (dialect != NULL)
			dialect_close(dialect);
		config_free(config);
		return -1;
	}
	if (station.config != NULL) {
		dialect_close(station.dialect);
		config_free(station.config);
	}
	station.config = config;
	station.line = line;
	station.dialect = dialect;
	station.codepage = codepage;
	configure_ledger();
	return 0;
}

void
station_tick(void)
{
	ledger_set_time(station.ledger, clock_ms(), time(NULL));
}

void
station_set_state(const json_t *notice)
{
	bool up = doc_is(notice, "state", "up"),
	     well = doc_is(notice, "cause", "");
	int64_t since = doc_number(station.state, "since");

	if (up != doc_is(station.state, "state", "up") || since == 0)
		since = time(NULL);
	json_decref(station.state);
	station.state = json_pack("{s:s, s:s, s:s, s:I}", "state",
	    doc_text(notice, "state"), "cause", doc_text(notice, "cause"),
	    "text", doc_text(notice, "text"), "since", (json_int_t)since);
	if (up)
		ledger_line(station.ledger, well ? LINE_UP : LINE_HINDERED,
		    (unsigned)doc_number(notice, "backup"));
	else
		ledger_line(station.ledger, well ? LINE_DOWN : LINE_FAILING, 0);
}

void
station_request(json_t *request)
{
	if (station.pipe != NULL)
		peer_send(station.pipe, request);
	else
		json_decref(request);
}

json_t *
station_view(void)
{
	json_t *view = json_copy(station.state);
	char *message = file_read(station.spool.fd, "status", STATUS_LIMIT);

	doc_set_text(view, "name", station.line->name);
	doc_set_flag(view, "running", !station.offline);
	doc_set_text(view, "message", message != NULL ? message : "");
	ledger_describe(station.ledger, view);
	free(message);
	return view;
}
