#include <stdlib.h>
#include <string.h>

#include <hasp/doc.h>
#include <hasp/io.h>

#include "assign.h"
#include "station.h"

#define ASSIGNED_LIMIT (1U << 20)

/* Both are objects, by stream name. */
static json_t *configured, *by_hand;

static json_t *
assignment(const char *folder, const char *command)
{
	json_t *object = json_object();

	doc_set_text(object, "folder", folder);
	doc_set_text(object, "command", command);
	return object;
}

void
assign_load(void)
{
	char *text =
	    file_read(station.spool.fd, SPOOL_ASSIGNED, ASSIGNED_LIMIT);
	char name[STREAM_NAME_SIZE];

	json_decref(by_hand);
	by_hand = text != NULL ? json_loads(text, 0, NULL) : NULL;
	free(text);
	json_decref(configured);
	configured = json_object();
	for (size_t i = 0; i < station.line->nstreams; i++) {
		const struct stream_config *stream = &station.line->streams[i];

		if (*stream->folder != '\0' || *stream->command != '\0')
			json_object_set_new(configured,
			    stream_name(stream->stream, name),
			    assignment(stream->folder, stream->command));
	}
}

json_t *
assign_find(uint8_t stream)
{
	char name[STREAM_NAME_SIZE];
	json_t *found = json_object_get(by_hand, stream_name(stream, name));

	return found != NULL ? found : json_object_get(configured, name);
}

static bool
is_listed(const json_t *streams, const char *name)
{
	json_t *entry;
	size_t i;

	json_array_foreach(streams, i, entry)
		if (doc_is(entry, "name", name))
			return true;
	return false;
}

void
assign_describe(json_t *streams)
{
	const char *name;
	uint8_t stream;
	json_t *entry;
	size_t i;

	/* haspmain knows nothing of a stream until the host uses it. */
	json_object_foreach(by_hand, name, entry)
		if (!is_listed(streams, name))
			json_array_append_new(streams,
			    json_pack("{s:s, s:s, s:b, s:i}", "name", name,
				"state", "idle", "enabled", true, "records",
				0));
	json_array_foreach(streams, i, entry)
		if (stream_parse(doc_text(entry, "name"), &stream))
			json_object_update(entry, assign_find(stream));
}

int
assign_set(uint8_t stream, const json_t *request, struct error *error)
{
	const char *folder = doc_text(request, "folder");
	const char *command = doc_text(request, "command");
	json_t *all =
	    json_is_object(by_hand) ? json_copy(by_hand) : json_object();
	char name[STREAM_NAME_SIZE], *text;
	int result;

	json_object_del(all, stream_name(stream, name));
	if (*folder != '\0' || *command != '\0')
		json_object_set_new(all, name,
		    json_pack("{s:s, s:s, s:O*}", "folder", folder, "command",
			command, "as_account",
			json_object_get(request, "as_account")));
	text = json_dumps(all, JSON_COMPACT);
	json_decref(all);
	result = text == NULL ? -1 :
				file_replace(station.spool.fd, SPOOL_ASSIGNED,
				    text, strlen(text), 0600);
	if (result == -1)
		error_errno(error, "cannot record the assignment");
	free(text);
	assign_load();
	return result;
}
