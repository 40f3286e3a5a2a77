#!/usr/bin/env bash
# Spools that earlier releases wrote, and damaged ones, must open.  A released
# version is written out here byte by byte, and must never be changed.
# shellcheck source=tests/e2e/lib.bash
. "$(dirname "$0")/lib.bash"

bytes() {
	printf '%b' "$(printf '\\x%02x' "$@")"
}

ebcdic() {
	printf %s "$1" | iconv -t IBM037
}

owner() {
	printf '"directory":"%s","uid":%s,"login":"%s","queued":1700000000' \
		"$WORK" "$(id -u)" "$(id -un)"
}

# deck_1 NAME: a queued deck of one job, with two cards.
deck_1() {
	local card ticket length=0
	for card in "//$1 JOB" '//S EXEC PGM=IEFBR14'; do
		bytes "${#card}"
		ebcdic "$card"
		length=$((length + 1 + ${#card}))
	done
	ticket="{$(owner),\"codepage\":\"IBM037\",\"jobs\":[{\"name\":\"$1\","
	ticket+="\"programmer\":\"\",\"offset\":0,\"length\":$length,\"cards\":2}]}"
	printf '\xff%s\nhasp deck 1 %010d\n' "$ticket" "${#ticket}"
}

# print_1 SRCB TEXT
print_1() {
	bytes "$1" 0 "${#2}"
	ebcdic "$2"
	bytes 0 "${#2}"
}

# output_1 NUMBER NAME LINE: a listing on the first printer, without its end.
output_1() {
	printf 'hasprec\x01\x94'
	print_1 0x91 "$(printf '****A  START  JOB %4d  %-30s  ROOM R42' "$1" "$2")"
	print_1 0x81 "$3"
}

# record_1 DECK STATE NUMBER NAME
record_1() {
	printf '{"deck":%s,"job":1,"state":"%s","number":%s,' "$1" "$2" "$3"
	printf '"reader":1,"tries":0,"punched":-1,"updated":%s,' "$EPOCHSECONDS"
	printf '"halves":[],"outputs":[],"ticket":{%s,"name":"%s",' "$(owner)" "$4"
	printf '"programmer":"","offset":0,"length":32,"cards":2}}\n'
}

# A job with whole output, one with half, one that is held and one queued.
spool_1() {
	mkdir -p "$SPOOL"/{info,job,pool,sque,usg}
	echo 'hasp spool 1' >"$SPOOL/format"
	printf %019d 4 >"$SPOOL/haspstat"
	printf '%19d %19d %19d\n' 7 700 200 5 5000 3000 >"$SPOOL/usg/$(id -u)"
	{
		output_1 71 WHOLE 'ALL OF IT'
		bytes 1 0 0 255 255
	} >"$SPOOL/tmp1"
	output_1 72 HALF 'HALF OF IT' >"$SPOOL/tmp2"
	deck_1 HELD >"$SPOOL/xmit3"
	deck_1 FRESH >"$SPOOL/xmit4"
	{
		echo '{"last_output":2}'
		record_1 1 sent 71 WHOLE
		record_1 2 sent 72 HALF
		record_1 3 held 0 HELD
		printf '{"output":%s,"state":"%s","parts":[%s],"owner":"%s",%s}\n' \
			1 ready 1 xmit1.1 '"route":"place","filing":{}' \
			2 cut 2 xmit2.1 '"route":"place","filing":{}'
	} >"$SPOOL/jobsout"
}

state_of() {
	rjestat --json | jq -r ".. | objects | select(.name? == \"$1\") | .state"
}

test_version_1() {
	configure builtin
	spool_1
	exits 0 haspusage
	has out ' 7 .* 5 '
	haspinit
	exits 0 rjestat --wait FRESH
	exits 6 rjestat --wait WHOLE
	has prnt-WHOLE-71.txt 'ALL OF IT'
	exits 6 rjestat --wait HALF
	has prnt-HALF-72.txt 'HALF OF IT'
	has err 'end never came'
	same held "$(state_of HELD)"
	haspctl release A HELD
	exits 0 rjestat --wait HELD
}

test_a_later_version_is_left_alone() {
	configure builtin
	spool_1
	echo 'hasp spool 3' >"$SPOOL/format"
	cp -R "$SPOOL" before
	exits 1 haspinit
	has err 'not spool format 1 or 2'
	echo X | copy_job LATE >deck
	exits 1 send deck
	diff -r before "$SPOOL"
}

test_a_damaged_record_costs_no_other() {
	configure builtin
	spool_1
	sed -i '2i this is no record' "$SPOOL/jobsout"
	printf '{"deck":4,"job":1,"sta' >>"$SPOOL/jobsout"
	haspinit
	exits 0 rjestat --wait FRESH
	same held "$(state_of HELD)"
	has "$SPOOL/log" 'jobsout:2: not a record'
}

test_a_lost_record_of_version_1_holds_what_may_have_gone() {
	configure builtin
	spool_1
	head -c 200 /dev/zero >>"$SPOOL/jobsout"
	haspinit
	exits 6 rjestat --wait FRESH
	has err 'may have been sent already'
	haspctl release A FRESH
	exits 0 rjestat --wait FRESH
}

test_a_damaged_deck_is_set_aside() {
	configure builtin
	spool_1
	truncate -s -9 "$SPOOL/xmit4"
	haspinit
	echo NEXT | copy_job NEXT | exits 0 send --wait
	has "$SPOOL/log" 'xmit4 is damaged'
	[ -s "$SPOOL/job/badf4" ] || fail 'the deck is gone'
}

test_folders_that_were_cleared_away_come_back() {
	configure builtin
	spool_1
	rm -r "$SPOOL"/{info,job,pool,sque,usg}
	haspinit
	echo NEXT | copy_job NEXT | exits 0 send --wait
}

test_kept_output_ages() {
	configure builtin
	echo 'keep-days = 7' >>"$HASP_CONF"
	spool_1
	touch -d '8 days ago' "$SPOOL/job/old"
	touch -d '6 days ago' "$SPOOL/job/young"
	haspinit
	eventually grep -q 'removed job/old' "$SPOOL/log"
	same young "$(ls "$SPOOL/job")"
}

run_tests "$@"
