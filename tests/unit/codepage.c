#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include <cmocka.h>

#include <hasp/alloc.h>
#include <hasp/codepage.h>

static struct error error;

static const struct codepage *
page(const char *name)
{
	const struct codepage *opened = codepage_open(name, &error);

	assert_non_null(opened);
	return opened;
}

static void
assert_both_ways(const char *name, const char *text, const char *ebcdic)
{
	uint8_t bytes[16];
	char back[CODEPAGE_UTF8_SIZE(sizeof(bytes))];
	size_t length = strlen(ebcdic);

	assert_int_equal(
	    codepage_from_utf8(page(name), text, bytes, sizeof(bytes), &error),
	    length);
	assert_memory_equal(bytes, ebcdic, length);
	codepage_to_utf8(page(name), bytes, length, back);
	assert_string_equal(back, text);
}

static void
pages_differ_where_they_should(void **state)
{
	(void)state;
	assert_both_ways("037", "[]^!|", "\xba\xbb\xb0\x5a\x4f");
	assert_both_ways("cp1047", "[]^!", "\xad\xbd\x5f\x5a");
	assert_both_ways("IBM-500", "[]^!", "\x4a\x5a\x5f\x4f");
	assert_both_ways("1140", "€é", "\x9f\x51");
	assert_both_ways("Classic", "[]^~", "\xad\xbd\x9a\x5f");
}

static void
spellings_give_one_page(void **state)
{
	static const char *const names[] = { "37", "037", "cp37", "ibm-037",
		"IBM_0037", "CCSID 37", "EBCDIC-CP037" };

	(void)state;
	for (size_t i = 0; i < NITEMS(names); i++)
		assert_ptr_equal(page(names[i]), page(CODEPAGE_DEFAULT));
}

static void
other_pages_are_refused(void **state)
{
	static const char *const names[] = { "", "latin1", "UTF-8", "UTF-16",
		"437", "930", "1390", "99999", "IBM037//IGNORE", "nonsense" };

	(void)state;
	for (size_t i = 0; i < NITEMS(names); i++)
		assert_null(codepage_open(names[i], &error));
}

static void
mvs_page_is_what_decks_were_written_for(void **state)
{
	const struct codepage *mvs = page("MVS");

	(void)state;
	assert_string_equal(mvs->name, "mvs");
	assert_both_ways("mvs", "^[]|!¢~", "\x5f\xad\xbd\x4f\x5a\x4a\xa1");
	assert_int_equal(codepage_byte(mvs, u'¬'), 0x5f);
	for (uint32_t c = 0; c < 0x80; c++)
		if (c == 0 || strchr("^[]", (int)c) == NULL)
			assert_int_equal(codepage_byte(mvs, c),
			    codepage_byte(page("037"), c));
}

/* A page's other names are still looked up by iconv. */
static void
built_in_pages_are_iconvs(void **state)
{
	static const char *const names[][2] = { { "037", "CSIBM037" },
		{ "273", "CSIBM273" }, { "277", "CSIBM277" },
		{ "278", "CSIBM278" }, { "280", "CSIBM280" },
		{ "284", "CSIBM284" }, { "285", "CSIBM285" },
		{ "297", "CSIBM297" }, { "500", "CSIBM500" },
		{ "871", "CSIBM871" }, { "1140", "CSIBM1140" },
		{ "1141", "CSIBM1141" }, { "1142", "CSIBM1142" },
		{ "1143", "CSIBM1143" }, { "1144", "CSIBM1144" },
		{ "1145", "CSIBM1145" }, { "1146", "CSIBM1146" },
		{ "1147", "CSIBM1147" }, { "1148", "CSIBM1148" },
		{ "1149", "CSIBM1149" } };

	(void)state;
	if (codepage_open(names[0][1], &error) == NULL)
		skip();
	for (size_t i = 0; i < NITEMS(names); i++)
		assert_memory_equal(page(names[i][0])->unicode,
		    page(names[i][1])->unicode, 256 * sizeof(uint16_t));
}

static void
controls_are_harmless(void **state)
{
	static const uint8_t bytes[] = { 0xc1, 0, 0x27, 0x25, 0x15, 0xff,
		0x4a };
	char text[CODEPAGE_UTF8_SIZE(sizeof(bytes))];

	(void)state;
	codepage_to_utf8(page("037"), bytes, sizeof(bytes), text);
	assert_string_equal(text, "A     ¢");
	codepage_to_utf8(page("classic"), bytes, sizeof(bytes), text);
	assert_string_equal(text, "A   ^^^");
}

static void
faults_name_the_column(void **state)
{
	uint8_t bytes[2];

	(void)state;
	assert_int_equal(
	    codepage_from_utf8(page("037"), "é€", bytes, 2, &error), -1);
	assert_non_null(strstr(error.text, "column 2: U+20AC"));
	assert_int_equal(
	    codepage_from_utf8(page("037"), "abc", bytes, 2, &error), -1);
	assert_int_equal(
	    codepage_from_utf8(page("037"), "\xe9", bytes, 2, &error), -1);
	assert_int_equal(codepage_byte(page("classic"), CODEPAGE_UNMAPPED), -1);
}

static void
assert_folds(const char *name, const char *text, const char *folded)
{
	uint8_t bytes[16];
	char back[CODEPAGE_UTF8_SIZE(sizeof(bytes))];
	size_t length = (size_t)codepage_from_utf8(
	    page(name), text, bytes, sizeof(bytes), &error);

	codepage_upper(page(name), bytes, length);
	codepage_to_utf8(page(name), bytes, length, back);
	assert_string_equal(back, folded);
}

static void
folding_knows_the_alphabet(void **state)
{
	(void)state;
	assert_folds("037", "az{é÷ßÿ", "AZ{É÷ßÿ");
	assert_folds("1025", "aя", "AЯ");
}

static void
utf8_is_strict(void **state)
{
	static const char *const bad[] = { "\x80", "\xc0\x80", "\xe2\x82",
		"\xed\xa0\x80", "\xf4\x90\x80\x80", "\xff\x80\x80\x80" };
	char text[UTF8_MAX];
	uint32_t back;

	(void)state;
	for (size_t i = 0; i < NITEMS(bad); i++)
		assert_int_equal(utf8_decode(bad[i], strlen(bad[i]), &back), 0);
	for (uint32_t c = 0; c < 0x110000; c = c == 0xd7ff ? 0xe000 : c + 1) {
		size_t length = utf8_encode(c, text);

		assert_int_equal(utf8_decode(text, length, &back), length);
		assert_int_equal(back, c);
	}
}

static void
disarms_text(void **state)
{
	char text[] = "a\033[\t\n\xc2\x9b\xc3\xa9\x9b\177";

	(void)state;
	assert_string_equal(utf8_disarm(text, "\n"), "a?[?\n?\xc3\xa9??");
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(pages_differ_where_they_should),
		cmocka_unit_test(spellings_give_one_page),
		cmocka_unit_test(other_pages_are_refused),
		cmocka_unit_test(mvs_page_is_what_decks_were_written_for),
		cmocka_unit_test(built_in_pages_are_iconvs),
		cmocka_unit_test(controls_are_harmless),
		cmocka_unit_test(faults_name_the_column),
		cmocka_unit_test(folding_knows_the_alphabet),
		cmocka_unit_test(utf8_is_strict),
		cmocka_unit_test(disarms_text),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
