#!/usr/bin/env bash
# Which cards a file becomes, and which files are refused.
# shellcheck disable=SC2016 # the dollar signs are the host's
# shellcheck source=tests/e2e/decks.bash
. "$(dirname "$0")/decks.bash"

DATA='//SYSUT1 DD *'

test_code_pages() {
	configure builtin
	deck j "$DATA" 'A||B' '[]^!'
	sends j
	same 'C14F4FC2 BABBB05A' "$(tail -n 2 hex | xargs)"
	sends --codepage 1047 j
	same ADBD5F5A "$(tail -n 1 hex)"
	has ticket '"codepage":"IBM1047"'
	configure builtin 'codepage = "IBM500"'
	sends j
	same 4A5A5F4F "$(tail -n 1 hex)"
	deck euro "$DATA" 'é €'
	refuses '^send: euro:3:3: U\+20AC .* not in code page IBM500' euro
	sends --codepage 1140 euro
	same 51409F "$(tail -n 1 hex)"
}

test_the_mvs_page() {
	configure builtin 'codepage = "mvs"'
	deck j "$DATA" '^¬[]|'
	sends j
	same 5F5FADBD4F "$(tail -n 1 hex)"
	has ticket '"codepage":"mvs"'
}

test_what_a_ticket_tells_of_output() {
	configure builtin
	printf '%s\n' "//A JOB (1,MSGCLASS=B),'MSGCLASS=C'," \
		'//  msgclass=x,TYPRUN=HOLD' '/*JOBPARM L=9,COPIES=3 N=4' \
		'//B JOB 1' '/*SETUP 123' '/*JOBPARM N=2' \
		'//C JOB 1,TYPRUN=SCAN' '//IN DD DATA,DLM=@@' '/*JOBPARM N=2' @@ >j
	sends --release j
	has ticket '"release":true'
	has ticket '"cards":3,"msgclass":"X","held":true,"copies":3,"sum"'
	has ticket '"cards":3,"held":true,"copies":2,"sum"'
	has ticket '"cards":4,"one_output":true,"sum"'
}

test_jobs_with_one_output() {
	local card
	configure builtin
	deck j '//S EXEC PGM=A' '//P DD SYSOUT=*' '//Q DD SYSOUT=A,OUTLIM=9 HOLD=' \
		"$DATA" 'SYSOUT=B'
	sends j
	has ticket one_output
	for card in '//S EXEC ASMFC' '//P DD SYSOUT=B' '//P DD SYSOUT=(A,,WIDE)' \
		$'//P DD SYSOUT=A,\n// HOLD=YES' '/*ROUTE PRINT LOCAL' \
		'/*JOBPARM COPIES=2' '// INCLUDE MEMBER=X'; do
		deck j "$card"
		sends j
		lacks ticket one_output
	done
}

test_columns() {
	local full
	configure builtin
	full=$(printf '%-71sX00000010' é | sed 's/X/ X/')
	deck j "$DATA" "$full" "$full    " $'a\tb'
	sends j
	cards "$DATA" "$full" "$full" 'a       b'
	deck long "$DATA" "${full}1" ok "${full}12" $'bell\a'
	refuses '^send: long:3:81: card is 81 columns wide, limit is 80$' long
	has err '^send: long:5:81: card is 82 '
	has err '^send: long:6:5: control character U\+0007'
}

test_files_as_people_save_them() {
	local file
	configure builtin
	deck clean "$DATA" "$(printf '%079dé' 0)" '' 'Grüße' '/*'
	sends clean
	mv hex expected
	sed 's/$/\r/' clean >as.crlf
	sed 's/$/\r\r/' clean >as.crcrlf
	tr '\n' '\r' <clean >as.cr
	{ printf '\357\273\277' && cat clean; } >as.bom
	{ cat as.crlf && printf '\032'; } >as.dos
	{ cat as.crlf && printf '\032\r\n'; } >as.dos-line
	{ head -c -1 clean && printf '\032'; } >as.dos-unended
	sed -z 's/\n/\xc2\x85/g' clean >as.nel
	sed 's/é/e\xcc\x81/; s/ü/u\xcc\x88/' clean >as.decomposed
	head -c -1 clean >as.unended
	{ printf '\n  \n\t\n' && cat clean && printf '\n\n'; } >as.spaced
	sed 's/$/                    /' clean >as.padded
	iconv -f UTF-8 -t LATIN1 clean >as.latin1
	for file in UTF-16LE UTF-16BE UTF-32LE; do
		iconv -f UTF-8 -t "$file" as.bom >"as.$file"
	done
	iconv -f UTF-8 -t UTF-16LE as.crlf >as.UTF-16-unmarked
	for file in as.*; do
		sends "$file"
		cmp expected hex || fail "$file"
		sends < <(dd if="$file" bs=1 status=none)
		cmp expected hex || fail "$file, a byte at a time"
	done
}

test_the_hosts_line_ends() {
	configure builtin
	deck clean "$DATA" é
	seq 20000 >>clean
	sed -z 's/\n/\xc2\x85/g' clean >nel
	iconv -f UTF-8 -t LATIN1 nel >latin1
	sends latin1
	cmp clean text
	iconv -f UTF-8 -t IBM1047 nel >ebcdic
	sends --encoding IBM1047 ebcdic
	cmp clean text
	deck stray "$DATA" $'a\302\205b'
	refuses 'stray:3:2: control character U\+0085' stray
}

test_accents_saved_apart() {
	configure builtin
	deck j "$DATA" $'z\314\214 S\314\247\tx'
	sends --codepage 870 j
	same "$(printf 'ž Ş     x' | iconv -f UTF-8 -t IBM870 | od -An -tx1 | tr -d ' ')" \
		"$(tail -n 1 hex | tr A-F a-f)"
	refuses 'j:3:1: U\+017E' j
	deck j "$DATA" $'\314\201' $'q\314\201'
	refuses 'j:3:1: U\+0301' j
	has err 'j:4:2: U\+0301'
}

test_tildes_in_data() {
	configure builtin
	deck j '~~~~ a remark' "$DATA" '~~ a remark' '~~~~~~' '~  ' kept
	sends j
	cards "$DATA" kept
	same '4 5 6' "$(sed -n 's/^send: j:\(.\): warning: .*--literal$/\1/p' err | xargs)"
}

test_doubtful_encodings() {
	configure builtin 'codepage = "IBM1140"'
	deck windows "$DATA" $'\200 5'
	sends windows
	same 9F40F5 "$(tail -n 1 hex)"
	deck damaged "$DATA" 'é é' $'a\351'
	refuses 'damaged:4:2: .*--encoding' damaged
	deck dos "$DATA" $'\202'
	sends dos --encoding CP437
	cards "$DATA" é
	deck stray "$DATA" $'a\rb' $'\032' more
	refuses 'stray:3:2: control character U\+000D' stray
	has err 'stray:4:1: control character U\+001A'
	printf '%-100s' "$J" "$DATA" | iconv -t IBM037 >cards
	refuses 'EBCDIC already; use --ebcdic' cards
	iconv -t IBM037 <<<"$J" >lines
	refuses 'EBCDIC already.* --encoding IBM037' lines
	sends --encoding IBM037 lines
	same "$J" "$(cat text)"
	refuses 'U\+201C .*word processor' <<<"$J"$'\n\342\200\234'
}

test_folding() {
	configure builtin
	printf '%s\n' "//t1 job (1),'Ann Lee',class=a a remark" '//* Keep' \
		'//in dd dsn=my.data,disp=shr' '//sysin dd *' Hello '/*' >j
	sends j
	has text "^//T1 JOB \(1\),'Ann Lee',CLASS=A a remark$"
	cards '//* Keep' '//IN DD DSN=MY.DATA,DISP=SHR' '//SYSIN DD *' Hello '/*'
	has ticket '"name":"T1","programmer":"Ann Lee"'
	sends +f j
	has text '^HELLO$'
	refuses 'j:1: no JOB statement: .*lower case' -f j
	printf '%s\n' '//a job' 'a#' '~-f' 'a#' '~=f' 'a%' >h
	sends +f '#=^4a' '%=^81' h
	same 'C14A 814A C181' "$(tail -n 3 hex | xargs)"
}

test_classic_line() {
	configure builtin 'classic = true'
	printf '%s\n' '//pay job (1),smith' '//* usr=(ann,Out)' '[x]^~' \
		'~!echo $WORD' '$WORD' >j
	WORD=yes sends j
	has text '^//\* USR=\(ANN,OUT\)$'
	has hex '^ADE7BD9A5F$'
	same 2 "$(grep -c '^YES$' text)"
	has ticket '"login":"ann","place":"Out"'
}

test_jobs() {
	configure builtin
	deck j '//S EXEC PGM=A' '' '/*PRIORITY 5' '//T2 JOB ,LEE' '//' '' '//T3 JOB'
	sends j
	same 'T1 2 T2 3 T3 1' "$(grep -oE '"(name":"\w+|cards":[0-9]+)' ticket |
		sed -E 's/.*[:"]//' | xargs)"
	deck j "//IN DD DATA,DLM='@@'" '//t2 job' '/*' '' '@@'
	sends j
	cards "//IN DD DATA,DLM='@@'" '//t2 job' '/*' '' '@@'
	lacks ticket T2
	deck j '//* first' "//IN DD DATA,DLM='@@'" '//T2 JOB' '/*'
	sends j
	has err '^send: j:3: warning: .*its delimiter, @@, is added'
	cards '//* first' "//IN DD DATA,DLM='@@'" '//T2 JOB' '/*' @@
	deck j '//IN DD *,DLM=END' END
	refuses 'j:2: DLM must be two characters' j
	deck j '/*PRIORITY 5' '//S EXEC PGM=A'
	refuses 'j:3: no JOB statement follows' j
}

test_no_job() {
	configure builtin
	: >empty
	refuses 'empty: .*empty.* no JOB statement' empty
	printf '%s\n' '       IDENTIFICATION DIVISION.' '       PROGRAM-ID. X.' >x.cbl
	refuses 'x.cbl:1: no JOB statement: .*COBOL' x.cbl
	has err '^send: -y drops the cards'
	same 3 "$(wc -l <err)"
	refuses ':1: no JOB statement: .*column 1' <<<" $J"
	refuses 'no JOB statement: .*column 3' <<<'// T1 JOB (1)'
	refuses 'no JOB statement: .*//NAME JOB' <<<'//S EXEC PGM=A'
	refuses 'has no JOB statement' <<<'//* only a remark'
	refuses 'decks = "vm"' <<<'ID MAINT'
	sends <<<$'//* a remark\n'"$J"
	has ticket '"name":"T1".*"offset":0,.*"cards":2'
}

test_other_decks() {
	configure builtin 'decks = "vm"'
	sends <<<$'id maint\n//a job\nText'
	same $'ID MAINT\n//a job\nText' "$(cat text)"
	refuses 'no JOB statement' <<<'JOB,T100.'
	configure builtin 'decks = "any"'
	sends <<<$'JOB,T100.\n/*EOR\n\n//X DD *,DLM=@@'
	cards '/*EOR' '' '//X DD *,DLM=@@'
	refuses 'host command' <<<$'JOB.\n//X DD *,DLM=@@\n/*$DA\n@@'
	configure builtin "inbox = \"$WORK\""
	sends <<<$'\n// a remark in C\n'
	cards '// a remark in C' ''
}

test_control_cards() {
	local card
	configure builtin
	for card in '/*SIGNOFF' '/*signoff' '/*SIGNON       REMOTE2' '/*$CJ1'; do
		refuses ':1: .*(line|station|command)' <<<"$card"$'\n'"$J"
		for place in '//' "$DATA" '//IN DD DATA' '/*PRIORITY 1'; do
			deck j "$place" "$card" "$J"
			refuses 'j:3: ' j
			refuses 'j:3: ' -y j
		done
	done
	deck j '/*X'
	refuses 'j:2: .*host command' 'X=^5b' j
	deck j
	printf '%-80s' '/*SIGNOFF' | iconv -t IBM037 >raw
	refuses 'raw:1: .*sign off' j -r raw
	deck j '//IN DD DATA,DLM=@@' '/*$DA' '@@'
	sends j
	deck j '//IN DD DATA,DLM=@@' '/*SIGNOFF' '@@'
	refuses 'j:3: .*even in data' j
}

test_cards_that_the_line_would_harm() {
	configure builtin 'transparent = false'
	deck j "$DATA" 'A#'
	refuses '^send: j:3: .*transparen' '#=^26' j
}

test_usr_cards() {
	configure builtin
	deck j '//* USR=(ANN,My/Dir,01,y)' '//* usr=(bob,x)' '//T2 JOB ,X usr=(bob,é)' \
		'//T3 JOB' '//IN DD DATA' '//* usr=(eve,x)' '/*' '//* usr=(eve)'
	sends j
	has ticket '"login":"ann","place":"My/Dir","level":1,"retry":3'
	has ticket '"T2"[^}]*"login":"bob","place":"é","level":54}'
	lacks ticket '\beve'
	has err '^send: j:9: warning: usr= is ignored'
	sends <<<'//T4 JOB ,X usr=(no-such-login,out)'
	has err 'warning: usr= names no-such-login, who is not a user'
	sends <<<'//t4 job ,x,usr=(bob,My/Dir)'
	has ticket '"login":"bob","place":"My/Dir"'
}

run_tests "$@"
