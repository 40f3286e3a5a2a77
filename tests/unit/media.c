#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#include <cmocka.h>

#include <hasp/alloc.h>
#include <hasp/punchcode.h>
#include <hasp/tape.h>

#include "../support/images.h"

#define BYTES(text) text, sizeof(text) - 1

static void
assert_cards(
    const char *format, const void *data, size_t size, const char *cards)
{
	const struct image *image =
	    image_read(format, STREAM_READER, data, size);

	assert_string_equal(image->error.text, "");
	assert_string_equal(image->data, cards);
}

static void
assert_refused(
    const char *format, const void *data, size_t size, const char *why)
{
	const char *text =
	    image_read(format, STREAM_READER, data, size)->error.text;

	if (strstr(text, why) == NULL)
		fail_msg("\"%s\" is not in \"%s\"", why, text);
}

static void
assert_warned(
    const char *format, const void *data, size_t size, const char *why)
{
	const struct image *image =
	    image_read(format, STREAM_READER, data, size);

	assert_string_equal(image->error.text, "");
	if (why == NULL)
		assert_string_equal(image->warning.text, "");
	else if (strstr(image->warning.text, why) == NULL)
		fail_msg("\"%s\" is not in \"%s\"", why, image->warning.text);
}

static void
assert_punches(
    const char *format, const char *cards, const void *data, size_t size)
{
	const struct image *image =
	    image_write(format, STREAM_PUNCH, "", cards);

	assert_int_equal(image->size, size);
	assert_memory_equal(image->data, data, size);
}

static void
pnch_is_a_length_and_the_columns(void **state)
{
	(void)state;
	assert_punches(
	    "", "8F //A \n8F\n8F X\n", BYTES("\3\x61\x61\xc1\0\1\xe7"));
	assert_cards("pnch", BYTES("\2\xc1\x40\0"), "80 A\n80\n");
	assert_refused(
	    "pnch", BYTES("\0\x51"), "offset 1: card 2 has length 81");
	assert_refused(
	    "pnch", BYTES("\3\xc1"), "offset 1: a card is cut short");
	assert_refused("pnch", BYTES("\3"), "ends where a card should be");
	assert_refused("ebcdic", BYTES("\xc1"), "1 of 80 bytes");
}

static void
every_byte_survives_each_format(void **state)
{
	static const char *const formats[] = { "pnch", "ebcdic", "colbin",
		"colbin,layout=simh", "colbin,layout=cbn", "raw", "aws", "tap",
		"tap,code=ascii" };
	char cards[1024], *end = cards;

	(void)state;
	for (unsigned byte = 0; byte < 256; byte++)
		end += sprintf(end, "%s%02X%s", byte % 64 == 0 ? "80 #" : " ",
		    byte * 37 % 256, byte % 64 == 63 ? " 00\n" : "");
	for (size_t i = 0; i < NITEMS(formats); i++) {
		const struct image *image =
		    image_write(formats[i], STREAM_PUNCH, "", cards);

		assert_string_equal(image->warning.text, "");
		assert_cards(formats[i], image->data, image->size, cards);
	}
}

static void
nothing_of_an_odd_card_is_dropped(void **state)
{
	char wide[128];

	(void)state;
	snprintf(wide, sizeof(wide), "8F A%80s\n", "B");
	assert_punches("pnch", wide, BYTES("\1\xc1\1\xc2"));
	assert_punches("pnch", "90 #7F 45\n", BYTES("\2\x7f\x45\0"));
	assert_string_not_equal(
	    image_write("text", STREAM_PUNCH, "", "8F #02 C5\n")->warning.text,
	    "");
}

static void
a_data_set_is_kept_whole(void **state)
{
	const struct image *image =
	    image_write("", STREAM_DATASET, "", "80 ONE\n80 #00 FF\n");
	char raw[64];

	(void)state;
	memcpy(raw, image->data, sizeof(raw));
	assert_string_equal(
	    image_read("raw", STREAM_PUNCH, raw, image->size)->data,
	    "80 ONE\n80 #00 FF\n");
}

static void
text_decks_are_exact(void **state)
{
	char wide[128];

	(void)state;
	assert_cards("text",
	    BYTES("\xef\xbb\xbf"
		  "A\tB\r\n\nC\rD\n\x1a"),
	    "80 A       B\n80\n80 C\n80 D\n");
	assert_cards("text,record=2", BYTES("A\n\xc2\xa2\xa2"), "80 #4A 4A\n");
	assert_refused("text,record=3", BYTES("A\nB\n"), "no record 3, only 2");
	assert_refused("text", BYTES("A\nB€"), "line 2, column 2: U+20AC");
	snprintf(wide, sizeof(wide), "%81s", "X");
	assert_refused("text", wide, 81, "card 1 is 81 columns wide");
}

static void
ebcdic_has_the_holes_of_its_chart(void **state)
{
	static const struct {
		uint8_t byte;
		const char *holes;
	} chart[] = { { 0x00, "12-0-1-8-9" }, { 0x02, "12-2-9" },
		{ 0x08, "12-8-9" }, { 0x3f, "7-8-9" }, { 0x40, "no holes" },
		{ 0x49, "12-1-8" }, { 0x4d, "12-5-8" }, { 0x61, "0-1" },
		{ 0x6a, "12-11" }, { 0x81, "12-0-1" }, { 0xc9, "12-9" },
		{ 0xe0, "0-2-8" }, { 0xf0, "0" }, { 0xff, "12-11-0-7-8-9" } };
	struct punchcode code;
	struct error error;
	char name[HOLES_NAME_SIZE];

	(void)state;
	assert_int_equal(punchcode_load(&code, "ebcdic", &error), 0);
	for (size_t i = 0; i < NITEMS(chart); i++)
		assert_string_equal(
		    holes_name((unsigned)code.holes[chart[i].byte], name),
		    chart[i].holes);
	for (int byte = 0; byte < 256; byte++)
		assert_int_equal(code.byte[code.holes[byte]], byte);
}

static void
keypunches_differ(void **state)
{
	(void)state;
	assert_cards("punch=026", BYTES("X#F%I<&@"), "80 X=F(I)+'\n");
	assert_cards("punch=029", BYTES("X=F(I)|&"), "80 X=F(I)|&\n");
	assert_cards("punch=ut200-026", BYTES("#@'=)"), "80 =\"@%'\n");
	assert_cards("punch=ut200-029", BYTES("#({"), "80 #(<\n");
	assert_cards("punch=ut200-mixed", BYTES("#=%(<)&+"), "80 ==(())++\n");
	assert_refused("punch=026", BYTES("Ab"), "card 1, column 2");
}

static void
unreadable_holes_go_as_column_binary(void **state)
{
	uint8_t card[160] = { 0x24, 0, 0x3f, 0x3f };

	(void)state;
	assert_cards("colbin", card, sizeof(card), "90 #64 40 7F 7F\n");
	assert_punches("colbin", "90 #64 40 7F 7F\n", card, sizeof(card));
	assert_refused("colbin,punch=029", card, sizeof(card),
	    "offset 2: card 1, column 2: 12-11-0-1-2-3-4-5-6-7-8-9 is not");
	card[1] = 5;
	assert_cards(
	    "colbin,punch=029", card, sizeof(card), "90 #64 45 7F 7F\n");
	card[1] = card[2] = card[3] = 0;
	assert_cards("colbin", card, sizeof(card), "80 A\n");
	assert_cards("colbin,binary", card, sizeof(card), "90 #64\n");
	card[7] = 0x80;
	assert_refused("colbin", card, sizeof(card), "offset 6: 00 80 is not");
}

static void
marked_cards_have_odd_parity(void **state)
{
	uint8_t card[161] = { 0xe4 };

	(void)state;
	memset(card + 1, 0x40, sizeof(card) - 1);
	assert_punches("colbin,layout=cbn", "80 A\n", card, 160);
	assert_cards("colbin", card, 160, "80 A\n");
	assert_refused("colbin,layout=simh", card, 160, "try layout=cbn");
	assert_refused("colbin", card, 161, "a record mark is missing");
	assert_warned("colbin", card, 100, "may be cut short");
	card[5] = 0;
	assert_refused(
	    "colbin", card, 160, "offset 5: 00 has the wrong parity");
	assert_cards("colbin", BYTES("\xe4\x40\xc0\x40\x80"), "80 A\n80\n");
	assert_cards("colbin,file=2", BYTES("\xe4\x40\x8f\xe2\x40"), "80 B\n");
}

static void
an_end_of_file_card_ends_the_deck(void **state)
{
	uint8_t deck[3][160] = { { 0x24 }, { 0, 0x0f }, { 0x22 } };

	(void)state;
	assert_cards("colbin", deck, sizeof(deck), "80 A\n");
	assert_warned(
	    "colbin", deck, sizeof(deck), "after an end-of-file card");
	assert_warned("colbin", deck, 2 * sizeof(*deck), NULL);
	assert_cards("colbin,file=2", deck, sizeof(deck), "80 B\n");
	assert_cards("colbin,all", deck, sizeof(deck), "80 A\n80 B\n");
	assert_refused("colbin,file=3", deck, sizeof(deck), "no file 3");
	assert_cards(
	    "colbin,binary", deck, sizeof(deck), "90 #64\n90 #40 4F\n90 #62\n");
	deck[1][2] = 0x24;
	assert_cards("colbin,punch=026", deck, sizeof(deck), "80 A\n");
	assert_cards(
	    "colbin", deck, sizeof(deck), "80 A\n90 #40 4F 64\n80 B\n");
}

#define TAP(byte) "\1\0\0\0" byte "\0\1\0\0\0"
#define TAP_MARK "\0\0\0\0"

static void
tapes_are_read_by_file_and_record(void **state)
{
	static const char tape[] = TAP("\xc1") TAP_MARK "\xfe\xff\xff\xff" TAP(
	    "\xc2") TAP("\xc3") TAP_MARK TAP_MARK TAP("\xc4") TAP_MARK;

	(void)state;
	assert_cards("tap", BYTES(tape), "80 A\n");
	assert_string_not_equal(
	    image_read("tap", 0, BYTES(tape))->warning.text, "");
	assert_cards("tap,file=2", BYTES(tape), "80 B\n80 C\n");
	assert_cards("tap,file=2,record=2", BYTES(tape), "80 C\n");
	assert_cards("tap,all", BYTES(tape), "80 A\n80 B\n80 C\n80 D\n");
	assert_warned("tap,all", BYTES(tape), "follows two marks");
	assert_cards("tap,file=3", BYTES(tape), "");
	assert_cards("tap,file=4", BYTES(tape), "80 D\n");
	assert_refused("tap,file=5", BYTES(tape), "ends after file 4");
	assert_refused("tap,file=2", BYTES(TAP("\xc1") TAP_MARK TAP_MARK),
	    "ends after file 1");
	assert_warned("tap,all", BYTES(TAP("\xc1") TAP_MARK TAP_MARK "junk"),
	    "at offset 18, is damaged");
	assert_cards("tap,length=1", BYTES("\2\0\0\0\xc1\xc2\2\0\0\0" TAP_MARK),
	    "80 A\n80 B\n");
}

static void
damaged_tapes_are_refused(void **state)
{
	(void)state;
	assert_refused(
	    "tap", BYTES(TAP("\xc1")), "offset 10: the tape ends in");
	assert_refused(
	    "tap", BYTES("\2\0\0\0AB\3\0\0\0"), "offset 6: a block starts");
	assert_refused("tap", BYTES("\2\0\0\x80"), "read with an error");
	assert_refused("tap", BYTES("\2\0"), "cut short");
	assert_refused(
	    "aws", BYTES("\2\0\0\0\xa0\0A"), "offset 6: a block is cut");
	assert_refused("aws", BYTES("\1\0\0\0\xa1\0A"), "block is damaged");
	assert_refused("aws", BYTES("\1\0\0\0\xa2\0A"), "block is damaged");
	assert_refused("aws", BYTES("\1\0\0\0\xa3\0A"), "unknown way");
	assert_refused("aws", BYTES("\1\0\0\0\xa0\0A\0\0\2\0\x40\0"),
	    "offset 7: the header has the wrong length");
	assert_refused(
	    "aws", BYTES("\1\0\0\0\x80\0A\0\0\1\0\x40\0"), "no last chunk");
	assert_cards("aws",
	    BYTES("\1\0\0\0\x80\0\xc1\1\0\1\0\x20\0\xc2\0\0\1\0\x40\0"),
	    "80 AB\n");
}

/* A labelled tape is made here, a file at a time. */
static struct {
	uint8_t bytes[4096];
	struct tape_position at;
	bool ascii;
} reel;

#define REEL reel.bytes, (size_t)reel.at.offset

static void
add_block(const void *block, size_t length)
{
	tape_encode(tape_layout("aws"), &reel.at, block, length,
	    reel.bytes + reel.at.offset);
}

static void
add_label(const char *text)
{
	char padded[81];
	uint8_t label[80];
	struct error error;

	snprintf(padded, sizeof(padded), "%-80s", text);
	codepage_from_utf8(image_codepage(), padded, label, 80, &error);
	add_block(reel.ascii ? (const void *)padded : label, 80);
}

static void
new_reel(bool ascii)
{
	memset(&reel, 0, sizeof(reel));
	reel.ascii = ascii;
	add_label("VOL1TAPE01");
}

/* `type` is HDR, EOF or EOV. */
static void
add_labels(const char *type, const char *name, char format, unsigned blocks)
{
	char text[81];

	if (type[0] == 'E')
		add_block(NULL, 0);
	snprintf(text, sizeof(text), "%s1%-50s%06u", type, name, blocks);
	add_label(text);
	snprintf(text, sizeof(text), "%s2%c0080000002", type, format);
	add_label(text);
	add_block(NULL, 0);
}

static void
add_dataset(const char *name, char format, const char *block, size_t length)
{
	add_labels("HDR", name, format, 0);
	if (length > 0)
		add_block(block, length);
	add_labels("EOF", name, format, length > 0);
}

static void
labels_choose_a_data_set(void **state)
{
	(void)state;
	new_reel(false);
	add_dataset("EMPTY", 'F', BYTES(""));
	add_dataset("FIRST", 'F', BYTES("\xc1\xc1\xc2\xc2"));
	assert_warned("aws,dataset=2", REEL, NULL);
	add_dataset("ITH.A.LONGER.NAME", 'U', BYTES("\xc3\xc3\xc3"));
	add_block(NULL, 0);
	assert_cards("aws,dataset=first", REEL, "80 AA\n80 BB\n");
	assert_warned("aws", REEL, "holds labels; see the options dataset");
	assert_cards("aws,dataset=empty", REEL, "");
	assert_cards("aws,dataset=ONE.WITH.A.LONGER.NAME", REEL, "80 CCC\n");
	assert_cards("aws,dataset=3", REEL, "80 CCC\n");
	assert_cards("aws,dataset=1,all", REEL, "80 AA\n80 BB\n80 CCC\n");
	assert_warned("aws,dataset=1,all", REEL, NULL);
	assert_cards("aws,file=5", REEL, "80 AA\n80 BB\n");
	assert_cards("aws,dataset=2,length=4", REEL, "80 AABB\n");
	assert_memory_equal(
	    image_read("aws", 0, REEL)->data, "80 VOL1TAPE01\n", 14);
	assert_refused("aws,dataset=X", REEL, "it holds EMPTY, FIRST, ITH.");
	assert_refused("aws,dataset=X,file=2", REEL, "exclude each other");
	assert_refused("tap,dataset=X", BYTES(TAP("\xc1") TAP_MARK),
	    "it holds none with a label");
}

static void
a_data_set_that_is_not_whole_says_so(void **state)
{
	struct tape_position data_end;

	(void)state;
	new_reel(false);
	add_labels("HDR", "PART", 'F', 0);
	add_block(BYTES("\xc1\xc1"));
	data_end = reel.at;
	add_block(NULL, 0);
	assert_warned("aws,dataset=1", REEL, "PART has no trailer label");
	reel.at = data_end;
	add_labels("EOF", "PART", 'F', 2);
	assert_refused(
	    "aws,dataset=1", REEL, "PART has 1 blocks, which its trailer");
	reel.at = data_end;
	add_labels("EOV", "PART", 'F', 1);
	assert_warned("aws,dataset=1", REEL, "PART has parts on other tapes");
	reel.at = data_end;
	add_labels("EOF", "PART", 'F', 1);
	add_block(BYTES("\xc2"));
	add_block(NULL, 0);
	assert_warned(
	    "aws,dataset=1,all", REEL, "file 4 has no label and was not read");
}

static void
records_may_vary_in_length(void **state)
{
	(void)state;
	new_reel(false);
	add_labels("HDR", "SPANNED", 'V', 0);
	add_block(BYTES("\0\16\0\0\0\5\0\0\xc1\0\5\1\0\xc2"));
	add_block(BYTES("\0\12\0\0\0\6\2\0\xc3\xc4"));
	add_labels("EOF", "SPANNED", 'V', 2);
	add_dataset("CUT", 'V', BYTES("\0\11\0\0\0\5\1\0\xc1"));
	add_dataset("LONG", 'V', BYTES("\0\11\0\0\0\6\0\0\xc1"));
	assert_cards("aws,dataset=1", REEL, "80 A\n80 BCD\n");
	assert_refused("aws,dataset=CUT", REEL, "the last record has no end");
	assert_refused("aws,dataset=LONG", REEL, "does not fit its block");
	new_reel(true);
	add_dataset("ANSI", 'D', BYTES("0005A00040006BC^^^"));
	assert_cards("aws,dataset=1", REEL, "80 A\n80\n80 BC\n");
}

static void
seven_tracks_are_external_bcd(void **state)
{
	static const char frames[] = "\061\041\022\012\001\020\013\034\074\060";
	const struct image *image =
	    image_write("tap,code=bcd", STREAM_PUNCH, "", "80 aJS01 #%<&\n");

	(void)state;
	assert_memory_equal(image->data + 4, frames, sizeof(frames) - 1);
	assert_cards(
	    "tap,code=bcd", image->data, image->size, "80 AJS01 #%<&\n");
	assert_cards("tap,code=bcd,punch=ut200-026", image->data, image->size,
	    "80 AJS01 =()+\n");
	assert_cards("tap,code=bcd", BYTES(TAP("\161") TAP_MARK), "80 A\n");
	assert_refused(
	    "tap,code=bcd", BYTES(TAP("\103") TAP_MARK), "43, is not bcd");
}

static uint8_t disk[77][26][128];

static void
fill_sector(uint8_t *sector, const char *text)
{
	struct error error;

	memset(sector, EBCDIC_BLANK, 80);
	assert_true(codepage_from_utf8(
			image_codepage(), text, sector, 128, &error) >= 0);
}

static void
label(unsigned sector, const char *name, const char *extent, const char *end)
{
	char text[96];

	snprintf(
	    text, sizeof(text), "HDR1 %-17s00080 %-46s%s", name, extent, end);
	fill_sector(disk[0][sector - 1], text);
}

static void
diskettes_are_read_by_data_set(void **state)
{
	(void)state;
	memset(disk, 0, sizeof(disk));
	assert_refused("3740", disk, sizeof(disk), "no data set's label");
	label(8, "EMPTY", "01001 01024", "01001");
	label(9, "JOB", "01026 02026", "02002");
	fill_sector(disk[1][25], "ONE");
	fill_sector(disk[2][0], "TWO");
	assert_cards("3740", disk, sizeof(disk), "80 ONE\n80 TWO\n");
	assert_cards("3740,record=2", disk, sizeof(*disk) * 74, "80 TWO\n");
	assert_cards("3740,dataset=empty", disk, sizeof(disk), "");
	assert_refused(
	    "3740,dataset=X", disk, sizeof(disk), "holds EMPTY, JOB");
	assert_refused("3740", disk, 1000, "offset 896: a sector is cut short");
	label(10, "BAD", "03001 03026", "05001");
	assert_refused("3740", disk, sizeof(disk), "choose with dataset=NAME");
	assert_refused("3740,dataset=BAD", disk, sizeof(disk),
	    "offset 1152: data set BAD: its end of data is outside");
}

static void
imagedisk_keeps_the_state_of_sectors(void **state)
{
	uint8_t image[256] = "IMD 1.18\x1a\0\0\0\1\0\10\1";
	static const char track[] = "\0\1\0\3\0\3\1\2\2\xc3\2\xc1\4\xc4";
	size_t size = 16 + 128 + sizeof(track) - 1;

	(void)state;
	label(8, "JOB", "01001 01026", "01004");
	memcpy(image + 16, disk[0][7], 128);
	memcpy(image + 16 + 128, track, sizeof(track));
	assert_int_equal(image_read("3740", 0, image, size)->size, 2 * 84);
	assert_memory_equal(
	    image_read("3740", 0, image, size)->data, "80 AA", 5);
	image[size - 2] = 6;
	assert_refused("3740", image, size, "track 1, sector 2 was read with");
	image[size - 2] = 0;
	assert_refused("3740", image, size - 1, "track 1, sector 2 is missing");
}

/* Tracks 0 and 1 as ImageDisk has them, with track 1's second sector of a type.
 */
static size_t
imagedisk(uint8_t *image, uint8_t type)
{
	uint8_t *end = (uint8_t *)stpcpy((char *)image, "IMD 1.18\x1a");

	for (uint8_t track = 0; track < 2; track++) {
		memcpy(end, (const uint8_t[]){ 0, track, 0, 26, 0 }, 5);
		end += 5;
		for (uint8_t i = 0; i < 26; i++)
			*end++ = i + 1;
		for (size_t i = 0; i < 26; i++, end += 128) {
			*end++ = track == 1 && i == 1 ? type : 1;
			memcpy(end, disk[track][i], 128);
		}
	}
	return (size_t)(end - image);
}

static void
control_records_say_where_a_record_is(void **state)
{
	enum { CONTROL = 3, CONTROL_WITH_ERROR = 7 };
	uint8_t image[8192];
	size_t size;

	(void)state;
	memset(disk, 0, sizeof(disk));
	label(8, "JOB", "01001 01010", "01004");
	fill_sector(disk[1][0], "ONE");
	fill_sector(disk[1][1], "F");
	fill_sector(disk[1][2], "THREE");
	size = imagedisk(image, CONTROL_WITH_ERROR);
	assert_cards("imd", image, size, "80 ONE\n80 THREE\n");
	fill_sector(disk[1][1], "?");
	imagedisk(image, CONTROL);
	assert_warned(
	    "imd", image, size, "sector 2 has an unknown control mark");
	fill_sector(disk[1][1], ".");
	imagedisk(image, CONTROL);
	assert_refused("imd", image, size, "track 1, sector 2 was relocated");

	label(9, "ERRORSET", "01020 01026", "01022");
	fill_sector(disk[1][20], "TWO");
	fill_sector(disk[0][4], "ERMAP                 DC 05001 01002");
	imagedisk(image, CONTROL_WITH_ERROR);
	assert_cards("imd", image, size, "80 ONE\n80 TWO\n80 THREE\n");
	fill_sector(disk[0][4], "ERMAP                 DB");
	memcpy(disk[0][4] + 24, "\0\5\0\1\0\1\0\2", 8);
	imagedisk(image, CONTROL);
	assert_cards("imd", image, size, "80 ONE\n80 TWO\n80 THREE\n");
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(pnch_is_a_length_and_the_columns),
		cmocka_unit_test(every_byte_survives_each_format),
		cmocka_unit_test(nothing_of_an_odd_card_is_dropped),
		cmocka_unit_test(a_data_set_is_kept_whole),
		cmocka_unit_test(text_decks_are_exact),
		cmocka_unit_test(ebcdic_has_the_holes_of_its_chart),
		cmocka_unit_test(keypunches_differ),
		cmocka_unit_test(unreadable_holes_go_as_column_binary),
		cmocka_unit_test(marked_cards_have_odd_parity),
		cmocka_unit_test(an_end_of_file_card_ends_the_deck),
		cmocka_unit_test(tapes_are_read_by_file_and_record),
		cmocka_unit_test(damaged_tapes_are_refused),
		cmocka_unit_test(labels_choose_a_data_set),
		cmocka_unit_test(a_data_set_that_is_not_whole_says_so),
		cmocka_unit_test(records_may_vary_in_length),
		cmocka_unit_test(seven_tracks_are_external_bcd),
		cmocka_unit_test(diskettes_are_read_by_data_set),
		cmocka_unit_test(imagedisk_keeps_the_state_of_sectors),
		cmocka_unit_test(control_records_say_where_a_record_is),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
