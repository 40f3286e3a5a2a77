/* A host of which little is known: what it says, the line's patterns tell. */
#include "kind.h"

static const char *const words[PHRASES] = {
	[PHRASE_ACKNOWLEDGED] = "",
	[PHRASE_SKIPPING] = "",
	[PHRASE_FORMS] = "",
	[PHRASE_TAGGED] = "",
	[PHRASE_RUNS] = "",
	[PHRASE_HAS_RUN] = "",
	[PHRASE_PRINTS] = "",
	[PHRASE_PURGED] = "",
	[PHRASE_PAUSED] = "",
	[PHRASE_COLD_START] = "",
	[PHRASE_WARM_START] = "",
	[PHRASE_DROPPED] = "",
	[PHRASE_MARKER] = "{any}$UX{tag} {any}",
	[PHRASE_OPERATOR] = "",
	[PHRASE_NOT_FOUND] = "",
	[PHRASE_REPLY] = "{text}",
	[PHRASE_READING] = "",
	[PHRASE_AWAITING_EXECUTION] = "",
	[PHRASE_EXECUTING] = "",
	[PHRASE_AWAITING_OUTPUT] = "",
	[PHRASE_OUTPUT_QUEUED] = "",
	[PHRASE_ON_DEVICE] = "",
	[PHRASE_AWAITING_PURGE] = "",
	[PHRASE_GATED] = "",
	[PHRASE_HELD_SETS] = "",
	[PHRASE_READY_SETS] = "",
	[PHRASE_CLASSES] = "",
	[PHRASE_START] = "",
	[PHRASE_CONT] = "",
	[PHRASE_END] = "",
	[PHRASE_BACKSPACED] = "",
	[PHRASE_FORWARD_SPACED] = "",
	[PHRASE_UNREADABLE] = "",
	[PHRASE_INTERRUPTED] = "",
	[PHRASE_RESTARTED] = "",
	[PHRASE_CANCELLED] = "",
	[PHRASE_LOG] = "",
	[PHRASE_STATISTICS] = "",
};

static int
spell(const struct order *order, char *text)
{
	if (order->kind == ORDER_MARK || order->kind == ORDER_CANCEL ||
	    order->kind == ORDER_PURGE || order->kind == ORDER_START)
		return jes2_spell(order, text);
	return 0;
}

const struct dialect_kind plain_kind = {
	.name = "plain",
	.words = words,
	.traits = { .runs_jobs = true, .shows_results = true },
	.spell = spell,
	.judge = jes2_judge,
};
