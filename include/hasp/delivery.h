/*
 * What haspcopy is asked, on a channel at its descriptor 0.  It has only the
 * user's rights, reads no configuration, does one "op" and exits, unless its
 * last answer has "again"; it also exits when the channel ends.  It answers
 * {"error", "cause"} or as below.
 *
 * file: make one file of an output.
 *   Asked: line (config_export's object), stream, name, number, ticket (the
 *   job's, if it has one), first (a named file may be replaced), truncated,
 *   opt_in (go on only if this login has opted in), temp (a name for the hidden
 *   file that starts ".hasp-", the same on each try), any_format (if the one
 *   asked for fails, even a named file may have another) and parts (a count).
 *   The ticket gives format ("" is the line's), other_format (that of the job's
 *   punch if this is print, and the reverse), codepage and strip; and unless
 *   directory is given, that (what place is relative to; "" is the home) and
 *   place ("" is the directory).
 *   That many messages follow, each with a recfile, oldest first.
 *   Answered: {"program", "seal"} if the place is one; or {"staged": {temp,
 * path, replace, and more to be kept with them}, "report": {...}} once the
 * hidden file is on disk.  The report is join.h's, with kind ("print", "punch",
 *   "deck", "tape", "plot" or "data"), format, text (fit for a terminal),
 *   bytes, and perhaps a warning of the kind "format".
 *   Told {"commit": false}, it removes the file and answers {}.  Told
 *   {"commit": true}, it renames it and answers {"path"}, or stages again if
 *   the name has been taken meanwhile.
 *   Causes: "space", "place" (no use trying again), "opt-in" and "fault".
 *
 * commit: finish after a crash.  Asked: staged.  Answered as a commit is; a
 *   hidden file that is no longer there has been renamed already.  If it has to
 *   stage again, there is no report.
 *
 * discard: remove a hidden file that could not be named.  Asked: staged.
 *
 * tell: a notice.  Asked: text, subject, weight, level, tty, sendmail, and
 *   ticket.  The mail goes to this user, or to_login (another, who must be a
 *   user here), or to (any address).  Answered: {}.
 *
 * run: one of shqer's programs.  Asked: program (a path) or command (for the
 *   shell), seal, ticket, name, programmer, number, login and reserve, with the
 *   data's descriptor.  Answered: {"status"} when the program has ended.
 *
 * submit: send a hot reader's file, which must be the user's.  Asked: path (a
 *   full one), inode, config, line (its name) and key.  Answered: {"status",
 *   "text"} from send, once the file has been moved out of the way; or
 *   with "stays" if it cannot be.
 *
 * With CHARTER_OPTION it does nothing on the daemons' word alone; see
 * warrant.h. The charter has key, config, sendmail, line, and assigned: a list
 * of stream with folder or command.  A file needs a sealed ticket, and any
 * directory that is given must be assigned; or else opt_in.  A program needs
 * its seal, and a command a ticket and an assignment.  A hot reader's folder
 * must be assigned.
 *
 * shqer, started as `shqer CONFIG LINE`, runs what is in sque/ in order and
 * exits when nothing is left.  An entry is the data, sque/haspqN, and then
 * sque/runN: the "run" request with "uid" added, and with the level and tty
 * for a notice if the program fails.
 */
#ifndef HASP_DELIVERY_H
#define HASP_DELIVERY_H

#define DELIVERY_LIMIT (1U << 20)
#define DELIVERY_MAX_PARTS 900

#define CHARTER_OPTION "--charter"
#define CHARTER_FD 3 /* to be read to its end */
#define ADOPTED_FD 4 /* for warrant_holds */

#endif
