#!/bin/bash
# Whoever controls the service account gains nothing of root's or a user's.  A
# stand-in for haspdisp asks the keeper for what it should not.
# shellcheck source=tests/system/lib.bash
. "$(dirname "$0")/lib.bash"

REFUSED='nor root allows'

# The stand-in runs each script that comes down a FIFO, with the keeper's socket.
stand_in() {
	install -d -o "$ACCOUNT" den
	install -m 755 "$BUILD/tests/tools/askcopy" .
	install -m 644 "$TOP/tests/traces/decoded/ml05_job_print_punch.print.txt" print
	mkfifo -m 666 scripts
	cp "$LIBEXEC/haspdisp" "$ROOT/haspdisp"
	printf '%s\n' '#!/bin/sh' "cd $WORK/den" \
		"while :; do sh $WORK/scripts >answer 2>&1; mv answer answered; done" \
		>"$LIBEXEC/haspdisp"
	trap 'status=$?; mv "$ROOT/haspdisp" "$LIBEXEC"; (exit $status) || set +e; finish_system_test' EXIT
	background haspinit 2>/dev/null
}

# demand [OPTION] USER REQUEST: leaves what haspcopy says in the file answer.
demand() {
	local option=
	[[ $1 != -* ]] || { option=$1 && shift; }
	echo "$2" >request
	rm -f den/answered
	echo "../askcopy $option -u $(id -u "$1") \"\$(cat ../request)\" ../print" >scripts
	eventually test -e den/answered
	mv den/answered answer
}

refused() {
	demand "$@"
	has answer "$REFUSED"
}

# ticket_of USER NAME [OPTION...]: queues a job, and prints its ticket.
ticket_of() {
	local user=$1 name=$2
	shift 2
	[ -f "$(home "$user")/$name.jcl" ] || deck "$user" "$name"
	as "$user" send "$@" "$name.jcl" 2>sent
	queued ticket "$(sed -n 's/^Queued as \(.*\)\.$/\1/p' sent)" |
		jq -c '. + .jobs[0] | del(.jobs)'
}

# asking OP TICKET [MEMBERS]
asking() { echo "{\"op\":\"$1\",\"ticket\":$2${3:+,}${3-}}"; }
altered() { jq -c "$2" <<<"$1"; }
homes() { find "$ROOT/home" "$WORK/victim" -printf '%p %s %T@\n' | sort; }

test_it_owns_no_program_and_cannot_read_the_secret() {
	haspinit
	runs "$ANN" FIRST
	same '' "$(find "$PREFIX" ! -user root ! -path "$PREFIX/var/spool/hasp*")"
	same '' "$(setpriv --reuid "$ACCOUNT" --regid "$ACCOUNT" --init-groups \
		find "$PREFIX" -path "$PREFIX/var/spool/hasp" -prune -o \
		'(' -writable -o -readable -path '*.trust*' ')' -print 2>/dev/null)"
	test -s "$HASP_CONF.trust/secret"
}

test_it_writes_only_where_a_ticket_says() {
	local anns bobs before user
	install -d -m 1777 victim
	anns=$(ticket_of "$ANN" ONE --output list)
	bobs=$(ticket_of "$BOB" TWO)
	stand_in
	before=$(homes)
	for user in root "$ANN"; do
		refused "$user" "{\"op\":\"file\",\"directory\":\"$WORK/victim\"}"
		refused "$user" '{"op":"file","place":".profile"}'
		refused "$user" "$(asking file "$bobs")"
		refused "$user" "$(asking file "$(altered "$bobs" ".uid = $(id -u "$user")")")"
		refused "$user" "{\"op\":\"file\",\"opt_in\":true,\"directory\":\"$WORK/victim\"}"
		demand "$user" '{"op":"file","opt_in":true,"place":"list"}'
		has answer 'has not accepted'
	done
	for change in '.output = ".profile"' 'del(.output)' '.directory = "/tmp"' \
		'.usr = {"login": "root", "place": "."}' '.print = "asa"' \
		'del(.seal)'; do
		refused "$ANN" "$(asking file "$(altered "$anns" "$change")")"
	done
	refused "$ANN" "$(asking file "$anns" "\"directory\":\"$WORK/victim\"")"
	refused "$ANN" "$(asking file "$anns" '"temp":".other"')"
	same "$before" "$(homes)"

	demand "$ANN" "$(asking file "$anns" '"place":".profile"')"
	same "$ANN" "$(stat -c %U "$(home "$ANN")/list")"
	[ ! -e "$(home "$ANN")/.profile" ] || fail 'the ticket was widened'
}

test_it_renames_and_removes_only_what_was_staged() {
	local staged op change
	echo precious | put "$ANN" file
	ticket=$(ticket_of "$ANN" ONE)
	stand_in
	demand -q "$ANN" "$(asking file "$ticket")"
	staged=$(jq -c .staged answer)
	for op in commit discard; do
		for change in ".path = \"$(home "$ANN")/file\" | .replace = true" \
			".temp = \"$(home "$ANN")/file\"" '.before = "/tmp/"'; do
			refused "$ANN" "{\"op\":\"$op\",\"staged\":$(altered "$staged" "$change")}"
		done
		refused root "{\"op\":\"$op\",\"staged\":$staged}"
	done
	same precious "$(cat "$(home "$ANN")/file")"
	demand "$ANN" "{\"op\":\"commit\",\"staged\":$staged}"
	has "$(home "$ANN")/prnt-JOB-1.txt" HELLO
}

test_it_runs_only_what_a_ticket_or_root_names() {
	local ticket named user
	install -d -m 1777 victim
	serve builtin "stream \"pu1\" { command = \"id -un >$WORK/victim/configured\" }"
	printf '#!/bin/sh\ntouch %s/victim/ran\n' "$WORK" >evil
	chmod 755 evil
	printf '#!/bin/sh\ncat >taken\n' | put "$ANN" own 755
	ticket=$(ticket_of "$ANN" ONE --output own)
	stand_in
	demand "$ANN" "$(asking file "$ticket")"
	named=$(jq -c '.op = "run"' answer)
	echo "{\"pr1\":{\"command\":\"$WORK/evil\"}}" >"$SPOOL/assigned"
	for user in root "$ANN"; do
		refused "$user" "{\"op\":\"run\",\"command\":\"$WORK/evil\"}"
		refused "$user" "$(asking run "$ticket" "\"command\":\"$WORK/evil\"")"
		refused "$user" "$(asking run "$ticket" "\"program\":\"$WORK/evil\"")"
		refused "$user" "$(altered "$named" ".program = \"$WORK/evil\"")"
		refused "$user" "{\"op\":\"run\",\"command\":\"id -un >$WORK/victim/configured\"}"
		demand "$user" "{\"op\":\"tell\",\"weight\":9,\"sendmail\":\"$WORK/evil\"}"
		refused "$user" '{"op":"tell","weight":9,"to":"|evil"}'
		refused "$user" "$(asking tell "$ticket" "\"weight\":9,\"to_login\":\"$BOB\"")"
	done
	refused root "$named"
	same '' "$(ls victim)"

	demand "$ANN" "$named"
	cmp print "$(home "$ANN")/taken"
	demand "$ANN" "$(asking run "$ticket" "\"command\":\"id -un >$WORK/victim/configured\"")"
	same "$ANN" "$(cat victim/configured)"
}

test_it_sends_only_from_roots_hot_readers() {
	local path
	install -d -m 1777 hot
	serve builtin "stream \"rd1\" { folder = \"$WORK/hot\" }"
	deck "$ANN" PRIVATE
	stand_in
	for path in "$(home "$ANN")/PRIVATE.jcl" "$WORK/hot/../../home/$ANN/PRIVATE.jcl"; do
		refused "$ANN" "{\"op\":\"submit\",\"path\":\"$path\",\"line\":\"A\",
		    \"config\":\"$HASP_CONF\",\"inode\":$(stat -c %i "$path")}"
	done
	same '' "$(find "$SPOOL" -name 'xmit*')"
}

# What release 1.0 stored is adopted once, and not whenever the spool looks old.
test_it_cannot_have_a_forgery_adopted() {
	local forged
	forged="{\"uid\":0,\"login\":\"root\",\"directory\":\"$WORK\"}"
	haspinit
	hasphalt
	echo 'hasp spool 1' >"$SPOOL/format"
	echo "{\"deck\":1,\"job\":1,\"state\":\"sent\",\"ticket\":$forged}" >"$SPOOL/jobsout"
	rm "$SPOOL"/last-*
	stand_in
	refused root "$(asking file "$forged")"
}

run_system_tests "$@"
