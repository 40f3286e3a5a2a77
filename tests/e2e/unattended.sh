#!/bin/bash
# rjestat --check and --restart, as cron runs them.
# shellcheck source=tests/e2e/lib.bash
. "$(dirname "$0")/lib.bash"

cron() {
	env -i HASP_CONF="$HASP_CONF" "$(command -v rjestat)" "$@" </dev/null
}

# child_named NAME: the id of that daemon of line A.
child_named() {
	pgrep -P "$(cat "$SPOOL/hasppid")" -x "$1"
}

test_well_line_is_silent() {
	configure builtin
	haspinit
	exits 0 cron --check
	same '' "$(cat out err)"
	exits 0 cron --restart
	same '' "$(cat out err)"
}

test_host_down_is_told_and_not_restarted() {
	start_host --drained
	configure "tcp://127.0.0.1:$PORT"
	haspinit
	exits 1 cron --check --restart
	has out 'RJE to A is down'
	lacks out 'restarted'
}

test_stopped_line_stays_stopped() {
	configure builtin
	haspinit
	hasphalt
	exits 1 cron --check --restart
	same '' "$(cat out err)"
	exits 1 cron --check
	has out 'stopped by the operator'
}

is_dead() {
	cron --json | grep '"running":false'
}

test_dead_line_is_revived() {
	configure builtin
	haspinit
	kill -KILL "$(cat "$SPOOL/hasppid")" "$(child_named haspmain)" \
		"$(child_named haspdisp)"
	eventually is_dead
	exits 1 cron --check
	has out 'not running'
	exits 0 cron --check --restart
	has out 'has been restarted'
	echo x | copy_job AFTER | exits 0 send --wait
}

revives_hung() {
	configure builtin
	haspinit
	exits 0 cron --check
	kill -STOP "$(child_named "$1")"
	exits 1 rjestat --timeout 1 -cA "\$DA"
	has err 'answer'
	exits 0 cron --restart --timeout 2
	has out "has hung: $1"
	echo x | copy_job AFTER | exits 0 send --wait
}

test_hung_haspmain_is_revived() {
	revives_hung haspmain
}

test_hung_haspdisp_is_revived() {
	revives_hung haspdisp
}

run_tests "$@"
