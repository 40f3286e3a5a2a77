#include <stdlib.h>
#include <string.h>

#include <hasp/alloc.h>

#include "paper.h"
#include "sieve.h"

/* More than may come before a log; no part begins with so many blank lines. */
#define MAX_HELD 1000

/* JES2 turns the page after so many lines, or one more, as it is shipped. */
#define HOST_PAGE_LINES 60

struct held {
	struct record record;
	uint8_t *data;
};

int
listing_parse_part(
    const char *text, enum listing_part *part, struct error *error)
{
	static const char *const names[] = { [LISTING_ALL] = "all",
		[LISTING_LOG] = "log",
		[LISTING_JCL] = "jcl",
		[LISTING_MESSAGES] = "messages",
		[LISTING_OUTPUT] = "output",
		[LISTING_NONE] = "none" };

	for (*part = LISTING_ALL; *part <= LISTING_NONE; ++*part)
		if (strcmp(text, names[*part]) == 0)
			return 0;
	return error_set(error,
	    "--show takes output, log, jcl, messages, all or none, not \"%s\"",
	    text);
}

/* A blank record that skips is only motion, unless it is the page's last line.
 */
static bool
only_turns(const struct sieve *sieve, const struct record *record)
{
	return paper_turns(record) && paper_blank(record) && !sieve->in_line &&
	    sieve->page_lines + 1 < HOST_PAGE_LINES;
}

static int
pass(struct sieve *sieve, const struct record *record, struct error *error)
{
	const struct join_options *options = sieve->options;
	const bool turns = paper_turns(record);
	const bool unwanted = only_turns(sieve, record);
	struct record line = *record;

	if (!options->unpaged || options->show == LISTING_ALL)
		return options->put(options->context, record, error);
	sieve->page_lines = turns ? 0 : sieve->page_lines + 1;
	sieve->in_line = record->control == CONTROL_PLAIN;
	if (turns)
		line.control =
		    CONTROL_SPACE(1) | (record->control & CONTROL_BEFORE);
	return unwanted ? 0 : options->put(options->context, &line, error);
}

static void
hold(struct sieve *sieve, const struct record *record)
{
	struct held *held;

	if (sieve->held == NULL)
		sieve->held = xcalloc(MAX_HELD, sizeof(*sieve->held));
	held = &sieve->held[sieve->count++];
	held->record = *record;
	held->record.data = held->data = xcalloc(record->length, 1);
	memcpy(held->data, record->data, record->length);
}

static int
release(struct sieve *sieve, enum listing_part part, struct error *error)
{
	int result = 0;

	for (size_t i = 0; i < sieve->count; i++) {
		if (result == 0 && part == sieve->options->show)
			result = pass(sieve, &sieve->held[i].record, error);
		free(sieve->held[i].data);
	}
	sieve->count = 0;
	return result;
}

int
sieve_put(struct sieve *sieve, const struct record *record,
    enum listing_part part, struct error *error)
{
	const enum listing_part show = sieve->options->show;

	if (show == LISTING_NONE)
		return 0;
	if (show == LISTING_ALL || paper_setup(record))
		return pass(sieve, record, error);
	if (part == LISTING_NONE)
		return 0;
	if (part == LISTING_ALL) {
		hold(sieve, record);
		return sieve->count < MAX_HELD ? 0 : sieve_finish(sieve, error);
	}
	if (release(sieve, part, error) == -1)
		return -1;
	return part == show ? pass(sieve, record, error) : 0;
}

int
sieve_finish(struct sieve *sieve, struct error *error)
{
	return release(sieve, LISTING_OUTPUT, error);
}

void
sieve_free(struct sieve *sieve)
{
	for (size_t i = 0; i < sieve->count; i++)
		free(sieve->held[i].data);
	free(sieve->held);
}
