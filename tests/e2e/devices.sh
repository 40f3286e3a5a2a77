#!/bin/bash
# A job over each kind of device; ports are pseudo-terminals made by ptyline.
# shellcheck source=tests/e2e/lib.bash
. "$(dirname "$0")/lib.bash"

# job_runs CARDS: that many come back, each once and in order.
job_runs() {
	seq -f 'CARD %04g THE QUICK BROWN FOX' "$1" >cards
	copy_job COPY <cards >job.jcl
	exits 0 send --wait --timeout 120 job.jcl
	grep -o '^.\?CARD .*' out | tr -d '\f' | cmp - cards
}

# port_to_host PROTOCOL [PTYLINE OPTION...]: makes $WORK/tty, with wire framing.
port_to_host() {
	local protocol=$1
	shift
	background ptyline "$@" "$WORK/tty" hasphost --stdio --framing wire \
		--protocol "$protocol" --spool "$WORK/host" >heard 2>>host.log
	eventually test -e tty
}

test_exec() {
	configure "exec:hasphost --stdio --spool $WORK/host"
	haspinit
	job_runs 5
}

test_listen() {
	port=$(freeport)
	configure "listen://127.0.0.1:$port"
	haspinit
	background hasphost --spool host --device "tcp://127.0.0.1:$port" 2>host.log
	job_runs 5
}

test_wire_framing_on_the_builtin_host() {
	configure builtin 'framing = "wire"' 'protocol = "3780"'
	haspinit
	job_runs 50
}

test_2000_bits_a_second() {
	port_to_host multileaving -s 2000
	configure "$WORK/tty" 'framing = "wire"' 'speed = 2000'
	haspinit
	job_runs 1
}

test_bit_errors() {
	port_to_host multileaving -e 2000
	configure "$WORK/tty" 'framing = "wire"'
	haspinit
	job_runs 300
	has heard 'bit error'
}

test_bit_errors_on_a_3780_at_9600() {
	port_to_host 3780 -s 9600 -e 1500
	configure "$WORK/tty" 'framing = "wire"' 'protocol = "3780"' 'speed = 9600'
	haspinit
	job_runs 10
	has heard 'bit error'
}

test_at_modem_dials_again_and_hangs_up() {
	port_to_host multileaving -m -r BUSY
	configure "$WORK/tty" 'framing = "wire"' 'phone = "9-555 0100"'
	haspinit
	eventually grep -q 'the number is busy' "$SPOOL/log"
	busy_at=$SECONDS
	job_runs 5
	[ $((SECONDS - busy_at)) -ge 10 ] || fail 'it dialled again too soon'
	has heard '^AT.*&C1&D2'
	same 2 "$(grep -c '^ATDT9,5550100$' heard)"
	hasphalt
	eventually grep -qx ATH heard
}

test_v25bis_modem_dials_only_for_work() {
	port_to_host multileaving -m
	configure "$WORK/tty" 'framing = "wire"' 'phone = "9-5550100"' \
		'dialer = "v25bis"' 'idle-hangup = 1'
	haspinit
	lacks heard CRN
	job_runs 5
	has heard '^CRN9<5550100$'
	eventually sh -c 'rjestat --json | grep -q "\"state\": *\"idle\""'
	job_runs 6
	same 2 "$(grep -c ^CRN heard)"
}

test_faults_are_named() {
	configure "$WORK/absent" \
		'backup = { "/dev/null", "exec:echo no route >&2" }'
	haspinit
	eventually grep -q 'the command hung up: no route' "$SPOOL/log"
	has "$SPOOL/log" 'cannot open .*/absent: No such file'
	has "$SPOOL/log" 'cannot set the speed and mode of /dev/null'
}

run_tests "$@"
