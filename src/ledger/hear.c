/* The host's console lines, and what each of them sets going. */
#include "rules.h"

static void
say_heard(struct ledger *l, const char *text, enum ledger_heard heard)
{
	act(l,
	    (struct ledger_action){ .kind = LEDGER_HEARD,
		.detail = heard,
		.body = doc_string(text) });
}

/* A shared console tells unasked of each step that a job takes. */
static void
moved(struct ledger *l, const struct message *message)
{
	struct try *try = try_holder(l, l->host, message->job.number);

	if (!l->options.shared || try == NULL || !try->firm ||
	    !try_fits(try, &message->job))
		return;
	fate_status(l, try, message, try->born, l->last_part);
	try_ask_at(l, try, LEDGER_NEVER);
	/* The log will tell when a job that runs has ended. */
	if (message->state == HOST_EXECUTING)
		follow_seldom(l, try);
	else
		follow(l, try);
}

static void
label(struct ledger *l, const struct message *message)
{
	size_t slot = 2 * (STREAM_UNIT(message->stream) % STREAM_UNITS) +
	    (STREAM_KIND(message->stream) == STREAM_PRINTER);

	l->labels[slot].stream = message->stream;
	l->labels[slot].job = message->job;
}

/* What the host had, and what its numbers mean, is to be learnt again. */
static void
restarted(struct ledger *l)
{
	if (!l->options.shared)
		return;
	l->call++;
	l->line_unwritten = true;
	follow_all(l);
}

static void
act_on(struct ledger *l, const struct message *message, const char *text,
    const struct output *file)
{
	switch (message->kind) {
	case MESSAGE_ACKNOWLEDGED:
		number_receipt(l, message, text, file);
		break;
	case MESSAGE_TAGGED:
		number_tagged(l, message, text);
		break;
	case MESSAGE_SKIPPING:
		number_skipped(l, message);
		break;
	case MESSAGE_FORMS:
	case MESSAGE_PAUSED:
		stoppage_begins(l, message);
		break;
	case MESSAGE_MOVED:
		stoppage_ends(l, message);
		moved(l, message);
		break;
	case MESSAGE_SENDING:
		label(l, message);
		break;
	case MESSAGE_DROPPED:
	case MESSAGE_WARM_START:
	case MESSAGE_COLD_START:
		restarted(l);
		break;
	case MESSAGE_OPERATOR:
		if (!l->options.shared)
			say_heard(l, message->text, HEARD_OPERATOR);
		break;
	default:
		break;
	}
}

/* `file` is the output that it came in, if it was printed. */
void
hear_line(struct ledger *l, const char *text, const struct output *file)
{
	bool answers = false;
	struct message message;

	l->heard_at = l->now;
	l->heard_in = file != NULL ? file->number : 0;
	message_parse(l->options.dialect, text, &message);
	if (file == NULL || file->call == l->call)
		answers = console_take(l, text, &message, file != NULL);
	if (message.kind == MESSAGE_MARKER)
		number_settle(l);
	else
		say_heard(l, text, answers ? HEARD_ANSWER : HEARD_NEWS);
	if (!l->traits.is_station)
		act_on(l, &message, text, file);
}
