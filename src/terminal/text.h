/* The text of 2770, 2780 and 3780 blocks: records, selection and spacing. */
#ifndef TERMINAL_TEXT_H
#define TERMINAL_TEXT_H

#include <hasp/bsc.h>
#include <hasp/link.h>

enum {
	HT = 0x05,
	DC1 = 0x11, /* selects the printer */
	DC2 = 0x12, /* the punch */
	DC3 = 0x13, /* the punch too; between stations, a deck */
	DC4 = 0x14, /* between stations, the console */
	NL = 0x15,
	EM = 0x19,
	IGS = 0x1d, /* a run of blanks */
	IRS = 0x1e,
	ESC = 0x27,
	ESC_PUNCH = 0xf4 /* a 2780's selection */
};

#define IGS_COUNT 0x3f
#define LINE_COLUMNS 255 /* more than any of these printers has */

/* A block may be this much over size, to hold one whole line. */
#define TEXT_SLACK (LINE_COLUMNS + 8)

#define THE_READER STREAM(STREAM_READER, 1)
#define THE_PRINTER STREAM(STREAM_PRINTER, 1)
#define THE_PUNCH STREAM(STREAM_PUNCH, 1)

/* The control that the byte after an ESC stands for. */
uint8_t terminal_motion(uint8_t escape);

/* A block being filled. */
struct packer {
	const struct link_options *options;
	uint8_t *text; /* of block_size + TEXT_SLACK bytes */
	size_t length, records;
	bool transparent;
	bool tabs; /* the stops have been sent in this transmission */
};

/* Starts the first block of a transmission. */
void terminal_pack_selection(struct packer *, uint8_t stream);

/* False if the record must go in the next block. */
bool terminal_pack_record(struct packer *, const struct record *);
struct bsc_frame terminal_pack_frame(const struct packer *, bool last);
void terminal_pack_clear(struct packer *);

const char *terminal_card_fault(
    const struct link_options *, const struct record *);

/* Makes the card for a command that terminal_card_fault has passed. */
struct record terminal_pack_command(const struct link_options *,
    const struct record *, uint8_t card[CARD_COLUMNS]);

/* Reads the blocks of one direction.  It starts as zeros but for the flags. */
struct unpacker {
	bool from_station, between_stations;
	uint8_t selected; /* in this transmission, or 0 */
	bool has_tabs, tab_stops[LINE_COLUMNS];
	struct bsc_frame frame;
	size_t offset;
	uint8_t line[RECORD_MAX];
	size_t length; /* of the last record, which may be more than was kept */
};

void terminal_unpack_block(struct unpacker *, const struct bsc_frame *);
bool terminal_unpack_record(struct unpacker *, struct record *);

#endif
