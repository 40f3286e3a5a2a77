#!/usr/bin/env bash
# A hercules line, harmed at each step of each commit in turn.
# shellcheck source=tests/e2e/harm.bash
. "$(dirname "$0")/harm.bash"

# In place of harm.bash's own.  Only the log can divide this punch.
start_afresh() {
	cd "$WORK" || exit
	rm -rf spool host host.log here devices
	mkdir here devices
	cd here || exit
	PORT=0
	start_host --first-job 1 --protocol hercules --folder "$WORK/devices" \
		--console-log log --punch pch,nosep --printer prt --jam-time 0
	configure "tcp://127.0.0.1:$PORT" 'strip-lace = true' 'punch = "text"' \
		'protocol = "hercules"' 'console-log = "~/devices/log"' \
		'stream "pr1" { device = "~/devices/prt" }' \
		'stream "pu1" { device = "~/devices/pch" }'
}

test_power_cut() { every_step harm_station power $((2 * STRIDE - 1)); }
test_one_killed() { every_step harm_station kill $((3 * STRIDE - 2)); }
test_disk_full() { every_step harm_station enospc $((3 * STRIDE - 2)); }

run_tests "$@"
