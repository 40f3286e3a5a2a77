#!/usr/bin/env bash
# Each opening of a file fails in turn, as when descriptors run out.
# shellcheck source=tests/e2e/harm.bash
. "$(dirname "$0")/harm.bash"

test_the_station() { every_step harm_station emfile "$STRIDE"; }
test_send() { every_step harm_send emfile 1; }
test_an_answer_from_the_spool() { every_step harm_rjestat emfile 1; }

run_tests "$@"
