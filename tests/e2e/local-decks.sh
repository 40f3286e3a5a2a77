#!/usr/bin/env bash
# A hercules line: decks and commands into the card reader.
# shellcheck disable=SC2016 # operator commands begin with a dollar sign
# shellcheck source=tests/e2e/local.bash
. "$(dirname "$0")/local.bash"

test_senders_at_once_through_a_busy_reader() {
	local n senders=()
	local_host --busy
	local_line
	for n in {1..12}; do
		echo "ONLY $n" | copy_job "J$n" | send --wait >"out$n" 2>"err$n" &
		senders+=("$!")
	done
	for n in {1..12}; do
		wait "${senders[n - 1]}" || fail "$(cat "err$n")"
		same "ONLY $n" "$(grep -ao 'ONLY [0-9]*' "out$n")"
		ran "J$n" 1
	done
}

test_cut_deck_runs_once_and_its_half_is_cleared() {
	local_host --fault drop-card=40 --jam-time 10
	local_line
	run CUT 20000
	ran CUT 1
	host_says 'HASP250 CUT ' 2
	only prnt-CUT
}

test_own_affinity_does_not_open_the_gate() {
	local_host --fault drop-card=40 --jam-time 10
	local_line
	numbered 20000 | copy_job OWN | sed '1a/*JOBPARM SYSAFF=*,ROOM=MINE' >job
	exits 0 send --wait --timeout 50 job
	intact out 20000
	ran OWN 1
}

test_no_gate() {
	local_host
	local_line "$PRINTER" 'gate = false'
	run OPEN 5000
	lacks out SYSAFF
}

test_reset_for_a_receipt_is_not_sent_again() {
	local_host --fault drop-after-eof
	local_line
	run ONCE
	run NEXT
	ran ONCE 1
}

test_reader_not_started() {
	local_host --drained
	local_line
	numbered 3 | copy_job LATE | send
	explains 'not started, which \$S ?RDR1'
	operator '$SRDR1'
	await LATE
	ran LATE 1
}

test_reader_jammed_by_somebody_else() {
	local_host --fault jam
	echo '//*' | timeout 1 host-deck "$PORT" || :
	local_line
	numbered 3 | copy_job STUCK | send
	explains 'jammed, which \$S ?RDR1'
	operator '$SRDR1'
	await STUCK
	ran STUCK 1
}

test_host_is_down_at_first() {
	PORT=$(freeport)
	local_line
	numbered 3 | copy_job EARLY | send
	explains 'card reader cannot be reached.*refused'
	local_host
	await EARLY
	ran EARLY 1
}

binary_job() {
	printf '%b' "$(printf '\\x%02x' {0..255} {192..255})" >cards
	copy_job BINARY B </dev/null | grep -v '^/\*' |
		dd conv=ebcdic,block cbs=80 status=none | cat - cards >deck
}

test_binary_deck_needs_an_ebcdic_reader() {
	local_host --ebcdic-port-file port2 --punch pch00d.txt,ebcdic
	binary_job
	local_line "$PRINTER"
	exits 1 send --ebcdic deck
	has err 'ebcdic = true'
	configure_local "$PRINTER" "$LOG" 'punch = "ebcdic"' \
		'stream "pu1" { device = "~/pch00d.txt" ebcdic = true }' \
		"stream \"rd2\" { device = \"tcp://127.0.0.1:$(<port2)\" ebcdic = true }"
	haspctl reload A
	exits 0 send --wait --timeout 50 --ebcdic deck
	cmp cards pnch-BINARY-*
}

test_commands_go_by_cards() {
	local_host
	local_line
	printf '%s\n' '//NAP JOB' '//S EXEC PGM=HASPWAIT,PARM=600000' | send
	host_says 'HASP373 NAP'
	exits 0 rjestat -cA '$DA'
	has out 'NAP +EXECUTING'
	exits 0 rjestat --cancel NAP
	host_says 'HASP250 NAP'
}

test_reader_by_a_command() {
	local_host
	cat >reader <<-END
		#!/bin/sh
		[ -e $WORK/tried ] || { cat >$WORK/tried; exit 75; }
		exec host-deck $PORT
	END
	chmod +x reader
	READER=exec:$WORK/reader local_line
	run PIPED
	has tried 'SYSAFF=ANY'
	ran PIPED 1
}

test_command_that_fails_is_quoted() {
	local_host
	READER='exec:echo no such container >&2; exit 1' local_line
	numbered 3 | copy_job NEVER | send
	explains 'status 1: no such container'
}

test_bsc_line_at_a_card_reader() {
	local_host
	configure "tcp://127.0.0.1:$PORT" 'timeout = 3'
	haspinit
	explains 'card reader.*protocol = "hercules"'
}

run_tests "$@"
