#!/usr/bin/env bash
# Whose output is whose, without tags.
# shellcheck source=tests/e2e/lib.bash
. "$(dirname "$0")/lib.bash"
TAG=false
# shellcheck source=tests/e2e/proof.bash
. "$(dirname "$0")/proof.bash"

run_tests "$@"
