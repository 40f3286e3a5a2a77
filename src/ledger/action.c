/* The actions that a ledger gives out, and its sense of time. */
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include <hasp/alloc.h>

#include "records.h"

#define TEXT_SIZE 4096
#define LAZY_SYNC_MS 100

void
act(struct ledger *l, struct ledger_action action)
{
	if (l->nactions == l->action_space) {
		l->action_space = 2 * l->action_space + 32;
		l->actions = xreallocarray(
		    l->actions, l->action_space, sizeof(*l->actions));
	}
	l->actions[l->nactions++] = action;
}

bool
ledger_next(struct ledger *l, struct ledger_action *action)
{
	if (l->first_action == l->nactions) {
		l->first_action = l->nactions = 0;
		return false;
	}
	*action = l->actions[l->first_action++];
	return true;
}

void
act_request(struct ledger *l, json_t *request)
{
	act(l,
	    (struct ledger_action){ .kind = LEDGER_REQUEST, .body = request });
}

void
act_say(struct ledger *l, enum ledger_action_kind kind, const char *format, ...)
{
	char text[TEXT_SIZE];
	va_list ap;

	va_start(ap, format);
	vsnprintf(text, sizeof(text), format, ap);
	va_end(ap);
	act(l,
	    (struct ledger_action){ .kind = kind, .body = doc_string(text) });
}

uint64_t
mark_records(struct ledger *l, bool hurry)
{
	uint64_t when = hurry ? 0 : l->now + LAZY_SYNC_MS;

	if (when < l->sync_at)
		l->sync_at = when;
	return l->syncs + 1;
}

bool
is_stored(const struct ledger *l, uint64_t mark)
{
	return l->syncs >= mark;
}

bool
is_due(struct ledger *l, uint64_t when)
{
	if (when > l->now && when < l->wake_at)
		l->wake_at = when;
	return when <= l->now;
}

bool
is_up(const struct ledger *l)
{
	return l->line == LINE_UP || l->line == LINE_HINDERED;
}

uint64_t
paces(const struct ledger *l, unsigned count)
{
	/* JES2 ticks each second, but lets a terminal's line rest for three. */
	return (uint64_t)count * (l->options.takes_turns ? 4000 : 1000);
}

bool
outputs_arriving(const struct ledger *l)
{
	return !TAILQ_EMPTY(&l->outputs[OUTPUT_ARRIVING]) ||
	    !TAILQ_EMPTY(&l->outputs[OUTPUT_UNREAD]);
}

/* Silence tells nothing unless the host was free to speak. */
bool
has_idled(struct ledger *l, unsigned count)
{
	if (l->line != LINE_UP || outputs_arriving(l) ||
	    (l->options.shared && !l->console.flushed) ||
	    (l->options.takes_turns &&
		l->counts[JOB_SENDING] + l->counts[JOB_ENDING] > 0))
		return false;
	return is_due(l, l->printed_at + paces(l, count));
}

bool
can_spell(const struct ledger *l, enum order_kind kind)
{
	return (l->orders & 1U << kind) != 0;
}

void
learn_abilities(struct ledger *l)
{
	char text[ORDER_SIZE];

	l->traits = dialect_traits(l->options.dialect);
	l->traits.gives_receipts &= !l->console.mute;
	l->orders = 0;
	for (enum order_kind kind = 0; kind <= ORDER_SET_CLASSES; kind++)
		if (l->options.commands && !l->traits.is_station &&
		    dialect_spell(l->options.dialect,
			(struct order){ .kind = kind, .word = "A" }, text))
			l->orders |= 1U << kind;
	l->can_ask = can_spell(l, ORDER_SHOW) && !l->console.mute;
}

bool
route_is_away(const struct ledger *l, const char *route)
{
	const char *ours = l->options.shared ? l->traits.central : l->remote;
	size_t length = strlen(route);

	return length > 0 && *ours != '\0' &&
	    (strncmp(ours, route, length) != 0 ||
		(ours[length] != '\0' && ours[length] != '.'));
}

/* SplitMix64: tags need only differ, and a test must be able to repeat them. */
uint32_t
next_random(struct ledger *l)
{
	uint64_t mixed = l->random += 0x9e3779b97f4a7c15;

	mixed = (mixed ^ mixed >> 30) * 0xbf58476d1ce4e5b9;
	mixed = (mixed ^ mixed >> 27) * 0x94d049bb133111eb;
	return (uint32_t)(mixed >> 32);
}
