#!/usr/bin/env bash
# haspqer believes nothing that it is handed, and keeps to the limits.
# shellcheck disable=SC2016 # the dollar signs are the host's
# shellcheck source=tests/e2e/decks.bash
. "$(dirname "$0")/decks.bash"

pnch() {
	local card
	for card in "$@"; do
		printf '%b' "\\x$(printf %02x "${#card}")"
		printf %s "$card" | iconv -t IBM037
	done
}

# hand STATUS <INPUT
hand() {
	exits "$1" "$LIBEXEC/haspqer" --as-caller "$HASP_CONF" A
	[ "$1" = 0 ] || same '' "$(spooled)"
}

test_cards_are_judged_again() {
	configure builtin
	hand 1 < <(pnch "$J" '/*SIGNOFF' && printf '\377{}')
	has err 'card 2: .*sign off'
	hand 1 < <(pnch '/*$CJ1' "$J" && printf '\377{}')
	hand 1 < <(pnch text && printf '\377{}')
	has err 'no JOB statement'
	hand 1 < <(pnch "$J" "$(printf '%081d' 0)" && printf '\377{}')
	has err 'card 2 is too long'
	# In column binary: the bytes of a command, and then its holes.
	hand 1 < <(pnch "$J" "$(printf '%-160s' '/*$DA')" && printf '\377{}')
	has err 'card 2: .*host command'
	hand 1 < <(pnch "$J" && printf '\240\114\100\120\142\121\102' &&
		printf '@%.0s' $(seq 154) && printf '\377{}')
	has err 'card 2: .*host command'
}

test_only_a_whole_deck_is_queued() {
	configure builtin
	hand 1 < <(pnch "$J")
	hand 1 < <(pnch "$J" && printf '\377')
	hand 1 < <(pnch "$J" && printf '\377{"quiet":')
	hand 1 < <(pnch "$J" && printf '\377[' && yes 1, | tr -d '\n')
	hand 0 < <(pnch "$J" && printf '\377{}')
	same '{"deck":"xmit1"}' "$(cat out)"
}

test_the_ticket_is_its_own() {
	configure builtin
	hand 0 < <(pnch "$J" '//* USR=(ANN,OUT)' && printf '\377%s' \
		'{"uid":4321,"login":"eve","jobs":[],"places":["/eve"],"eve":1}')
	queued 'ticket' "$(newest)" >ticket
	has ticket "\"uid\":$(id -u),.*\"place\":\"OUT\""
	lacks ticket '\beve'
	same 600 "$(stat -c %a "$(newest)")"
}

test_numbers_are_never_reused() {
	configure builtin
	deck j
	for _ in $(seq 20); do
		send j 2>/dev/null &
	done
	wait
	same "$(seq 20)" "$(spooled | sed 's/.*xmit//' | sort -n)"
	rm "$SPOOL"/xmit*
	sends j
	has err 'xmit21\.$'
	echo damaged >"$SPOOL/haspstat"
	sends j
	has err 'xmit1022\.$'
}

test_a_lost_counter_loses_no_deck() {
	local damage
	configure builtin
	haspinit
	for damage in 'rm haspstat' 'echo damaged >haspstat' ': >haspstat'; do
		echo first | copy_job FIRST | send --wait >/dev/null
		(cd "$SPOOL" && eval "$damage")
		echo "$damage" | copy_job NEXT | exits 0 send --wait --timeout 60
		has out "$damage\$"
	done
	hasphalt
	echo waiting | copy_job WAITING | send
	rm "$SPOOL/haspstat"
	haspinit
	exits 0 rjestat --wait WAITING --timeout 60
}

test_each_sync_comes_before_the_promise() {
	strace -o trace true 2>/dev/null || skip "strace cannot be used here"
	configure builtin
	deck j
	sends j
	strace -f -y -o trace -e trace=fsync,fdatasync,linkat,write send j 2>err
	same 'deck number link folder promise' "$(sed -nE '
		s/.*fsync\(.*pool\/stm.*/deck/p
		s/.*fdatasync\(.*haspstat.*/number/p
		s/.* linkat\(.*xmit2.*/link/p
		s/.*fsync\(.*spool\/A>.*/folder/p
		s/.*write\(2.*Queued.*/promise/p' trace | xargs)"
}

test_a_failed_sync_queues_nothing() {
	local fault
	strace -o trace true 2>/dev/null || skip "strace cannot be used here"
	configure builtin
	deck j
	sends j
	for fault in fsync:when=1 fdatasync linkat fsync:when=2; do
		exits 1 strace -f -o trace -e "inject=$fault:error=EIO" send j
		has err 'cannot write in spool .*Input/output error'
		same "$SPOOL/xmit1" "$(spooled)"
	done
}

test_a_killed_sender_leaves_nothing() {
	local sender
	configure builtin
	mkfifo pipe
	background send pipe
	sender=$!
	exec 3>pipe
	echo "$J" >&3
	eventually compgen -G "$SPOOL/pool/stm*"
	kill -9 "$sender"
	eventually eval '[ -z "$(spooled)" ]'
	echo left by a crash >"$SPOOL/pool/stm1"
	sends <<<"$J"
	same "$SPOOL/xmit1" "$(spooled)"
}

test_limit_on_queued_jobs() {
	configure builtin
	echo 'max-queued-jobs = 3' >>"$HASP_CONF"
	deck two "$J"
	refuses 'limit of 3 jobs' two two
	sends two
	refuses 'you have 2 queued.*max-queued-jobs' two
	sends <<<"$J"
	rm "$SPOOL/xmit1"
	sends two
}

test_long_wishes_cost_no_more_than_short_ones() {
	local long
	configure builtin
	echo 'max-queued-jobs = 4' >>"$HASP_CONF"
	deck two "$J"
	sends --key "$(printf %09000d 7)" two
	[ "$(wc -c <"$(newest)")" -lt 1500 ] || fail 'the whole key is stored'
	long=$(printf %0200d 7)
	mkdir -p "$long/$long"
	exits 1 send --output "$long/$long" two
	has err 'long paths counts as several'
	sends two
}

test_disk_reserve() {
	local free
	free=$(($(stat -f -c '%a * %S' .)))
	configure builtin "reserve = $((free * 4 / 5))"
	refuses 'short of space' <<<"$J"
	refuses '^send: the disk .* short of space' < <(echo "$J" && seq 200000)
	configure builtin "reserve = $((free / 2))"
	sends <<<"$J"
}

run_tests "$@"
