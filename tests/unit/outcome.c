/* Status 0 needs evidence: listings of many shapes, whole and cut anywhere. */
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
#include <hasp/doc.h>
#include <hasp/join.h>

#include "../support/outputs.h"

#define STEPS 3
#define BANNER(word) "91 ****A  " word "  JOB    7  PAY    ME    ROOM R42\n"
#define STAMP "81 11.47.40 JOB    7  "

/* What befalls one step.  Lines take the step's number. */
static const struct fate {
	const char *text; /* of the job's result */
	const char *log, *messages;
	bool stops; /* no later step is heard of */
	bool lost;  /* nor is the job's end */
} fates[] = {
#define NOT_RUN "81 IEF272I PAY S# - STEP WAS NOT EXECUTED.\n"
#define BEGINS "81 IEF236I ALLOC. FOR PAY S#\n"
#define CODE(code) \
	BEGINS "81 IEF142I PAY S# - STEP WAS EXECUTED - COND CODE " code "\n"
	{ "CC 0000", "", CODE("0000"), false, false },
	{ "CC 0000", "",
	    "81 IEF202I PAY S# - STEP WAS NOT RUN BECAUSE OF COND = ONLY\n" NOT_RUN,
	    false, false },
	{ "CC 0012", "", CODE("0012"), false, false },
	{ "ABEND S0C7", STAMP "IEF450I PAY S# - ABEND S0C7 U0000\n",
	    BEGINS
	    "81 IEF472I PAY S# - COMPLETION CODE - SYSTEM=0C7 USER=0000\n",
	    false, false },
	{ "JCL ERROR", STAMP "IEF453I PAY - JOB FAILED - JCL ERROR\n",
	    "81 IEF999I PAY S# IN - SOMETHING NEW\n" NOT_RUN, true, false },
	{ "CANCELLED", STAMP "IEF251I PAY JOB CANCELLED\n",
	    "81 IEF251I PAY S# - JOB CANCELLED\n" NOT_RUN, true, false },
	{ "NO RESULT", "", NOT_RUN, false, false },
	{ "NO RESULT", "", BEGINS "81 IEF999I PAY S# - SOMETHING NEW\n", false,
	    false },
	{ "NO RESULT", "", BEGINS, true, true },
};

struct shape {
	bool log, jcl, times;
	bool rerun; /* a first run went well */
	const struct fate *fate;
	int step;
};

static void
write_step(FILE *out, const char *lines, int step)
{
	for (; *lines != '\0'; lines++)
		fputc(*lines == '#' ? '0' + step : *lines, out);
}

static void
write_log(FILE *out, const struct shape *shape)
{
	fputs("83      J E S 2   J O B   L O G\n", out);
	if (shape->rerun)
		fputs(STAMP "$HASP373 PAY      STARTED - INIT  1\n" STAMP
			    "$HASP398 PAY      QUEUED FOR RE-EXECUTION\n",
		    out);
	fputs(STAMP "$HASP373 PAY      STARTED - INIT  1\n", out);
	write_step(out, shape->fate->log, shape->step);
	if (!shape->fate->lost)
		fputs(STAMP "$HASP395 PAY      ENDED\n", out);
	fputs("91 ------ JES2 JOB STATISTICS ------\n", out);
}

static void
write_run(FILE *out, const struct shape *shape, const struct fate *fate)
{
	for (int n = 1; n <= STEPS; n++) {
		write_step(out, (n == shape->step ? fate : fates)->messages, n);
		if (n == shape->step && fate->lost)
			return;
		if (shape->times)
			write_step(
			    out, "81 IEF373I STEP /S#      / START\n", n);
		if (n == shape->step && fate->stops)
			break;
	}
	if (shape->times)
		fputs("81 IEF376I  JOB /PAY     / STOP\n", out);
}

static char *
write_listing(const struct shape *shape)
{
	char *text;
	size_t size;
	FILE *out = open_memstream(&text, &size);

	if (shape->log)
		write_log(out, shape);
	fputs("81     1     //PAY JOB (1),ME          JOB    7\n", out);
	for (int n = 1; shape->jcl && n <= STEPS; n++)
		write_step(out, "81     2     //S# EXEC PGM=X\n", n);
	fputs("91  \n", out);
	if (shape->rerun)
		write_run(out, shape, fates);
	write_run(out, shape, shape->fate);
	fclose(out);
	return text;
}

static int
discard(void *context, const struct record *record, struct error *error)
{
	(void)context, (void)record, (void)error;
	return 0;
}

/* Each output in the text is a piece of one listing. */
static json_t *
result_of(const char *text)
{
	const enum join_tie ties[] = { JOIN_PIECE, JOIN_PIECE, JOIN_PIECE };
	const struct join_options options = { outputs_dialect("jes2"),
		outputs_codepage(), .ties = ties, .put = discard };
	int fds[NITEMS(ties)];
	size_t count = 0;
	struct error error;
	json_t *report, *result;

	while (*text != '\0' && count < NITEMS(fds))
		fds[count++] = outputs_next(&text, PRINTER);
	assert_non_null(report = join_parts(&options, fds, count, &error));
	while (count > 0)
		close(fds[--count]);
	result = json_incref(json_object_get(report, "result"));
	json_decref(report);
	return result;
}

/* So many bytes of a body, framed as if the host had sent all that it had. */
static bool
gives(const char *body, size_t length, const char *expected)
{
	char *text =
	    xasprintf(BANNER("START") "%.*s\n91  \n" BANNER("END") END_OF_FILE,
		(int)(length - (body[length - 1] == '\n')), body);
	json_t *result = result_of(text);
	bool same = doc_is(result, "text", expected);

	json_decref(result);
	free(text);
	return same;
}

static void
assert_gives(const char *body, const char *expected)
{
	if (!gives(body, strlen(body), expected))
		fail_msg("not %s:\n%s", expected, body);
}

/* Lines are cut only where they hold a number, to keep this quick. */
static void
assert_no_prefix_succeeds(const char *body)
{
	for (size_t n = 3; body[n - 1] != '\0'; n++)
		if ((body[n - 1] == '\n' ||
			strncmp(body + n - 2, " 0", 2) == 0 ||
			strncmp(body + n - 3, " 00", 3) == 0) &&
		    gives(body, n, "CC 0000"))
			fail_msg("success from:\n%.*s", (int)n, body);
}

static void
try_shape(const struct shape *shape)
{
	char *body = write_listing(shape);
	bool sound = strcmp(shape->fate->text, "CC 0000") == 0;

	if (shape->times || shape->jcl)
		assert_gives(body, shape->fate->text);
	if (!sound)
		assert_no_prefix_succeeds(body);
	free(body);
}

static void
no_prefix_of_a_failed_job_is_a_success(void **state)
{
	(void)state;
	for (unsigned bits = 0; bits < 16; bits++) {
		struct shape shape = { bits & 1, bits & 2, bits & 4, bits & 8,
			NULL, 0 };

		/* Nothing else shows that a first run was not the last. */
		if (shape.rerun && !(shape.log && shape.times))
			continue;
		for (shape.fate = fates; shape.fate < fates + NITEMS(fates);
		     shape.fate++)
			for (shape.step = 1; shape.step <= STEPS; shape.step++)
				try_shape(&shape);
	}
}

static void
nor_is_a_sound_job_that_is_cut_in_its_messages(void **state)
{
	char *body =
	    write_listing(&(struct shape){ true, true, true, false, fates, 1 });

	(void)state;
	*strstr(body, "81 IEF376I") = '\0';
	*strstr(body, "81 IEF142I PAY S3") = '\0';
	assert_no_prefix_succeeds(body);
	free(body);
}

#define LOG(lines)                                    \
	"83 J E S 2   J O B   L O G\n" STAMP          \
	"$HASP373 PAY      STARTED - INIT  1\n" lines \
	"91 ------ JES2 JOB STATISTICS ------\n"
#define ENDED(how) STAMP "$HASP395 PAY      ENDED" how "\n"
#define JCL(operands)                                       \
	"81  1 //PAY JOB (1),ME" operands "     JOB    7\n" \
	"81  2 //S1 EXEC PGM=X\n91  3 //S2 EXEC PGM=X\n"
#define STEP(name, code)                       \
	"81 IEF236I ALLOC. FOR PAY " name "\n" \
	"81 IEF142I PAY " name " - STEP WAS EXECUTED - COND CODE " code "\n"
#define TIMES "81 IEF376I  JOB /PAY     / STOP\n"
#define SOUND STEP("S1", "0000") STEP("S2", "0000") TIMES

static void
a_step_may_be_missing_only_for_a_reason(void **state)
{
	(void)state;
	assert_gives(JCL("") STEP("S2", "0000") TIMES, "NO RESULT");
	assert_gives(JCL(",RESTART=S2") STEP("S2", "0000") TIMES, "CC 0000");
	assert_gives(
	    JCL("") STEP(
		"S1", "0004") "81 IEF201I PAY S1 - JOB "
			      "TERMINATED BECAUSE OF CONDITION CODES\n" TIMES,
	    "CC 0004");
	assert_gives("81  1 //PAY JOB (1),ME     JOB    7\n81    //P PROC\n"
		     "81    //GO EXEC PGM=X\n81    // PEND\n81  2 //S1 EXEC P\n"
		     "91  3 ++GO EXEC PGM=X\n" STEP("GO S1", "0000") TIMES,
	    "CC 0000");
}

static void
later_systems_say_how_a_job_ended(void **state)
{
	(void)state;
	assert_gives(LOG(ENDED(" - RC=0000")) JCL("") STEP("S1", "0008")
			 STEP("S2", "0000") TIMES,
	    "CC 0000");
	assert_gives(LOG(ENDED(" - RC=0016")) JCL("") SOUND, "CC 0016");
	assert_gives(LOG(ENDED(" - ABEND=S806")) JCL("") SOUND, "ABEND S806");
	assert_gives(LOG(ENDED(" - ABEND=U0100")) JCL("") SOUND, "ABEND U0100");
	assert_gives(LOG(ENDED(" - SOMEHOW")) JCL("") SOUND, "NO RESULT");
	assert_gives(LOG(STAMP "IEF999I PAY - JOB FAILED - NEW\n" ENDED(""))
			 JCL("") SOUND,
	    "NO RESULT");
	assert_gives(
	    LOG(STAMP "$HASP310 PAY      TERMINATED AT END OF MEMORY\n")
		JCL(""),
	    "ABEND");
	assert_no_prefix_succeeds(LOG(ENDED(" - RC=0000")) JCL(""));
}

static void
a_scan_or_a_copy_needs_no_steps(void **state)
{
#define EMPTY_LOG \
	"83 J E S 2   J O B   L O G\n91 ------ JES2 JOB STATISTICS ------\n"
#define COPY "81 //PAY JOB (1),ME,     JOB    7\n81 //  TYPRUN=COPY\n"
	(void)state;
	assert_gives(EMPTY_LOG JCL(",TYPRUN=SCAN"), "CC 0000");
	assert_gives(EMPTY_LOG JCL(" TYPRUN=SCAN"), "NO RESULT");
	assert_gives(EMPTY_LOG JCL(",X='A,TYPRUN=SCAN,'"), "NO RESULT");
	assert_gives(EMPTY_LOG JCL(",TYPRUN=SCAN") "81 NEWS\n", "NO RESULT");
	assert_gives(EMPTY_LOG JCL(",TYPRUN=SCAN") "81  2 IEF605I UNKNOWN\n",
	    "JCL ERROR");
	assert_gives(COPY "81 IEF453I PAY - JOB FAILED - JCL ERROR\n"
			  "91 ------ JES2 JOB STATISTICS ------\n",
	    "CC 0000");
	assert_gives(COPY, "NO RESULT");
#define GONE "JOB DELETED BY JES2 OR CANCELLED BY OPERATOR BEFORE EXECUTION\n"
#define STATISTICS "81 ------ JES2 JOB STATISTICS ------\n"
	assert_gives(COPY "81 " GONE STATISTICS STATISTICS, "CC 0000");
	assert_gives(COPY STATISTICS "82 " GONE STATISTICS, "CANCELLED");
	assert_gives(COPY "81 ***** A B C *****\n81 " GONE "81  \n" STATISTICS,
	    "CANCELLED");
	assert_gives(
	    COPY "83 ***** A B C *****\n82 " GONE STATISTICS, "REFUSED");
}

static void
only_the_last_run_counts(void **state)
{
#define AGAIN STAMP "$HASP373 PAY      STARTED - INIT  1\n"
	char *trace = outputs_trace("listings/f07_rerun.print");
	json_t *result = result_of(trace);

	(void)state;
	assert_string_equal(doc_text(result, "text"), "CC 0000");
	assert_int_equal(json_array_size(json_object_get(result, "steps")), 1);
	json_decref(result);
	free(trace);

	/* With no log; and after the host stopped in the first run. */
	assert_gives(JCL("") STEP("S1", "0008") STEP("S2", "0000") TIMES SOUND,
	    "CC 0000");
	assert_gives(JCL("") SOUND STEP("S1", "0008") STEP("S2", "0000") TIMES,
	    "CC 0008");
	assert_gives(LOG(AGAIN ENDED("")) JCL("") STEP(
			 "S1", "0008") "81 IEF236I ALLOC. FOR PAY S2\n" SOUND,
	    "CC 0000");
}

static void
what_a_lost_job_printed_does_not_finish_it(void **state)
{
	(void)state;
	assert_gives(LOG("") JCL("") STEP("S1", "0000") "91 IEF373I X\n" STEP(
			 "S2", "0000") TIMES,
	    "NO RESULT");
}

static void
released_data_sets_make_one_result(void **state)
{
	char *trace = outputs_trace("listings/f06_released.print");
	json_t *result = result_of(trace);

	(void)state;
	assert_string_equal(doc_text(result, "text"), "CC 0000");
	json_decref(result);
	free(trace);
}

static void
a_cancelled_job_is_not_refused(void **state)
{
	char *trace = outputs_trace("ml14_drop_mid_deck_and_at_eof.print");
	json_t *result = result_of(trace);

	(void)state;
	assert_string_equal(doc_text(result, "text"), "CANCELLED");
	assert_string_equal(doc_text(result, "kind"), "refused");
	assert_true(doc_flag(result, "cancelled"));
	json_decref(result);
	free(trace);
#define DELETED                                                                    \
	"$HASP106 JOB DELETED BY JES2 OR CANCELLED BY OPERATOR BEFORE EXECUTION\n" \
	"91 ------ JES2 JOB STATISTICS ------\n"
	assert_gives("83 J E S 2   J O B   L O G\n" STAMP DELETED, "CANCELLED");
	assert_gives("83 J E S 2   J O B   L O G\n" STAMP
		     "ICH408I USER(X)\n81    NOT AUTHORIZED\n82 " DELETED,
	    "REFUSED");
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(no_prefix_of_a_failed_job_is_a_success),
		cmocka_unit_test(
		    nor_is_a_sound_job_that_is_cut_in_its_messages),
		cmocka_unit_test(a_step_may_be_missing_only_for_a_reason),
		cmocka_unit_test(later_systems_say_how_a_job_ended),
		cmocka_unit_test(a_scan_or_a_copy_needs_no_steps),
		cmocka_unit_test(only_the_last_run_counts),
		cmocka_unit_test(what_a_lost_job_printed_does_not_finish_it),
		cmocka_unit_test(released_data_sets_make_one_result),
		cmocka_unit_test(a_cancelled_job_is_not_refused),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
