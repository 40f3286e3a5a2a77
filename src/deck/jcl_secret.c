/* Finding a password on the card that amend.c made for it. */
#include <string.h>

#include "jcl_card.h"

#define MARK_LENGTH (sizeof(SECRET_MARK) - 1)
#define KEYWORD_LENGTH (sizeof(SECRET_KEYWORD) - 1)

/* Where the word starts, or `size`. */
static size_t
find(const uint8_t *data, size_t size, const char *word, size_t length)
{
	const uint8_t first = jcl_code(*word), *end = data + size;

	for (const uint8_t *at = data; (size_t)(end - at) >= length &&
	     (at = memchr(at, first, (size_t)(end - at) - length + 1)) != NULL;
	     at++) {
		size_t n = 1;

		while (n < length && jcl_character(at[n]) == word[n])
			n++;
		if (n == length)
			return (size_t)(at - data);
	}
	return size;
}

/* The value and what follows it, up to the mark; empty if it is no such card.
 */
static struct jcl_field
find_value(const uint8_t *data, size_t size)
{
	size_t start = find(data, size, SECRET_KEYWORD, KEYWORD_LENGTH), end;

	if (start == size)
		return (struct jcl_field){ 0, 0 };
	start += KEYWORD_LENGTH;
	end =
	    start + find(data + start, size - start, SECRET_MARK, MARK_LENGTH);
	return (struct jcl_field){ start, end < size ? end : start };
}

bool
jcl_shows_password(const uint8_t *data, size_t size)
{
	struct jcl_field value = find_value(data, size);

	return value.end > value.start;
}

void
jcl_hide_password(uint8_t *data, size_t size)
{
	struct jcl_field value = find_value(data, size);

	memset(data + value.start, EBCDIC_BLANK, value.end - value.start);
}
