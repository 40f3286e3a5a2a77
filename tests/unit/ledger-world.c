/*
 * The ledger against hosts that know the truth.  SEEDS in the environment says
 * how many worlds to make, and FIRST_SEED where to start.  The first that goes
 * wrong is run again to tell its story, as a single one always is, and ends the
 * test unless FAULTS asks for more.
 */
#include <inttypes.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdlib.h>

#include <cmocka.h>

#include "../support/world.h"

static uint64_t
from_environment(const char *name, uint64_t usual)
{
	const char *value = getenv(name);

	return value == NULL ? usual : strtoull(value, NULL, 10);
}

static void
output_goes_only_to_its_job(void **state)
{
	uint64_t first = from_environment("FIRST_SEED", 1);
	uint64_t seeds = from_environment("SEEDS", 2000), faults = 0;
	uint64_t most = from_environment("FAULTS", 1);
	char name[] = "jes2";
	struct error error;
	struct dialect *dialect = dialect_open(&(struct line){ .name = name,
						   .dialect = name,
						   .inbox = name + 4,
						   .command_card = name + 4 },
	    &error);
	struct tally tally = { 0 }, again = { 0 };

	(void)state;
	for (uint64_t seed = first; seed < first + seeds && faults < most;
	     seed++) {
		const char *fault =
		    world_run(dialect, seed, seeds == 1, &tally);

		if (fault != NULL && faults++ == 0 && seeds > 1)
			world_run(dialect, seed, true, &again);
		if (fault != NULL)
			print_message("seed %" PRIu64 ": %s\n", seed, fault);
	}
	dialect_close(dialect);
	print_message("%" PRIu64 " jobs, %" PRIu64 " drops, %" PRIu64
		      " crashes, %" PRIu64 " commands; %" PRIu64 " of %" PRIu64
		      " parts kept for want of proof; %" PRIu64
		      " jobs in doubt\n",
	    tally.jobs, tally.drops, tally.crashes, tally.commands, tally.kept,
	    tally.parts, tally.doubts);
	print_message("with separators, %" PRIu64 " of %" PRIu64 "\n",
	    tally.unproved, tally.separated);
	assert_int_equal(faults, 0);
	assert_true(seeds < 1000 || tally.unproved * 200 < tally.separated);
	assert_true(
	    seeds < 100 || (tally.drops > seeds && tally.crashes > seeds / 4));
}

int
main(void)
{
	const struct CMUnitTest tests[] = { cmocka_unit_test(
	    output_goes_only_to_its_job) };

	return cmocka_run_group_tests(tests, NULL, NULL);
}
