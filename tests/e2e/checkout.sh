#!/bin/bash
# haspctl check: a sound line, and a remote that lacks something.
# shellcheck disable=SC2016 # host commands start with a dollar sign
# shellcheck source=tests/e2e/checkout.bash
. "$(dirname "$0")/checkout.bash"

test_setup_then_check() {
	unset HASP_CONF
	start_host
	exits 0 haspctl setup "127.0.0.1:$PORT"
	has out "0602 2703 dial=in lhost=127.0.0.1 lport=$PORT"
	has out 'RMT1 S/360,MULTI,CONSOLE,TRANSP,.*NUMPU=1'
	has out 'R1.PR1 PRWIDTH=132'
	has out '\$SLNE1'
	same 600 "$(stat -c %a .config/hasp/hasp.conf)"
	exits 0 haspctl check A
	has out '^ok +all 256 byte values'
	has out '^ok +the printer has all 132'
	lacks out FAULT
	test -d .local/state/hasp/A
	exits 0 rjestat
	has out 'not running'
	same '' "$(compgen -G '.haspcheck*' || true)"
	export HASP_CONF=$WORK/.config/hasp/hasp.conf
	ln -s .local/state/hasp spool
	echo x | copy_job AFTER | exits 0 send --wait --timeout 60
	hasphalt
	exits 0 haspctl check
	echo x | copy_job HALTED | exits 6 send --wait --timeout 1
}

test_running_line_stays_running() {
	configure builtin
	haspinit
	exits 0 haspctl check
	exits 0 rjestat --check
	haspctl signoff A
	eventually eval '! rjestat --check'
	exits 1 haspctl check
	has out 'cure +haspctl signon A'
}

test_no_console() {
	remarks 'no console: RMT1' --no-console
}

test_punch_without_separators() {
	remarks 'the punch has no separators' --no-punch-separators
	has out 'cure .*NOSEP off R1.PU1'
}

test_stock_tk4() {
	remarks 'the remote in use is RMT2' --system tk4- --remote RMT2
	has out '^note +no console: RMT2'
}

test_cures_name_the_remote_in_use() {
	diagnoses 'narrow printer.* 120 columns' 'R4.PR1 PRWIDTH=132' \
		--system tk4- --remote RMT4 --print-width 120
}

# With no ruler to measure, the separator must tell.
test_width_by_the_separator() {
	echo 'NO RULER' >canned
	start_host --print-width 120 --listing canned
	configure "tcp://127.0.0.1:$PORT"
	exits 1 haspctl check
	has out '^FAULT +narrow printer.* 120 columns'
}

test_no_punch() {
	diagnoses 'no punch' 'NUMPU=1' --no-punch
}

test_not_transparent() {
	diagnoses 'not transparent' 'TRANSP' --no-transparency
}

test_narrow_printer() {
	diagnoses 'narrow printer.* 120 columns' 'PRWIDTH=132' --print-width 120
}

test_no_separators() {
	diagnoses 'no separators' 'NOSEP' --no-separators
}

test_jes2_defaults() {
	start_host --no-console --no-punch --no-transparency --print-width 120
	configure "tcp://127.0.0.1:$PORT"
	exits 1 haspctl check A
	has out '^note +no console'
	has out '^FAULT +no punch'
	has out '^FAULT +narrow printer'
}

run_tests "$@"
