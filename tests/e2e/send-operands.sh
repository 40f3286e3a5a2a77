#!/usr/bin/env bash
# Operands that the station puts on a JOB statement, and keeping a password.
# shellcheck disable=SC2094,SC2119 # "ticket" is a word too; no host options
# shellcheck source=tests/e2e/decks.bash
. "$(dirname "$0")/decks.bash"

MARK='HIDDEN BY HASP'

# becomes LIST TYPED CARD...: what --job makes of a statement.
becomes() {
	sends --job "$1" <<<"$2"
	shift 2
	same "$(printf '%s\n' "$@")" "$(cat text)"
}

# private ROW...: the user's own file.
private() {
	mkdir -p .config/hasp
	(umask 077 && printf '%s\n' "$@" >.config/hasp/job-operands)
}

test_adding() {
	local full
	configure builtin
	becomes class=b '//A JOB' '//A JOB CLASS=B'
	becomes CLASS=B '//A JOB 1' '//A JOB 1,' '//  CLASS=B'
	becomes CLASS=B "//A JOB (CLASS=A),'CLASS=A, B',MSGCLASS=A CLASS=A" \
		"//A JOB (CLASS=A),'CLASS=A, B',MSGCLASS=A, CLASS=A" '//  CLASS=B'
	becomes 'CLASS=B, COND=(4,LT)' $'//A JOB 1,  one\n//* two\n// TIME=1\n//S' \
		'//A JOB 1,  one' '//* two' '// TIME=1,' '//  CLASS=B,COND=(4,LT)' //S
	full="//A JOB ($(printf '%051d' 0)),TIME=1440"
	becomes CLASS=B "$full 00000010" \
		"$(printf '%-72s' "${full%TIME*}")00000010" '//  TIME=1440,' '//  CLASS=B'
	becomes CLASS=B "$(printf '%-71sX\n' '//A JOB 1 a remark')"$'\n//   goes on' \
		'//A JOB 1, a remark' '//  CLASS=B' '//*  goes on'
	becomes CLASS=B $'//A JOB 1,\n//B JOB 2\n//IN DD DATA\n//C JOB 3' \
		'//A JOB 1,' '//  CLASS=B' '//B JOB 2,' '//  CLASS=B' \
		'//IN DD DATA' '//C JOB 3'
	has ticket '"name":"A",[^}]*"cards":2.*"name":"B",[^}]*"cards":4'
}

test_replacing() {
	local long
	configure builtin
	becomes MSGCLASS=A '//A JOB 1,MSGCLASS=X,CLASS=A  note' \
		'//A JOB 1,MSGCLASS=A,CLASS=A  note'
	has ticket '"msgclass":"A"'
	becomes COND=EVEN $'//A JOB COND=((4,LT),\n//  (8,GT)),\n//  TIME=1' \
		'//A JOB COND=EVEN,' '//  TIME=1'
	becomes COND=EVEN $'//A JOB COND=((4,LT),\n//  (8,GT))' '//A JOB COND=EVEN'
	long=$(printf '%047d' 0)
	becomes TIME=1440 "//A JOB TIME=1,CLASS=A $long" \
		'//A JOB TIME=1440,CLASS=A' "$(printf '%-23s' '//*')$long"
	long=$(printf '%062d' 0)
	becomes CLASS=B "//A JOB '$long"$'\n//             12345\',CLASS=A' \
		"//A JOB '$long" "//             12345'," '//             CLASS=B'
	refuses 'open quote' --job CLASS=B <<<"//A JOB 1,'SMITH"
	refuses 'or bracket' --job CLASS=B <<<'//A JOB (1,CLASS=A'
}

test_whose_operands_count() {
	configure builtin 'job-operands = "USER=LINE,PASSWORD=ONE,CLASS=L,TIME=9"'
	sends <<<'//A JOB 1,TIME=1'
	cards '//  USER=LINE,' "//  PASSWORD=ONE, $MARK" '//  CLASS=L'
	private '# mine' 'USER=ALL,PASSWORD=TWO' 'B: CLASS=B' 'A: USER=MINE,TIME=2'
	sends --job CLASS=X --job CLASS=Y <<<'//A JOB 1,TIME=1,CLASS=A'
	same '//A JOB 1,TIME=1,CLASS=Y,' "$(head -n 1 text)"
	cards '//  USER=MINE,' "//  PASSWORD=TWO $MARK"
	sends <<<"//A JOB USER=U,PASSWORD=P,CLASS=A,TIME=1"
	cards
	chmod 640 .config/hasp/job-operands
	refuses 'job-operands must be .*chmod 600' <<<"$J"
}

# A user of a system-wide install cannot read them, so haspqer adds them.
test_haspqer_adds_the_lines_operands() {
	configure builtin 'job-operands = "MSGCLASS=X"'
	{ printf '\11' && printf '//A JOB 1' | iconv -t IBM037 && printf '\377{}'; } |
		"$LIBEXEC/haspqer" --as-caller "$HASP_CONF" A >receipt
	has receipt '"added":1'
	same $'//A JOB 1,\n//  MSGCLASS=X' "$(queued text "$(newest)")"
	queued ticket "$(newest)" >ticket
	has ticket '"length":26,"cards":2.*"msgclass":"X"'
}

test_bad_lists_show_no_value() {
	local list
	configure builtin
	for list in CUL8TR 'PASSWORD=CUL8TR X' "PASSWORD='CUL8TR" PASSWORD=CUL8TR,A= \
		'PASSWORD=CUL8TR)' "PASSWORD=CUL8TR$(printf '%070d' 0)" PASSWORD=CUL8TR─; do
		exits 2 send --job "$list" <<<"$J"
		has err '^send: --job: operand [12] '
		lacks err CUL8TR
		private '' "$list"
		refuses 'job-operands:2: operand [12] ' <<<"$J"
		lacks err CUL8TR
	done
	exits 2 send --jobs=PASSWORD=CUL8TR
	lacks err CUL8TR
	private
	configure builtin 'decks = "any"'
	refuses 'needs a deck that starts with a JOB' --job CLASS=A <<<text
}


test_the_password_shows_nowhere() {
	local waiter file
	start_host
	configure "tcp://127.0.0.1:$PORT" 'job-operands = "USER=ME,PASSWORD=CUL8TR"'
	deck j '//S EXEC PGM=IEFBR14' '//BAD JOB 1' '/*JOBPARM NOSUCH=1'
	send -ql --json j >checked 2>&1
	has checked "PASSWORD= +$MARK"
	background send --wait --job PASSWORD=CUL8TR j >listing 2>said
	waiter=$!
	eventually grep -q 'not running' said
	tr '\0' ' ' <"/proc/$waiter/cmdline" >arguments
	has arguments 'send --wait --job x'
	queued text "$(newest)" | grep -q PASSWORD=CUL8TR
	queued ticket "$(newest)" >ticket
	haspinit
	exits 5 wait "$waiter"
	has listing "PASSWORD= +$MARK"
	exits 5 send --wait --json --print raw j
	rjestat --json >status
	haspctl trace A >traced
	has traced 'PASSWORD=\*'
	hasphalt
	iconv -t IBM037 <<<CUL8TR | head -c 6 >in.ebcdic
	for file in checked listing said arguments ticket out err status traced prnt-* \
		"$SPOOL"/{log,resp,slog,jobsout}; do
		[ -f "$file" ] || continue
		lacks "$file" CUL8TR
		! LC_ALL=C grep -aqFf in.ebcdic "$file" || fail "it is in $file"
	done
}

run_tests "$@"
