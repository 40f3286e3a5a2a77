#!/usr/bin/env bash
# The same as proof.sh, on a line with tags.
TAG=true exec "$(dirname "$0")/proof.sh" "$@"
