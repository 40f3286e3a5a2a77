/* The verbs that only look: status, list and trace. */
#include <err.h>
#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>

#include <hasp/clock.h>
#include <hasp/doc.h>
#include <hasp/status.h>

#include "haspctl.h"

#define STREAM_COLUMNS "%-7s %-16s "

static const char *
state_of(const json_t *stream)
{
	if (doc_flag(stream, "enabled"))
		return doc_text(stream, "state");
	if (doc_is(stream, "state", "waiting"))
		return "drained, waiting";
	return doc_is(stream, "state", "idle") ? "drained" : "draining";
}

static void
print_stream(const json_t *stream)
{
	const char *folder = doc_text(stream, "folder");

	status_print(stdout, STREAM_COLUMNS "%9" PRId64 "  %s",
	    doc_text(stream, "name"), state_of(stream),
	    doc_number(stream, "records"),
	    folder[0] != '\0' ? folder : doc_text(stream, "command"));
}

static void
print_both_ways(const char *label, const json_t *counters, const char *sent,
    const char *received)
{
	printf("%-12s %" PRId64 " sent, %" PRId64 " received\n", label,
	    doc_number(counters, sent), doc_number(counters, received));
}

static void
print_count(const char *label, const json_t *counters, const char *key)
{
	printf("%-12s %" PRId64 "\n", label, doc_number(counters, key));
}

static void
print_streams(const json_t *reply)
{
	const json_t *streams = json_object_get(reply, "streams");
	const json_t *counters = json_object_get(reply, "counters");

	printf(STREAM_COLUMNS "%9s  %s\n", "STREAM", "STATE", "RECORDS",
	    "ASSIGNED");
	for (size_t i = 0; i < json_array_size(streams); i++)
		print_stream(json_array_get(streams, i));
	print_both_ways("blocks", counters, "blocks_sent", "blocks_received");
	print_both_ways("bytes", counters, "bytes_sent", "bytes_received");
	print_both_ways("NAKs", counters, "naks_sent", "naks_received");
	print_count("CRC errors", counters, "crc_errors");
	print_count("BCB errors", counters, "bcb_errors");
	print_count("duplicates", counters, "duplicates");
	print_count("time-outs", counters, "timeouts");
	printf("%-12s %.1f s\n", "WAIT-A-BIT",
	    (double)doc_number(counters, "wait_a_bit_ms") / 1000);
	printf(
	    "Error logging is %s.\n", doc_flag(reply, "errors") ? "on" : "off");
}

/* Leaves just that stream.  One that the line has yet to use is idle. */
static void
keep_stream(json_t *streams, uint8_t stream)
{
	char name[STREAM_NAME_SIZE];

	stream_name(stream, name);
	for (size_t i = json_array_size(streams); i-- > 0;)
		if (!doc_is(json_array_get(streams, i), "name", name))
			json_array_remove(streams, i);
	if (json_array_size(streams) == 0)
		json_array_append_new(streams,
		    json_pack("{sssssbsi}", "name", name, "state", "idle",
			"enabled", true, "records", 0));
}

/* Adds the streams and counters to the line's own members. */
static int
add_streams(const struct task *task, json_t *line)
{
	json_t *reply = ask_running(task, json_pack("{ss}", "op", task->op));
	const char *name = task->words[0];
	uint8_t stream;

	if (reply == NULL)
		return 1;
	json_object_del(reply, "done");
	json_object_del(reply, "notice");
	json_object_del(reply, "client");
	json_object_update_new(line, reply);
	if (name == NULL)
		return 0;
	if (!stream_parse(name, &stream))
		errx(1,
		    "%s is not a stream; they are named as rd1, pr1 and pu1",
		    name);
	keep_stream(json_object_get(line, "streams"), stream);
	return 0;
}

int
verb_status(const struct task *task)
{
	struct error error;
	json_t *reply = status_call(task->config, task->line,
	    json_pack("{sssi}", "op", "status", "limit", 0), &error);
	json_t *line = json_object_get(reply, "line");
	char *sentence;
	int status;

	if (reply == NULL) {
		warnx("%s", error.text);
		return 1;
	}
	status = doc_flag(line, "running") ? add_streams(task, line) : 0;
	if (task->option[OPTION_JSON] != NULL) {
		status_print_json(line);
	} else {
		status_print(stdout, "%s", sentence = status_of_line(line));
		free(sentence);
		if (status == 0 && doc_flag(line, "running"))
			print_streams(line);
	}
	json_decref(reply);
	return status;
}

/* Someone who is not the operator is shown their own. */
static json_t *
ask_jobs(const struct task *task, struct error *error)
{
	json_t *reply = status_call(task->config, task->line,
	    json_pack("{sssb}", "op", task->op, "all", true), error);

	if (reply != NULL || errno != EINVAL)
		return reply;
	return status_call(
	    task->config, task->line, json_pack("{ss}", "op", task->op), error);
}

int
verb_list(const struct task *task)
{
	struct error error;
	json_t *reply = ask_jobs(task, &error), *jobs, *document, *job;
	size_t i;

	if (reply == NULL) {
		warnx("%s", error.text);
		return 1;
	}
	document = json_pack(
	    "{ssso}", "name", task->line->name, "jobs", jobs = json_array());
	json_array_foreach(json_object_get(reply, "jobs"), i, job)
		if (task->option[OPTION_ALL] != NULL || !doc_flag(job, "final"))
			json_array_append(jobs, job);
	if (task->option[OPTION_JSON] != NULL) {
		status_print_json(document);
	} else {
		printf("%s: %zu %sjob%s\n", task->line->name,
		    json_array_size(jobs),
		    task->option[OPTION_ALL] != NULL ? "" : "unfinished ",
		    json_array_size(jobs) == 1 ? "" : "s");
		status_print_jobs(stdout, jobs, true);
	}
	json_decref(document);
	json_decref(reply);
	return 0;
}

int
verb_trace(const struct task *task)
{
	bool follow = task->option[OPTION_FOLLOW] != NULL, done = false;
	struct error error;
	struct channel *channel = control_ask(task->config, task->line,
	    json_pack("{sssb}", "op", task->op, "follow", follow), &error);
	json_t *reply;

	while (!done && channel != NULL &&
	    (reply = status_next(channel, task->line,
		 follow ? CLOCK_NEVER : clock_ms() + STATUS_PATIENCE_MS,
		 &error)) != NULL) {
		if (!doc_is(reply, "text", ""))
			status_print(stdout, "%s", doc_text(reply, "text"));
		done =
		    doc_flag(reply, "done") || (follow && fflush(stdout) != 0);
		json_decref(reply);
	}
	if (!done)
		warnx("%s", error.text);
	channel_close(channel);
	return !done;
}
