#!/usr/bin/env bash
# What a script or a Makefile needs of send --wait and rjestat --wait.
# shellcheck source=tests/e2e/decks.bash
. "$(dirname "$0")/decks.bash"

# step NAME CODE
step() {
	echo "//$1 EXEC PGM=HASPCODE,PARM=$2"
}

test_limits_of_steps() {
	configure builtin 'autostart = true'
	deck j "$(step DELETE 8)" "$(step BUILD 4)"
	exits 3 send --wait --max-cc DELETE=8 j
	exits 0 send --wait --max-cc delete=8 --max-cc 4 j
	lacks err warning
	exits 0 rjestat --wait xmit1 --max-cc DELETE=8 --max-cc=BUILD=4
	exits 3 rjestat --wait xmit1 --max-cc 8 --max-cc BUILD=0
	exits 3 rjestat --wait xmit1 --max-cc 4 --max-cc DELETED=8
	has err 'names DELETED, but no step has that name'
	exits 2 send --wait --max-cc DELETE= j
}

test_parts_of_a_listing() {
	local format
	configure builtin 'autostart = true' 'codepage = "mvs"'
	{ seq -f 'LINE %.0f [^]' 150 && echo 'IEF142I A - STEP WAS EXECUTED'; } >data
	copy_job PARTS <data >j
	for format in text asa raw classic; do
		exits 0 send --wait --show output --print "$format" j
		cmp out data || fail "$format"
	done
	exits 0 rjestat --wait xmit1 --show log
	has out HASP373
	lacks out 'LINE 1|//PARTS|IEF142I'
	exits 0 rjestat --wait xmit1 --show jcl
	has out //PARTS
	lacks out 'LINE 1|HASP373|IEF142I'
	exits 0 rjestat --wait xmit1 --show messages
	has out 'IEF142I PARTS'
	lacks out 'LINE 1|//PARTS|HASP373'
	exits 0 rjestat --wait xmit1 --show none
	[ ! -s out ] || fail 'none shows something'
	exits 0 rjestat --wait xmit1 --show all
	cmp out prnt-PARTS-1.txt
	seq 20000 | copy_job BIG | send --wait --show output 2>err | head -n 1 >first
	same '0 1' "${PIPESTATUS[2]} $(cat first)"
	rm prnt-PARTS-1.txt
	exits 6 rjestat --wait xmit1 --show output
	exits 2 send --show output j
	exits 2 send --wait --show sysout j
	exits 2 send --wait --json --show log j
}

test_autostart() {
	local n senders=()
	configure builtin 'autostart = true'
	deck j "$(step S 0)"
	exits 0 send j
	exits 1 rjestat --check
	for n in 1 2 3; do
		# A pipe shows that the line holds none of its starter's descriptors.
		background bash -o pipefail -c "send --wait j 2>&1 | cat >said$n"
		senders+=("$!")
	done
	for n in "${senders[@]}"; do
		exits 0 wait "$n"
	done
	cat said? >said
	has said 'started line A'
	lacks said 'not running'
	hasphalt
	exits 6 send --wait --timeout 0.3 j
	has err 'not running: stopped by the operator'
	exits 1 rjestat --check
}

test_kept_output_is_filed_by_a_wait() {
	configure builtin 'autostart = true'
	{ echo CARD | copy_job KEPT B && echo "//* usr=($(id -un),no/such/file)"; } >j
	exits 0 send --wait j
	mkdir here
	cd here
	echo mine >prnt-KEPT-1.txt
	exits 0 rjestat --wait KEPT
	has err 'punch: copied here as pnch-KEPT-1.pnch'
	cmp pnch-KEPT-1.pnch "$SPOOL"/job/*.pnch
	cmp prnt-KEPT-1-2.txt out
	exits 0 rjestat --wait KEPT --json
	has out '"copy":"prnt-KEPT-1-2.txt"'
	same mine "$(cat prnt-KEPT-1.txt)"
	same 5 "$(find . -type f | wc -l)"
}

run_tests "$@"
