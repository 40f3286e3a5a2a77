#include <err.h>
#include <stdlib.h>
#include <string.h>

#include <hasp/alloc.h>
#include <hasp/doc.h>

#include "tree.h"

#define OPENING "opened at" /* an option that no bare word can name */

const struct section config_sections[] = {
	{ "root", NULL, "", config_keys },
	{ "form", "forms", "root", form_keys },
	{ "line", "lines", "root", line_keys },
	{ "stream", "streams", "line", stream_keys },
	{ "pattern", "patterns", "line", pattern_keys },
	{ NULL, NULL, NULL, NULL },
};

/* libconfuse gives its callbacks no argument of ours. */
static struct reading {
	const char *text;
	const struct origin *origin;
	struct error *error;
	char *converted; /* libconfuse copies it after the callback */
} reading;

const struct section *
tree_section(const cfg_t *cfg)
{
	const struct section *section = config_sections;

	while (strcmp(section->name, cfg->name) != 0)
		section++;
	return section;
}

static int
refuse(int line, const char *cause)
{
	if (reading.origin->path == NULL)
		return error_set(reading.error, "%s", cause);
	return error_set(
	    reading.error, "%s:%d: %s", reading.origin->path, line, cause);
}

/* An option's annotation is its line, then a blank and its fault if any. */
static const char *
fault_of(const cfg_opt_t *option)
{
	return option->nvalues > 0 && option->comment != NULL ?
	    strchr(option->comment, ' ') :
	    NULL;
}

/* A fault is only noted, since a later value of the key would replace it. */
static int
convert(cfg_t *cfg, cfg_opt_t *option, const char *text, void *result)
{
	const struct key *key = &tree_section(cfg)->keys[option - cfg->opts];
	struct value value;
	struct error cause;
	char *note =
	    key_convert(key, text, reading.origin, &value, &cause) == -1 ?
	    xasprintf("%d %s: %s", cfg->line, key->name, cause.text) :
	    xasprintf("%d", cfg->line);

	if (option->nvalues == 1 || fault_of(option) == NULL)
		cfg_opt_setcomment(option, note);
	free(note);
	free(reading.converted);
	reading.converted = value.text;
	if (option->type == CFGT_STR)
		*(const char **)result = value.text != NULL ? value.text : "";
	else if (option->type == CFGT_BOOL)
		*(int *)result = (int)value.number;
	else if (option->type == CFGT_FLOAT)
		*(double *)result = (double)value.number;
	else
		*(long *)result = (long)value.number;
	return 0;
}

static int
validate(cfg_t *cfg)
{
	for (cfg_opt_t *option = cfg->opts; option->name != NULL; option++)
		if (fault_of(option) != NULL)
			return refuse(
			    tree_line(cfg, option->name), fault_of(option) + 1);
	return 0;
}

static int
validate_latest(cfg_t *outer, cfg_opt_t *sections)
{
	(void)outer;
	return validate(cfg_opt_getnsec(sections, cfg_opt_size(sections) - 1));
}

/* A section's defaults are parsed where it opens. */
static int
note_opening(cfg_t *cfg, cfg_opt_t *option, const char *text, void *result)
{
	(void)option;
	(void)text;
	*(long *)result = cfg->line > 0 ? cfg->line : 1;
	return 0;
}

/* A long may be too short for a size. */
static cfg_opt_t
option_for(const struct key *key)
{
	const bool list = key->type == KEY_LIST || key->type == KEY_CHANNEL;

	return (cfg_opt_t){ .name = key->name,
		.type = key->type <= KEY_LIST ? CFGT_STR :
		    key->type == KEY_FLAG     ? CFGT_BOOL :
		    key->type == KEY_SIZE     ? CFGT_FLOAT :
						CFGT_INT,
		.flags = CFGF_NODEFAULT | (list ? CFGF_LIST : 0),
		.parsecb = convert };
}

/* A section's keys in their order, then the sections within it, ready made. */
static cfg_opt_t *
make_options(const struct section *section, cfg_opt_t *const *made)
{
	static char any[] = "0";
	size_t count = 0;
	cfg_opt_t *options, *next;

	while (section->keys[count].name != NULL)
		count++;
	options = next =
	    xcalloc(count + NITEMS(config_sections), sizeof(*options));
	for (const struct key *key = section->keys; key->name != NULL; key++)
		*next++ = option_for(key);
	*next++ = (cfg_opt_t){ .name = OPENING,
		.type = CFGT_INT,
		.def.parsed = any,
		.parsecb = note_opening };
	for (size_t i = 0; config_sections[i].name != NULL; i++)
		if (strcmp(config_sections[i].within, section->name) == 0)
			*next++ = (cfg_opt_t){ .name = config_sections[i].name,
				.type = CFGT_SEC,
				.flags = CFGF_MULTI | CFGF_TITLE |
				    CFGF_NO_TITLE_DUPES,
				.subopts = made[i],
				.validcb = validate_latest };
	return options;
}

/* Its words are not used: they are translated, and could quote a password. */
static void PRINTF_LIKE(2, 0)
    complain(cfg_t *cfg, const char *format, va_list ap)
{
	const char *word =
	    strstr(format, "%s") != NULL ? va_arg(ap, const char *) : "";
	struct error cause;

	if (reading.error->text[0] == '\0')
		refuse(config_explain(reading.text, cfg, word, &cause),
		    cause.text);
}

static cfg_t *
begin(const char *text, const struct origin *origin, struct error *error)
{
	cfg_opt_t *options[NITEMS(config_sections) - 1];
	cfg_t *cfg;

	reading = (struct reading){ text, origin, error, NULL };
	error->text[0] = '\0';
	for (size_t i = NITEMS(options); i-- > 0;)
		options[i] = make_options(&config_sections[i], options);
	if ((cfg = cfg_init(options[0], CFGF_NOCASE)) == NULL)
		err(1, "cannot read the configuration");
	for (size_t i = 0; i < NITEMS(options); i++)
		free(options[i]);
	cfg_set_error_function(cfg, complain);
	return cfg;
}

static cfg_t *
end(cfg_t *cfg, bool sound)
{
	if (!sound && reading.error->text[0] == '\0')
		refuse(cfg->line, "expected key = \"value\" here");
	if (!sound || validate(cfg) == -1) {
		cfg_free(cfg);
		cfg = NULL;
	}
	free(reading.converted);
	reading = (struct reading){ 0 };
	return cfg;
}

cfg_t *
tree_parse(const char *text, const struct origin *origin, struct error *error)
{
	cfg_t *cfg = begin(text, origin, error);

	return end(cfg, cfg_parse_buf(cfg, text) == CFG_SUCCESS);
}

static bool
import_key(cfg_t *cfg, const json_t *object, const char *name)
{
	const json_t *value = json_object_get(object, name);
	cfg_opt_t *option = cfg_getopt(cfg, name);
	char *text = doc_bytes(object, name);
	bool sound =
	    !json_is_string(value) || cfg_setopt(cfg, option, text) != NULL;

	free(text);
	for (size_t i = 0; sound && i < json_array_size(value); i++) {
		const char *item = json_string_value(json_array_get(value, i));

		sound = item != NULL && cfg_setopt(cfg, option, item) != NULL;
	}
	return sound;
}

static bool
import_section(cfg_t *cfg, const json_t *object)
{
	const struct section *section = tree_section(cfg), *inner;
	bool sound = true;

	for (const struct key *key = section->keys; key->name != NULL; key++)
		sound = sound && import_key(cfg, object, key->name);
	for (inner = config_sections; inner->name != NULL; inner++) {
		const json_t *array = strcmp(inner->within, cfg->name) == 0 ?
		    json_object_get(object, inner->plural) :
		    NULL;

		for (size_t i = 0; sound && i < json_array_size(array); i++) {
			const json_t *item = json_array_get(array, i);
			const cfg_value_t *added =
			    cfg_setopt(cfg, cfg_getopt(cfg, inner->name),
				doc_text(item, "title"));

			sound = added != NULL &&
			    import_section(added->section, item);
		}
	}
	return sound && validate(cfg) == 0;
}

cfg_t *
tree_import(
    const json_t *object, const struct origin *origin, struct error *error)
{
	cfg_t *cfg = begin("", origin, error);

	return end(cfg, import_section(cfg, object));
}

struct value
tree_value(cfg_t *cfg, const struct key *key, unsigned index)
{
	cfg_opt_t *option = cfg_getopt(cfg, key->name);

	switch (option->type) {
	case CFGT_STR:
		return (struct value){ cfg_opt_getnstr(option, index), 0 };
	case CFGT_BOOL:
		return (struct value){ NULL, cfg_opt_getnbool(option, index) };
	case CFGT_FLOAT:
		return (struct value){ NULL,
			(uint64_t)cfg_opt_getnfloat(option, index) };
	default:
		return (struct value){ NULL,
			(uint64_t)cfg_opt_getnint(option, index) };
	}
}

int
tree_line(cfg_t *cfg, const char *key)
{
	if (key != NULL && cfg_size(cfg, key) > 0)
		return (int)strtol(cfg_getcomment(cfg, key), NULL, 10);
	return (int)cfg_getint(cfg, OPENING);
}
