/* What the checkout's job shows of the remote's printer and punch. */
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>

#include <hasp/alloc.h>
#include <hasp/doc.h>
#include <hasp/io.h>
#include <hasp/status.h>

#include "job.h"

#define FULL_WIDTH 132
#define MAX_OUTPUT_SIZE (1U << 20)

/* The start of an output's file, to be freed; *size is 0 if there is none. */
static char *
read_output(const json_t *output, size_t *size)
{
	char *path = doc_bytes(output, "path");
	char *bytes = xcalloc(MAX_OUTPUT_SIZE + 1, 1);
	int fd = open(path, O_RDONLY | O_CLOEXEC);
	ssize_t got = fd != -1 ? io_read(fd, bytes, MAX_OUTPUT_SIZE) : 0;

	*size = got > 0 ? (size_t)got : 0;
	io_close(&fd);
	free(path);
	return bytes;
}

/* What the job's outputs show, taken together. */
struct findings {
	bool printed, punched;
	bool elsewhere;		  /* one went to a command, or cannot be read */
	int64_t separator, ruler; /* the widths */
	unsigned cards_whole;	  /* a bit for each byte card */
};

static void
examine(const struct trial *trial, const json_t *output, struct findings *found)
{
	size_t size;
	char *bytes = read_output(output, &size);
	const char *ruler = strstr(bytes, RULER_START);

	found->elsewhere |= size == 0;
	if (doc_is(output, "kind", "punch")) {
		found->punched = true;
		for (unsigned i = 0; i < BYTE_CARDS; i++)
			if (memmem(bytes, size, trial->cards[i],
				CARD_COLUMNS) != NULL)
				found->cards_whole |= 1U << i;
	} else {
		found->printed = true;
		if (doc_number(output, "separator") > found->separator)
			found->separator = doc_number(output, "separator");
		if (ruler != NULL)
			found->ruler = (int64_t)strcspn(ruler, "\r\n\f");
	}
	free(bytes);
}

/* A host that only copies the card still shows its width in the separator. */
static void
judge_printer(struct check *check, const struct findings *found)
{
	unsigned remote = check->recipe.remote;
	bool copied = found->ruler == 0 || found->ruler == CARD_COLUMNS;
	int64_t width = copied ? found->separator : found->ruler;

	if (width >= FULL_WIDTH) {
		say(check, OK, "the printer has all %d columns", FULL_WIDTH);
	} else if (width == 0) {
		say(check, NOTE, "the printer's width could not be told");
	} else {
		say(check, FAULT, "narrow printer: lines are cut at %d columns",
		    (int)width);
		say(check, CURE, "put R%u.PR1 PRWIDTH=%d in JES2's parameters",
		    remote, FULL_WIDTH);
	}
	if (found->separator > 0) {
		say(check, OK, "listings have separators");
		return;
	}
	say(check, FAULT,
	    "no separators: output is harder to match to its job, and to resume");
	say(check, CURE,
	    "take NOSEP off R%u.PR1 and R%u.PU1, and keep &TPIDCT above 0; "
	    "or enter $TR%u.PR1,S=Y",
	    remote, remote, remote);
}

static void
judge_punch(const struct trial *trial, const struct findings *found)
{
	struct check *check = trial->check;
	unsigned remote = check->recipe.remote;

	if (!found->punched) {
		say(check, FAULT,
		    "no punch: the job's cards did not come back");
		say(check, CURE,
		    "put NUMPU=1 on RMT%u and R%u.PU1 START in JES2's "
		    "parameters; if they are there, enter $SR%u.PU1, and "
		    "see that it takes class B",
		    remote, remote, remote);
	} else if (found->cards_whole != (1U << BYTE_CARDS) - 1) {
		say(check, FAULT,
		    "not transparent: punched bytes come back changed");
		say(check, CURE,
		    "put TRANSP on both LINEn and RMT%u in JES2's parameters",
		    remote);
	} else if (!check->line->transparent) {
		say(check, NOTE,
		    "the punch works; with transparent = false, binary "
		    "cards were not tried");
	} else if (trial->cannot_send != NULL) {
		say(check, NOTE,
		    "the punch works, but a binary card cannot be sent: %s",
		    trial->cannot_send);
	} else {
		say(check, OK, "all 256 byte values came back from the punch");
	}
}

/* False if the job did not get far enough for its outputs to tell anything. */
static bool
judge_run(struct check *check, const json_t *job, const struct findings *found)
{
	const json_t *result = json_object_get(job, "result");
	const json_t *messages = json_object_get(result, "messages");
	const char *why = json_string_value(json_array_get(messages, 0));

	if (!found->printed) {
		say(check, FAULT, "no listing came: the job is %s%s%s",
		    doc_text(job, "state"), doc_is(job, "note", "") ? "" : "; ",
		    doc_text(job, "note"));
		say(check, CURE,
		    "at the host, start an initiator for class A ($SI), and "
		    "R%u.RD1 and R%u.PR1 for class A; or allow more time "
		    "with --timeout",
		    check->recipe.remote, check->recipe.remote);
		return false;
	}
	if (result != NULL && !doc_is(result, "kind", "unknown") &&
	    (!doc_is(result, "kind", "cc") ||
		doc_number(result, "code") != 0)) {
		say(check, FAULT, "the job failed: %s %s",
		    doc_text(result, "text"), why != NULL ? why : "");
		say(check, CURE,
		    "give a JOB card that this host accepts with --job-card");
		return false;
	}
	say(check, OK, "the job ran, as JOB %d",
	    (int)doc_number(job, "number"));
	return true;
}

/* So that nothing of it is left waiting, here or at the host. */
static void
withdraw(const struct check *check, const json_t *job)
{
	struct error unsaid;

	if (!doc_is(job, "state", "delivered"))
		json_decref(status_call(check->task->config, check->line,
		    json_pack(
			"{ssss}", "op", "cancel", "job", doc_text(job, "id")),
		    &unsaid));
}

void
judge_job(const struct trial *trial, const json_t *job)
{
	const json_t *outputs = json_object_get(job, "outputs");
	struct findings found = { .printed = false };

	for (size_t i = 0; i < json_array_size(outputs); i++)
		examine(trial, json_array_get(outputs, i), &found);
	withdraw(trial->check, job);
	if (!judge_run(trial->check, job, &found))
		return;
	if (found.elsewhere) {
		say(trial->check, NOTE,
		    "the output was not examined: its stream is assigned elsewhere");
		return;
	}
	judge_printer(trial->check, &found);
	judge_punch(trial, &found);
}
