#!/bin/bash
# A dedicated 3780, whose host goes on with a transfer in the next call.
# shellcheck source=tests/e2e/line.bash
. "$(dirname "$0")/line.bash"

start_dedicated() {
	start_host --dedicated "$@"
	start_line 'protocol = "3780"'
}

# whole PATTERN COUNT: just one file matches, and it has all the records.
whole() {
	local files
	mapfile -t files < <(compgen -G "$1")
	same 1 "${#files[@]}"
	intact "${files[0]}" "$2"
}

ran_once() {
	same 1 "$(grep -c "HASP373 $1 " host.log)"
}

test_drop_in_a_deck() {
	start_dedicated --fault drop-card=200
	numbered 400 | copy_job HALF >job.jcl
	exits 0 send --wait --timeout 50 job.jcl
	whole 'prnt-*' 400
	ran_once HALF
	has "$SPOOL/log" 'its line was restarted'
}

test_halt_in_a_deck() {
	start_dedicated --fault silent=30
	numbered 2000 | copy_job HALF | send
	eventually grep -qi 'silent' host.log
	hasphalt --now
	haspinit
	filed 'prnt-HALF-*'
	whole 'prnt-*' 2000
	ran_once HALF
}

test_drop_in_a_listing() {
	start_dedicated --fault drop-print=200
	numbered 400 | copy_job LIST >job.jcl
	exits 0 send --wait --timeout 50 job.jcl
	whole 'prnt-*' 400
	intact out 400
	lacks "$SPOOL/log" restarted
}

test_drop_in_a_punch_file() {
	start_dedicated --fault drop-punch=200
	numbered 400 | copy_job CARDS B >job.jcl
	exits 0 send --wait --timeout 50 job.jcl
	haspconv pnch-* cards.txt
	whole cards.txt 400
}

test_drop_at_the_last_block() {
	start_dedicated --fault drop-last-block
	numbered 20 | copy_job LAST >job.jcl
	exits 0 send --wait --timeout 50 job.jcl
	whole 'prnt-*' 20
}

has_come() {
	cat "$SPOOL"/tmp* | iconv -f IBM037 -t UTF-8 | grep -aq "$1"
}

# halt_in_a_listing: leaves the host in the middle of its transmission.
halt_in_a_listing() {
	start_dedicated --operator console --fault halt-print=200
	numbered 400 | copy_job LIST | send
	eventually has_come 'RECORD 0000150'
	hasphalt --now
}

test_a_new_daemon_goes_on() {
	halt_in_a_listing
	haspinit
	operator "\$SR1.PR1"
	filed 'prnt-LIST-*'
	whole 'prnt-*' 400
	lacks "$SPOOL/log" restarted
}

# As after a power cut, when the last blocks may be missing from the file.
test_without_its_place_it_has_the_host_go_back() {
	halt_in_a_listing
	: >"$SPOOL/place1"
	haspinit
	operator "\$SR1.PR1"
	logged restarted
	filed 'prnt-LIST-*'
	whole 'prnt-*' 400
}

run_tests "$@"
