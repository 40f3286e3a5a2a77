/* Outputs: their states, and the ways of finding one. */
#include <assert.h>
#include <stdlib.h>

#include <hasp/alloc.h>

#include "records.h"

#define TO(state) (1U << OUTPUT_##state)

/* records.h says what causes each; a restart takes each up where it was. */
static const unsigned moves[OUTPUT_STATES] = {
	[OUTPUT_ARRIVING] = TO(UNREAD),
	[OUTPUT_UNREAD] = TO(WAITING) | TO(READY) | TO(DONE),
	[OUTPUT_WAITING] = TO(UNREAD) | TO(PIECE) | TO(READY) | TO(DONE),
	[OUTPUT_PIECE] = TO(READY),
	[OUTPUT_READY] = TO(FILING),
	[OUTPUT_FILING] = TO(READY) | TO(KEPT) | TO(DONE),
	[OUTPUT_KEPT] = TO(UNREAD) | TO(DONE),
};

static int
compare(const struct output *a, const struct output *b)
{
	return (a->number > b->number) - (a->number < b->number);
}

RB_GENERATE_INTERNAL(outputs_by_number, output, by_number, compare,
    __attribute__((unused)) static)

/* Each list but the last is in the order of beginning. */
static void
enlist(struct ledger *l, struct output *output, enum output_state state)
{
	struct outputs *list = &l->outputs[state];
	struct output *before = TAILQ_LAST(list, outputs);

	output->state = state;
	while (state != OUTPUT_DONE && before != NULL &&
	    before->number > output->number)
		before = TAILQ_PREV(before, outputs, link);
	if (before == NULL)
		TAILQ_INSERT_HEAD(list, output, link);
	else
		TAILQ_INSERT_AFTER(list, before, output, link);
}

struct output *
output_new(struct ledger *l, uint64_t number, enum output_state state)
{
	struct output *output = xcalloc(1, sizeof(*output));

	output->number = number;
	output->parts = json_pack("[I]", (json_int_t)number);
	output->filing = json_object();
	output->id.punched = -1;
	enlist(l, output, state);
	RB_INSERT(outputs_by_number, &l->all_outputs, output);
	if (number > l->last_part)
		l->last_part = number;
	return output;
}

void
output_free(struct ledger *l, struct output *output)
{
	output_set_owner(l, output, NULL);
	output_set_candidates(l, output, NULL);
	TAILQ_REMOVE(&l->outputs[output->state], output, link);
	if (output->unwritten)
		TAILQ_REMOVE(&l->changed_outputs, output, changed);
	RB_REMOVE(outputs_by_number, &l->all_outputs, output);
	json_decref(output->parts);
	json_decref(output->pieces);
	json_decref(output->continued);
	json_decref(output->cut_short);
	json_decref(output->stored);
	json_decref(output->filing);
	free(output->sample);
	free(output);
}

void
output_changed(struct ledger *l, struct output *output)
{
	if (!output->unwritten)
		TAILQ_INSERT_TAIL(&l->changed_outputs, output, changed);
	output->unwritten = true;
}

void
output_move(struct ledger *l, struct output *output, enum output_state state)
{
	assert((moves[output->state] & 1U << state) != 0);
	TAILQ_REMOVE(&l->outputs[output->state], output, link);
	enlist(l, output, state);
	l->again = true;
	if (state > OUTPUT_WAITING) {
		free(output->sample);
		output->sample = NULL;
	}
	if (state >= OUTPUT_KEPT) {
		output_set_owner(l, output, NULL);
		output_set_candidates(l, output, NULL);
		output->mark = mark_records(l, false);
		output->asked = false;
	}
	if (state == OUTPUT_DONE)
		json_object_clear(output->filing);
	if (state != OUTPUT_FILING)
		output_changed(l, output);
}

/* A half's listing is none of its job's output. */
void
output_set_owner(struct ledger *l, struct output *output, struct try *owner)
{
	if (output->pending != NULL) {
		TAILQ_REMOVE(&output->pending->pending, output, sibling);
		job_progress(l, output->pending);
	}
	output->owner = owner;
	output->pending = owner != NULL && !owner->half ? owner->job : NULL;
	if (output->pending != NULL) {
		TAILQ_INSERT_TAIL(&output->pending->pending, output, sibling);
		job_progress(l, output->pending);
	}
}

static void
count_suspicion(struct ledger *l, const json_t *ids, int change)
{
	for (size_t i = 0; i < json_array_size(ids); i++) {
		const char *id = json_string_value(json_array_get(ids, i));
		struct job *job = id != NULL ? job_with_id(l, id) : NULL;

		if (job != NULL && (change > 0 || job->suspected > 0))
			job->suspected += (unsigned)change;
	}
}

/* Takes the array over. */
void
output_set_candidates(struct ledger *l, struct output *output, json_t *ids)
{
	count_suspicion(l, output->candidates, -1);
	json_decref(output->candidates);
	output->candidates = ids;
	count_suspicion(l, ids, 1);
}

struct output *
output_find(const struct ledger *l, uint64_t number)
{
	struct outputs_by_number outputs = l->all_outputs;
	struct output key = { .number = number };

	return RB_FIND(outputs_by_number, &outputs, &key);
}

struct output *
output_with_part(const struct ledger *l, uint64_t part)
{
	struct output *output = output_find(l, part);

	if (output != NULL)
		return output;
	for (enum output_state state = 0; state < OUTPUT_STATES; state++)
		OUTPUT_FOREACH(output, l, state)
			for (size_t i = 1; i < json_array_size(output->parts);
			     i++)
				if (output_part(output, i) == part)
					return output;
	return NULL;
}

uint64_t
output_part(const struct output *output, size_t index)
{
	return (uint64_t)json_integer_value(
	    json_array_get(output->parts, index));
}

uint64_t
output_last_part(const struct output *output)
{
	return output_part(output, json_array_size(output->parts) - 1);
}

enum stream_kind
output_kind(const struct output *output)
{
	return STREAM_KIND(output->id.stream);
}

bool
output_is_cut(const struct output *output)
{
	if (output->id.closing == CLOSING_DELETED)
		return false;
	return !output->id.end_mark || output->id.closing != CLOSING_NONE;
}

uint64_t
outputs_read_through(const struct ledger *l)
{
	const struct output *arriving =
	    TAILQ_FIRST(&l->outputs[OUTPUT_ARRIVING]);
	const struct output *unread = TAILQ_FIRST(&l->outputs[OUTPUT_UNREAD]);
	uint64_t through = l->last_part;

	if (arriving != NULL)
		through = arriving->number - 1;
	if (unread != NULL && unread->number <= through)
		through = unread->number - 1;
	return through;
}
