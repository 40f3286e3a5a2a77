/* The hosts that are not JES2: their words, commands and cards. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#include <hasp/alloc.h>
#include <hasp/message.h>

#include "../support/dialogue.h"

static struct config *config;
static struct dialect *dialect;

static int
forget_line(void **state)
{
	(void)state;
	dialect_close(dialect);
	if (config != NULL)
		config_free(config);
	return 0;
}

static void
use_line(const char *keys)
{
	char *text = xasprintf(
	    "spool = \"/tmp\" line \"A\" { device = \"builtin\" %s }", keys);
	struct error error;

	forget_line(NULL);
	config = config_parse("test", text, strlen(text), &error);
	free(text);
	dialect = config != NULL ? dialect_open(config->lines, &error) : NULL;
	if (dialect == NULL)
		fail_msg("%s", error.text);
}

static struct message
parse(const char *text)
{
	struct message message;

	message_parse(dialect, text, &message);
	return message;
}

static struct link_options
link_options(void)
{
	struct link_options options;
	struct error error;

	if (dialect_link_options(dialect, config->lines, &options, &error) ==
	    -1)
		fail_msg("%s", error.text);
	return options;
}

static const char *
in_ascii(const uint8_t *columns, size_t length)
{
	static char text[CARD_COLUMNS + 1];

	for (size_t i = 0; i < length; i++)
		text[i] = dialogue_ascii(columns[i]);
	text[length] = '\0';
	return text;
}

#define assert_card(card, text) \
	assert_string_equal(in_ascii((card).columns, (card).length), text)
#define assert_signon(options, text)                                          \
	assert_string_equal(in_ascii((options).signon,                        \
				record_trim((options).signon, CARD_COLUMNS)), \
	    text)

static void
assert_completes(const char *typed, bool display, const char *command)
{
	char *text = dialect_complete(dialect, typed, display);

	assert_string_equal(text, command);
	free(text);
}

static void
no_jes2_command_is_spelt(void **state)
{
	static const char *const lines[] = { "dialect = nos", "dialect = rscs",
		"dialect = power protocol = 3780",
		"dialect = plain command-card = \".. \"" };
	char text[ORDER_SIZE];
	unsigned number;

	(void)state;
	for (size_t i = 0; i < NITEMS(lines); i++) {
		use_line(lines[i]);
		for (enum order_kind k = 0; k <= ORDER_SET_CLASSES; k++) {
			dialect_spell(
			    dialect, (struct order){ k, 7, "WORD", "A" }, text);
			assert_null(strchr(text, '$'));
		}
		assert_int_equal(
		    dialect_judge(dialect, "$DA", &number), COMMAND_OTHER);
		assert_completes("da", false, "da");
		assert_false(link_options().habits.restarts);
	}
}

static void
rbf_ties_outputs_to_jobs(void **state)
{
	char word[JOB_WORD_SIZE], text[ORDER_SIZE];
	struct message read, sent;
	unsigned number;

	(void)state;
	use_line("dialect = nos");
	read = parse("10.56.01. CR2 JOB NAME AABO ENTERED INPUT QUEUE");
	assert_int_equal(read.kind, MESSAGE_ACKNOWLEDGED);
	assert_int_equal(read.reader, 2);
	assert_string_equal(
	    dialect_job_word(dialect, read.job.number, word), "JOB AABO");
	sent = parse("10.56.17. LP1 JOB NAME AABO");
	assert_int_equal(sent.kind, MESSAGE_SENDING);
	assert_int_equal(sent.stream, STREAM(STREAM_PRINTER, 1));
	assert_int_equal(sent.job.number, read.job.number);
	sent = parse(" 9.56.17. CP1 JOB NAME AAAA");
	assert_int_equal(sent.stream, STREAM(STREAM_PUNCH, 1));
	assert_int_equal(sent.job.number, 1);
	assert_int_equal(
	    parse("10.56.17. LP9 JOB NAME AABO").kind, MESSAGE_REPLY);

	assert_true(dialect_spell(dialect,
	    (struct order){ .kind = ORDER_PURGE, .number = read.job.number },
	    text));
	assert_string_equal(text, "PURGE,JOB=AABO,ALL");
	assert_int_equal(dialect_judge(dialect, text, &number), COMMAND_CANCEL);
	assert_int_equal(number, read.job.number);
	assert_int_equal(
	    dialect_judge(dialect, "PURGE,JOB=AA", &number), COMMAND_OTHER);
}

static void
the_nos_banner_answers_nothing(void **state)
{
	static const char *const unasked[] = {
		"WELCOME TO THE NOS SOFTWARE SYSTEM.",
		"COPYRIGHT CONTROL DATA SYSTEMS INC. 1994.",
		"22/04/11. 10.55.18. CO02P14",
		"M01 - CYBER 865.                        NOS 2.8.7 871/871.",
		"RBF  VER 1.8-STARTED 22/04/11. 10.55.24.", "READY",
		"         6 PRU-S", "END LP1"
	};

	(void)state;
	use_line("dialect = nos");
	for (size_t i = 0; i < NITEMS(unasked); i++)
		assert_false(parse(unasked[i]).answer);
	assert_true(parse("CR1 GO                           ACK").answer);
	assert_true(parse("*** END DISPLAY ***").answer);
	assert_completes("dev", true, "DISPLAY,dev");
	assert_string_equal(dialect_mark_card(dialect, "eor"), "/*EOR");
	assert_null(dialect_mark_card(dialect, "eorx"));
	assert_true(link_options().habits.no_signoff);
}

static void
rscs_wants_an_id_card(void **state)
{
	static const char *const bad[] = { "ID MAINT", "ID", "USERID   MAINT",
		"ID        MAINT", " ID      MAINT", "ID       NINELETTERS",
		"id       MAINT", "" };

	(void)state;
	use_line("dialect = rscs inbox = \"/tmp/in\"");
	assert_false(dialect_traits(dialect).runs_jobs);
	assert_false(dialect_traits(dialect).is_station);
	assert_int_equal(dialect_traits(dialect).decks, DECKS_VM);
	assert_null(dialect_first_card_fault(dialect, "ID       MAINT NAME X"));
	for (size_t i = 0; i < NITEMS(bad); i++)
		assert_non_null(dialect_first_card_fault(dialect, bad[i]));
	assert_int_equal(
	    parse("DMTRGX171I FROM VM (MAINT): HELLO").kind, MESSAGE_OPERATOR);
	assert_int_equal(parse("DMTSML934E ID CARD MISSING ON LINK A").kind,
	    MESSAGE_SKIPPING);
	assert_false(parse("DMTSML905I SIGNON OF LINK A COMPLETE").answer);
	assert_true(parse("DMTCMX201E INVALID COMMAND X").answer);
}

static void
each_host_has_its_cards(void **state)
{
	struct link_options o;

	(void)state;
	use_line("dialect = rscs protocol = 3780 remote = dialup1 "
		 "line-password = pw");
	o = link_options();
	assert_signon(o, "SIGNON DIALUP1 3780 B512 P120 TRSY PCHY PWD=PW");
	assert_true(o.habits.no_signoff && o.habits.own_commands);
	assert_card(o.habits.command, "");

	use_line("dialect = power protocol = 3780 line-password = SECRET");
	o = link_options();
	assert_signon(o, "* .. SIGNON 1 SECRET");
	assert_int_equal(o.habits.ngreeting, 1);
	assert_card(o.habits.greeting[0], "* .. S LST");
	assert_card(o.habits.command, "* .. ");
	assert_card(o.habits.signoff, "* .. SIGNOFF");

	use_line("dialect = plain command-card = \".. {command}\" "
		 "signon-cards = {\".. RJSTART T\", \".. logon A,B\"} "
		 "signoff-card = \".. RJEND\"");
	o = link_options();
	assert_signon(o, ".. RJSTART T");
	assert_card(o.habits.greeting[0], ".. LOGON A,B");
	assert_card(o.habits.command, ".. ");
	assert_card(o.habits.signoff, ".. RJEND");
}

static void
a_bare_plain_line_keeps_jes2s_cards(void **state)
{
	struct link_options o;
	char text[ORDER_SIZE];

	(void)state;
	use_line("dialect = plain");
	o = link_options();
	assert_signon(o, "/*SIGNON       REMOTE1");
	assert_false(o.habits.no_signoff || o.habits.own_commands);
	assert_true(dialect_spell(
	    dialect, (struct order){ .kind = ORDER_MARK, .word = "A" }, text));
	assert_completes("display", false, "display");
	use_line("");
	assert_completes("da", false, "$da");
	assert_completes("/*$DA", false, "$DA");
	assert_completes("a", true, "$Da");
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(no_jes2_command_is_spelt),
		cmocka_unit_test(rbf_ties_outputs_to_jobs),
		cmocka_unit_test(the_nos_banner_answers_nothing),
		cmocka_unit_test(rscs_wants_an_id_card),
		cmocka_unit_test(each_host_has_its_cards),
		cmocka_unit_test(a_bare_plain_line_keeps_jes2s_cards),
	};

	return cmocka_run_group_tests(tests, NULL, forget_line);
}
