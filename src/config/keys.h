/*
 * Each key is a row in a table, from which it is parsed, checked, given its
 * default, exported and freed.
 *
 * Between a file and the structures stands a document.  Each section is a JSON
 * object: its keys with their text (a list is an array), "title", "at" (the
 * line number of each key) and arrays of the sections within it.  An export is
 * such a document too, so that one builder checks both.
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
	KEY_ENUM,     /* an enum: the index in `choices` */
	KEY_PROTOCOL, /* the same, and the last choice is a hercules line */
	KEY_FLAG,     /* bool; `choices` may name false and true */
	KEY_NUMBER,   /* unsigned, from `min` to `max` */
	KEY_SECONDS,  /* unsigned */
	KEY_SIZE,     /* uint64_t */
	KEY_LIST,     /* struct words; adds to what it holds */
	KEY_CHANNEL   /* a form's channels: lines punched for channel `min` */
};

struct key {
	const char *name; /* NULL ends a table */
	enum key_type type;
	size_t offset;
	const char *fallback; /* NULL leaves the member as it is */
	const char *classic;  /* the fallback of a classic line, if another */
	const char *hercules; /* likewise of a hercules line */
	unsigned min, max;
	const char *const *choices;
	int (*check)(const char *, struct error *);
	bool secret; /* never exported */
};

extern const struct key config_keys[], line_keys[], stream_keys[], form_keys[],
    pattern_keys[];

/* Where a document came from. */
struct origin {
	const char *path; /* absolute; NULL for an export */
	bool shared;	  /* it must mean the same to every user */
};

/* The error gives the cause alone, and quotes no secret. */
int key_set(const struct key *, void *structure, const char *text,
    const struct origin *, struct error *);

/* What key_set takes to give the same again: a string, or an array of them. */
json_t *key_get(const struct key *, const void *structure);

size_t key_characters(const char *utf8);

void keys_free(const struct key *, void *structure);

/* A file's bytes as UTF-8, to be freed, with this for any that are no text. */
#define CONFIG_UNDECODED "\xef\xbf\xbd"
char *config_decode(const void *, size_t *size);

/* The same without comments, to be freed; or NULL. */
char *config_tidy(const void *, size_t, const struct origin *, struct error *);

/* The document in such a text, or NULL. */
json_t *config_read(const char *text, const struct origin *, struct error *);

struct config *config_build(
    const json_t *, const struct origin *, struct error *);

/* The caller's home directory, or NULL. */
const char *config_home(void);

/* The right way, for a word that people try and that is no key; or NULL. */
const char *guess_advice(const char *word);

/* The key that a word misspells, is part of or adds to; or NULL. */
const char *guess_key(const char *word, const struct key *);

#endif
