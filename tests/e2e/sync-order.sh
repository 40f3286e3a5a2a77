#!/usr/bin/env bash
# From a trace of system calls: nothing is promised before it is on disk.
# shellcheck source=tests/e2e/lib.bash
. "$(dirname "$0")/lib.bash"

# traced COMMAND...: into the file trace, with each descriptor's name.
traced() {
	strace -f -qq -yy -xx -s 4096 -o "$WORK/trace" -e signal=none \
		-e trace=write,sendto,fsync,fdatasync,linkat,renameat2 "$@"
}

need_strace() {
	strace -o /dev/null true 2>/dev/null || skip 'strace cannot be used here'
}

# Prints how many answers followed a write that matched, and fails if one went
# while such a write was not yet synced.  \x74\x6d\x70 is "tmp".  On a slow disk
# an answer may go first, if it keeps the stream paused: its FCS matches PAUSED.
check_answers() {
	PATTERN=$1 PAUSED=$PAUSED awk '
	function is_output() { return $0 ~ /<[^>]*\\x2f\\x74\\x6d\\x70(\\x3[0-9])+>/ }
	/ write\(/ && is_output() && index($0, ENVIRON["PATTERN"]) {
		owed = 1; fresh = 1
	}
	/ f(data)?sync\(/ && is_output() { if (/unfinished/) syncer = $1; else owed = 0 }
	/sync resumed/ && $1 == syncer { owed = 0; syncer = "" }
	/ (write|sendto)\([0-9]+<TCP/ {
		if (match($0, /"\\x10\\x02/))
			paused = substr($0, RSTART + 13, 8) ~ ENVIRON["PAUSED"]
		if (owed && paused) next
		if (owed) { print "answered too soon: " $0 >"/dev/stderr"; exit 1 }
		answers += fresh; fresh = 0
	}
	END { print answers + 0 }' "$WORK/trace"
}

# run_traced CLASS [SETTING...]: 200 lines of output in that class.
run_traced() {
	local class=$1
	shift
	PAUSED='^.x87'
	[ "$class" = A ] || PAUSED='xce$'
	need_strace
	start_host --quiet
	configure "tcp://127.0.0.1:$PORT" "$@"
	background traced haspinit -f 2>init.log
	seq -f 'DATA %g' 200 | copy_job JOB "$class" | send --wait >/dev/null
	hasphalt
	wait "$!"
}

# at_least COUNT PATTERN
at_least() {
	local answers
	answers=$(check_answers "$2")
	[ "$answers" -ge "$1" ] || fail "only $answers answers were checked"
}

test_ends_of_pages_and_the_end_separator() {
	run_traced A
	# A record with the control 91, behind the length of the one before.
	at_least 4 '\x91\x00'
	at_least 2 '\x40\xc5\xd5\xc4\x40\x40\x40\xd1\xd6\xc2'
}

test_every_block_of_punch() {
	run_traced B
	at_least 5 '\xc4\xc1\xe3\xc1\x40'
}

test_every_block_when_asked() {
	run_traced A 'sync = "always"'
	at_least 5 '\xc4\xc1\xe3\xc1\x40'
}

test_deck_and_its_name_before_success() {
	need_strace
	configure builtin
	copy_job FIRST </dev/null | send
	copy_job JOB </dev/null >deck
	traced send deck
	# Each sync as F for a file or D for a folder, L the link, Q "Queued".
	awk '/sync\(/ { printf /\\x73\\x74\\x6d/ ? "F" : "D" }
	    /linkat\(/ { printf "L" }
	    /\\x51\\x75\\x65\\x75\\x65\\x64/ { printf "Q" }' trace >order
	has order 'F.*LD.*Q'
}

run_tests "$@"
