#!/usr/bin/env bash
# Whose output is whose, where there are no separators.
# shellcheck disable=SC2016 # operator commands begin with a dollar sign
# shellcheck source=tests/e2e/lib.bash
. "$(dirname "$0")/lib.bash"
# shellcheck source=tests/e2e/proof.bash
. "$(dirname "$0")/proof.bash"

# both CLASS HOST-OPTION...: ann and bob each have a job, and no separators.
both() {
	local class=$1
	shift
	begin --no-separators "$@"
	job ann 300 "$class" | submit ann
	job bob 500 "$class" | submit bob
	haspinit
	ends ann '0|6'
	ends bob '0|6'
	loses_nothing ann 300
	loses_nothing bob 500
	keeps_apart ann bob
	runs ANN 1
	runs BOB 1
	has host.log FAULT
}

test_drops_at_the_end_of_one_listing_and_within_the_next() {
	both A --fault drop-output-eof --fault drop-print=550
	same 2 "$(grep -c FAULT host.log)"
}

test_one_drop_cuts_two_printers() {
	both A --printers 2 --fault drop-print=250
}

test_one_drop_cuts_two_punches() {
	both B --punches 2 --fault drop-punch=250
}

test_another_file_comes_first_after_a_drop() {
	both A --resume-last --fault drop-print=200
}

# punches CARDS: bob's job has these too; the line is healthy.
punches() {
	begin --no-separators
	job bob 4 B | with "$1" | submit bob
	job ann 4 B | submit ann
	haspinit
	ends bob
	ends ann
	same 8 "$(lines_in bob | wc -l)"
	gets ann pnch 4
	keeps_apart ann bob
}

test_punched_copies() { punches '/*JOBPARM COPIES=2'; }

test_two_punched_data_sets() {
	punches '//MORE EXEC PGM=IEBGENER\n//SYSUT2 DD SYSOUT=K\n//SYSUT1 DD *\nBOB LINE 0005\nBOB LINE 0006\nBOB LINE 0007\nBOB LINE 0008'
}

test_late_punch() {
	begin --no-separators
	central '$PR1.PU1'
	haspinit
	job bob 4 B | submit bob
	logged 'HASP150 BOB +ON R1.PR1'
	job ann 4 B | submit ann
	logged 'HASP150 ANN +ON R1.PR1'
	central '$SR1.PU1'
	loses_nothing ann 4
	loses_nothing bob 4
	keeps_apart ann bob
}

test_four_jobs_punch_on_a_healthy_line() {
	local who
	begin --no-separators
	for who in ann bob cyd dee; do
		job $who 30 B | submit $who
	done
	haspinit
	for who in ann bob cyd dee; do
		ends $who
		gets $who pnch 30
	done
}

test_a_held_job_does_not_stall_a_bare_line() {
	begin --no-separators
	haspinit
	job ann 4 B | held | submit ann
	job bob 6 B | submit bob
	ends bob
	gets bob pnch 6
	central '$AJ1'
	loses_nothing ann 4
	keeps_apart ann bob
}

test_the_operator_gives_what_has_no_proof() {
	local kept
	begin --no-separators
	haspinit
	job ann 2 | submit ann
	ends ann
	job given 4 B | stranger
	loses_nothing given 4
	kept=$(grep -rl 'GIVEN LINE' "$SPOOL/job")
	haspctl give A "${kept##*/}" ANN
	eventually grep -rq 'GIVEN LINE 0004' ann
	eventually test ! -e "$kept"
}

run_tests "$@"
