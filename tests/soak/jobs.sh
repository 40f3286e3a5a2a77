#!/usr/bin/env bash
# SOAK_JOBS jobs (1,000) while the host drops the line and our processes are
# killed at random.  Two senders take turns, each from a folder of its own.
# SOAK_SEED repeats the choices, though not the timing.
# shellcheck source=tests/e2e/lib.bash
. "$(dirname "$0")/../e2e/lib.bash"

JOBS=${SOAK_JOBS:-1000}
SEED=${SOAK_SEED:-$RANDOM}
SENDERS=(ann bob)
DECK_JOBS=5
FILED=0 STALLED=0

# A process and all that descend from it.
family() {
	local child
	echo "$1"
	for child in $(pgrep -P "$1"); do
		family "$child"
	done
}

kill_something() {
	local keeper pids
	keeper=$(cat "$SPOOL/hasppid")
	[ -n "$keeper" ] || return 0
	mapfile -t pids < <(family "$keeper")
	if ((RANDOM % 6 == 0)); then
		kill -KILL "${pids[@]}" 2>/dev/null || true
	else
		kill -KILL "${pids[RANDOM % ${#pids[@]}]}" 2>/dev/null || true
	fi
}

# data NUMBER: up to five pages.
data() {
	seq -f "DATA $1 %g" $(($1 * 37 % 300 + 1))
}

sender_of() {
	echo "${SENDERS[($1 - 1) / DECK_JOBS % 2]}"
}

queue_jobs() {
	local first n classes=(A A B)
	mkdir "${SENDERS[@]}"
	for ((first = 1; first <= JOBS; first += DECK_JOBS)); do
		for ((n = first; n < first + DECK_JOBS && n <= JOBS; n++)); do
			data "$n" | copy_job "J$n" "${classes[n % 3]}"
		done | (cd "$(sender_of "$first")" && send >/dev/null 2>&1)
		DECKS+=(--wait "xmit$((first / DECK_JOBS + 1))")
	done
}

check_job() {
	local who files
	who=$(sender_of "$1")
	files=("$who/prnt-J$1"-*)
	same 1 "${#files[@]}"
	(($1 % 3 != 2)) || files=("$who/pnch-J$1"-*)
	same 1 "${#files[@]}"
	grep -ao 'DATA [0-9]* [0-9]*$' "${files[0]}" | cmp - <(data "$1")
}

# Every line in a sender's file is of the job that the file is named for.
check_owners() {
	same '' "$(grep -raoH 'DATA [0-9]* ' "${SENDERS[@]}" | uniq |
		awk -F '[-/: ]' -v size=$DECK_JOBS '
			$3 != "J" $(NF - 1) ||
			$1 != (int(($(NF - 1) - 1) / size) % 2 ? "bob" : "ann")')"
}

# The lines of data that are in no file, not even in job/.
missing() {
	local n
	comm -13 <(grep -raho 'DATA [0-9]* [0-9]*$' "${SENDERS[@]}" "$SPOOL/job" | sort -u) \
		<(for ((n = 1; n <= JOBS; n++)); do data "$n"; done | sort)
}

is_all_there() {
	[ -z "$(missing)" ]
}

# Some verdicts need an idle line, so the kills end when nothing more comes.
has_work() {
	local now
	now=$(grep -c HASP250 host.log) || true
	((now == FILED)) || STALLED=0
	FILED=$now
	((++STALLED < 20))
}

# soak TAG [HOST-OPTION...]: leaves the status of the wait in STATUS.
soak() {
	local tag=$1 kills=0
	shift
	echo "seed $SEED"
	RANDOM=$SEED DECKS=() STATUS=0
	start_host --fault "random=$SEED,100" "$@"
	configure "tcp://127.0.0.1:$PORT" 'punch = "text"' "tag = $tag"
	queue_jobs
	haspinit
	while has_work; do
		sleep "0.$((RANDOM % 20 + 10))"
		kill_something
		kills=$((kills + 1))
		haspinit >/dev/null 2>&1 || haspinit
	done
	rjestat "${DECKS[@]}" --timeout "$((120 + JOBS))" >/dev/null 2>report || STATUS=$?
	lacks report 'timed out'
	check_owners
	same "$JOBS $JOBS" "$(grep -c HASP373 host.log) $(grep -o \
		'HASP373 J[0-9]*' host.log | sort -u | wc -l)"
	echo "$JOBS jobs, $kills kills, $(grep -c FAULT host.log) drops," \
		"$(find "$SPOOL/job" -type f | wc -l) files in job/"
}

with_separators() {
	local n
	soak "$1"
	((STATUS == 0)) || fail "$(grep -v -e 'CC 0000' -e ': /' report)"
	for ((n = 1; n <= JOBS; n++)); do
		check_job "$n"
	done
	same '' "$(ls -A "$SPOOL/job")"
}

# An output that nothing proves may be in job/, but never with the wrong job.
without_separators() {
	soak "$1" --no-separators
	eventually is_all_there
}

test_separators() { with_separators false; }
test_separators_and_tags() { with_separators true; }
test_no_separators() { without_separators false; }
test_tags_alone() { without_separators true; }

run_tests "$@"
