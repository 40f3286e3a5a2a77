#!/usr/bin/env bash
# hasphost against IBM's JES2 on Hercules' own devices: given a capture's decks
# and commands, it must write the same log, print and punch.
# shellcheck disable=SC2016 # operator commands begin with a dollar sign
# shellcheck source=tests/e2e/lib.bash
. "$(dirname "$0")/lib.bash"
# shellcheck source=tests/e2e/hasphost-local.bash
. "$(dirname "$0")/hasphost-local.bash"

# Messages about different devices come in any order.  How many lines a job
# prints, and the initiators and priorities, depend on MVS and on the site.
comparable_log() {
	sed -E -e 's/^[0-9A-F]{4} //; s/[ 0-9][0-9]\.[0-9]{2}\.[0-9]{2}/TIME/g' \
		-e 's/TEST\b/HOST/; s/PRIO +[0-9]+/PRIO/; s/ +[0-9]+ (LINES?|PERCENT)/ N/' \
		-e 's/INIT +[0-9]+/INIT/; s/T ?= ?(QN|0 ?)/T/; s/\*\$HASP/ $HASP/' \
		-e '/HASP(160|301|309|493)/d' "$1" | sort
}

# The same for print, where block letters count only as lines.
comparable_print() {
	sed 's/\f/<FF>\n/g; s/\r/<CR>/g' "$1" |
		sed -E -e 's/[ 0-9][0-9]\.[0-9]{2}\.[0-9]{2}( [AP]M .{9})?/TIME/g' \
			-e 's/TEST\b/HOST/; s/INIT +[0-9]+/INIT/' \
			-e 's/^ {13,}([A-Z0-9])\1[A-Z0-9 ]*$/LETTERS/' \
			-e 's/^IEF376I.*SEC//; /^IEF[0-9]{3}I|PRACTICE HOST/d' \
			-e '/JOB EXECUTION DATE|SYSOUT (PRINT|PUNCH) RECORDS/s/^.{10}//' |
		sed '/^<FF>$/{n;/^$/d}'
}

# begin CAPTURE [OPTION...]: a host of that kind, which numbers jobs alike.
begin() {
	local system=tk4- first
	CAPTURE=$SHARED/captures/local/$1
	[ -f "$CAPTURE.log" ] || skip "no $CAPTURE.log"
	[[ $1 != ce-* ]] || system=mvsce
	shift
	first=$(awk '/HASP100/ { print $3; exit }' "$CAPTURE.log")
	local_host --system "$system" --first-job "$first" \
		--printer prt,class=A --printer prt2,class=Z --printer prt3,class=X "$@"
}

send_decks() {
	local file
	for file in "$CAPTURE".deck.txt "$CAPTURE".deck?.txt; do
		[ ! -f "$file" ] || deck <"$file"
	done
}

send_commands() {
	local text
	while read -r text; do
		command_card "$text"
	done < <(sed -n 's/.*HASP120 READER1 *//p' "$CAPTURE.log")
}

purged() {
	[ "$(grep -c HASP250 log)" = "$(grep -c HASP250 "$CAPTURE.log")" ]
}

# agree [PATTERN]: but for the log's lines that match.
agree() {
	eventually purged
	diff <(comparable_log "$CAPTURE.log" | grep -vE "${1:-^$}") \
		<(comparable_log log | grep -vE "${1:-^$}")
	[ ! -f "$CAPTURE.pch" ] || cmp "$CAPTURE.pch" pch
}

same_print() {
	diff <(comparable_print "$CAPTURE.prt") <(comparable_print prt)
}

# replay CAPTURE [OPTION...]
replay() {
	begin "$@"
	send_decks
	send_commands
	agree
	same_print
}

test_hello() { replay tk-hello; }
test_hello_on_mvsce() { replay ce-hello; }
test_copies() { replay tk-copies2; }
test_no_job_card() { replay tk-no-job-card; }
test_bad_card() { replay tk-bad-jes2-card; }
test_first_setup() { replay tk-first-print-setup --setup-wait; }
test_tags() { replay ce-wrapped --punch pch,ebcdic; }
test_lace_cards() { replay ce-punch-sep --punch pch,ebcdic; }
test_half_a_job_runs() { replay cut-mid-card; }
test_whole_job_passes_the_gate() { replay gate-whole; }
test_gate_stops_half_a_job() { replay gate-cut; }
test_held_output() { replay held-local; }
test_namesakes() { replay setup-duplicate-names; }

test_ascii_lace_card() {
	replay ce-punch-sep-ascii --punch idle,class=K --punch pch,3525 \
		--hercules-codepage default
}

# hasphost has no LINES, and only $TJ's S and $R's first three operands.
test_held_classes() {
	begin held-mixed
	sed s/PGM=LINES/PGM=HASPLIST/ "$CAPTURE.deck.txt" | deck
	send_commands
	agree 'INVALID OPERAND|RE-ROUTED|HASP000 OK|PRT LOCAL'
}

test_discarded_class() {
	begin ce-dummy-class-z
	send_decks
	agree
	[ ! -e prt ] || fail "it was printed"
}

test_pausing_punch() {
	begin tk-punch-nosep --setup-wait --punch pch,nosep,pause
	deck <"$CAPTURE.deck.txt"
	logged 'HASP190.*PRINTER1'
	echo '$SPRT1' >console
	deck <"$CAPTURE.deck2.txt"
	send_commands
	deck <"$CAPTURE.deck3.txt"
	agree 'HASP000 OK|HASP190.*PRINTER1'
	same_print
}

# The real printer was stopped by the same command after its 182nd card.
interfere() {
	begin "ce-printer-$1" --fault halt-print=$((27 + 14 + 4 + 7 + 12 + 182))
	send_decks
	eventually grep -qs 'CARD 0182' prt
	send_commands
	agree
	same_print
}

test_printer_cancelled() { interfere cancel; }
test_printer_restarted() { interfere restart; }
test_printer_interrupted() { interfere interrupt; }
test_printer_backspaced() { interfere backspace; }

run_tests "$@"
