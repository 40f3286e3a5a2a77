/*
 * Asking a line's haspdisp, which learns from the kernel who asks.  A request
 * is an object with "op".  Replies follow until one has "done" or "error".
 *
 * Anyone may ask:
 *   status   all (everyone's jobs; the operator only), limit (most jobs to
 *	      list).  One reply: "line", "jobs", and "unlisted", a count.
 *   watch    {"line"} and {"job"} now and at each change, for the caller's
 *            jobs (or "all").  With "job", only for those that it selects,
 *            and done once all of them are "final".
 *   command  text, timeout (seconds): {"text"} for each line of its answer.
 *            Done with "printed" if that came on a printer.
 *   console  {"text"} for each message that answers nobody.
 *   cancel   job.  Done with "text", which says what became of it.
 *   retrieve job: have the host release what it holds of that job's output.
 *	      Done with "text".
 *   fetch    job, output (an index): the descriptor of a file kept in job/.
 *   records  job, output: a reply with a descriptor for each part that the
 *	      output came in, as delivery.h has them, and then done.  They are
 *	      kept only for a job that was sent with --show.
 *   usage    Done with "users": login, and "in" and "out", each with count,
 *	      sum and largest in bytes.
 *   streams  Done with "streams" and "counters".
 * The operator may also ask, and gets done with "text":
 *   hold, release, remove   job
 *   give     file, job: file for that job an output in job/ that is nobody's
 *   assign   stream, and folder, command or neither
 *   drain, start, stop	  stream; stop cancels the file in transit
 *   signon, signoff, reload
 *   errors   on
 *   trace    follow: {"text"} for each line
 *
 * "job" selects by id (xmit7.2), deck (xmit7), host's number (123, J123) or
 * name (the newest of that name).  A "key" beside it selects the caller's deck
 * with that key instead, since a repeat has no jobs of its own.
 *
 * A line is: name, running, state, cause and text (as in notice.h; the state
 * may also be "halted"), since, message (the status file), queued (jobs),
 * queued_since, in_doubt and receiving.
 *
 * A job is: id, deck, line, owner, name, programmer, number (null until it is
 * known), queued, cards, cards_sent, lines, note (what it waits for, or what
 * went wrong), final (there is no more to wait for), result (as in listing.h,
 * or null) and outputs (kind, path, format, records, warnings; "kept" if it is
 * in job/, "program" if it went to one).  It may also have:
 *   word	 its number as the host writes it: "JOB 12", "JOB AAAB"
 *   codepage	 the page that it was sent in, which its output is read in
 *   incomplete  why some output is known to be missing or not whole; such a
 *		 job is never a success
 * Its state is one of:
 *   queued, held, sending    still here
 *   doubt		      the host may or may not have it whole
 *   sent, acknowledged, running, receiving   at the host
 *   output-held	      ended, but the host keeps output back (final)
 *   delivered, cancelled, refused, lost      over (final)
 */
#ifndef HASP_CONTROL_H
#define HASP_CONTROL_H

#include <sys/types.h>

#include <stdbool.h>

#include <hasp/channel.h>
#include <hasp/config.h>
#include <hasp/error.h>

#define CONTROL_REQUEST_LIMIT (16U << 10)
#define CONTROL_REPLY_LIMIT (256U << 20)

/* NULL with ENOENT or ECONNREFUSED if the line is not running. */
struct channel *control_connect(
    const struct config *, const struct line *, struct error *);

/*
 * Sends a request, which it releases.  If the line is not running, a haspdisp
 * is started, through haspqer, to answer this one request from the spool; a
 * watch then ends without "done".  A line that is starting is waited for.
 */
struct channel *control_ask(const struct config *, const struct line *,
    json_t *request, struct error *);

/* Starts haspqer for a line, with one option and its standard descriptors. */
pid_t control_start_haspqer(const struct config *, const struct line *,
    const char *option, const int fds[3]);

/* haspdisp's side: a listening socket in the line's folder, or -1 and errno. */
int control_listen(int dirfd);

#endif
