#!/bin/bash
# Cards, tapes, diskettes, paper tape and plots, through a running line.  The
# images that go in are made here, from their specifications.
# shellcheck source=tests/e2e/lib.bash
. "$(dirname "$0")/lib.bash"

bytes() {
	printf '%b' "$(printf '\\x%02x' "$@")"
}

# ebcdic WIDTH <LINES
ebcdic() {
	awk "{ printf \"%-$1s\", \$0 }" | iconv -t IBM037
}

# One file of a SIMH tape: each card between its lengths, and a mark.
tape_file() {
	local line
	while IFS= read -r line; do
		bytes 80 0 0 0 && ebcdic 80 <<<"$line" && bytes 80 0 0 0
	done
	bytes 0 0 0 0
}

# diskette NAME <LINES: one data set, of less than a track.
diskette() {
	local lines
	mapfile -t lines
	{
		seq 7 | sed 's/.*//'
		printf 'HDR1 %-17s00080 01001 73026%35s01%03d\n' "$1" '' \
			$((${#lines[@]} + 1))
		seq 18 | sed 's/.*//'
		printf '%s\n' "${lines[@]}"
		seq $((76 * 26 - ${#lines[@]})) | sed 's/.*//'
	} | ebcdic 128
}

# head_of NAME CLASS: the JCL of a job that copies whatever follows.
head_of() {
	copy_job "$@" </dev/null | sed '$d'
}

start_line() {
	configure builtin "$@"
	haspinit
}

test_a_deck_switches_units_and_codes() {
	start_line
	{ echo SKIPPED | tape_file && printf '%s\n' SKIPPED TAPE | tape_file; } >t.tap
	echo DISKETTE | diskette PAYROLL >d.3740
	printf 'PAPEX@CR\n+++Z' >p.ptp
	copy_job SWITCH >job <<-EOF
		FIRST
		~ --from=tap,file=2,record=2 t.tap
		BACK
		~ --from=3740,dataset=PAYROLL d.3740
		~p.ptp
		~--punch-code=026
		X#F%I<
		~--punch-code=029
		X#F%I<
	EOF
	send --wait job >out
	same 'TAPE BACK DISKETTE PAPER X=F(I) X#F%I<' "$(tail -n 6 out | xargs)"
}

test_a_damaged_image_queues_nothing() {
	configure builtin
	echo DATA | copy_job CUT | tape_file | head -c 200 >t.tap
	exits 1 send t.tap
	has err 't.tap: offset 180: a block is cut short'
	echo DATA | copy_job CUT | diskette JOB | head -c 9000 >d.3740
	exits 1 send d.3740
	has err 'd.3740: offset 8960: a sector is cut short'
	printf '//A JOB\n+++Q' >p.ptp
	exits 1 send p.ptp
	has err 'p.ptp: offset 11: BAD WS'
	same '' "$(compgen -G "$SPOOL/xmit*" || true)"
}

test_compressed_tapes() {
	local method
	command -v hetupd >/dev/null || skip 'hetupd is not installed'
	seq -f 'CARD %g' 50 >cards
	haspconv cards plain.aws
	for method in -z -b; do
		hetupd "$method" plain.aws "packed$method.het" >/dev/null 2>&1
		! cmp -s plain.aws "packed$method.het" || fail "$method compressed nothing"
		haspconv "packed$method.het" | diff cards -
		haspconv "packed$method.het" copy.aws
		cmp plain.aws copy.aws
	done
}

test_a_labelled_tape_with_an_empty_data_set() {
	local tape=$TOP/tests/fuzz/seeds/source/labelled
	tail -c +2 "$tape" >sl.aws
	haspconv -l sl.aws >out
	has out '^ +1 EMPTY.DATA +2 +0 FB +80$'
	has out '^ +2 PRECIOUS.DATA +5 +1 FB +80$'
	haspconv -f aws,all sl.aws >out
	same 'VOL1 HDR1 HDR2 EOF1 EOF2 HDR1 HDR2 CARD EOF1 EOF2' \
		"$(cut -c 1-4 out | uniq | paste -sd ' ')"
	start_line
	head_of TAPE >jcl
	send --wait jcl --from aws,dataset=PRECIOUS.DATA sl.aws >out
	same "$(seq -f 'CARD %g' 0 9)" "$(tail -n 10 out | tr -d '\f')"
}

test_an_object_deck_comes_back_exactly() {
	start_line 'punch = ebcdic'
	# With blank cards and a lace of its own, which are not the host's.
	{ echo | ebcdic 80 && bytes {0..255} && printf '%144s' '' | tr ' ' '\152' &&
		echo | ebcdic 80; } >object.ebc
	head_of OBJECT B >jcl
	send --wait --strip-lace jcl object.ebc >out
	cmp object.ebc pnch-OBJECT-1.ebc
	send --wait --punch pnch jcl object.ebc >out
	haspconv -l pnch-OBJECT-2.pnch >out
	has out '^cards: 10 records'
}

test_column_binary_needs_no_transparency() {
	start_host --no-transparency
	configure "tcp://127.0.0.1:$PORT" 'transparent = false' 'strip-lace = true'
	haspinit
	bytes {0..63} {63..0} {0..63} {63..0} {0..63} >holes.colbin
	head_of HOLES B | send --wait --punch colbin - holes.colbin >out
	cmp holes.colbin pnch-HOLES-1.colbin
}

test_outputs_are_appended_to_a_tape() {
	local word
	start_line 'strip-lace = true' 'punch = "tap,append"'
	for word in ONE TWO; do
		echo $word | copy_job $word B | send --wait --output all.tap >out
	done
	{ echo ONE | tape_file && echo TWO | tape_file && bytes 0 0 0 0; } |
		cmp - all.tap
	echo LINE | copy_job LIST | send --wait --print aws,code=ascii >out
	same LINE "$(haspconv -f ,asa,code=ascii prnt-LIST-3.aws | tail -n 1 | tr -d '\f')"
}

test_paper_tape_and_plots_need_no_configuration() {
	start_line
	echo AC | copy_job TAPE | sed s/IEBGENER/HASPTAPE/ | send --wait >out
	same 41c38d0a "$(tr -d '\0' <ptap-TAPE-1.ptp | od -An -tx1 | tr -d ' ')"
	send --wait "$TOP/etc/examples/plot.jcl" >out
	has plot-PLOT-2.svg '<path .*stroke:rgb\(80%,0%,0%\)|stroke="rgb\(80%'
}

test_each_plot_goes_to_its_own_job() {
	local name
	start_line
	for name in ONE TWO; do
		echo 'DRAW 9,9' | copy_job $name | sed s/IEBGENER/HASPPLOT/
	done >decks
	echo TEXT | copy_job THREE | send --wait decks - >out
	same 'plot-ONE-1.svg plot-TWO-2.svg' "$(echo plot-*)"
}

test_a_pdf_has_a_page_for_each_picture() {
	command -v pdfinfo >/dev/null || skip 'pdfinfo is not installed'
	start_line 'stream "pl1" { format = "pdf" }'
	printf '%s\n' 'DRAW 99,99' PICTURE 'DRAW 64,64' | copy_job TWO |
		sed s/IEBGENER/HASPPLOT/ | send --wait >out
	pdfinfo plot-TWO-1.pdf >out
	has out '^Pages: +2$'
}

run_tests "$@"
