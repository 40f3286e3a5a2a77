#!/bin/bash
# rjestat and haspusage: status, jobs, commands and the console.
# shellcheck disable=SC2016 # host commands start with a dollar sign
# shellcheck source=tests/e2e/lib.bash
. "$(dirname "$0")/lib.bash"

# start_line [HOST-OPTION...]: with the settings in SETTINGS.
start_line() {
	start_host --operator "$WORK/operator" "$@"
	configure "tcp://127.0.0.1:$PORT" "${SETTINGS:-}"
	haspinit >/dev/null
}

says() {
	rjestat | grep -E -- "$1"
}

code_job() {
	printf '%s\n' "//$1 JOB (1),TEST,MSGCLASS=A" "//S EXEC PGM=HASPCODE,PARM=$2"
}

test_usage() {
	exits 1 rjestat
	has err 'haspctl setup'
	exits 0 rjestat --help
	exits 0 rjestat --version
	exits 2 rjestat -cA
	exits 2 rjestat -cA ''
	exits 2 rjestat --limit many
	exits 2 rjestat --check --follow
	configure builtin
	exits 1 rjestat B
	has err 'no line "B".* has A'
}

test_halted_line_shows_its_queue() {
	configure builtin
	echo x | copy_job FIRST | send
	echo x | copy_job SECOND | send
	echo 'Back at noon.' >"$SPOOL/status"
	exits 0 env -i HASP_CONF="$HASP_CONF" "$(command -v rjestat)"
	has out '^Back at noon\.$'
	has out '^RJE to A is not running'
	has out '^2 jobs queued since'
	has out '^xmit1.* FIRST .* queued'
	exits 0 rjestat --limit 1
	has out '^1 more job'
	exits 0 rjestat --cancel FIRST
	exits 1 rjestat --cancel NOSUCH
	exits 0 rjestat --json
	has out '"name":"FIRST"[^}]*"state":"cancelled"'
	has out '"running":false'
	exits 1 rjestat -cA '$DA'
	has err 'haspinit A'
}

test_causes_of_trouble() {
	start_line --remote-password SECRET
	eventually says 'down: sign-on rejected'
	kill "$HOST_PID"
	eventually says 'Connection refused'
	hasphalt
	says 'stopped by the operator'
}

test_jobs_and_results() {
	start_line
	code_job GOOD 0 | send
	code_job WARNS 4 | send
	code_job FAILS S0C7 | send
	exits 0 rjestat --wait GOOD
	has out 'IEF142I'
	exits 3 rjestat --wait xmit2
	exits 0 rjestat --wait 2 --max-cc 4
	exits 4 rjestat --wait GOOD --wait FAILS --json
	has out '"abend":"S0C7"'
	exits 1 rjestat --wait NOSUCH
	exits 0 rjestat A
	has out 'operating normally'
	has out 'WARNS +2 .* delivered +CC 0004'
	has out "print: $WORK/prnt-WARNS-0*2.txt"
	exits 0 haspusage
	has out "^$(id -un) +3 +[1-9][0-9]* +[1-9][0-9]* +3 +[1-9]"
	exits 0 haspusage --json --line A "$(id -u)"
	has out '"in":\{"count":3,'
	exits 1 haspusage no-such-login
}

test_cancel_at_the_host() {
	start_line --job-time 600000
	code_job SLOW 0 | send
	eventually says 'SLOW +1 '
	exits 6 rjestat --wait --timeout 1s SLOW
	exits 6 rjestat --wait=SLOW --timeout 0
	exits 2 rjestat --wait --timeout 1
	exits 0 rjestat --cancel 1
	rjestat --wait SLOW >/dev/null 2>&1 || true
	says 'SLOW .*(cancelled|ABEND S222)'
}

test_job_on_the_second_line() {
	configure builtin
	echo 'line "B" { device = "builtin" }' >>"$HASP_CONF"
	echo x | copy_job OTHER | send B
	exits 0 rjestat --cancel OTHER
	echo x | copy_job ONE | send A
	exits 1 rjestat --cancel xmit1
	has err 'lines A and B'
	exits 0 rjestat --cancel xmit1 A
	echo x | copy_job TWO | send B
	exits 1 rjestat --cancel xmit2 xmit3
	has err 'each job needs its own --cancel'
	exits 0 rjestat --cancel B xmit2
	has out '^TWO .*removed'
}

test_commands() {
	start_line
	exits 0 rjestat -cA '$DA'
	has out 'NO ACTIVE JOBS'
	same 1 "$(wc -l <out)"
	exits 0 rjestat -c A '$DA' '$DJ9' -c dq
	has out 'NOT FOUND'
	has out 'SPOOL UTILIZATION'
	exits 0 rjestat -cA '$DA >answers' '$DJ9 >> answers' '$DA | tr A-Z a-z'
	same 2 "$(wc -l <answers)"
	has out 'no active jobs'
	exits 0 rjestat --json -cA '$DA'
	has out '^\{"line":"A","command":"\$DA","answer":\[".*NO ACTIVE JOBS"\]\}$'
}

ten_callers() {
	local i pids=()
	for i in 0 1 2 3 4 5 6 7 8 9; do
		rjestat -cA "\$D'CALLER$i'" >"answer$i" &
		pids+=("$!")
	done
	for i in "${!pids[@]}"; do
		wait "${pids[i]}"
		has "answer$i" "CALLER$i .*NOT FOUND"
		same 1 "$(wc -l <"answer$i")"
	done
}

test_ten_callers() {
	start_line
	ten_callers
}

test_ten_callers_with_no_console() {
	start_line --no-console
	ten_callers
}

test_ten_callers_on_a_3780() {
	SETTINGS='protocol = 3780' start_line --protocol 3780
	ten_callers
}

test_status_terminals() {
	start_line
	printf '%s\n' a q '$CJ1' | exits 1 rjestat -
	has out '^RJE to A:  Status terminal started\.$'
	has out '^A: .*NO ACTIVE JOBS'
	has out '^A: .*SPOOL UTILIZATION'
	has err 'not a display'
	printf '%s\n' cj9 '!echo from the shell' | exits 0 rjestat A +
	has out 'NOT FOUND'
	has out '^from the shell$'
	printf '%s\n' '$DA' q '$DQ' | exits 0 rjestat -sA
	has out 'NO ACTIVE JOBS'
	lacks out 'SPOOL'
}

test_inhibited_console() {
	configure builtin 'console = false'
	exits 1 rjestat - </dev/null
	has err 'A not configured for status terminal'
}

shown() {
	[ "$(grep -ac -- "$2" screen)" -ge "$1" ]
}

test_console_on_a_terminal() {
	command -v script >/dev/null || skip 'script(1) is not installed'
	start_line
	mkfifo keys
	exec 3<>keys
	TERM=vt100 script -qefc 'rjestat -sA' screen <keys >/dev/null 3>&- &
	STARTED+=("$!")
	eventually shown 1 'A: '
	printf '$DX\177A\r' >&3
	eventually shown 1 'NO ACTIVE JOBS'
	echo "\$DMR1,'LUNCH TIME'" >operator
	eventually shown 1 'LUNCH TIME'
	printf '\020\r' >&3
	eventually shown 2 'NO ACTIVE JOBS'
	echo "\$DMR1,'BACK AGAIN'" >operator
	eventually shown 1 'BACK AGAIN'
	printf 'quit\r' >&3
	wait "${STARTED[-1]}"
	has "$SPOOL/log" 'LUNCH TIME'
	has .rjestat_history '\$DA'
}

test_follow_outlasts_a_restart() {
	configure builtin
	background rjestat --follow >news
	background rjestat --follow --json >data
	eventually grep -q 'not running' news
	haspinit
	eventually grep -q 'operating normally' news
	code_job WATCHED 8 | send
	eventually grep -q 'WATCHED (JOB 1) delivered: CC 0008' news
	eventually grep -q '^{"job":.*"state":"delivered"' data
	hasphalt
	eventually grep -q 'not running: stopped' news
	same 1 "$(grep -c 'delivered' news)"
}

test_long_spool_path() {
	local spool
	spool=$WORK/spool/$(printf '%0200d' 0)
	printf 'spool = "%s"\nline A { device = builtin }\n' "$spool" >"$HASP_CONF"
	haspinit
	exits 0 rjestat -cA '$DA'
}

test_console_after_a_suspension() {
	local round
	command -v script >/dev/null || skip 'script(1) is not installed'
	start_line
	mkfifo keys
	exec 3<>keys
	TERM=vt100 script -qefc 'PS1=shell: bash --norc -i' screen <keys \
		>/dev/null 3>&- &
	STARTED+=("$!")
	printf 'rjestat -sA\r' >&3
	for round in 1 2; do
		eventually prompts ''
		printf '$DX' >&3
		eventually prompts '\$DX'
		printf '\032' >&3
		eventually shown "$round" Stopped
		printf 'fg\r' >&3
		eventually prompts '\$DX'
		printf '\002\004A\r' >&3
		eventually shown "$round" 'NO ACTIVE JOBS'
	done
	eventually prompts ''
	printf 'quit\r' >&3
	eventually eval 'tail -n 1 screen | grep shell:'
	printf 'exit\r' >&3
	wait "${STARTED[-1]}"
}

# prompts TEXT: the screen ends with the console's prompt, and that typed.
prompts() {
	tail -n 1 screen | grep -E "A: $1\$"
}

test_a_hercules_line_without_its_log() {
	configure tcp://127.0.0.1:"$(freeport)" 'protocol = "hercules"' \
		"stream \"pr1\" { device = \"$WORK/printer\" }"
	exits 1 rjestat -cA '$DA'
	has err 'needs console-log'
	exits 1 rjestat -sA </dev/null
	has err 'needs console-log'
}

test_cron_hears_nothing_of_a_halt() {
	start_line
	hasphalt
	exits 1 rjestat --check --restart
	same '' "$(cat out err)"
	exits 1 rjestat --check
	has out 'stopped by the operator'
}

run_tests "$@"
