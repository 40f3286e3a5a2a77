#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <hasp/alloc.h>
#include <hasp/doc.h>
#include <hasp/log.h>

#include "../base/assign.h"
#include "../base/loop.h"
#include "../base/parts.h"
#include "../base/station.h"
#include "../journal/usage.h"
#include "manage.h"
#include "request.h"
#include "watch.h"

static void
serve_console(struct client *client, json_t *request)
{
	(void)request;
	if (station.offline)
		client_error(client, "RJE to %s is not running, try later",
		    station.line->name);
	else
		client->interest = WANTS_CONSOLE;
}

/* The entry of the output that a request names, to be released; or NULL. */
static json_t *
named_output(struct client *client, const json_t *request)
{
	struct selection selection;
	json_t *job, *output;

	if (watch_select(client, request, &selection) == -1)
		return NULL;
	job = ledger_job(station.ledger, selection.deck,
	    selection.index != 0 ? selection.index : 1);
	output = json_incref(json_array_get(json_object_get(job, "outputs"),
	    (size_t)doc_number(request, "output")));
	json_decref(job);
	if (output != NULL && channel_backlog(peer_channel(client->peer)) == 0)
		return output;
	client_error(client,
	    output == NULL ? "that output is not kept in the spool" :
			     "an earlier answer is still unread");
	json_decref(output);
	return NULL;
}

static void
serve_fetch(struct client *client, json_t *request)
{
	json_t *output = named_output(client, request);
	char *path;
	int fd;

	if (output == NULL)
		return;
	path = doc_bytes(output, "path");
	/* Any other path is the word of a user's process. */
	if (!doc_flag(output, "kept"))
		client_error(client, "that output is not kept in the spool");
	else if ((fd = open(path, O_RDONLY | O_NOFOLLOW | O_CLOEXEC)) == -1)
		client_error(client, "%s: %s", path, strerror(errno));
	else
		channel_send_fd(peer_channel(client->peer),
		    json_pack("{s:b}", "done", true), fd);
	client->busy = false;
	free(path);
	json_decref(output);
}

static void
serve_records(struct client *client, json_t *request)
{
	json_t *output = named_output(client, request), *parts;

	if (output == NULL)
		return;
	parts = ledger_shown_parts(
	    station.ledger, (uint64_t)doc_number(output, "serial"));
	if (parts == NULL)
		client_error(client, "the records of that output are not kept");
	else if (parts_send(peer_channel(client->peer), parts) == -1)
		client_error(client, "its records: %s", strerror(errno));
	else
		client_done(client, json_object());
	json_decref(parts);
	json_decref(output);
}

static void
serve_usage(struct client *client, json_t *request)
{
	(void)request;
	client_done(client, json_pack("{s:o}", "users", usage_view()));
}

static bool
acts_as_others(uint8_t stream, const json_t *request)
{
	return *doc_text(request, "command") != '\0' ||
	    (STREAM_KIND(stream) == STREAM_READER &&
		*doc_text(request, "folder") != '\0');
}

static void
serve_assign(struct client *client, json_t *request)
{
	const char *name = doc_text(request, "stream");
	const char *folder = doc_text(request, "folder");
	const char *command = doc_text(request, "command");
	const bool is_master = client->caller.uid == 0 ||
	    (*station.config->account == '\0' &&
		client->caller.uid == getuid());
	struct error error;
	uint8_t stream;

	/* Only root's word lets haspcopy use a folder as a job's owner. */
	json_object_del(request, "as_account");
	if (!is_master)
		doc_set_flag(request, "as_account", true);
	if (!stream_parse(name, &stream))
		client_error(client, "%s is not a stream, such as pr1", name);
	else if (*folder != '\0' && *folder != '/')
		client_error(client, "%s is not a full path", folder);
	else if (*command != '\0' && STREAM_KIND(stream) == STREAM_READER)
		client_error(client, "a reader takes a folder, not a command");
	else if (acts_as_others(stream, request) && !is_master)
		client_error(client,
		    "only root may assign a command or a reader's folder, "
		    "since those act with other users' rights");
	else if (assign_set(stream, request, &error) == -1)
		client_error(client, "%s", error.text);
	else if (*folder == '\0' && *command == '\0')
		client_say(client, "%s is as the configuration has it", name);
	else
		client_say(
		    client, "%s is assigned to %s%s", name, folder, command);
}

static void
serve_reload(struct client *client, json_t *request)
{
	char *path = xstrdup(station.config->path);
	char *name = xstrdup(station.line->name);
	struct error error;

	if (station_configure(path, name, &error) == -1) {
		client_error(client, "%s", error.text);
	} else {
		log_open(station.config, &station.spool, "haspdisp");
		assign_load();
		client_forward(client, request);
	}
	free(name);
	free(path);
}

static const struct operation {
	const char *name;
	bool operators_only;
	void (*serve)(struct client *, json_t *);
} operations[] = {
	{ "status", false, watch_status },
	{ "watch", false, watch_begin },
	{ "command", false, manage_command },
	{ "console", false, serve_console },
	{ "cancel", false, manage_cancel },
	{ "retrieve", false, manage_retrieve },
	{ "fetch", false, serve_fetch },
	{ "records", false, serve_records },
	{ "usage", false, serve_usage },
	{ "streams", false, client_forward },
	{ "hold", true, manage_hold },
	{ "release", true, manage_release },
	{ "remove", true, manage_remove },
	{ "give", true, manage_give },
	{ "assign", true, serve_assign },
	{ "reload", true, serve_reload },
	{ "drain", true, client_forward },
	{ "start", true, client_forward },
	{ "stop", true, client_forward },
	{ "signon", true, client_forward },
	{ "signoff", true, client_forward },
	{ "errors", true, client_forward },
	{ "trace", true, client_forward },
};

void
request_serve(struct client *client, json_t *request)
{
	for (size_t i = 0; i < NITEMS(operations); i++) {
		const struct operation *operation = &operations[i];

		if (!doc_is(request, "op", operation->name))
			continue;
		if (operation->operators_only && !client->caller.is_operator)
			client_error(client, "only the operator may do that");
		else
			operation->serve(client, request);
		return;
	}
	client_error(client, "this haspdisp has no operation \"%s\"",
	    doc_text(request, "op"));
}
