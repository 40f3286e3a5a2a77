#!/usr/bin/env bash
# The allocation at each place in the programs fails in turn.
# shellcheck source=tests/e2e/harm.bash
. "$(dirname "$0")/harm.bash"

# The keeper gives haspcopy an environment of its own, hence the wrapper.
starve() {
	"${CC:-cc}" -shared -fPIC -o starve.so "$TOP/tests/preload/starve.c" ||
		skip "this C library's allocator cannot be wrapped"
	truncate -s 1M table
	mkdir copy
	cp -R "$BUILD/bin" "$BUILD/libexec" copy
	PATH=$WORK/copy/bin:$PATH
	STARVED=(env "LD_PRELOAD=$WORK/starve.so" "STARVE_TABLE=$WORK/table"
		"STARVE_REPORT=$WORK/struck" "STARVE_STRIDE=$((STRIDE == 1 ? 1 : $2))")
	mv copy/libexec/hasp/haspcopy{,.real}
	printf '#!/bin/sh\nexec %s %s\n' "${STARVED[*]}" \
		"$WORK/copy/libexec/hasp/haspcopy.real" >copy/libexec/hasp/haspcopy
	chmod +x copy/libexec/hasp/haspcopy
	every_step "$1" memory 1
}

arm() { printf '%b' "$1" | dd of="$WORK/table" conv=notrunc status=none; }

harmed() {
	local status=0
	shift 2
	: >"$WORK/struck"
	arm '\0'
	"${STARVED[@]}" "$@" >&2 || status=$?
	[ "$1" != haspinit ] || exit
	arm '\1'
	cat "$WORK/struck"
	exit "$status"
}

test_the_station() { starve harm_station 83; }
test_send() { starve harm_send 29; }
test_an_answer_from_the_spool() { starve harm_rjestat 29; }

run_tests "$@"
