#include <string.h>

#include <hasp/bsc.h>

#include "codes.h"

/* Two bring a receiver into step; the third allows for one lost. */
#define LEADING_SYNS 3

static const struct {
	const char *name;
	uint8_t bytes[2];
} kinds[] = {
	[BSC_NONE] = { "nothing", { 0 } },
	[BSC_BLOCK] = { "block", { 0 } },
	[BSC_ACK0] = { "ACK0", { DLE, ACK0 } },
	[BSC_ACK1] = { "ACK1", { DLE, ACK1 } },
	[BSC_NAK] = { "NAK", { NAK } },
	[BSC_WACK] = { "WACK", { DLE, WACK } },
	[BSC_RVI] = { "RVI", { DLE, RVI } },
	[BSC_ENQ] = { "ENQ", { ENQ } },
	[BSC_SOH_ENQ] = { "SOH ENQ", { SOH, ENQ } },
	[BSC_TTD] = { "TTD", { STX, ENQ } },
	[BSC_EOT] = { "EOT", { EOT } },
	[BSC_DISCONNECT] = { "DLE EOT", { DLE, EOT } },
	[BSC_BAD_CHECK] = { "a block with a wrong CRC", { 0 } },
	[BSC_BAD_FORM] = { "a damaged frame", { 0 } },
	[BSC_TOO_LONG] = { "a block over the size limit", { 0 } },
};

struct encoder {
	uint8_t *next;
	const uint8_t *filled_at;
	size_t fill_every;
	uint16_t crc;
	bool wire;
};

const char *
bsc_name(enum bsc_kind kind)
{
	return kinds[kind].name;
}

bool
bsc_is_control(uint8_t byte)
{
	return byte == SOH || byte == STX || byte == ETX || byte == DLE ||
	    byte == ITB || byte == ETB || byte == ENQ || byte == SYN ||
	    byte == EOT || byte == NAK;
}

static void
put(struct encoder *e, uint8_t byte)
{
	*e->next++ = byte;
}

static void
put_summed(struct encoder *e, uint8_t byte)
{
	put(e, byte);
	if (e->wire)
		e->crc = crc_add(e->crc, byte);
}

static void
put_ending(struct encoder *e, uint8_t ending)
{
	put_summed(e, ending);
	if (e->wire) {
		put(e, (uint8_t)e->crc);
		put(e, (uint8_t)(e->crc >> 8));
	}
	e->crc = 0;
}

/* A receiver that sees no SYN for three seconds takes the line for dead. */
static void
put_fill(struct encoder *e, uint8_t first)
{
	if (e->fill_every == 0 ||
	    (size_t)(e->next - e->filled_at) < e->fill_every)
		return;
	put(e, first);
	put(e, SYN);
	e->filled_at = e->next;
}

static void
put_plain(struct encoder *e, const struct bsc_frame *frame)
{
	if (frame->heading) {
		put(e, SOH);
		put_summed(e, STX);
	} else
		put(e, STX);
	for (size_t i = 0; i < frame->length; i++) {
		put_fill(e, SYN);
		if (frame->text[i] == ITB)
			put_ending(e, ITB);
		else
			put_summed(e, frame->text[i]);
	}
	/* It takes the place of the DLE, so that both forms are one length. */
	if (frame->heading)
		put(e, SYN);
}

static void
put_next_part(struct encoder *e)
{
	put(e, DLE);
	put_ending(e, ITB);
	put(e, SYN);
	put(e, SYN);
	put_summed(e, DLE);
	put_summed(e, STX);
}

static void
put_wire_part(struct encoder *e, const uint8_t *text, size_t length)
{
	for (size_t i = 0; i < length; i++) {
		put_fill(e, DLE);
		if (text[i] == DLE)
			put(e, DLE);
		put_summed(e, text[i]);
	}
}

/* Copies the text a run at a time, and doubles the DLE that ends each. */
static void
put_bare_part(struct encoder *e, const uint8_t *text, size_t length)
{
	for (size_t at = 0, run; at < length; at += run) {
		const uint8_t *dle = memchr(text + at, DLE, length - at);

		run = (dle != NULL ? (size_t)(dle - text) + 1 : length) - at;
		memcpy(e->next, text + at, run);
		e->next += run;
		if (dle != NULL)
			put(e, DLE);
	}
}

static void
put_transparent(struct encoder *e, const struct bsc_frame *frame)
{
	size_t part =
	    frame->part_length != 0 ? frame->part_length : frame->length;

	put(e, DLE);
	put(e, STX);
	for (size_t at = 0; at < frame->length; at += part) {
		size_t left = frame->length - at;

		if (at > 0)
			put_next_part(e);
		(e->wire ? put_wire_part : put_bare_part)(
		    e, frame->text + at, left < part ? left : part);
	}
	put(e, DLE);
}

size_t
bsc_encode(const struct bsc_frame *frame, bool wire, uint8_t *out)
{
	struct encoder e = { .next = out,
		.filled_at = out,
		.fill_every = wire ? frame->fill_every : 0,
		.wire = wire };
	const uint8_t *bytes = kinds[frame->kind].bytes;

	for (int i = 0; wire && i < LEADING_SYNS; i++)
		put(&e, SYN);
	if (frame->kind == BSC_BLOCK) {
		if (frame->transparent)
			put_transparent(&e, frame);
		else
			put_plain(&e, frame);
		put_ending(&e, frame->last ? ETX : ETB);
	}
	for (int i = 0; i < 2 && bytes[i] != 0; i++)
		put(&e, bytes[i]);
	if (wire)
		put(&e, PAD);
	return (size_t)(e.next - out);
}
