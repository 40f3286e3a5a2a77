#!/usr/bin/env bash
# Each opening of a file fails in turn, as when descriptors run out.
# shellcheck source=tests/e2e/harm.bash
. "$(dirname "$0")/harm.bash"

test_the_station() { every_step harm_station emfile "$STRIDE"; }
test_send() { every_step harm_send emfile "$SHORT_STRIDE"; }
test_an_answer_from_the_spool() { every_step harm_rjestat emfile "$SHORT_STRIDE"; }

descriptors() { find "/proc/$1/fd" -mindepth 1 | wc -l; }
has_all() { [ "$(descriptors "$1")" -ge "$2" ]; }
has_parts() { [ "$(grep -c 'HASP250' host.log)" = 5 ]; }

# Clients take every descriptor, so no output can be read when it comes.
test_outputs_stay_apart_while_clients_have_every_descriptor() {
	local haspdisp n clients=()
	start_host --operator "$WORK/operator"
	configure "tcp://127.0.0.1:$PORT"
	echo 'max-clients = 512' >>"$HASP_CONF"
	haspinit
	for n in 1 2 3 4 5; do
		mkdir "user$n"
		echo "line of $n" | copy_job "JOB$n" | sed '1s/$/,TYPRUN=HOLD/' |
			(cd "user$n" && send 2>/dev/null)
	done
	eventually eval "rjestat -cA '\$DJ5' | grep JOB5"
	haspdisp=$(pgrep -x -P "$(cat "$SPOOL/hasppid")" haspdisp)
	prlimit --pid "$haspdisp" --nofile=256
	for n in $(seq 256); do
		background socat -u "UNIX-CONNECT:$SPOOL/control" /dev/null
		clients+=("$!")
	done
	eventually has_all "$haspdisp" 256
	echo "\$AJ1-5" >>operator
	eventually has_parts
	same '5 0' "$(find "$SPOOL" -name 'tmp*' | wc -l) $(find user? -type f | wc -l)"
	kill "${clients[@]}"
	for n in 1 2 3 4 5; do
		exits 0 rjestat --wait "JOB$n" --timeout 60
		same "line of $n" "$(grep -ho 'line of .*' "user$n"/*)"
	done
}

run_tests "$@"
