#!/usr/bin/env bash
# The same as proof-bare.sh, on a line with tags.
TAG=true exec "$(dirname "$0")/proof-bare.sh" "$@"
