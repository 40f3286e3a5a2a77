# shellcheck shell=bash
# What the tests of a hercules line share.
# shellcheck source=tests/e2e/line.bash
. "$(dirname "${BASH_SOURCE[0]}")/line.bash"

PRINTER='stream "pr1" { device = "~/prt00e.txt" }'
PUNCH='stream "pu1" { device = "~/pch00d.txt" }'
LOG='console-log = "~/log"'

# local_host [OPTION...]: any deck that lacks its trailer jams the reader.
local_host() {
	start_host --protocol hercules --folder "$WORK" --console-log log \
		--operator "$WORK/console" --jam-time 600000 "$@"
}

# configure_local SETTING...: the reader is at $PORT unless $READER is set.
configure_local() {
	configure "${READER:-tcp://127.0.0.1:$PORT}" 'protocol = "hercules"' \
		'strip-lace = true' "$@"
}

# local_line [SETTING...]: with none, it has the printer, the punch and the log.
local_line() {
	[ $# -gt 0 ] || set -- "$PRINTER" "$PUNCH" "$LOG" 'punch = "text"'
	configure_local "$@"
	haspinit
}

# run NAME [COUNT]: a job that prints so many records, all of which must come.
run() {
	numbered "${2:-3}" | copy_job "$1" >"$1.jcl"
	exits 0 send --wait --timeout 50 "$1.jcl"
	intact out "${2:-3}"
}

# await NAME [STATUS]
await() {
	exits "${2:-0}" rjestat --wait "$1" --timeout 50
}

# ran NAME COUNT: how often the host has started it.
ran() {
	same "$2" "$(grep -c "HASP373 $1 " "$WORK/log")"
}

# host_says PATTERN [COUNT]
host_says() {
	eventually host_has_said "$1" "${2:-1}"
}

host_has_said() {
	[ "$(grep -cE -- "$1" "$WORK/log")" -ge "$2" ]
}

# explains PATTERN: rjestat comes to say so.
explains() {
	eventually status_has "$1"
}

status_has() {
	rjestat | tr -s '\n ' ' ' | grep -qE -- "$1"
}

# stranger NAME [CLASS] <DATA: somebody else's job, run to its end.
stranger() {
	copy_job "$@" >"$WORK/stranger.jcl"
	operator "read $WORK/stranger.jcl"
	host_says "HASP250 $1 "
}

# only FILE...: these are all the outputs, less their numbers.
only() {
	same "$*" "$(find . -name 'p[rn][nc][th]-*' | sed 's|.*/||; s/-[0-9].*//' |
		sort | xargs)"
}

kill_host() {
	kill -KILL "$HOST_PID" 2>/dev/null || true
	wait "$HOST_PID" 2>/dev/null || true
}
