#!/bin/bash
# Real JES2 printer files, in the shape that a line gives them.
# shellcheck source=tests/e2e/lib.bash
. "$(dirname "$0")/lib.bash"

# records FILE: writes its outputs as output1, output2..., for askcopy.
records() {
	[ -d "$SHARED/listings" ] || skip "no $SHARED/listings"
	configure builtin
	tr -d '\r' <"$SHARED/listings/$1"* | tr -c '\n\f -~' ' ' |
		sed 's/\(.\)\f/\1\n\f/g' | awk '
		function put(control) {
			if (NR > 1)
				print control " " held >("output" n)
		}
		BEGIN { n = 1 }
		{
			turns = sub(/^\f+/, "")
			put(turns ? 91 : 81)
			if (turns && ended) {
				print "80 <end of file>" >("output" n++)
				ended = 0
			}
			held = $0
			ended += /^\*\*\*\*.   END /
		}
		END { put(91); print "80 <end of file>" >("output" n) }'
}

# gives OUTPUT RESULT: files it as `listing`, with its separators gone.
gives() {
	askcopy '{"op":"file","place":"listing"}' "$1" >answer
	has answer "\"text\":\"$2\"},\"separator\".*\"warnings\":\[\]"
	lacks listing '^.?\*\*\*\*. +(START|END) |([A-Z0-9])\2{9}  +([A-Z0-9])\3.*  ([A-Z0-9])\4{9}$'
	head -n 1 listing | grep -q 'J E S 2   J O B   L O G' || fail "no log first"
}

test_condition_codes() {
	records 01 && gives output1 'CC 0000'
	has answer '"steps":\[{"code":0,"kind":"cc","name":"STEP1"'
	records 07 && gives output1 'CC 0008'
	has answer '"name":"UCLIN.HMASMP"'
	same 'UTILITY END' "$(grep . listing | tail -n 1)"
	records 09 && gives output1 'CC 0004'
	same 14 "$(head -n 1 answer | jq '.report.result.steps | length')"
}

test_an_abend() {
	records 06 && gives output1 'ABEND S0C7'
	has answer '"messages":\["IEC130I OUTDD .*"IEF450I HERC01A GO S010 - ABEND S0C7'
	has answer '"name":"S010.ASM","text":"CC 0008".*"name":"S010.GO","text":"ABEND S0C7"'
}

test_a_jcl_error() {
	records 10
	askcopy '{"op":"file"}' output1 >answer
	has answer '"kind":"jcl-error","messages":\["IEF452I .*"26 IEF642I EXCESSIVE'
}

test_several_outputs_in_a_file() {
	records 08 && gives output1 'CC 0000' && gives output2 'CC 0000'
	records 04 && gives output2 'CC 0000'
	askcopy '{"op":"file","place":"listing"}' output1 >answer
	lacks answer '"result"'
	same 13 "$(grep -c . listing)"
	records 05
	for n in 1 2 3 4; do
		gives "output$n" 'CC 0000'
	done
}

test_a_job_that_prints_a_failed_listing_has_not_failed() {
	records 06 && mv output1 failed
	records 01
	{
		sed '/IEF376I/q' output1
		echo '91  '
		grep -v '<end of file>' failed
		sed '1,/IEF376I/d' output1
	} >both
	askcopy '{"op":"file","place":"listing"}' both >answer
	has answer '"text":"CC 0000"},"separator"'
	same 8 "$(grep -c '\*\*\*\*A .* JOB  355' listing)"
}

run_tests "$@"
