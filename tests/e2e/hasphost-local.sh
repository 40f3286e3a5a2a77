#!/usr/bin/env bash
# The habits of Hercules' reader, printers and punch that no capture shows.
# shellcheck disable=SC2016 # operator commands begin with a dollar sign
# shellcheck source=tests/e2e/lib.bash
. "$(dirname "$0")/lib.bash"
# shellcheck source=tests/e2e/hasphost-local.bash
. "$(dirname "$0")/hasphost-local.bash"

# run <CARDS: sends one job, and waits for its end.
run() {
	local before
	before=$(grep -c HASP250 log) || true
	deck
	eventually is_purged $((before + 1))
}

is_purged() {
	[ "$(grep -c HASP250 log)" = "$1" ]
}

hex() {
	od -An -v -tx1 | xargs
}

# printed FROM TO: those bytes of the printer's file, with its controls shown.
printed() {
	tr '\n\r\f' 'nrf' <prt00e.txt | grep -aoE "$1.*$2"
}

asa_job() {
	printf '%s\n' ' one' '0two' '+TWO' '1three' '2four' |
		copy_job ASA 'A,DCB=RECFM=FA'
}

test_usage() {
	for wrong in '--printer x,what' '--printer x,ebcdic' '--punch x,sockdev=x' \
		'--hercules-codepage 437/500' --stdio '--system vm'; do
		# shellcheck disable=SC2086 # some are several words
		exits 2 hasphost --protocol hercules --port 0 $wrong
	done
}

test_print_of_3_13() {
	local_host
	asa_job | run
	same onenntworTWOrfthreernnnnnnfourrf "$(printed one fourrf)"
}

test_print_of_hyperion() {
	local_host --hyperion
	asa_job | run
	same onenntworTWOfthreennnnnnfourrf "$(printed one fourrf)"
}

test_print_with_crlf() {
	local_host --hyperion --crlf
	asa_job | run
	same onernntworrTWOrfthreernnnnnnfourrrf "$(printed one fourr+f)"
	has log $'IS PURGED\r$'
}

test_ascii_reader() {
	local_host --punch pch,ebcdic,nosep
	{
		printf 'a\tb|\r\n\n%081d\nc\x1ad\n' 0
		printf '\x1aLOST\n'
	} | copy_job CARDS B | run
	same "81 $(printf '40 %.0s' {1..7})82 6a 40" "$(head -c 11 pch | hex)"
	same '81 40 f0 83 84 40' "$(od -An -v -tx1 -w80 pch | cut -c1-3 | xargs)"
}

test_code_page() {
	local_host --punch pch,ebcdic,nosep --hercules-codepage 819/037
	echo '|[^' | copy_job PAGE B | run
	same '4f ba b0' "$(head -c 3 pch | hex)"
}

ebcdic_cards() {
	awk '{ printf "%-80s", $0 }' | iconv -t IBM037
}

test_ebcdic_reader() {
	local_host --punch pch,ebcdic,nosep --ebcdic-port-file port2
	PORT=$(cat port2)
	printf '%b' "$(printf '\\x%02x' {0..255} {64..127})" >bytes
	{ copy_job ALL B </dev/null | sed '$d' | ebcdic_cards && cat bytes; } | run
	cmp -n 320 bytes pch
	has log 'HASP100 ALL +ON READER2'
	hello CUT | ebcdic_cards | head -c -1 | run
	has log 'HASP119 CUT +DELETED'
}

test_a_reset_cuts_a_deck() {
	local_host --hyperion
	hello DROPPED | host-deck -r "$PORT"
	hello NEXT | run
	lacks log DROPPED
}

test_one_client_at_a_time() {
	local_host
	exec 3<>"/dev/tcp/127.0.0.1/$PORT"
	hello FIRST >&3
	logged 'HASP100 FIRST'
	hello SECOND >cards
	! deck <cards || fail "it was taken"
	exec 3>&-
	logged 'HASP250 FIRST'
	lacks log SECOND
}

test_refusals() {
	local_host --busy --fault refuse
	hello >cards
	! deck <cards || fail "the fault refused nobody"
	deck <cards
	! deck <cards || fail "it was not busy"
	deck <cards
	eventually is_purged 2
}

# stuck_deck: its client has gone, and the reader still refuses all others.
stuck_deck() {
	hello STUCK >"/dev/tcp/127.0.0.1/$PORT"
	! deck </dev/null || fail "the reader is free"
	lacks log STUCK
	echo '$SRDR1' >console
	logged 'HASP250 STUCK'
}

test_reader_not_started() {
	local_host --drained
	stuck_deck
}

test_a_quick_connection_jams_the_reader() {
	local_host --jam-time 600000
	{ hello SAFE && echo '/*PRIORITY' && printf '//*\n%.0s' {1..50}; } | deck
	echo '/*$DA' | deck
	hello UNSAFE | deck
	stuck_deck
}

test_a_cut_deck_runs() {
	local_host --fault drop-card=8
	seq 5 | copy_job HALF >cards
	exits 4 host-deck "$PORT" <cards
	logged 'HASP250 HALF'
	same 1nf "$(printed f1n f | cut -c2-4)"
}

test_a_full_spool_holds_the_reader() {
	local_host --last-job 1
	{ hello ONE && hello TWO && hello THREE; } | deck
	logged 'HASP250 THREE'
	is_purged 3
}

# crash [OPTION...]: Hercules dies in mid-listing, and is started again.
crash() {
	local_host --fault drop-print=300 "$@"
	long LONG 500 | deck
	wait "$HOST_PID" 2>/dev/null || true
	lacks prt00e.txt ' END '
	cp prt00e.txt before
	local_host "$@"
	logged 'HASP250 LONG'
	has log 'HASP493 JES2  WARM-START'
	has log 'HASP410 JOB +1 WAS PRINTING'
	has prt00e.txt 'LINE 0500'
}

test_warm_start_prints_again() {
	crash
	same 500 "$(grep -ao 'LINE 0' prt00e.txt | wc -l)"
	lacks prt00e.txt ' CONT '
}

test_warm_start_from_a_checkpoint() {
	crash --checkpoint-time 0
	has prt00e.txt ' CONT '
	lacks prt00e.txt 'LINE 0001| START '
}

test_hyperion_appends() {
	crash --hyperion --noclear
	cmp -n "$(wc -c <before)" before prt00e.txt
	same 2 "$(grep -ac 'LINE 0001' prt00e.txt)"
}

test_a_job_is_lost_with_hercules() {
	local_host --fault crash-at-close
	hello LOST | deck
	wait "$HOST_PID" 2>/dev/null || true
	local_host
	has log 'HASP409 JOB +1 WAS ON READER'
	hello NEXT | run
	lacks prt00e.txt LOST
}

test_files_are_emptied() {
	echo OLD | tee prt00e.txt >pch00d.txt
	local_host
	hello | run
	lacks prt00e.txt OLD
	has pch00d.txt OLD
	kill_host
	local_host --hyperion
	[ ! -s prt00e.txt ] || fail "the printer's file was kept"
	lacks pch00d.txt OLD
}

test_socket_printer() {
	local_host --printer printer-port,sockdev
	long LONG 5000 | deck
	logged 'HASP150 LONG'
	command_card '$DJ1'
	has log 'LONG +ON PRINTER1 PRIO'
	exec 3<"/dev/tcp/127.0.0.1/$(cat printer-port)"
	same '' "$(cat <"/dev/tcp/127.0.0.1/$(cat printer-port)")"
	same 5000 "$(sed '/ END /q' <&3 | grep -ao 'LINE [0-9]* OF' | wc -l)"
	logged 'HASP250 LONG'
}

run_tests "$@"
