/* What is on a tape: its files, and then its data sets if it has labels. */
#include <inttypes.h>
#include <stdlib.h>

#include "tapesource.h"

#define SAMPLE_WIDTH 40

struct tally {
	uint64_t blocks, bytes;
	size_t shortest, longest;
	char sample[CODEPAGE_UTF8_SIZE(SAMPLE_WIDTH)];
};

static void
count_block(struct tally *tally, const struct source *source)
{
	const struct tape_source *state = source->state;
	size_t length = state->tape.length, n = 0;
	uint8_t start[SAMPLE_WIDTH];

	if (tally->blocks++ == 0) {
		for (; n < length && n < SAMPLE_WIDTH; n++) {
			int byte = state->code.to_ebcdic[state->tape.block[n]];

			start[n] = byte != -1 ? (uint8_t)byte : EBCDIC_BLANK;
		}
		codepage_to_utf8(source->options.codepage, start,
		    record_trim(start, n), tally->sample);
		tally->shortest = length;
	}
	tally->bytes += length;
	tally->shortest = length < tally->shortest ? length : tally->shortest;
	tally->longest = length > tally->longest ? length : tally->longest;
}

static void
show_file(FILE *out, unsigned file, const struct tally *tally)
{
	fprintf(out, "%4u %8" PRIu64 " %8zu %8zu %10" PRIu64 "  %s\n", file,
	    tally->blocks, tally->shortest, tally->longest, tally->bytes,
	    tally->sample);
}

static void
show_dataset(FILE *out, const struct tape_source *state)
{
	const struct tape_dataset *set = &state->labels.set;
	char format[sizeof(set->format) + 1];

	snprintf(format, sizeof(format), "%s%c", set->format, set->control);
	fprintf(out, "%6u %-17s %4u %8" PRIu64 " %-6s %6zu\n", set->number,
	    set->name, state->file, set->blocks, format, set->length);
}

/* An empty file is shown only once a block is known to follow it. */
static int
survey(struct source *source, FILE *files, FILE *datasets, struct error *error)
{
	const struct tape_source *state = source->state;
	static const struct tally empty;
	struct tally tally = { 0 };
	enum tape_event event;
	unsigned shown = 0;

	while ((event = tape_advance(source, error)) > TAPE_END) {
		if (event == TAPE_BLOCK) {
			if (tally.blocks == 0)
				tape_doubt_code(source);
			count_block(&tally, source);
			continue;
		}
		if (state->labels.phase == PHASE_TRAILER)
			show_dataset(datasets, state);
		if (state->labels.set.miscounted)
			source_warn(source,
			    "%s has not the blocks that its trailer label counts",
			    state->labels.set.name);
		while (shown < state->last_file) {
			shown++;
			show_file(files, shown,
			    shown == state->last_file ? &tally : &empty);
		}
		tally = empty;
	}
	return event == TAPE_END ? 0 : -1;
}

int
tape_list(struct source *source, FILE *out, struct error *error)
{
	const struct tape_source *state = source->state;
	char *rows = NULL;
	size_t size;
	FILE *datasets = open_memstream(&rows, &size);
	int result;

	if (datasets == NULL)
		return error_errno(error, "cannot list %s", source->path);
	fputs("FILE   BLOCKS SHORTEST  LONGEST      BYTES  BEGINS\n", out);
	result = survey(source, out, datasets, error);
	if (fclose(datasets) == EOF)
		result = error_errno(error, "cannot list %s", source->path);
	else if (state->labels.present)
		fprintf(out,
		    "\nVolume %s\n"
		    "NUMBER DATA SET          FILE   BLOCKS FORMAT LENGTH\n%s",
		    state->labels.volume, rows);
	free(rows);
	return result;
}
