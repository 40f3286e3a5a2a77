#!/bin/bash
# The real Hercules: between station and host, on each discipline; and with a
# guest of our own behind its reader, printer and punch.
# shellcheck source=tests/e2e/lib.bash
. "$(dirname "$0")/lib.bash"

# through_hercules PROTOCOL [SETTING...]
through_hercules() {
	local protocol=$1 port
	shift
	command -v hercules >/dev/null || skip "hercules is not installed"
	start_host --protocol "$protocol"
	port=$(freeport)
	background "$TOP/tests/hercules/relay" "$port" "$PORT" >hercules.log 2>&1
	eventually grep -q 'Restart key' hercules.log
	configure "tcp://127.0.0.1:$port" "protocol = \"$protocol\"" "$@"
	haspinit
}

listing_comes_back() {
	seq -f 'CARD %04g   with blanks      between' 200 >cards
	copy_job COPY <cards >job.jcl
	exits 0 send --wait --timeout 120 job.jcl
	grep -o '^.\?CARD .*' out | tr -d '\f' | cmp - cards
}

test_multileaving() {
	through_hercules multileaving
	listing_comes_back
}

test_every_byte_is_punched_back() {
	through_hercules multileaving 'strip-lace = true' 'punch = "ebcdic"'
	printf '%b' "$(printf '\\x%02x' {0..255} {192..255})" >cards
	{
		copy_job BINARY B </dev/null | grep -v '^/\*' |
			dd conv=ebcdic,block cbs=80 status=none
		cat cards
	} >deck
	exits 0 send --wait --timeout 120 --ebcdic deck
	cmp cards pnch-BINARY-*
}

test_2770() {
	through_hercules 2770
	listing_comes_back
}

test_2780() {
	through_hercules 2780
	listing_comes_back
}

test_3780() {
	through_hercules 3780 'compress = true'
	listing_comes_back
}

# on_devices CODEPAGE
on_devices() {
	local port
	command -v hercules >/dev/null || skip "hercules is not installed"
	port=$(freeport)
	background "$TOP/tests/hercules/spooler" "$port" "$1" >hercules.log 2>&1
	eventually grep -q 'Restart key' hercules.log
	configure "tcp://127.0.0.1:$port" 'protocol = "hercules"' \
		"hercules-codepage = \"$1\"" 'strip-lace = true' 'punch = "ebcdic"' \
		"stream \"pr1\" { device = \"$WORK/prt.txt\" }" \
		"stream \"pu1\" { device = \"$WORK/pch.txt\" ebcdic = true }"
	haspinit
}

# The punch is EBCDIC, so it shows the very bytes that the guest was given.
signs_arrive_as_over_bsc() {
	on_devices "$1"
	echo 'A|B ¬ ^ [] ¢ {} \ ~ é' >cards
	copy_job SIGNS <cards >job.jcl
	exits 0 send --wait --timeout 120 job.jcl
	grep -qF "$(cat cards)" out || fail "$(cat out)"
	eventually compgen -G 'pnch-SIGNS-*'
	same 'c1 4f c2 40 5f 40 b0 40 ba bb 40 4a 40 c0 d0 40 e0 40 a1 40 51' \
		"$(od -An -tx1 -N21 pnch-SIGNS-* | xargs)"
}

test_devices_default_page() { signs_arrive_as_over_bsc default; }
test_devices_1047() { signs_arrive_as_over_bsc 819/1047; }
test_devices_037() { signs_arrive_as_over_bsc 819/037; }

test_devices_decks_back_to_back() {
	local n
	on_devices default
	for n in {1..20}; do
		seq -f "JOB $n CARD %g" 200 | copy_job "J$n"
	done >deck
	exits 0 send --wait --timeout 120 deck
	for n in {1..20}; do
		grep -aho 'JOB [0-9]* CARD.*' prnt-"J$n"-* |
			cmp - <(seq -f "JOB $n CARD %g" 200)
	done
	same 20 "$(grep -ac '  START  JOB' prt.txt)"
}

run_tests "$@"
