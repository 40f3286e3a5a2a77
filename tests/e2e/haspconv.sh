#!/bin/bash
# haspconv by itself, and its images in the hands of other people's tools.
# shellcheck source=tests/e2e/lib.bash
. "$(dirname "$0")/lib.bash"

needs() {
	command -v "$1" >/dev/null || skip "$1 is not installed"
}

two_file_tape() {
	printf 'ONE\n\nTHREE\n' >one
	seq 5 >two
	haspconv one "$1"
	haspconv -t ,append two "$1"
}

test_a_deck_goes_through_every_format() {
	local from=deck.jcl to
	printf '//A JOB (1),¢\n\n%80s\n' 'lower case' >deck.jcl
	for to in a.pnch a.ebc a.colbin a.aws a.tap a.ptp a.img a.raw back.txt; do
		haspconv "$from" "$to"
		from=$to
	done
	cmp deck.jcl back.txt
	same 240 "$(wc -c <a.ebc)"
	same 'cards: 3 records of up to 80 bytes' "$(haspconv -l a.colbin)"
	haspconv -t tap <back.txt | haspconv -f tap | cmp - deck.jcl
}

test_a_listing_goes_to_tape_and_back() {
	printf 'TITLE\r_____\n\nLINE\n\fPAGE TWO\n' >listing
	haspconv --print listing print.aws
	haspconv -f ,asa print.aws | cmp - listing
	haspconv -l print.aws >out
	has out '^ +1 +5 +133 +133 +665 +1TITLE$'
}

test_tapes_are_appended_to_and_copied() {
	two_file_tape t.aws
	haspconv -t ,append /dev/null t.aws
	haspconv t.aws t.tap
	haspconv t.tap copy.aws
	cmp t.aws copy.aws
	haspconv -f file=2 t.tap | cmp - two
	exits 0 haspconv t.tap
	has err 'only the first file'
	exits 1 haspconv -f file=3 t.tap
}

test_a_file_of_long_records_moves_between_tapes() {
	echo LINE | haspconv --print - t.aws
	haspconv -f file=1 -t ,append t.aws t.tap
	haspconv -t tap t.aws | cmp - t.tap
}

test_a_tape_in_another_code_draws_a_hint() {
	local code
	for code in ascii bcd; do
		echo '//A JOB' | haspconv -t tap,code=$code - t.tap
		exits 0 haspconv -l t.tap
		has err "needs code=$code"
	done
	echo '/*' | haspconv - t.tap
	exits 0 haspconv t.tap
	same '' "$(cat err)"
}

test_a_diskette_is_filled_and_no_more() {
	seq 1898 | haspconv -t 3740,dataset=full - d.3740
	same 256256 "$(wc -c <d.3740)"
	same "$(printf 'HDR1 %-17s00080 01001 73026%35s74001' FULL '')" \
		"$(tail -c +897 d.3740 | head -c 79 | iconv -f IBM037)"
	same "$(seq 1898)" "$(haspconv d.3740)"
	seq 1899 >many
	exits 1 haspconv many many.3740
	has err 'holds only 1898 cards'
	exits 1 haspconv -t dataset=A-B many many.3740
	has err 'letters and digits'
	exits 2 haspconv many many.imd
	same '' "$(compgen -G 'many.*' || true)"
}

test_endless_runout_is_refused() {
	exits 1 haspconv -f ptp /dev/zero
	has err 'offset 1000000: .* without a card'
}

test_a_classic_listing_gets_its_pages_back() {
	printf 'A\tB \nC\n' | haspconv -f classic >out
	same $'A       B\n\fC' "$(cat out)"
}

test_appends_at_once_all_arrive() {
	local i
	for i in {1..8}; do
		echo "$i" | haspconv -t aws,append - t.aws &
	done
	wait
	same "$(seq 8)" "$(haspconv -f ,all t.aws | sort)"
}

test_damage_leaves_the_output_alone() {
	two_file_tape t.aws
	head -c 100 t.aws >cut.aws
	cp cut.aws before
	echo precious >kept
	exits 1 haspconv cut.aws kept
	has err '^haspconv: cut.aws: offset 92: a block is cut short: 8 of 80 bytes$'
	same precious "$(cat kept)"
	exits 1 haspconv -t ,append one cut.aws
	cmp before cut.aws
	same '' "$(find . -name '.haspconv*')"
}

test_wrong_usage_and_full_disks() {
	echo A >a
	exits 0 haspconv --help
	has out 'cards to +pnch'
	exits 2 haspconv -t svg a
	has err 'not a print format; choose from text'
	exits 2 haspconv -f aws,fiel=2 a
	has err 'unknown option "fiel"; it takes file'
	exits 2 haspconv --form lpi=7 a
	exits 2 haspconv a b c
	exits 1 haspconv missing
	exits 1 haspconv -t pdf a /dev/full
	has err 'No space left'
}

test_hercules_reads_our_tape() {
	needs hetmap
	two_file_tape t.aws
	tapemap t.aws >out 2>&1
	has out 'File 1: Blocks=3, block size min=80, max=80'
	has out 'File 2: Blocks=5, block size min=80, max=80'
	hetget -n t.aws got 2 F 80 80 >/dev/null 2>&1
	haspconv -t ebcdic two | cmp - got
	hetupd -d t.aws rewritten.aws >/dev/null 2>&1
	cmp t.aws rewritten.aws
	hetupd -z t.aws packed.aws >/dev/null 2>&1
	haspconv -f aws,file=2 -t ebcdic packed.aws | cmp - got
}

test_we_read_the_tapes_of_hercules() {
	needs hetinit
	hetinit -d t.aws VOL001 OWNER >/dev/null 2>&1
	exits 0 haspconv t.aws
	has out '^VOL1VOL001 +OWNER$'
	# Five thousand bytes, which -c makes into two chunks.
	printf '%5000s\n' END | haspconv --print -t aws >long.aws
	hetupd -d -c 4096 long.aws chunks.aws >/dev/null 2>&1
	same $(($(wc -c <long.aws) + 6)) "$(wc -c <chunks.aws)"
	haspconv -t aws chunks.aws | cmp - long.aws
}

test_simh_reads_our_tape() {
	needs mtdump
	two_file_tape t.tap
	printf '%s\n' ODD | haspconv --print -t tap,append - t.tap
	mtdump t.tap >out
	same 8 "$(grep -c 'length = 80 ' out)"
	has out 'record 1, length = 133 '
	has out 'end of tape file 3'
	has out 'end of logical tape'
}

# SIMH's 1401 copies a card to a seven-track tape: read, write, mark, halt.
test_we_read_the_bcd_of_a_1401() {
	local code address=400
	needs i1401
	echo 'HELLO, 1401 WORLD. A-Z/09*$' >card
	{
		printf '%s\n' 'attach cdr card' 'attach mt1 t.tap' 'deposit 81 177'
		for code in 101 144 34 24 1 12 12 1 26 124 34 24 1 44 173 173; do
			echo "deposit $((address++)) $code"
		done
		printf '%s\n' 'go 400' exit
	} | i1401 >log
	haspconv -f code=bcd t.tap | cmp - card
	haspconv -t tap,code=bcd card | cmp -n 92 - t.tap
}

test_pdf_has_pages_and_text() {
	needs pdftotext
	{ printf 'BOLD\rBOLD\n\f\f' && seq 70 && printf '%200s\n' WIDE; } >listing
	haspconv --title Trial listing a.pdf
	pdfinfo a.pdf >out
	has out '^Pages: +4$'
	has out '^Title: +Trial$'
	has out '^Page size: +1071 x 792'
	same '67 68 69 70 WIDE' "$(pdftotext -f 4 a.pdf - | tr -d '\f' | xargs)"
	haspconv --form lines=88,lpi=8,paper=plain listing b.pdf
	pdfinfo b.pdf >out
	has out '^Pages: +3$'
}

test_a_line_struck_twice_is_darker() {
	local name
	needs pdftoppm
	printf 'BOLD\n' >once
	printf 'BOLD\rBOLD\n' >twice
	for name in once twice; do
		haspconv -t pdf,paper=plain,lines=1,width=4 $name |
			pdftoppm -gray -r 300 | tr -d '\200-\377' >$name.ink
	done
	test "$(wc -c <twice.ink)" -gt $(($(wc -c <once.ink) * 11 / 10))
}

test_real_listings_keep_their_words() {
	local listing
	needs pdftotext
	[ -d "$SHARED/listings" ] || skip "no $SHARED/listings"
	for listing in "$SHARED"/listings/0*.txt; do
		haspconv "$listing" a.pdf
		same "$(grep -ao 'IEF[0-9]*I' "$listing")" \
			"$(pdftotext -layout a.pdf - | grep -ao 'IEF[0-9]*I')"
	done
}

test_near_misses_are_understood_or_explained() {
	echo CARD >deck.jcl
	haspconv -t EBCDIC deck.jcl upper
	same CARD "$(haspconv -f Ebcdic -t txt upper)"
	exits 2 haspconv deck.jcl deck.png
	[ ! -e deck.png ] || fail "text was written as a picture"
	exits 1 haspconv --print pdf deck.jcl
	has err 'give -t pdf'
}

run_tests "$@"
