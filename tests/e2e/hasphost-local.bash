# shellcheck shell=bash
# hasphost as Hercules' devices, driven with no station.

# local_host [OPTION...]
local_host() {
	start_host --protocol hercules --operator console --jam-time 0 "$@" \
		--console-log log
}

# deck <CARDS: waits for the receipt.
deck() {
	host-deck "$PORT"
}

# logged PATTERN
logged() {
	eventually grep -qE "$1" log
}

# command_card COMMAND: sends it, and waits until all before it is logged.
command_card() {
	echo "/*$1" | deck
	deck </dev/null
}

hello() {
	echo "${2:-HELLO}" | copy_job "${1:-HELLO}"
}

# long NAME LINES [CLASS]
long() {
	printf '%s\n' "//$1 JOB" "//S EXEC PGM=HASPLIST,PARM=$2" \
		"//SYSUT2 DD SYSOUT=${3:-A}"
}

kill_host() {
	kill -KILL "$HOST_PID" 2>/dev/null || true
	wait "$HOST_PID" 2>/dev/null || true
}
