#!/bin/bash
# The examples of the README, hasp(7), hasp.conf(5) and the sample, as written.
# shellcheck disable=SC2016 # the prompt is a dollar sign
# shellcheck source=tests/e2e/checkout.bash
. "$(dirname "$0")/checkout.bash"

umask 077

# displays PAGE [HEADING]: the text of its displays, or of that section's.
displays() {
	awk -v heading="${2:-}" '/^\.S[hs] / { within = substr($0, 5) == heading }
		/^\.Ed/ { shown = 0 }
		shown && (within || heading == "")
		/^\.Bd/ { shown = 1 }' "$TOP/man/$1" |
		sed "s/\\\\(aq/'/g; s/\\\\&//g"
}

# typed [+e]: runs the lines of its input that follow a prompt.  Unless +e is
# given, each must succeed.
typed() {
	sed -n 's/^ *\$ //p' >typed
	test -s typed
	bash "${1:--e}" typed
}

test_a_first_job() {
	displays hasp.7 'A FIRST JOB' | grep -v '^\$' >hello.jcl
	echo "spool = \"$WORK/spool\"" >hasp.conf
	displays hasp.7 'A FIRST JOB' | typed >out
	has out '^good$'
	has prnt-HELLO-1.txt 'Hello, world'
	has hello.pdf '^%PDF'
}

test_the_readme_session() {
	cp "$TOP"/etc/examples/*.jcl .
	echo "spool = \"$WORK/spool\"" >hasp.conf
	haspctl setup builtin >/dev/null
	typed +e <"$TOP/README.md" >out 2>&1
	sed -n '/^    \$ send/,/^$/s/^    \([^$]\)/\1/p' "$TOP/README.md" >shown
	sed -i "s|$WORK/spool|/home/me/.local/state/hasp|; s|$WORK|/home/me|" out
	diff <(sed 's/[0-9.]\{8\}/TIME/' shown) <(sed 's/[0-9.]\{8\}/TIME/' out)
}

# TK5 in the current folder, where setup finds it, on a port of its own.
start_tk5() {
	start_host --system tk4-
	mkdir -p "$1/conf"
	echo "0670 2703 dial=in lport=$PORT" >"$1/conf/tk5.cnf"
	echo "spool = \"$WORK/spool\"" >hasp.conf
}

test_two_commands_to_a_mainframe() {
	start_tk5 mvs-tk5
	cp "$TOP/etc/examples/hello.jcl" job.jcl
	sed -n '/as it was shipped:$/,/^`/s/^    /$ /p' "$TOP/README.md" | typed >out
	has out 'Hello, world'
}

test_the_recipe_for_ci() {
	stand_ins
	start_tk5 far
	cp "$TOP/etc/examples/hello.jcl" build.jcl
	displays hasp.7 'A container, and CI' | sed '/^docker run/d; s/^/$ /' |
		MVS_PASSWORD=CUL8TR typed >out
	has out 'Hello, world'
	lacks out CUL8TR
}

test_every_configuration_loads() {
	local name
	{
		displays hasp.7
		displays hasp.conf.5 EXAMPLES
	} | sed -n '/^line "/,/^}/p; /^form "/p' >pages.conf
	sed '/^# \(line\|form\|}\|[a-z-]* =\)/s/^# //; s/^#	/	/' \
		"$TOP/etc/hasp.conf" | grep -v '^spool' >sample.conf
	for name in pages sample; do
		HASP_CONF=$name.conf exits 0 rjestat
		same "$(grep -c '^line' $name.conf)" "$(grep -c '^RJE to' out)"
	done
}

run_tests "$@"
