#include <string.h>

#include <hasp/bsc.h>

#include "codes.h"

enum state {
	IDLE,
	NOISE, /* wire: nothing counts until the next SYN */
	IDLE_DLE,
	AWAIT_PAD,
	HEADING,
	PLAIN,
	PLAIN_DLE,
	NEXT_PART, /* after an ITB */
	TRANSPARENT,
	TRANSPARENT_DLE,
	CHECK_LOW,
	CHECK_HIGH,
	COMPLETE
};

void
bsc_decoder_init(struct bsc_decoder *d, bool wire, uint8_t *buffer, size_t size)
{
	*d = (struct bsc_decoder){ .size = size, .wire = wire };
	d->buffer = buffer;
}

bool
bsc_in_frame(const struct bsc_decoder *d)
{
	return d->state > NOISE;
}

bool
bsc_in_transparent_text(const struct bsc_decoder *d)
{
	return d->state == TRANSPARENT || d->state == TRANSPARENT_DLE;
}

void
bsc_abandon(struct bsc_decoder *d)
{
	d->state = IDLE;
}

static enum state
complete(struct bsc_decoder *d, enum bsc_kind kind)
{
	d->frame = (struct bsc_frame){ .kind = kind };
	return COMPLETE;
}

/* Noise makes a lone character easily, so on a wire its PAD must follow. */
static enum state
complete_lone(struct bsc_decoder *d, enum bsc_kind kind)
{
	complete(d, kind);
	return d->wire ? AWAIT_PAD : COMPLETE;
}

static enum state
begin_block(struct bsc_decoder *d, enum state state)
{
	d->frame = (struct bsc_frame){ .kind = BSC_BLOCK,
		.text = d->buffer,
		.heading = state == HEADING,
		.transparent = state == TRANSPARENT };
	d->crc = 0;
	return state;
}

static void
sum(struct bsc_decoder *d, uint8_t byte)
{
	if (d->wire)
		d->crc = crc_add(d->crc, byte);
}

static void
store(struct bsc_decoder *d, uint8_t byte)
{
	if (d->frame.length < d->size)
		d->buffer[d->frame.length++] = byte;
	else
		d->frame.kind = BSC_TOO_LONG;
}

static void
keep(struct bsc_decoder *d, uint8_t byte)
{
	sum(d, byte);
	store(d, byte);
}

static enum state
end_part(struct bsc_decoder *d, uint8_t ending)
{
	sum(d, ending);
	d->frame.last = ending == ETX;
	d->after_check = ending == ITB ? NEXT_PART : COMPLETE;
	return d->wire ? CHECK_LOW : d->after_check;
}

static enum state
end_check(struct bsc_decoder *d, uint8_t byte)
{
	if (crc_add(d->crc, byte) != 0)
		d->frame.kind = BSC_BAD_CHECK;
	d->crc = 0;
	return d->after_check;
}

/* On a bare line the end of a block is the time to say that it was damaged. */
static enum state
stray(struct bsc_decoder *d, uint8_t byte)
{
	if (d->wire)
		return NOISE;
	d->padded = true;
	return byte == ETB || byte == ETX ? complete(d, BSC_BAD_FORM) : IDLE;
}

static enum state
in_idle(struct bsc_decoder *d, uint8_t byte)
{
	switch (byte) {
	case SYN:
		return IDLE;
	case PAD:
		d->padded = !d->wire;
		return IDLE;
	case DLE:
		return IDLE_DLE;
	case SOH:
		return begin_block(d, HEADING);
	case STX:
		return begin_block(d, PLAIN);
	case ENQ:
		return complete_lone(d, BSC_ENQ);
	case NAK:
		return complete_lone(d, BSC_NAK);
	case EOT:
		return complete_lone(d, BSC_EOT);
	default:
		return stray(d, byte);
	}
}

static enum state
in_idle_dle(struct bsc_decoder *d, uint8_t byte)
{
	switch (byte) {
	case STX:
		return begin_block(d, TRANSPARENT);
	case ACK0:
		return complete(d, BSC_ACK0);
	case ACK1:
		return complete(d, BSC_ACK1);
	case WACK:
		return complete(d, BSC_WACK);
	case RVI:
		return complete(d, BSC_RVI);
	case EOT:
		return complete_lone(d, BSC_DISCONNECT);
	default:
		return stray(d, byte);
	}
}

/* A block that lost its end has run into the next one's heading. */
static bool
starts_again(const struct bsc_decoder *d)
{
	return d->frame.heading && d->frame.length > 0 &&
	    d->buffer[d->frame.length - 1] == SOH;
}

static enum state
in_plain(struct bsc_decoder *d, uint8_t byte)
{
	switch (byte) {
	case SYN:
		return PLAIN;
	case DLE:
		sum(d, byte);
		return PLAIN_DLE;
	case ENQ:
		return complete_lone(d, BSC_TTD);
	case ITB:
		store(d, byte);
		return end_part(d, byte);
	case ETB:
	case ETX:
		return end_part(d, byte);
	default:
		if (byte == STX && starts_again(d))
			d->frame.kind = BSC_BAD_FORM;
		keep(d, byte);
		return PLAIN;
	}
}

static enum state
in_plain_dle(struct bsc_decoder *d, uint8_t byte)
{
	if (byte != STX) {
		store(d, DLE);
		return in_plain(d, byte);
	}
	sum(d, byte);
	d->frame.transparent = true;
	return TRANSPARENT;
}

/* After SOH or ITB, an STX may open the text. */
static enum state
before_text(struct bsc_decoder *d, uint8_t byte)
{
	if (byte == SYN)
		return d->state;
	if (byte == ENQ && d->state == HEADING)
		return complete_lone(d, BSC_SOH_ENQ);
	if (byte != STX)
		return in_plain(d, byte);
	sum(d, byte);
	return PLAIN;
}

static enum state
in_transparent_dle(struct bsc_decoder *d, uint8_t byte)
{
	switch (byte) {
	case DLE:
		keep(d, byte);
		return TRANSPARENT;
	case SYN:
		return TRANSPARENT;
	case ENQ:
		return complete_lone(d, BSC_TTD);
	case ITB:
		if (d->frame.part_length == 0)
			d->frame.part_length = d->frame.length;
		return end_part(d, byte);
	case ETB:
	case ETX:
		return end_part(d, byte);
	default:
		/* Read on to the end, so as not to answer out of turn. */
		d->frame.kind = BSC_BAD_FORM;
		return TRANSPARENT;
	}
}

static enum state
step(struct bsc_decoder *d, uint8_t byte)
{
	switch (d->state) {
	case TRANSPARENT:
		if (byte == DLE)
			return TRANSPARENT_DLE;
		keep(d, byte);
		return TRANSPARENT;
	case TRANSPARENT_DLE:
		return in_transparent_dle(d, byte);
	case NOISE:
		return byte == SYN ? IDLE : NOISE;
	case IDLE_DLE:
		return in_idle_dle(d, byte);
	case AWAIT_PAD:
		return (byte & 0x0f) == 0x0f ? COMPLETE : NOISE;
	case HEADING:
	case NEXT_PART:
		return before_text(d, byte);
	case PLAIN:
		return in_plain(d, byte);
	case PLAIN_DLE:
		return in_plain_dle(d, byte);
	case CHECK_LOW:
		sum(d, byte);
		return CHECK_HIGH;
	case CHECK_HIGH:
		return end_check(d, byte);
	default:
		return in_idle(d, byte);
	}
}

/* Takes bare transparent text, up to a DLE, at one stroke. */
static size_t
keep_run(struct bsc_decoder *d, const uint8_t *bytes, size_t size)
{
	const uint8_t *dle = memchr(bytes, DLE, size);
	size_t run = dle != NULL ? (size_t)(dle - bytes) : size;

	if (run > d->size - d->frame.length)
		run = d->size - d->frame.length;
	memcpy(d->buffer + d->frame.length, bytes, run);
	d->frame.length += run;
	return run;
}

size_t
bsc_decode(struct bsc_decoder *d, const uint8_t *bytes, size_t size,
    struct bsc_frame *frame)
{
	for (size_t i = 0; i < size; i++) {
		if (d->state == TRANSPARENT && !d->wire)
			i += keep_run(d, bytes + i, size - i - 1);
		d->state = step(d, bytes[i]);
		if (d->state == COMPLETE) {
			*frame = d->frame;
			frame->padded = d->padded;
			d->padded = false;
			/* A block that fails its check may have ended early. */
			d->state = frame->kind == BSC_BAD_CHECK ? NOISE : IDLE;
			return i + 1;
		}
	}
	*frame = (struct bsc_frame){ .kind = BSC_NONE };
	return size;
}
