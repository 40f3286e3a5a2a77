/*
 * The Remote Batch Facility of CDC's NOS.  Its listings have no separators, but
 * its console announces each deck and each output by the job's sequence name.
 * Those four letters are kept as a number, in which AAAA is 1.
 */
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "kind.h"

#define LETTERS "ABCDEFGHIJKLMNOPQRSTUVWXYZ"
#define RADIX 26
#define JSN_LENGTH 4

/* Lines that answer no command: the log-in banner, the prompt, a file's end. */
#define UNASKED                                                   \
	"WELCOME TO THE NOS {any}|COPYRIGHT {any}|"               \
	"{count}/{count}/{count}. {any}|{word} - CYBER {any}|"    \
	"RBF VER {any}|READY|READY.|{count} PRU-S|END LP{count}|" \
	"END CP{count}|END PL{count}"

static const char *const words[PHRASES] = {
	[PHRASE_COLUMNS] = "{time}. {text}",
	[PHRASE_ACKNOWLEDGED] = "{device} JOB NAME {name} ENTERED INPUT QUEUE",
	[PHRASE_REPLY] = "{text}",
};

/* 0 unless the text starts with a sequence name. */
static unsigned
number_of(const char *jsn)
{
	unsigned number = 0;

	if (strspn(jsn, LETTERS) != JSN_LENGTH)
		return 0;
	for (size_t i = 0; i < JSN_LENGTH; i++)
		number = number * RADIX + (unsigned)(jsn[i] - 'A');
	return number + 1;
}

static const char *
jsn_of(unsigned number, char jsn[JSN_LENGTH + 1])
{
	number--;
	jsn[JSN_LENGTH] = '\0';
	for (size_t i = JSN_LENGTH; i-- > 0; number /= RADIX)
		jsn[i] = LETTERS[number % RADIX];
	return jsn;
}

static void
name_job(unsigned number, char text[JOB_WORD_SIZE])
{
	char jsn[JSN_LENGTH + 1];

	snprintf(text, JOB_WORD_SIZE, "JOB %s", jsn_of(number, jsn));
}

/* The unit of a device such as LP1, if it is of that kind; else 0. */
static unsigned
unit_of(const char *device, const char *kind)
{
	if (strlen(device) != 3 || strncmp(device, kind, 2) != 0 ||
	    device[2] < '1' || device[2] > '0' + STREAM_UNITS)
		return 0;
	return (unsigned)(device[2] - '0');
}

static void
read_sending(const struct match *match, struct message *message)
{
	struct message sending = { .kind = MESSAGE_SENDING };
	char jsn[JOB_NAME_SIZE];
	unsigned unit;

	match_text(match, FIELD_DEVICE, sending.device, sizeof(sending.device));
	match_text(match, FIELD_NAME, jsn, sizeof(jsn));
	sending.job.number = number_of(jsn);
	if ((unit = unit_of(sending.device, "LP")) != 0)
		sending.stream = STREAM(STREAM_PRINTER, unit);
	else if ((unit = unit_of(sending.device, "CP")) != 0)
		sending.stream = STREAM(STREAM_PUNCH, unit);
	if (sending.stream != 0 && sending.job.number != 0)
		*message = sending;
}

static void
read_message(const char *line, struct message *message)
{
	struct match match;

	if (message->kind == MESSAGE_ACKNOWLEDGED) {
		message->job =
		    (struct job_id){ .number = number_of(message->job.name) };
		message->reader = unit_of(message->device, "CR");
		if (message->job.number == 0)
			message->kind = MESSAGE_OTHER;
	} else if (pattern_match(
		       "{time}. {device} JOB NAME {name}", line, &match)) {
		read_sending(&match, message);
	} else if (message->kind == MESSAGE_REPLY &&
	    pattern_match(UNASKED, message->text, NULL)) {
		message->kind = MESSAGE_OTHER;
		message->answer = false;
	}
}

static int
spell(const struct order *order, char *text)
{
	char jsn[JSN_LENGTH + 1];

	if (order->kind == ORDER_ACTIVE)
		return snprintf(text, ORDER_SIZE, "DISPLAY,DEV");
	if (order->kind == ORDER_PURGE && order->number != 0)
		return snprintf(text, ORDER_SIZE, "PURGE,JOB=%s,ALL",
		    jsn_of(order->number, jsn));
	return 0;
}

static enum command_kind
judge(const char *plain, unsigned *number)
{
	static const char purge[] = "PURGE,JOB=";
	const size_t length = sizeof(purge) - 1;

	if (strncmp(plain, "DISPLAY", strlen("DISPLAY")) == 0)
		return COMMAND_DISPLAY;
	if (strncmp(plain, purge, length) != 0 ||
	    number_of(plain + length) == 0 ||
	    strcmp(plain + length + JSN_LENGTH, ",ALL") != 0)
		return COMMAND_OTHER;
	*number = number_of(plain + length);
	return COMMAND_CANCEL;
}

/* DtCyber's sample jobs mark their records so. */
static const char *
mark_card(const char *word)
{
	if (strcasecmp(word, "eor") == 0)
		return "/*EOR";
	return strcasecmp(word, "eoi") == 0 ? "/*EOI" : NULL;
}

const struct dialect_kind nos_kind = {
	.name = "nos",
	.words = words,
	.foreign = true,
	.traits = { .runs_jobs = true,
	    .names_outputs = true,
	    .receipts_end = true,
	    .decks = DECKS_ANY },
	.spell = spell,
	.judge = judge,
	.display_start = "DISPLAY,",
	.command_card = "",
	.signoff_card = "none",
	.habits = { .naks_repeats = true },
	.read = read_message,
	.name_job = name_job,
	.mark_card = mark_card,
};
