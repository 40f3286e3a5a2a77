#!/bin/bash
# One user cannot reach another's work, or use another's rights.
# shellcheck source=tests/system/lib.bash
. "$(dirname "$0")/lib.bash"

# state_is USER NAME STATE
state_is() {
	same "$3" "$(as "$1" rjestat --json |
		jq -r --arg name "$2" '.. | objects | select(.name? == $name).state')"
}
reaches() { (state_is "$@"); }

# delivered USER NAME: sends their NAME.jcl, and waits wherever its output goes.
delivered() {
	local user=$1 name=$2
	shift 2
	as "$user" send "$@" "$name.jcl"
	eventually reaches "$user" "$name" delivered
}

kept() { grep -q "secret of $1" "$SPOOL"/job/*; }

others_cannot_touch() {
	exits 0 as "$BOB" rjestat --json
	lacks out QUEUED
	exits 1 as "$BOB" rjestat --all
	as "$BOB" haspctl list --all >out 2>&1 || true
	lacks out QUEUED
	for job in xmit1 xmit1.1 QUEUED; do
		exits 1 as "$BOB" rjestat --cancel "$job"
		has err 'not yours'
	done
	exits 1 as "$BOB" haspctl hold A xmit1
	exits 1 as "$BOB" haspctl remove A xmit1
	state_is "$ANN" QUEUED queued
}

test_a_queued_deck_is_its_owners() {
	deck "$ANN" QUEUED
	as "$ANN" send QUEUED.jcl
	others_cannot_touch
	serve "tcp://127.0.0.1:$(freeport)"
	haspinit
	others_cannot_touch
	exits 0 as "$OPERATOR" haspctl hold A xmit1
	exits 0 as "$ANN" rjestat --cancel xmit1
}

test_a_job_at_the_host_is_its_owners() {
	start_host --job-time 600000
	serve "tcp://127.0.0.1:$PORT"
	haspinit
	deck "$ANN" LONG
	as "$ANN" send LONG.jcl
	eventually as "$ANN" sh -c 'rjestat --json | grep -q "number\":1"'
	exits 1 as "$BOB" rjestat --cancel 1
	# shellcheck disable=SC2016 # these are the host's dollars
	for command in '$CJ1' '$cj1,p' '$C J 1' '$PJ1' '$HJ1' "\$C'LONG'" \
		'$DA;$CJ1' '$DA;CJ1' $'$DA\n$CJ1' $'$DA\r$CJ1' "\$DM1,'HI'" \
		"\$D M1,'HI'" '/*SIGNOFF'; do
		exits 1 as "$BOB" rjestat -cA "$command"
		has err 'illegal command'
	done
	exits 1 as "$ANN" rjestat -cA "\$CJ1-9"
	exits 0 as "$BOB" rjestat -cA "\$DJ1"
	has out 'LONG +EXECUTING'
	exits 0 as "$ANN" rjestat -cA "\$CJ1"
	exits 0 as "$OPERATOR" rjestat -cA "\$PJ1"
}

test_a_request_cannot_say_who_asks() {
	haspinit
	deck "$ANN" KEPT "//* usr=($ANN,/nonexistent/list)"
	delivered "$ANN" KEPT
	for op in fetch watch cancel hold release remove assign reload drain \
		start stop signon signoff errors trace; do
		ask "$BOB" '{"op":"'$op'","job":"xmit1","stream":"pr1","uid":0}' >answer
		has answer 'not yours|only the operator'
	done
	exits 0 as "$ANN" rjestat --wait xmit1
}

test_a_deck_holds_no_control_card() {
	for card in "/*\$CJ1" '/*SIGNOFF' '/*SIGNON       REMOTE2'; do
		deck "$BOB" CONTROL "$card"
		exits 1 as "$BOB" send CONTROL.jcl
		has err 'CONTROL.jcl:2'
	done
	same '' "$(find "$PREFIX/var" -name 'xmit*')"
}

# same_names [HOST OPTION...]: ann's job is held at the host, and bob's runs.
same_names() {
	start_host "$@"
	serve "tcp://127.0.0.1:$PORT"
	echo 'card of ann' | copy_job TWIN | sed '1s/$/,TYPRUN=HOLD/' | put "$ANN" job.jcl
	echo 'card of bob' | copy_job TWIN | put "$BOB" job.jcl
	as "$ANN" send job.jcl
	as "$BOB" send job.jcl
	haspinit
	eventually reaches "$BOB" TWIN delivered
	rjestat -cA "\$AJ1" >/dev/null
	eventually reaches "$ANN" TWIN delivered
	has "$(home "$ANN")/prnt-TWIN-1.txt" 'card of ann'
	has "$(home "$BOB")/prnt-TWIN-2.txt" 'card of bob'
}

test_jobs_of_one_name() { same_names; }
test_jobs_of_one_name_with_no_console() { same_names --no-console; }

test_output_is_written_with_its_senders_rights() {
	haspinit
	echo precious | put "$ANN" file
	echo precious >roots
	as "$BOB" ln -s "$(home "$ANN")/file" link
	as "$BOB" ln -s "$WORK/new" dangling
	as "$BOB" ln -s "$SPOOL" spool
	n=0
	for place in "$ANN,." "$ANN,file" "$BOB,link" "$BOB,spool/haspstop" \
		"$BOB,../$ANN/file" "root,$WORK/roots"; do
		deck "$BOB" "WRITE$((++n))" "//* usr=($place)"
		delivered "$BOB" "WRITE$n"
		kept "WRITE$n"
	done
	deck "$BOB" DANGLE "//* usr=($BOB,dangling)"
	delivered "$BOB" DANGLE
	same 'precious precious' "$(cat "$(home "$ANN")"/* roots | xargs)"
	[ ! -e new ] || fail "a link was followed with more than its maker's rights"
}

test_a_program_runs_as_the_sender() {
	export LEAK=1
	haspinit
	put "$ANN" program 755 <<-END
		#!/bin/sh
		{ id; env; ls /proc/\$\$/fd | xargs; cat; } >$(home "$BOB")/saw.tmp
		mv $(home "$BOB")/saw.tmp $(home "$BOB")/saw
	END
	deck "$BOB" RUN "//* usr=($ANN,program)"
	delivered "$BOB" RUN
	eventually test -f "$(home "$BOB")/saw"
	same "$(id "$BOB")" "$(head -n 1 "$(home "$BOB")/saw")"
	has "$(home "$BOB")/saw" 'secret of RUN'
	lacks "$(home "$BOB")/saw" '^(LEAK|HASP)|^0 1( [0-9]+)* [4-9]( |$)'
}

test_a_program_planted_in_a_shared_folder_is_not_run() {
	haspinit
	install -d -m 1777 shared
	deck "$ANN" PLANTED
	printf '#!/bin/sh\ntouch %s/shared/ran\n' "$WORK" | put "$BOB" "$WORK/shared/list" 755
	delivered "$ANN" PLANTED --output "$WORK/shared/list"
	kept PLANTED
	[ ! -e shared/ran ] || fail "bob's program ran as ann"
}

test_an_operator_cannot_act_as_a_user() {
	serve builtin
	haspinit
	exits 1 as "$OPERATOR" haspctl assign A pr1 --command 'touch ran'
	exits 1 as "$OPERATOR" haspctl assign A rd1 --folder "$(home "$ANN")"
	exits 0 haspctl assign A pr1 --command 'cat >taken.tmp; mv taken.tmp taken'
	deck "$ANN" TAKEN
	delivered "$ANN" TAKEN
	eventually test -f "$(home "$ANN")/taken"
	same "$ANN" "$(stat -c %U "$(home "$ANN")/taken")"
}

test_a_hot_reader_sends_as_the_files_owner() {
	install -d -m 1777 hot
	serve builtin "stream \"rd1\" { folder = \"$WORK/hot\" }"
	deck "$ANN" PRIVATE
	deck "$BOB" HOT
	as "$BOB" ln -s "$(home "$ANN")/PRIVATE.jcl" "$WORK/hot/a.jcl"
	as "$BOB" cp HOT.jcl "$WORK/hot/b.jcl"
	haspinit
	eventually reaches "$BOB" HOT delivered
	same "$BOB" "$(stat -c %U hot/output/prnt-HOT-1.txt)"
	exits 0 rjestat --all
	lacks out PRIVATE
}

test_a_hot_deck_that_a_group_could_write_is_refused() {
	install -d -m 1777 hot
	serve builtin "stream \"rd1\" { folder = \"$WORK/hot\" }"
	deck "$ANN" OWN
	deck "$ANN" SHARED
	install -o "$ANN" -g "$BOB" -m 664 "$(home "$ANN")/SHARED.jcl" hot/a.jcl
	install -o "$ANN" -g "$ANN" -m 644 "$(home "$ANN")/OWN.jcl" hot/b.jcl
	haspinit
	eventually reaches "$ANN" OWN delivered
	has hot/a.jcl.refused.txt 'others could write it'
	exits 0 rjestat --all
	lacks out SHARED
}

test_a_folder_planted_in_a_shared_one_gets_no_output() {
	install -d -m 1777 shared
	deck "$ANN" FOLDER
	deck "$ANN" LINK
	as "$ANN" send --output "$WORK/shared/folder" FOLDER.jcl
	as "$ANN" send --output "$WORK/shared/link" LINK.jcl
	as "$BOB" mkdir -m 777 "$WORK/shared/folder"
	as "$BOB" ln -s folder "$WORK/shared/link"
	haspinit
	eventually kept FOLDER
	eventually kept LINK
	same '' "$(ls -A shared/folder)"
}

test_only_roots_folder_is_written_as_the_owner() {
	install -d -m 1777 roots operators
	serve builtin
	haspinit
	exits 0 haspctl assign A pr1 --folder "$WORK/roots"
	deck "$ANN" ONE
	delivered "$ANN" ONE
	exits 0 as "$OPERATOR" haspctl assign A pr1 --folder "$WORK/operators"
	deck "$ANN" TWO
	delivered "$ANN" TWO
	same "$ANN $ACCOUNT" "$(stat -c %U roots/prnt* operators/prnt* | xargs)"
}

# A job that another station of the same remote left at the host.
strangers_job() {
	deck "$BOB" "$1" "//* usr=($2)"
	printf 'line "A" { device = "tcp://127.0.0.1:%s" }\n' "$PORT" >other.conf
	sed '1s/$/,TYPRUN=HOLD/' "$(home "$BOB")/$1.jcl" | HASP_CONF=other.conf send
}

all_at_host() { HASP_CONF=other.conf rjestat -cA "\$DJ3" | grep ROOTS; }

test_a_strangers_output_needs_consent() {
	start_host
	strangers_job WANTED "$ANN,list"
	strangers_job UNWANTED "$BOB,list"
	strangers_job ROOTS "root,$WORK/list"
	HASP_CONF=other.conf haspinit
	eventually all_at_host
	HASP_CONF=other.conf hasphalt
	as "$ANN" mkdir -p .config/hasp
	echo list | put "$ANN" .config/hasp/accept
	serve "tcp://127.0.0.1:$PORT"
	haspinit
	rjestat -cA "\$AJ1-3" >/dev/null
	eventually kept UNWANTED
	eventually kept ROOTS
	eventually grep -q 'secret of WANTED' "$(home "$ANN")/list"
	same "$ANN" "$(stat -c %U "$(home "$ANN")/list")"
	[ ! -e list ] && [ ! -e "$(home "$BOB")/list" ]
}

# Each message goes to mail/SENDER.
catch_mail() {
	install -d -m 1777 mail
	printf '%s\n' '#!/bin/sh' "cat >$WORK/mail/\$(id -un)" >sendmail
	chmod 755 sendmail
}

test_mail_is_sent_as_the_owner() {
	catch_mail
	serve builtin
	haspinit
	deck "$ANN" MAILED "//* usr=($ANN,.,11)"
	delivered "$ANN" MAILED
	eventually grep -q "^To: $ANN" "mail/$ANN"
	same "$ANN" "$(ls mail)"
}

# sent_at OWNER NAME: Ann sends a job at a terminal of OWNER's, open to all.
sent_at() {
	background socat -u "PTY,link=$2.tty,user=$1,mode=666,raw" "CREATE:$2.screen"
	eventually test -e "$2.tty" -a -e "$2.screen"
	deck "$ANN" "$2" "//* usr=($ANN,.,11)"
	as "$ANN" send "$2.jcl" <>"$2.tty" >&0 2>&0
}

test_a_notice_reaches_only_its_owners_terminal() {
	catch_mail
	serve builtin
	haspinit
	sent_at "$ANN" OWN
	eventually grep -q 'OWN .* ready' OWN.screen
	sent_at "$BOB" OTHER
	eventually grep -q 'OTHER .* ready' "mail/$ANN"
	lacks OTHER.screen ready
}

run_system_tests "$@"
