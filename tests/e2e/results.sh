#!/bin/bash
# How jobs ended, and the parts of their listings: stored, and over a line.
# shellcheck source=tests/e2e/lib.bash
. "$(dirname "$0")/lib.bash"

LISTINGS=$TOP/tests/listings

# A file's name starts with each word; then come its status and result.
cases() {
	cat <<-EOF
		address-space 4 ABEND S40D
		cancel-reply 5 CANCELLED
		host-stopped 6 NO RESULT
		nolog 5 JCL ERROR
		typrun-scan 0 CC 0000
		z-os-jobrc 0 CC 0000
		z-os-racf 5 REFUSED
		ce-printer-cancel 6 CC 0000
		ce-printer-backspace 6 CC 0000
	EOF
}

test_stored_results() {
	local name status text
	while read -r name status text; do
		exits "$status" haspconv --result "$LISTINGS/$name"*
		has out "^[A-Z0-9]+ \(JOB [0-9]+\): $text"
	done < <(cases)
	exits 6 haspconv --result /dev/null
	exits 2 haspconv --show everything /dev/null
	sed 's/ - RC=0000//' "$LISTINGS"/z-os-jobrc* >eight
	exits 3 haspconv --result eight
	exits 0 haspconv --max-cc S1=8 eight
	exits 3 haspconv --max-cc S2=8 eight
	exits 0 haspconv --show log eight
	has err 'CC 0008 \(S1 CC 0008, S2 CC 0000\)'
}

test_the_same_results_over_a_line() {
	local name status text n=0 options=()
	while read -r name _; do
		n=$((n + 1))
		sed "s/T1/T$n/; s/LONGISH/T$n/" "$LISTINGS/$name"* >"canned$n"
		options+=(--listing "T$n=$PWD/canned$n")
	done < <(cases)
	start_host "${options[@]}"
	configure "tcp://127.0.0.1:$PORT"
	haspinit
	n=0
	while read -r _ status text; do
		copy_job "T$((++n))" </dev/null >job
		exits "$status" send --wait job
		has err "^T$n \(JOB [0-9]+\): $text"
	done < <(cases)
}

test_no_prefix_of_a_stored_failure_succeeds() {
	local file lines
	for file in "$LISTINGS"/{address,cancel,host,nolog,z-os-racf}*; do
		for ((lines = $(wc -l <"$file"); lines >= 0; lines--)); do
			! head -n "$lines" "$file" | haspconv --result >out ||
				fail "$lines lines of $file"
		done
	done
}

test_a_printers_file_is_mended() {
	local name
	seq -f 'DATA CARD %04g' "$(grep -ao 'DATA CARD ....' \
		"$LISTINGS/ce-printer-restart.prt" | sort -u | wc -l)" >expected
	for name in backspace:6 interrupt:0 restart:0; do
		exits "${name#*:}" haspconv --result --show output \
			"$LISTINGS/ce-printer-${name%:*}.prt"
		cmp out expected
	done
	sed 's/HASP170 PRINTER1 BACKSPACED/HASP185 PRINTER1 TERMINATED/' \
		"$LISTINGS/ce-printer-backspace.prt" >unreadable
	exits 6 haspconv --result unreadable
	has out 'could not read part of it'
}

test_released_data_sets_are_one_listing() {
	exits 0 haspconv --result --show output "$LISTINGS/held-local.prt"
	same 'HELDH (JOB 298): CC 0000 (S1 CC 0000)' "$(cat err)"
	lacks out 'IEF|HELDH|HHHH'
	has out '^DATA CARD 0001'
}

test_each_line_is_in_one_part() {
	local part format
	configure builtin
	haspinit
	printf '%s\n' 'IEF142I X COPY - STEP WAS EXECUTED - COND CODE 0008' '' \
		' J E S 2   J O B   L O G' | tee data | copy_job X >job
	send --wait job >listing.text 2>/dev/null
	haspconv -t asa listing.text listing.asa
	for format in text asa; do
		for part in log jcl messages output; do
			haspconv -f $format --show $part listing.$format $part 2>err
			has err '^X \(JOB 1\): CC 0000'
		done
		cmp data output
		same "$(tr -d '\f' <listing.text | grep .)" \
			"$(cat log jcl messages output | grep .)"
		has log 'MINUTES EXECUTION TIME'
		lacks jcl 'IEF[0-9]|HASP'
		has messages IEF376I
	done
	haspconv --show output data 2>/dev/null | cmp - data
	same '' "$(haspconv --show jcl data 2>/dev/null)"
}

test_no_line_of_output_is_lost_at_a_page_break() {
	configure builtin
	haspinit
	seq 200 | sed '55,130s/.*//' | tee data | copy_job X >job
	send --wait job >listing 2>/dev/null
	haspconv --show output listing 2>/dev/null | cmp - data
}

run_tests "$@"
