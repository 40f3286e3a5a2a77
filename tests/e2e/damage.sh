#!/usr/bin/env bash
# Each file of a spool is cut, zeroed, removed and rolled back in turn.  No job
# runs twice, and one that does not run is shown as such, and its owner is told.
# shellcheck source=tests/e2e/lib.bash
. "$(dirname "$0")/lib.bash"

job() { echo "card of $1" | copy_job "$1"; }
runs_of() { grep -c "HASP373 $1 " host.log || true; }

# OLD is over and its deck gone.  Of xmit3, DONE is over and REST is queued.
# LATE was queued while the line was halted.
prepare() {
	start_host --first-job 1
	configure "tcp://127.0.0.1:$PORT"
	printf '#!/bin/sh\ncat >>%s/mail\n' "$WORK" >sendmail
	chmod +x sendmail
	haspinit
	job FIRST | send --wait --key first >/dev/null
	hasphalt
	cp -R "$SPOOL" older
	job OLD | send --key old
	{ job DONE && job REST; } | send
	haspctl hold A xmit3.2
	haspinit
	rjestat --wait xmit2 && rjestat --wait xmit3.1
	hasphalt
	haspctl release A xmit3.2
	job LATE | send
	cp -R "$SPOOL" sound
} >prepare.log 2>&1

cut_short() { truncate -s -2 "$1"; }
empty() { : >"$1"; }
remove() { rm "$1"; }
roll_back() { cp "older/${1#"$SPOOL"/}" "$1" 2>/dev/null || rm "$1"; }

zero_tail() {
	local size
	size=$(wc -c <"$1")
	truncate -s $((size / 2)) "$1"
	truncate -s "$size" "$1"
}

settled() {
	rjestat --json | jq -e '[.. | objects | select(has("final")) |
	    select((.final or .state == "held" or .state == "doubt") | not)] == []'
}

# accounted_for NAME DECK RUNS-BEFORE
accounted_for() {
	case $(($(runs_of "$1") - $3)) in
	1) grep -q "card of $1" prnt-"$1"-* || fail "$1 ran, but has no listing" ;;
	0) eventually grep -q "$2" mail ;;
	*) fail "$1 ran twice" ;;
	esac
}

survives() {
	local rest late new status=0
	rest=$(runs_of REST) late=$(runs_of LATE) new=$(runs_of NEW)
	rm -rf "$SPOOL" prnt-* mail
	cp -R sound "$SPOOL"
	"$1" "$SPOOL/$2"
	find "$SPOOL" -type f -exec cksum {} + | sort >before
	haspctl verify >verified || status=$?
	find "$SPOOL" -type f -exec cksum {} + | sort | cmp - before
	case $2 in
	jobsout | keys | haspstat | format | xmit*) same 1 "$status" ;;
	esac
	job NEW | send 2>/dev/null
	haspinit
	job OLD | send --key old 2>/dev/null
	eventually settled
	hasphalt >/dev/null
	# Only with the witness gone is a new deck not known to be new.
	[ "$2" = last-jobsout ] || has prnt-NEW-* 'card of NEW'
	accounted_for NEW xmit5 "$new"
	same '1 1' "$(runs_of OLD) $(runs_of DONE)"
	accounted_for REST xmit3 "$rest"
	accounted_for LATE xmit4 "$late"
}

# each_file HARM
each_file() {
	local file count=0
	prepare
	for file in $(cd sound && find . -type f -size +0 ! -name '*log' | cut -c3-); do
		[ "$1" != roll_back ] || ! cmp -s "sound/$file" "older/$file" || continue
		(survives "$1" "$file") || fail "$1 $file"
		count=$((count + 1))
	done
	[ "$count" -ge 8 ] || fail "only $count files were harmed"
}

test_cut_short() { each_file cut_short; }
test_emptied() { each_file empty; }
test_zeroed() { each_file zero_tail; }
test_removed() { each_file remove; }
test_rolled_back() { each_file roll_back; }

test_harm_under_a_running_line() {
	prepare
	haspinit
	haspctl drain A rd1 >/dev/null
	job FLIPPED | send 2>/dev/null
	job AFTER | send 2>/dev/null
	rjestat >/dev/null
	printf Z | dd of="$SPOOL/xmit5" bs=1 seek=90 conv=notrunc status=none
	cp older/haspstat "$SPOOL"
	: >"$SPOOL/jobsout"
	job LAST | send 2>/dev/null
	haspctl start A rd1 >/dev/null
	exits 6 rjestat --wait FLIPPED --timeout 60
	has err 'xmit5 is damaged'
	exits 0 rjestat --wait AFTER --timeout 60
	exits 0 rjestat --wait LAST --timeout 60
	hasphalt >/dev/null
	exits 0 haspctl verify
	same '0 1' "$(runs_of FLIPPED) $(runs_of DONE)"
}

test_damage_met_while_halted_is_told_at_the_start() {
	prepare
	empty "$SPOOL/xmit4"
	exits 0 rjestat
	has out 'xmit4 is damaged'
	haspinit
	eventually grep -q "xmit4.1.*xmit4 is damaged" mail
}

test_a_deck_that_was_taken_in_is_missed() {
	prepare
	configure "tcp://127.0.0.1:$(freeport)"
	haspinit
	hasphalt >/dev/null
	rm "$SPOOL/xmit4"
	exits 1 haspctl verify
	configure "tcp://127.0.0.1:$PORT"
	haspinit
	eventually grep -q 'xmit4 is missing' mail
}

run_tests "$@"
