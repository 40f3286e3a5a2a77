/* Which of a tape's blocks are read: by file, or by data set. */
#include <inttypes.h>
#include <string.h>

#include "tapesource.h"

#define NAMES_SHOWN 20

static bool
is_in_dataset(const struct labels *labels)
{
	return labels->phase == PHASE_DATA || labels->phase == PHASE_TRAILER;
}

static bool
is_past_two_marks(const struct tape_source *state)
{
	return state->marks >= 2 && !is_in_dataset(&state->labels);
}

/* Labels in ASCII say that the data is too. */
static int
adopt_code(struct source *source, struct error *error)
{
	struct tape_source *state = source->state;

	if (!state->labels.ascii || spec_has(&source->spec, "code"))
		return 0;
	state->code_name = "ascii";
	return tape_code_load(&state->code, state->code_name, "ebcdic",
	    source->options.codepage, error);
}

enum tape_event
tape_advance(struct source *source, struct error *error)
{
	struct tape_source *state = source->state;
	struct error cause;
	enum tape_event event = tape_read(&state->tape, &cause);
	bool first = state->labels.phase == PHASE_START;

	state->at = 0;
	if (event == TAPE_FAILED && is_past_two_marks(state)) {
		source_warn(source,
		    "what follows two marks, at offset %" PRIu64
		    ", is damaged and was not read",
		    state->tape.start);
		return TAPE_END;
	}
	if (event == TAPE_FAILED)
		*error = cause;
	if (event <= TAPE_END)
		return event;
	state->file += state->marks > 0;
	state->marks = event == TAPE_MARK ? state->marks + 1 : 0;
	if (event == TAPE_BLOCK)
		state->last_file = state->file;
	labels_follow(
	    &state->labels, &state->tape, event, source->options.codepage);
	return first && adopt_code(source, error) == -1 ? TAPE_FAILED : event;
}

/* What follows the wanted part is not ours to judge, so damage is let be. */
static bool
find_block(struct source *source)
{
	enum tape_event event;
	struct error ignored;

	while ((event = tape_advance(source, &ignored)) == TAPE_MARK)
		continue;
	return event == TAPE_BLOCK;
}

/* An empty file is one only if a block follows it. */
static int
end_files(struct source *source, bool at_end, struct error *error)
{
	const struct tape_source *state = source->state;
	bool named = spec_has(&source->spec, "file");

	if (!at_end && (!named || source->count == 0) && find_block(source) &&
	    !named)
		source_warn(source,
		    "only the first file was read%s file and all",
		    state->labels.present ?
			", which holds labels; see the options dataset," :
			"; see the options");
	if (state->last_file >= state->wanted)
		return 0;
	return input_refuse(&source->input, state->tape.start, error,
	    "there is no file %u: the tape ends after file %u", state->wanted,
	    state->last_file);
}

enum verdict { VERDICT_FAILED = -1, VERDICT_END, VERDICT_TAKE, VERDICT_PASS };

static enum verdict
judge_by_file(struct source *source, enum tape_event event, struct error *error)
{
	const struct tape_source *state = source->state;

	if (event == TAPE_END)
		return (enum verdict)end_files(source, true, error);
	if (state->file < state->wanted)
		return VERDICT_PASS;
	if (event == TAPE_BLOCK)
		return VERDICT_TAKE;
	return state->all ? VERDICT_PASS :
			    (enum verdict)end_files(source, false, error);
}

static bool
is_chosen(const struct tape_source *state)
{
	return state->chosen != 0 &&
	    (state->all || state->chosen == state->labels.set.number);
}

static void
choose(struct source *source, enum tape_event event)
{
	struct tape_source *state = source->state;
	const struct tape_dataset *set = &state->labels.set;
	const char *name = spec_text(&source->spec, "dataset", NULL);

	if (labels_match(set, name))
		state->chosen = set->number;
	else if (event == TAPE_MARK && set->number <= NAMES_SHOWN)
		state->names = spec_list_add(state->names,
		    set->number < NAMES_SHOWN ? set->name : "...");
}

static void
mention_namesake(struct source *source)
{
	const struct tape_source *state = source->state;
	const char *name = spec_text(&source->spec, "dataset", NULL);
	const struct tape_dataset read = state->labels.set;

	while (find_block(source)) {
		if (state->labels.phase == PHASE_DATA &&
		    labels_match(&state->labels.set, name)) {
			source_warn(source,
			    "data set %u was read, but %u has the same name",
			    read.number, state->labels.set.number);
			return;
		}
	}
}

/* The trailer labels have been read, if there were any. */
static enum verdict
close_dataset(struct source *source, bool whole, struct error *error)
{
	const struct tape_source *state = source->state;
	const struct tape_dataset *set = &state->labels.set;

	if (set->miscounted)
		return (enum verdict)input_refuse(&source->input,
		    state->tape.start, error,
		    "%s has %" PRIu64 " blocks, which its trailer label denies",
		    set->name, set->blocks);
	if (!whole)
		source_warn(source,
		    "%s has no trailer label, so it may be cut short",
		    set->name);
	if (set->in_part)
		source_warn(source, "%s has parts on other tapes", set->name);
	if (state->all)
		return VERDICT_PASS;
	mention_namesake(source);
	return VERDICT_END;
}

/* There are no more data sets: the tape has ended, or goes on unlabelled. */
static enum verdict
end_datasets(struct source *source, bool more, struct error *error)
{
	const struct tape_source *state = source->state;
	const char *name = spec_text(&source->spec, "dataset", NULL);

	if (state->chosen == 0)
		return (enum verdict)error_set(error,
		    "%s: no data set %s; it holds %s", source->path, name,
		    state->names != NULL ? state->names : "none with a label");
	if (more)
		source_warn(source,
		    "file %u has no label and was not read; see the option file",
		    state->file);
	return VERDICT_END;
}

static enum verdict
judge_by_label(struct source *source, enum tape_event event,
    enum label_phase before, struct error *error)
{
	const struct tape_source *state = source->state;
	enum label_phase phase = state->labels.phase;
	enum verdict verdict = VERDICT_PASS;

	if (phase == PHASE_DATA && event != TAPE_END && state->chosen == 0)
		choose(source, event);
	if (phase == PHASE_DATA && event == TAPE_BLOCK && is_chosen(state))
		return VERDICT_TAKE;
	if (is_chosen(state) &&
	    (before == PHASE_DATA || before == PHASE_TRAILER) &&
	    (event == TAPE_END || !is_in_dataset(&state->labels)))
		verdict = close_dataset(source, phase == PHASE_HEADER, error);
	if (verdict == VERDICT_PASS &&
	    (event == TAPE_END ||
		(event == TAPE_BLOCK && phase == PHASE_UNLABELLED)))
		return end_datasets(source, event == TAPE_BLOCK, error);
	return verdict;
}

int
tape_next_block(struct source *source, struct error *error)
{
	const struct tape_source *state = source->state;
	enum verdict verdict = VERDICT_PASS;

	while (verdict == VERDICT_PASS) {
		enum label_phase before = state->labels.phase;
		bool beyond = is_past_two_marks(state);
		enum tape_event event = tape_advance(source, error);

		if (event == TAPE_FAILED)
			return -1;
		verdict = spec_has(&source->spec, "dataset") ?
		    judge_by_label(source, event, before, error) :
		    judge_by_file(source, event, error);
		if (verdict == VERDICT_TAKE && beyond && source->count > 0)
			source_warn(source,
			    "file %u was read too, though it follows two marks",
			    state->file);
	}
	return verdict;
}

/* EBCDIC text has no byte from 01 to 3F; both of the others have many. */
static const char *
likely_code(const struct tape *tape)
{
	bool ascii = true, bcd = true, low = false;

	for (size_t i = 0; i < tape->length; i++) {
		uint8_t frame = tape->block[i];

		ascii &= frame >= ' ' && frame <= '~';
		bcd &= frame > 0 && frame <= 0x7f && frame != EBCDIC_BLANK;
		low |= frame < EBCDIC_BLANK;
	}
	if (low && ascii && memchr(tape->block, ' ', tape->length) != NULL)
		return "ascii";
	return low && bcd && !ascii ? "bcd" : NULL;
}

/* Only a hint, since binary data can look like anything. */
void
tape_doubt_code(struct source *source)
{
	const struct tape_source *state = source->state;
	const char *code = likely_code(&state->tape);

	if (code != NULL && !spec_has(&source->spec, "code") &&
	    !state->labels.ascii)
		source_warn(source,
		    "it was read as EBCDIC, but looks as if it needs code=%s",
		    code);
}
