#!/usr/bin/env bash
# Forgetting a job changes nothing, and nobody can make us remember too much.
# shellcheck source=tests/e2e/lib.bash
. "$(dirname "$0")/lib.bash"

job() { echo "card of $1" | copy_job "$1"; }
runs_of() { grep -c "HASP373 $1 " host.log || true; }
many() { seq -f '//J%g JOB' "$1"; }
knows() { rjestat --json | grep -q "\"name\":\"$1\""; }
has_forgotten() { ! knows "$1"; }

begin() {
	start_host --first-job 1
	configure "tcp://127.0.0.1:$PORT" "$@"
	printf '#!/bin/sh\ncat >>%s/mail\n' "$WORK" >sendmail
	chmod +x sendmail
	haspinit
}

# Two hours and 200 jobs pass.  Only format 1 lets its records be edited.
age() {
	hasphalt >/dev/null
	many 200 | send
	rjestat --cancel "xmit$((10#$(cat "$SPOOL/haspstat")))" >/dev/null
	jq -c "select(.journal | not) | del(.check) |
	    if .updated then .updated -= 7200 else . end" "$SPOOL/jobsout" >aged
	mv aged "$SPOOL/jobsout"
	rm "$SPOOL/last-jobsout"
	echo 'hasp spool 1' >"$SPOOL/format"
	haspinit
}

test_a_key_outlives_its_job() {
	begin
	printf '%s\n' '//BAD JOB' '//S EXEC PGM=NOSUCH' >bad
	job PAY | exits 0 send --wait --key monday
	exits 4 send --wait --key "$(printf %0500d 1)" bad
	age
	eventually has_forgotten PAY
	hasphalt >/dev/null
	haspinit
	job PAY | exits 0 send --wait --timeout 60 --key monday
	has out 'card of PAY'
	has err 'xmit1 has the same key'
	exits 4 send --wait --timeout 60 --key "$(printf %0500d 1)" bad
	job PAY | exits 0 send --wait --key tuesday
	same '2 1' "$(runs_of PAY) $(runs_of BAD)"
	eventually eval "! compgen -G '$SPOOL/xmit*'"
}

test_a_key_outlives_damaged_records() {
	begin
	job PAY | exits 0 send --wait --key monday
	hasphalt >/dev/null
	: >"$SPOOL/jobsout"
	haspinit
	job PAY | exits 6 send --wait --timeout 60 --key monday
	has err 'xmit1 had the same key'
	same 1 "$(runs_of PAY)"
	eventually grep -q 'xmit1 and earlier decks of yours' mail
}

test_with_the_keys_damaged_a_new_one_is_held() {
	begin
	job PAY | exits 0 send --wait --key monday
	hasphalt >/dev/null
	: >"$SPOOL/keys"
	haspinit
	job NEW | exits 6 send --wait --timeout 60 --key tuesday
	has err 'keys were damaged'
	haspctl release A NEW >/dev/null
	exits 0 rjestat --wait NEW
	eventually rm "$SPOOL/keys.damaged"
	job NEXT | exits 0 send --wait --key wednesday
}

test_a_slow_second_job_does_not_replace_the_first_ones_output() {
	begin
	{ job FIRST && job SLOW | sed '1s/$/,TYPRUN=HOLD/'; } | send --output list
	rjestat --wait xmit1.1 >/dev/null
	eventually eval "rjestat -cA '\$DJ2' | grep SLOW"
	age
	rjestat -cA "\$AJ2" >/dev/null
	exits 0 rjestat --wait SLOW --timeout 60
	has list 'card of FIRST'
	has list.1 'card of SLOW'
}

# Each file in the folder has been looked at since, if this one has been sent.
pass_through() {
	job "$1" >"hot2/$1"
	eventually test -e "hot2/sent/$1"
	rjestat --wait "$1" >/dev/null
}

test_a_hot_file_that_cannot_be_moved_runs_once() {
	mkdir hot hot2
	touch hot/sent "hot/sent-$(id -un)"
	begin "stream \"rd1\" { folder = \"$WORK/hot\" }" 'readers = 2' \
		"stream \"rd2\" { folder = \"$WORK/hot2\" }"
	job STUCK >hot/deck
	eventually grep -q 'cannot be moved' mail
	rjestat --wait STUCK >/dev/null
	chmod 600 hot/deck
	pass_through ONE
	age
	chmod 640 hot/deck
	pass_through TWO
	same 1 "$(runs_of STUCK)"
	mv hot2/sent/TWO hot2
	eventually eval "[ \$(runs_of TWO) = 2 ]"
}

test_a_hot_file_that_others_could_write_is_refused() {
	mkdir hot
	begin "stream \"rd1\" { folder = \"$WORK/hot\" }"
	job OPEN | install -m 646 /dev/stdin hot/open
	eventually grep -q 'others could write it' hot/open.refused.txt
	has_forgotten OPEN
}

queue_and_cancel() {
	local n
	many 2000 >deck
	for n in 1 2 3 4 5 6; do
		send --key "$n$(printf %09000d 0)" deck 2>/dev/null
		rjestat --cancel "xmit$n" >/dev/null
	done
}

is_small() { [ "$(du -sk "$SPOOL" | cut -f1)" -lt 2000 ]; }

test_queueing_and_cancelling_while_halted_stores_little() {
	configure builtin
	queue_and_cancel
	is_small || fail "$(du -ak "$SPOOL")"
}

test_queueing_and_cancelling_while_running_stores_little() {
	configure "tcp://127.0.0.1:$(freeport)"
	haspinit
	queue_and_cancel
	eventually is_small
}

run_tests "$@"
