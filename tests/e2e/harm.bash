# shellcheck shell=bash
# For the tests that harm the real programs at each step in turn.  They
# skip steps, the worst harms fewest; with CRASH_STRIDE=1, as in `make soak`, none.
# shellcheck source=tests/e2e/lib.bash
. "$(dirname "${BASH_SOURCE[0]}")/lib.bash"

export STRIDE=${CRASH_STRIDE:-7}
export SHORT_STRIDE=$(((STRIDE + 2) / 3))

# Two jobs in one deck: three pages of print, and more punch than a checkpoint.
prepare() {
	saboteur kill 0 true || {
		same 77 $?
		skip "this kernel cannot hand over system calls"
	}
	seq -f 'LINE %g' 150 >"$WORK/lines"
	seq -f 'CARD %g' 120 >"$WORK/cards"
	{
		copy_job PRINT <"$WORK/lines"
		copy_job PUNCH B <"$WORK/cards"
	} >"$WORK/deck"
}

start_afresh() {
	cd "$WORK" || exit
	rm -rf spool host host.log here
	mkdir here
	cd here || exit
	PORT=0
	start_host --first-job 1
	configure "tcp://127.0.0.1:$PORT" 'strip-lace = true' 'punch = "text"'
}

stop_all() {
	hasphalt --now >/dev/null
	kill "$HOST_PID"
	wait || true
	STARTED=()
}

no_hidden_file() {
	[ -z "$(find . -name '.hasp*')" ]
}

# expect_each_once HARM
expect_each_once() {
	local files
	# Output for a full file system is kept in the spool.
	[ "$1" != enospc ] || find "$SPOOL/job" -type f -exec mv {} . ';'
	eventually no_hidden_file
	files=(*)
	same 'pnch-PUNCH prnt-PRINT prnt-PUNCH' \
		"$(printf '%s\n' "${files[@]}" | cut -d- -f1,2 | xargs)"
	grep -ao 'LINE [0-9]*$' prnt-PRINT-* | cmp - "$WORK/lines" || exit
	cmp pnch-PUNCH-* "$WORK/cards" || exit
	same 'PRINT PUNCH' "$(sed -n 's/.*HASP373 \([A-Z]*\) .*/\1/p' \
		"$WORK/host.log" | xargs)"
	same '' "$(ls -A "$SPOOL/job")"
}

await() {
	exec rjestat --wait "$1" --timeout 60 >/dev/null
}

is_over() {
	[ -s "$WORK/struck" ] || ! kill -0 "$1"
}

# harmed HARM STEP COMMAND...: says on standard output if it struck.
harmed() { exec saboteur "$@"; }

# harm_station HARM STEP: sets STRUCK, unless there are fewer steps than that.
harm_station() {
	local waiter
	start_afresh
	send --key one "$WORK/deck" 2>/dev/null
	: >"$WORK/struck"
	background harmed "$1" "$2" haspinit >"$WORK/struck" 2>"$WORK/init.log"
	background await xmit1 2>"$WORK/wait.log"
	waiter=$!
	eventually is_over "$waiter"
	echo "$1 at step $2: $(cat "$WORK/struck")" >"$WORK/last"
	STRUCK=$(cat "$WORK/struck")
	haspinit >/dev/null 2>&1 || haspinit
	wait "$waiter" || fail "$(cat "$WORK/last" "$WORK/wait.log")"
	send --wait --timeout 60 --key one "$WORK/deck" >/dev/null 2>&1 ||
		fail "$(cat "$WORK/last"): the key is not as it was"
	(expect_each_once "$1") || fail "$(cat "$WORK/last")"
	lacks "$SPOOL/log" damaged
	stop_all
}

# every_step FUNCTION HARM STRIDE
every_step() {
	local step=1 count=0
	prepare
	while :; do
		"$1" "$2" "$step"
		[ -n "$STRUCK" ] || break
		step=$((step + $3))
		count=$((count + 1))
	done
	echo "$2: harmed at $count steps"
	[ "$count" -gt 0 ] || fail 'no step was caught'
}

# If send says that the deck is queued it is; if not, it is there whole or not.
harm_send() {
	local status=0
	start_afresh
	STRUCK=$(harmed "$1" "$2" send "$WORK/deck" 2>"$WORK/send.log") ||
		status=$?
	if ! compgen -G "$SPOOL/xmit*" >/dev/null; then
		[ "$status" != 0 ] || fail "$1 at step $2: the deck is lost"
		send "$WORK/deck" 2>/dev/null
	elif [ "$status" != 0 ] && [[ $1 = e* ]]; then
		fail "$1 at step $2: the deck is queued, yet send failed"
	fi
	haspinit >/dev/null
	rjestat --wait PRINT --timeout 60 >/dev/null 2>&1
	rjestat --wait PUNCH --timeout 60 >/dev/null 2>&1
	(expect_each_once "$1") || fail "$1 at step $2: $STRUCK"
	stop_all
}

# A caller's trouble, while it answers from the spool, must harm nobody's deck.
harm_rjestat() {
	start_afresh
	send --key one "$WORK/deck" 2>/dev/null
	STRUCK=$(harmed "$1" "$2" rjestat 2>"$WORK/rjestat.log") || true
	haspinit >/dev/null
	(await xmit1) 2>"$WORK/wait.log" ||
		fail "$1 at step $2: $STRUCK $(cat "$WORK/wait.log")"
	(expect_each_once "$1") || fail "$1 at step $2: $STRUCK"
	stop_all
}
