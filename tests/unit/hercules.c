/* Hercules' code pages, cards, console log and punch. */
#include <fcntl.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <cmocka.h>

#include <hasp/alloc.h>
#include <hasp/hercules.h>
#include <hasp/io.h>
#include <hasp/punchout.h>

#define MOST_CARDS 256

static const struct hercules_page *
page(const char *name)
{
	struct error error;

	return hercules_page(name, &error);
}

static void
pages_are_as_measured(void **state)
{
	static const struct {
		const char *name, *codes, *lost;
	} rows[] = {
		{ "default", "\x6a\x5f\xad\xbd\xb7\xce", "\x05\x0d\x1a\x25" },
		{ "819/1047", "\x4f\x5f\xad\xbd\xb0\x4a", "\x05\x0d\x25\x3f" },
		{ "819/037", "\x4f\xb0\xba\xbb\x5f\x4a", "\x05\x0d\x25\x3f" },
	};
	static const uint8_t sent[] = { '|', '^', '[', ']', 0xac, 0xa2 };

	(void)state;
	for (size_t i = 0; i < NITEMS(rows); i++) {
		const struct hercules_page *p = page(rows[i].name);

		for (size_t k = 0; k < NITEMS(sent); k++)
			assert_int_equal(
			    p->ebcdic[sent[k]], (uint8_t)rows[i].codes[k]);
		for (int code = 0; code <= UINT8_MAX; code++) {
			assert_int_equal(p->ebcdic[p->ascii[code]], code);
			assert_int_equal(hercules_carries(p, (uint8_t)code),
			    memchr(rows[i].lost, code, 4) == NULL);
		}
	}
	assert_null(page("437/500"));
}

static void
cards_for_the_reader(void **state)
{
	struct record card = { 0, CONTROL_PLAIN, 3,
		(const uint8_t *)"\xc1\x4f\x40\x25" };
	uint8_t out[HERCULES_CARD_SIZE];
	size_t column;

	(void)state;
	assert_int_equal(hercules_encode_card(page("default"), &card, out), 3);
	assert_memory_equal(out, "A\xd7\n", 3);
	assert_int_equal(hercules_encode_card(NULL, &card, out), CARD_COLUMNS);
	assert_int_equal(record_trim(out, CARD_COLUMNS), 2);
	assert_null(hercules_card_fault(page("default"), &card, &column));
	card.length++;
	assert_non_null(hercules_card_fault(page("default"), &card, &column));
	assert_int_equal(column, 4);
	assert_null(hercules_card_fault(NULL, &card, &column));
}

static void
log_lines(void **state)
{
	char waits[] = "0200 12.26.26 JOB   20 *$HASP190 A";
	char forged[] = "FFFF 12.26.26 JOB   20 +$HASP250 A";
	char idle[] =
	    "0200  9.25.53           $HASP160 PUNCH1   INACTIVE - CLASS=B";

	(void)state;
	assert_string_equal(
	    hercules_log_line(waits), "12.26.26 JOB   20  $HASP190 A");
	assert_string_equal(
	    hercules_log_line(forged), "12.26.26 JOB   20 +$HASP250 A");
	assert_true(hercules_log_says_idle(hercules_log_line(idle), "PUNCH1"));
	assert_false(hercules_log_says_idle(hercules_log_line(idle), "PUNCH2"));
}

/* Each share as its first card and the one after its last, or ? if unproven. */
static const char *
share_out(const uint8_t *cards, size_t ncards, const char *counts, bool loose)
{
	static char summary[128];
	struct punch_share shares[8];
	size_t n = strlen(counts);
	char *end = summary;

	for (size_t i = 0; i < n; i++)
		shares[i].cards = (uint64_t)(counts[i] - '0');
	if (!punch_divide(cards, ncards, shares, n, loose))
		return "none";
	for (size_t i = 0; i < n; i++)
		end += shares[i].proven ?
		    sprintf(end, "%zu-%zu ", shares[i].from, shares[i].to) :
		    sprintf(end, "? ");
	return summary;
}

static void
counts_divide_only_on_proof(void **state)
{
	static const struct {
		const char *cards, *counts;
		bool loose;
		const char *shares;
	} rows[] = {
		{ "xx_x_", "21", false, "0-3 3-5 " },
		{ "x_x_x_", "21", false, "0-4 4-6 " },	 /* two data sets */
		{ "x__x_xx_", "42", false, "0-5 5-8 " }, /* blank data */
		{ "x_x_x_x_x_", "33", false, "? ? " },	 /* either */
		{ "x_x_x_x_x_xx_", "332", false, "? ? 10-13 " },
		{ "L_x_Lx_Lx_", "41", false, "0-7 7-10 " }, /* a forged lace */
		{ "xxx_", "2", false, "none" },
		{ "xx_x", "2", false, "none" },
		{ "xxx_xx_", "2", false, "none" },
		{ "xxx_xx_", "2", true, "4-7 " },
	};

	(void)state;
	for (size_t i = 0; i < NITEMS(rows); i++) {
		static const char signs[] = "x_L";
		uint8_t cards[32];
		size_t n = 0;

		for (; rows[i].cards[n] != '\0'; n++)
			cards[n] =
			    (uint8_t)(strchr(signs, rows[i].cards[n]) - signs);
		assert_string_equal(
		    share_out(cards, n, rows[i].counts, rows[i].loose),
		    rows[i].shares);
	}
}

/* The file arrives a byte at a time. */
static void
check_capture(const char *name, const char *codepage, const char *counts,
    const char *shares, struct lace first)
{
	uint8_t bytes[MOST_CARDS * CARD_COLUMNS], card[CARD_COLUMNS];
	uint8_t cards[MOST_CARDS];
	char *path = xasprintf("tests/hercules/captures/%s.pch", name);
	int fd = open(path, O_RDONLY);
	ssize_t size = io_read(fd, bytes, sizeof(bytes));
	struct lace lace = { 0 };
	size_t at = 0, n = 0, used;

	for (ssize_t come = 0; come <= size; come++) {
		used = hercules_decode_card(
		    codepage != NULL ? page(codepage) : NULL, bytes + at,
		    (size_t)come - at, card);
		if (used > 0 && n == 0 && !lace_read(card, &lace))
			lace = (struct lace){ 0 };
		if (used > 0)
			cards[n++] = (uint8_t)punch_classify(card);
		at += used;
	}
	assert_int_equal(at, size);
	assert_memory_equal(&lace, &first, sizeof(lace));
	assert_string_equal(share_out(cards, n, counts, false), shares);
	if (codepage == NULL && first.room != 0) {
		lace_make(card, first);
		assert_memory_equal(card, bytes, CARD_COLUMNS);
	}
	close(fd);
	free(path);
}

static void
punch_captures(void **state)
{
	(void)state;
	check_capture("tk-punch-nosep", "default", "331", "0-4 4-8 8-10 ",
	    (struct lace){ 0 });
	check_capture(
	    "ce-punch-sep", NULL, "41", "0-8 8-12 ", (struct lace){ 7306, 2 });
	check_capture("ce-punch-sep-ascii", "default", "2", "0-4 ",
	    (struct lace){ 7306, 22 });
	check_capture(
	    "ce-wrapped", NULL, "2", "0-5 ", (struct lace){ 7311, 4 });
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(pages_are_as_measured),
		cmocka_unit_test(cards_for_the_reader),
		cmocka_unit_test(log_lines),
		cmocka_unit_test(counts_divide_only_on_proof),
		cmocka_unit_test(punch_captures),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
