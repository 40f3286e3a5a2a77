#!/usr/bin/env bash
# The real programs, harmed at each step of each commit in turn.
# shellcheck source=tests/e2e/harm.bash
. "$(dirname "$0")/harm.bash"

test_power_cut() { every_step harm_station power "$SHORT_STRIDE"; }
test_all_killed() { every_step harm_station all "$STRIDE"; }
test_one_killed() { every_step harm_station kill "$STRIDE"; }

run_tests "$@"
