#!/usr/bin/env bash
# Decks that need a change before they can go, and how each change is told.
# shellcheck disable=SC1112,SC2016 # the quotes are data, the dollar signs the host's
# shellcheck source=tests/e2e/decks.bash
. "$(dirname "$0")/decks.bash"

DATA='//SYSUT1 DD *'
NBSP=$'\302\240'

# warned PLACE...: the lines, or lines and columns, of all the warnings.
warned() {
	same "$*" "$(sed -n 's/^send: [^:]*:\([0-9:]*\): warning: .*/\1/p' err | xargs)"
}

test_comments() {
	configure builtin
	deck j '//* one — two ─── €' '//S EXEC PGM=A   it’s €' $'//* bell\a' \
		"$(printf '%-72s' "$DATA")€" x '/* end…'
	sends j
	cards '//* one - two --- ?' "//S EXEC PGM=A   it's ?" '//* bell' \
		"$(printf '%-72s' "$DATA")?" x '/* end.'
	warned 2:9 3:20 4:9 5:73 7:7
	has err 'U\+2014 .* sent as "-", and others likewise$'
	deck j "//S EXEC PGM=A,PARM='a — b'"
	refuses 'j:2:24: U\+2014' j
	has err '^send: -y sends a blank'
	deck j '//IN DD DATA' '//* — is data here'
	refuses 'j:3:5: U\+2014' j
	deck j '//* usr=(me,€)'
	refuses 'j:2:13: U\+20AC' j
}

test_no_break_spaces() {
	configure builtin
	printf '%s\n' "//t1${NBSP}job${NBSP}1" "$NBSP" "//IN$NBSP DD$NBSP *$NBSP" \
		"a${NBSP}b" "$NBSP" "/*$NBSP" "//T2${NBSP}JOB" >j
	sends j
	same '//T1 JOB 1' "$(head -n 1 text)"
	cards '' '//IN  DD  *' "a${NBSP}b" "$NBSP" '/*' '//T2 JOB'
	warned 1:5 2:1 3:5 6:3 7:5
	has ticket '"name":"T2"'
}

test_ebcdic_cards_need_no_option() {
	configure builtin
	{
		printf '%-80s' "$J" "$DATA" '~kept' | iconv -t IBM037
		head -c 80000 /dev/zero
	} >j
	sends --ebcdic j
	mv hex expected
	sends j
	cmp expected hex
	sends < <(dd if=j bs=77 status=none)
	cmp expected hex
	refuses ':1003: .*last card has only 79 bytes' < <(head -c -1 j)
}

test_tildes_that_include_nothing() {
	configure builtin
	echo included >part
	: >empty
	deck j '~A=B' "$DATA" '~C=D' '~part' '~empty' '~-t' '~+t' '~.' lost
	sends j
	cards "$DATA" included
	warned 4 7 8 9
	has err 'j:9: warning: this line ends its file.*--literal'
	deck j "//IN DD DATA,DLM='~~'" a '~~' '//T2 JOB'
	sends j
	cards "//IN DD DATA,DLM='~~'" a '~~' '//T2 JOB'
	warned
	deck j "$DATA" '~ TYPE(INPUT)' '~.' '~part'
	refuses 'j:3: .*--literal' j
	configure builtin 'literal = true'
	sends j
	cards "$DATA" '~ TYPE(INPUT)' '~.' '~part'
}

test_overlooking_tells_of_each_change() {
	configure builtin
	printf '%s\n' junk more "$J" "$DATA" >j
	printf 'AB\0\0CD\na€b\n%081d\n~missing\n' 0 >>j
	refuses 'j:7:81: card is 81' j
	has err '^send: -y cuts long lines'
	has err '^send: --control-bytes sends'
	sends -y j
	cards "$DATA" 'AB  CD' 'a b' "$(printf '%080d' 0)"
	warned 1 2 5:3 5:4 6:2 7:81 8
	{ echo "$J" && yes $'\a.' | head -n 1003; } >j
	sends -y j
	has err 'warning: 3 more warnings are not shown'
}

test_overlooking_runs_no_job_in_data() {
	local dd
	configure builtin
	for dd in 'DATA,DLM=@@' '*,DLM=@@' $'DATA,\n// DLM=@@' data; do
		printf '%s\n' '//*T1 JOB 1' "//IN DD $dd" '//INNER JOB 1' \
			'//S EXEC PGM=A' >j
		refuses 'has no JOB statement' -y j
		printf '%s\n' @@ '/*' '//OUTER JOB 1' >>j
		sends -y j
		cards '//OUTER JOB 1'
	done
	refuses 'DLM must be two' -y <<<$'//IN DD DATA,DLM=END\n/*\n//INNER JOB 1'
	deck j '//IN DD DATA' $'\a/*' $'/\a*' '//INNER JOB 1'
	sends -y j
	lacks ticket INNER
}

test_control_bytes() {
	configure builtin
	deck j "$DATA"
	printf 'A\0\033\fB\n' >>j
	sends --control-bytes j
	same C100270CC2 "$(tail -n 1 hex)"
	warned
}

test_a_check_tells_what_it_found() {
	configure builtin
	deck j '//S EXEC PGM=A' '//T2 JOB 1,LEE'
	exits 0 send -q j
	same $'3 cards.\n2 jobs: T1, T2.' "$(cat err)"
	exits 0 send -q --json j
	has out '"queued":false,"cards":3,"jobs":\[\{"name":"T1",'
	has out '\{"name":"T2","programmer":"LEE","cards":1,"state":"checked"}]'
	same '' "$(spooled)"
}

test_marks_of_nos() {
	configure builtin 'dialect = "nos"'
	printf '%s\n' 'JOB.' '~eor' data '~EOI ' '' >j
	sends j
	cards '/*EOR' data '/*EOI'
	warned
	sends --literal j
	cards '/*EOR' data '/*EOI'
	echo 'NEXT.' >>j
	refuses 'j:6: the host would drop this card' j
	configure builtin 'decks = "any"'
	refuses 'j:2: cannot open eor' j
}

test_first_card_for_rscs() {
	configure builtin 'dialect = "rscs"' "inbox = \"$WORK\""
	refuses ':1: .*column 10' <<<$'ID MAINT\ndata'
	refuses ':1: .*column 10' -y <<<$'SHUTDOWN\nID       MAINT'
	refuses ':1: .*column 10' <<<"$J"
	sends <<<$'\nid       maint\ndata'
	same $'ID       MAINT\ndata' "$(cat text)"
}

test_commands_of_power() {
	configure builtin 'dialect = "power"' 'protocol = "3780"'
	sends <<<$'* $$ JOB JNM=A\n* .\n* $$ EOJ'
	refuses ':2: the host would obey' <<<$'* $$ JOB JNM=A\n* .. SIGNOFF'
}

test_what_an_ascii_reader_cannot_carry() {
	local printer="stream \"pr1\" { device = \"$WORK/printer\" }"
	configure tcp://127.0.0.1:"$(freeport)" 'protocol = "hercules"' "$printer"
	deck j "$DATA" 'a|¢¬' '~X=^25' 'abX'
	refuses 'j:5:3: .*ASCII card reader.*ebcdic = true' j
	refuses 'j:5:3: ' -y j
	sends --literal j
	configure tcp://127.0.0.1:"$(freeport)" 'protocol = "hercules"' "$printer" \
		"stream \"rd2\" { device = \"tcp://127.0.0.1:$(freeport)\" ebcdic = true }"
	sends j
	same 818225 "$(tail -n 1 hex)"
}

run_tests "$@"
