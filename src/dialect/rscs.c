/*
 * VM/370's RSCS, from its users' guides.  It moves files and runs no jobs, and
 * says nothing of a deck that it takes.  Its messages start DMTxxxnnns.
 */
#include <stdio.h>
#include <string.h>

#include "kind.h"

#define USER_AT 9 /* on the ID card, counting from 0 */
#define USER_LENGTH 8

static const char *const words[PHRASES] = {
	[PHRASE_CONSOLE] = "DMT{word} {any}",
	[PHRASE_SKIPPING] = "DMT{word}934{any}",
	[PHRASE_OPERATOR] = "DMT{word}170I {text}|DMT{word}171I {text}",
	[PHRASE_REPLY] = "{text}",
};

/* Number 905 confirms the sign-on, and answers no command. */
static void
read_message(const char *line, struct message *message)
{
	if (pattern_match("DMT{word}905I {any}", line, NULL)) {
		message->kind = MESSAGE_OTHER;
		message->answer = false;
	}
}

static int
spell(const struct order *order, char *text)
{
	if (order->kind != ORDER_ACTIVE)
		return 0;
	return snprintf(text, ORDER_SIZE, "QUERY SYSTEM");
}

/* No other command starts as QUERY does. */
static enum command_kind
judge(const char *plain, unsigned *number)
{
	*number = 0;
	return *plain == 'Q' ? COMMAND_DISPLAY : COMMAND_OTHER;
}

static const char *
first_card_fault(const char *card)
{
	if (strncmp(card, "ID       ", USER_AT) == 0) {
		size_t length = strcspn(card + USER_AT, " ");

		if (length > 0 && length <= USER_LENGTH)
			return NULL;
	}
	return "RSCS needs an ID card first, with ID in columns 1-2 and a user "
	       "of up to 8 characters from column 10; else it runs the cards "
	       "as commands";
}

/* DMTSML, which serves multileaving, takes JES2's card; DMTNPT has its own. */
static size_t
sign_on(const struct line *line, struct card_text cards[SIGNON_CARDS])
{
	const char *password = *line->line_password != '\0' ?
	    line->line_password :
	    line->remote_password;

	if (line->protocol == LINK_MULTILEAVING)
		return 0;
	snprintf(cards[0].text, sizeof(cards[0].text),
	    "SIGNON %s %s%s%s PCHY%s%s", line->remote,
	    link_protocol_name(line->protocol),
	    line->protocol == LINK_3780 ? " B512 P120" : "",
	    line->transparent ? " TRSY" : "", *password != '\0' ? " PWD=" : "",
	    password);
	return 1;
}

const struct dialect_kind rscs_kind = {
	.name = "rscs",
	.words = words,
	.foreign = true,
	.traits = { .decks = DECKS_VM },
	.spell = spell,
	.judge = judge,
	.display_start = "QUERY ",
	.command_card = "",
	.signoff_card = "none",
	.habits = { .waits_wholly = true },
	.read = read_message,
	.first_card_fault = first_card_fault,
	.sign_on = sign_on,
};
