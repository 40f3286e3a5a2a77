#!/bin/bash
# What haspmain has acknowledged survives its children and a bad disk.
# shellcheck source=tests/e2e/line.bash
. "$(dirname "$0")/line.bash"

# paused_listing: leaves a listing half received, with hasprecv stopped.
paused_listing() {
	start_host --bytewise
	start_line
	numbered 3000 | copy_job SLOW >job
	background send --wait job >listing
	SENDER=$!
	eventually pid_of hasprecv
	CHILD=$(pid_of hasprecv)
	kill -STOP "$CHILD"
	eventually stream_is pr1 paused
}

test_slow_disk_pauses_only_its_stream() {
	paused_listing
	rjestat -cA "\$DA" >answer
	has answer 'HASP000'
	kill -CONT "$CHILD"
	wait "$SENDER"
	intact listing 3000
	lacks "$SPOOL/log" 'lost|responding'
}

test_hasprecv_dies() {
	paused_listing
	kill -KILL "$CHILD"
	wait "$SENDER"
	intact listing 3000
	has "$SPOOL/log" 'no hasprecv'
}

test_haspxmit_dies() {
	start_host --operator console
	start_line
	rjestat -cA "\$PR1.RD1" >/dev/null || operator "\$PR1.RD1"
	numbered 20000 | copy_job CUT >job
	background send --wait job >listing
	SENDER=$!
	eventually pid_of haspxmit
	kill -KILL "$(pid_of haspxmit)"
	operator "\$SR1.RD1"
	wait "$SENDER"
	intact listing 20000
	has "$SPOOL/log" 'haspxmit has died'
}

test_write_fails() {
	start_host
	start_line
	prlimit --pid "$(pid_of haspmain)" --fsize=30000
	numbered 2000 | copy_job FULL | send --wait >listing
	intact listing 2000
	has "$SPOOL/log" 'cannot write .*tmp1: File too large'
}

test_size_limit_truncates() {
	start_host
	start_line 'max-output = 20000'
	numbered 5000 | copy_job BIG | send --wait >listing 2>result || :
	has listing 'RECORD 0000100'
	lacks listing 'RECORD 0001000'
	has result 'cut at the size limit'
	lacks result 'no end'
}

# reserve PERCENT: of the space that is free now.
reserve() {
	local free
	free=$(df --output=avail -B1 "$WORK" | tail -n 1)
	configure "tcp://127.0.0.1:$PORT" "reserve = $((free * $1 / 100))"
	haspctl reload A
}

test_reserve_pauses_and_then_rests() {
	start_host
	start_line
	haspctl drain A pr1
	numbered 10 | copy_job ROOM | send
	eventually stream_is pr1 waiting
	reserve 91
	haspctl start A pr1
	logged 'output is paused'
	reserve 200
	logged 'the line rests'
	[[ ! -e $SPOOL/tmp1 && ! -e prnt-ROOM-1.txt ]] || fail "output came"
	reserve 0
	filed prnt-ROOM-1.txt
	intact prnt-ROOM-1.txt 10
}

# too_large [SETTING...]: a listing of 13 MB for a spool of 8, which is a mount
# that only the line's own processes see.
too_large() {
	unshare -rm true 2>/dev/null || skip 'mounts cannot be made here'
	start_host
	configure "tcp://127.0.0.1:$PORT" "$@"
	printf '%s\n' '//HUGE JOB' '//S EXEC PGM=HASPLIST,PARM=200000' \
		'//SYSUT2 DD SYSOUT=A' >huge
	numbered 10 | copy_job NEXT >next
	mkdir spool
	unshare -rm bash -ec "mount -t tmpfs -o size=8m,mode=700 spool spool
		trap 'hasphalt --now' EXIT
		haspinit
		send huge
		${MEANWHILE:-}
		rjestat --wait HUGE --timeout 240 >/dev/null 2>result || echo \$? >status
		send --wait --timeout 50 next >listing"
	same 6 "$(cat status)"
	has prnt-HUGE-* 'QUICK BROWN'
	intact listing 10
}

test_output_larger_than_the_disk() {
	too_large
	has result 'no room'
}

test_output_larger_than_the_reserve_allows() {
	too_large 'reserve = 4000000'
	has result 'no room'
}

test_cancel_frees_a_paused_output() {
	MEANWHILE='until rjestat | grep -q "output is paused"; do sleep 0.1; done
		haspctl cancel A pr1' too_large 'reserve = 4000000'
	has result 'operator cancelled'
}

# failing CALL ERROR WHEN CLASS FILE: that call fails once, on the data's file.
failing() {
	local part=tmp1
	[ "$4" = A ] || part=tmp2
	strace -o /dev/null true 2>/dev/null || skip 'strace cannot be used here'
	start_host
	configure "tcp://127.0.0.1:$PORT" 'punch = "text"'
	background strace -f -o /dev/null -P "$SPOOL/$part" \
		-e "inject=$1:error=$2:when=$3" haspinit -f 2>init.log
	numbered 400 | copy_job FAULT "$4" | send --wait >/dev/null 2>result
	hasphalt
	intact "$5"-FAULT-1.* 400
	lacks result 'gap|seam|no end'
	has "$SPOOL/log" "cannot (write|sync) .*/$part: (No space|Input/output)"
}

test_no_space_for_the_header() { failing write ENOSPC 1 A prnt; }
test_no_space_in_mid_page() { failing write ENOSPC 14 A prnt; }
test_write_error_in_punch() { failing write EIO 20 B pnch; }
test_sync_error_in_print() { failing fdatasync EIO 5 A prnt; }
test_sync_error_in_punch() { failing fdatasync EIO 12 B pnch; }

run_tests "$@"
