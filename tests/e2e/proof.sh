#!/usr/bin/env bash
# Whose output is whose, on a bad day, where separators name it.
# shellcheck disable=SC2016 # operator commands begin with a dollar sign
# shellcheck source=tests/e2e/lib.bash
. "$(dirname "$0")/lib.bash"
# shellcheck source=tests/e2e/proof.bash
. "$(dirname "$0")/proof.bash"

test_a_backup_host_gives_the_same_number() {
	local first backup
	start_host --spool backup
	backup=$HOST_PID
	SETTINGS=("backup = { \"tcp://127.0.0.1:$PORT\" }")
	PORT=0 begin
	first=$(cat port)
	haspinit
	job ann 5 B | held | submit ann
	eventually is_numbered ANN
	kill "$HOST_PID"
	job bob 7 B | submit bob
	ends bob
	has host.log 'JOB +1 .HASP100 BOB'
	PORT=$first start_host --operator console
	kill "$backup"
	central '$AJ1'
	ends ann
	gets ann pnch 5
	gets bob pnch 7
}

# stranger_takes_her_number COMMAND: which leaves number 1 free.
stranger_takes_her_number() {
	begin --last-job 1
	haspinit
	job ann 5 B | held | submit ann
	eventually is_numbered ANN
	hasphalt
	central "$1"
	job stranger 9 B | stranger
	logged 'JOB +1 .HASP395 STRANGER'
	haspinit
	ends ann '5|6'
	loses_nothing stranger 9
	keeps_apart ann
}

test_a_strangers_punch_after_a_wrap() { stranger_takes_her_number '$PJ1'; }
test_a_strangers_punch_after_a_cold_start() { stranger_takes_her_number cold; }

# her_half_is_not_her_result HOST-OPTION...
her_half_is_not_her_result() {
	begin --no-console --fault drop-card=100 "$@"
	haspinit
	job ann 300 | submit ann
	ends ann
	gets ann prnt 300
	runs ANN 1
	has host.log 'HASP119 ANN'
}

test_a_lost_acknowledgement() { her_half_is_not_her_result --fault lose-message; }
test_a_stale_acknowledgement() { her_half_is_not_her_result --message-delay 700; }

test_a_namesakes_cancelled_listing_after_doubt() {
	begin --no-console --fault drop-after-eof --fault lose-message
	central '$PR1.PR1'
	job stranger 3 A SAME | held | stranger
	central '$CJ1'
	haspinit
	job ann 5 A SAME | submit ann
	logged 'FAULT drop-after-eof'
	central '$SR1.PR1'
	ends ann '0|6'
	loses_nothing ann 5
	runs SAME 1
}

test_a_drop_within_block_letters() {
	begin --separator-lines 33
	central '$PR1.PR1'
	job ann 5 | submit ann
	haspinit
	logged 'HASP395 ANN'
	central '$SR1.PR1'
	logged 'HASP250 ANN'
	central 'fault drop-print=8'
	job bob 7 | submit bob
	ends ann
	ends bob
	has host.log FAULT
	gets ann prnt 5
	gets bob prnt 7
}

test_descriptors_run_out() {
	local who waiters=() senders=(ann bob cyd dee eve)
	begin
	central '$PR1.PR1'
	(ulimit -n 48 && haspinit)
	for who in "${senders[@]}"; do
		job "$who" 20 | submit "$who"
	done
	logged 'HASP395 EVE'
	for _ in {1..60}; do
		background rjestat --wait "$(deck_of ann)" --timeout 50 >/dev/null 2>&1
		waiters+=($!)
	done
	central '$SR1.PR1'
	logged 'HASP250 EVE'
	kill "${waiters[@]}" 2>/dev/null || true
	for who in "${senders[@]}"; do
		ends "$who"
		gets "$who" prnt 20
	done
}

test_punch_that_is_cut_after_the_listing() {
	begin --fault halt-punch=150 --fault drop-punch=250 --fault drop-punch=420
	haspinit
	job ann 400 B | submit ann
	eventually test -f ann/prnt-ANN-1.txt
	central '$SR1.PU1'
	ends ann
	gets ann pnch 400
	same '' "$(ls -A "$SPOOL/job")"
}

test_copies() {
	begin
	haspinit
	job ann 5 | with '/*JOBPARM COPIES=2' | submit ann
	ends ann
	same "$(data ann 5 && data ann 5)" "$(lines_in ann)"
}

test_cancelling_a_job_that_is_printing() {
	begin --fault halt-print=200
	haspinit
	job ann 2000 | submit ann
	logged FAULT
	exits 0 rjestat --cancel ANN
	logged 'HASP250 ANN'
	ends ann 6
	! lines_in ann "$SPOOL/job" | grep -q 'LINE 2000' || fail "it printed to its end"
}

test_a_tiny_job_asks_little() {
	begin
	haspinit
	job ann 1 | submit ann
	ends ann
	central '$DA'
	logged 'NO ACTIVE JOBS'
	(($(grep -c HASP249 host.log) <= 3)) || fail "$(grep HASP249 host.log)"
}

run_tests "$@"
