#!/bin/bash
# haspctl check on a hercules line, and the lines that setup makes for one.
# shellcheck disable=SC2016 # host commands start with a dollar sign
# shellcheck source=tests/e2e/checkout.bash
. "$(dirname "$0")/checkout.bash"

PRINTER='stream pr1 { device = prt00e.txt }'

# line_to SETTING...
line_to() {
	configure "tcp://127.0.0.1:$PORT" 'protocol = hercules' "$@"
}

# finds FAULT [OPTION...]: that one, and no other.
finds() {
	exits 1 haspctl check "${@:2}"
	has out "^FAULT +$1"
	has out '^Line A has 1 fault\.$'
}

# MVS/CE in the folder `far`, on ports of its own.
start_mvsce() {
	mkdir -p far/conf
	start_host --system mvsce --folder far --ebcdic-port-file ebcdic
	cat >far/conf/local.cnf <<-EOF
		# MVS/CE
		CODEPAGE 819/1047
		000C 3505 localhost:$PORT sockdev trunc ascii eof
		001A 3505 localhost:$(cat ebcdic) sockdev ebcdic eof
		000D 3525 punchcards/pch00d.txt ebcdic
		000E 1403 printers/prt00e.txt
		0015 1403 mvslog.txt
	EOF
}

passes_whole() {
	exits 0 haspctl check
	has out "^ok +Hercules' code page is 819/1047"
	has out '^ok +all 256 byte values'
	has out '^ok +the host answered \$DA in the console log'
}

test_a_folder_gives_a_sound_line() {
	start_mvsce
	exits 0 haspctl setup far
	passes_whole
}

test_through_docker() {
	stand_ins
	start_mvsce
	exits 0 haspctl setup mvsce --docker mvs
	lacks hasp.conf 'tcp:'
	passes_whole
}

test_through_ssh() {
	stand_ins
	start_mvsce
	exits 0 haspctl setup --ssh ann@big "$WORK/far"
	passes_whole
}

test_only_a_printer() {
	start_host --protocol hercules
	line_to "$PRINTER"
	exits 0 haspctl check
	has out "^ok +Hercules' code page is default"
	has out '^note +no punch was tried'
	has out '^note +no command was tried: .*console-log'
	line_to
	finds 'no printer'
}

test_an_ascii_punch() {
	start_host --protocol hercules
	line_to "$PRINTER" 'stream pu1 { device = pch00d.txt }'
	exits 0 haspctl check
	has out '^note +the punch works, but .*no EBCDIC reader'
}

test_each_wrong_code_page_is_found() {
	local real assumed
	for real in default 819/1047 819/037; do
		start_host --protocol hercules --hercules-codepage "$real"
		for assumed in default 819/1047 819/037; do
			[ "$assumed" != "$real" ] || continue
			line_to "$PRINTER" "hercules-codepage = '$assumed'" 'codepage = mvs'
			finds "wrong code page: Hercules has $real, not $assumed"
			has out "cure +set hercules-codepage = \"$real\""
		done
		kill "$HOST_PID"
		wait "$HOST_PID" || true
	done
}

test_no_reader() {
	PORT=$(freeport)
	line_to "$PRINTER"
	finds 'no reader: .*refused'
	exits 0 haspctl list
	lacks out HASPCHK
}

test_reader_not_started() {
	start_host --protocol hercules --drained
	line_to "$PRINTER"
	finds 'reader not started: .*\$SRDR1'
}

test_reader_jammed() {
	start_host --protocol hercules --drained
	: <>"/dev/tcp/127.0.0.1/$PORT"
	line_to "$PRINTER"
	finds 'reader jammed: .*\$SRDR1'
}

test_wrong_printer_file() {
	start_host --protocol hercules
	line_to 'stream pr1 { device = absent.txt }'
	finds 'printer or punch: .*absent.txt' --timeout 4
	touch absent.txt
	finds 'no listing came' --timeout 2
}

test_wrong_console_log() {
	start_host --protocol hercules
	line_to "$PRINTER" 'console-log = absent.log'
	finds 'console log: .*absent.log' --timeout 8
	touch absent.log
	finds 'no answer to \$DA' --timeout 8
}

run_tests "$@"
