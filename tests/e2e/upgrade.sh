#!/usr/bin/env bash
# A spool that release 1.0's own programs left in mid-work opens and finishes.
# shellcheck source=tests/e2e/harm.bash
. "$(dirname "$0")/harm.bash"
# shellcheck source=tests/e2e/release.bash
. "$(dirname "$0")/release.bash"

both_filed() { compgen -G 'pnch-*' && compgen -G 'prnt-PUNCH-*'; }
struck_or_done() { [ -s "$WORK/struck" ] || both_filed; }

# leave_mid_work STEP: release 1.0 is killed there.
leave_mid_work() {
	start_afresh
	old send --key once "$WORK/deck" 2>/dev/null
	: >"$WORK/struck"
	background saboteur all "$1" "$OLD_TOP/build/bin/haspinit" \
		>"$WORK/struck" 2>"$WORK/init.log"
	eventually struck_or_done
	STRUCK=$(cat "$WORK/struck")
	[ -n "$STRUCK" ] || kill "$!"
	wait "$!" || true
	same 'hasp spool 1' "$(cat "$SPOOL/format")"
}

finishes() {
	haspinit >/dev/null
	(await xmit1) 2>"$WORK/wait.log" || fail "$1: $(cat "$WORK/wait.log")"
	send --wait --timeout 60 --key once "$WORK/deck" >/dev/null 2>&1
	(expect_each_once all) || fail "$1"
	same 'hasp spool 2' "$(cat "$SPOOL/format")"
	haspctl verify >"$WORK/verified" || fail "$1: $(cat "$WORK/verified")"
	stop_all
}

killed_at() {
	leave_mid_work "$2"
	finishes "release 1.0 killed at step $2, $STRUCK"
}

test_release_1_killed_at_each_step() {
	build_release_1
	every_step killed_at all "$STRIDE"
}

# The first job is over and the second is queued, so lost records would show.
migration_harmed_at() {
	start_afresh
	old send --key once "$WORK/deck" 2>/dev/null
	old haspctl hold A xmit1 >/dev/null
	old haspctl release A xmit1.1 >/dev/null
	old haspinit
	old rjestat --wait xmit1.1 --timeout 60 >/dev/null 2>&1
	old hasphalt >/dev/null
	old haspctl release A xmit1.2 >/dev/null
	STRUCK=$(saboteur "$1" "$2" rjestat 2>/dev/null) || true
	finishes "$1 at step $2 of the migration, $STRUCK"
}

test_a_power_cut_at_each_step_of_the_migration() {
	build_release_1
	every_step migration_harmed_at power "$SHORT_STRIDE"
}

test_a_full_disk_at_each_step_of_the_migration() {
	build_release_1
	every_step migration_harmed_at enospc "$STRIDE"
}

test_release_1_runs_on_until_it_is_halted_and_is_then_shut_out() {
	build_release_1
	configure builtin
	old haspinit
	echo 'new sender' | copy_job NEW | exits 0 send --wait --timeout 60
	has out 'new sender'
	hasphalt
	haspinit
	hasphalt
	cp "$SPOOL/jobsout" before
	exits 1 old haspinit
	has err 'not spool format 1'
	cmp before "$SPOOL/jobsout"
}

run_tests "$@"
