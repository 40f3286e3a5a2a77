#!/usr/bin/env bash
# A hercules line: our cards out of a punch that is everybody's.
# shellcheck disable=SC2016 # operator commands begin with a dollar sign
# shellcheck source=tests/e2e/local.bash
. "$(dirname "$0")/local.bash"

# punches NAME: it must get back the cards in the file of that name.
punches() {
	cp "$1" cards
	copy_job "$1" B <cards >job
	exits 0 send --wait --timeout 50 job
	cmp "$1" pnch-"$1"-*
}

among_strangers() {
	printf '%s\n' ONE '' '' TWO >ANN
	numbered 200 >BOB
	echo THEIRS | stranger EARLY B
	punches ANN
	echo THEIRS | stranger LATE B
	punches BOB
	only pnch-ANN pnch-BOB prnt-ANN prnt-BOB
}

test_by_lace_cards_alone() {
	local_host
	local_line "$PRINTER" "$PUNCH" 'punch = "text"'
	among_strangers
}

test_by_lace_cards_in_another_code_page() {
	local_host --hercules-codepage 819/1047 --punch pch00d.txt,3525
	local_line "$PRINTER" "$PUNCH" "$LOG" 'punch = "text"' \
		'hercules-codepage = "819/1047"'
	among_strangers
}

test_by_counts_alone() {
	local_host --punch pch00d.txt,nosep
	echo THEIRS | stranger HISTORY B
	local_line
	among_strangers
}

test_by_counts_after_a_halt() {
	local name
	local_host --punch pch00d.txt,nosep,pause
	local_line
	for name in ANN BOB CY; do
		seq -f "$name %g" 3 | tee "$name" | copy_job "$name" B | send
	done
	explains '\$S ?PUN(CH)?1'
	host_says HASP395 3
	hasphalt
	operator '$TPUN1,P=N'
	operator '$SPUN1'
	host_says HASP250 3
	haspinit
	for name in ANN BOB CY; do
		await "$name"
		cmp "$name" pnch-"$name"-*
	done
}

test_without_proof_nobody_gets_it() {
	local_host --punch pch00d.txt,nosep
	local_line "$PRINTER" "$PUNCH"
	echo MINE | copy_job MUTE B >job
	exits 6 send --wait --timeout 50 job
	has err punch
	only prnt-MUTE
}

run_tests "$@"
