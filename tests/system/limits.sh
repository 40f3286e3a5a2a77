#!/bin/bash
# No user can stall the line, or take more than a share of it.
# shellcheck source=tests/system/lib.bash
. "$(dirname "$0")/lib.bash"

# capped USER COMMAND...: with little memory and processor time.
capped() {
	local user=$1
	shift
	as "$user" prlimit --as=$((256 << 20)) --cpu=10 "$@"
}

# stuck USER <TEXT: a client that says that much, and then reads nothing.
stuck() {
	local said=$WORK/said$((++CLIENTS))
	cat >"$said"
	as "$1" socat -u "OPEN:$said,ignoreeof" "UNIX-CONNECT:$SPOOL/control" \
		2>/dev/null &
}
CLIENTS=0

refused() { as "$1" rjestat 2>&1 | grep 'too many callers'; }

test_stuck_clients_hold_up_nobody_else() {
	serve builtin
	limit 'max-clients = 8'
	haspinit
	printf '{"op":"sta' | stuck "$BOB"
	stuck "$BOB" <<<'{"op":"watch"}'
	for _ in 1 2 3 4 5 6 7 8; do
		stuck "$BOB" <<<'{"op":"console"}'
	done
	eventually refused "$BOB"
	runs "$ANN" PASSES
	exits 0 as "$OPERATOR" haspctl status
}

test_nonsense_on_the_socket_ends_only_that_call() {
	haspinit
	ask "$BOB" 'not JSON' >/dev/null 2>&1 || true
	ask "$BOB" '{"op":7,"job":[]}' >answer
	has answer error
	as "$BOB" socat -u /dev/zero "UNIX-CONNECT:$SPOOL/control" 2>/dev/null || true
	runs "$ANN" PASSES
	lacks "$SPOOL/log" 'starting the daemons again'
}

drafts() { ls "$SPOOL"/pool/stm*; }

test_a_stuck_sender_holds_up_nobody_else() {
	haspinit
	as "$BOB" sh -c "sleep 600 | $LIBEXEC/haspqer A" &
	eventually drafts
	pid=$(pgrep -x -U "$ACCOUNT" haspqer)
	exits 1 as "$BOB" kill -STOP "$pid"
	runs "$ANN" PASSES
}

test_a_stuck_program_holds_up_nobody_else() {
	haspinit
	printf '#!/bin/sh\ntouch begun\nexec sleep 600\n' | put "$BOB" stuck 755
	printf '#!/bin/sh\ncat >taken\n' | put "$ANN" quick 755
	as "$BOB" mkfifo fifo
	deck "$BOB" STUCK "//* usr=($BOB,stuck)"
	deck "$BOB" FIFO "//* usr=($BOB,fifo)"
	deck "$ANN" QUICK "//* usr=($ANN,quick)"
	as "$BOB" send STUCK.jcl FIFO.jcl STUCK.jcl
	eventually test -f "$(home "$BOB")/begun"
	kill -STOP "$(pgrep -x -U "$BOB" haspcopy)"
	as "$ANN" send QUICK.jcl
	eventually grep -q 'secret of QUICK' "$(home "$ANN")/taken"
	exits 0 hasphalt
	none_run_as "$ACCOUNT"
}

test_queued_jobs_are_counted_for_each_user() {
	serve builtin
	limit 'max-queued-jobs = 2'
	deck "$ANN" ONE
	deck "$BOB" ONE
	exits 0 as "$BOB" send ONE.jcl ONE.jcl
	exits 1 as "$BOB" send ONE.jcl
	has err max-queued-jobs
	exits 0 as "$ANN" send ONE.jcl
	exits 0 as "$BOB" rjestat --cancel xmit1
	exits 0 as "$BOB" send ONE.jcl
}

test_endless_decks_end_at_once() {
	serve builtin
	limit 'max-cards = 5000'
	limit 'max-include-depth = 3'
	exits 1 capped "$BOB" send /dev/zero
	has err /dev/zero
	echo '~loop' | put "$BOB" loop
	exits 1 capped "$BOB" send loop
	has err loop
	for n in 1 2 3 4 5; do
		echo "~level$((n + 1))" | put "$BOB" "level$n"
	done
	exits 1 capped "$BOB" send level1
	has err max-include-depth
	{ copy_job ENDLESS </dev/null && yes '//* more'; } | exits 1 capped "$BOB" send
	has err max-cards
	exits 1 capped "$BOB" "$LIBEXEC/haspqer" A </dev/zero
	same '' "$(find "$PREFIX/var" -name 'xmit*' -o -name 'stm*')"
}

test_a_callers_limits_do_not_harm_the_spool() {
	deck "$ANN" BEFORE
	deck "$BOB" SMALL
	as "$ANN" send BEFORE.jcl
	for size in 0 10 300 700; do
		as "$BOB" prlimit --fsize="$size" send SMALL.jcl 2>&1 | cat >/dev/null
		as "$BOB" prlimit --fsize="$size" rjestat 2>&1 | cat >/dev/null
	done
	haspinit
	exits 0 as "$ANN" rjestat --wait BEFORE --timeout 60
	runs "$ANN" AFTER
}

test_a_caller_short_of_memory_harms_nobodys_deck() {
	seq -f '//J%g JOB' 20000 | put "$ANN" many.jcl
	as "$ANN" send many.jcl
	for megabytes in 8 12 16 24 32 48; do
		as "$BOB" prlimit --as=$((megabytes << 20)) rjestat >/dev/null 2>&1 || true
	done
	same '' "$(ls "$SPOOL/job")"
	exits 0 haspctl verify
	has out 'decks 1,'
}

test_kept_output_counts_against_its_owner_alone() {
	haspinit
	deck "$BOB" KEPT "//* usr=($BOB,/nonexistent/list)"
	deck "$ANN" OTHER
	as "$BOB" send --wait --timeout 60 KEPT.jcl >/dev/null 2>&1
	fallocate -l 200M "$SPOOL"/job/prnt-KEPT-*
	serve builtin "reserve = $((($(stat -f -c '%a * %S' "$SPOOL") - (100 << 20)) * 2 / 3))"
	exits 1 as "$BOB" send KEPT.jcl
	has err 'than they leave for others'
	exits 0 as "$ANN" send OTHER.jcl
	rm "$SPOOL"/job/*
	exits 0 as "$BOB" send KEPT.jcl
}

run_system_tests "$@"
