/*
 * The operations of control.h that are haspmain's.  Each ends with "done" and
 * "text", or with "error", except for these:
 *
 * streams: done with
 *   streams   each has name ("rd1"), enabled (not drained or disabled), records
 *	       (of the file in transit) and a state: "idle", "active", "paused"
 *	       (by us) or "waiting" (for permission, ours or the host's)
 *   counters  since the line was started: blocks_sent, blocks_received,
 *	       bytes_sent, bytes_received, naks_sent, naks_received, crc_errors,
 *	       bcb_errors, duplicates, timeouts and wait_a_bit_ms
 *   errors    whether line errors are logged
 * trace: see bsc/traffic.c.
 */
#include <stdlib.h>
#include <string.h>

#include <hasp/alloc.h>
#include <hasp/doc.h>
#include <hasp/log.h>

#include "disk.h"
#include "kind.h"
#include "operator.h"
#include "pipe.h"
#include "station.h"

static void
add_stream(void *streams, struct stream_view view)
{
	json_t *entry = json_object();
	char name[STREAM_NAME_SIZE];

	doc_set_text(entry, "name", stream_name(view.stream, name));
	doc_set_text(entry, "state", view.state);
	doc_set_flag(entry, "enabled", station_stream_enabled(view.stream));
	doc_set_number(entry, "records", (int64_t)view.records);
	json_array_append_new(streams, entry);
}

static json_t *
describe_counters(struct link_counters c)
{
	const struct {
		const char *name;
		uint64_t value;
	} rows[] = {
		{ "blocks_sent", c.blocks_sent },
		{ "blocks_received", c.blocks_received },
		{ "bytes_sent", c.bytes_sent },
		{ "bytes_received", c.bytes_received },
		{ "naks_sent", c.naks_sent },
		{ "naks_received", c.naks_received },
		{ "crc_errors", c.crc_errors },
		{ "bcb_errors", c.bcb_errors },
		{ "duplicates", c.duplicates },
		{ "timeouts", c.timeouts },
		{ "wait_a_bit_ms", c.wait_a_bit_ms },
	};
	json_t *counters = json_object();

	for (size_t i = 0; i < NITEMS(rows); i++)
		doc_set_number(counters, rows[i].name, (int64_t)rows[i].value);
	return counters;
}

static void
show_streams(const struct line_kind *line, int64_t client)
{
	json_t *reply = notice_reply(client), *streams = json_array();

	line->describe(add_stream, streams);
	json_object_set_new(reply, "streams", streams);
	json_object_set_new(
	    reply, "counters", describe_counters(line->counters()));
	doc_set_flag(reply, "errors", station_logs_errors());
	doc_set_flag(reply, "done", true);
	notice_send(reply);
}

/* These return -1 if they fail, and either way say what happened. */
typedef int operation(
    const struct line_kind *, const json_t *request, struct error *said);

static int
say(struct error *said, const char *subject, const char *text)
{
	error_set(said, "%s %s", subject, text);
	return 0;
}

static int
find_stream(const json_t *request, uint8_t *stream, struct error *said)
{
	const char *name = doc_text(request, "stream");

	if (!stream_parse(name, stream))
		return error_set(said,
		    "%s is not a stream; they are named as rd1, pr1 and pu1",
		    name);
	if (STREAM_KIND(*stream) == STREAM_READER &&
	    STREAM_UNIT(*stream) > station->line->readers)
		return error_set(said,
		    "there is no %s: the line has readers = %u", name,
		    station->line->readers);
	return 0;
}

static int
enable_stream(
    const struct line_kind *line, const json_t *request, struct error *said)
{
	bool start = doc_is(request, "op", "start");
	uint8_t stream;

	if (find_stream(request, &stream, said) == -1)
		return -1;
	if (line->mention != NULL)
		line->mention(stream);
	station_enable_stream(stream, start);
	return say(said, doc_text(request, "stream"),
	    start ? "is started" : "is drained: it will begin no new file");
}

static int
stop_stream(
    const struct line_kind *line, const json_t *request, struct error *said)
{
	const char *name = doc_text(request, "stream");
	uint8_t stream;

	if (find_stream(request, &stream, said) == -1)
		return -1;
	if (STREAM_KIND(stream) == STREAM_READER && line->withdraw(stream))
		return say(said, name, "has withdrawn its job");
	if (line->discard(stream))
		return say(said, name, "is discarding the rest of its file");
	return error_set(said, "%s has no file in transit", name);
}

static int
sign(const struct line_kind *line, const json_t *request, struct error *said)
{
	return say(
	    said, "the line", line->stop(doc_is(request, "op", "signoff")));
}

static int
reload(const struct line_kind *line, const json_t *request, struct error *said)
{
	(void)request;
	if (station_load(station->config->path, station->line->name, said) ==
	    -1)
		return -1;
	disk_measure();
	line->reloaded();
	return say(said, "the configuration",
	    "is reloaded; the device, protocol and sign-on are for the next call");
}

static int
set_errors(
    const struct line_kind *line, const json_t *request, struct error *said)
{
	(void)line;
	station_log_errors(doc_flag(request, "on"));
	return say(
	    said, "error logging", station_logs_errors() ? "is on" : "is off");
}

static int
refuse_trace(
    const struct line_kind *line, const json_t *request, struct error *said)
{
	(void)line;
	(void)request;
	return error_set(said, "this line has no conversation to trace");
}

static int
perform(const struct line_kind *line, const json_t *request, struct error *said)
{
	static const struct {
		const char *name;
		operation *run;
	} operations[] = {
		{ "drain", enable_stream },
		{ "start", enable_stream },
		{ "stop", stop_stream },
		{ "signon", sign },
		{ "signoff", sign },
		{ "reload", reload },
		{ "errors", set_errors },
		{ "trace", refuse_trace },
	};

	for (size_t i = 0; i < NITEMS(operations); i++)
		if (doc_is(request, "op", operations[i].name))
			return operations[i].run(line, request, said);
	return error_set(said, "unknown operation %s", doc_text(request, "op"));
}

static void
answer(const struct line_kind *line, const json_t *request, int64_t client)
{
	json_t *reply = notice_reply(client);
	struct error said;

	if (perform(line, request, &said) == -1) {
		doc_set_text(reply, "error", said.text);
	} else {
		log_note("operator: %s", said.text);
		doc_set_text(reply, "text", said.text);
		doc_set_flag(reply, "done", true);
	}
	notice_send(reply);
}

void
operator_request(const struct line_kind *line, const json_t *request)
{
	int64_t client = doc_number(request, "client");

	if (doc_is(request, "op", "streams"))
		show_streams(line, client);
	else if (doc_is(request, "op", "trace") && line->trace != NULL)
		line->trace(client, doc_flag(request, "follow"));
	else if (!doc_is(request, "op", "forget"))
		answer(line, request, client);
	else if (line->forget != NULL)
		line->forget(client);
}
