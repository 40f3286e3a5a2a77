#!/usr/bin/env bash
# send's options, what a file may do, images and limits.
# shellcheck disable=SC2016 # the dollar signs are send's
# shellcheck source=tests/e2e/decks.bash
. "$(dirname "$0")/decks.bash"

test_queueing() {
	configure builtin
	deck j '//S EXEC PGM=IEFBR14'
	sends j
	same "2 cards.|Queued as $SPOOL/xmit1.|" "$(tr '\n' '|' <err)"
	has ticket "\"directory\":\"$WORK\".*\"uid\":$(id -u),"
	lacks ticket 'ordered|quiet|strip'
	mkdir dir
	sends -x --output dir --print=asa --punch ebcdic --strip-lace --key k j
	has ticket "\"key\":\"k\",\"output\":\"$WORK/dir\",\"print\":\"asa\""
	has ticket '"punch":"ebcdic","ordered":true,"strip":true'
	refuses '--output: no/such: No such' --output no/such/file j
	refuses '--output: /dev/null is not a folder' --output /dev/null j
	exits 0 send --json j
	has out '"queued": ?true.*"id": ?"xmit3.1", ?"name": ?"T1"'
	exits 1 send --json <<<"$J"$'\n€'
	has out '"queued": ?false.*"line": ?2, ?"column": ?1'
}

test_usage() {
	local wrong
	for wrong in --nonsense --output '--timeout 1' '--wait --timeout x' \
		'--wait --max-cc -1' '--print nonsense' '--codepage UTF-8' \
		'--from nonsense' '--punch-code 099' '--encoding nonsense' \
		--wait=1 '--output -' '--output /dev/stdout' '--wait --timeout m' \
		'--wait --timeout 1x'; do
		# shellcheck disable=SC2086
		exits 2 send $wrong </dev/null
	done
	exits 2 gath --wait </dev/null
	exits 0 send --help
	has out '^usage: send'
	exits 0 gath --version
	has out '^gath \(hasp\)'
	refuses 'haspctl setup' <<<"$J"
	exits 0 send -q <<<"$J"
}

test_slips_are_pointed_out() {
	configure builtin
	deck j
	sends -wait j
	has err 'did you mean --wait'
	sends -w j
	has err '-w does nothing; did you mean --wait'
	refuses 'did you mean --help' -h </dev/null
	exits 2 send --line=A j
	has err 'send A job.jcl'
	refuses '^send: in/pay.jcl:1: no JOB' --name in/pay.jcl <<<junk
	mkdir gone
	(cd gone && rmdir ../gone && send "$WORK/j") 2>err
	has err 'directory is gone'
	refuses 'cannot open MVS: .*nor is there a line' MVS j
	at_terminal send <<<"$J"$'\n~.'
	has screen '^Type the deck'
	has screen 'line A is not running'
}

test_files_named_like_arguments() {
	local name
	configure builtin
	for name in '$touch ran' '!touch ran' @README '~job' :job a=b 'a\b'; do
		deck "$name" "//* $name"
		sends "./$name"
		cards "//* $name"
		sends "$WORK/$name"
		cards "//* $name"
		[ "$name" = 'a\b' ] ||
			refuses 'write \./.* for the file' "$name" </dev/null
	done
	[ ! -e ran ] || fail "a file's name was run"
	deck j '//* A/B'
	sends A/B=c j
	cards '//* c'
}

test_checking_and_listing() {
	configure builtin
	deck j '//s exec pgm=P' '~-q' 'left out' '~+q' '//* end'
	exits 0 send -q <<<"$J"
	same $'1 cards.\n1 job: T1.' "$(cat err)"
	refuses 'no JOB statement' -q <<<junk
	refuses 'sign off' -lq <<<'/*SIGNOFF'
	exits 0 send -lq P=iefbr14 PP=abc <<<$'//x exec pgm=P,\n// parm=PP'
	same $'//X EXEC PGM=IEFBR14,\n// PARM=ABC' "$(cat out)"
	same '' "$(spooled)"
	sends j
	cards '//S EXEC PGM=P' '//* end'
	sends -y <<<$'junk\n'"$J"$'\na\ab\n'"$(printf '%081d' 0)"
	cards 'a b' "$(printf '%080d' 0)"
}

test_lines() {
	configure builtin
	echo 'line "B" { device = "builtin" classic = true }' >>"$HASP_CONF"
	deck B
	exits 0 send B ./B
	has err '/spool/B/xmit1\.$'
	refuses 'line B must be named before the first card.*\./B' ./B B
	printf '%s\n' '~B' "$J" '~!touch ran' >j
	refuses 'j:3: .*--trust' j
	[ ! -e ran ] || fail "a file earned trust by naming a classic line"
}

test_commands_need_trust() {
	configure builtin
	deck j '~!echo a; touch ran' '~$echo b; touch ran'
	refuses '^send: j:2: .*--trust' j
	has err '^send: j:3: .*--trust'
	refuses ':2: .*--trust' -y <j
	refuses ':2: .*--trust' '!cat j'
	[ ! -e ran ] || fail "the command ran"
	sends --trust j
	cards a b
	sends --literal j
	cards '~!echo a; touch ran' '~$echo b; touch ran'
	deck j '~-d' '~\$STEER=file'
	sends j '!printenv STEER || echo unset'
	cards unset
}

test_includes_need_trust() {
	local line
	configure builtin
	mkdir -p here/sub decks heresy
	echo secret | tee secret heresy/secret >/dev/null
	echo near >decks/near
	echo current >here/sub/current
	cd here || exit
	deck ../decks/j '~near' '~sub/current'
	sends ../decks/j
	cards near current
	ln -s ../secret link
	for line in '~../secret' "~$WORK/secret" '~link' '~ @.. secret' \
		'~../heresy/secret' '~ -r ../secret' '~ /dev/null'; do
		deck ../decks/j "$line"
		refuses 'j:2: .*--trust' -y ../decks/j
	done
	mkfifo pipe
	deck j '~pipe'
	refuses 'j:2: pipe is not a plain file' j
	deck j '~../secret'
	sends --trust j
	cards secret
}

test_environment() {
	configure builtin
	deck j '$WHO DS 0H'
	WHO=ann sends j
	cards '$WHO DS 0H'
	WHO=ann sends --env '?\$WHO=bob' j
	cards 'ann DS 0H'
}

test_terminal_is_trusted() {
	configure builtin
	at_terminal 'send -:Deck?' <<<"$J"$'\n~!echo typed\n~.'
	has screen '^Deck\?$'
	same typed "$(queued text "$(newest)" | tail -n 1)"
	queued 'ticket' "$(newest)" >ticket
	has ticket '"tty":"/dev/'
}

test_raw_cards() {
	configure builtin
	printf '%-80s' "$J" '//in dd *' '~x' | iconv -t IBM037 >cards
	sends cards --ebcdic
	cards '//in dd *' '~x'
	printf '\0\1\377' >short
	deck j '//IN DD *' '~ -r short +r' after
	sends j
	same '0001FF 8186A38599' "$(tail -n 2 hex | xargs)"
	cat cards short >ragged
	refuses 'ragged.*240' --ebcdic ragged
	configure builtin 'stream "rd1" { translate = false }'
	sends cards
	cards '//in dd *' '~x'
}

test_images() {
	local format
	configure builtin
	deck data.txt '//IN DD *' 'from an image'
	for format in pnch colbin aws tap; do
		haspconv --from text --to "$format" data.txt image
		sends --from "$format" image
		cards '//IN DD *' 'from an image'
		rm image
	done
	echo on tape >data.txt
	haspconv --from text --to aws data.txt data.aws
	cp data.aws reel
	echo text again >plain
	deck j '//IN DD *' '~data.aws' '~ --from=aws,file=1 reel' '~plain'
	sends j
	cards '//IN DD *' 'on tape' 'on tape' 'text again'
	deck j '//IN DD *' '~ --from aws reel' '~--from "aws,file=1" reel'
	sends j
	cards '//IN DD *' 'on tape' 'on tape'
	refuses 'reel:1:2: .*U\+0000.*--from' j reel
	same 3 "$(wc -l <err)"
	head -c 20 data.aws >torn.aws
	refuses 'torn.aws.*offset' -y j torn.aws
}

test_punch_codes() {
	configure builtin
	deck j '//IN DD *' '~--punch-code=026' 'X#F%I<' '~--punch-code=ebcdic' 'X#'
	sends j
	cards '//IN DD *' 'X=F(I)' 'X#'
}

test_endless_input() {
	configure builtin
	echo 'max-cards = 5000' >>"$HASP_CONF"
	deck j '~other'
	echo '~j' >other
	refuses 'other:1: include loop: j' j
	refuses 'zero:1: line is longer' /dev/zero
	refuses 'no JOB statement' -r /dev/zero
	refuses 'too many faults' /dev/urandom
	deck sound
	refuses 'too many faults even for -y' -y sound - \
		< <(yes "$(printf '\1%.0s' {1..50})")
	refuses 'no JOB statement' < <(yes)
	refuses 'max-cards' < <(yes '')
	refuses 'max-cards' < <(yes '~~')
	refuses 'max-cards' < <(echo "$J" && yes)
	refuses 'line is longer' '!cat /dev/zero'
	lacks err 'exit code'
	refuses 'no JOB statement' '!trap "" PIPE TERM; while :; do echo x; done 2>&-'
	refuses 'include loop: the standard input' <<<'~-'
	for i in $(seq 40); do
		printf '~%s\n' "d$((i + 1))" "d$((i + 1))" >"d$i"
	done
	: >d41
	refuses 'max-include-depth' d1
	refuses 'sources are included|max-cards' d12
}

test_long_deck_in_little_memory() {
	configure builtin
	{ echo "$J" && seq -f '%080.0f' 300000; } >j
	(ulimit -d 8000 && exits 0 send j)
	queued text "$(newest)" | cmp - j
}

run_tests "$@"
