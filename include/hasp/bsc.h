/*
 * Binary synchronous framing, in two forms.  The wire form is what a modem
 * carries: SYNs in front, a CRC-16 after text and a PAD behind.  The bare form,
 * which Hercules uses on TCP, has none of these.
 */
#ifndef HASP_BSC_H
#define HASP_BSC_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define BSC_ITB 0x1f
#define BSC_SYN 0x32

enum bsc_kind {
	BSC_NONE, /* no frame is complete yet */
	BSC_BLOCK,
	BSC_ACK0,
	BSC_ACK1,
	BSC_NAK,
	BSC_WACK,
	BSC_RVI,
	BSC_ENQ,
	BSC_SOH_ENQ,
	BSC_TTD, /* or any block that its sender gave up with ENQ */
	BSC_EOT,
	BSC_DISCONNECT,
	BSC_BAD_CHECK, /* these three are only received */
	BSC_BAD_FORM,
	BSC_TOO_LONG
};

/*
 * Plain text keeps its ITBs.  Transparent text is joined up across them, and
 * has one after each `part_length` bytes if that is not 0.
 */
struct bsc_frame {
	enum bsc_kind kind;
	bool transparent;
	bool heading; /* plain text that starts SOH STX, as in multileaving */
	bool last;    /* it ends in ETX, not ETB */
	bool padded;  /* received bare: more than SYNs came before it */
	const uint8_t *text;
	size_t length, part_length;
	size_t
	    fill_every; /* if not 0, sent with SYN fill after so many bytes */
};

/* The members are private. */
struct bsc_decoder {
	struct bsc_frame frame;
	uint8_t *buffer;
	size_t size;
	unsigned state, after_check;
	uint16_t crc;
	bool wire, padded;
};

/* Text goes to the caller's buffer; a block with more is BSC_TOO_LONG. */
void bsc_decoder_init(struct bsc_decoder *, bool wire, uint8_t *, size_t);

/*
 * Takes input split anywhere, up to the end of a frame, and returns the bytes
 * consumed.  The frame's text lasts until the next call.
 */
size_t bsc_decode(
    struct bsc_decoder *, const uint8_t *, size_t, struct bsc_frame *);

/* Whether a frame has begun, and a way to forget one that never ends. */
bool bsc_in_frame(const struct bsc_decoder *);
void bsc_abandon(struct bsc_decoder *);
bool bsc_in_transparent_text(const struct bsc_decoder *);

/* Returns the bytes written: at most BSC_ENCODED_MAX of the text's length. */
size_t bsc_encode(const struct bsc_frame *, bool wire, uint8_t *);
#define BSC_ENCODED_MAX(length) (10 * (length) + 16)

/* The byte would act on the line if it stood in plain text. */
bool bsc_is_control(uint8_t);

const char *bsc_name(enum bsc_kind);

#endif
