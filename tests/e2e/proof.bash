# shellcheck shell=bash
# shellcheck disable=SC2016 # operator commands begin with a dollar sign
# Whose output is whose, on a bad day.  Each sender has a folder, and each line
# of its data starts with its name in capitals.  proof.sh runs these without
# tags, and proof-tags.sh with them; TAG says which.

# begin [HOST-OPTION...]
begin() {
	start_host --operator console --initiators 4 "$@"
	configure "tcp://127.0.0.1:$PORT" "tag = $TAG" 'punch = "text"' "${SETTINGS[@]}"
	mkdir -p ann bob
}
SETTINGS=()

# data WHO COUNT
data() {
	seq -f "${1^^} LINE %04g" "$2"
}

# job WHO COUNT [CLASS [NAME]]: it copies that sender's data.
job() {
	data "$1" "$2" | copy_job "${4:-${1^^}}" "${3:-A}"
}

# with CARD <JOB: puts the card behind the JOB statement.
with() {
	sed "1a $1"
}

held() {
	sed '1s/$/,TYPRUN=HOLD/'
}

# submit WHO <DECK
submit() {
	mkdir -p "$1"
	(cd "$1" && send) >"$1.sent" 2>&1 || fail "$(cat "$1.sent")"
}

deck_of() {
	grep -o 'xmit[0-9]*' "$1.sent"
}

# ends WHO [STATUS-PATTERN]: waits for that sender's last deck.
ends() {
	local status=0
	rjestat --wait "$(deck_of "$1")" --timeout 50 >/dev/null 2>"$1.report" ||
		status=$?
	[[ $status =~ ^(${2:-0})$ ]] ||
		fail "$1's wait exited $status: $(cat "$1.report")"
	! grep -qi 'timed out' "$1.report" || fail "$(cat "$1.report")"
}

logged() {
	eventually grep -qE "$1" host.log
}

central() {
	echo "$1" >console
}

# stranger <DECK
stranger() {
	cat >stranger.jcl
	central "read $PWD/stranger.jcl"
}

# lines_in PATH...: the data in whichever of the files exist.
lines_in() {
	grep -rahoE '[A-Z]+ LINE [0-9]{4}' "$@" 2>/dev/null || true
}

# gets WHO KIND COUNT: one file, with the data whole and nothing else.
gets() {
	local files=("$1/$2"-*)
	same 1 "${#files[@]}"
	lines_in "${files[0]}" | cmp -s - <(data "$1" "$3") ||
		fail "${files[0]} is not $1's data: $(lines_in "${files[0]}" | wc -l) lines; $(cat "$1.report")"
}

# keeps_apart WHO...: nobody has another's lines.
keeps_apart() {
	local who
	for who; do
		same '' "$(lines_in "$who" | grep -v "^${who^^} " | head -n 3)"
	done
}

is_somewhere() {
	[ -z "$(comm -13 <(lines_in "$1" "$SPOOL/job" | sort -u) <(data "$1" "$2"))" ]
}

# loses_nothing WHO COUNT: each line is with its sender, or kept in job/.
loses_nothing() {
	eventually is_somewhere "$@"
}

runs() {
	same "$2" "$(grep -c "HASP373 $1 " host.log)"
}

is_numbered() {
	rjestat --json | jq -e --arg name "$1" \
		'any(.. | objects; .name? == $name and (.number | type) == "number")'
}

test_a_backup_host_gives_the_same_number() {
	local first backup
	start_host --spool backup
	backup=$HOST_PID
	SETTINGS=("backup = { \"tcp://127.0.0.1:$PORT\" }")
	PORT=0 begin
	first=$(cat port)
	haspinit
	job ann 5 B | held | submit ann
	eventually is_numbered ANN
	kill "$HOST_PID"
	job bob 7 B | submit bob
	ends bob
	has host.log 'JOB +1 .HASP100 BOB'
	PORT=$first start_host --operator console
	kill "$backup"
	central '$AJ1'
	ends ann
	gets ann pnch 5
	gets bob pnch 7
}

# stranger_takes_her_number COMMAND: which leaves number 1 free.
stranger_takes_her_number() {
	begin --last-job 1
	haspinit
	job ann 5 B | held | submit ann
	eventually is_numbered ANN
	hasphalt
	central "$1"
	job stranger 9 B | stranger
	logged 'JOB +1 .HASP395 STRANGER'
	haspinit
	ends ann '5|6'
	loses_nothing stranger 9
	keeps_apart ann
}

test_a_strangers_punch_after_a_wrap() { stranger_takes_her_number '$PJ1'; }
test_a_strangers_punch_after_a_cold_start() { stranger_takes_her_number cold; }

# both CLASS HOST-OPTION...: ann and bob each have a job, and no separators.
both() {
	local class=$1
	shift
	begin --no-separators "$@"
	job ann 300 "$class" | submit ann
	job bob 500 "$class" | submit bob
	haspinit
	ends ann '0|6'
	ends bob '0|6'
	loses_nothing ann 300
	loses_nothing bob 500
	keeps_apart ann bob
	runs ANN 1
	runs BOB 1
	has host.log FAULT
}

test_drops_at_the_end_of_one_listing_and_within_the_next() {
	both A --fault drop-output-eof --fault drop-print=550
	same 2 "$(grep -c FAULT host.log)"
}

test_one_drop_cuts_two_printers() {
	both A --printers 2 --fault drop-print=250
}

test_one_drop_cuts_two_punches() {
	both B --punches 2 --fault drop-punch=250
}

test_another_file_comes_first_after_a_drop() {
	both A --resume-last --fault drop-print=200
}

# punches CARDS: bob's job has these too; the line is healthy.
punches() {
	begin --no-separators
	job bob 4 B | with "$1" | submit bob
	job ann 4 B | submit ann
	haspinit
	ends bob
	ends ann
	same 8 "$(lines_in bob | wc -l)"
	gets ann pnch 4
	keeps_apart ann bob
}

test_punched_copies() { punches '/*JOBPARM COPIES=2'; }

test_two_punched_data_sets() {
	punches '//MORE EXEC PGM=IEBGENER\n//SYSUT2 DD SYSOUT=K\n//SYSUT1 DD *\nBOB LINE 0005\nBOB LINE 0006\nBOB LINE 0007\nBOB LINE 0008'
}

test_late_punch() {
	begin --no-separators
	central '$PR1.PU1'
	haspinit
	job bob 4 B | submit bob
	logged 'HASP150 BOB +ON R1.PR1'
	job ann 4 B | submit ann
	logged 'HASP150 ANN +ON R1.PR1'
	central '$SR1.PU1'
	loses_nothing ann 4
	loses_nothing bob 4
	keeps_apart ann bob
}

test_four_jobs_punch_on_a_healthy_line() {
	local who
	begin --no-separators
	for who in ann bob cyd dee; do
		job $who 30 B | submit $who
	done
	haspinit
	for who in ann bob cyd dee; do
		ends $who
		gets $who pnch 30
	done
}

# her_half_is_not_her_result HOST-OPTION...
her_half_is_not_her_result() {
	begin --no-console --fault drop-card=100 "$@"
	haspinit
	job ann 300 | submit ann
	ends ann
	gets ann prnt 300
	runs ANN 1
	has host.log 'HASP119 ANN'
}

test_a_lost_acknowledgement() { her_half_is_not_her_result --fault lose-message; }
test_a_stale_acknowledgement() { her_half_is_not_her_result --message-delay 700; }

test_a_namesakes_cancelled_listing_after_doubt() {
	begin --no-console --fault drop-after-eof --fault lose-message
	central '$PR1.PR1'
	job stranger 3 A SAME | held | stranger
	central '$CJ1'
	haspinit
	job ann 5 A SAME | submit ann
	logged 'FAULT drop-after-eof'
	central '$SR1.PR1'
	ends ann '0|6'
	loses_nothing ann 5
	runs SAME 1
}

test_a_drop_within_block_letters() {
	begin --separator-lines 33
	central '$PR1.PR1'
	job ann 5 | submit ann
	haspinit
	logged 'HASP395 ANN'
	central '$SR1.PR1'
	logged 'HASP250 ANN'
	central 'fault drop-print=8'
	job bob 7 | submit bob
	ends ann
	ends bob
	has host.log FAULT
	gets ann prnt 5
	gets bob prnt 7
}

test_descriptors_run_out() {
	local who waiters=() senders=(ann bob cyd dee eve)
	begin
	central '$PR1.PR1'
	(ulimit -n 48 && haspinit)
	for who in "${senders[@]}"; do
		job "$who" 20 | submit "$who"
	done
	logged 'HASP395 EVE'
	for _ in {1..60}; do
		background rjestat --wait "$(deck_of ann)" --timeout 50 >/dev/null 2>&1
		waiters+=($!)
	done
	central '$SR1.PR1'
	logged 'HASP250 EVE'
	kill "${waiters[@]}" 2>/dev/null || true
	for who in "${senders[@]}"; do
		ends "$who"
		gets "$who" prnt 20
	done
}

test_punch_that_is_cut_after_the_listing() {
	begin --fault halt-punch=150 --fault drop-punch=250 --fault drop-punch=420
	haspinit
	job ann 400 B | submit ann
	eventually test -f ann/prnt-ANN-1.txt
	central '$SR1.PU1'
	ends ann
	gets ann pnch 400
	same '' "$(ls -A "$SPOOL/job")"
}

test_copies() {
	begin
	haspinit
	job ann 5 | with '/*JOBPARM COPIES=2' | submit ann
	ends ann
	same "$(data ann 5 && data ann 5)" "$(lines_in ann)"
}

test_cancelling_a_job_that_is_printing() {
	begin --fault halt-print=200
	haspinit
	job ann 2000 | submit ann
	logged FAULT
	exits 0 rjestat --cancel ANN
	logged 'HASP250 ANN'
	ends ann 6
	! lines_in ann "$SPOOL/job" | grep -q 'LINE 2000' || fail "it printed to its end"
}

test_a_held_job_does_not_stall_a_bare_line() {
	begin --no-separators
	haspinit
	job ann 4 B | held | submit ann
	job bob 6 B | submit bob
	ends bob
	gets bob pnch 6
	central '$AJ1'
	loses_nothing ann 4
	keeps_apart ann bob
}

test_the_operator_gives_what_has_no_proof() {
	local kept
	begin --no-separators
	haspinit
	job ann 2 | submit ann
	ends ann
	job given 4 B | stranger
	loses_nothing given 4
	kept=$(grep -rl 'GIVEN LINE' "$SPOOL/job")
	haspctl give A "${kept##*/}" ANN
	eventually grep -rq 'GIVEN LINE 0004' ann
	eventually test ! -e "$kept"
}

test_a_tiny_job_asks_little() {
	begin
	haspinit
	job ann 1 | submit ann
	ends ann
	central '$DA'
	logged 'NO ACTIVE JOBS'
	(($(grep -c HASP249 host.log) <= 3)) || fail "$(grep HASP249 host.log)"
}
