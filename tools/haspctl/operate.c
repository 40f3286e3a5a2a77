/* The verbs that change something on a line. */
#include <err.h>
#include <paths.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include <sys/stat.h>

#include <hasp/alloc.h>
#include <hasp/clock.h>
#include <hasp/doc.h>
#include <hasp/status.h>
#include <hasp/warrant.h>

#include "haspctl.h"

json_t *
ask_running(const struct task *task, json_t *request)
{
	struct error error;
	struct channel *channel =
	    control_connect(task->config, task->line, &error);
	json_t *reply = NULL;

	if (channel != NULL) {
		channel_send(channel, json_incref(request));
		reply = status_next(channel, task->line,
		    clock_ms() + STATUS_PATIENCE_MS, &error);
	}
	if (reply == NULL)
		warnx("%s", error.text);
	channel_close(channel);
	json_decref(request);
	return reply;
}

/* Releases the reply. */
static int
confirm(const struct task *task, json_t *reply)
{
	if (reply == NULL)
		return 1;
	status_print(
	    stdout, "%s: %s", task->line->name, doc_text(reply, "text"));
	json_decref(reply);
	return 0;
}

static json_t *
request_for(const char *op, const char *key, const char *value)
{
	json_t *request = json_pack("{ss}", "op", op);

	doc_set_text(request, key, value);
	return request;
}

static int
on_stream(const struct task *task, const char *op, const char *stream)
{
	return confirm(
	    task, ask_running(task, request_for(op, "stream", stream)));
}

/* The queue can be changed while the line is not running. */
static int
on_queue(const struct task *task, json_t *request)
{
	struct error error;
	json_t *reply = status_call(task->config, task->line, request, &error);

	if (reply == NULL)
		warnx("%s", error.text);
	return confirm(task, reply);
}

static int
on_job(const struct task *task, const char *job)
{
	return on_queue(task, request_for(task->op, "job", job));
}

int
verb_simple(const struct task *task)
{
	return confirm(
	    task, ask_running(task, json_pack("{ss}", "op", task->op)));
}

static int
switch_every_stream(const struct task *task)
{
	json_t *reply = ask_running(task, json_pack("{ss}", "op", "streams"));
	const json_t *streams = json_object_get(reply, "streams");
	int status = reply == NULL;

	for (size_t i = 0; i < json_array_size(streams); i++)
		status |= on_stream(task, task->op,
		    doc_text(json_array_get(streams, i), "name"));
	json_decref(reply);
	return status;
}

int
verb_switch(const struct task *task)
{
	int status = 0;

	if (task->words[0] == NULL)
		return switch_every_stream(task);
	for (char **word = task->words; *word != NULL; word++)
		status |= on_stream(task, task->op, *word);
	return status;
}

int
verb_cancel(const struct task *task)
{
	uint8_t stream;

	if (stream_parse(task->words[0], &stream))
		return on_stream(task, "stop", task->words[0]);
	return on_job(task, task->words[0]);
}

static bool
is_folder(const char *path)
{
	struct stat status;

	return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

/* Whether the shell would find a command of that name. */
static bool
is_command(const char *name)
{
	const char *path = getenv("PATH");
	char *folders = xstrdup(path != NULL ? path : _PATH_DEFPATH);
	bool found = false;

	for (char *rest = folders; rest != NULL && !found;) {
		char *file = xasprintf("%s/%s", strsep(&rest, ":"), name);

		found = access(file, X_OK) == 0;
		free(file);
	}
	free(folders);
	return found;
}

/* A bare target is a command, unless it is a folder or looks like one. */
static void
take_target(const char *target, const char **folder, const char **command)
{
	if (target[0] == '|')
		*command = target + 1;
	else if (is_folder(target) ||
	    (strchr(target, '/') != NULL && strchr(target, ' ') == NULL &&
		access(target, X_OK) == -1))
		*folder = target;
	else if (strpbrk(target, "/ <>|;") != NULL || is_command(target))
		*command = target;
	else
		errx(1,
		    "%s is neither a folder nor a command; assign with nothing "
		    "undoes an assignment, and drain stops a stream",
		    target);
}

/* The daemons are in another directory, so a program needs its whole path. */
static void
set_command(json_t *request, const char *command)
{
	char *whole = NULL;

	if (command != NULL && *command != '/' && strchr(command, '/') != NULL)
		whole = realpath(command, NULL);
	if (whole != NULL && strchr(whole, '\'') == NULL) {
		char *quoted = xasprintf("'%s'", whole);

		doc_set_text(request, "command", quoted);
		free(quoted);
	} else {
		doc_set_text(request, "command", command);
	}
	free(whole);
}

/* haspcopy acts for users on root's word only, never on the daemons'. */
static void
warrant(const struct task *task, const json_t *request)
{
	char *folder = doc_bytes(request, "folder");
	char *command = doc_bytes(request, "command");
	char name[STREAM_NAME_SIZE];
	struct error error;
	uint8_t stream;

	if (task->config->account[0] != '\0' && geteuid() == 0 &&
	    stream_parse(doc_text(request, "stream"), &stream) &&
	    warrant_assign(task->config, task->line, stream_name(stream, name),
		folder, command, &error) == -1)
		errx(1, "%s", error.text);
	free(command);
	free(folder);
}

int
verb_assign(const struct task *task)
{
	const char *folder = task->option[OPTION_FOLDER];
	const char *command = task->option[OPTION_COMMAND];
	char *absolute = NULL;
	json_t *request, *reply;

	if ((folder != NULL) + (command != NULL) + (task->words[1] != NULL) > 1)
		misuse("a stream goes to one folder or one command");
	if (task->words[1] != NULL)
		take_target(task->words[1], &folder, &command);
	if (folder != NULL && (absolute = realpath(folder, NULL)) == NULL)
		err(1, "%s", folder);
	if (absolute != NULL && !is_folder(absolute))
		errx(1, "%s is not a folder", folder);
	request = request_for(task->op, "stream", task->words[0]);
	doc_set_text(request, "folder", absolute);
	set_command(request, command);
	free(absolute);
	if ((reply = ask_running(task, json_incref(request))) != NULL)
		warrant(task, request);
	json_decref(request);
	return confirm(task, reply);
}

int
verb_errors(const struct task *task)
{
	bool on = strcasecmp(task->words[0], "on") == 0;

	if (!on && strcasecmp(task->words[0], "off") != 0)
		misuse("error logging is on or off");
	return confirm(task,
	    ask_running(task, json_pack("{sssb}", "op", task->op, "on", on)));
}

int
verb_jobs(const struct task *task)
{
	int status = 0;

	for (char **word = task->words; *word != NULL; word++)
		status |= on_job(task, *word);
	return status;
}

/* The file may be named by its path, as notices give it. */
int
verb_give(const struct task *task)
{
	const char *slash = strrchr(task->words[0], '/');
	json_t *request = request_for(task->op, "job", task->words[1]);

	doc_set_text(
	    request, "file", slash != NULL ? slash + 1 : task->words[0]);
	return on_queue(task, request);
}
