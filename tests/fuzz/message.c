/* Console lines in each dialect; the first of two is a pattern. */
#include <stdlib.h>
#include <string.h>

#include <hasp/alloc.h>
#include <hasp/message.h>

#include "../support/outputs.h"

int LLVMFuzzerTestOneInput(const uint8_t *, size_t);

static void
parse(const struct dialect *dialect, const char *text)
{
	struct message message;

	message_parse(dialect, text, &message);
	if (strnlen(message.job.name, JOB_NAME_SIZE) == JOB_NAME_SIZE ||
	    (message.kind == MESSAGE_OTHER && message.answer))
		abort();
}

static void
parse_with(char *own, const char *text)
{
	char line[] = "A", set[] = "jes2", name[] = "reply";
	struct error error;
	struct dialect *dialect =
	    dialect_open(&(struct line){ .name = line,
			     .dialect = set,
			     .patterns = &(struct pattern){ name, own },
			     .npatterns = 1 },
		&error);

	if (dialect != NULL)
		parse(dialect, text);
	dialect_close(dialect);
}

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	char *text = memcpy(xcalloc(size + 1, 1), data, size), *second = text;

	parse(outputs_dialect("jes2"), text);
	parse(outputs_dialect("hasp2"), text);
	parse(outputs_dialect("plain"), text);
	strsep(&second, "\n");
	if (second != NULL && strlen(text) < 100)
		parse_with(text, second);
	free(text);
	return 0;
}
