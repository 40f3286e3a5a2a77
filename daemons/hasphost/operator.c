#include <sys/stat.h>

#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <hasp/alloc.h>
#include <hasp/io.h>

#include "command.h"
#include "fault.h"
#include "initiator.h"
#include "operator.h"
#include "options.h"
#include "units.h"

static int input = -1;
static char line[TEXT_SIZE];
static size_t length;

void
operator_open(const char *path)
{
	struct stat st;

	if (strcmp(path, "-") == 0) {
		input = STDIN_FILENO;
		return;
	}
	if ((mkfifo(path, 0600) == -1 && errno != EEXIST) ||
	    stat(path, &st) == -1)
		err(1, "cannot make %s", path);
	/* As its own writer, it outlasts the others that come and go. */
	input = open(path,
	    (S_ISFIFO(st.st_mode) ? O_RDWR : O_RDONLY) | O_NONBLOCK |
		O_CLOEXEC);
	if (input == -1)
		err(1, "cannot open %s", path);
}

int
operator_fd(void)
{
	return input;
}

/* Reads a deck at the central site, so that the remote gets output unasked. */
static bool
read_deck(const char *path)
{
	struct reader reader = { .name = "READER1", .central = true };
	uint8_t data[TEXT_COLUMNS];
	struct record card = { .control = CONTROL_PLAIN, .data = data };
	FILE *deck = fopen(path, "re");
	char text[TEXT_SIZE];
	bool room = true;

	if (deck == NULL)
		return false;
	while (room && fgets(text, sizeof(text), deck) != NULL) {
		text[strcspn(text, "\r\n")] = text[CARD_COLUMNS] = '\0';
		card.length = (uint16_t)text_to_ebcdic(data, text);
		room = reader_card(&reader, &card) != CARD_NO_ROOM;
	}
	reader_end(&reader);
	fclose(deck);
	return room;
}

static bool
cold_start(const char *none)
{
	if (*none != '\0')
		return false;
	units_let_go();
	units.restarting = true;
	console_say(TO_LOG, NULL, 493, "JES2  COLD-START IS IN PROGRESS");
	initiator_forget();
	jobs_forget();
	console_forget();
	return true;
}

static bool
set_number(const char *text)
{
	unsigned number = (unsigned)strtonum(text, 1, options.last_job, NULL);

	if (number != 0)
		jobs_number_from(number);
	return number != 0;
}

/* What the operator can do that JES2 has no command for. */
static const struct {
	const char *word;
	bool (*take)(const char *operand);
} words[] = {
	{ "cold", cold_start },
	{ "fault", fault_arm },
	{ "number", set_number },
	{ "read", read_deck },
};

static void
obey_word(char *operand)
{
	char *word = operand;

	operand += strcspn(operand, " ");
	if (*operand != '\0')
		*operand++ = '\0';
	for (size_t i = 0; i < NITEMS(words); i++) {
		if (strcmp(word, words[i].word) != 0)
			continue;
		if (words[i].take(operand))
			console_say(TO_CENTRAL, NULL, 0, "OK");
		else
			console_say(TO_CENTRAL, NULL, 0,
			    "%-9.9s INVALID OPERAND", text_upper(word));
		return;
	}
	console_say(TO_CENTRAL, NULL, 0, "%-9.9s INVALID COMMAND", word);
}

static void
obey(void)
{
	line[length] = '\0';
	length = 0;
	if (line[0] == '$')
		command_run(line, TO_CENTRAL);
	else if (line[0] != '\0' && line[0] != '#')
		obey_word(line);
}

void
operator_read(void)
{
	char bytes[1024];
	ssize_t size = read(input, bytes, sizeof(bytes));

	for (ssize_t i = 0; i < size; i++) {
		if (bytes[i] == '\n')
			obey();
		else if (length < sizeof(line) - 1 && bytes[i] != '\r')
			line[length++] = bytes[i];
	}
	if (size == 0 || (size == -1 && errno != EAGAIN && errno != EINTR)) {
		obey();
		io_close(&input);
	}
}
