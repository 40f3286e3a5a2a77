#!/usr/bin/env bash
# The ledger's simulation must go red when any one rule of proof is taken out.
# COMPILE and LIBRARIES are the build's own, and `make soak` sets them.
# shellcheck source=tests/e2e/lib.bash
. "$(dirname "$0")/../e2e/lib.bash"

# without FILE FUNCTION VALUE: that function of the ledger just returns it.
without() {
	local seed
	sed "/^$2(/,/^{/s/^{/{ return $3;/" "$TOP/src/ledger/$1.c" >mutant.c
	! cmp -s mutant.c "$TOP/src/ledger/$1.c" || fail "$1.c has no $2"
	# shellcheck disable=SC2086 # each is a list of words
	(cd "$TOP" && $COMPILE -w -Isrc/ledger -o "$WORK/mutant" "$WORK/mutant.c" \
		"$BUILD/obj/tests/unit/ledger-world.o" \
		"$BUILD"/lib/lib{test,suite,hasp}.a $LIBRARIES)
	SEEDS=20000 exits 1 ./mutant
	seed=$(sed -n 's/^seed \([0-9]*\):.*/\1/p' out)
	grep '^seed' out || fail "it failed for no seed: $(cat err)"
	FIRST_SEED=$seed SEEDS=1 exits 0 "$BUILD/tests/unit/ledger-world"
}

test_a_missing_tag() { without proof lacks_tag false; }
test_another_programmer() { without proof programmer_fits true; }
test_a_lace_cards_number() { without proof number_proves true; }
test_a_second_suspect() { without proof is_rival false; }
test_a_job_that_had_not_ended() { without proof was_silent false; }
test_another_name() { without try try_fits true; }
test_parts_of_two_makers() { without parts has_one_maker true; }
test_a_stale_receipt() { without admit unsettled_namesake NULL; }
test_outputs_that_could_be_confused() { without admit rival NULL; }
test_an_output_still_unclaimed() { without fate is_suspected false; }
test_a_record_not_yet_stored() { without action is_stored true; }

run_tests "$@"
