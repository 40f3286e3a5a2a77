#!/bin/bash
# What `make install-system` sets up: who runs as whom, and who may read what.
# shellcheck source=tests/system/lib.bash
. "$(dirname "$0")/lib.bash"

keeper() { cat "$SPOOL/hasppid"; }

# ids PID: its real, effective, saved and file-system users, then its groups.
ids() { awk '/^(Uid|Gid|Groups):/ { $1 = ""; print }' "/proc/$1/status" | xargs; }

test_it_works_as_installed() {
	same "root $ACCOUNT 640" "$(stat -c '%U %G %a' "$HASP_CONF")"
	same "$LIBEXEC/haspqer" "$(find "$PREFIX" -type f -perm /6000)"
	same '' "$(find "$PREFIX" -type f ! -user root)"
	exits 0 haspinit
	same '' "$(cat err)"
	runs "$ANN" FIRST
	same "$ANN $ANN 600" "$(stat -c '%U %G %a' "$(home "$ANN")"/prnt-FIRST-1.txt)"
	echo 'card of root' | copy_job ROOT | exits 0 send --wait --timeout 60
	same root "$(stat -c %U prnt-ROOT-2.txt)"
}

test_only_the_keeper_has_root() {
	haspinit
	runs "$ANN" FIRST
	uid=$(id -u "$ACCOUNT") gid=$(id -g "$ACCOUNT")
	main=$(pgrep -x -P "$(keeper)" haspmain)
	for pid in "$main" $(pgrep -x -P "$main" hasphost) \
		$(pgrep -x -P "$(keeper)" haspdisp); do
		same "$uid $uid $uid $uid $gid $gid $gid $gid $gid" "$(ids "$pid")"
	done
	same 0 "$(ids "$(keeper)" | cut -d ' ' -f 1)"
}

test_users_cannot_start_or_halt() {
	exits 1 as "$ANN" haspinit
	has err 'only root'
	haspinit
	exits 1 as "$ANN" hasphalt
	exits 1 as "$OPERATOR" touch "$SPOOL/haspstop"
	runs "$ANN" STILL
}

test_the_spool_is_closed() {
	haspinit
	runs "$ANN" DONE
	deck "$ANN" KEPT "//* usr=($ANN,/nonexistent/list)"
	exits 0 as "$ANN" send --wait --timeout 60 KEPT.jcl
	haspctl drain A rd1 >/dev/null
	deck "$ANN" QUEUED
	as "$ANN" send QUEUED.jcl
	while read -r path; do
		[ -S "$path" ] || ! as "$BOB" test -w "$path" ||
			fail "users can write $path"
		case ${path#"$SPOOL"/} in
		format | control) ;;
		*) ! as "$BOB" test -r "$path" || fail "users can read $path" ;;
		esac
	done < <(find "$SPOOL")
}

test_passwords_stay_secret() {
	start_host --line-password LINEWORD --remote-password RMTWORD
	serve "tcp://127.0.0.1:$PORT" 'line-password = "LINEWORD"' \
		'remote-password = "RMTWORD"'
	exits 1 as "$ANN" cat "$HASP_CONF"
	haspinit
	runs "$ANN" SECRET
	{
		as "$ANN" "$LIBEXEC/haspqer" --config
		as "$ANN" rjestat --json
		as "$ANN" rjestat -cA "\$DU"
		as "$OPERATOR" haspctl status
		as "$OPERATOR" haspctl trace
		ps -ww -o args= -p "$(keeper)" -U "$ACCOUNT"
		hasphalt
		find "$SPOOL" -type f -exec cat {} +
	} >seen 2>&1
	has seen 'sign-on REMOTE1'
	lacks seen 'LINEWORD|RMTWORD'
	iconv -f IBM037 seen >ebcdic
	lacks ebcdic 'LINEWORD|RMTWORD'
}

test_a_faulty_file_gives_no_password_away() {
	for fault in 'line-password = "MUCHTOOLONGWORD"' 'line-password = MY WORD' \
		'line-password "WORD"' 'line-password = "WORD' \
		'backup = { "exce:login WORD" }'; do
		serve builtin "$fault"
		exits 1 as "$ANN" rjestat
		has err 'hasp.conf:[0-9]+: '
		lacks err WORD
	done
}

test_faults_of_the_install_are_named() {
	serve builtin 'line-password = "WORD"'
	chmod 600 "$HASP_CONF"
	exits 1 haspinit
	has err "$ACCOUNT cannot read .*hasp.conf"
	chmod 644 "$HASP_CONF"
	exits 0 haspinit
	has err 'users can read the passwords'
	echo '/*SIGNON       REMOTE1' >"$SPOOL/signon"
	chmod u-s "$LIBEXEC/haspqer"
	haspinit 2>err || true
	chmod u+s "$LIBEXEC/haspqer"
	has err 'users cannot send'
	has err 'users can read .*/signon'
}

test_a_configuration_that_is_not_roots_is_refused() {
	deck "$ANN" ONE
	chown "$ACCOUNT" "$HASP_CONF"
	exits 1 as "$ANN" send ONE.jcl
	has err 'others than root can change'
	exits 0 haspinit
	has err 'others than root can change'
}

test_set_id_haspqer_ignores_the_environment() {
	printf 'account = "%s"\nspool = "%s"\nline "B" { device = "builtin" }\n' \
		"$ACCOUNT" "$PREFIX/var/spool/hasp/own" | put "$ANN" own.conf
	as "$ANN" mkdir -p .config/hasp
	as "$ANN" cp own.conf .config/hasp/hasp.conf
	exits 0 as "$ANN" HASP_CONF=own.conf "$LIBEXEC/haspqer" --config
	same A "$(jq -r '.lines[].title' out)"
	deck "$ANN" OWN
	exits 1 as "$ANN" HASP_CONF=own.conf send OWN.jcl
	[ ! -e "$PREFIX/var/spool/hasp/own" ] || fail "a user chose the spool"
	exits 1 as "$ANN" "$LIBEXEC/haspqer" --as-caller "$HASP_CONF" --config
	has err 'Permission denied'
}

# The line's own socket has the account, an operator, at its other end.
test_haspqer_answers_only_for_its_caller() {
	haspinit
	exits 1 as "$BOB" socat "UNIX-CONNECT:$SPOOL/control" \
		"EXEC:$LIBEXEC/haspqer --offline A,nofork"
	has err '^haspqer: .*socket'
}

test_a_private_station_beside_it() {
	# shellcheck disable=SC2016 # the configuration expands it
	printf '%s\n' 'spool = "~/${PLACE}"' 'line "A" { device = "builtin" }' |
		put "$ANN" own.conf
	own() { as "$ANN" HASP_CONF=own.conf PLACE=spool "$@"; }
	deck "$ANN" OWN
	exits 0 own send OWN.jcl
	exits 0 own rjestat
	has out OWN
	own haspinit
	exits 0 own rjestat --wait OWN --timeout 60
	own hasphalt
	same '' "$(find "$(home "$ANN")" ! -user "$ANN")"
}

test_the_units_capabilities_are_enough() {
	keep=$(sed -n 's/^CapabilityBoundingSet=//p' \
		"$PREFIX/lib/systemd/system/hasp.service" | xargs |
		sed 's/CAP_/+/g; s/ /,/g')
	background setpriv --bounding-set "-all,${keep,,}" haspinit -f 2>shown
	eventually grep -q 'haspmain: line A' shown
	runs "$ANN" BOUNDED
	kill -KILL "$(keeper)"
	runs "$ANN" AGAIN
	kill "${STARTED[0]}"
	wait "${STARTED[0]}"
	none_run_as "$ACCOUNT"
}

# The line alone sees a /dev whose log is the test's.
test_syslog() {
	unshare --mount true || skip "there are no mount namespaces here"
	serve builtin
	limit 'syslog = true'
	mkdir dev
	touch dev/null
	background socat -u UNIX-RECV:dev/log,mode=666 CREATE:logged
	eventually test -S dev/log
	unshare --mount sh -ec 'mount --bind /dev/null dev/null
		mount --rbind dev /dev
		haspinit'
	eventually grep -qE '<30>.* haspinit\[[0-9]+\]: line A: line A started' logged
	eventually grep -qE 'haspmain\[[0-9]+\]: line A: signed on' logged
}

rc() { env -i /bin/sh "$PREFIX/share/doc/hasp/examples/hasp.rc" "$@"; }

test_the_rc_script() {
	exits 3 rc status
	exits 0 rc start
	exits 0 rc status
	exits 0 rc restart
	runs "$ANN" RC
	exits 0 rc stop
	none_run_as "$ACCOUNT"
}

# cron_runs PATTERN: the command of that entry, as cron would run it.
cron_runs() {
	local command
	command=$(grep -v '^#' "$PREFIX/share/doc/hasp/examples/hasp.cron" | grep -- "$1")
	env -i HOME=/nonexistent PATH=/usr/bin:/bin setsid -w \
		/bin/sh -c "$PREFIX${command#*"$PREFIX"}" </dev/null
}

test_the_cron_examples() {
	exits 0 cron_runs @reboot
	same '' "$(cat out err)"
	exits 0 cron_runs --check
	same '' "$(cat out err)"
	kill -KILL "$(keeper)"
	eventually none_run_as "$ACCOUNT"
	exits 0 cron_runs --check
	has out 'has been restarted'
	exits 0 cron_runs DQ
	has out HASP
}

run_system_tests "$@"
