#!/usr/bin/env bash
# System III's argument language, through gath, with no configuration.
# shellcheck disable=SC2016 # the dollar signs are gath's
# shellcheck source=tests/e2e/decks.bash
. "$(dirname "$0")/decks.bash"

# gives EXPECTED ARGUMENT...: EXPECTED has a bar at each line's end.
gives() {
	local expected=$1
	shift
	exits 0 gath "$@"
	same "$expected" "$(tr '\n' '|' <out)"
}

test_sources() {
	echo one >a
	printf 'two' >b
	gives 'one|two|' a '' '~comment' b
	gives 'in|' <<<in
	gives 'one|in|two|' a - b <<<in
	gives 'one|' a . b
	gives 'x|one|y|' - a - <<<$'x\n~.\ny'
	gives 'one|pipe|' a <(echo pipe)
	cp a ./--odd
	cp a k=v
	gives 'one|one|' 'k\=v' -- --odd
	exits 1 gath a missing b
	has err '^gath: cannot open missing: No such file'
	same 'one|two|' "$(tr '\n' '|' <out)"
}

test_control_lines() {
	printf '%s\n' one '~!echo two' '~ K=3 d' K '~~remark' '~.' five >c
	echo K >d
	gives 'one|two|3|3|' c
	echo '~ "K=a  b" L='"'c d'"' M=e\ f' >q
	echo 'K,L,M' >>q
	gives 'a  b,c d,e f|' q
	printf '~d      \r\n' >padded
	gives 'K|' padded
	gives '~d|' -i <<<'~d'
	gives '~d|K|' --literal K=1 <<<$'~d\nK'
	exits 1 gath <<<"~ 'open"
	has err ':1: a quotation .* is not closed'
	exits 0 gath -ct c
	same '> c|~!echo two|>  !echo|~ K=3 d|>  d|~~remark|~.|' "$(tr '\n' '|' <err)"
}

test_commands() {
	gives 'n1|n2|end|' <<<$'~$for i in 1 2\n~$do echo n$i\n~$done\nend'
	gives 'a|b|' '$x=a' '$echo $x' '!echo b'
	gives 'a|b|' "!printf 'a\\nb\\n'"
	gives '' '!cat' <<<unread
	gives 'v|' '\$NAME=v' '!printenv NAME'
	gives 'y|' '!echo y; echo "~."; yes'
	exits 1 gath '!exit 3'
	has err 'shell exit code 3'
	exits 1 gath '!kill -9 $$'
	has err 'shell ended by signal 9'
}

test_directories() {
	mkdir sub
	echo inner >sub/f
	echo outer >f
	printf '%s\n' '~@sub' '~f' >change
	gives 'inner|outer|' change f
	gives 'outer|inner|' f @sub f
	echo beside >sub/g
	printf '%s\n' '~f' '~g' >sub/main
	gives 'outer|beside|' sub/main
	exits 1 gath @nowhere f
	has err 'cannot change directory to nowhere'
}

test_keywords() {
	gives 'iefbr14 abc|' P=iefbr14 PP=abc <<<'P PP'
	gives 'B C|' A=B B=C <<<'A B'
	gives 'a=b c|' 'K=a\=b' 'x=y=c' <<<'K x=y'
	gives '2|' K=1 K=2 '?K=3' '?:K' <<<K
	gives '3 4|' K= '?K=3' '?L=4' <<<'K L'
	gives '¢ ^4a|' 'K=^4a' 'L=\^4a' <<<'K L'
	gives "$HOME|" <<<'$HOME'
	gives '$HOME|' -k <<<'$HOME'
	echo shown >f
	gives 'shown|' F=f -s <<<'~F'
	gives 'shown|' 'X=~f' -s <<<'X'
}

test_keyword_levels() {
	printf '%s\n' '~K=in' K >inner
	gives 'in|out|' K=out inner - <<<K
	gives 'in|in|' K=out -d inner - <<<K
	gives 'K 2|1 2|K L|1 L|' K=1 <<<$'~L=2\n~+k\nK L\n~=k\nK L\n~-k\nK L\n~=k\nK L'
	gives 'K|' K=1 -a <<<K
}

test_format_specifications() {
	gives 'lab      mvc   a,b|' <<<$'<:t10,16 d:>\nlab\tmvc\ta,b'
	gives 'é       b|' <<<$'é\tb\t'
	gives '  a   b|' ':t-4 m2:' <<<$'a\tb'
	gives '* <:t-f:>|      x|' ':t-4 m2:' <<<$'* <:t-f:>\n\tx'
	gives '  a|    a|<:m1:>|' <<<$'<:t-2 e d:>\n\ta\n<:t-4 d:>\n\ta\n<:m1:>'
	gives $'a\tb c|' -h <<<'a       b c'
	exits 1 gath <<<$'<:t5 d:>\n\t\tx'
	has err ':2:5: this tab is past the last tab stop'
	exits 1 gath <<<$'<:s3 d:>\nabcd'
	has err ':2:4: line is 4 columns wide'
	has out '^abcd$'
	exits 1 gath <<<'<:t9,5:>'
	has err ':1: format specification rejected at "t9,5"'
	exits 1 gath :x: </dev/null
	has err 'rejected at "x"'
}

test_text_is_not_cards() {
	local wide
	wide=$(printf '%0500d€' 0)
	gives "|$wide|/*SIGNOFF|//a job||" <<<$'\n'"$wide"$'\n/*SIGNOFF\n//a job\n'
	gives '//A JOB|' +g <<<'//a job'
	exits 1 gath <<<$'a\033b'
	has err ':1:2: control character U\+001B'
	has out '^a b$'
	gives 'a b|' -y <<<$'a\033b'
	gives $'a\033b|' --control-bytes <<<$'a\033b'
}

test_terminal() {
	echo 'K L' >f
	at_terminal 'gath =:K L=2 ?:L f -pm +:Type: >result' <<<$'1\nK\n~f\n~.'
	same '1 2|1|1 2|' "$(tr '\n' '|' <result)"
	has screen 'K='
	lacks screen 'L='
	has screen '\*'
	same 2 "$(grep -c 'Type:' screen)"
	exits 1 setsid -w gath =:K f
	has err 'no terminal to ask for K'
}

run_tests "$@"
