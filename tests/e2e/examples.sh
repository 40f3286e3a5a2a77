#!/usr/bin/env bash
# The examples of the pages that manual.sh and send-manual.sh leave, as written.
# shellcheck disable=SC2016 # the prompt is a dollar sign
# shellcheck source=tests/e2e/checkout.bash
. "$(dirname "$0")/checkout.bash"

umask 077

# example PAGE N [HEADING]: the text of a section's Nth display.
example() {
	awk -v n="$2" -v heading="${3:-EXAMPLES}" '
		/^\.S[hs] / { within = substr($0, 5) == heading }
		/^\.Ed/ { shown = 0 }
		within && /^\.(Bd|Dl)/ { count++ }
		within && (shown || sub(/^\.Dl /, "")) && count == n
		/^\.Bd/ { shown = 1 }' "$TOP/man/$1" |
		sed "s/\\\\(aq/'/g; s/\\\\&//g; s/\\\\e/\\\\/g" | grep .
}

# runs PAGE N: all of it is typed, with or without a prompt.
runs() {
	example "$@" | sed 's/^\$ //' >typed
	exits 0 bash -eo pipefail typed
}

# answers PAGE N: its commands print its other lines.
answers() {
	example "$@" >session
	sed -n 's/^\$ //p' session | bash -eo pipefail >out
	grep -v '^\$' session | diff - out
}

begin() {
	configure builtin 'autostart = true'
	cp "$TOP"/etc/examples/*.jcl .
}

test_haspctl_setup() {
	start_host --system tk4-
	stand_ins
	mkdir far/conf
	echo "0670 2703 dial=in lport=$PORT" >far/conf/tk5.cnf
	echo "spool = \"$WORK/spool\"" >hasp.conf
	runs haspctl.8 1 <<<CUL8TR
	exits 0 send --wait "$TOP/etc/examples/hello.jcl"
	has out 'Hello, world'
}

test_the_recipe_for_tk5() {
	start_host --system tk4-
	mkdir -p mvs-tk5/conf
	echo "0670 2703 dial=in lport=$PORT" >mvs-tk5/conf/tk5.cnf
	echo "spool = \"$WORK/spool\"" >hasp.conf
	cp "$TOP/etc/examples/hello.jcl" .
	runs hasp.7 1 'TK4- and TK5' <<<CUL8TR
	has out 'Hello, world'
}

test_the_recipe_for_mvsce() {
	start_host --system mvsce --folder MVSCE
	mkdir -p MVSCE/conf
	printf '%s\n' '# MVS/CE' 'CODEPAGE 819/1047' "000C 3505 $PORT sockdev eof" \
		'000E 1403 printers/prt00e.txt' >MVSCE/conf/local.cnf
	echo "spool = \"$WORK/spool\"" >hasp.conf
	runs hasp.7 1 'MVS/CE, and any MVS with no RJE line' <<<SYS1
	exits 0 send --wait "$TOP/etc/examples/hello.jcl"
	has out 'Hello, world'
}

test_haspctl_assign() {
	begin
	mkdir bin
	printf '#!/bin/sh\ncat >"%s/paper"\n' "$WORK" >bin/lp
	chmod +x bin/lp
	PATH=$WORK/bin:$PATH
	haspinit
	runs haspctl.8 2
	exits 0 send hello.jcl
	eventually grep 'Hello, world' paper
}

test_haspconv_and_pnch() {
	begin
	exits 0 send --wait hello.jcl
	exits 0 send --wait punch.jcl
	runs haspconv.1 1
	has hello.pdf '^%PDF'
	runs haspconv.1 2
	has out 'CC 0000'
	has out 'Hello, world'
	runs haspconv.1 3
	has out .
	runs haspconv.1 4
	has out '^//REPORT'
	exits 0 haspconv -f file=2 jobs.tap
	has out '^//REPORT'
	runs pnch.5 2
	same $((80 * $(haspconv pnch-PUNCH-2.pnch | wc -l))) "$(wc -c <deck.ebc)"
	answers haspconv.1 5
	answers pnch.5 1
}

test_papertape() {
	answers hasp-papertape.5 2
	example hasp-papertape.5 1 >five
	printf '\001\003\002\005' >reel
	exits 0 haspconv -f "ptp,table=$WORK/five" reel
	has out '^aB$'
}

test_lines_load() {
	local page
	for page in 'hasp-devices.7 1' 'hasp-devices.7 2' 'hasp-patterns.5 1' \
		'hasp-hercules.7 1 DESCRIPTION'; do
		# shellcheck disable=SC2086 # a page and its place
		example $page >hasp.conf
		exits 0 rjestat
		has out '^RJE to [AB] is not running'
	done
}

test_a_program_for_output() {
	begin
	cp hello.jcl job.jcl
	haspinit
	runs shqer.8 1
	eventually sh -c 'zcat ./*.gz | grep "Hello, world"'
	USER=$(id -un) runs haspusage.1 1
	has out "$(id -un)"
	runs haspcopy.8 1
	has .config/hasp/accept '^listings$'
}

test_halting_and_starting() {
	begin
	background bash -c "exec $(example haspinit.8 1 | cut -c3-)" 2>watched
	eventually rjestat --check
	has watched .
	runs hasphalt.8 1
	exits 0 send --wait hello.jcl
}

# hosted N: starts that example's host, but on a free port.
hosted() {
	local options
	read -ra options < <(example hasphost.8 "$1" | sed -n 's/^\$ hasphost \(.*\) &$/\1/p')
	start_host "${options[@]}"
}

test_hasphost() {
	cp "$TOP/etc/examples/hello.jcl" .
	hosted 1
	configure "tcp://127.0.0.1:$PORT"
	example hasphost.8 1 | sed '1d; s/^\$ //' >typed
	exits 0 bash -e typed
	has out 'Hello, world'
	eventually grep 'GOOD MORNING' "$SPOOL/resp"
	example hasphost.8 3 | sed s/1000000/1000/ >long.jcl
	exits 0 send --wait --show output long.jcl
	same 1000 "$(wc -l <out)"
}

test_hasphost_with_no_line() {
	hosted 2
	eventually test -f "$(example hasphost.8 2 | sed -n 's/^\$ tail -F //p')"
}

run_tests "$@"
