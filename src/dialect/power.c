/*
 * POWER/VS, the spooler of DOS/VS, from its users' guides.  It serves a 3780,
 * so its commands are cards and its messages come on the printer.
 */
#include <stdio.h>
#include <string.h>

#include "kind.h"

#define CARD "* .. "
#define DIGITS "0123456789"

static const char *const words[PHRASES] = {
	[PHRASE_CONSOLE] = "1Q{word} {any}|1R{word} {any}",
	[PHRASE_REPLY] = "{text}",
};

static int
spell(const struct order *order, char *text)
{
	if (order->kind != ORDER_ACTIVE)
		return 0;
	return snprintf(text, ORDER_SIZE, "D RDR");
}

/* D is DISPLAY, but DELETE starts so too. */
static enum command_kind
judge(const char *plain, unsigned *number)
{
	*number = 0;
	return plain[0] == 'D' && plain[1] != 'E' ? COMMAND_DISPLAY :
						    COMMAND_OTHER;
}

/* A remote is known by its number alone, and its printer must be started. */
static size_t
sign_on(const struct line *line, struct card_text cards[SIGNON_CARDS])
{
	const char *number = strpbrk(line->remote, DIGITS);

	snprintf(cards[0].text, sizeof(cards[0].text), CARD "SIGNON %s %s",
	    number != NULL ? number : line->remote,
	    *line->line_password != '\0' ? line->line_password :
					   line->remote_password);
	strlcpy(cards[1].text, CARD "S LST", sizeof(cards[1].text));
	return 2;
}

const struct dialect_kind power_kind = {
	.name = "power",
	.words = words,
	.foreign = true,
	.traits = { .runs_jobs = true, .decks = DECKS_ANY },
	.spell = spell,
	.judge = judge,
	.display_start = "D ",
	.command_card = CARD,
	.signoff_card = CARD "SIGNOFF",
	.sign_on = sign_on,
};
