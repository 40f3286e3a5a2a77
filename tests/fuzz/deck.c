/*
 * A file given to send, which is not trusted.  Whatever send passes, haspqer
 * must take too, and find the same number of jobs in.
 */
#include <sys/ioctl.h>

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <hasp/gather.h>

#include "../support/images.h"

int LLVMFuzzerInitialize(int *, char ***);
int LLVMFuzzerTestOneInput(const uint8_t *, size_t);

struct door {
	struct deck deck;
	bool open;
};

static struct gather_options options;

static void
report(void *context, const struct gather_fault *fault)
{
	(void)context;
	if (strpbrk(fault->text, "\033\r\b") != NULL)
		abort();
}

static int
begin(void *context, const struct line *line, const struct deck_rules *rules,
    struct error *error)
{
	struct door *door = context;

	(void)line, (void)error;
	deck_begin(&door->deck, rules);
	for (size_t i = 0; i < rules->operands.count; i++)
		door->deck.rules.operands.operand[i].replaces = false;
	door->open = true;
	return 0;
}

static int
put(void *context, const struct record *card, struct error *error)
{
	struct door *door = context;

	if (deck_add(&door->deck, card, NULL, error) > DECK_ODD)
		abort();
	return 0;
}

/* NOLINTBEGIN(readability-non-const-parameter): libFuzzer's prototype */
int
LLVMFuzzerInitialize(int *argc, char ***argv)
{
	static const char text[] =
	    "spool = /nowhere\nmax-cards = 500\n"
	    "line A { device = builtin }\n"
	    "line V { device = builtin decks = vm }\n"
	    "line O { device = builtin job-operands = \"USER=U,PASSWORD=P\" }\n"
	    "line C { device = builtin dialect = nos }\n"
	    "line N { device = builtin decks = any }\n";
	int terminal = open("/dev/tty", O_RDWR);
	struct error error;

	(void)argc, (void)argv;
	/* A deck may ask questions, which nobody is here to answer. */
	if (terminal != -1)
		ioctl(terminal, TIOCNOTTY);
	options = (struct gather_options){ .input_name = "(stdin)",
		.config = config_parse("/fuzz", text, strlen(text), &error),
		.listing = fopen("/dev/null", "w"),
		.report = report,
		.begin = begin,
		.put = put };
	if (options.config == NULL)
		abort();
	return 0;
}
/* NOLINTEND(readability-non-const-parameter) */

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static char list[] = "CLASS=B,COND=(4,LT)",
		    *const job[] = { list, NULL };
	struct door door = { .open = false };
	struct gather_result result;
	struct error error;
	int fd = image_file(data, size);

	lseek(fd, 0, SEEK_SET);
	dup2(fd, STDIN_FILENO);
	close(fd);
	options.context = &door;
	options.job = size % 2 == 0 ? NULL : job;
	gather(&options, (char *const[]){ NULL }, &result);
	if (result.faults == 0 &&
	    (deck_end(&door.deck, &error) == -1 ||
		door.deck.cards != result.cards ||
		json_array_size(door.deck.jobs) !=
		    json_array_size(result.jobs)))
		abort();
	if (door.open)
		deck_free(&door.deck);
	json_decref(result.jobs);
	return 0;
}
