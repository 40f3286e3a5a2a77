#!/usr/bin/env bash
# send, harmed at each step of queueing a deck in turn.
# shellcheck source=tests/e2e/harm.bash
. "$(dirname "$0")/harm.bash"

test_send_power_cut() { every_step harm_send power 1; }
test_send_disk_full() { every_step harm_send enospc 1; }

run_tests "$@"
