#!/bin/bash
# A system-wide install of release 1.0, left in mid-work, is upgraded.
# shellcheck source=tests/system/lib.bash
. "$(dirname "$0")/lib.bash"
# shellcheck source=tests/e2e/release.bash
. "$(dirname "$0")/../e2e/release.bash"

# install_from SOURCE BUILD
install_from() {
	env -i PATH="$PATH" make -s -C "$1" install-system B="$2" \
		PREFIX="$PREFIX" ACCOUNT="$ACCOUNT" >/dev/null
}

install_release_1() {
	build_release_1
	mkdir old
	cp -a "$OLD_TOP/build/obj" old
	sed -i "s|^build/|$WORK/old/|" old/obj/*/*/*.d
	install_from "$OLD_TOP" "$WORK/old"
	same "$ACCOUNT" "$(stat -c %U "$LIBEXEC/haspqer")"
}

at_host() { rjestat -cA "\$DJ2" | grep HELDROOT; }

# Jobs at the host, queued decks, a program in waiting and root's assignment.
leave_mid_work() {
	start_host --first-job 1
	serve "tcp://127.0.0.1:$PORT"
	haspinit
	deck "$ANN" ATHOST
	sed -i '1s/$/,TYPRUN=HOLD/' "$(home "$ANN")/ATHOST.jcl"
	as "$ANN" send --output list ATHOST.jcl
	echo 'card of root' | copy_job HELDROOT | sed '1s/$/,TYPRUN=HOLD/' | send
	eventually at_host
	haspctl assign A pu1 --command 'cat >punched.tmp; mv punched.tmp punched'
	hasphalt
	printf '#!/bin/sh\ncat >taken.tmp; mv taken.tmp taken\n' | put "$BOB" take 755
	deck "$BOB" QUEUED "//* usr=($BOB,take)"
	as "$BOB" send --key once QUEUED.jcl
	echo 'card to punch' | copy_job PUNCH B | as "$ANN" send
	printf '#!/bin/sh\ncat >waited\n' | put "$ANN" waiting 755
	echo 'left in sque' >"$SPOOL/sque/haspq90"
	echo "{\"op\":\"run\",\"uid\":$(id -u "$ANN"),\"program\":\"$(home "$ANN")/waiting\"}" \
		>"$SPOOL/sque/run90"
	same 'hasp spool 1' "$(cat "$SPOOL/format")"
}

# Whoever runs first makes the secret, and may be killed at any step of it.
kill_the_adoption_at_each_step() {
	local step=0
	until [ -e "$HASP_CONF.trust/secret" ]; do
		saboteur all $((++step)) "$LIBEXEC/haspqer" --config >/dev/null 2>&1 ||
			[ $? != 77 ] || break
	done
}

test_all_that_release_1_left_is_finished() {
	install_release_1
	leave_mid_work
	install_from "$TOP" "$ROOT/build"
	same '' "$(find "$PREFIX/bin" "$LIBEXEC" ! -user root)"
	kill_the_adoption_at_each_step
	haspinit
	rjestat -cA "\$AJ1-2" >/dev/null
	exits 0 as "$ANN" rjestat --wait ATHOST --timeout 60
	has "$(home "$ANN")/list" 'secret of ATHOST'
	exits 0 rjestat --wait HELDROOT --timeout 60
	has prnt-HELDROOT-2.txt 'card of root'
	eventually grep -q 'secret of QUEUED' "$(home "$BOB")/taken"
	eventually test -s "$(home "$ANN")/punched"
	eventually grep -q 'left in sque' "$(home "$ANN")/waited"
	exits 0 as "$BOB" send --wait --timeout 60 --key once QUEUED.jcl
	same 1 "$(grep -c 'HASP373 QUEUED' host.log)"
	same '' "$(ls "$SPOOL/job")"
	same 'hasp spool 2' "$(cat "$SPOOL/format")"
	exits 0 haspctl verify
}

run_system_tests "$@"
