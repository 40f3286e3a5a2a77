#!/usr/bin/env bash
# Waits whose listing does not simply come: held, discarded, unfit to divide,
# or from a host that gives no result.
# shellcheck disable=SC2016 # the dollar signs are the host's
# shellcheck source=tests/e2e/decks.bash
. "$(dirname "$0")/decks.bash"

# start [HOST-OPTION...]: with the settings in SETTINGS.
start() {
	start_host "$@"
	configure "tcp://127.0.0.1:$PORT" 'autostart = true' "${SETTINGS:-}"
}

# in_class NAME CLASS: a job that prints its name, with all its output there.
in_class() {
	echo "$1 SAYS" | copy_job "$1" '*' | sed "1s/MSGCLASS=A/MSGCLASS=$2/"
}

test_release() {
	start --held-classes H
	exits 6 send --wait < <(in_class FIRST H)
	has err 'held.*class H|class H.*held'
	has err 'rjestat --release'
	exits 6 send --wait < <(in_class OTHER H)
	exits 0 send --wait --release --show output < <(in_class SECOND H)
	same 'SECOND SAYS' "$(cat out)"
	exits 0 rjestat --release FIRST
	has err '^FIRST \(JOB 1\): CC 0000'
	cmp out prnt-FIRST-1.txt
	exits 0 rjestat --wait FIRST --release A --show output
	same 'FIRST SAYS' "$(cat out)"
	same 'prnt-FIRST-1.txt prnt-SECOND-3.txt' "$(echo prnt-*)"
	exits 0 rjestat -cA '$LJ2,H'
	has out 'HELD H= *4'
	exits 0 send --wait --job MSGCLASS=A < <(in_class THIRD H)
	exits 1 rjestat --release FIRST
	exits 1 rjestat --release NOSUCH
	exits 2 rjestat --release
}

test_discarded_output_is_no_success() {
	SETTINGS='discarded-classes = "Z"' start --discarded-classes Z
	exits 6 send --wait < <(in_class GONE Z)
	has err 'class Z'
}

test_a_part_of_what_is_not_text() {
	local how
	start
	printf '#!/bin/sh\ncat >/dev/null\n' >program
	chmod +x program
	for how in --print=pdf --print=aws --output=program; do
		exits 0 send --wait --show output --codepage 1140 "$how" \
			< <(echo '5 €' | copy_job EURO)
		same '5 €' "$(cat out)"
	done
	has prnt-EURO-1.pdf '^%PDF'
	exits 0 send --wait --codepage 1140 < <(echo '5 €' | copy_job EURO)
	exits 0 rjestat --wait EURO --show output
	same '5 €' "$(cat out)"
	exits 0 send --wait --print pdf < <(in_class LATER A)
	exits 6 rjestat --wait LATER --show output
	has err 'cannot show that part'
}

test_a_cancelled_job_is_not_refused() {
	start --operator operator
	echo '$PI' >operator
	exits 6 send --wait --timeout 0 < <(in_class STUCK A)
	eventually eval 'rjestat | grep initiator'
	rjestat --cancel STUCK
	exits 6 rjestat --wait STUCK
	rjestat >>err
	has err 'cancelled'
	lacks err REFUSED
}

# other DIALECT [SETTING...]
other() {
	local kind=$1
	shift
	configure "exec:otherhost $kind multileaving $WORK/heard" \
		"dialect = \"$kind\"" 'autostart = true' "$@"
}

test_a_host_that_gives_no_result() {
	other nos
	exits 6 send --wait <<<$'JOB.\n~eor\nDATA\n~eoi'
	has err '\(JOB AAAB\): NO RESULT'
	has err 'this kind of host'
	has heard '/\*EOR'
	exits 0 rjestat -cA DISPLAY
	exits 0 rjestat - <<<'JOB=AAAB'
	has heard 'DISPLAY,JOB=AAAB'
	lacks heard '\$'
}

test_a_host_that_runs_no_jobs() {
	other rscs "inbox = \"$WORK\""
	exits 0 send --wait <<<$'ID       MAINT\nDATA'
	has err 'delivered'
	has err 'no result'
	has heard DATA
}

run_tests "$@"
