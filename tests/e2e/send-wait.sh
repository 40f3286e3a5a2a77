#!/usr/bin/env bash
# send --wait, and the faults that users of other tools met, end to end.
# shellcheck source=tests/e2e/decks.bash
. "$(dirname "$0")/decks.bash"

start() {
	start_host "$@"
	configure "tcp://127.0.0.1:$PORT"
	haspinit
}

# ending NAME PARM: a job that ends with that condition code or abend.
ending() {
	printf '%s\n' "//$1 JOB (1),TEST,MSGCLASS=A" "//GO EXEC PGM=HASPCODE,PARM=$2"
}

test_exit_statuses() {
	start
	exits 0 send --wait < <(ending GOOD 0)
	has err '^GOOD \(JOB 1\): CC 0000 \(GO CC 0000\)$'
	cmp out prnt-GOOD-1.txt
	exits 3 send --wait < <(ending WARN 4)
	exits 0 send --wait --max-cc 4 < <(ending WARN 4)
	exits 4 send --wait --max-cc 4 < <(ending BAD S0C7)
	has err '^BAD .*: ABEND S0C7'
	has err '^  .*IEF450I'
	exits 5 send --wait <<<"$J"$'\n//S EXEK PGM=X'
	has err 'JCL ERROR'
	has err '^  .*IEF'
}

test_several_jobs() {
	start
	exits 4 send --wait < <(ending SAME 8 && ending SAME U0100 && ending SAME 0)
	has err '^SAME \(JOB 1\): CC 0008'
	has err '^SAME \(JOB 2\): ABEND U0100'
	has err '^SAME \(JOB 3\): CC 0000'
	cat prnt-SAME-[123].txt | sort | cmp - <(sort out)
}

test_text_comes_back() {
	local page
	start
	printf '%s\n' 'A||B' '[]^!' 'Hello é' "$(printf '%-71sX00000010' x)" >data
	for page in 037 1047 500; do
		exits 0 send --wait --codepage "$page" < <(copy_job COPY <data)
		tail -n 4 out | tr -d '\f' | cmp - data
	done
	seq -f 'CARD %.0f' 100000 >data
	exits 0 send --wait < <(copy_job LONG <data)
	tr -d '\f' <out | grep '^CARD' | cmp - data
}

test_binary_comes_back() {
	start
	for i in $(seq 0 319); do
		printf '%b' "\\x$(printf %02x $((i % 256)))"
	done >object
	echo '~ -r object' | copy_job PUNCH B >j
	exits 0 send --wait --punch ebcdic --strip-lace j
	cmp object pnch-PUNCH-1.*
}

test_a_printed_failure_is_no_failure() {
	start
	exits 4 send --wait < <(ending COPY S0C7)
	cut -c 1-80 out | tr -d '\f' >failed
	exits 0 send --wait --literal < <(copy_job COPY <failed)
}

test_a_repeated_key_follows_the_first_deck() {
	start
	exits 3 send --wait --key once < <(ending FIRST 4)
	lacks err 'same key'
	exits 3 send --wait --key once < <(ending AGAIN 0)
	has err 'xmit1 has the same key'
	has err '^FIRST \(JOB 1\): CC 0004'
	cmp out prnt-FIRST-1.txt
}

test_no_result() {
	start --listing "$TOP/tests/listings/host-stopped-in-step-2-warm-start.txt"
	exits 6 send --wait < <(ending T1 0)
	has err '^T1 .*: NO RESULT'
	has err 'does not say that it ended'
}

test_a_sound_scan() {
	start
	exits 0 send --wait <<<$'//SCAN JOB (1),T,TYPRUN=SCAN\n//S EXEC PGM=IEFBR14'
}

test_a_printer_that_wants_forms() {
	local waiter
	start --auto-forms
	echo x | copy_job FORMS '(A,,WIDE)' >j
	background send --wait j >listing 2>said
	waiter=$!
	eventually grep -q 'waiting for forms WIDE' said
	rjestat -cA "\$SR1.PR1"
	exits 0 wait "$waiter"
}

test_ordered_decks_do_not_overtake() {
	start_host --readers 2
	configure "tcp://127.0.0.1:$PORT" 'readers = 2'
	seq 20000 | copy_job BIG | send -x
	ending SMALL 0 | send -x
	haspinit
	exits 0 rjestat --wait SMALL
	same 'BIG SMALL' "$(grep -oP 'HASP373 \K\w+' host.log | xargs)"
}

test_held_output() {
	start
	exits 6 send --wait <<<$'//HELD JOB (1),T,MSGCLASS=H\n//S EXEC PGM=IEFBR14'
	has err '^HELD .*ended.* held'
}

test_waits_for_the_line() {
	local waiter
	configure builtin
	exits 6 send --wait --timeout 0.2 < <(ending FIRST 0)
	has err 'A is not running; .haspinit A. starts it'
	has err 'timed out; the job goes on'
	ending SECOND 4 >j
	background send --wait j >listing 2>said
	waiter=$!
	eventually grep -q 'not running' said
	haspinit
	exits 3 wait "$waiter"
	same 1 "$(grep -c 'not running' said)"
	cmp listing prnt-SECOND-2.txt
	eventually test -f prnt-FIRST-1.txt
}

test_an_interrupt_leaves_the_job() {
	local waiter
	configure builtin
	ending LEFT 0 >j
	background env --default-signal=INT send --wait j 2>said
	waiter=$!
	eventually grep -q 'not running' said
	kill -INT "$waiter"
	exits 130 wait "$waiter"
	has said 'interrupted; the job goes on.*rjestat --wait xmit1 A'
	haspinit
	exits 0 rjestat --wait xmit1 A
}

test_outlasts_a_restart() {
	local waiter
	start --operator operator
	echo "\$PI" >operator
	ending SLOW 0 >j
	background send --wait j >listing 2>said
	waiter=$!
	eventually eval 'rjestat --json | grep -q acknowledged'
	hasphalt
	eventually grep -q 'not running' said
	echo "\$SI" >operator
	haspinit
	exits 0 wait "$waiter"
	cmp listing prnt-SLOW-1.txt
}

test_finished_before_a_halt() {
	local waiter
	configure builtin
	ending QUICK 0 >j
	background send --wait j >listing 2>said
	waiter=$!
	eventually grep -q 'not running' said
	kill -STOP "$waiter"
	haspinit
	eventually test -f prnt-QUICK-1.txt
	eventually eval 'rjestat --json | grep -q delivered'
	hasphalt
	kill -CONT "$waiter"
	exits 0 wait "$waiter"
	cmp listing prnt-QUICK-1.txt
}

test_output_kept_in_the_spool() {
	start
	exits 0 send --wait < <(ending KEPT 0 && echo "//* usr=($(id -un),no/such/file)")
	has err 'print: kept as .*/job/'
	has out 'IEF142I KEPT'
}

test_json_and_closed_pipe() {
	start
	exits 3 send --wait --json < <(ending DATA 4)
	same 1 "$(wc -l <out)"
	has out '"state": ?"delivered".*"text": ?"CC 0004".*"status": ?3'
	seq 20000 | copy_job BIG | send --wait 2>err | head -n 1 >/dev/null
	same 0 "${PIPESTATUS[2]}"
}

test_progress_on_a_terminal() {
	start
	ending SHOWN 0 >j
	at_terminal 'send --wait j >/dev/null' </dev/null
	has screen 'SHOWN \(JOB 1\): (acknowledged|running|receiving)'
}

run_tests "$@"
