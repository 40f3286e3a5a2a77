# shellcheck shell=bash
# Completion for all of hasp's commands.  Options and verbs come from each
# command's --help, and the names of lines from rjestat.

_hasp_lines() {
	rjestat --json 2>/dev/null | grep -oE '"name": ?"[^"]*", ?"running"' |
		cut -d '"' -f 4
}

_hasp_verbs() {
	haspctl --help 2>/dev/null | sed -nE 's/^  ([a-z][a-z-]*).*/\1/p'
}

_hasp() {
	local word=${COMP_WORDS[COMP_CWORD]} choices=
	case ${1##*/}:$COMP_CWORD:$word:${COMP_WORDS[COMP_CWORD - 1]} in
	*:*:-*:*) choices=$("$1" --help 2>/dev/null | grep -oE -- '--[a-z][a-z-]*') ;;
	haspctl:1:*) choices=$(_hasp_verbs) ;;
	haspctl:2:*:setup) choices='tk4- tk5 mvsce builtin' ;;
	*:*:--show) choices='output log jcl messages all none' ;;
	haspctl:2:* | haspinit:* | hasphalt:* | rjestat:*) choices=$(_hasp_lines) ;;
	send:*:?*:*) choices=$(_hasp_lines) ;;
	haspusage:*) choices=$(compgen -u) ;;
	esac
	mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word" | sort -u)
	# A deck's name may begin as a line's does; then files are offered.
	[[ ${1##*/} != send ]] || ! compgen -f -- "$word" >/dev/null || COMPREPLY=()
}

complete -o default -F _hasp send gath rjestat haspinit hasphalt haspctl \
	haspconv haspusage hasphost
