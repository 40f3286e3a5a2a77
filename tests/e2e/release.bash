# shellcheck shell=bash
# Release 1.0, built from this repository's history, once for all the tests.

OLD_TOP=$BUILD/release-1.0
OLD_COMMIT=c97b92e

build_release_1() {
	[ ! -e "$OLD_TOP/built" ] || return 0
	git -C "$TOP" cat-file -e "$OLD_COMMIT" 2>/dev/null ||
		skip "release 1.0 is not in this tree's history"
	mkdir -p "$OLD_TOP"
	(
		flock 9
		[ ! -e "$OLD_TOP/built" ] || exit 0
		git -C "$TOP" archive "$OLD_COMMIT" | tar -xf - -C "$OLD_TOP" &&
			env -i PATH="$PATH" make -s -j2 -C "$OLD_TOP" CFLAGS=-O0 &&
			touch "$OLD_TOP/built"
	) 9>"$OLD_TOP/lock" || fail "release 1.0 does not build"
}

# old COMMAND...: with release 1.0's programs.
old() { PATH=$OLD_TOP/build/bin:$PATH "$@"; }
