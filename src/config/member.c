/* A key's member in its structure: stored, read back and freed. */
#include <inttypes.h>
#include <stdlib.h>

#include <hasp/alloc.h>
#include <hasp/doc.h>

#include "keys.h"

static void
add_word(struct words *list, const char *text)
{
	list->word =
	    xreallocarray(list->word, list->count + 1, sizeof(*list->word));
	list->word[list->count++] = xstrdup(text);
}

static void
set_protocol(struct line *line, const char *const *choices, uint64_t choice)
{
	line->hercules = choices[choice + 1] == NULL;
	line->protocol =
	    line->hercules ? LINK_MULTILEAVING : (enum link_protocol)choice;
}

void
key_store(const struct key *key, void *structure, struct value value)
{
	void *member = (char *)structure + key->offset;

	switch (key->type) {
	case KEY_ITEM:
	case KEY_LIST:
		add_word(member, value.text);
		break;
	case KEY_FLAG:
		*(bool *)member = value.number != 0;
		break;
	case KEY_SIZE:
		*(uint64_t *)member = value.number;
		break;
	case KEY_PROTOCOL:
		set_protocol(structure, key->choices, value.number);
		break;
	case KEY_ENUM:
	case KEY_NUMBER:
	case KEY_SECONDS:
		*(unsigned *)member = (unsigned)value.number;
		break;
	case KEY_CHANNEL:
		((uint16_t *)member)[value.number - 1] |=
		    (uint16_t)(1U << (key->channel - 1));
		break;
	default:
		free(*(char **)member);
		*(char **)member = xstrdup(value.text);
	}
}

static json_t *
get_words(const struct words *list)
{
	json_t *array = json_array();

	for (size_t i = 0; i < list->count; i++)
		json_array_append_new(array, doc_string(list->word[i]));
	return array;
}

static json_t *
get_channel(const struct key *key, const struct form *form)
{
	json_t *array = json_array();

	for (unsigned i = 0; i < form->lines; i++)
		if (form->channels[i] >> (key->channel - 1) & 1)
			json_array_append_new(array, json_sprintf("%u", i + 1));
	return array;
}

json_t *
key_get(const struct key *key, const void *structure)
{
	const void *member = (const char *)structure + key->offset;
	static const char *const truths[] = { "false", "true" };
	const char *const *words = key->choices != NULL ? key->choices : truths;

	switch (key->type) {
	case KEY_ENUM:
		return json_string(words[*(const unsigned *)member]);
	case KEY_PROTOCOL:
		return json_string(config_protocol_name(structure));
	case KEY_FLAG:
		return json_string(words[*(const bool *)member]);
	case KEY_NUMBER:
	case KEY_SECONDS:
		return json_sprintf("%u", *(const unsigned *)member);
	case KEY_SIZE:
		return json_sprintf("%" PRIu64, *(const uint64_t *)member);
	case KEY_ITEM:
	case KEY_LIST:
		return get_words(member);
	case KEY_CHANNEL:
		return get_channel(key, structure);
	default:
		return doc_string(*(char *const *)member);
	}
}

static void
free_words(struct words *list)
{
	for (size_t i = 0; i < list->count; i++)
		free(list->word[i]);
	free(list->word);
	*list = (struct words){ NULL, 0 };
}

void
keys_free(const struct key *key, void *structure)
{
	for (; key->name != NULL; key++) {
		void *member = (char *)structure + key->offset;

		if (key->type <= KEY_WORD)
			free(*(char **)member);
		else if (key->type <= KEY_LIST)
			free_words(member);
	}
}
