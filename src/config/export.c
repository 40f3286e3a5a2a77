/*
 * The structures without their secrets, and back.  Each section is a JSON
 * object: its keys with their texts, "title", and arrays of those within it.
 */
#include <hasp/doc.h>

#include "tree.h"

static json_t *
export_section(const char *title, const struct key *key, const void *structure)
{
	json_t *section = json_object();

	doc_set_text(section, "title", title);
	for (; key->name != NULL; key++)
		if (!key->secret)
			json_object_set_new(
			    section, key->name, key_get(key, structure));
	return section;
}

json_t *
config_export(const struct line *line)
{
	json_t *section = export_section(line->name, line_keys, line);
	json_t *forms = json_array(), *streams = json_array();
	json_t *patterns = json_array();
	char name[STREAM_NAME_SIZE];

	for (size_t i = 0; i < line->nforms; i++)
		json_array_append_new(forms,
		    export_section(
			line->forms[i].name, form_keys, &line->forms[i]));
	for (size_t i = 0; i < line->nstreams; i++)
		json_array_append_new(streams,
		    export_section(stream_name(line->streams[i].stream, name),
			stream_keys, &line->streams[i]));
	for (size_t i = 0; i < line->npatterns; i++)
		json_array_append_new(patterns,
		    export_section(line->patterns[i].name, pattern_keys,
			&line->patterns[i]));
	json_object_set_new(section, "forms", forms);
	json_object_set_new(section, "streams", streams);
	json_object_set_new(section, "patterns", patterns);
	return section;
}

json_t *
config_export_all(const struct config *config)
{
	json_t *document = export_section(NULL, config_keys, config);
	json_t *lines = json_array();

	for (size_t i = 0; i < config->nlines; i++)
		json_array_append_new(lines, config_export(&config->lines[i]));
	json_object_set_new(document, "lines", lines);
	json_object_set(document, "forms",
	    json_object_get(json_array_get(lines, 0), "forms"));
	return document;
}

struct line *
config_import(const json_t *exported, struct error *error)
{
	const struct origin origin = { NULL, false };
	json_t *document =
	    json_pack("{s[o]sO*}", "lines", json_deep_copy(exported), "forms",
		json_object_get(exported, "forms"));
	struct config *config =
	    config_build(tree_import(document, &origin, error), &origin, error);
	struct line *line = NULL;

	if (config != NULL) {
		line = config->lines;
		config->lines = NULL;
		config->nlines = 0;
	}
	config_free(config);
	json_decref(document);
	return line;
}
