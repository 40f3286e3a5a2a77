# shellcheck shell=bash
# For tests of whose output is whose.  Each sender has a folder, and each line of
# its data starts with its name in capitals.  TAG says whether the line has tags.

TAG=${TAG:-false}
SETTINGS=()

# begin [HOST-OPTION...]
begin() {
	start_host --operator console --initiators 4 "$@"
	configure "tcp://127.0.0.1:$PORT" "tag = $TAG" 'punch = "text"' "${SETTINGS[@]}"
	mkdir -p ann bob
}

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
