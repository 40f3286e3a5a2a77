#!/bin/bash
# haspctl setup: for a port, a stock system, and an installation near or far.
# shellcheck disable=SC2016 # JES2 and Hercules have their own uses for $
# shellcheck source=tests/e2e/checkout.bash
. "$(dirname "$0")/checkout.bash"

# stream NAME: its settings in the file, on one line.
stream() {
	sed -n "/stream \"$1\"/,/}/{/=/p;}" "$HASP_CONF" | tr -d '\t' | paste -sd ' '
}

test_setup_adds_and_never_replaces() {
	exits 0 haspctl setup mvs.example:3780
	cp hasp.conf before
	exits 1 haspctl setup other.example:1
	has err 'line "A" already'
	exits 0 haspctl setup other.example:1 --dry-run
	exits 2 haspctl setup nonsense
	exits 2 haspctl setup host:1 --line B --protocol sna
	exits 2 haspctl setup host:1 --line ../B
	cmp before hasp.conf
	exits 0 haspctl setup '[::1]:3780' --line B --protocol 3780 --remote RMT3
	has out 'RMT3 3780,TRANSP'
	exits 0 rjestat
	same 2 "$(grep -c '^RJE to' out)"
}

test_setup_matches_each_discipline() {
	local kind
	for kind in 2770,TRANSP,BUFEX 2780,TRANSP,MRF 3780,TRANSP,COMP; do
		exits 0 haspctl setup 127.0.0.1:37803 --protocol "${kind%%,*}" \
			--remote 12 --dry-run
		has out "^    RMT12 $kind,.*NUMPU=1"
	done
	has out 'remote = "REMOTE12"'
	has out '&NUMRJE=12$'
	has out '0672 2703 '
	has out 'UNIT=672,TRANSP'
	lacks out refuse
	exits 0 haspctl setup 127.0.0.1:1 --remote REMOTE01 --dry-run
	has out 'will refuse the remote REMOTE01; .* REMOTE1\.$'
}

test_a_real_host_gets_tags_and_its_code_page() {
	exits 0 haspctl setup 127.0.0.1:3780
	has hasp.conf '^	tag = true$'
	has hasp.conf '^	codepage = "mvs"$'
	has hasp.conf '^	autostart = true$'
	has out 'cold start, which empties'
	lacks out '0600|UNIT=600|haspinit'
	exits 0 haspctl setup builtin --line B --dry-run
	has out 'codepage = "IBM037"'
	exits 0 haspctl setup 127.0.0.1:37801 --line B --dry-run
	has out 'change nothing'
	exits 0 haspctl setup 127.0.0.1:3505 --line B --dry-run
	has out 'card reader'
}

test_no_autostart_for_a_whole_machine() {
	printf 'account = "hasp"\nline Z { device = builtin }\n' >hasp.conf
	exits 0 haspctl setup tk5
	lacks hasp.conf autostart
	has out 'haspinit A'
}

test_turnkey_systems_need_no_change() {
	local name
	for name in tk4- TK4 tk5; do
		rm -f hasp.conf
		exits 0 haspctl setup "$name"
		has hasp.conf 'device = "tcp://127.0.0.1:37801"'
		has hasp.conf 'protocol = "multileaving"'
		has hasp.conf 'held-classes = ".*X'
		has out 'user and password'
		lacks out 'NUMRJE|RMT1|2703'
	done
	exits 0 haspctl setup tk5 --remote 4 --dry-run
	has out '127.0.0.1:37804'
	has out 'printed-classes = "AJ"'
	exits 0 haspctl setup tk5 big.example:37802 --dry-run
	has out 'tcp://big.example:37802'
	has out 'remote = "REMOTE2"'
	exits 2 haspctl setup tk6
	exits 2 haspctl setup
}

test_a_stock_line_runs_a_job() {
	start_host
	echo CUL8TR | exits 0 haspctl setup tk5 "127.0.0.1:$PORT" --user HERC01
	lacks out CUL8TR
	has hasp.conf 'job-operands = "USER=HERC01,PASSWORD=CUL8TR"'
	exits 0 haspctl check
	chmod 644 hasp.conf
	echo CUL8TR | exits 1 haspctl setup tk5 --line B --user HERC01
	has err 'anybody may read'
	exits 1 haspctl setup tk5 --line B --user HERC01 </dev/null
	lacks hasp.conf '"B"'
}

test_mvsce_as_shipped_and_as_found() {
	exits 0 haspctl setup mvs/ce
	has hasp.conf 'protocol = "hercules"'
	has hasp.conf 'hercules-codepage = "819/1047"'
	has hasp.conf 'discarded-classes = "Z"'
	same 'device = "tcp://127.0.0.1:3506" ebcdic = true' "$(stream rd2)"
	has out 'must supply its folder'
	exits 1 haspctl setup mvsce --protocol 3780 --line B
	has err 'no BSC line'
	rm hasp.conf
	mkdir -p ce/conf
	printf '%s\n' '# for MVS/CE' '00C 3505 localhost:4505 sockdev eof' \
		'00E 1403 printers/a.txt' >ce/conf/local.cnf
	exits 0 haspctl setup mvsce
	has hasp.conf 'tcp://127.0.0.1:4505'
	same "device = \"$WORK/ce/printers/a.txt\"" "$(stream pr1)"
	has hasp.conf 'printed-classes = "A"'
	lacks out 'its folder'
}

test_a_folder_is_read_as_hercules_would() {
	mkdir -p 'my mvs/conf'
	sed 's/$/\r/' >'my mvs/conf/site.cnf' <<-'EOF'
		* 000C 3505 1 sockdev
		#0670 2703 lport=2
		codepage 819/037 # as IBM had it
		DEFSYM OUT "paper out"
		${NOTHING:=#} 0671 2703 lport=3
		0680 2703 dial=in lport=33351 lnctl=tele2
		${MORE:=INCLUDE} conf/${SET=units}.cnf
		INCLUDE conf/gone.cnf
	EOF
	cat >'my mvs/conf/units.cnf' <<-'EOF'
		INCLUDE conf/units.cnf
		010C 3505 deck.txt ascii
		0:000C 3505 0.0.0.0:${RDRPORT:=3505} SOCKDEV ascii eof
		0002 3211 "|spooler x"
		000E-000F 1403 "$(OUT)/p$(cuu).txt" crlf
		000E 1403 second.txt
		attach 0020 1403 127.0.0.2:1403 sockdev
		0021 1403 gone.txt
		detach 0021
		010D 3525 other.txt ascii
		000D 3525 './cards\#1.bin'
		030E 1403 /var/log/hardcopy.log
	EOF
	RDRPORT=4000 exits 0 haspctl setup 'my mvs'
	has err 'site.cnf:8: cannot read .*/conf/gone.cnf'
	has out 'because it has$'
	has out 'printer at 002 is of no use: it prints to a command'
	has hasp.conf '^	device = "tcp://127.0.0.1:4000"'
	has hasp.conf 'hercules-codepage = "819/037"'
	has hasp.conf 'console-log = "/var/log/hardcopy.log"'
	same "device = \"$WORK/my mvs/paper out/p00e.txt\"" "$(stream pr1)"
	same "device = \"$WORK/my mvs/paper out/p00f.txt\"" "$(stream pr2)"
	same 'device = "tcp://127.0.0.2:1403"' "$(stream pr3)"
	same "device = \"$WORK/my mvs/cards/#1.bin\" ebcdic = true" "$(stream pu1)"
	lacks hasp.conf 'pr4|pu2|classes'
	echo '0603 2703 dial=in lhost=10.0.0.9 lport=3780' >'my mvs/conf/gone.cnf'
	exits 0 haspctl setup "$WORK/my mvs/conf/site.cnf" --dry-run
	has out 'device = "tcp://10.0.0.9:3780"'
	has out 'Chose the BSC line at 603'
	has out 'cold start'
}

test_a_turnkey_folder_has_its_own_ports() {
	mkdir -p tk/conf tk/local_conf
	printf '%s\n' '0670 2703 dial=in lport=${R670PORT:=37801} lnctl=bsc' \
		'000C 3505 3505 sockdev eof' '0002 3211 x.txt' '000E 1403 a.txt' \
		>tk/conf/tk5.cnf
	printf '%s\n' '#export R670PORT=1' 'export R670PORT="4780" # moved' \
		"X=\$(touch $WORK/ran)" >tk/local_conf/tk5.parm
	exits 0 haspctl setup "$WORK/tk" --dry-run
	has out 'tcp://127.0.0.1:4780'
	has out 'TK5 has it ready'
	test ! -e ran
	exits 0 haspctl setup tk --protocol hercules
	has hasp.conf 'printed-classes = "AX"'
}

test_odd_names_read_back_whole() {
	local name=$'ann\xe2\x80\x99s "$HOME" caf\xe9'
	mkdir "$name"
	printf '%s\n' '00C 3505 1 sockdev eof' '00E 1403 p' >"$name/hercules.cnf"
	exits 0 haspctl setup "$name"
	same "device = \"$WORK/"'ann\xe2\x80\x99s \"\$HOME\" caf\xe9/p"' "$(stream pr1)"
}

test_other_installations_do_not_hinder_a_stock() {
	mkdir other
	echo '600 2703 lport=1' | tee other/hercules.cnf >other/b.cnf
	exits 0 haspctl setup tk5
	has hasp.conf ':37801'
}

test_a_folder_that_will_not_do() {
	mkdir empty one two
	exits 1 haspctl setup empty
	has err 'no Hercules configuration'
	exits 1 haspctl setup "$WORK/absent"
	exits 0 haspctl setup /dev/ttySLG0 --dry-run
	exits 0 haspctl setup exec:/bin/relay --dry-run
	echo '00C 3505 deck.txt' >one/hercules.cnf
	exits 1 haspctl setup one
	has err 'no reader on a port; add'
	echo '00C 3505 3505 sockdev' >one/hercules.cnf
	exits 1 haspctl setup one
	has err 'no printer'
	printf '%s\n' '00E 1403 p' 'CODEPAGE 819/273' >>one/hercules.cnf
	exits 1 haspctl setup one
	has err 'has CODEPAGE 819/273, but'
	echo 'CODEPAGE 1252/1047' >>one/hercules.cnf
	exits 0 haspctl setup one --dry-run
	has out 'taken as 819/1047'
	has out 'add eof'
	echo '600 2703 lport=1' | tee two/a.cnf >two/b.cnf
	exits 1 haspctl setup two
	has err 'a.cnf or .*b.cnf; name that file'
	head -c 5000 "$BUILD/bin/haspctl" >one/hercules.cnf
	exits 1 haspctl setup one
	test ! -e hasp.conf
}

test_a_bsc_line_through_docker_and_ssh() {
	local way
	stand_ins
	start_host
	mkdir far/conf
	echo "0670 2703 dial=in lport=$PORT" >far/conf/tk5.cnf
	for way in '--docker mvs' '--ssh ann@big' '--ssh ann@big --docker mvs .'; do
		rm -f hasp.conf
		# shellcheck disable=SC2086
		exits 0 haspctl setup $way
		has hasp.conf '^	device = "exec:(docker|ssh) '
		exits 0 haspctl check
	done
}

test_out_of_reach() {
	stand_ins
	exits 1 haspctl setup --docker other
	has err 'No such container'
	has err 'cannot reach other'
	exits 2 haspctl setup --ssh -oProxyCommand=true
	test ! -e hasp.conf
	exits 0 haspctl setup tk5 --docker other
	has hasp.conf 'exec:docker exec -i other .*:37801'
}

run_tests "$@"
