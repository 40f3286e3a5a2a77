#include <errno.h>
#include <iconv.h>
#include <stdlib.h>
#include <string.h>

#include <hasp/alloc.h>
#include <hasp/codepage.h>
#include <hasp/encoding.h>

#define NEL '\x85' /* in Latin-1; to Windows it is an ellipsis */
#define NOT_UTF8 '\xff'

struct decoder {
	iconv_t converter;
	size_t unit; /* bytes to skip where the converter is stuck */
};

const char *
encoding_of_start(const void *bytes, size_t size, size_t *unit)
{
	static const struct {
		const char *pattern, *encoding; /* x is any byte but 0 */
		size_t size, unit;
	} marks[] = {
		{ "\xef\xbb\xbf", ENCODING_UTF8, 3, 1 },
		{ "\xff\xfe\0\0", "UTF-32LE", 4, 4 },
		{ "\0\0\xfe\xff", "UTF-32BE", 4, 4 },
		{ "\xff\xfe", "UTF-16LE", 2, 2 },
		{ "\xfe\xff", "UTF-16BE", 2, 2 },
		{ "x\0\0\0x\0\0\0", "UTF-32LE", 8, 4 },
		{ "\0\0\0x\0\0\0x", "UTF-32BE", 8, 4 },
		{ "x\0x\0", "UTF-16LE", 4, 2 },
		{ "\0x\0x", "UTF-16BE", 4, 2 },
	};
	const char *text = bytes;

	for (size_t i = 0; i < NITEMS(marks); i++) {
		const char *pattern = marks[i].pattern;
		size_t n = 0;

		while (n < marks[i].size && n < size &&
		    (pattern[n] == 'x' ? text[n] != '\0' :
					 text[n] == pattern[n]))
			n++;
		if (n == marks[i].size) {
			*unit = marks[i].unit;
			return marks[i].encoding;
		}
	}
	*unit = 1;
	return NULL;
}

static bool
has_only_nels(const char *text, size_t size)
{
	size_t nels = 0;

	for (size_t at = 0; at < size; at++) {
		if (text[at] == '\n' || text[at] == '\r')
			return false;
		nels += text[at] == NEL;
	}
	return nels > 1;
}

/* A UTF-8 file with a damaged byte must not be taken for a legacy one. */
const char *
encoding_guess(const void *bytes, size_t size)
{
	const char *text = bytes;
	size_t good = 0, bad = 0;

	for (size_t at = 0, n; at < size; at += n) {
		uint32_t character;

		if ((text[at] & 0x80) == 0) {
			n = 1;
		} else if ((n = utf8_decode(text + at, size - at, &character)) >
		    0) {
			good++;
		} else {
			n = 1;
			bad++;
		}
	}
	if (good >= bad)
		return good > 0 ? ENCODING_UTF8 : NULL;
	return has_only_nels(text, size) ? "ISO-8859-1" : "WINDOWS-1252";
}

struct decoder *
decoder_open(const char *encoding, size_t unit)
{
	iconv_t converter = iconv_open(ENCODING_UTF8, encoding);
	struct decoder *decoder;

	if ((intptr_t)converter == -1)
		return NULL;
	decoder = xcalloc(1, sizeof(*decoder));
	*decoder = (struct decoder){ converter, unit };
	return decoder;
}

void
decoder_close(struct decoder *decoder)
{
	if (decoder != NULL)
		iconv_close(decoder->converter);
	free(decoder);
}

size_t
decoder_convert(struct decoder *decoder, char *from, size_t size, bool last,
    char *to, size_t *room)
{
	size_t left = size;

	while (
	    iconv(decoder->converter, &from, &left, &to, room) == (size_t)-1 &&
	    errno != E2BIG && *room > 0 && (errno != EINVAL || last)) {
		size_t skip = left < decoder->unit ? left : decoder->unit;

		*to++ = NOT_UTF8;
		--*room;
		from += skip;
		left -= skip;
	}
	return size - left;
}

char *
encoding_decode(const void *bytes, size_t *size)
{
	size_t unit, most = UTF8_MAX * *size, room = most;
	const char *name = encoding_of_start(bytes, *size, &unit);
	char *copy = memcpy(xcalloc(*size + 1, 1), bytes, *size), *text;
	struct decoder *decoder;

	if (name == NULL)
		name = encoding_guess(bytes, *size);
	if (name == NULL || strcmp(name, ENCODING_UTF8) == 0 ||
	    (decoder = decoder_open(name, unit)) == NULL)
		return copy;
	text = xcalloc(most + 1, 1);
	decoder_convert(decoder, copy, *size, true, text, &room);
	decoder_close(decoder);
	free(copy);
	*size = most - room;
	return text;
}
