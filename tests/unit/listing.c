#include <errno.h>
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

#include <hasp/doc.h>
#include <hasp/join.h>
#include <hasp/listing.h>

#include "../support/outputs.h"

#define BANNER(word, job)       \
	"****A  " word "  " job \
	"  PAY       ME                    ROOM R42   11.47.40 AM\n"
#define START "91 " BANNER("START", "JOB    7")
#define END "91 " BANNER(" END ", "JOB    7") END_OF_FILE
#define LOG \
	"83      J E S 2   J O B   L O G\n81 11.47.40 JOB    7  $HASP373 PAY      STARTED - INIT  1\n" ENDED
#define ENDED "81 11.47.41 JOB    7  $HASP395 PAY      ENDED\n"
#define JCL \
	"91 ------ JES2 JOB STATISTICS ------\n81      1    //PAY JOB (1),'O''NEIL, P',CLASS=A     JOB    7\n91      2    //GO EXEC PGM=X\n"
#define STEP(code) "IEF142I PAY GO - STEP WAS EXECUTED - COND CODE " code "\n"
#define CARD "      1    //PAY JOB (1),ME      JOB    7\n"
#define TIMES "81 IEF373I STEP /GO      / START 07015.0213\n"
#define JOB_TIMES "IEF376I  JOB /PAY     / STOP  07015.0213\n"

static struct identity
identify_next(const char **text, uint8_t stream)
{
	int fd = outputs_next(text, stream);
	struct identity id;

	assert_int_equal(listing_identify(outputs_dialect("jes2"),
			     outputs_codepage(), fd, &id),
	    0);
	close(fd);
	return id;
}

static struct identity
identify(const char *text)
{
	return identify_next(&text, PRINTER);
}

/* One of the outputs in a trace, counted from 0. */
static struct identity
identify_trace(const char *name, int index)
{
	char *trace = outputs_trace(name);
	const char *text = trace;
	struct identity id;

	do
		id = identify_next(
		    &text, strstr(name, ".punch") != NULL ? PUNCH : PRINTER);
	while (index-- > 0);
	free(trace);
	return id;
}

static int
discard(void *context, const struct record *record, struct error *error)
{
	(void)context, (void)record, (void)error;
	return 0;
}

/* The result's text, or "" for none. */
static void
assert_result(const char *text, const char *expected)
{
	const struct join_options options = { outputs_dialect("jes2"),
		outputs_codepage(), .put = discard };
	int fd = outputs_next(&text, PRINTER);
	struct error error;
	json_t *report = join_parts(&options, &fd, 1, &error);

	assert_string_equal(
	    doc_text(json_object_get(report, "result"), "text"), expected);
	json_decref(report);
	close(fd);
}

static void
a_listing_and_its_punch_name_their_job(void **state)
{
	struct identity id = identify_trace("ml05_job_print_punch.print", 0);

	(void)state;
	assert_int_equal(id.kind, OUTPUT_JOB);
	assert_int_equal(id.opening, BANNER_START);
	assert_string_equal(id.job.name, "HELLO");
	assert_string_equal(id.job.programmer, "A PROGRAMMER");
	assert_int_equal(id.job.number, 1);
	assert_int_equal(id.class, 'A');
	assert_int_equal(id.banner_columns, 132);
	assert_int_equal(id.punched, 8);
	assert_true(id.has_log && id.end_mark && id.end_banner && !id.deleted);

	id = identify_trace("ml05_job_print_punch.punch", 0);
	assert_int_equal(id.opening, BANNER_START);
	assert_int_equal(id.job.number, 1);
}

static void
a_remote_with_the_defaults_is_understood(void **state)
{
	const char *trace = "ml23_no_console_and_saved_messages.rmt7.print";
	struct identity id = identify_trace(trace, 2);

	(void)state;
	assert_int_equal(identify_trace(trace, 0).kind, OUTPUT_MESSAGES);
	assert_int_equal(identify_trace(trace, 1).kind, OUTPUT_MESSAGES);
	assert_string_equal(id.job.name, "NOCON");
	assert_int_equal(id.banner_columns, 118);
	assert_true(id.end_banner);
	assert_int_equal(identify("91  \n" END_OF_FILE).kind, OUTPUT_EMPTY);
}

static void
a_refused_job_differs_from_a_cut_one(void **state)
{
	struct identity id = identify_trace("ml07_jcl_errors.print", 1);

	(void)state;
	assert_true(id.deleted && id.has_cause);
	id = identify_trace("ml14_drop_mid_deck_and_at_eof.print", 0);
	assert_true(id.deleted && !id.has_cause);
	assert_false(identify_trace("ml07_jcl_errors.print", 3).deleted);
	id = identify("91 " BANNER("CONT ",
	    "JOB    7") "81 //SYSUT1 DD *\n83  \n"
			"82 ******** JOB DELETED BY JES2 OR CANCELLED BY OPERATOR BEFORE EXECUTION ********\n"
			"91 ------ JES2 JOB STATISTICS ------\n" END);
	assert_true(id.deleted && !id.has_cause);
}

static void
the_operator_closes_an_output(void **state)
{
	struct identity id =
	    identify_trace("ml13_drop_mid_print.before.print", 0);

	(void)state;
	assert_false(id.end_mark || id.end_banner);
	assert_int_equal(
	    identify_trace("ml13_drop_mid_print.after.print", 0).opening,
	    BANNER_CONT);
	assert_int_equal(
	    identify_trace("ml20_operator_control.C.print", 0).closing,
	    CLOSING_DELETED);
	assert_int_equal(
	    identify_trace("ml20_operator_control.E.print", 0).closing,
	    CLOSING_RESTARTED);
	assert_int_equal(
	    identify_trace("ml20_operator_control.I.print", 0).closing,
	    CLOSING_INTERRUPTED);
	assert_int_equal(
	    identify_trace("ml20_operator_control.F.print", 0).closing,
	    CLOSING_NONE);
	id = identify_trace("ml20_operator_control.forms.print", 1);
	assert_true(id.opening == BANNER_START && !id.has_log);
}

static void
with_no_separator_the_head_names_the_job(void **state)
{
	struct identity id = identify("91  \n" LOG JCL END_OF_FILE);

	(void)state;
	assert_int_equal(id.opening, BANNER_NONE);
	assert_int_equal(id.job.number, 7);
	assert_string_equal(id.job.name, "PAY");
	assert_string_equal(id.job.programmer, "O'NEIL, P");
}

#define OLD_BANNER(word, room, name)                                          \
	"91 HASP-II*A*RM1.PR1 ...." word " JOB    7.....9.47.40 AM  3 MAR 75" \
	"....ROOM " room "...." name "....P. O. NEIL          ....RM1.PR1\n"

static void
hasp_ii_needs_no_setting(void **state)
{
	struct identity id = identify(OLD_BANNER("START", "    ",
	    "PAY     ") "91 TEXT\n" OLD_BANNER("..END", "    ", "PAY     "));

	(void)state;
	assert_int_equal(id.job.number, 7);
	assert_string_equal(id.job.name, "PAY");
	assert_true(id.class == 'A' && id.end_banner);
	id = identify(OLD_BANNER(".CONT", "R420", "PAYROLL1"));
	assert_int_equal(id.opening, BANNER_CONT);
	assert_string_equal(id.job.name, "PAYROLL1");
	assert_result(
	    OLD_BANNER("START", "R4  ",
		"PAY     ") "83 H A S P   S Y S T E M   L O G\n"
			    "91 $ 9.47.40 JOB    7 -- PAY      -- BEGINNING EXEC - INIT  1\n"
			    "81 //PAY JOB (1),ME\n81 //GO EXEC PGM=X\n"
			    "81 IEF142I - STEP WAS EXECUTED - COND CODE 0004\n" TIMES
			    "91 " JOB_TIMES END_OF_FILE,
	    "CC 0004");
}

static void
pages_may_come_before_the_log(void **state)
{
	static const char site[] =
	    "81 PPPP   AAAA\n91 == PAY == JOB00007 ==\n" LOG JCL
	    "91 " STEP("0004") END_OF_FILE;

	(void)state;
	assert_int_equal(identify(site).job.number, 7);
	assert_result(site, "CC 0004");
	assert_result(START "91 CLOSED ON SUNDAY\n" LOG JCL "91 " STEP("0004")
			  END,
	    "CC 0004");
	assert_result(
	    "91 AN OLD RUN\n" LOG JCL "91 " STEP("0004") END_OF_FILE, "");
	assert_result(
	    "91 " BANNER("START", "JOB    8") "91 AN OLD RUN\n" LOG JCL
					      "91 " STEP("0004") END_OF_FILE,
	    "");
}

static void
a_note_is_known_by_the_motions_around_it(void **state)
{
#define NOTE "91 $HASP170 R1.PR1   INTERRUPTED\n"
#define TEN "83 A\n83 B\n83 C\n81 D\n"
	(void)state;
	assert_int_equal(
	    identify(START "81 A\n" NOTE END).closing, CLOSING_NONE);
	assert_int_equal(
	    identify(START TEN "91 A\n" NOTE END).closing, CLOSING_NONE);
	assert_int_equal(
	    identify(START "82 A\n" NOTE END).closing, CLOSING_INTERRUPTED);
	assert_int_equal(identify(START "81 A\n91  \n" NOTE END).closing,
	    CLOSING_INTERRUPTED);
	assert_int_equal(
	    identify(START TEN TEN TEN TEN TEN TEN "91 A\n" NOTE END).closing,
	    CLOSING_INTERRUPTED);
	/* It does not make a job's output of messages, or of nothing. */
	assert_int_equal(
	    identify("82  \n" NOTE END_OF_FILE).kind, OUTPUT_EMPTY);
	assert_int_equal(
	    identify("81 $HASP000 OK\n82  \n" NOTE END_OF_FILE).kind,
	    OUTPUT_MESSAGES);
}

static void
a_usr_card_counts_only_in_the_jcl(void **state)
{
	struct identity id =
	    identify(START LOG JCL "81           *** usr=(ann,Out/x,12)\n" END);

	(void)state;
	assert_string_equal(id.usr.login, "ann");
	assert_string_equal(id.usr.place, "Out/x");
	assert_int_equal(id.usr.level, 12);
	id = identify(
	    START LOG JCL "91 " STEP("0000") "91 //* usr=(ann,x)\n" END);
	assert_string_equal(id.usr.login, "");
}

static void
what_a_job_prints_names_no_job(void **state)
{
	struct identity id =
	    identify("81 " BANNER("START", "JOB    9") "91 TEXT\n" END_OF_FILE);

	(void)state;
	assert_int_equal(id.job.number, 0);
	assert_int_equal(
	    identify("91 //OTHER JOB (1),ME usr=(ann,x)\n" END_OF_FILE)
		.job.name[0],
	    0);
	assert_int_equal(
	    identify("91 11.47.40 JOB    1 $HASP100 A ON R1.RD1\n" END_OF_FILE)
		.kind,
	    OUTPUT_JOB);
	assert_false(identify(START "81 TEXT\n91 " BANNER(" END ", "JOB    9"))
			 .end_banner);
	assert_int_equal(
	    identify(START "81 $HASP170 R1.PR1   RESTARTED\n91 X\n" END)
		.closing,
	    CLOSING_NONE);
	assert_false(identify(START
	    "81 //PAY JOB (1),ME,TYPRUN=COPY      JOB    7\n"
	    "81 ******** JOB DELETED BY JES2 OR CANCELLED BY OPERATOR BEFORE EXECUTION ********\n"
	    "81 ------ JES2 JOB STATISTICS ------\n" END)
			 .deleted);
}

static void
results_come_from_the_system_messages(void **state)
{
	(void)state;
	assert_result(
	    START LOG JCL "81 " STEP("0008") "91 " STEP("0004") END, "CC 0008");
	assert_result(LOG JCL "81 " STEP("0000") TIMES
	    "91 * A BOX\n81 * OF FIGURES\n81 " STEP(
		"0004") "91 " JOB_TIMES END_OF_FILE,
	    "CC 0004");
	assert_result(START LOG
	    "81 11.47.41 JOB    7  IEF450I PAY GO - ABEND S000 U0100\n" JCL END,
	    "ABEND U0100");
	assert_result(START LOG JCL
	    "91 IEF472I PAY GO - COMPLETION CODE - SYSTEM=806 USER=0000\n" END,
	    "ABEND S806");
	assert_result(START LOG
	    "81 11.47.41 JOB    7  IEF453I PAY - JOB FAILED - JCL ERROR\n" JCL
	    "91 " STEP("0000") END,
	    "JCL ERROR");
	assert_result(START "91 ONLY DATA\n" END, "");
}

static void
either_the_log_or_the_messages_will_do(void **state)
{
	(void)state;
	assert_result(START "81 11.47.40 JOB    7  $HASP373 PAY      STARTED\n"
			    "81 11.47.41 JOB    7  " STEP("0004") ENDED
	    "91  \n" END,
	    "CC 0004");
	assert_result(START LOG
	    "81 11.47.41 JOB    7  IEF451I PAY GO - ENDED BY CC 0012 - TIME=11.47.41\n" JCL
		END,
	    "CC 0012");
	assert_result(START
	    "91" CARD "81 " STEP(
		"0000") "91 IEF212I PAY TWO IN - DATA SET NOT FOUND\n" END,
	    "JCL ERROR");
	assert_result(START
	    "91" CARD "91    2 IEF605I UNIDENTIFIED OPERATION FIELD\n" END,
	    "JCL ERROR");
	assert_result(START
	    "91" CARD
	    "81    2 IEF648I INVALID DISP FIELD- PASS SUBSTITUTED\n81 " STEP(
		"0000") "91 " JOB_TIMES END,
	    "CC 0000");
	assert_result(START "91" CARD
			    "91    2 IEF653I SUBSTITUTION JCL - PGM=X\n" END,
	    "NO RESULT");
}

static void
success_needs_all_of_the_messages(void **state)
{
	(void)state;
	assert_result(START LOG JCL "81 " STEP("0000"), "NO RESULT");
	assert_result(START LOG JCL "81 " STEP("0000") "91 " JOB_TIMES
						       "81 CUT HERE\n",
	    "CC 0000");
	assert_result(START LOG JCL
	    "81 " STEP("0000") "82  \n91 $HASP170 R1.PR1   FWD-SPACED\n" END,
	    "NO RESULT");
}

static void
a_job_cannot_fake_its_result(void **state)
{
	(void)state;
	assert_result(START LOG JCL "81 " STEP("0000") "91 " JOB_TIMES
						       "91 " STEP("0012") END,
	    "CC 0000");
	assert_result(LOG JCL "91 " STEP("0000") "91 " STEP("0012") END_OF_FILE,
	    "CC 0000");
	assert_result(START LOG JCL
	    "91  NO SYSTEM HERE\n81 IEF236I ALLOC. FOR PAY GO\n91 " STEP("0012")
		END,
	    "NO RESULT");
	assert_result(START LOG JCL "81 " STEP("0000") "91 IEF373I X\n" LOG JCL
						       "91 " STEP("0000") END,
	    "NO RESULT");
	assert_result("91 " BANNER("START", "JOB    8") LOG JCL
	    "91 " STEP("0012") END_OF_FILE,
	    "");

	/* By a message to the programmer. */
	assert_result(START LOG
	    "81 11.47.41 JOB    7  +" JOB_TIMES
	    "81 11.47.41 JOB    7  +IEF453I PAY - JOB FAILED\n" JCL
	    "81 " JOB_TIMES
	    "81 IEF453I PAY - JOB FAILED\n81 " STEP("0008") "91 " JOB_TIMES END,
	    "CC 0008");
}

#define ROOMED(programmer, room)                                          \
	"91 ****A  START  JOB    7  PAY       " programmer "  ROOM " room \
	"  11.47.40 AM  4 DEC 26  R2.PR1    SYS TEST  JOB    7\n"
#define TAGGED                                                             \
	"81           ***JOBPARM ROOM=7311,SYSAFF=(*,IND) HASP 5F0C21AA\n" \
	"81           ***JOBPARM ROOM=7000 HASP 00000001\n"

static void
a_tag_comes_back(void **state)
{
#define LACED(code) "6a" code code code code code code code code "6a"
	const char *lace = "8F " LACED("97") LACED("70") LACED("91") LACED("91")
	    LACED("6a") LACED("6a") LACED("6a") LACED("94") "\n8F c1\n";
	struct identity id =
	    identify(ROOMED("ME", "7312") "81" CARD TAGGED END);

	(void)state;
	assert_int_equal(id.room, 7312);
	assert_string_equal(id.tag, "5F0C21AA");
	assert_string_equal(id.device, "R2.PR1");
	assert_int_equal(identify("81" CARD TAGGED END_OF_FILE).room, 7311);
	assert_int_equal(identify(ROOMED("ME", "R420")).room, 0);
	assert_int_equal(identify(ROOMED("", "1234")).room, 1234);
	assert_int_equal(
	    identify(ROOMED("ROOM 1234 1.00.00 AM", "    ")).room, 0);
	assert_string_equal(
	    identify(START "81 //PAY JOB (1),ME     JOB    7\n"
			   "81 /*JOBPARM ROOM=7311 HASP 5F0C21AA\n")
		.tag,
	    "5F0C21AA");
	assert_string_equal(
	    identify(START "91" CARD "91 " STEP("0000") TAGGED END).tag, "");
	id = identify_next(&lace, PUNCH);
	assert_int_equal(id.room, 7011);
	assert_int_equal(id.job.number, 4);
	assert_int_equal(
	    identify_trace("ml05_job_print_punch.punch", 0).room, 0);
}

static void
the_last_count_of_copies_holds(void **state)
{
	(void)state;
	assert_int_equal(identify(START LOG JCL END).copies, 0);
	assert_int_equal(identify(START "81" CARD "81  ***JOBPARM COPIES=3\n"
					"81  ***JOBPARM L=9,N=2 N=5\n" END)
			     .copies,
	    2);
}

static void
a_fragment_holds_nothing_but_separator(void **state)
{
#define LETTERS "91  \n81     ZZZZZZZZ   AAAA\n83  \n81    JJ   66\n"
	(void)state;
	assert_true(identify(LETTERS).fragment);
	assert_false(identify(LETTERS END_OF_FILE).fragment);
	assert_false(identify(LETTERS START).fragment);
	assert_false(identify(LETTERS "91    JJ\n").fragment);
	assert_false(identify(LETTERS "81    TOTAL\n").fragment);
	assert_false(identify("81    1  2  3\n").fragment);
	assert_false(identify("81    ****\n").fragment);
	assert_false(identify("91  \n").fragment);
	assert_true(
	    identify_trace("listings/f08_block_letters.print", 0).fragment);
}

static void
a_released_log_or_jcl_is_known_to_be_a_piece(void **state)
{
	(void)state;
	assert_true(identify(START LOG END).lacks_messages);
	assert_true(identify(START "91" CARD END).lacks_messages);
	assert_false(identify(START LOG).lacks_messages);
	assert_false(identify(START LOG JCL END).lacks_messages);
	assert_false(
	    identify(START "91" CARD "91 " STEP("0000") END).lacks_messages);
	assert_false(identify_trace("ml07_jcl_errors.print", 1).lacks_messages);
	assert_false(identify_trace("ml07_jcl_errors.print", 3).lacks_messages);
}

static void
a_failure_to_read_is_not_an_answer(void **state)
{
	int fd = open(".", O_RDONLY);
	struct identity id;

	(void)state;
	assert_int_equal(listing_identify(outputs_dialect("jes2"),
			     outputs_codepage(), fd, &id),
	    -1);
	assert_int_equal(errno, EISDIR);
	close(fd);
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_listing_and_its_punch_name_their_job),
		cmocka_unit_test(a_remote_with_the_defaults_is_understood),
		cmocka_unit_test(a_refused_job_differs_from_a_cut_one),
		cmocka_unit_test(the_operator_closes_an_output),
		cmocka_unit_test(with_no_separator_the_head_names_the_job),
		cmocka_unit_test(hasp_ii_needs_no_setting),
		cmocka_unit_test(pages_may_come_before_the_log),
		cmocka_unit_test(a_note_is_known_by_the_motions_around_it),
		cmocka_unit_test(a_usr_card_counts_only_in_the_jcl),
		cmocka_unit_test(what_a_job_prints_names_no_job),
		cmocka_unit_test(a_tag_comes_back),
		cmocka_unit_test(the_last_count_of_copies_holds),
		cmocka_unit_test(a_fragment_holds_nothing_but_separator),
		cmocka_unit_test(a_released_log_or_jcl_is_known_to_be_a_piece),
		cmocka_unit_test(a_failure_to_read_is_not_an_answer),
		cmocka_unit_test(results_come_from_the_system_messages),
		cmocka_unit_test(either_the_log_or_the_messages_will_do),
		cmocka_unit_test(success_needs_all_of_the_messages),
		cmocka_unit_test(a_job_cannot_fake_its_result),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
