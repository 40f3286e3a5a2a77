#!/usr/bin/env bash
# A dedicated 3780 line, worked frame by frame as the captures of JES2 show it.
# shellcheck source=tests/e2e/lib.bash
. "$(dirname "$0")/lib.bash"

ENQ=2d EOT=37 ACK0=1070 ACK1=1061 NAK=323d

call() {
	exec 3<>"/dev/tcp/127.0.0.1/$PORT"
}

say() {
	printf '%b' "$(sed -E 's/../\\x&/g' <<<"$1")" >&3
}

# hear: the next frame in hexadecimal, or what came before a hang-up.
hear() {
	local frame='' byte LC_ALL=C
	until [[ $frame =~ ^(2d|37|323d|10(70|61)|02(..)*(26|03)|1002(..)*10(26|03))$ ]]; do
		IFS= read -r -d '' -n 1 -t 50 byte <&3 || break
		printf -v byte %02x "'$byte"
		frame+=${byte: -2}
	done
	echo "$frame"
}

# ask FRAME ANSWER
ask() {
	say "$1"
	same "$2" "$(hear)"
}

# block END CARD...
block() {
	local end=$1
	shift
	echo "02$(printf '%s\x1e' "$@" | iconv -t IBM037 | od -An -v -tx1 | tr -d ' \n')$end"
}

is_hung_up() {
	same '' "$(hear)"
}

# The line is left with half a job, and the next call is told to go on with it.
wedge() {
	start_host --system tk4- --fault drop-card=2
	call
	ask $ENQ $ACK0
	say "$(block 26 '//HALF JOB' '//S EXEC PGM=IEFBR14')"
	is_hung_up
	call
	same $NAK "$(hear)"
	ask $ENQ $NAK
	ask $ENQ $NAK
	lacks host.log HASP119
}

test_eot_leaves_the_half_job_open() {
	wedge
	ask $EOT$ENQ $ACK0
	ask "$(block 03 '//NEXT JOB')" $ACK1
	eventually grep -q 'HASP373 HALF' host.log
}

test_a_multileaving_bid_deletes_it() {
	wedge
	say 012d
	is_hung_up
	has host.log 'HASP119 HALF +DELETED'
	call
	ask $ENQ $ACK0
	lacks host.log HASP373
}

# submit CARD...: and takes the messages, so that the job's output comes next.
submit() {
	call
	ask $ENQ $ACK0
	ask "$(block 03 "$@")" $ACK1
	say $EOT
	receive >/dev/null
}

# receive: a whole transmission, a block to a line.
receive() {
	local frame acks=("$ACK0" "$ACK1") count=0
	same $ENQ "$(hear)"
	say $ACK0
	while frame=$(hear) && [ "$frame" != $EOT ]; do
		[ -n "$frame" ] || fail "the host hung up"
		echo "$frame"
		say "${acks[++count % 2]}"
	done
}

test_it_asks_about_its_last_block() {
	local first
	start_host --system tk4-
	submit '//LIST JOB' '//S EXEC PGM=IEFBR14'
	ask '' $ENQ
	say $ACK0
	first=$(hear)
	exec 3>&-
	call
	same $ENQ "$(hear)"
	ask $ACK0 "$first"
	lacks host.log 'HASP203|HASP250'
}

test_transparent_punch_ends_transparently() {
	start_host --system tk4- --no-separators
	submit '//CARDS JOB' '//S EXEC PGM=HASPLIST,PARM=2' '//SYSUT2 DD SYSOUT=B'
	same 10021003 "$(receive | tail -n 1)"
}

test_multileaving_under_any_name() {
	start_host --system tk4- --remote RMT2
	configure "tcp://127.0.0.1:$PORT" 'remote = "REMOTE7"'
	haspinit
	exits 0 send --wait --timeout 50 "$TOP/etc/examples/hello.jcl"
	has out 'Hello, world'
	lacks out 'START  JOB|HHHH'
	has host.log 'HASP150 HELLO +ON R2.PR1'
}

run_tests "$@"
