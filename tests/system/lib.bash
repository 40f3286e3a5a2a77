# shellcheck shell=bash
# What every test of a system-wide install starts from.  A test file ends with
# `run_system_tests "$@"`, which installs the suite under a temporary prefix and
# makes real accounts, and removes both again:
#   $ACCOUNT	the service account
#   $ANN, $BOB	two users, whose homes anyone may read
#   $OPERATOR	a third, named in `operators`
# shellcheck source=tests/e2e/lib.bash
. "$(dirname "${BASH_SOURCE[0]}")/../e2e/lib.bash"

PATH=$PATH:/usr/sbin:/sbin
ACCOUNT=hasp$$s ANN=hasp$$a BOB=hasp$$b OPERATOR=hasp$$o

# as USER COMMAND...: in that user's home, with nothing of ours but the PATH.
as() {
	local user=$1
	shift
	setpriv --reuid "$user" --regid "$user" --init-groups \
		env -i -C "$ROOT/home/$user" HOME="$ROOT/home/$user" \
		PATH="$PREFIX/bin:/usr/bin:/bin" "$@"
}

home() { echo "$ROOT/home/$1"; }

# put USER NAME [MODE] <TEXT: a file of that user's.
put() {
	as "$1" tee "$2" >/dev/null
	as "$1" chmod "${3:-644}" "$2"
}

# deck USER NAME [CARD...]: their NAME.jcl, which prints "secret of NAME".
deck() {
	local user=$1 name=$2
	shift 2
	{
		echo "secret of $name" | copy_job "$name" >job.tmp
		head -n 1 job.tmp
		[ $# = 0 ] || printf '%s\n' "$@"
		tail -n +2 job.tmp
	} | put "$user" "$name.jcl" 600
}

# runs USER NAME: their job goes through from start to end.
runs() {
	deck "$1" "$2"
	exits 0 as "$1" send --wait --timeout 60 "$2.jcl"
	has out "secret of $2"
}

# serve DEVICE [SETTING...]: one line, A, in the file that was installed.
serve() {
	configure "$@"
	sed -i --follow-symlinks "1c account = \"$ACCOUNT\"\nspool = \"$PREFIX/var/spool/hasp\"" "$HASP_CONF"
	limit "operators = { \"$OPERATOR\" }"
}

# limit SETTING: one more for the whole station.
limit() { echo "$1" >>"$HASP_CONF"; }

# ask USER REQUEST: one request on the line's socket, and what is answered.
ask() {
	as "$1" socat -t 5 - "UNIX-CONNECT:$SPOOL/control" <<<"$2"
}

processes_of() { pgrep -U "$1"; }
none_run_as() { ! pgrep --runstates D,R,S,T,t -U "$1" >/dev/null; }

# These accounts had no process when they were made, so each one is a test's.
end_processes() {
	local user pids
	for user in "$@"; do
		mapfile -t pids < <(processes_of "$user")
		[ "${#pids[@]}" = 0 ] || kill -KILL "${pids[@]}" 2>/dev/null
		eventually none_run_as "$user"
	done
}

# The prefix is compiled in, so the programs are linked again, out of the way.
install_system() {
	mkdir "$ROOT/build" "$ROOT/home"
	cp -a "$BUILD/obj" "$ROOT/build"
	MAKEFLAGS='' make -s -C "$TOP" install-system B="$ROOT/build" \
		PREFIX="$PREFIX" ACCOUNT="$ACCOUNT" >/dev/null || return
	for user in "$ANN" "$BOB" "$OPERATOR"; do
		useradd --user-group --no-create-home --no-log-init \
			--key UID_MIN=$((40000 + $$ % 5000 * 3)) \
			--home-dir "$(home "$user")" "$user" || return
		none_run_as "$user" || return
	done
}

remove_system() {
	for user in "$ACCOUNT" "$ANN" "$BOB" "$OPERATOR"; do
		! id "$user" >/dev/null 2>&1 || userdel --force "$user" 2>/dev/null
	done
	rm -rf "$ROOT"
}

finish_system_test() {
	local status=$?
	set +e
	hasphalt --now >/dev/null 2>&1
	end_processes "$ANN" "$BOB" "$OPERATOR"
	(exit "$status")
	finish_test
}

# In place of the one for a private station: each test has a fresh spool, homes
# and configuration, at the paths that were compiled in.
run_test() { (system_test "$1"); }

system_test() {
	set -eu
	WORK=$(mktemp -d "$ROOT/work.XXXXXX")
	STARTED=()
	chmod 755 "$WORK"
	export HOME=$WORK HASP_CONF=$PREFIX/etc/hasp/hasp.conf
	export SPOOL=$PREFIX/var/spool/hasp/A LIBEXEC=$PREFIX/libexec/hasp
	export PATH=$PREFIX/bin:$PATH
	rm -rf "$PREFIX"/var/spool/hasp/* "${ROOT:?}"/home/* "$HASP_CONF.trust"
	chown root "$HASP_CONF"
	cp -p "$ROOT/installed.conf" "$HASP_CONF"
	for user in "$ANN" "$BOB" "$OPERATOR"; do
		install -d -o "$user" -g "$user" "$(home "$user")"
	done
	trap finish_system_test EXIT
	trap 'exit 1' INT TERM
	cd "$WORK"
	"$1"
}

run_system_tests() {
	if [ "$(id -u)" != 0 ]; then
		echo "making accounts needs root"
		exit 77
	fi
	umask 022
	ROOT=$(mktemp -d) PREFIX=$ROOT/prefix
	trap remove_system EXIT
	trap 'exit 1' INT TERM
	if findmnt -n -o OPTIONS -T "$ROOT" | grep -qw nosuid; then
		echo "$ROOT is mounted nosuid; set TMPDIR to a place that is not"
		exit 77
	fi
	chmod 755 "$ROOT"
	install_system || fail "the install failed"
	cp -p "$PREFIX/etc/hasp/hasp.conf" "$ROOT/installed.conf"
	run_tests "$@"
}
