/* What a haspcopy may do as its user, by root's word; see delivery.h. */
#include <sys/socket.h>

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <hasp/delivery.h>
#include <hasp/doc.h>
#include <hasp/io.h>
#include <hasp/sys.h>
#include <hasp/warrant.h>

#include "haspinit.h"

#define SOCKET_ROOM (192 * 1024)

static void
allow(json_t *allowed, const char *stream, json_t *assignment)
{
	doc_set_text(assignment, "stream", stream);
	json_array_append(allowed, assignment);
}

static void
allow_configured(json_t *allowed, const struct line *line)
{
	char name[STREAM_NAME_SIZE];

	for (size_t i = 0; i < line->nstreams; i++) {
		const struct stream_config *stream = &line->streams[i];
		json_t *assignment = json_object();

		doc_set_text(assignment, "folder", stream->folder);
		doc_set_text(assignment, "command", stream->command);
		allow(allowed, stream_name(stream->stream, name), assignment);
		json_decref(assignment);
	}
}

/* The daemons may or may not have read the file since the keeper did. */
static json_t *
draw_up(const struct keeper *keeper, const char *key)
{
	struct error ignored;
	const struct config *now = config_load(keeper->config->path, &ignored);
	const struct line *line =
	    now != NULL ? config_line(now, keeper->line->name, &ignored) : NULL;
	json_t *allowed = json_array(), *by_hand, *assignment;
	const char *stream;

	if (line == NULL) {
		now = keeper->config;
		line = keeper->line;
	}
	allow_configured(allowed, keeper->line);
	allow_configured(allowed, line);
	by_hand = warrant_assigned(keeper->config, line);
	json_object_foreach(by_hand, stream, assignment)
		allow(allowed, stream, assignment);
	return json_pack("{sssosososo}", "key", key, "config",
	    doc_string(keeper->config->path), "sendmail",
	    doc_string(now->sendmail), "line", config_export(line), "assigned",
	    allowed);
}

/* Nobody reads it yet, so it must all fit. */
static int
enclose(const char *text)
{
	const int room = SOCKET_ROOM;
	int ends[2];

	if (sys_socket_pair(ends) == -1)
		return -1;
	(void)setsockopt(ends[0], SOL_SOCKET, SO_RCVBUF, &room, sizeof(room));
	(void)setsockopt(ends[1], SOL_SOCKET, SO_SNDBUF, &room, sizeof(room));
	if (io_set_blocking(ends[1], false) == -1 ||
	    io_write(ends[1], text, strlen(text)) == -1)
		io_close(&ends[0]);
	io_close(&ends[1]);
	return ends[0];
}

int
charter_issue(const struct keeper *keeper, uid_t uid, struct error *error)
{
	int fds[] = { STDIN_FILENO, STDOUT_FILENO,
		STDERR_FILENO, [CHARTER_FD] = -1, [ADOPTED_FD] = -1 };
	char key[WARRANT_KEY_SIZE], *text;

	if (seteuid(0) == -1)
		return error_errno(error, "cannot become root");
	if (warrant_provide(keeper->config, error) == -1 ||
	    warrant_key(key, keeper->config, uid, error) == -1)
		return -1;
	text = json_dumps(draw_up(keeper, key), JSON_COMPACT);
	if (text == NULL || (fds[CHARTER_FD] = enclose(text)) == -1 ||
	    (fds[ADOPTED_FD] = warrant_open_adopted(keeper->config)) == -1)
		return error_errno(error, "cannot give haspcopy its charter");
	child_arrange_fds(fds, ADOPTED_FD + 1);
	return 0;
}
