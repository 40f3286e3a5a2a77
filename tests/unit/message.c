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

#include "../support/outputs.h"

static struct message
parse_in(const char *dialect, const char *text)
{
	struct message message;

	message_parse(outputs_dialect(dialect), text, &message);
	return message;
}

static struct message
parse(const char *text)
{
	return parse_in("jes2", text);
}

static void
acknowledgements_give_the_job(void **state)
{
	static const struct {
		const char *text, *name, *programmer;
		unsigned number, reader;
	} cases[] = {
		{ "11.47.40 JOB    1 $HASP100 HELLO    ON R1.RD1      A PROGRAMMER",
		    "HELLO", "A PROGRAMMER", 1, 1 },
		{ " 9.47.40 JOB 9999 $HASP100 A$#@5678 ON R12.RD2", "A$#@5678",
		    "", 9999, 2 },
		{ "JOB00042 $HASP100 ON       ON R1.RD1      ON R1.RD7", "ON",
		    "ON R1.RD7", 42, 1 },
		{ "$HASP100 BARE     ON R1.RD1      ME", "BARE", "ME", 0, 1 },
		{ "11.47.40 JOB    3 £HASP100 UK       ON R1.RD1      RENÉ",
		    "UK", "RENÉ", 3, 1 },
		{ "$ 10.40.36 JOB 5924 ON RM31.RD1 -- W4$AS1YK", "W4$AS1YK", "",
		    5924, 1 },
		{ "$10.40.36 JOB   12 ON RM5.RD3 -- PAY      J SMITH", "PAY",
		    "J SMITH", 12, 3 },
	};

	(void)state;
	for (size_t i = 0; i < NITEMS(cases); i++) {
		struct message message = parse(cases[i].text);

		assert_int_equal(message.kind, MESSAGE_ACKNOWLEDGED);
		assert_false(message.answer);
		assert_string_equal(message.job.name, cases[i].name);
		assert_string_equal(
		    message.job.programmer, cases[i].programmer);
		assert_int_equal(message.job.number, cases[i].number);
		assert_int_equal(message.reader, cases[i].reader);
	}
}

static void
status_lines_give_the_state(void **state)
{
	static const struct {
		const char *text;
		enum host_state state;
		bool held;
	} cases[] = {
		{ "HELD     AWAITING EXECUTION A      PRIO  8 HOLD ANY",
		    HOST_AWAITING_EXECUTION, true },
		{ "HOLD     AWAITING EXECUTION *      PRIO  8 ANY",
		    HOST_AWAITING_EXECUTION, false },
		{ "WAITS    PRT R1       PUN R1       PRIO 15 ANY",
		    HOST_OUTPUT_QUEUED, false },
		{ "RUNS     EXECUTING A  PRIO  8 H155", HOST_EXECUTING, false },
		{ "FIRST    ON INTRDR   PRIO 15 H155", HOST_READING, false },
		{ "HELLO    ON R3.RD1   PRIO 15 H155", HOST_READING, false },
		{ "BIG      ON R1.PR1   PRIO 15 H155", HOST_ON_DEVICE, false },
		{ "DONE     AWAITING OUTPUT PRIO  1 ANY", HOST_AWAITING_OUTPUT,
		    false },
		{ "GONE     AWAITING PURGE PRIO  1 PURGE ANY",
		    HOST_AWAITING_PURGE, false },
	};
	char line[200];

	(void)state;
	for (size_t i = 0; i < NITEMS(cases); i++) {
		struct message message;

		snprintf(line, sizeof(line), "11.47.40 JOB   17 $HASP000 %s",
		    cases[i].text);
		message = parse(line);
		assert_int_equal(message.kind, MESSAGE_STATUS);
		assert_true(message.answer);
		assert_int_equal(message.state, cases[i].state);
		assert_int_equal(message.held, cases[i].held);
		assert_int_equal(message.job.number, 17);
		assert_memory_equal(message.job.name, cases[i].text,
		    strcspn(cases[i].text, " "));
	}
}

static void
other_lines_have_their_kinds(void **state)
{
	static const struct {
		const char *dialect, *text;
		enum message_kind kind;
	} cases[] = {
		{ "jes2",
		    "11.48.32          $HASP125 R1.RD1   SKIPPING FOR JOB CARD",
		    MESSAGE_SKIPPING },
		{ "jes2", "11.48.32          $HASP000 JOB(S) NOT FOUND",
		    MESSAGE_NOT_FOUND },
		{ "jes2", "$HASP000 PAY      JOB NOT FOUND",
		    MESSAGE_NOT_FOUND },
		{ "jes2", "$HASP000 NO ACTIVE JOBS", MESSAGE_REPLY },
		{ "jes2", "$HASP000 $         INVALID COMMAND", MESSAGE_REPLY },
		{ "jes2",
		    "$HASP000 R1.PR1    600 ACTIVE   (JOB     1 BIG) F=STD.,OPER P=N R=R1",
		    MESSAGE_REPLY },
		{ "jes2",
		    "$HASP000 OUT R=R1       F=STD. C=**** T=**** W= (NONE)  CLASS C= 1",
		    MESSAGE_REPLY },
		{ "jes2",
		    "11.48.32 JOB    1 $HASP150 BIG      ON R1.PR1         308 LINES",
		    MESSAGE_MOVED },
		{ "jes2", "", MESSAGE_OTHER },
		{ "hasp2", "$10.52.02 JOB 9188 DTCAFLAD ON PRINTER2 PRIO 15",
		    MESSAGE_STATUS },
		{ "jes2", "$10.52.02 JOB   91 PAY AWAITING PRINT 1 PRIO 15",
		    MESSAGE_STATUS },
		{ "jes2", "$ 9.52.02 JOB(S) NOT FOUND", MESSAGE_NOT_FOUND },
		{ "jes2", "$10.52.02 NO ACTIVE JOBS", MESSAGE_REPLY },
		{ "hasp2", "$10.52.02 $UX12G INVALID COMMAND", MESSAGE_MARKER },
		{ "plain", "$HASP100 A ON R1.RD1", MESSAGE_REPLY },
	};

	(void)state;
	for (size_t i = 0; i < NITEMS(cases); i++)
		if (parse_in(cases[i].dialect, cases[i].text).kind !=
		    cases[i].kind)
			fail_msg("%s", cases[i].text);
}

static void
markers_and_forms_give_what_answers_them(void **state)
{
	struct message message =
	    parse("11.47.40          $HASP000 $UX1234g  INVALID COMMAND");

	(void)state;
	assert_int_equal(message.kind, MESSAGE_MARKER);
	assert_string_equal(message.tag, "1234G");
	message = parse(
	    "$HASP190 JOB    1 FORMS    SETUP -- R1.PR1   -- F = PINK -- C = 6    -- T = 0");
	assert_int_equal(message.kind, MESSAGE_FORMS);
	assert_int_equal(message.job.number, 1);
	assert_string_equal(message.form, "PINK");
	assert_string_equal(message.command, "$SR1.PR1");
}

static void
an_operator_cannot_speak_for_the_host(void **state)
{
	struct message message = parse(
	    "11.47.40          $HASP000 R  2,'JOB 1 $HASP100 A ON R1.RD1'");

	(void)state;
	assert_int_equal(message.kind, MESSAGE_OPERATOR);
	assert_false(message.answer);
	assert_string_equal(message.text, "JOB 1 $HASP100 A ON R1.RD1");
	assert_int_equal(
	    parse("$HASP000 C  1,'X JOB NOT FOUND").kind, MESSAGE_OPERATOR);
}

static struct dialect *
open_with(const char *name, const char *text, struct error *error)
{
	struct pattern pattern = { xstrdup(name), xstrdup(text) };
	char line_name[] = "A", set[] = "plain";
	struct dialect *dialect =
	    dialect_open(&(struct line){ .name = line_name,
			     .dialect = set,
			     .patterns = &pattern,
			     .npatterns = 1 },
		error);

	free(pattern.name);
	free(pattern.text);
	return dialect;
}

static void
a_line_replaces_a_pattern(void **state)
{
	struct error error;
	struct dialect *dialect = open_with("acknowledged",
	    "IAT6100 ({device}) JOB {name} ({job}), {any}", &error);
	struct message message;

	(void)state;
	message_parse(
	    dialect, "IAT6100 (RM1.RD2) JOB PAY (JOB00012), PRTY=01", &message);
	assert_int_equal(message.kind, MESSAGE_ACKNOWLEDGED);
	assert_int_equal(message.job.number, 12);
	assert_int_equal(message.reader, 2);
	dialect_close(dialect);

	assert_null(open_with("acknowledged", "{nombre} ON", &error));
	assert_string_equal(error.text,
	    "line A: pattern \"acknowledged\": there is no field {nombre}");
	assert_null(open_with("reply", "{any}a{any}b{any}c{any}", &error));
	assert_null(open_with("greeting", "HELLO", &error));
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(acknowledgements_give_the_job),
		cmocka_unit_test(status_lines_give_the_state),
		cmocka_unit_test(other_lines_have_their_kinds),
		cmocka_unit_test(markers_and_forms_give_what_answers_them),
		cmocka_unit_test(an_operator_cannot_speak_for_the_host),
		cmocka_unit_test(a_line_replaces_a_pattern),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
