#!/usr/bin/env bash
# A hercules line: our listings out of a printer that is everybody's.
# shellcheck disable=SC2016 # operator commands begin with a dollar sign
# shellcheck source=tests/e2e/local.bash
. "$(dirname "$0")/local.bash"

test_takes_only_its_own() {
	local_host
	echo BEFORE | stranger SAME
	local_line "$PRINTER"
	echo DURING | stranger OTHER
	run SAME
	only prnt-SAME
	lacks prnt-SAME-* 'BEFORE|DURING'
	same '' "$(ls "$SPOOL/job")"
}

# as_over_bsc [HOST-OPTION...]
as_over_bsc() {
	printf '%s\n' '1one' ' two' '0three' '+THREE' '-four' '1five|' |
		copy_job ASA 'A,DCB=RECFM=FA' >job
	start_host
	start_line 'tag = false'
	send --wait job | sed -n '/one$/,$p' >expected
	hasphalt
	kill_host
	PORT=0 && local_host "$@"
	local_line "$PRINTER"
	send --wait job | sed -n '/one$/,$p' | cmp - expected
	has expected 'five\|'
}

test_carriage_of_3_13() { as_over_bsc --bytewise; }
test_carriage_of_hyperion() { as_over_bsc --hyperion; }
test_carriage_with_crlf() { as_over_bsc --hyperion --crlf; }

# submit_and_halt NAME: its output is printed while the line is halted.
submit_and_halt() {
	numbered 3 | copy_job "$1" | sed '1s/$/,TYPRUN=HOLD/' | send
	host_says "HASP100 $1 "
	hasphalt
	operator "\$A'$1'"
	host_says "HASP250 $1 "
}

test_catches_up_after_a_halt() {
	local_host
	local_line
	run FIRST
	submit_and_halt SECOND
	haspinit
	await SECOND
	only prnt-FIRST prnt-SECOND
}

# restarts [HOST-OPTION...]: the file is emptied, or written over from its top.
restarts() {
	local_host "$@"
	local_line "$PRINTER"
	run LONG 300
	kill_host
	local_host "$@"
	run AFTER
	run MORE 600
	run LAST
	only prnt-AFTER prnt-LAST prnt-LONG prnt-MORE
}

test_file_emptied_at_first_print() { restarts; }
test_file_emptied_at_start() { restarts --hyperion; }
test_file_written_over() { restarts --noclear; }

# The job stays open, as some of its output is held.
test_file_replaced_by_a_longer_copy() {
	local_host
	local_line
	printf '%s\n' '//TWICE JOB' '//S EXEC PGM=HASPLIST,PARM=3' \
		'//SYSUT2 DD SYSOUT=A' '//T EXEC PGM=HASPLIST,PARM=3' \
		'//SYSUT2 DD SYSOUT=A,HOLD=YES' | send
	filed 'prnt-TWICE-*'
	{ echo 'A NEW TOP' && cat prt00e.txt; } >copy
	mv copy prt00e.txt
	logged 'emptied or replaced'
	kill_host
	local_host
	run AFTER
	only prnt-AFTER prnt-TWICE
}

test_file_absent_or_unfit() {
	local_host
	local_line 'stream "pr1" { device = "~/link" }'
	explains 'pr1: cannot read .*/link: No such file'
	mkdir link
	explains 'Is a directory'
	numbered 3 | copy_job LATE | send
	host_says 'HASP250 LATE'
	rmdir link
	ln -s prt00e.txt link
	await LATE
}

# reprints [HOST-OPTION...]: Hercules dies in mid-listing.
reprints() {
	local_host --fault drop-print=400 "$@"
	local_line
	numbered 1000 | copy_job WARM | send
	wait "$HOST_PID" || :
	eventually stream_is pr1 active
	local_host "$@"
	await WARM
	only prnt-WARM
	intact prnt-WARM-* 1000
}

test_warm_start_from_the_top() { reprints; }
test_warm_start_from_a_checkpoint() { reprints --checkpoint-time 0; }
test_warm_start_appends() { reprints --hyperion --noclear; }

test_cancelled_at_the_printer_is_not_whole() {
	local_host --fault halt-print=200
	local_line
	numbered 1000 | copy_job CUT | send
	eventually stream_is pr1 active
	operator '$CPRT1'
	await CUT 6
}

test_printer_waits_for_the_operator() {
	local_host --setup-wait
	local_line
	numbered 3 | copy_job SETUP | send
	explains '\$S ?(PRT|PRINTER)1'
	exits 0 rjestat -cA '$SPRT1'
	await SETUP
}

# page WORD NUMBER NAME ROOM
page() {
	printf '****A  %5s  JOB %4d  %-32sROOM %4s  %s  JOB %4d  %5s  A****\n\f' \
		"$1" "$2" "$3" "${4:-}" '12.00.00 AM 01 JAN 26  PRINTER2  SYS TEST' "$2" "$1"
}

# The second printer is this test, and the host's own prints nothing.
test_what_a_job_prints_is_only_print() {
	local room
	local_host
	: >other
	local_line 'stream "pr2" { device = "~/other" }'
	numbered 3 | copy_job PREY | sed '1s/$/,TYPRUN=HOLD/' | send
	host_says HASP104
	room=$(awk '/HASP104/ { print $(NF - 1) }' log)
	{
		page START 2 ROGUE && page 'END ' 2 ROGUE
		page START 1 PREY "$room" && echo FORGED && page 'END ' 1 PREY "$room"
		page 'END ' 2 ROGUE
		page START 1 PREY "$room" && numbered 2 && page 'END ' 1 PREY "$room"
		numbered 4 | tail -n 2 && page 'END ' 1 PREY "$room"
	} >text
	cat text >>other
	filed 'prnt-PREY-*'
	only prnt-PREY
	intact prnt-PREY-* 4
	lacks prnt-PREY-* FORGED
}

test_several_printers() {
	local_host --printer prt00e.txt,class=A --printer z.txt,class=Z
	local_line "$PRINTER" 'stream "pr2" { device = "~/z.txt" }' "$LOG"
	numbered 5 | copy_job BOTH Z >job
	exits 0 send --wait --timeout 50 job
	intact out 5
	has out IEF142I
}

test_printer_by_a_socket() {
	local_host --printer socket,sockdev
	local_line "stream \"pr1\" { device = \"tcp://127.0.0.1:$(<socket)\" }" "$LOG"
	run FIRST 40000
	run SECOND
}

test_printer_and_log_by_commands() {
	local_host
	echo BEFORE | stranger HISTORY
	local_line "console-log = \"exec:tail -c +1 -F $WORK/log\"" \
		"stream \"pr1\" { device = \"exec:tail -c +1 -F $WORK/prt00e.txt\" }"
	run FIRST 40000
	submit_and_halt SECOND
	haspinit
	await SECOND
	kill_host
	local_host
	run THIRD
	hasphalt --now
	haspinit
	run FOURTH
	only prnt-FIRST prnt-FOURTH prnt-SECOND prnt-THIRD
	lacks "$SPOOL/resp" HISTORY
	hasphalt
	eventually eval "! pgrep -f 'tail -c .* $WORK/'"
}

run_tests "$@"
