#!/usr/bin/env bash
# The station against a host that misbehaves: each job runs once, and each
# output arrives once and whole.
# shellcheck disable=SC2016 # operator commands begin with a dollar sign
# shellcheck source=tests/e2e/lib.bash
. "$(dirname "$0")/lib.bash"

PROTOCOL=${PROTOCOL:-multileaving}

# begin HOST-OPTION...
begin() {
	start_host --protocol "$PROTOCOL" --operator console "$@"
	configure "tcp://127.0.0.1:$PORT" "protocol = \"$PROTOCOL\""
	haspinit
	seq -f 'DATA %04g THE QUICK BROWN FOX' 300 >data
}

ran_once() {
	same 1 "$(grep -c "HASP373 $1 " host.log)"
}

# whole FILE...: there is one, and it holds each line of the data once.
whole() {
	same 1 $#
	grep -ao 'DATA [0-9]* THE QUICK BROWN FOX' "$1" | diff data - ||
		fail "$1 is not the data"
	lacks "$1" '\*\*\*\*A|HASP170|JOB DELETED'
}

# survives JOB...: sends the deck; the fault must strike and do no harm.
survives() {
	local job
	exits 0 send --wait --timeout 50 deck
	has host.log FAULT
	for job; do
		ran_once "$job"
		whole prnt-"$job"-*
	done
}

one_job() {
	begin "$@"
	copy_job ONE <data >deck
	survives ONE
}

# Each job has 307 cards.
three_jobs() {
	local job
	begin "$@"
	for job in ONE TWO THREE; do
		copy_job "$job" <data
	done >deck
	survives ONE TWO THREE
}

punch_job() {
	begin "$@"
	copy_job ONE B <data >deck
	exits 0 send --wait --timeout 50 --punch text deck
	has host.log FAULT
	ran_once ONE
	whole pnch-ONE-*
	lacks err punched
}

# halt_at FAULT CLASS: sends a job, and returns when its output has halted.
halt_at() {
	begin --fault "$1"
	copy_job ONE "$2" <data >deck
	background send --wait --timeout 50 deck >out 2>err
	SENDER=$!
	eventually grep -q FAULT host.log
}

halt_in_a_listing() { halt_at halt-print=200 A; }

arrives_whole() {
	wait "$SENDER" || fail "send exited $?: $(cat err)"
	ran_once ONE
	whole prnt-ONE-*
}

# interfere COMMAND: the operator types it at the halted printer.
interfere() {
	halt_in_a_listing
	echo "$1" >console
}

test_drop_on_the_job_card() { one_job --fault drop-card=1; }
test_drop_in_a_deck() { one_job --fault drop-card=100; }
test_drop_on_the_last_card() { one_job --fault drop-card=307; }
test_drop_before_the_end_of_a_deck() { one_job --fault drop-before-eof; }
test_drop_after_the_end_of_a_deck() { one_job --fault drop-after-eof; }
test_drop_on_the_second_job_card() { three_jobs --fault drop-card=308; }
test_drop_behind_the_second_job_card() { three_jobs --fault drop-card=309; }
test_drop_in_the_second_job() { three_jobs --fault drop-card=450; }
test_drop_in_the_first_separator() { one_job --fault drop-print=3; }
test_drop_in_the_job_log() { one_job --fault drop-print=20; }
test_drop_in_a_listing() { one_job --fault drop-print=200; }
test_drop_on_the_last_block() { one_job --fault drop-last-block; }
test_drop_after_the_purge() { one_job --fault drop-output-eof; }
test_drop_in_a_punch_file() { punch_job --fault drop-punch=260; }
test_drop_before_a_punch_checkpoint() { punch_job --fault drop-punch=50; }
test_drop_again_and_again() {
	one_job --fault drop-print=150 --fault drop-print=160 \
		--fault drop-print=300
}
# The host starts a short listing from the top, and is cut a page further on.
test_drop_on_the_last_block_and_in_the_repeat() {
	begin --fault drop-last-block --fault drop-print=120
	sed -i 26q data
	copy_job ONE <data >deck
	survives ONE
}
test_drop_without_a_console() {
	three_jobs --no-console --fault drop-card=450 --fault drop-print=200
}
test_random_drops() { three_jobs --fault random=1,40; }

test_printer_backspaced() {
	interfere '$BR1.PR1'
	wait "$SENDER" && fail 'it passed for certain'
	same 6 $?
	whole prnt-ONE-*
}

test_printer_restarted() { interfere '$ER1.PR1'; arrives_whole; }
test_printer_interrupted() { interfere '$IR1.PR1'; arrives_whole; }
test_printer_repeated() { interfere '$NR1.PR1'; arrives_whole; }
test_line_restarted() { interfere '$ELNE1;SR1.PR1'; arrives_whole; }

test_printer_cancelled() {
	interfere '$CR1.PR1'
	wait "$SENDER" || true
	has prnt-ONE-1.txt 'DATA 0100'
	has err 'cancel|incomplete'
}

test_printer_spaced_forward() {
	interfere '$FR1.PR1'
	wait "$SENDER" || true
	has prnt-ONE-1.txt 'DATA 0100'
	has err 'after line [0-9]+ the host.s operator skipped part of it'
}

# at_the_punch COMMAND: the operator types it at a punch that has halted.
at_the_punch() {
	halt_at halt-punch=150 B
	echo "$1" >console
	wait "$SENDER" && fail 'it passed for whole'
	same 6 $?
}

test_punch_cancelled() {
	at_the_punch '$CR1.PU1'
	has err 'punched 300 cards, and 148 came: .* cancelled'
}

test_punch_restarted() {
	at_the_punch '$ER1.PU1'
	has err 'punched 300 cards, and 448 came: .* restarted'
}

# A lace card, and a blank card behind it and behind each data set.
test_the_hosts_own_cards_are_not_counted() {
	begin
	{
		echo FIRST | copy_job ONE B
		echo SECOND | copy_job ONE B | sed 1d
	} | exits 0 send --wait --punch text
	same 6 "$(wc -l <pnch-ONE-1.txt)"
	lacks err punched
}

test_host_killed_in_a_listing() {
	halt_in_a_listing
	kill -KILL "$HOST_PID"
	start_host --protocol "$PROTOCOL"
	arrives_whole
}

run_tests "$@"
