#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <hasp/alloc.h>
#include <hasp/sys.h>

#include "keyword.h"

static void
discard(struct keywords *keywords, struct keyword **link)
{
	struct keyword *keyword = *link;

	*link = keyword->next;
	keywords->count--;
	free(keyword->name);
	free(keyword->value);
	free(keyword);
}

struct keyword *
keyword_define(struct keywords *keywords, const char *name, const char *value,
    unsigned depth)
{
	struct keyword **head = &keywords->by_first_byte[(unsigned char)*name];
	struct keyword *keyword = xcalloc(1, sizeof(*keyword)), **link = head;

	*keyword = (struct keyword){ .name = xstrdup(name),
		.value = xstrdup(value),
		.length = strlen(name),
		.byte = -1,
		.depth = depth };
	while (*link != NULL &&
	    ((*link)->depth != depth || strcmp((*link)->name, name) != 0))
		link = &(*link)->next;
	if (*link != NULL)
		discard(keywords, link);
	/* The environment may come late, but must hide nothing. */
	while (*head != NULL && (*head)->depth > depth)
		head = &(*head)->next;
	keyword->next = *head;
	keywords->count++;
	return *head = keyword;
}

void
keyword_import(struct keywords *keywords)
{
	for (char **entry = environ; *entry != NULL; entry++) {
		char *name = xasprintf("$%s", *entry);
		char *equals = strchr(name, '=');

		if (equals != NULL && equals > name + 1) {
			*equals = '\0';
			keyword_define(keywords, name, equals + 1, 0);
		}
		free(name);
	}
}

const struct keyword *
keyword_match(const struct keywords *keywords, const char *text, size_t size,
    unsigned floor)
{
	const struct keyword *best = NULL;

	for (const struct keyword *k =
		 keywords->by_first_byte[(unsigned char)*text];
	     k != NULL && k->depth >= floor; k = k->next)
		if (k->length <= size &&
		    (best == NULL || k->length > best->length) &&
		    memcmp(k->name, text, k->length) == 0)
			best = k;
	return best;
}

const struct keyword *
keyword_find(const struct keywords *keywords, const char *name, unsigned floor)
{
	const struct keyword *keyword =
	    keyword_match(keywords, name, strlen(name), floor);

	return keyword != NULL && keyword->length == strlen(name) ? keyword :
								    NULL;
}

void
keyword_drop(struct keywords *keywords, unsigned depth)
{
	for (size_t i = 0; i < NITEMS(keywords->by_first_byte); i++) {
		struct keyword **head = &keywords->by_first_byte[i];

		while (*head != NULL && (*head)->depth >= depth)
			discard(keywords, head);
	}
}

static void
hand_up_list(struct keywords *keywords, struct keyword **head, unsigned depth)
{
	while (*head != NULL && (*head)->depth >= depth) {
		const struct keyword *old = *head;
		struct keyword *new =
		    keyword_define(keywords, old->name, old->value, depth - 1);

		new->byte = old->byte;
		new->exported = old->exported;
		discard(keywords, head);
	}
}

void
keyword_hand_up(struct keywords *keywords, unsigned depth)
{
	for (size_t i = 0; i < NITEMS(keywords->by_first_byte); i++)
		hand_up_list(keywords, &keywords->by_first_byte[i], depth);
}

void
keyword_export(const struct keywords *keywords, unsigned floor)
{
	for (const struct keyword *k = keywords->by_first_byte['$']; k != NULL;
	     k = k->next)
		if (k->exported && k->byte == -1 &&
		    keyword_find(keywords, k->name, floor) == k)
			setenv(k->name + 1, k->value, 1);
}
