# shellcheck shell=bash
# The jobs, stations and arithmetic that the rows of the benchmark share.

# figure LABEL FORMAT UNIT [AWK-EXPRESSION]: a median, and its range.  Each line
# of input is one run, whose fields the expression calls a, b, c and d.
figure() {
	awk "{ a = \$1; b = \$2; c = \$3; d = \$4; print ${4:-a} }" | sort -g |
		awk -v label="$1" -v f="$2" -v unit="$3" '{ v[NR] = $1 } END {
			printf "  %-38s " f " %s", label, v[int((NR + 1) / 2)], unit
			printf NR == 1 ? " (one run)\n" : " (" f " to " f ")\n", v[1], v[NR] }'
}

since() {
	local now=$EPOCHREALTIME
	echo "$((${now/./} - ${1/./}))e-6"
}

# timed COMMAND...: prints the seconds that it takes.
timed() {
	local start=$EPOCHREALTIME
	"$@" >/dev/null 2>timed.err || fail "$*: $(cat timed.err)"
	since "$start"
}

# repeat COUNT COMMAND...: what the command prints goes to the file "runs".
repeat() {
	local count=$1
	shift
	while ((count-- > 0)); do
		"$@"
	done >runs
}

tiny_job() {
	printf '%s\n' "//TINY JOB (1,R42),BENCH,CLASS=A,MSGCLASS=A" \
		'//NOTHING EXEC PGM=IEFBR14'
}

# print_job LINES
print_job() {
	printf '%s\n' "//PRINT JOB (1,R42),BENCH,CLASS=A,MSGCLASS=A" \
		"//LIST EXEC PGM=HASPLIST,PARM=$1" '//SYSUT2 DD SYSOUT=A'
}

# deck_job CARDS: every card is as long as every other, and none is printed.
deck_job() {
	awk -v n="$1" 'BEGIN { while (n--) printf "CARD %s %s\n",
	    "THE QUICK BROWN FOX JUMPS OVER THE LAZY DOG", "0123456789 ABCDEFGH" }' |
		copy_job DECK | sed 's|SYSUT2 DD SYSOUT=A|SYSUT2 DD DUMMY|'
}

line_is_up() {
	rjestat --json | grep -Eq '"state": *"up"'
}

# station PORT [SETTING...]: starts our line, and waits for its sign-on.
station() {
	local port=$1
	shift
	configure "tcp://127.0.0.1:$port" "$@"
	haspinit >/dev/null
	eventually line_is_up
}

# The three stations.  Each prints the seconds from the moment it is given a
# deck until it has the whole listing.

# ours DECK: on a line that is up.
ours() {
	timed send --wait "$1"
	cat prnt-* >listing
	rm prnt-*
}

# holds LISTING LINES: no figure counts unless the whole listing came.
holds() {
	same "$2" "$(grep -c 'QUICK BROWN' "$1")"
}

# page_sync: the milliseconds that this disk takes to overwrite 4 kB durably.
page_sync() {
	local write=(dd if=/dev/zero of=pages bs=4k count=1000)
	"${write[@]}" conv=fsync 2>/dev/null
	timed "${write[@]}" conv=notrunc oflag=dsync
}

# bare PORT DECK.  A line that has just been hung up may not answer at once.
bare() {
	local tries=50
	until "$BUILD/tests/bench/bare" "tcp://127.0.0.1:$1" <"$2" 2>bare.err; do
		((--tries > 0)) || fail "$(cat bare.err)"
		sleep 0.1
	done
}

# rjecli PORT DECK
rjecli() {
	local word start
	mkdir -p rjecli
	printf '{"host": "127.0.0.1", "port": %s, "name": "REMOTE1", "spoolDir": "%s"}' \
		"$1" rjecli >rjecli.json
	sleep 0.5
	coproc node "$RJECLI" rjecli.json
	local from=${COPROC[0]} to=${COPROC[1]} pid=$!
	while read -r -d ' ' -t 30 -u "$from" word && [[ $word != *Operator\> ]]; do :; done
	start=$EPOCHREALTIME
	echo "lc $2" >&"$to"
	while read -r -d ' ' -t 120 -u "$from" word && [[ $word != *Closed ]]; do :; done
	since "$start"
	sleep 0.5 # for its acknowledgement of the end
	kill "$pid"
	wait "$pid" || :
	[[ $word = *Closed ]] || fail "rjecli did not finish"
}

# The ids of the line's keeper and all of its descendants.
line_processes() {
	local pid
	for pid in $(pgrep -x 'hasp(init|main|disp|xmit|recv|copy)|shqer'); do
		if readlink "/proc/$pid/fd/"* 2>/dev/null | grep -qF "$WORK/spool"; then
			echo "$pid"
		fi
	done
}

# total FILE AWK-CONDITION FIELD: a sum over /proc/PID/FILE for the line.
total() {
	local pid
	for pid in $(line_processes); do
		cat "/proc/$pid/$1" 2>/dev/null || :
	done | awk "$2 { sum += \$$3 } END { printf \"%.0f\\n\", sum }"
}
