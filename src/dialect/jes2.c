/* JES2's commands. */
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "kind.h"

#define NAME_CHARACTERS "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789$#@"
#define LAST_NUMBER 9999999

/* Each is its start, the job's number or the word, and its end. */
static const struct {
	const char *start, *end;
} forms[] = {
	[ORDER_SHOW] = { "$DJ", "" },
	[ORDER_FIND] = { "$D'", "'" },
	[ORDER_SURVEY] = { "$DJ1-9999", "" },
	[ORDER_ACTIVE] = { "$DA", "" },
	[ORDER_MARK] = { "$UX", "" },
	[ORDER_CANCEL] = { "$CJ", "" },
	[ORDER_PURGE] = { "$CJ", ",P" },
	[ORDER_UNGATE] = { "$TJ", ",S=ANY" },
	[ORDER_RUN] = { "$AJ", "" },
	[ORDER_COUNT_HELD] = { "$LJ", ",H" },
	[ORDER_COUNT_READY] = { "$LJ", "" },
	[ORDER_RELEASE] = { "$OJ", "" },
	[ORDER_START] = { "$S", "" },
	[ORDER_UNPAUSE] = { "$T", ",P=N" },
	[ORDER_SHOW_DEVICE] = { "$DU,", "" },
	[ORDER_SHOW_REMOTE] = { "$DU,RMT", "" },
	[ORDER_SHOW_PRINTER] = { "$DU,R", ".PR1" },
	[ORDER_LEND_PRINTER] = { "$TR", ".PR1,Q=" },
	[ORDER_SET_CLASSES] = { "$T", ",Q=" },
};

/* Words come from decks and from the line, and must not add a command. */
static bool
is_made_of(const char *word, const char *characters)
{
	return word == NULL ||
	    (*word != '\0' && word[strspn(word, characters)] == '\0');
}

static bool
is_about_remote(const struct order *order)
{
	return order->kind == ORDER_SHOW_REMOTE ||
	    order->kind == ORDER_SHOW_PRINTER ||
	    order->kind == ORDER_LEND_PRINTER;
}

/* The number in a device's name, such as R12.RD1; or 0. */
static unsigned
remote_of(const char *device)
{
	struct match match;

	return pattern_match(
		   "R{count}.{word}|RM{count}.{word}", device, &match) ?
	    match_number(&match, FIELD_COUNT) :
	    0;
}

int
jes2_spell(const struct order *order, char *text)
{
	const char *start = forms[order->kind].start;
	const char *end = forms[order->kind].end;
	const char *classes = order->classes != NULL ? order->classes : "";
	unsigned number =
	    is_about_remote(order) ? remote_of(order->word) : order->number;

	if (!is_made_of(order->word,
		order->kind == ORDER_FIND ? NAME_CHARACTERS :
					    NAME_CHARACTERS ".") ||
	    !is_made_of(order->classes, NAME_CHARACTERS))
		return 0;
	if (number != 0)
		return snprintf(
		    text, ORDER_SIZE, "%s%u%s%s", start, number, end, classes);
	return is_about_remote(order) ?
	    0 :
	    snprintf(text, ORDER_SIZE, "%s%s%s%s", start,
		order->word != NULL ? order->word : "", end, classes);
}

enum command_kind
jes2_judge(const char *plain, unsigned *number)
{
	unsigned long job;
	char *end;

	/* A semicolon starts a second command, and $DM is not a display. */
	if (strchr(plain, ';') != NULL)
		return COMMAND_OTHER;
	if (strncmp(plain, "$D", 2) == 0 && plain[2] != 'M')
		return COMMAND_DISPLAY;
	if (strncmp(plain, "$CJ", 3) != 0 || !isdigit((unsigned char)plain[3]))
		return COMMAND_OTHER;
	job = strtoul(plain + 3, &end, 10);
	if (job > LAST_NUMBER || (*end != '\0' && strcmp(end, ",P") != 0))
		return COMMAND_OTHER;
	*number = (unsigned)job;
	return COMMAND_CANCEL;
}

const struct dialect_kind jes2_kind = {
	.name = "jes2",
	.words = jes2_words,
	.traits = { .runs_jobs = true,
	    .shows_results = true,
	    .takes_tags = true,
	    .lists_halves = true,
	    .resumes_first = true,
	    .print_classes = "A",
	    .punch_classes = "BK",
	    .central = "LOCAL",
	    .central_printer = "PRT1",
	    .central_punch = "PUN1" },
	.spell = jes2_spell,
	.judge = jes2_judge,
};
