/* Printers and punches that have stopped, and wait for their operator. */
#include <stdlib.h>
#include <string.h>

#include <hasp/alloc.h>

#include "rules.h"

const char *
printed_classes(const struct ledger *l)
{
	return *l->options.printed_classes != '\0' ?
	    l->options.printed_classes :
	    l->traits.print_classes;
}

static void
show_waiters(struct ledger *l)
{
	struct try *try;

	TRY_FOREACH(try, l, TRIES_OPEN)
		job_progress(l, try->job);
}

static char *
explain(const struct ledger *l, const struct message *message)
{
	char more[ORDER_SIZE];

	if (message->kind != MESSAGE_PAUSED)
		return xasprintf(
		    "%s is waiting for forms %s; the operator starts it with: rjestat -c%s '%s'",
		    message->device, message->form, l->options.line,
		    message->command);
	dialect_spell(l->options.dialect,
	    (struct order){ ORDER_UNPAUSE, 0, message->device, NULL }, more);
	return xasprintf(
	    "%s has paused; the operator starts it with: rjestat -c%s '%s', and '%s' ends its pausing",
	    message->device, l->options.line, message->command, more);
}

void
stoppage_begins(struct ledger *l, const struct message *message)
{
	struct stoppage *stoppage = l->stoppages;

	stoppage_ends(l, message);
	while (stoppage->text != NULL &&
	    stoppage < l->stoppages + MAX_STOPPAGES - 1)
		stoppage++;
	free(stoppage->text);
	*stoppage = (struct stoppage){ explain(l, message), "",
		message->job.number, l->printed_at, message->punch };
	strlcpy(stoppage->device, message->device, sizeof(stoppage->device));
	show_waiters(l);
	/* A shared device has an operator of its own, who sees this anyway. */
	if (!l->options.shared ||
	    try_holder(l, l->host, message->job.number) != NULL)
		act_say(l, LEDGER_ALERT, "%s", stoppage->text);
}

/* The device has taken a job, or the job that it held is purged. */
void
stoppage_ends(struct ledger *l, const struct message *message)
{
	for (struct stoppage *s = l->stoppages;
	     s < l->stoppages + MAX_STOPPAGES; s++) {
		if (s->text == NULL ||
		    (message->state == HOST_AWAITING_PURGE ?
			    s->number != message->job.number :
			    strcmp(s->device, message->device) != 0))
			continue;
		free(s->text);
		s->text = NULL;
		show_waiters(l);
	}
}

/* A shared device may stand for days, and most jobs have nothing for it. */
static bool
holds_up(
    const struct ledger *l, const struct stoppage *s, const struct try *try)
{
	if (!l->options.shared)
		return try->state >= HOST_AWAITING_OUTPUT;
	if (!try->counted)
		return s->punch && try->job->punched > 0 &&
		    !job_has(try->job, STREAM_PUNCH);
	return strpbrk(try->ready_sets.classes,
		   s->punch ? l->traits.punch_classes : printed_classes(l)) !=
	    NULL;
}

/* A remote hears of no restart, but sees that output comes again. */
const char *
stoppage_for(const struct ledger *l, const struct try *try)
{
	const char *text = NULL;

	if (try->half || try->gone || try->job->state != JOB_SENT ||
	    try->held_sets.count > 0)
		return NULL;
	for (const struct stoppage *s = l->stoppages;
	     s < l->stoppages + MAX_STOPPAGES; s++) {
		if (s->text == NULL ||
		    (!l->options.shared && s->printed_at != l->printed_at))
			continue;
		if (s->number != 0 && s->number == try->number)
			return s->text;
		if (holds_up(l, s, try))
			text = s->text;
	}
	return text;
}
