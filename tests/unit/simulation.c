/*
 * A station against a host, on a bad line.  SEEDS in the environment says how
 * many runs to make of each discipline, and FIRST_SEED where to start.  A
 * single run shows its frames.
 */
#include <inttypes.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdlib.h>

#include <cmocka.h>

#include "../support/simulation.h"

static uint64_t
from_environment(const char *name, uint64_t usual)
{
	const char *value = getenv(name);

	return value == NULL ? usual : strtoull(value, NULL, 10);
}

static void
run_seeds(enum link_protocol protocol, enum weather weather, bool dedicated)
{
	uint64_t first = from_environment("FIRST_SEED", 1);
	uint64_t seeds = from_environment("SEEDS", 2000);
	struct outcome sum = { 0 };

	for (uint64_t seed = first; seed < first + seeds; seed++) {
		struct scenario scenario = { seed, protocol, weather,
			.verbose = seeds == 1, .dedicated = dedicated };
		struct outcome outcome = simulate(&scenario);

		if (outcome.fault != NULL)
			fail_msg("%s, seed %" PRIu64 ", at %" PRIu64 " ms: %s",
			    link_protocol_name(protocol), seed, outcome.ms,
			    outcome.fault);
		sum.records += outcome.records;
		sum.calls += outcome.calls;
		sum.timeouts += outcome.timeouts;
		sum.resumptions += outcome.resumptions;
		sum.restarts += outcome.restarts;
	}
	print_message("%" PRIu64 " records, %" PRIu64 " calls, %" PRIu64
		      " time-outs\n",
	    sum.records, sum.calls, sum.timeouts);
	assert_true(seeds < 100 || (sum.calls > seeds && sum.timeouts > seeds));
	if (dedicated && seeds >= 100)
		assert_true(
		    sum.resumptions > seeds / 10 && sum.restarts > seeds / 10);
}

static void
multileaving_loses_nothing(void **state)
{
	(void)state;
	run_seeds(LINK_MULTILEAVING, ROUGH, false);
}

/* Where no acknowledgement can be trusted, a gap is at least always noticed. */
static void
multileaving_hides_no_gap(void **state)
{
	(void)state;
	run_seeds(LINK_MULTILEAVING, HOSTILE, false);
}

static void
a_2770_loses_nothing(void **state)
{
	(void)state;
	run_seeds(LINK_2770, ROUGH, false);
}

static void
a_2780_loses_nothing(void **state)
{
	(void)state;
	run_seeds(LINK_2780, ROUGH, false);
}

static void
a_3780_loses_nothing(void **state)
{
	(void)state;
	run_seeds(LINK_3780, ROUGH, false);
}

/* Its host goes on in the next call, and would run half a job if it could. */
static void
a_dedicated_line_loses_nothing(void **state)
{
	(void)state;
	run_seeds(LINK_3780, ROUGH, true);
	run_seeds(LINK_2780, ROUGH, true);
}

/*
 * The least time: the shortest records, packed without a gap into blocks of
 * 400 bytes.  Each has 8 bytes of its own and 6 of SYN, CRC and PAD, and is
 * answered by a block or, failing that, by the 6 bytes of an ACK0.
 */
static double
least_ms(const struct outcome *outcome)
{
	double up = (double)outcome->strings[LINK_STATION] / 392;
	double down = (double)outcome->strings[LINK_HOST] / 392;
	double acks = up > down ? up - down : down - up;

	return ((up + down) * 406 + acks * 6) * 8 * 1000 / 9600;
}

static void
fills_a_9600_line(void **state)
{
	static const unsigned work[][2] = { { 5000, 0 }, { 0, 5000 },
		{ 5000, 3000 } };

	(void)state;
	for (size_t i = 0; i < sizeof(work) / sizeof(*work); i++) {
		struct scenario scenario = { 1, LINK_MULTILEAVING, CALM,
			work[i][0], work[i][1], false, false };
		struct outcome outcome = simulate(&scenario);
		double share = least_ms(&outcome) / (double)outcome.ms;

		print_message("%u cards and %u lines: %.1f%% of the line\n",
		    work[i][0], work[i][1], 100 * share);
		assert_null(outcome.fault);
		assert_int_equal(outcome.records, work[i][0] + work[i][1]);
		assert_int_equal(outcome.idle_acks, 0);
		assert_int_equal(outcome.slack_blocks, 0);
		assert_true(share >= 0.97 && share <= 1);
	}
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(multileaving_loses_nothing),
		cmocka_unit_test(multileaving_hides_no_gap),
		cmocka_unit_test(a_2770_loses_nothing),
		cmocka_unit_test(a_2780_loses_nothing),
		cmocka_unit_test(a_3780_loses_nothing),
		cmocka_unit_test(a_dedicated_line_loses_nothing),
		cmocka_unit_test(fills_a_9600_line),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
