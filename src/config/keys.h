/*
 * Each key is a row in a table, from which it is declared to libconfuse,
 * converted, given its default, stored, exported and freed.
 */
#ifndef CONFIG_KEYS_H
#define CONFIG_KEYS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <jansson.h>

#include <hasp/config.h>
#include <hasp/error.h>

enum key_type {
	KEY_TEXT,     /* char *, of at most `max` characters if that is set */
	KEY_PATH,     /* char *, made absolute */
	KEY_SOURCE,   /* char *: such a path, or a tcp:// or exec: device */
	KEY_CLASSES,  /* char *: output classes, in capitals */
	KEY_CODEPAGE, /* char *, in its usual spelling */
	KEY_WORD,     /* char *, one of `choices` */
	KEY_ITEM,     /* struct words; adds a text to what it holds */
	KEY_LIST,     /* the same, for each of a list */
	KEY_FLAG,     /* bool; `choices` may name false and true */
	KEY_SIZE,     /* uint64_t */
	KEY_ENUM,     /* an enum: the index in `choices` */
	KEY_PROTOCOL, /* the same, and the last choice is a hercules line */
	KEY_NUMBER,   /* unsigned, from `min` to `max` */
	KEY_SECONDS,  /* unsigned */
	KEY_CHANNEL   /* a list of a form's lines, punched for `channel` */
};

struct key {
	const char *name; /* NULL ends a table */
	enum key_type type;
	size_t offset;
	const char *fallback; /* NULL leaves the member as it is */
	const char *classic;  /* the fallback of a classic line, if another */
	const char *hercules; /* likewise of a hercules line */
	unsigned min, max, channel;
	const char *const *choices;
	int (*check)(const char *, struct error *);
	bool secret; /* never exported */
};

extern const struct key config_keys[], line_keys[], stream_keys[], form_keys[],
    pattern_keys[];

/* Where a configuration came from. */
struct origin {
	const char *path; /* absolute; NULL for an export */
	bool shared;	  /* it must mean the same to every user */
};

/* A type up to KEY_LIST has a text, and any other a number. */
struct value {
	char *text;
	uint64_t number;
};

/*
 * The caller frees the value's text.  The error gives the cause alone, and
 * quotes no secret.
 */
int key_convert(const struct key *, const char *text, const struct origin *,
    struct value *, struct error *);

void key_store(const struct key *, void *structure, struct value);

/* What key_convert takes to give the same again: a string, or an array. */
json_t *key_get(const struct key *, const void *structure);

void keys_free(const struct key *, void *structure);

/* Whether a device is tcp:// or exec:. */
bool key_is_connection(const char *);

/* The caller's home directory, or NULL. */
const char *config_home(void);

#endif
