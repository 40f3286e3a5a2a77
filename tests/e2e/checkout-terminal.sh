#!/bin/bash
# haspctl check on the lines that have no console and little transparency.
# shellcheck source=tests/e2e/lib.bash
. "$(dirname "$0")/lib.bash"

test_sound_2780() {
	configure builtin 'protocol = 2780'
	exits 0 haspctl check
	has out '^ok +all 256 byte values'
}

test_sound_3780() {
	configure builtin 'protocol = 3780'
	exits 0 haspctl check
	has out '^note +the punch works, but'
}

# Each gets its own display command, and nothing of JES2's.
test_other_hosts() {
	local host
	for host in 'nos multileaving' 'rscs multileaving' 'power 3780'; do
		configure "exec:otherhost $host $WORK/heard" "dialect = ${host% *}" \
			"protocol = ${host#* }"
		exits 0 haspctl check
		has out '^ok +the host answered [DQ]'
		has out '^note +no job was tried'
		lacks heard '[$]|HASPCHK'
	done
}

run_tests "$@"
