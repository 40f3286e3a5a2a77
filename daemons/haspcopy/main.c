/* haspcopy: does errands for a line, with a user's own rights. */
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <hasp/alloc.h>
#include <hasp/clock.h>
#include <hasp/delivery.h>
#include <hasp/doc.h>
#include <hasp/process.h>

#include "charter.h"

/* A fresh one has the user's groups as they are now. */
#define MAX_ERRANDS 1000

static const char usage[] =
    "usage: haspcopy\n"
    "Only a running line starts this; see haspcopy(8).\n";

static const struct {
	const char *name;
	int (*admit)(struct errand *);
	json_t *(*run)(struct errand *);
} ops[] = {
	{ "file", charter_file, file_errand },
	{ "commit", charter_staged, commit_errand },
	{ "discard", charter_staged, discard_errand },
	{ "tell", charter_tell, tell_errand },
	{ "run", charter_run, run_errand },
	{ "submit", charter_submit, submit_errand },
};

static json_t *
perform(struct errand *errand)
{
	for (size_t i = 0; i < NITEMS(ops); i++)
		if (doc_is(errand->request, "op", ops[i].name))
			return ops[i].admit(errand) == 0 ? ops[i].run(errand) :
							   NULL;
	errand_fail(errand, "fault", "haspcopy has no op \"%s\"",
	    doc_text(errand->request, "op"));
	return NULL;
}

/* Returns whether another errand may follow. */
static bool
serve(struct channel *channel, json_t *request, unsigned count)
{
	struct errand errand = { channel, request, .cause = "fault",
		.first = count == 1 };
	json_t *answer = perform(&errand);
	bool again = errand.repeatable && count < MAX_ERRANDS;

	if (answer == NULL)
		answer = json_pack("{soss}", "error",
		    doc_string(errand.error.text), "cause", errand.cause);
	if (again)
		doc_set_flag(answer, "again", true);
	channel_send(channel, answer);
	json_decref(request);
	if (channel_drain(channel, CLOCK_NEVER) == -1)
		exit(1);
	return again;
}

int
main(int argc, char *argv[])
{
	struct channel *channel;
	const bool chartered =
	    argc == 2 && strcmp(argv[1], CHARTER_OPTION) == 0;
	unsigned count = 0;
	json_t *request;

	process_help(argc, argv, usage);
	if ((chartered ? charter_load() == -1 : argc != 1) ||
	    isatty(STDIN_FILENO)) {
		fputs(usage, stderr);
		return 2;
	}
	signal(SIGPIPE, SIG_IGN);
	signal(SIGXFSZ, SIG_IGN);
	channel = channel_open(STDIN_FILENO, DELIVERY_LIMIT);
	while ((request = channel_wait(channel, CLOCK_NEVER)) != NULL &&
	    serve(channel, request, ++count))
		continue;
	channel_close(channel);
	return count == 0;
}
