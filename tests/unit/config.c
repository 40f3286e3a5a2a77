#include <errno.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#include <hasp/alloc.h>
#include <hasp/config.h>
#include <hasp/quantity.h>

#define PATH "/nowhere/hasp.conf"
#define LINE(keys) "line \"A\" {\n device = \"builtin\"\n" keys "\n}\n"
#define HERCULES(keys) \
	"line A { protocol = hercules\n device = tcp://h:1\n" keys "\n}\n"

static struct error error;

static struct config *
parse(const char *text)
{
	struct config *config = config_parse(PATH, text, strlen(text), &error);

	if (config == NULL)
		fail_msg("%s", error.text);
	return config;
}

static void
only_the_device_is_required(void **state)
{
	struct config *config = parse(LINE(""));
	const struct line *line = config_line(config, NULL, &error);

	(void)state;
	assert_string_equal(config->spool, PATH ".spool");
	assert_string_equal(line->name, "A");
	assert_string_equal(line->remote, "REMOTE1");
	assert_string_equal(line->codepage, "IBM037");
	assert_string_equal(line->remote_password, "");
	assert_string_equal(line->print, "text");
	assert_int_equal(line->protocol, LINK_MULTILEAVING);
	assert_int_equal(line->enquiry, 600);
	assert_true(line->console && line->transparent);
	assert_true(line->keep_undeliverable);
	assert_null(config_line(config, "B", &error));
	config_free(config);
}

static void
classic_changes_only_defaults(void **state)
{
	struct config *config = parse(LINE(
	    "classic = true") "line B {\n"
			      "device = tcp://h:1 codepage = 1047 classic = yes }");

	(void)state;
	assert_string_equal(config->lines[0].codepage, "classic");
	assert_string_equal(config->lines[1].codepage, "IBM1047");
	assert_string_equal(config->lines[1].print, "classic");
	config_free(config);
}

static void
the_lines_translate_is_for_output(void **state)
{
	struct config *config =
	    parse(LINE("translate = false stream rd2 { disabled = true }"));
	const struct line *line = &config->lines[0];

	(void)state;
	assert_true(config_stream(line, STREAM(STREAM_READER, 1)).translate);
	assert_true(config_stream(line, STREAM(STREAM_READER, 2)).translate);
	assert_false(config_stream(line, STREAM(STREAM_PUNCH, 1)).translate);
	config_free(config);
}

static void
values_have_units_and_places(void **state)
{
	struct config *config =
	    parse("spool = \"spool\"\n"
		  "sendmail = \"${HOME}/mail\"\n" LINE(
		      "inbox = \"~/in\" reserve = 10M "
		      "enquiry = 2h sync = always protocol = 3780 "
		      "backup = {\"tcp://b:1\", 'exec:nc ${H} #1'}"));
	const struct line *line = &config->lines[0];

	(void)state;
	assert_string_equal(config->spool, "/nowhere/spool");
	assert_string_equal(config->sendmail, "/home/ann/mail");
	assert_string_equal(line->inbox, "/home/ann/in");
	assert_int_equal(line->reserve, 10 << 20);
	assert_int_equal(line->enquiry, 7200);
	assert_true(line->sync_always);
	assert_int_equal(line->protocol, LINK_3780);
	assert_int_equal(line->devices.count, 3);
	assert_string_equal(line->devices.word[2], "exec:nc ${H} #1");
	config_free(config);
}

/* Each case is a text, and a part of the complaint about it. */
static void
assert_faults(const char *const cases[][2], size_t count)
{
	for (size_t i = 0; i < count; i++) {
		assert_null(config_parse(
		    PATH, cases[i][0], strlen(cases[i][0]), &error));
		if (strstr(error.text, PATH) != error.text ||
		    strstr(error.text, cases[i][1]) == NULL ||
		    strstr(error.text, "SECRET") != NULL)
			fail_msg("wanted %s, got %s", cases[i][1], error.text);
	}
}

static void
faults_have_a_line_and_a_cause(void **state)
{
	static const char *const cases[][2] = {
		{ "# a\n// b\n/* c\n*/\n" LINE("readers = 8 # d"),
		    ":7: readers: \"8\" is not a number from 1 to 7" },
		{ LINE("protocol = sna"), ":3: protocol: \"sna\" is not mul" },
		{ LINE("remote_password = SECRET"), "mean remote-password?" },
		{ LINE("spool = x"), ":3: spool belongs outside any section" },
		{ "device = builtin", ":1: device belongs in a line section" },
		{ LINE("codepage = latin1"), ":3: codepage: " },
		{ LINE("print = pfd"), ":3: print: " },
		{ LINE("form = WIDE"), ":3: form \"WIDE\" is not defined" },
		{ LINE("stream xx1 {}"), ":3: stream \"xx1\"" },
		{ LINE("reserve = 99999999999G"), ":3: reserve: " },
		{ "\nline A { device = \"tcp://h\" }", ":2: device: " },
		{ "line A {\n\n}", ":1: line \"A\" needs a device" },
		{ "line \"../A\" { device = builtin }", ":1: a line's name" },
		{ "\nline A {\ndevice = builtin\n",
		    ":2: this { is not closed" },
		{ LINE("") LINE(""), ":5: found duplicate title" },
		{ "spool = \"${UNSET_HERE}/x\"", ":1: the variable" },
		{ "spool = \"c:\\9\"", ":1: a backslash starts" },
		{ LINE("backup = {\nx,\nbuiltin }"), ":4: backup: " },
		{ "form F { lines = 9\nchannel-2 = 10 }" LINE(""),
		    ":2: channel-2: " },
		{ "", ":1: no line is defined" },
		{ LINE("remote-password = MY SECRET"), ":3: a stray word" },
		{ LINE("line-password = MY WORD"), ":3: a stray word" },
		{ LINE("line-password = MY line"), ":3: a stray word" },
		{ LINE("remote-password \"SECRET\""),
		    ":3: remote-password needs" },
		{ LINE("classic\n\n"), ":3: classic needs an = and a value" },
		{ LINE("form W {}"), "a form is defined outside any line" },
		{ LINE("line-password = A#SECRET"),
		    ":3: a value with # needs" },
		{ LINE("password = SECRET"),
		    "remote-password or line-password" },
		{ LINE("remote = \"R1\";"), ":3: no ; ends a setting" },
		{ LINE("remote = R1,"), ":3: a comma belongs only in a list" },
		{ LINE("remote: R1"), ":3: a setting is written as key = " },
		{ LINE("remote = \"RMT 1\""), ":3: remote: it is one word" },
		{ LINE("inbox = \"/caf\xe9\""), ":3: this line is not UTF-8" },
		{ "program-wait = 0", ":1: program-wait: it must be at least" },
		{ "[line A]", ":1: a section is written as" },
		{ "lines A {}",
		    ":1: unknown key \"lines\"; did you mean line?" },
		{ "operators = \"ann bob\"", ":1: operators: it is one word" },
		{ "spool = \"$HOME/x\"", ":1: spool: a variable is written" },
		{ LINE("remote-password = MY\nSECRET"), ":4: a stray word" },
		{ LINE("remote = # none\nreaders = 2"),
		    ":3: no value follows" },
		{ LINE("remote-password:SECRET"), ":3: " },
		{ LINE("remote-password = \"SECRET"), ":3: a quote is not" },
		{ LINE("remote-password = {SECRET}"), ":3: " },
		{ LINE("line-password = SECRETSECRET"), ":3: line-password: " },
		{ LINE("line-password = \"SECRET€\""),
		    ":3: line-password has" },
	};

	(void)state;
	assert_faults(cases, NITEMS(cases));
}

static void
a_hercules_line_has_its_own_rules(void **state)
{
	static const char *const cases[][2] = {
		{ LINE("protocol = hercules"), ":2: a reader is tcp://" },
		{ LINE("console-log = x"), ":3: console-log is for a line" },
		{ LINE("stream pr1 { device = x }"), ":3: only a line with" },
		{ HERCULES("tag = false"), ":3: a hercules line needs tags" },
		{ HERCULES("stream rd2 { device = x }"), ":3: a reader is" },
		{ HERCULES("stream pr1 { ebcdic = 1 }"), ":3: Hercules trans" },
		{ HERCULES("console-log = \"a\\tb\""),
		    ":3: console-log: a back" },
		{ HERCULES("console-log = ftp://x"), ":3: console-log: it is" },
		{ HERCULES("held-classes = \"A-C\""), ":3: held-classes: " },
		{ HERCULES("job-operands = \"PASSWORD='SECRET\""),
		    ":3: job-operands: " },
	};
	struct config *config = parse(HERCULES(
	    "held-classes = 'x, h,X' stream pu1 { device = p ebcdic = on }"));
	const struct line *line = &config->lines[0];

	(void)state;
	assert_true(line->hercules && line->tag && line->gate);
	assert_false(line->console);
	assert_string_equal(config_protocol_name(line), "hercules");
	assert_string_equal(line->held_classes, "XH");
	assert_string_equal(line->streams[0].device, "/nowhere/p");
	config_free(config);
	assert_faults(cases, NITEMS(cases));
}

/* Release 1.0 took each of these. */
static void
lax_files_still_load(void **state)
{
	struct config *config = parse(
	    "# \xe9\xe9\xe9\n"
	    "operators = { ann, # the first\n bob, } operators += caf\xc3\xa9\n"
	    "KEEP-DAYS = 010 log-size = '5 GiB'\n" LINE(
		"readers = many readers = 2 compress = 1 console = OFF\n"
		"backup = { wrong } backup = {}"));

	(void)state;
	assert_int_equal(config->operators.count, 3);
	assert_string_equal(config->operators.word[2], "caf\xc3\xa9");
	assert_int_equal(config->keep_days, 10);
	assert_int_equal(config->log_size, 5ULL << 30);
	assert_int_equal(config->lines[0].readers, 2);
	assert_int_equal(config->lines[0].devices.count, 1);
	assert_true(config->lines[0].compress && !config->lines[0].console);
	config_free(config);
}

static void
no_escape_cuts_a_value(void **state)
{
	static const char *const cases[][2] = {
		{ "\"tr -d '\\0' x\"", "tr -d '\\0' x" },
		{ "\"a\\000\\x00\\x0z\\00\"", "a\\000\\x00\\x0z\\00" },
		{ "\"\\011\\x0a\\t\\\\0\\q\"", "\t\n\t\\0q" },
		{ "'a\\0\\t'", "a\\0\\t" },
	};

	(void)state;
	for (size_t i = 0; i < NITEMS(cases); i++) {
		char *text =
		    xasprintf("operator-mail = %s\n" LINE(""), cases[i][0]);
		struct config *config = parse(text);

		assert_string_equal(config->operator_mail, cases[i][1]);
		config_free(config);
		free(text);
	}
}

static void
quantities_have_units_and_limits(void **state)
{
	uint64_t n;
	unsigned seconds;

	(void)state;
	assert_true(quantity_size("64 kb", 1 << 16, &n) && n == 1 << 16);
	assert_false(quantity_size("65K", 1 << 16, &n));
	assert_false(quantity_size("99999999999999999999", UINT64_MAX, &n));
	assert_false(quantity_number("-1", UINT64_MAX, &n));
	assert_true(quantity_time("0.25", 1000, &n) && n == 250);
	assert_true(quantity_seconds("1.5m", 90, &seconds) && seconds == 90);
	assert_false(quantity_seconds("1.5", 90, &seconds));
	assert_false(quantity_time("nan", 1000, &n));
	assert_false(quantity_time("1 day", UINT32_MAX, &n));
	assert_false(quantity_time("", 1000, &n));
}

static void
a_guess_is_told_the_right_form(void **state)
{
	static const char *const cases[][2] = {
		{ "line { }", ":1: a line needs a name" },
		{ LINE("port = 1"), "write device = " },
		{ LINE("printers = 2"), "that the host opens is served" },
		{ LINE("printer pr1 {}"), "write stream " },
		{ LINE("PU2 {}"), "write stream " },
		{ LINE("lines = 66"), "lines belongs in a form section" },
		{ LINE("separators = true"), "did you mean keep-separators?" },
		{ LINE("enquiry-interval = 1"), "did you mean enquiry?" },
		{ LINE("max-blok = 1"), "did you mean max-block?" },
		{ LINE("sort = 1"), "see hasp.conf(5)" },
	};

	(void)state;
	assert_faults(cases, NITEMS(cases));
}

static void
any_way_of_saving_will_do(void **state)
{
	static const char text[] =
	    "# \xe9\r\nline A {\r\ndevice = builtin\r}\x1a";
	char wide[2 * sizeof(text)] = "\xff\xfe";
	struct config *config;

	(void)state;
	config_free(parse(text));
	config_free(parse("\xef\xbb\xbf" LINE("remote\xc2\xa0= “RMT1”")));
	for (size_t i = 0; text[i] != '\0'; i++)
		wide[2 + 2 * i] = text[i];
	assert_non_null(
	    config = config_parse(PATH, wide, sizeof(wide), &error));
	assert_string_equal(config->lines[0].devices.word[0], "builtin");
	config_free(config);
}

static void
an_export_has_all_but_the_secrets(void **state)
{
	struct config *config =
	    parse("form W { lines-per-inch = 8 channel-12 = {80, 81} }\n" LINE(
		"remote-password = SECRET form = w codepage = 500\n"
		"job-operands = 'PASSWORD=SECRET' signon-cards = SECRET\n"
		"stream pr2 { command = lp } pattern p { text = 'a\\.b' }"));
	json_t *exported = config_export(&config->lines[0]), *again;
	struct line *line = config_import(exported, &error);
	char *text = json_dumps(exported, 0);

	(void)state;
	assert_null(strstr(text, "SECRET"));
	assert_null(strstr(text, "builtin"));
	assert_non_null(line);
	assert_true(json_equal(exported, again = config_export(line)));
	assert_int_equal(config_form(line, line->form)->lines, 88);
	assert_int_equal(line->forms[0].channels[0], 1);
	assert_int_equal(line->forms[0].channels[80], 1 << 11);
	assert_string_equal(line->patterns[0].text, "a\\.b");
	assert_string_equal(
	    config_stream(line, STREAM(STREAM_PRINTER, 2)).command, "lp");
	assert_string_equal(
	    config_stream(line, STREAM(STREAM_PRINTER, 2)).codepage, "IBM500");
	free(text);
	json_decref(again);
	json_decref(exported);
	config_line_free(line);
	config_free(config);
}

static void
a_missing_file_comes_with_advice(void **state)
{
	(void)state;
	assert_null(config_load(PATH, &error));
	assert_int_equal(errno, ENOENT);
	assert_non_null(strstr(error.text, "haspctl setup"));
	assert_null(config_load("/dev/zero", &error));
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(only_the_device_is_required),
		cmocka_unit_test(classic_changes_only_defaults),
		cmocka_unit_test(the_lines_translate_is_for_output),
		cmocka_unit_test(values_have_units_and_places),
		cmocka_unit_test(faults_have_a_line_and_a_cause),
		cmocka_unit_test(a_hercules_line_has_its_own_rules),
		cmocka_unit_test(lax_files_still_load),
		cmocka_unit_test(no_escape_cuts_a_value),
		cmocka_unit_test(quantities_have_units_and_limits),
		cmocka_unit_test(a_guess_is_told_the_right_form),
		cmocka_unit_test(any_way_of_saving_will_do),
		cmocka_unit_test(an_export_has_all_but_the_secrets),
		cmocka_unit_test(a_missing_file_comes_with_advice),
	};

	setenv("HOME", "/home/ann", 1);
	return cmocka_run_group_tests(tests, NULL, NULL);
}
