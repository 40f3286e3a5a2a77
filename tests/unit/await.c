/* The exit status that each ending of a job earns. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include <hasp/alloc.h>
#include <hasp/await.h>
#include <hasp/doc.h>

static const struct await_limits four = { .code = 4 };

static json_t *
make_job(const char *state, const char *kind, int code)
{
	return json_pack("{ss s{ss si s[]} s[{s[]}]}", "state", state, "result",
	    "kind", kind, "code", code, "steps", "outputs", "warnings");
}

static void
test_verdicts(void **state)
{
	static const struct {
		const char *state, *result;
		int code, status;
	} cases[] = {
		{ "delivered", "cc", 4, 0 },
		{ "delivered", "cc", 5, 3 },
		{ "delivered", "abend", 0, 4 },
		{ "delivered", "jcl-error", 0, 5 },
		{ "delivered", "refused", 0, 5 },
		{ "refused", "", 0, 5 },
		{ "delivered", "unknown", 0, 6 },
		{ "delivered", "a kind to come", 0, 6 },
		{ "delivered", "", 0, 6 },
		{ "output-held", "cc", 0, 6 },
		{ "receiving", "cc", 0, 6 },
		{ "doubt", "", 0, 6 },
		{ "lost", "", 0, 6 },
		{ "cancelled", "abend", 0, 6 },
	};

	(void)state;
	for (size_t i = 0; i < NITEMS(cases); i++) {
		json_t *job =
		    make_job(cases[i].state, cases[i].result, cases[i].code);

		assert_int_equal(
		    await_verdict(job, &four, true), cases[i].status);
		json_decref(job);
	}
}

static void
test_doubtful_output_is_never_success(void **state)
{
	static const char *const kinds[] = { "gap", "seam", "no-end",
		"truncated", "cancelled", "format", "a kind to come" };
	json_t *job = make_job("delivered", "cc", 0);
	json_t *warnings = json_object_get(
	    json_array_get(json_object_get(job, "outputs"), 0), "warnings");

	(void)state;
	for (size_t i = 0; i < NITEMS(kinds); i++) {
		json_array_append_new(
		    warnings, json_pack("{ss}", "kind", kinds[i]));
		assert_int_equal(await_verdict(job, &four, true), 6);
		json_array_clear(warnings);
	}
	json_array_append_new(
	    warnings, json_pack("{sssb}", "kind", "format", "harmless", true));
	assert_int_equal(await_verdict(job, &four, true), 0);
	doc_set_text(job, "incomplete", "a copy is missing");
	assert_int_equal(await_verdict(job, &four, true), 6);
	json_decref(job);
}

static void
test_silence_is_success_only_if_no_job_runs(void **state)
{
	json_t *job =
	    json_pack("{ss sn s[]}", "state", "delivered", "result", "outputs");

	(void)state;
	assert_int_equal(await_verdict(job, &four, true), 6);
	assert_int_equal(await_verdict(job, &four, false), 0);
	json_decref(job);
}

static void
test_limits_of_steps(void **state)
{
	static const struct {
		const char *limits[4];
		int code, status; /* a code of 0 is as JOBRC=LASTRC gives */
	} cases[] = {
		{ { "4" }, 8, 3 },
		{ { "8" }, 8, 0 },
		{ { "delete=8" }, 8, 3 },
		{ { "DELETE=8", "4" }, 8, 0 },
		{ { "DELETE=7", "4" }, 8, 3 },
		{ { "DELETE=8", "BUILD=4" }, 8, 0 },
		{ { "DELETE=8", "ASM=4" }, 8, 0 },
		{ { "DELETE=8", "BUILD=4", "BUILD.ASM=0" }, 8, 3 },
		{ { "DELETE=8", "BUILD=0", "ASM=4" }, 8, 0 },
		{ { "8", "ASM=0" }, 8, 3 },
		{ { "DELETE=12", "4" }, 12, 3 },
		{ { "GO=0" }, 0, 0 },
		{ { "DELETE=4" }, 0, 3 },
	};
	struct error error;

	(void)state;
	for (size_t i = 0; i < NITEMS(cases); i++) {
		json_t *job = make_job("delivered", "cc", cases[i].code);
		struct await_limits limits = { 0 };

		json_object_set_new(json_object_get(job, "result"), "steps",
		    json_pack("[{ss si} {ss si} {ss si}]", "name", "DELETE",
			"code", 8, "name", "BUILD.ASM", "code", 4, "name", "GO",
			"code", 0));
		for (const char *const *text = cases[i].limits; *text != NULL;
		     text++)
			assert_int_equal(
			    await_parse_max_cc(*text, &limits, &error), 0);
		assert_int_equal(
		    await_verdict(job, &limits, true), cases[i].status);
		json_decref(limits.steps);
		json_decref(job);
	}
}

static void
test_bad_limits(void **state)
{
	static const char *const texts[] = { "", "=4", "A=", "A=-1", "A=4096",
		"A B=4", "A=4=4", "four" };
	struct await_limits limits = { 0 };
	struct error error;

	(void)state;
	for (size_t i = 0; i < NITEMS(texts); i++)
		assert_int_equal(
		    await_parse_max_cc(texts[i], &limits, &error), -1);
	assert_null(limits.steps);
}

int
main(void)
{
	const struct CMUnitTest tests[] = { cmocka_unit_test(test_verdicts),
		cmocka_unit_test(test_doubtful_output_is_never_success),
		cmocka_unit_test(test_silence_is_success_only_if_no_job_runs),
		cmocka_unit_test(test_limits_of_steps),
		cmocka_unit_test(test_bad_limits) };

	return cmocka_run_group_tests(tests, NULL, NULL);
}
