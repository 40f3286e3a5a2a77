#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include <cmocka.h>

#include <hasp/bsc.h>

#include "../support/dialogue.h"
#include "../support/prng.h"

#define TEXT_MAX 300

static struct bsc_frame
decode(bool wire, const uint8_t *bytes, size_t size, uint64_t *random)
{
	static uint8_t buffer[TEXT_MAX];
	struct bsc_frame frame = { .kind = BSC_NONE };
	struct bsc_decoder decoder;

	bsc_decoder_init(&decoder, wire, buffer, sizeof(buffer));
	for (size_t used = 0; used < size && frame.kind == BSC_NONE;)
		used += bsc_decode(&decoder, bytes + used,
		    1 + prng_below(random, (unsigned)(size - used)), &frame);
	return frame;
}

static struct bsc_frame
decode_text(bool wire, const char *text)
{
	uint8_t bytes[DIALOGUE_BYTES];
	uint64_t random = 1;

	return decode(wire, bytes, dialogue_bytes(text, bytes), &random);
}

static struct bsc_frame
random_block(uint64_t *random, uint8_t text[TEXT_MAX])
{
	struct bsc_frame frame = { .kind = BSC_BLOCK, .text = text };

	frame.transparent = prng_percent(random, 50);
	frame.heading = !frame.transparent && prng_percent(random, 50);
	frame.last = prng_percent(random, 50);
	frame.length = prng_below(random, TEXT_MAX + 1);
	frame.part_length = prng_percent(random, 30) ? 80 : 0;
	frame.fill_every =
	    prng_percent(random, 30) ? 1 + prng_below(random, 99) : 0;
	for (size_t i = 0; i < frame.length; i++) {
		text[i] = (uint8_t)prng_below(random, i % 2 == 0 ? 256 : 64);
		if (!frame.transparent && bsc_is_control(text[i]))
			text[i] = BSC_ITB;
	}
	return frame;
}

static void
blocks_survive_any_split(void **state)
{
	uint8_t text[TEXT_MAX], bytes[BSC_ENCODED_MAX(TEXT_MAX)];

	(void)state;
	for (uint64_t seed = 0; seed < 20000; seed++) {
		uint64_t random = seed;
		struct bsc_frame sent = random_block(&random, text), got;
		bool wire = seed % 2 == 0;

		got = decode(
		    wire, bytes, bsc_encode(&sent, wire, bytes), &random);
		assert_int_equal(got.kind, BSC_BLOCK);
		assert_int_equal(got.transparent, sent.transparent);
		assert_int_equal(got.heading, sent.heading);
		assert_int_equal(got.last, sent.last);
		assert_int_equal(got.length, sent.length);
		assert_memory_equal(got.text, text, sent.length);
	}
}

static void
control_frames_survive(void **state)
{
	uint8_t bytes[BSC_ENCODED_MAX(0)];
	uint64_t random = 1;

	(void)state;
	for (int wire = 0; wire < 2; wire++)
		for (enum bsc_kind kind = BSC_ACK0; kind <= BSC_DISCONNECT;
		     kind++) {
			struct bsc_frame frame = { .kind = kind };
			size_t size = bsc_encode(&frame, wire, bytes);

			assert_int_equal(
			    decode(wire, bytes, size, &random).kind, kind);
		}
}

/* CRC-16 of ASCII "123456789" is BB3D, so with those two bytes it is zero. */
static void
the_check_is_crc_16(void **state)
{
	struct bsc_frame frame = { .kind = BSC_BLOCK,
		.transparent = true,
		.text = (const uint8_t *)"123456789\x3d\xbb",
		.length = 11 };
	uint8_t bytes[BSC_ENCODED_MAX(11)], expected[32];
	size_t size = dialogue_bytes(
	    "323232 1002 313233343536373839 3dbb 1026 81da ff", expected);

	(void)state;
	assert_int_equal(bsc_encode(&frame, true, bytes), size);
	assert_memory_equal(bytes, expected, size);
}

static void
no_flipped_bit_changes_a_block(void **state)
{
	uint8_t text[TEXT_MAX], bytes[BSC_ENCODED_MAX(TEXT_MAX)];

	(void)state;
	for (uint64_t seed = 0; seed < 20; seed++) {
		uint64_t random = seed;
		struct bsc_frame sent = random_block(&random, text), got;
		size_t size = bsc_encode(&sent, true, bytes);

		for (size_t bit = 0; bit < 8 * size; bit++) {
			bytes[bit / 8] ^= (uint8_t)(1 << bit % 8);
			got = decode(true, bytes, size, &random);
			bytes[bit / 8] ^= (uint8_t)(1 << bit % 8);
			if (got.kind != BSC_BLOCK)
				continue;
			assert_int_equal(got.length, sent.length);
			assert_memory_equal(got.text, text, sent.length);
		}
	}
}

static void
fill_is_dropped(void **state)
{
	struct bsc_frame frame =
	    decode_text(false, "ff 3232 1002 c1 1032 32 1010 1026");

	(void)state;
	assert_int_equal(frame.length, 3);
	assert_memory_equal(frame.text, "\xc1\x32\x10", 3);
	frame = decode_text(false, "02 c1 3232 c2 32 03");
	assert_int_equal(frame.length, 2);
	assert_int_equal(decode_text(false, "32 3d").kind, BSC_NAK);
}

static void
damage_is_named(void **state)
{
	uint8_t bytes[TEXT_MAX + 3] = { 0x02 };
	uint64_t random = 1;

	(void)state;
	assert_int_equal(
	    decode_text(false, "1002 c1 10c2 1026").kind, BSC_BAD_FORM);
	assert_int_equal(decode_text(false, "c1 c2 1026").kind, BSC_BAD_FORM);
	assert_int_equal(
	    decode_text(false, "0102 80 0102 80 26").kind, BSC_BAD_FORM);
	assert_int_equal(decode_text(false, "1002 c1 102d").kind, BSC_TTD);
	assert_int_equal(
	    decode_text(true, "3232 02 c1 26 0000").kind, BSC_BAD_CHECK);
	assert_int_equal(decode_text(true, "3232 37 c1").kind, BSC_NONE);
	bytes[TEXT_MAX + 2] = 0x26;
	assert_int_equal(
	    decode(false, bytes, sizeof(bytes), &random).kind, BSC_TOO_LONG);
}

static void
a_long_block_is_filled(void **state)
{
	uint8_t text[16], due[32], bytes[BSC_ENCODED_MAX(16)];
	struct bsc_frame frame = {
		.kind = BSC_BLOCK, .text = text, .fill_every = 6
	};

	(void)state;
	frame.length = dialogue_bytes("'ABCDEFGHIJ'", text);
	bsc_encode(&frame, true, bytes);
	assert_memory_equal(bytes, due,
	    dialogue_bytes("323232 02 'AB' 3232 'CDEFGH' 3232 'IJ' 26", due));
	frame.transparent = true;
	bsc_encode(&frame, true, bytes);
	assert_memory_equal(bytes, due,
	    dialogue_bytes(
		"323232 1002 'A' 1032 'BCDEFG' 1032 'HIJ' 1026", due));
	assert_int_equal(bsc_encode(&frame, false, bytes), 14);
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(blocks_survive_any_split),
		cmocka_unit_test(control_frames_survive),
		cmocka_unit_test(the_check_is_crc_16),
		cmocka_unit_test(no_flipped_bit_changes_a_block),
		cmocka_unit_test(fill_is_dropped),
		cmocka_unit_test(a_long_block_is_filled),
		cmocka_unit_test(damage_is_named),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
