#!/bin/bash
# haspcopy by itself: names, places, the two steps, notices and programs.
# shellcheck source=tests/e2e/lib.bash
. "$(dirname "$0")/lib.bash"

DECODED=$TOP/tests/traces/decoded
PRINT=$DECODED/ml05_job_print_punch.print.txt
PUNCH=$DECODED/ml05_job_print_punch.punch.txt
export LOGNAME=ann

# deliver [OPTION] MEMBERS [FILE]: asks for an output to be filed.
deliver() {
	local options=()
	[[ $1 != -* ]] || { options=("$1") && shift; }
	[ -f "$HASP_CONF" ] || configure builtin
	askcopy "${options[@]}" "{\"op\":\"file\"${1:+,}$1}" "${2:-$PRINT}" >answer
}

no_hidden_file() {
	same '' "$(find . -name '.*.part')"
}

test_print_is_filed_without_separators() {
	deliver '"name":"HELLO"'
	has answer "\"path\":\"$WORK/prnt-HELLO-1.txt\"}$"
	has answer "\"bytes\":$(wc -c <prnt-HELLO-1.txt),"
	has prnt-HELLO-1.txt '^lower case'
	lacks prnt-HELLO-1.txt '\*\*\*\*A| $'
	no_hidden_file

	configure builtin 'keep-separators = true'
	deliver ''
	same 12 "$(grep -c '\*\*\*\*A ' prnt-JOB-1.txt)"
}

test_a_generated_name_is_safe_and_replaces_nothing() {
	echo mine >prnt-JOB-1.txt
	ln -s nowhere prnt-JOB-1-2.txt
	deliver ''
	same mine "$(cat prnt-JOB-1.txt)"
	has prnt-JOB-1-3.txt HELLO
	deliver '"name":"../A B\u001b"'
	has prnt-___A_B_-1.txt HELLO
	deliver '"name":"","number":0'
	has prnt-1.txt HELLO

	configure builtin 'classic = true'
	deliver '' && deliver '' && deliver '"stream":149' "$PUNCH"
	same 'pnch0 prnt0 prnt1' "$(echo pnch? prnt?)"
}

test_a_named_file_is_replaced_once() {
	echo old >real
	chmod 640 real
	ln -s real Out
	deliver '"place":"Out"'
	[ -L Out ] || fail "the link was replaced"
	has real HELLO
	same 640 "$(stat -c %a real)"
	deliver '"place":"real","first":false'
	has real.1 HELLO
	deliver "\"directory\":\"$WORK\",\"place\":\"new/\""
	has new/prnt-JOB-1.txt HELLO
}

test_the_next_of_many_suffixes_is_found() {
	touch all all.{1..777}
	deliver '"place":"all","first":false'
	has all.778 HELLO
}

test_a_bad_place_is_refused() {
	mkfifo fifo
	ln -s loop loop
	for place in absent/file fifo loop; do
		deliver "\"place\":\"$place\""
		has answer "\"cause\":\"place\".*${place%/*}"
	done
	deliver "\"directory\":\"$WORK/gone\""
	has answer '"cause":"place"'
	no_hidden_file
}

test_what_another_user_planted_is_no_place() {
	[ "$(id -u)" = 0 ] || skip "only root can give a file away"
	mkdir -m 1777 public
	install -o 4321 -m 755 /dev/null public/program
	ln -s ../mine public/link
	chown -h 4321 public/link
	echo kept >mine
	for place in program link; do
		deliver "\"place\":\"public/$place\""
		has answer "\"cause\":\"place\".*another user's"
	done
	same kept "$(cat mine)"
}

test_a_folder_that_another_user_planted_is_no_place() {
	[ "$(id -u)" = 0 ] || skip "only root can give a file away"
	mkdir -m 1777 public
	install -d -o 4321 -m 777 public/folder his
	ln -s ../his public/link
	ln -s ../his/new public/dangling
	chown -h 4321 public/link public/dangling
	ln -s public/folder mine
	for place in public/{folder,link}{,/,/file,/new/} public/dangling mine; do
		deliver "\"place\":\"$place\""
		has answer "\"cause\":\"place\".*another user's"
	done
	same '' "$(find public/folder his -mindepth 1)"
}

test_the_folder_that_send_ran_in_must_be_the_same() {
	local ticket
	[ "$(id -u)" = 0 ] || skip "only root can give a file away"
	mkdir -m 1777 public
	install -d -o 4321 -m 777 public/team
	ticket="\"ticket\":{\"directory\":\"$WORK/public/team\",
	    \"site\":\"$(stat -c %i:%u public/team)\"}"
	deliver "$ticket"
	has public/team/prnt-JOB-1.txt HELLO
	mv public/team public/old
	install -d -o 4321 -m 777 public/team
	deliver "$ticket"
	has answer "another user's"
}

test_a_taken_hidden_name_is_passed_over() {
	mkdir .taken.part
	deliver '"temp":".taken"'
	has prnt-JOB-1.txt HELLO
}

test_a_link_gives_no_right_to_a_file() {
	[ "$(id -u)" != 0 ] || skip "root may write any file"
	echo kept >guarded
	chmod 444 guarded
	ln -s guarded link
	deliver '"place":"link"'
	has answer '"cause":"place"'
	same kept "$(cat guarded)"
}

test_a_failed_write_leaves_the_old_file() {
	echo old >out
	configure builtin
	# The limit is for haspcopy alone, and its answer goes down a pipe.
	mkdir limited
	printf '#!/bin/sh\nulimit -f 1\nexec %s/haspcopy\n' "$LIBEXEC" >limited/haspcopy
	chmod +x limited/haspcopy
	LIBEXEC=$WORK/limited deliver '"place":"out"'
	has answer '"cause":"space"'
	same old "$(cat out)"
	no_hidden_file
}

test_the_reserve_is_kept() {
	local other=/dev/shm/hasp-test-$$
	if [ "$(stat -c %d /dev/shm)" = "$(stat -c %d /tmp)" ] || ! mkdir "$other"; then
		skip "there is no second file system"
	fi
	configure builtin 'reserve = 900000G'
	deliver "\"directory\":\"$other\""
	rmdir "$other"
	has answer '"cause":"space"'
}

test_the_second_step_can_be_declined_or_beaten() {
	deliver -n ''
	same '' "$(find . -name 'prnt*')"
	no_hidden_file
	deliver -t ''
	same 2 "$(grep -c staged answer)"
	[ ! -s prnt-JOB-1.txt ] || fail "another's file was replaced"
	has prnt-JOB-1-2.txt HELLO
}

test_a_commit_can_be_repeated_after_a_crash() {
	local request
	deliver -q ''
	same '' "$(find . -name 'prnt*')"
	request=$(sed 's/.*"staged"/{"op":"commit","staged"/' answer)
	for _ in first second; do
		askcopy "$request" >answer
		same "{\"path\":\"$WORK/prnt-JOB-1.txt\"}" "$(cat answer)"
	done
	same prnt-JOB-1.txt "$(echo prnt*)"
	no_hidden_file
}

test_a_commit_is_not_taken_for_done_if_the_folder_has_gone() {
	deliver -q '"place":"mounted/"'
	rm -r mounted
	askcopy "$(sed 's/.*"staged"/{"op":"commit","staged"/' answer)" >again
	has again '"cause":"place"'
}

test_a_format_that_cannot_hold_the_output_gives_way() {
	local cards='"stream":149,"format":"3740"'
	{ yes '8F C3C1D9C4' | head -n 2000 && echo '80 <end of file>'; } >cards
	deliver "$cards" cards
	has answer 'filed as pnch .* a diskette holds only'
	same 2000 "$(haspconv --from pnch --to text <pnch-JOB-1.pnch | grep -c CARD)"
	deliver "$cards,\"place\":\"disk\"" cards
	has answer '"cause":"place"'
	[ ! -e disk ] || fail "a named file got another format"
	deliver "$cards,\"place\":\"disk\",\"any_format\":true" cards
	cmp disk pnch-JOB-1.pnch
	no_hidden_file
}

test_punch_keeps_its_lace_unless_asked() {
	deliver '"stream":149,"format":"ebcdic","place":"all"' "$PUNCH"
	deliver '"stream":149,"format":"ebcdic","place":"bare","strip":true' "$PUNCH"
	same 880 "$(wc -c <all)"
	tail -c +161 all | head -c 640 | cmp - bare
}

test_a_deck_is_filed_and_never_run() {
	printf '%s\n' '80 //A JOB' '80 <end of file>' >deck
	printf '#!/bin/sh\n' >program
	chmod +x program
	deliver '"stream":147,"name":"","number":0' deck
	same '//A JOB' "$(cat deck-1.txt)"
	deliver '"stream":147,"place":"program"' deck
	has answer '"cause":"place"'
	deliver '"place":"program"'
	same "{\"program\":\"$WORK/program\"}" "$(cat answer)"
}

test_an_executable_listing_is_no_program() {
	echo old >out.txt
	echo '#!/bin/sh' >script.txt
	chmod 777 out.txt script.txt
	deliver '"place":"out.txt"'
	has out.txt HELLO
	deliver '"place":"script.txt"'
	has answer '^\{"program"'
}

test_a_tape_is_added_to() {
	deliver '"format":"aws,append","place":"tape"'
	cp tape once
	deliver '"format":"aws,append","place":"tape","first":false'
	[ "$(wc -c <tape)" -gt $(($(wc -c <once) * 19 / 10)) ] || fail "not added"
	[ ! -e tape.1 ] || fail "a second tape was made"
	cp tape twice
	deliver '"other_format":"aws,append","place":"tape"'
	cmp tape twice
	has tape.1 HELLO
}

refused_without_consent() {
	deliver "\"opt_in\":true,\"place\":\"$1\""
	has answer '"cause":"opt-in"'
}

test_output_from_outside_needs_consent() {
	mkdir -p .config/hasp out
	printf '#!/bin/sh\n' >Filter
	cp Filter other
	chmod +x Filter other
	refused_without_consent out

	: >.config/hasp/accept
	deliver '"opt_in":true,"place":"OUT"'
	has out/prnt-JOB-1.txt HELLO
	for place in .profile out/../.profile "$WORK/out" other; do
		refused_without_consent "$place"
	done

	printf '%s\n' '# my program' Filter >.config/hasp/accept
	deliver '"opt_in":true,"place":"FILTER"'
	has answer '"program":".*/Filter"'
	refused_without_consent out
}

# tell MEMBERS
tell() {
	printf '#!/bin/sh\necho "$@" >mail\ncat >>mail\n' >sendmail
	chmod +x sendmail
	rm -f mail
	askcopy "{\"op\":\"tell\",\"sendmail\":\"$WORK/sendmail\",$1}" >answer
}

test_mail_goes_by_level_and_holds_no_control() {
	tell '"weight":5,"subject":"a\nBcc: x","text":"b\u001b[2J\u009bé"'
	has mail '^-oi ann$'
	has mail '^Subject: a\?Bcc: x$'
	has mail '^b\?\[2J\?é$'
	tell '"weight":3,"text":"dull"'
	[ ! -e mail ] || fail "level 54 mailed a weight of 3"
	tell '"weight":3,"level":1,"to":"op@localhost","text":"all"'
	has mail '^To: op@localhost$'
	tell '"weight":9,"to":"-C/x","text":"option"'
	has answer '"error"'
}

test_only_a_local_login_is_mailed() {
	tell "\"weight\":9,\"to_login\":\"$(id -un)\",\"text\":\"yours\""
	has mail "^-oi $(id -un)$"
	for login in '|prog' /some/file root@elsewhere nosuchuser; do
		tell "\"weight\":9,\"to_login\":\"$login\",\"text\":\"no\""
		has answer 'is not a user here'
		[ ! -e mail ] || fail "$login was mailed"
	done
}

test_a_terminal_is_told_instead() {
	command -v socat >/dev/null || skip "no socat to make a terminal"
	background socat -u PTY,link=tty,mode=600,raw CREATE:screen
	eventually test -e tty
	tell "\"weight\":6,\"tty\":\"$WORK/tty\",\"text\":\"ready\\u001b\""
	eventually grep -q 'ready?' screen
	[ ! -e mail ] || fail "it was mailed too"
	tell "\"weight\":6,\"tty\":\"$WORK/gone\",\"text\":\"again\""
	has mail again
}

test_a_program_gets_its_arguments_and_little_else() {
	mkdir bin
	# With no first line to name its interpreter.
	printf '%s\n' 'echo "$@" >args' 'env >env' 'cat >data' 'exit 3' >bin/take
	chmod +x bin/take
	TZ=UTC askcopy "{\"op\":\"run\",\"program\":\"$WORK/bin/take\",
	    \"name\":\"PAY\",\"number\":12,\"login\":\"ann\"}" "$PRINT" >answer
	same '{"status":3}' "$(cat answer)"
	same '0 PAY : 12 ann' "$(cat bin/args)"
	cmp "$PRINT" bin/data
	same 'HOME LOGNAME TZ' "$(grep -oE '^(HOME|LOGNAME|TZ|HASP_CONF|PATH)\b' bin/env | sort | xargs)"
}

run_tests "$@"
