/* What the checkout's job shows of the remote's printer and punch. */
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>

#include <hasp/alloc.h>
#include <hasp/doc.h>
#include <hasp/io.h>

#include "job.h"

#define FULL_WIDTH 132
#define USUAL_WIDTH 120 /* of a remote, unless JES2 is told otherwise */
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
	bool printed, punched, laced;
	bool elsewhere;		  /* one went to a command, or cannot be read */
	int64_t separator, ruler; /* the widths */
	unsigned cards_whole;	  /* a bit for each byte card */
	unsigned remote;	  /* as its separators name it, or 0 */
	char *listing;		  /* the one with the ruler */
};

static void
examine_print(const json_t *output, const char *text, struct findings *found)
{
	const char *ruler = strstr(text, RULER_START);
	const char *device = doc_text(output, "device");

	found->printed = true;
	if (doc_number(output, "separator") > found->separator)
		found->separator = doc_number(output, "separator");
	if (device[0] == 'R' && strchr(device, '.') != NULL)
		found->remote = (unsigned)strtoul(device + 1, NULL, 10);
	if (ruler != NULL && found->listing == NULL) {
		found->ruler = (int64_t)strcspn(ruler, "\r\n\f");
		found->listing = xstrdup(text);
	}
}

static void
examine(const struct trial *trial, const json_t *output, struct findings *found)
{
	size_t size;
	char *bytes = read_output(output, &size);

	found->elsewhere |= size == 0;
	if (doc_is(output, "kind", "punch")) {
		found->punched = true;
		found->laced |= doc_number(output, "separator") > 0;
		for (unsigned i = 0; i < BYTE_CARDS; i++)
			if (memmem(bytes, size, trial->cards[i],
				CARD_COLUMNS) != NULL)
				found->cards_whole |= 1U << i;
	} else {
		examine_print(output, bytes, found);
	}
	free(bytes);
}

/* A dedicated line is one remote's, whatever name the sign-on card has. */
static void
judge_remote(struct check *check, const struct findings *found)
{
	if (found->remote == 0 || found->remote == check->recipe.remote)
		return;
	check->recipe = recipe_for(check->line, found->remote);
	say(check, NOTE,
	    "the remote in use is RMT%u, as the host ignores the name %s on this line",
	    found->remote, check->line->remote);
}

/*
 * A host that only copies the card still shows its width in the separator,
 * whose columns 119 and 120 are blank.
 */
static int64_t
printer_width(const struct findings *found)
{
	if (found->ruler != 0 && found->ruler != CARD_COLUMNS)
		return found->ruler;
	return found->separator == USUAL_WIDTH - 2 ? USUAL_WIDTH :
						     found->separator;
}

static void
judge_printer(struct check *check, const struct findings *found)
{
	unsigned remote = check->recipe.remote;
	int64_t width = printer_width(found);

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
	    "take NOSEP off R%u.PR1, and keep &TPIDCT above 0; "
	    "or enter $TR%u.PR1,S=Y",
	    remote, remote);
}

static void
explain_no_punch(struct check *check, const json_t *job)
{
	unsigned remote = check->recipe.remote;
	char start[ORDER_SIZE];

	if (check->line->hercules && check_trouble(check, OUTPUT_TROUBLES))
		return;
	say(check, FAULT, "no punch: the job's cards did not come back%s%s",
	    doc_is(job, "note", "") ? "" : "; ", doc_text(job, "note"));
	if (check->line->hercules)
		say(check, CURE,
		    "start the punch at the MVS console, for class B; see that the stream's "
		    "device and ebcdic agree with Hercules'; without lace cards it needs console-log");
	else
		say(check, CURE,
		    "put NUMPU=1 on RMT%u and R%u.PU1 START in JES2's "
		    "parameters; if they are there, enter %s, and "
		    "see that it takes class B",
		    remote, remote, check_start_command(check, "PU1", start));
}

static void
explain_changed(struct check *check)
{
	say(check, FAULT, "not transparent: punched bytes come back changed");
	if (check->line->hercules)
		say(check, CURE,
		    "set ebcdic on just those streams whose devices Hercules does not translate");
	else
		say(check, CURE,
		    "put TRANSP on both LINEn and RMT%u in JES2's parameters",
		    check->recipe.remote);
}

static void
judge_punch(
    const struct trial *trial, const json_t *job, const struct findings *found)
{
	struct check *check = trial->check;

	if (!trial->punches)
		say(check, NOTE, "no punch was tried, as the line has none");
	else if (!found->punched)
		explain_no_punch(check, job);
	else if (found->cards_whole != (1U << BYTE_CARDS) - 1)
		explain_changed(check);
	else if (!check->line->transparent)
		say(check, NOTE,
		    "the punch works; with transparent = false, binary "
		    "cards were not tried");
	else if (trial->cannot_send != NULL)
		say(check, NOTE,
		    "the punch works, but binary cards cannot pass: %s",
		    trial->cannot_send);
	else
		say(check, OK, "all 256 byte values came back from the punch");
	if (!found->punched || found->laced || check->line->hercules)
		return;
	say(check, NOTE,
	    "the punch has no separators, so its cards bear no name: jobs may have to take "
	    "turns, and cards whose owner cannot be proved are kept in job/");
	say(check, CURE, "take NOSEP off R%u.PU1, or enter $TR%u.PU1,S=Y",
	    check->recipe.remote, check->recipe.remote);
}

static void
explain_no_listing(struct check *check, const json_t *job)
{
	if (check->line->hercules && check_trouble(check, OUTPUT_TROUBLES))
		return;
	say(check, FAULT, "no listing came: the job is %s%s%s",
	    doc_text(job, "state"), doc_is(job, "note", "") ? "" : "; ",
	    doc_text(job, "note"));
	if (check->line->hercules)
		say(check, CURE,
		    "at the host, start an initiator for class A, and a printer for class A with "
		    "separators; see that a stream follows that printer's file; or allow more "
		    "time with --timeout");
	else
		say(check, CURE,
		    "at the host, start an initiator for class A ($SI), and the reader and "
		    "printer of RMT%u (or of the remote that this line is dedicated to) for "
		    "class A; or allow more time with --timeout",
		    check->recipe.remote);
}

/* False if the job did not get far enough for its outputs to tell anything. */
static bool
judge_run(struct check *check, const json_t *job)
{
	const json_t *result = json_object_get(job, "result");
	const json_t *messages = json_object_get(result, "messages");
	const char *why = json_string_value(json_array_get(messages, 0));

	if (json_is_object(result) && !doc_is(result, "kind", "unknown") &&
	    (!doc_is(result, "kind", "cc") ||
		doc_number(result, "code") != 0)) {
		say(check, FAULT, "the job failed: %s %s",
		    doc_text(result, "text"), why != NULL ? why : "");
		say(check, CURE,
		    "give a user and password in job-operands, or with --job-card a JOB card "
		    "that this host accepts");
		return false;
	}
	say(check, OK, "the job ran, as JOB %d",
	    (int)doc_number(job, "number"));
	return true;
}

static void
judge_outputs(
    const struct trial *trial, const json_t *job, const struct findings *found)
{
	struct check *check = trial->check;

	if (found->elsewhere) {
		say(check, NOTE,
		    "the output was not examined: its stream is assigned elsewhere");
		return;
	}
	if (check->line->hercules)
		judge_page(check, found->listing != NULL ? found->listing : "");
	else
		judge_printer(check, found);
	judge_punch(trial, job, found);
}

bool
judge_job(const struct trial *trial, const json_t *job)
{
	const json_t *outputs = json_object_get(job, "outputs");
	struct findings found = { .printed = false };

	for (size_t i = 0; i < json_array_size(outputs); i++)
		examine(trial, json_array_get(outputs, i), &found);
	judge_remote(trial->check, &found);
	if (!found.printed)
		explain_no_listing(trial->check, job);
	else if (judge_run(trial->check, job))
		judge_outputs(trial, job, &found);
	free(found.listing);
	return found.printed;
}
