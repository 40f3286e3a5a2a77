/*
 * AWS tape images, as Hercules has them.  A block is one or more chunks, each
 * behind six bytes: its length and that of the chunk before, low byte first,
 * and two of flags.  In a HET image the chunks of a block may hold it
 * compressed.
 */
#include <bzlib.h>
#include <string.h>
#include <zlib.h>

#include "tapes.h"

#define HEADER_SIZE 6
#define FLAG_FIRST 0x80
#define FLAG_MARK 0x40
#define FLAG_LAST 0x20
#define FLAG_COMPRESSED 0x03
#define SECOND_FLAG_ZLIB 0x80 /* Bus-Tech's way of saying it */

enum method { METHOD_NONE, METHOD_ZLIB, METHOD_BZIP2, METHOD_UNKNOWN };

struct chunk {
	size_t length, previous;
	unsigned flags;
	enum method method;
};

static const char *
chunk_fault(const struct tape *tape, const struct chunk *chunk, bool first)
{
	unsigned unknown = chunk->flags &
	    ~(unsigned)(FLAG_FIRST | FLAG_MARK | FLAG_LAST | FLAG_COMPRESSED);

	if (unknown != 0 ||
	    (first && !(chunk->flags & (FLAG_FIRST | FLAG_MARK))))
		return "not the header of an AWS block";
	if (chunk->method == METHOD_UNKNOWN)
		return "the block is compressed in an unknown way";
	if (!first && (chunk->flags & (FLAG_FIRST | FLAG_MARK)))
		return "the block before this has no last chunk";
	if (tape->previous != 0 && chunk->previous != tape->previous)
		return "the header has the wrong length for the block before";
	if ((chunk->length == 0) != ((chunk->flags & FLAG_MARK) != 0))
		return "the header's length does not fit its flags";
	if (tape->length + chunk->length > TAPE_MAX_BLOCK)
		return "the block is longer than 65535 bytes";
	return NULL;
}

static int
read_chunk(struct tape *tape, struct chunk *chunk, struct error *error)
{
	struct input *input = tape->input;
	const uint8_t *p = input_need(input, HEADER_SIZE, "a header", error);
	enum method before = chunk->method;
	const char *fault;

	if (p == NULL)
		return -1;
	chunk->length = (size_t)(p[0] | p[1] << 8);
	chunk->previous = (size_t)(p[2] | p[3] << 8);
	chunk->flags = p[4];
	chunk->method = (enum method)(p[4] & FLAG_COMPRESSED);
	if (chunk->method == METHOD_NONE && (p[5] & SECOND_FLAG_ZLIB))
		chunk->method = METHOD_ZLIB;
	fault = chunk_fault(tape, chunk, tape->length == 0);
	if (fault == NULL && tape->length > 0 && chunk->method != before)
		fault =
		    "the chunks of a block are compressed in different ways";
	if (fault != NULL)
		return input_refuse(
		    input, input->offset - HEADER_SIZE, error, "%s", fault);
	if ((p = input_need(input, chunk->length, "a block", error)) == NULL)
		return -1;
	memcpy(tape->block + tape->length, p, chunk->length);
	tape->length += chunk->length;
	tape->previous = chunk->length;
	return 0;
}

/* The block's length; 0 if it is damaged or too long. */
static size_t
expand(struct tape *tape, enum method method)
{
	uLongf inflated = sizeof(tape->block);
	unsigned length = sizeof(tape->block);

	memcpy(tape->packed, tape->block, tape->length);
	if (method == METHOD_ZLIB)
		return uncompress(tape->block, &inflated, tape->packed,
			   tape->length) == Z_OK ?
		    inflated :
		    0;
	return BZ2_bzBuffToBuffDecompress((char *)tape->block, &length,
		   (char *)tape->packed, (unsigned)tape->length, 0,
		   0) == BZ_OK ?
	    length :
	    0;
}

static enum tape_event
aws_read(struct tape *tape, struct error *error)
{
	struct chunk chunk = { 0 };
	const uint8_t *next;
	ssize_t n = input_peek(tape->input, 1, &next, error);

	if (n <= 0)
		return n == 0 ? TAPE_END : TAPE_FAILED;
	while (!(chunk.flags & (FLAG_MARK | FLAG_LAST)))
		if (read_chunk(tape, &chunk, error) == -1)
			return TAPE_FAILED;
	if (chunk.flags & FLAG_MARK)
		return TAPE_MARK;
	if (chunk.method == METHOD_NONE ||
	    (tape->length = expand(tape, chunk.method)) > 0)
		return TAPE_BLOCK;
	input_refuse(tape->input, tape->start, error,
	    "the compressed block is damaged, or holds more than %d bytes",
	    TAPE_MAX_BLOCK);
	return TAPE_FAILED;
}

static size_t
aws_encode(const uint8_t *block, size_t length, size_t previous, uint8_t *out)
{
	const uint8_t header[HEADER_SIZE] = { (uint8_t)length,
		(uint8_t)(length >> 8), (uint8_t)previous,
		(uint8_t)(previous >> 8),
		length == 0 ? FLAG_MARK : FLAG_FIRST | FLAG_LAST, 0 };

	memcpy(out, header, HEADER_SIZE);
	if (length > 0)
		memcpy(out + HEADER_SIZE, block, length);
	return HEADER_SIZE + length;
}

const struct tape_layout aws_layout = { "aws", aws_read, aws_encode };
