/*
 * Between a file, or an export, and the structures stands libconfuse's tree.
 * Its values are converted and sound; only a key that was given has one.
 */
#ifndef CONFIG_TREE_H
#define CONFIG_TREE_H

#include <confuse.h>
#include <stdarg.h>

#include "keys.h"

#define WORD_ENDS " \t\n#\"'={}()+,*" /* for libconfuse */

struct section {
	const char *name, *plural; /* in a file, and in an export */
	const char *within;
	const struct key *keys;
};

/* The first is the file itself.  A NULL name ends them. */
extern const struct section config_sections[];
const struct section *tree_section(const cfg_t *);

/* The caller frees a tree with cfg_free.  NULL on failure. */
cfg_t *tree_parse(const char *text, const struct origin *, struct error *);
cfg_t *tree_import(const json_t *, const struct origin *, struct error *);

/* One of a key's values.  Its text is the tree's. */
struct value tree_value(cfg_t *, const struct key *, unsigned index);

/* The line of a key, or with NULL or one that is not given, of the section. */
int tree_line(cfg_t *, const char *key);

/* tidy.c: a file's bytes as a text for tree_parse, to be freed; or NULL. */
char *config_tidy(const void *, size_t, const struct origin *, struct error *);

/*
 * explain.c: why libconfuse stopped at a word of that text, in that section.
 * Returns the line to blame.
 */
int config_explain(
    const char *text, cfg_t *, const char *word, struct error *cause);

/* build.c: frees the tree, and passes on a NULL. */
struct config *config_build(cfg_t *, const struct origin *, struct error *);

#endif
