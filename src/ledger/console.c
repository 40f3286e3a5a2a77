/*
 * Commands to the host.  Its answers have no end mark and name no asker, but
 * they keep their order.  So a command may go behind a mark, which the host
 * does not know and echoes, and before another.  Each is a line on the
 * operator's console, so a mark goes only where nothing else would tell.
 * With a host that echoes none, commands go singly and silence ends an answer.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <hasp/alloc.h>

#include "rules.h"

/* The host echoes six characters: five digits, and which end it is. */
#define TAGS 100000
#define TAG_DIGITS 5

/*
 * Once 15 messages wait for a remote's console, JES2 by default sends further
 * ones to its printer, and they come out of order.  So one exchange goes at a
 * time, and a long answer is given time for the lines that went that way.
 */
#define LONG_ANSWER 12
#define ANSWER_PACES 5

/* How long a command waits for a line that is known to be in trouble. */
#define TROUBLE_MS 3000
#define MAX_UNMARKED 10000

struct exchange {
	TAILQ_ENTRY(exchange) link;
	struct asking asking;
	uint64_t serial; /* not 0 once it has been sent */
	char tag[TAG_DIGITS + 1];
	bool opens, closes; /* with a mark */
	bool printed;	    /* its answer comes on a printer */
	bool abandoned;
	unsigned lines;
	uint64_t since;
	uint64_t closed_at; /* not 0: its last mark has come */
};

void
console_ask(struct ledger *l, struct asking asking)
{
	struct exchange *exchange = xcalloc(1, sizeof(*exchange));

	if (asking.patience == 0)
		asking.patience = paces(l, ANSWER_PACES);
	exchange->asking = asking;
	exchange->since = l->now;
	TAILQ_INSERT_TAIL(&l->console.queue, exchange, link);
	l->again = true;
}

/* False, with the owner freed, if the host has no such command. */
bool
console_order(struct ledger *l, struct order order, const struct asker *asker,
    void *owner)
{
	char text[ORDER_SIZE];

	if (!l->options.commands ||
	    !dialect_spell(l->options.dialect, order, text)) {
		free(owner);
		return false;
	}
	console_ask(l,
	    (struct asking){ .asker = asker,
		.owner = owner,
		.texts = json_pack("[s]", text),
		.urgent =
		    order.kind == ORDER_CANCEL || order.kind == ORDER_PURGE });
	return true;
}

static void
finish(struct ledger *l, struct exchange *exchange, enum ledger_answer answer)
{
	TAILQ_REMOVE(&l->console.queue, exchange, link);
	if (l->console.answering == exchange)
		l->console.answering = NULL;
	if (answer == ANSWER_LATE)
		l->console.careful = true;
	if (!exchange->abandoned)
		exchange->asking.asker->done(l, exchange->asking.owner, answer);
	json_decref(exchange->asking.texts);
	free(exchange->asking.owner);
	free(exchange);
	l->again = true;
}

void
ledger_asker_gone(struct ledger *l, uint64_t client)
{
	struct exchange *exchange, *next;

	TAILQ_FOREACH_SAFE(exchange, &l->console.queue, link, next) {
		if (exchange->asking.client != client)
			continue;
		exchange->abandoned = true;
		if (exchange->serial == 0)
			finish(l, exchange, ANSWER_UNSENT);
	}
}

/* How many commands the host has still to answer for a user who has gone. */
unsigned
console_abandoned(const struct ledger *l, uid_t uid)
{
	const struct exchange *exchange;
	unsigned count = 0;

	TAILQ_FOREACH(exchange, &l->console.queue, link)
		count += exchange->abandoned && exchange->asking.uid == uid;
	return count;
}

bool
console_busy(const struct ledger *l)
{
	return !TAILQ_EMPTY(&l->console.queue);
}

static struct exchange *
with_tag(const struct ledger *l, const char *tag)
{
	struct exchange *exchange;

	TAILQ_FOREACH(exchange, &l->console.queue, link)
		if (exchange->opens &&
		    strncmp(tag, exchange->tag, TAG_DIGITS) == 0)
			return exchange;
	return NULL;
}

/* All that the host said before it read this exchange has come. */
static void
flush(struct ledger *l, const struct exchange *exchange)
{
	l->console.flushed |= !l->options.shared;
	if (exchange->serial > l->console.echoed)
		l->console.echoed = exchange->serial;
	l->again = true;
}

static void
take_opening(struct ledger *l, struct exchange *exchange, bool printed)
{
	struct exchange *head = TAILQ_FIRST(&l->console.queue);

	if (head != exchange && head->asking.counted && head->serial != 0 &&
	    head->serial < exchange->serial)
		finish(l, head, ANSWER_LATE);
	if (printed && l->console.heard_call != l->call)
		l->console.exists = false;
	flush(l, exchange);
	exchange->printed = printed;
	l->console.answering = exchange;
	if (json_array_size(exchange->asking.texts) == 0)
		finish(l, exchange, ANSWER_WHOLE);
}

static void
take_mark(struct ledger *l, const char *tag, bool printed)
{
	struct exchange *exchange = with_tag(l, tag);

	l->console.echoes = true;
	l->console.no_echo = false;
	if (exchange == NULL)
		return;
	if (tag[TAG_DIGITS] == 'A')
		take_opening(l, exchange, printed);
	else if (!printed && exchange->lines >= LONG_ANSWER)
		exchange->closed_at = l->now;
	else
		finish(l, exchange, ANSWER_WHOLE);
}

static bool
pass_on(struct ledger *l, struct exchange *exchange, const char *text,
    const struct message *message)
{
	const struct asking *asking = &exchange->asking;

	exchange->lines++;
	return !exchange->abandoned && asking->asker->line != NULL &&
	    asking->asker->line(l, asking->owner, text, message);
}

bool
console_take(struct ledger *l, const char *text, const struct message *message,
    bool printed)
{
	struct exchange *exchange = l->console.answering;

	l->console.spoke = true;
	if (l->console.mute) {
		l->console.mute = l->console.flushed = l->console.no_echo =
		    false;
		learn_abilities(l);
	}
	if (!printed) {
		l->console.exists = true;
		l->console.heard_call = l->call;
	}
	if (message->kind == MESSAGE_MARKER) {
		take_mark(l, message->tag, printed);
		return true;
	}
	if (!l->console.echoes &&
	    (message->answer || message->kind == MESSAGE_OTHER) &&
	    json_array_size(l->console.unmarked) < MAX_UNMARKED)
		json_array_append_new(l->console.unmarked, doc_string(text));
	if (!message->answer)
		return false;
	/* A line that came the other way may be from any earlier command. */
	if (exchange == NULL ||
	    (exchange->asking.counted && exchange->printed != printed))
		return false;
	if (pass_on(l, exchange, text, message) && !exchange->closes)
		finish(l, exchange, ANSWER_WHOLE);
	return true;
}

void
console_new_call(struct ledger *l)
{
	l->console.flushed &= l->options.shared;
	l->console.spoke = false;
	l->console.careful = l->console.ragged = l->console.no_echo = false;
}

void
console_drop(struct ledger *l, bool all)
{
	struct exchange *exchange, *next;

	TAILQ_FOREACH_SAFE(exchange, &l->console.queue, link, next) {
		exchange->abandoned |= all;
		/* The ledger's own commands are about this call's host. */
		if (exchange->serial != 0)
			finish(l, exchange,
			    exchange->closed_at != 0 ? ANSWER_WHOLE :
						       ANSWER_DROPPED);
		else if (all || exchange->asking.client == 0)
			finish(l, exchange, ANSWER_UNSENT);
	}
}

static bool
has_marks(const struct ledger *l)
{
	return !l->console.no_echo && can_spell(l, ORDER_MARK);
}

static void
add_mark(const struct ledger *l, json_t *texts, const char *tag, char end)
{
	char word[TAG_DIGITS + 2], text[ORDER_SIZE];

	snprintf(word, sizeof(word), "%s%c", tag, end);
	dialect_spell(l->options.dialect,
	    (struct order){ .kind = ORDER_MARK, .word = word }, text);
	json_array_append_new(texts, json_string(text));
}

static void
choose_marks(const struct ledger *l, struct exchange *exchange)
{
	const struct asking *asking = &exchange->asking;

	if (!has_marks(l))
		return;
	exchange->closes = json_array_size(asking->texts) > 0 &&
	    (!asking->counted || l->console.careful);
	exchange->opens = exchange->closes || asking->marked ||
	    !l->console.flushed || l->console.ragged || l->options.shared ||
	    exchange != TAILQ_FIRST(&l->console.queue);
}

static void
send_exchange(struct ledger *l, struct exchange *exchange)
{
	json_t *texts = json_array();

	exchange->serial = ++l->console.sent;
	exchange->since = l->now;
	snprintf(exchange->tag, sizeof(exchange->tag), "%05u",
	    (unsigned)((l->console.first_tag + exchange->serial) % TAGS));
	choose_marks(l, exchange);
	if (exchange->opens)
		add_mark(l, texts, exchange->tag, 'A');
	json_array_extend(texts, exchange->asking.texts);
	if (exchange->closes)
		add_mark(l, texts, exchange->tag, 'Z');
	if (exchange->asking.counted && !exchange->opens) {
		exchange->printed = !l->console.exists;
		l->console.answering = exchange;
	}
	l->console.ragged = false;
	json_array_clear(l->console.unmarked);
	if (json_array_size(texts) > 0)
		act_request(l,
		    json_pack("{s:s, s:O}", "op", "command", "texts", texts));
	json_decref(texts);
}

static bool
is_quiet(struct ledger *l)
{
	return is_due(l, l->heard_at + paces(l, 1));
}

static bool
may_send(struct ledger *l, const struct exchange *exchange)
{
	const struct exchange *ahead = TAILQ_FIRST(&l->console.queue);

	if (!is_up(l))
		return false;
	if (!has_marks(l) && !l->traits.is_station && !l->console.flushed)
		l->console.flushed = is_quiet(l) && !outputs_arriving(l);
	if (!has_marks(l))
		return exchange == ahead &&
		    (l->console.flushed || l->traits.is_station);
	for (; ahead != exchange; ahead = TAILQ_NEXT(ahead, link)) {
		/* Its marks tell it apart; the host obeys at once. */
		if (exchange->asking.urgent)
			return true;
		if (ahead->serial == 0 ||
		    !(l->console.echoes ||
			(l->console.spoke && !l->console.exists &&
			    exchange->asking.client == 0)))
			return false;
		/* One that is never answered must not hold up the others. */
		if (l->console.exists &&
		    !is_due(l, ahead->since + paces(l, ANSWER_PACES)))
			return false;
	}
	return true;
}

/* With no console, the answer waits its turn behind whatever is printing. */
static bool
is_overdue(struct ledger *l, const struct exchange *exchange)
{
	uint64_t since = exchange->since;

	if (exchange->serial == 0)
		return !is_up(l) &&
		    is_due(l,
			since +
			    (l->line == LINE_FAILING ?
				    TROUBLE_MS :
				    exchange->asking.patience));
	if (l->printed_at > since && !l->options.shared)
		since = l->printed_at;
	if (l->console.answering != NULL && l->heard_at > since &&
	    !l->options.shared)
		since = l->heard_at;
	return is_due(l, since + exchange->asking.patience);
}

static const char *
unmarked_line(const struct ledger *l, size_t index, struct message *message)
{
	const char *text =
	    json_string_value(json_array_get(l->console.unmarked, index));

	message_parse(l->options.dialect, text, message);
	return *message->text != '\0' ? message->text : text;
}

/* A first and a last line that are alike are the refusals of the marks. */
static void
finish_unmarked(struct ledger *l, struct exchange *exchange)
{
	const json_t *lines = l->console.unmarked;
	size_t first = 0, end = json_array_size(lines);
	struct message message, last;

	if (exchange->closes && end >= 2 &&
	    strcmp(unmarked_line(l, 0, &message),
		unmarked_line(l, end - 1, &last)) == 0) {
		first++;
		end--;
	}
	for (size_t i = first; i < end; i++) {
		unmarked_line(l, i, &message);
		pass_on(l, exchange,
		    json_string_value(json_array_get(lines, i)), &message);
	}
	l->console.no_echo = true;
	flush(l, exchange);
	finish(l, exchange, ANSWER_WHOLE);
}

static bool
ends_by_silence(struct ledger *l, const struct exchange *exchange)
{
	if (l->console.echoes)
		return false;
	if (json_array_size(exchange->asking.texts) == 0)
		return !exchange->opens && is_quiet(l) &&
		    is_due(l, exchange->since + paces(l, 1));
	return !exchange->asking.counted &&
	    json_array_size(l->console.unmarked) > 0 && is_quiet(l);
}

static void
give_up(struct ledger *l, struct exchange *exchange)
{
	if (exchange->serial != 0 && !l->console.echoes) {
		l->console.no_echo = true;
		l->console.mute = !l->console.spoke && !l->options.shared;
		learn_abilities(l);
		flush(l, exchange);
	}
	finish(
	    l, exchange, exchange->serial != 0 ? ANSWER_LATE : ANSWER_UNSENT);
}

static void
see_to(struct ledger *l, struct exchange *exchange)
{
	if (exchange->serial == 0 && may_send(l, exchange))
		send_exchange(l, exchange);
	if (exchange->closed_at != 0) {
		if (is_due(l,
			exchange->closed_at +
			    paces(l, outputs_arriving(l) ? ANSWER_PACES : 1)))
			finish(l, exchange, ANSWER_WHOLE);
	} else if (exchange->serial != 0 && l->traits.is_station) {
		finish(l, exchange, ANSWER_WHOLE);
	} else if (exchange->serial != 0 && ends_by_silence(l, exchange)) {
		finish_unmarked(l, exchange);
	} else if (is_overdue(l, exchange)) {
		give_up(l, exchange);
	}
}

/* JES2 prints no messages on a printer that has no separators. */
static bool
seems_mute(struct ledger *l)
{
	const struct exchange *head = TAILQ_FIRST(&l->console.queue);
	uint64_t since =
	    head != NULL && head->serial != 0 ? head->since : l->sent_at;

	return l->bare_printers != 0 && !l->console.spoke &&
	    !l->console.exists && !l->console.mute &&
	    l->traits.gives_receipts && since >= l->well_at &&
	    is_due(l, since + paces(l, 1)) && has_idled(l, 1);
}

void
console_run(struct ledger *l)
{
	struct exchange *exchange, *next;

	if (seems_mute(l)) {
		l->console.mute = true;
		learn_abilities(l);
		TAILQ_FOREACH_SAFE(exchange, &l->console.queue, link, next)
			if (exchange->asking.counted)
				give_up(l, exchange);
		l->again = true;
	}

	TAILQ_FOREACH_SAFE(exchange, &l->console.queue, link, next)
		see_to(l, exchange);
}
