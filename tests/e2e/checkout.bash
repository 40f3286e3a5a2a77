# shellcheck shell=bash
# What the tests of haspctl check and setup share.
# shellcheck source=tests/e2e/lib.bash
. "$(dirname "$0")/lib.bash"

# diagnoses FAULT CURE HOST-OPTION...: that fault, and no other.
diagnoses() {
	local fault=$1 cure=$2
	shift 2
	start_host "$@"
	configure "tcp://127.0.0.1:$PORT" "${SETTINGS:-}"
	exits 1 haspctl check A --timeout "${TIMEOUT:-60}"
	has out "^FAULT +$fault"
	has out "cure .*$cure"
	has out '^Line A has 1 fault\.$'
}

# remarks NOTE HOST-OPTION...: that note, and no fault.
remarks() {
	local note=$1
	shift
	start_host "$@"
	configure "tcp://127.0.0.1:$PORT"
	exits 0 haspctl check A
	has out "^note +$note"
}

# A docker and an ssh that run their command here, in the folder `far`.
stand_ins() {
	mkdir -p bin far
	cat >bin/docker <<-EOF
		#!/bin/sh
		[ "\$1 \$2 \$3" = 'exec -i mvs' ] || { echo 'No such container' >&2; exit 1; }
		shift 3
		cd "$WORK/far" && exec "\$@"
	EOF
	cat >bin/ssh <<-EOF
		#!/bin/sh
		[ "\$1" = ann@big ] || exit 255
		shift
		cd "$WORK/far" && exec sh -c "\$*"
	EOF
	chmod +x bin/*
	PATH=$WORK/bin:$PATH
}

export PRINTER='stream pr1 { device = prt00e.txt }'

# line_to SETTING...: a hercules line.
line_to() {
	configure "tcp://127.0.0.1:$PORT" 'protocol = hercules' "$@"
}

# finds FAULT [OPTION...]: that one, and no other.
finds() {
	exits 1 haspctl check "${@:2}"
	has out "^FAULT +$1"
	has out '^Line A has 1 fault\.$'
}
