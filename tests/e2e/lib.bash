# shellcheck shell=bash
# What every end-to-end test starts from.  A test file defines functions named
# test_* and ends with `run_tests "$@"`.  Each function runs in a folder of its
# own, which is also its home, with the built programs first in PATH.

TOP=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
BUILD=$(cd "$TOP" && cd "${BUILD:-build}" && pwd)
export SHARED=$TOP/../shared LIBEXEC=$BUILD/libexec/hasp
export PATH=$BUILD/bin:$BUILD/tests/tools:$PATH LC_ALL=C.UTF-8

fail() {
	echo "failed: $*" >&2
	exit 1
}

# skip REASON: ends this test function without a verdict.
skip() {
	echo "skipped: $*"
	exit 0
}

# same EXPECTED ACTUAL
same() {
	[ "$1" = "$2" ] || fail "expected '$1', got '$2'"
}

# has FILE PATTERN, lacks FILE PATTERN: extended regular expressions.
has() {
	grep -aqE -- "$2" "$1" || fail "no '$2' in $1: $(tail -n 30 "$1")"
}

lacks() {
	[ -f "$1" ] || fail "no file $1"
	! grep -aE -- "$2" "$1" || fail "'$2' is in $1"
}

# exits STATUS COMMAND...: runs it with its output in the files out and err.
exits() {
	local expected=$1 status=0
	shift
	"$@" >out 2>err || status=$?
	[ "$status" = "$expected" ] ||
		fail "$* exited $status, not $expected: $(cat err)"
}

# eventually COMMAND...: waits for a state that no command waits for.
eventually() {
	local deadline=$((SECONDS + 60)) pause=2
	until "$@" >/dev/null 2>&1; do
		[ "$SECONDS" -lt "$deadline" ] || fail "never came true: $*"
		# Ever less often, to leave the processor to what is waited for.
		sleep "0.$((pause / 10))$((pause % 10))"
		pause=$((pause < 20 ? pause + 1 : pause))
	done
}

# background COMMAND...: starts it, to be ended with the test; $! is its id.
background() {
	"$@" &
	STARTED+=("$!")
}

# configure DEVICE [SETTING...]: one line, A, whose folder is $SPOOL.
configure() {
	local device=$1
	shift
	{
		echo "spool = \"$WORK/spool\""
		echo "sendmail = \"$WORK/sendmail\""
		echo 'line "A" {'
		printf '\t%s\n' "device = \"$device\"" "$@"
		echo '}'
	} >"$HASP_CONF"
}

# start_host [OPTION...]: hasphost on a free port; sets PORT and HOST_PID.
start_host() {
	rm -f "$WORK/port"
	background hasphost --port "${PORT:-0}" --port-file "$WORK/port" \
		--spool "$WORK/host" "$@" 2>>"$WORK/host.log"
	export HOST_PID=$!
	eventually test -s "$WORK/port"
	PORT=$(cat "$WORK/port")
}

# copy_job NAME [CLASS] <DATA: a job that copies its data to that SYSOUT class.
copy_job() {
	printf '//%-8s JOB (1,R42),TEST,CLASS=A,MSGCLASS=A\n' "$1"
	printf '%s\n' '//COPY EXEC PGM=IEBGENER' '//SYSPRINT DD DUMMY' \
		'//SYSIN DD DUMMY' "//SYSUT2 DD SYSOUT=${2:-A}" '//SYSUT1 DD *'
	cat
	echo '/*'
}

finish_test() {
	local status=$?
	set +e
	cd /
	[ "$status" = 0 ] || tail -n 25 "$SPOOL/log" "$WORK/host.log" 2>/dev/null
	[ ! -d "$WORK/spool" ] || hasphalt --now >/dev/null 2>&1
	[ "${#STARTED[@]}" = 0 ] || kill "${STARTED[@]}" 2>/dev/null
	wait
	rm -rf "$WORK"
	exit "$status"
}

run_test() {
	set -eu
	WORK=$(mktemp -d)
	STARTED=()
	export HOME=$WORK HASP_CONF=$WORK/hasp.conf SPOOL=$WORK/spool/A
	trap finish_test EXIT
	trap 'exit 1' INT TERM
	cd "$WORK"
	"$1"
}

# run_tests [FUNCTION...]: those named, or all.
run_tests() {
	local name status failed=0 names=("$@")
	[ $# -gt 0 ] || mapfile -t names < <(compgen -A function test_)
	for name in "${names[@]}"; do
		# Not as a condition, which would turn `set -e` off inside.
		(run_test "$name")
		status=$?
		[ "$status" = 0 ] || failed=1
		echo "$name: exit $status"
	done
	return "$failed"
}
