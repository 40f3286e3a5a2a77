#!/bin/bash
# Hosts that are not JES2, played by otherhost.
# shellcheck source=tests/e2e/line.bash
. "$(dirname "$0")/line.bash"

# meet DIALECT PROTOCOL [SETTING...]: what the host is sent goes to `heard`.
meet() {
	local dialect=$1 protocol=$2
	shift 2
	configure "exec:$BUILD/tests/tools/otherhost $dialect $protocol $WORK/heard" \
		"dialect = \"$dialect\"" "protocol = \"$protocol\"" "$@"
	haspinit
	logged 'signed on'
}

# leave: nothing of JES2's has reached the host, and the halt was not stalled.
leave() {
	hasphalt
	has "$SPOOL/log" 'signed off'
	lacks heard '^command \$|^card /\*(\$|SIGNOFF|JOBPARM)'
}

test_nos() {
	meet nos multileaving
	exits 0 rjestat -cA 'DISPLAY,DEV'
	has out 'RBF DEVICES'
	lacks out 'WELCOME|READY'
	printf '%s\n' FIBONAC. FTN5,GO. '~eor' '      END' '~eoi' >fib.job
	exits 6 send --wait --timeout 50 fib.job
	has err 'NO RESULT'
	has out FIBONAC
	lacks out SOMEONE
	eventually grep -rq SOMEONE "$SPOOL/job"
	leave
	same 'FIBONAC. FTN5,GO. /*EOR END /*EOI' \
		"$(sed -n 's/^card *//p' heard | paste -sd ' ')"
}

# to_rscs PROTOCOL [SETTING...]
to_rscs() {
	meet rscs "$@" "inbox = \"$WORK/vm\""
	printf '%s\n' 'ID MAINT' 'PURGE A ALL' >bad
	exits 1 send bad
	has err 'column 10'
	printf '%s\n' 'ID       MAINT' 'hello' >good
	exits 0 send --wait --timeout 50 good
	lacks out SOMEONE
	eventually grep -rq 'SOMEONE ELSES LISTING' vm
	eventually test "$(find vm -type f ! -name messages | wc -l)" -ge 1
	exits 0 rjestat -cA 'QUERY SYSTEM'
	has out DMTCMX671I
	leave
	same 'card ID       MAINT|card hello|command QUERY SYSTEM' \
		"$(sed 1d heard | paste -sd '|')"
}

test_rscs_multileaving() {
	to_rscs multileaving 'remote = "REMOTE01"'
	has heard '^signon /\*SIGNON {7}REMOTE01$'
}

test_rscs_3780() {
	to_rscs 3780 'remote = "DIALUP1"'
	has heard '^signon SIGNON DIALUP1 3780 B512 P120 TRSY PCHY$'
}

test_power() {
	meet power 3780 'line-password = "SECRET"'
	exits 0 rjestat -cA 'D RDR'
	has out 1R46I
	printf '%s\n' '* $$ JOB JNM=LVTOC' '// JOB LVTOC' '/&' '* $$ EOJ' >job
	exits 6 send --wait --timeout 50 job
	has err 'NO RESULT'
	eventually grep -rq 'JNM=LVTOC' --include='prnt*' .
	haspctl trace A >traffic
	lacks traffic SECRET
	leave
	same 'signon * .. SIGNON 1 SECRET|command S LST|command D RDR|command SIGNOFF' \
		"$(grep -v ^card heard | paste -sd '|')"
}

test_plain_with_cards_of_its_own() {
	meet plain 2780 'command-card = ".. "' 'signoff-card = ".. RJEND"' \
		'signon-cards = { ".. RJSTART TERM1", ".. LOGON GST,111" }'
	background rjestat -cA 'SHOW USERS'
	eventually grep -q 'SHOW USERS' heard
	kill "$!" # this host answers nothing
	leave
	same 'signon .. RJSTART TERM1|card .. LOGON GST,111|card .. SHOW USERS|card .. RJEND' \
		"$(paste -sd '|' heard)"
}

run_tests "$@"
