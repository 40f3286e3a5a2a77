#!/bin/bash
# haspctl check names each trouble of a hercules line's devices.
# shellcheck disable=SC2016 # host commands start with a dollar sign
# shellcheck source=tests/e2e/checkout.bash
. "$(dirname "$0")/checkout.bash"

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
