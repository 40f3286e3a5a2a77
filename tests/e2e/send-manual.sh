#!/usr/bin/env bash
# The examples of send(1), gath(1) and rjestat(1), as written.
# shellcheck source=tests/e2e/decks.bash
. "$(dirname "$0")/decks.bash"

# displays PAGE HEADING: the text that a section shows as typed.
displays() {
	awk -v heading="$2" '/^\.S[hs] / { within = substr($0, 5) == heading }
		/^\.Ed/ { shown = 0 }
		within && (shown || sub(/^\.Dl /, ""))
		/^\.Bd/ { shown = 1 }' "$TOP/man/$1" | sed 's/\\e/\\/g'
}

begin() {
	configure builtin 'autostart = true'
	cp "$TOP"/etc/examples/*.jcl .
}

test_send() {
	begin
	echo 'ON TAPE' >cards.txt
	haspconv --to aws cards.txt reel
	displays send.1 EXAMPLES >typed
	exits 0 bash -eo pipefail typed
	has out '^good$'
	has out '^RIBBONS'
	has out 'ON TAPE'
	has err '^1 job: HELLO\.$'
	lacks err warning
	has pnch-PUNCH-*.ebc .
}

test_the_private_file() {
	begin
	mkdir -p .config/hasp
	(umask 077 && displays send.1 'JOB operands' >.config/hasp/job-operands)
	exits 0 send <<<'//A JOB 1'
	queued text "$(newest)" >./text
	cards '//  USER=HERC01,' '//  PASSWORD=CUL8TR, HIDDEN BY HASP' '//  MSGCLASS=A'
}

test_the_diagnostic() {
	begin
	{ echo "$J" && seq 12 && printf '%083d\n' 0; } >pay.jcl
	exits 1 send pay.jcl
	displays send.1 DIAGNOSTICS | diff - err
}

test_gath() {
	displays gath.1 EXAMPLES >session
	sed -n '2,/^\$/{/^\$/!p}' session >step.jcl
	sed -n 's/^\$ //p' session | bash -e >out
	grep -v '^\$' session | sed "s/Linux/$(uname)/" | diff - out
}

test_rjestat() {
	begin
	haspinit
	displays rjestat.1 EXAMPLES | sed 's|^\*.*/usr/bin/||' >typed
	exits 0 bash -e typed
	has out 'NO ACTIVE JOBS'
	has hello.lst 'Hello, world'
}

run_tests "$@"
