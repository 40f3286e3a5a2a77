/* The checks by which damage to a record or a deck is seen. */
#include <sys/param.h>

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <zlib.h>

#include <hasp/alloc.h>

#include "format.h"

#define OPENING ",\"check\":\""
#define CLOSING "%08" PRIx32 "\"}"
#define CLOSING_SIZE 10

static uint32_t
sum_of(uint32_t sum, const void *bytes, size_t size)
{
	return (uint32_t)crc32_z(sum, bytes, size);
}

char *
check_dump(const json_t *object, uint64_t serial)
{
	const size_t size = json_dumpb(object, NULL, 0, JSON_COMPACT);
	const size_t room = size + sizeof(OPENING) + 21 + CLOSING_SIZE;
	char *text = xcalloc(room, 1);
	size_t used = MAX(json_dumpb(object, text, size, JSON_COMPACT), 1) - 1;

	used += (size_t)snprintf(
	    text + used, room - used, OPENING "%" PRIu64 ":", serial);
	snprintf(text + used, room - used, CLOSING, sum_of(0, text, used));
	return text;
}

size_t
check_strip(char *text, size_t length, uint64_t *serial)
{
	const size_t opening = strlen(OPENING);
	char closing[CLOSING_SIZE + 1];
	size_t at;

	if (length <= opening + CLOSING_SIZE)
		return 0;
	at = length - CLOSING_SIZE;
	snprintf(closing, sizeof(closing), CLOSING, sum_of(0, text, at));
	if (memcmp(text + at, closing, CLOSING_SIZE) != 0)
		return 0;
	while (at > opening && text[at - 1] != '"')
		at--;
	if (memcmp(text + at - opening, OPENING, opening) != 0)
		return 0;
	*serial = strtoull(text + at, NULL, 10);
	at -= opening;
	text[at++] = '}';
	text[at] = '\0';
	return at;
}

int
check_stretch(int fd, int64_t offset, int64_t length, uint32_t *sum)
{
	uint8_t buffer[64 * 1024];

	for (*sum = 0; length > 0;) {
		const ssize_t n = pread(fd, buffer,
		    (size_t)MIN(length, (int64_t)sizeof(buffer)), offset);

		if (n == 0)
			errno = EINVAL;
		if (n <= 0)
			return -1;
		*sum = sum_of(*sum, buffer, (size_t)n);
		offset += n;
		length -= n;
	}
	return 0;
}
