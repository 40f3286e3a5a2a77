#!/bin/bash
# haspctl check on a hercules line, and the lines that setup makes for one.
# shellcheck disable=SC2016 # host commands start with a dollar sign
# shellcheck source=tests/e2e/checkout.bash
. "$(dirname "$0")/checkout.bash"

# MVS/CE in the folder `far`, on ports of its own.
start_mvsce() {
	mkdir -p far/conf
	start_host --system mvsce --folder far --ebcdic-port-file ebcdic
	cat >far/conf/local.cnf <<-EOF
		# MVS/CE
		CODEPAGE 819/1047
		000C 3505 localhost:$PORT sockdev trunc ascii eof
		001A 3505 localhost:$(cat ebcdic) sockdev ebcdic eof
		000D 3525 punchcards/pch00d.txt ebcdic
		000E 1403 printers/prt00e.txt
		0015 1403 mvslog.txt
	EOF
}

passes_whole() {
	exits 0 haspctl check
	has out "^ok +Hercules' code page is 819/1047"
	has out '^ok +all 256 byte values'
	has out '^ok +the host answered \$DA in the console log'
}

test_a_folder_gives_a_sound_line() {
	start_mvsce
	exits 0 haspctl setup far
	passes_whole
}

test_through_docker() {
	stand_ins
	start_mvsce
	exits 0 haspctl setup mvsce --docker mvs
	lacks hasp.conf 'tcp:'
	passes_whole
}

test_through_a_container_with_no_perl() {
	local tool
	command -v socat >/dev/null || skip 'socat is not installed'
	stand_ins
	start_mvsce
	mkdir tools
	for tool in sh cat env dirname tail socat; do
		ln -s "$(command -v $tool)" tools
	done
	sed -i.old "s|&& exec|\&\& PATH=$WORK/tools exec|" bin/docker
	exits 0 haspctl setup --docker mvs .
	has hasp.conf 'exec -i mvs socat '
	passes_whole
}

test_through_ssh() {
	stand_ins
	start_mvsce
	exits 0 haspctl setup --ssh ann@big "$WORK/far"
	passes_whole
}

test_only_a_printer() {
	start_host --protocol hercules
	line_to "$PRINTER"
	exits 0 haspctl check
	has out "^ok +Hercules' code page is default"
	has out '^note +no punch was tried'
	has out '^note +no command was tried: .*console-log'
	line_to
	finds 'no printer'
}

test_an_ascii_punch() {
	start_host --protocol hercules
	line_to "$PRINTER" 'stream pu1 { device = pch00d.txt }'
	exits 0 haspctl check
	has out '^note +the punch works, but .*no EBCDIC reader'
}

test_each_wrong_code_page_is_found() {
	local real assumed
	for real in default 819/1047 819/037; do
		start_host --protocol hercules --hercules-codepage "$real"
		for assumed in default 819/1047 819/037; do
			[ "$assumed" != "$real" ] || continue
			line_to "$PRINTER" "hercules-codepage = '$assumed'" 'codepage = mvs'
			finds "wrong code page: Hercules has $real, not $assumed"
			has out "cure +set hercules-codepage = \"$real\""
		done
		kill "$HOST_PID"
		wait "$HOST_PID" || true
	done
}

run_tests "$@"
