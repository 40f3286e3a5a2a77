#!/usr/bin/env bash
# hasphost's options, commands, spool and inbox, seen through a station.
# shellcheck disable=SC2016 # operator commands begin with a dollar sign
# shellcheck source=tests/e2e/lib.bash
. "$(dirname "$0")/lib.bash"

SETTINGS=()

begin() {
	start_host --operator console "$@"
	configure "tcp://127.0.0.1:$PORT" "${SETTINGS[@]}"
	haspinit
}

# answers COMMAND PATTERN
answers() {
	exits 0 rjestat --timeout 50 -cA "$1"
	has out "$2"
}

logged() {
	eventually grep -qE "$1" host.log
}

is_read() {
	rjestat --timeout 50 -cA "\$D'$1'" >shown && ! grep RD1 shown
}

# queue NAME [OPERANDS]: sends a job that does nothing.
queue() {
	printf '//%s JOB 1,TEST%s\n//S EXEC PGM=IEFBR14\n' "$1" "${2:+,$2}" | send
	logged "HASP100 $1"
	eventually is_read "$1"
}

test_usage() {
	exits 0 hasphost --help
	has out 'not MVS'
	exits 0 hasphost --version
	for wrong in --what '--port x' '--fault what' '--protocol 1130' extra \
		'--printers 7 --punches 2' '--codepage UTF-8' '--listing absent'; do
		# shellcheck disable=SC2086 # some are several words
		exits 2 hasphost $wrong
	done
}

test_temporary_spool_goes() {
	mkdir tmp
	TMPDIR=$PWD/tmp exits 0 hasphost --stdio </dev/null
	same '' "$(ls tmp)"
}

test_refusals() {
	SETTINGS=('remote-password = "WRONG"')
	begin --drained --remote-password RIGHT
	echo '$SLNE1' >console
	logged 'HASP201'
	lacks host.log 'HASP200|WRONG|RIGHT'
}

test_hold_release_and_cancel() {
	begin
	queue FIRST TYPRUN=HOLD
	queue SECOND TYPRUN=HOLD
	queue THIRD TYPRUN=HOLD
	answers '$DJ1' 'FIRST +AWAITING EXECUTION A +PRIO  8 HOLD'
	answers "\$C'SECOND'" SECOND
	eventually grep -q 'HASP250 SECOND' host.log
	answers '$CJ3,P' THIRD
	answers '$AJ1' 'FIRST +RELEASED'
	logged 'HASP250 FIRST'
	answers '$DJ1-3' 'NOT FOUND'
	same FIRST "$(awk '/HASP373/ { print $5 }' host.log)"
	lacks host.log 'HASP150 THIRD'
	answers '$PLNE1' 'INVALID OPERAND'
}

test_cancel_while_executing() {
	begin --job-time 600000
	queue SLOW
	answers '$DA' 'SLOW +EXECUTING A'
	answers '$CJ1' CANCEL
	eventually grep -q 'ABEND S222' prnt-SLOW-1.txt
}

test_held_output() {
	begin
	queue KEPT MSGCLASS=H
	logged 'HASP395 KEPT'
	answers '$DJ1' 'KEPT +PRT R1 +PUN R1'
	lacks host.log HASP150
	answers '$OJ1' KEPT
	eventually test -f prnt-KEPT-1.txt
}

# stranger <CARDS: reads jobs on the central reader.
stranger() {
	cat >stranger.jcl
	echo "read $PWD/stranger.jcl" >console
}

# central COMMAND PATTERN: with no station, which would act on its own.
central() {
	echo "$1" >console
	logged "$2"
}

test_data_sets_are_held_one_by_one() {
	start_host --operator console --held-classes HX --discarded-classes Z --class-limit 2
	stranger <<-E
		//MIXED JOB MSGCLASS=H
		//A EXEC PGM=HASPLIST,PARM=2
		//SYSUT2 DD SYSOUT=X
		//B EXEC PGM=HASPLIST,PARM=2
		//SYSUT2 DD SYSOUT=A,HOLD=YES
		//C EXEC PGM=HASPLIST,PARM=2
		//SYSUT2 DD SYSOUT=Z
		//PLAIN JOB MSGCLASS=A
		/*JOBPARM COPIES=2
		//A EXEC PGM=HASPLIST,PARM=2
		//SYSUT2 DD SYSOUT=X
	E
	logged 'HASP395 PLAIN'
	central '$LJ1,H' 'MIXED +HELD A=  1 H=  3 X=  1$'
	central '$LJ1' 'MIXED +NO READY DATA SETS'
	central '$LJ2' 'PLAIN +READY A= 2 X= 2$'
	central '$OJ1,Q=X;LJ1' 'MIXED +READY X= 1$'
	central '$OJ1,Q=H,C;LJ1,H' 'MIXED +HELD A=  1$'
	central '$TR1.PR1,Q=AHX' 'Q=AHX +INVALID OPERAND'
	central '$PJ1' 'HASP250 MIXED'
}

test_a_printing_job_stops_only_if_purged() {
	begin --fault halt-print=50 --fault halt-print=100
	printf '//LONG JOB\n//S EXEC PGM=HASPLIST,PARM=500\n//SYSUT2 DD SYSOUT=A\n' | stranger
	logged 'FAULT halt-print'
	central '$CJ1' 'LONG +ON R1.PR1 +PRIO .. HOST'
	echo '$SR1.PR1' >console
	eventually has_faults 2
	central '$CJ1,P' 'HASP250 LONG'
	eventually grep -rq 'LINE 0040' "$SPOOL/job"
	! grep -rq 'LINE 0500' "$SPOOL/job" || fail "it printed to its end"
}

has_faults() {
	[ "$(grep -c FAULT host.log)" = "$1" ]
}

test_a_job_runs_again() {
	start_host --operator console --initiators 2
	printf '//%s JOB\n//S EXEC PGM=HASPWAIT,PARM=%s\n' SLOW 600000 SLOW 0 QUICK 0 | stranger
	logged 'HASP395 QUICK'
	central '$DJ2' 'JOB +2 .*SLOW +AWAITING EXECUTION'
	central '$EJ1;CJ1' 'HASP398 SLOW +QUEUED FOR RE-EXECUTION'
	central '$CJ1' 'JOB +2 .HASP395'
	same 2 "$(grep -c 'JOB  *1 .HASP373' host.log)"
}

test_the_remote_reaches_only_its_own_jobs() {
	begin
	printf '//AWAY JOB\n/*ROUTE PRINT LOCAL\n/*ROUTE PUNCH LOCAL\n' | stranger
	central '$DJ1' 'AWAY'
	answers '$DJ1' 'NOT FOUND'
	answers '$TJ1,S=ANY' 'INVALID COMMAND'
	central '$RPRT,J=J1,D=R1' 'HASP150 AWAY +ON R1.PR1'
}

test_cold_start_and_chosen_numbers() {
	start_host --operator console --first-job 5
	echo '//OLD JOB TYPRUN=HOLD' | stranger
	logged 'JOB +5 .HASP101 OLD'
	echo cold >console
	central '$DJ5' 'NOT FOUND'
	echo '//NEW JOB' | stranger
	logged 'JOB +5 .HASP100 NEW'
	echo 'number 77' >console
	echo '//CHOSEN JOB' | stranger
	logged 'JOB +77 .HASP100 CHOSEN'
}

# The spool holds job 1 waiting and job 2's output, as release 1.0 left them.
test_a_spool_of_release_1_0() {
	tar -xzf "$TOP/tests/e2e/hasphost-spool-1.0.tar.gz"
	begin
	central '$AJ1' 'HASP250 WAITS'
	logged 'HASP250 RAN'
	eventually grep -rq 'WAITING DATA' "$SPOOL/job"
	eventually grep -rq 'PRINTED DATA' "$SPOOL/job"
	echo '//NEXT JOB' | stranger
	logged 'JOB +3 .HASP100 NEXT'
}

test_forms() {
	begin --auto-forms
	echo PINK | copy_job FORMS '(A,,PINK)' | send
	logged 'HASP190 FORMS +SETUP -- R1.PR1 +-- F = PINK'
	answers '$DU,R1.PR1' HALTED
	answers '$SR1.PR1' OK
	logged 'HASP250 FORMS'
}

test_numbers_come_round() {
	begin --first-job 2 --last-job 3
	queue KEPT MSGCLASS=H
	for name in A B C; do
		echo "$name" | copy_job "$name" | send --wait >/dev/null
	done
	same '2 3 1 3' "$(awk '/HASP100/ { print $3 }' host.log | xargs)"
}

test_spool_outlives_a_kill() {
	begin
	queue WAITS TYPRUN=HOLD
	answers '$DJ1' 'AWAITING EXECUTION'
	hasphalt
	echo "\$DMR1,'WHILE YOU WERE OFF'" >console
	logged 'HASP000 OK'
	echo '$DI' >console
	logged 'INIT  1'
	kill -KILL "$HOST_PID"
	begin
	eventually grep -q 'WHILE YOU WERE OFF' "$SPOOL/resp"
	answers '$AJ1' WAITS
	eventually test -f prnt-WAITS-1.txt
	queue NEXT
	has host.log 'JOB +2 .HASP100 NEXT'
}

# habits HOST-OPTION...: a job's print and punch come back in spite of them.
habits() {
	begin "$@"
	exits 0 send --wait --timeout 50 --punch text "$TOP/etc/examples/punch.jcl"
	has out 'COND CODE 0000'
	has pnch-PUNCH-1.* '^THE FIRST CARD$'
}

on_terminal() {
	SETTINGS=("protocol = \"$1\"")
	habits --busy --protocol "$@"
	answers '$DA' 'NO ACTIVE JOBS'
}

test_jes2_defaults() { habits --no-console --no-transparency --print-width 120; }
test_hercules_pace() { habits --bytewise --tick --busy; }
test_late_messages() {
	habits --no-console --message-delay 500
	eventually grep -q HASP100 "$SPOOL/resp"
}

test_hasp2() {
	habits --hasp2
	lacks out HASP-II
	answers '$DA' 'NO ACTIVE JOBS'
}

test_ignored_commands() {
	begin --ignore '$DJ'
	rjestat -cA '$DJ1' >out
	lacks out 'NOT FOUND'
	answers '$DA' 'NO ACTIVE JOBS'
}

test_2770() { on_terminal 2770; }
test_2780() { on_terminal 2780; }
test_3780() { on_terminal 3780; }

test_tabs() {
	on_terminal 3780 --tabs
	has prnt-PUNCH-1.txt '^ {48}J E S 2   J O B   L O G$'
}

# reply BYTES: sends them on descriptor 3, and shows the last byte of an ACK0
# or a NAK.
reply() {
	local byte
	printf '%b' "$1" >&3
	until [[ ${byte-} == @(70|3d) ]]; do
		byte=$(dd bs=1 count=1 status=none <&3 | od -An -tx1 | xargs)
		[ -n "$byte" ] || fail "the host hung up"
	done
	echo "$byte"
}

# block BCB SIZE: one of so many bytes on the line, with no record.
block() {
	printf '\\x10\\x02\\x%s\\x8f\\xcf' "$1"
	printf '\\x00%.0s' $(seq $(($2 - 7)))
	printf '\\x10\\x26'
}

test_strictness() {
	local card
	start_host
	card=$(printf '%-80s' '/*SIGNON       REMOTE1' | iconv -t IBM037 |
		od -An -v -tx1 | tr -d '\n' | sed 's/ /\\x/g')
	exec 3<>"/dev/tcp/127.0.0.1/$PORT"
	same 70 "$(reply '\x01\x2d')"
	same 70 "$(reply "\x10\x02\xa0\x8f\xcf\xf0\xc1$card\x00\x10\x26")"
	same 70 "$(reply "$(block 80 592)")"
	same 3d "$(reply "$(block 81 593)")"
	same 3d "$(reply '\xff\x10\x70')"
	same 70 "$(reply '\x01\x2d')"
}

test_wire_framing() {
	SETTINGS=('framing = "wire"')
	habits --wire
}

test_inbox() {
	begin --inbox inbox
	echo 'Grüße' | copy_job DECK >deck
	send deck
	eventually test -f inbox/deck-1.txt
	cmp deck inbox/deck-1.txt
	answers "\$DMR0,'HELLO'" OK
	has inbox/messages HELLO
	lacks host.log HASP373
}

run_tests "$@"
