#!/usr/bin/env bash
# What setup, haspinit and a wait say is true of the case in hand.
# shellcheck source=tests/e2e/checkout.bash
. "$(dirname "$0")/checkout.bash"

test_a_block_too_long_for_hercules() {
	start_host --block-size 4000
	configure "tcp://127.0.0.1:$PORT" 'block-size = 4000'
	exits 0 haspinit
	has err 'warning: block-size .* Hercules'
	exits 0 haspctl check
	has out '^note +block-size'
	hasphalt
	configure "tcp://127.0.0.1:$PORT" 'block-size = 3900'
	exits 0 haspinit
	lacks err .
}

test_a_2703_that_is_there_is_not_prescribed() {
	printf '%s\n' '# MVS/CE' '0604 2703 dial=in lport=3780' \
		'000C 3505 3505 sockdev eof' '000E 1403 prt00e.txt' >local.cnf
	exits 0 haspctl setup mvsce local.cnf --dry-run
	has out 'protocol = "hercules"'
	has out 'no remote as shipped'
	exits 0 haspctl setup mvsce local.cnf --dry-run --protocol multileaving
	has out 'LINE1 UNIT=604'
	lacks out '602|2703|printed-classes'
}

test_discarded_output_is_no_lost_job() {
	start_host --system tk4-
	configure "tcp://127.0.0.1:$PORT" 'autostart = true' 'discarded-classes = "0"'
	exits 6 send --wait <<<$'//GONE JOB 1,MSGCLASS=0\n//S EXEC PGM=IEFBR14'
	has err 'discards class 0'
	lacks err lost
}

test_a_paused_punch_holds_up_only_what_is_punched() {
	start_host --system tk4- --protocol hercules --folder .
	line_to 'stream pr1 { device = "prt/prt00e.txt" }' \
		'stream pu1 { device = "pch/pch00d.txt" }' 'printed-classes = "A"' \
		'console-log = "log/hardcopy.log"' 'autostart = true'
	exits 0 send --wait "$TOP/etc/examples/punch.jcl"
	exits 6 send --wait --job MSGCLASS=L "$TOP/etc/examples/hello.jcl"
	has err 'class L, which no printer has taken'
	lacks err paused
	exits 0 send "$TOP/etc/examples/punch.jcl"
	eventually sh -c 'rjestat | grep "paused.*SPUN"'
	hasphalt
	haspinit
	eventually sh -c 'rjestat | grep "if the punch has paused.*SPUN1"'
}

test_a_number_as_the_host_writes_it() {
	configure "exec:otherhost nos multileaving $WORK/heard" 'dialect = "nos"' \
		'autostart = true'
	exits 6 send --wait <<<'JOB.'
	exits 0 rjestat
	has out '^xmit1\.1 .* AAAB '
}

run_tests "$@"
