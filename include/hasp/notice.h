/*
 * The notice pipe, a channel between haspmain and haspdisp.  haspinit starts
 * both as `PROGRAM CONFIG LINE`, and if either fails it ends the other and
 * starts both again, so each begins from what is in the spool.
 *
 * haspmain's notices, by their "notice" member:
 *   line     state: "calling", "up", "down" or "idle" (dials when there is
 *	      work); cause: "" when all is well, else "refused", "rejected",
 *	      "lost", "not-responding", "wait-a-bit", "disk" or "stopped"; text.
 *	      When "up", backup: 0 if this call reached the line's device, 1
 *	      for the first backup, and so on.  Every transfer is reported cut
 *	      before the state leaves "up".
 *   reader   reader (1-7), ready: whether it will take a "send".  None is
 *	      ready at first, nor from a "send" until this says so again.
 *   deck     reader, cards (of its own, acknowledged so far) and step:
 *		"progress"  at the first block taken, then now and then
 *		"taken"	    all cards are acknowledged; waiting for "end"
 *		"sent"	    the end of file has arrived
 *		"unsent"    given up with no card written to the line
 *		"cut"	    given up with no end of file written; text
 *		"doubt"	    the end of file was written, but not acknowledged
 *	      "cut" and "unsent" may add stopped (by the operator) or
 *	      damaged (the cards cannot be read): neither is tried again.
 *   output   output (the N of tmpN), stream, records and step:
 *		"begin"	    the file exists; sent ahead of any later message
 *		"progress"  now and then
 *		"end"	    closed and synced, with its end mark or without;
 *			    "truncated" if the rest was discarded, with
 *			    "stopped" if not for the size limit but by the
 *			    operator, or "no-room" if for want of disk
 *	      It has continues (an output) where the protocol proves that it
 *	      goes on exactly from that one, which was cut.
 *   message  text: a console line in UTF-8, with no control characters
 *   turn     the turn is about to be given away; haspdisp answers "pass"
 *	      after any requests that the earlier notices lead to
 *   reply    client, and what control.h says of the operation
 *
 * haspdisp's requests, by their "op" member:
 *   start    output: the first number to use.  Nothing is done before this.
 *   send     reader, deck, offset, length: send these cards, one job.  With
 *	      room (1000-9999) and tag (8 hex digits), tag.h's are added.
 *   end      reader: the job is on record as ending; send the end of file
 *   abandon  reader: see that the host does not run the job being sent,
 *	      if need be by hanging up
 *   command  texts: console commands, to be sent together and in order, and
 *	      forgotten if the line drops
 *   expect   soon: an answer or output is due, so do not keep the turn;
 *	      hold: keep an idle turn all the same, for as long as is allowed;
 *	      work: there is a reason to dial, or not to hang up
 *   forget   client: it has gone
 * Operations of control.h that are haspmain's come with "client" added.
 *
 * A hercules line differs thus:
 * - It has one reader.  "taken" means that all is written but the gate's
 *   opening, or for a job with no gate that nothing is yet.  After "end" comes
 *   "sent", when the reader closes, or "doubt".  That has broken if the other
 *   end broke the connection, and not we.
 * - Only the outputs of owned tags become files.  These have their separators
 *   or lace card, and come once each, across crashes too.  Punch with no lace
 *   card is given one where the log proves whose it is.
 *     own      room, tag, name: sent for each open try before "start".  A
 *		"send", which then has the name too, owns its tag at once.
 *     disown   room
 * - The console log's lines are its "message" notices, those from while it was
 *   halted included.  A line that says that a job is purged, or that answers a
 *   command, comes only after the outputs that were printed before it.
 *   After a crash the last second's lines may come again, but for the receipts
 *   of owned jobs.
 * - Outputs and messages come whatever the line's state, and may come before
 *   their deck's "sent".  An output's "begin" and "end" come together.
 * - It is "down" only if the reader cannot be reached.  Its other causes are
 *   "reader-busy", "reader-idle", "printer" and "console-log".
 * - The notice "caught-up" follows all that the files held at the start.
 *
 * To halt, haspmain signs off and exits 0.  haspdisp sees the pipe end,
 * finishes its deliveries and exits 0.
 */
#ifndef HASP_NOTICE_H
#define HASP_NOTICE_H

#define NOTICE_FD 3    /* the pipe, in both daemons */
#define KEEPER_FD 4    /* keeper.h's socket, in haspdisp and shqer */
#define LINE_LOCK_FD 5 /* locked while any writer to the spool lives */
#define NOTICE_LIMIT (4U << 20)

#endif
