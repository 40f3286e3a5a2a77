#!/bin/bash
# haspctl check: each way of failing to sign on gets its own diagnosis.
# shellcheck disable=SC2016 # host commands start with a dollar sign
# shellcheck source=tests/e2e/checkout.bash
. "$(dirname "$0")/checkout.bash"

test_connection_refused() {
	start_host
	kill "$HOST_PID"
	wait "$HOST_PID" || true
	configure "tcp://127.0.0.1:$PORT"
	exits 1 haspctl check A
	has out '^FAULT +connection refused'
}

test_line_not_started() {
	diagnoses 'line not started' '\$SLNE1' --drained
}

test_wrong_remote() {
	diagnoses 'sign-on rejected: wrong remote' 'HASP202' --remote REMOTE2
}

test_wrong_password() {
	SETTINGS='remote-password = MISTAKEN' diagnoses \
		'sign-on rejected: wrong remote or password' remote-password \
		--remote-password SECRET
	lacks out 'MISTAKEN|SECRET'
}

test_wrong_password_on_a_3780() {
	SETTINGS='protocol = 3780' diagnoses 'sign-on rejected' line-password \
		--protocol 3780 --line-password SECRET
}

test_host_wants_a_3780() {
	diagnoses 'wrong discipline' 'protocol = "3780"' --protocol 3780
}

# This host never answers a terminal, so there is nothing to wait for.
test_host_wants_multileaving() {
	TIMEOUT=1 SETTINGS='protocol = 2780' diagnoses 'wrong discipline' '"multileaving"'
}

test_a_card_reader_is_named() {
	TIMEOUT=2 diagnoses 'no answer: .*card reader' 'protocol = "hercules"' \
		--protocol hercules --jam-time 0
}

run_tests "$@"
