#include <stdlib.h>
#include <string.h>

#include <hasp/alloc.h>
#include <hasp/doc.h>

static void *
allocate(size_t size)
{
	return xreallocarray(NULL, size, 1);
}

/* Or jansson would pass a lack of memory off as a damaged document. */
__attribute__((constructor)) static void
allocate_or_exit(void)
{
	json_set_alloc_funcs(allocate, free);
}

const char *
doc_text(const json_t *object, const char *key)
{
	const char *text = json_string_value(json_object_get(object, key));

	return text != NULL ? text : "";
}

int64_t
doc_number(const json_t *object, const char *key)
{
	return json_integer_value(json_object_get(object, key));
}

bool
doc_flag(const json_t *object, const char *key)
{
	return json_is_true(json_object_get(object, key));
}

bool
doc_is(const json_t *object, const char *key, const char *text)
{
	return strcmp(doc_text(object, key), text) == 0;
}

/* U+F780 to U+F7FF, which stand for the bytes 80 to FF. */
static bool
is_escape(const uint8_t *p)
{
	return p[0] == 0xef && (p[1] & 0xfe) == 0x9e && (p[2] & 0xc0) == 0x80;
}

/* The length of the character at p, or 0 if its first byte must be escaped. */
static size_t
character_length(const uint8_t *p)
{
	size_t n = *p >= 0xf0 ? 4 : *p >= 0xe0 ? 3 : 2;
	json_t *probe;

	if (*p < 0x80)
		return 1;
	if (strnlen((const char *)p, n) < n || is_escape(p) ||
	    (probe = json_stringn((const char *)p, n)) == NULL)
		return 0;
	json_decref(probe);
	return n;
}

json_t *
doc_string(const char *text)
{
	uint8_t *escaped = xcalloc(strlen(text) + 1, 3), *out = escaped;
	json_t *string;

	for (const uint8_t *p = (const uint8_t *)text; *p != '\0';) {
		size_t n = character_length(p);

		if (n > 0) {
			memcpy(out, p, n);
			out += n;
			p += n;
		} else {
			*out++ = 0xef;
			*out++ = (uint8_t)(0x9c | *p >> 6);
			*out++ = (uint8_t)(0x80 | (*p++ & 0x3f));
		}
	}
	string = json_string((const char *)escaped);
	free(escaped);
	return string;
}

char *
doc_bytes(const json_t *object, const char *key)
{
	uint8_t *bytes = (uint8_t *)xstrdup(doc_text(object, key));
	uint8_t *out = bytes;

	for (const uint8_t *p = bytes; *p != '\0'; p++) {
		if (is_escape(p)) {
			*out++ = (uint8_t)(p[1] << 6 | (p[2] & 0x3f));
			p += 2;
		} else {
			*out++ = *p;
		}
	}
	*out = '\0';
	return (char *)bytes;
}

void
doc_set_text(json_t *object, const char *key, const char *text)
{
	if (text != NULL)
		json_object_set_new(object, key, doc_string(text));
}

void
doc_set_number(json_t *object, const char *key, int64_t number)
{
	json_object_set_new(object, key, json_integer(number));
}

void
doc_set_flag(json_t *object, const char *key, bool flag)
{
	json_object_set_new(object, key, json_boolean(flag));
}
