#!/usr/bin/env bash
# The disk fails the real programs at each step of each commit in turn.
# shellcheck source=tests/e2e/harm.bash
. "$(dirname "$0")/harm.bash"

test_disk_full() { every_step harm_station enospc "$STRIDE"; }
test_disk_error() { every_step harm_station eio "$STRIDE"; }

run_tests "$@"
