/*
 * Which parts make one output.  Two join only if they have one maker, the first
 * had ended before the second began, and something shows that the second goes
 * on from it: the protocol, a CONT separator, or the records that come again.
 */
#include <sys/param.h>

#include <stdlib.h>
#include <string.h>

#include <hasp/alloc.h>
#include <hasp/delivery.h>

#include "rules.h"

/* So many lines that come again tell one job's listing from another's. */
#define TELLING_LINES 3

/* How many records may have come twice, at least and at most. */
struct overlap {
	size_t least, most;
};

static bool
is_match(const uint32_t *held, size_t count, const struct sample *next)
{
	bool telling = false;

	for (size_t i = 0; i < MIN(count, next->nhead); i++) {
		if (held[i] != next->head[i])
			return false;
		telling |= held[i] != SAMPLE_BLANK;
	}
	return telling;
}

static bool
starts_again(const struct sample *held, const struct sample *next)
{
	return is_match(held->head, held->nhead, next);
}

static struct overlap
overlap_of(const struct sample *held, const struct sample *next)
{
	struct overlap overlap = { 0, 0 };

	for (size_t count = 1; count <= held->ntail; count++) {
		if (!is_match(held->tail + held->ntail - count, count, next))
			continue;
		if (overlap.least == 0)
			overlap.least = count;
		overlap.most = count;
	}
	if (starts_again(held, next))
		overlap.most = MAX((size_t)held->cards, held->nhead);
	if (overlap.least == 0)
		overlap.least = overlap.most;
	return overlap;
}

static void
merge_identity(struct identity *whole, const struct identity *part)
{
	if (whole->job.number == 0 &&
	    (part->job.number != 0 || *whole->job.name == '\0')) {
		whole->job = part->job;
		whole->opening = part->opening;
		whole->class = part->class;
	}
	if (whole->room == 0)
		whole->room = part->room;
	if (*whole->tag == '\0')
		memcpy(whole->tag, part->tag, sizeof(whole->tag));
	if (*whole->usr.login == '\0')
		whole->usr = part->usr;
	if (whole->punched < 0)
		whole->punched = part->punched;
	whole->copies = MAX(whole->copies, part->copies);
	if (part->kind > whole->kind)
		whole->kind = part->kind;
	whole->fragment &= part->fragment;
	/* A listing that was cut may only seem to stop at its JCL. */
	whole->lacks_messages = part->lacks_messages;
	whole->has_log |= part->has_log;
	whole->deleted |= part->deleted;
	whole->has_cause |= part->has_cause;
	whole->end_banner =
	    part->end_banner || (whole->end_banner && part->kind != OUTPUT_JOB);
	whole->end_mark = part->end_mark;
	whole->closing = part->closing;
}

/* The host may go back behind the start of a short part, but not far. */
static void
merge_tail(struct sample *held, const struct sample *next, size_t repeated)
{
	size_t kept = held->ntail - MIN(held->ntail, repeated);
	size_t dropped =
	    kept + next->ntail - MIN(kept + next->ntail, SAMPLE_TAIL);

	kept -= dropped;
	memmove(held->tail, held->tail + dropped, kept * sizeof(*held->tail));
	memcpy(
	    held->tail + kept, next->tail, next->ntail * sizeof(*next->tail));
	held->ntail = kept + next->ntail;
	held->ends_page = next->ends_page;
}

static void
merge_sample(struct sample *held, const struct sample *next)
{
	struct overlap overlap = overlap_of(held, next);
	int64_t fresh = next->cards - MIN(next->cards, (int64_t)overlap.least);

	if (next->nhead == 0)
		return;
	if (held->nhead <= overlap.least && held->nhead < next->nhead) {
		held->nhead = next->nhead;
		memcpy(held->head, next->head, sizeof(held->head));
	}
	/* Cards that may have come twice are as good as blank to a count. */
	held->blanks += next->blanks +
	    (next->cards > 0 ? (int64_t)(overlap.most - overlap.least) : 0);
	held->cards += fresh;
	/* A part that was cut within what we had adds nothing. */
	if (next->ntail >= overlap.least || next->ntail == 0)
		merge_tail(held, next, overlap.least);
}

static void
merge(struct output *output, const struct identity *id,
    const struct sample *sample)
{
	merge_identity(&output->id, id);
	if (output->sample != NULL && sample != NULL) {
		merge_sample(output->sample, sample);
		output->cards = output->sample->cards;
		output->blanks = output->sample->blanks;
	}
}

/* Takes in the next of the output's own parts, as it is read. */
void
parts_add(struct output *output, const struct identity *id,
    const struct sample *sample)
{
	output->last_stream = id->stream;
	if (output->read > 0) {
		merge(output, id, sample);
		return;
	}
	output->id = *id;
	if (output->label.number != 0)
		output->id.job = output->label;
	output->sample = xreallocarray(output->sample, 1, sizeof(*sample));
	*output->sample = *sample;
	output->cards = sample->cards;
	output->blanks = sample->blanks;
}

void
parts_join(struct ledger *l, struct output *output, struct output *rest)
{
	merge(output, &rest->id, rest->sample);
	json_array_extend(output->parts, rest->parts);
	if (output->continued == NULL)
		output->continued = json_array();
	json_array_extend(output->continued, rest->continued);
	output->closed = rest->closed;
	output->last_stream = rest->last_stream;
	if (rest->cut_short != NULL && output->cut_short == NULL)
		output->cut_short = json_incref(rest->cut_short);
	if (output->owner == NULL)
		output_set_owner(l, output, rest->owner);
	output_free(l, rest);
	output_changed(l, output);
	l->again = true;
}

static bool
differ(const struct identity *a, const struct identity *b)
{
	return (a->job.number != 0 && b->job.number != 0 &&
		   (a->job.number != b->job.number ||
		       a->job.type != b->job.type)) ||
	    (*a->job.name != '\0' && *b->job.name != '\0' &&
		strcmp(a->job.name, b->job.name) != 0) ||
	    (a->room != 0 && b->room != 0 && a->room != b->room) ||
	    (a->class != 0 && b->class != 0 && a->class != b->class);
}

/* Nothing is against the second being the rest of the first. */
bool
parts_may_follow(const struct output *cut, const struct output *part)
{
	return cut->state == OUTPUT_WAITING && output_is_cut(cut) &&
	    output_last_part(cut) < part->number &&
	    (cut->closed < part->number ||
		cut->last_stream == part->id.stream) &&
	    output_kind(cut) == output_kind(part) &&
	    (cut->host == part->host ||
		(cut->owner != NULL && cut->owner == part->owner)) &&
	    !differ(&cut->id, &part->id) &&
	    (cut->id.opening == BANNER_NONE) ==
	    (part->id.opening == BANNER_NONE) &&
	    json_array_size(cut->parts) + json_array_size(part->parts) <=
	    DELIVERY_MAX_PARTS;
}

static bool
is_among(const struct try *try, const struct suspects *suspects)
{
	for (size_t i = 0; i < suspects->count && i < MAX_SUSPECTS; i++)
		if (suspects->try[i] == try)
			return true;
	return false;
}

/* Joining them gives neither to a job that could not have had it alone. */
static bool
has_one_maker(const struct ledger *l, const struct output *cut,
    const struct output *part, const struct suspects *suspects, bool telling)
{
	struct suspects before;

	proof_suspects(l, cut, &before);
	if (before.count == 0 || suspects->count == 0)
		return before.count == suspects->count;
	if (before.count == 1 && suspects->count == 1)
		return before.try[0] == suspects->try[0];
	if (!telling || output_kind(part) != STREAM_PRINTER)
		return false;
	return before.count == 1 ?
	    is_among(before.try[0], suspects) :
	    suspects->count == 1 && is_among(suspects->try[0], &before);
}

/* A copy starts as the first did, but behind a first that had ended. */
static bool
is_next_copy(const struct output *cut, const struct output *part)
{
	return cut->id.end_banner && cut->id.closing == CLOSING_NONE &&
	    part->id.opening == BANNER_START &&
	    (cut->id.copies > 1 ||
		(cut->owner != NULL && cut->owner->job->copies > 1));
}

/* How well the part's own records show that it goes on from the cut one. */
static size_t
seam_strength(const struct output *cut, const struct output *part)
{
	const struct sample *held = cut->sample, *next = part->sample;
	bool print = output_kind(part) == STREAM_PRINTER;
	size_t lines = MIN(overlap_of(held, next).most, next->nhead);

	if (is_next_copy(cut, part))
		return 0;
	if (print && part->id.opening == BANNER_START && held->nhead > 0 &&
	    next->nhead > 0 && !starts_again(held, next))
		return 0;
	if (lines > 0)
		return 1 + lines;
	/* Plots and paper tape carry their own marks of a restart. */
	return part->id.opening == BANNER_CONT || held->nhead == 0 ||
	    next->nhead == 0 || (!print && output_kind(part) != STREAM_PUNCH);
}

struct output *
parts_find_start(struct ledger *l, const struct output *part,
    const struct suspects *suspects)
{
	struct output *cut, *best = NULL;
	size_t most = 0;

	OUTPUT_FOREACH(cut, l, OUTPUT_WAITING) {
		size_t strength;

		if (cut == part)
			break;
		if (!parts_may_follow(cut, part))
			continue;
		strength = seam_strength(cut, part);
		if (strength == 0 || strength < most ||
		    !has_one_maker(
			l, cut, part, suspects, strength > TELLING_LINES))
			continue;
		/* Two that fit equally well leave it unproved. */
		best = strength > most ? cut : NULL;
		most = strength;
	}
	return best;
}

/* A host that is cut just at a checkpoint sends nothing twice. */
static bool
is_at_checkpoint(const struct output *cut, const struct output *part)
{
	int64_t punched = cut->owner->job->punched;

	if (output_kind(cut) == STREAM_PRINTER)
		return cut->sample->ends_page && !cut->id.end_banner &&
		    !part->id.has_log && part->id.opening == BANNER_NONE;
	return punched < 0 ||
	    cut->cards + part->cards - cut->blanks - part->blanks <= punched;
}

/* Once no better can come: the owner's next output of that kind, if it fits. */
struct output *
parts_find_rest(struct ledger *l, const struct output *cut)
{
	struct output *part;

	if (cut->owner == NULL || !l->traits.resumes_first)
		return NULL;
	OUTPUT_FOREACH(part, l, OUTPUT_WAITING)
		if (part->owner == cut->owner && parts_may_follow(cut, part))
			return is_at_checkpoint(cut, part) ? part : NULL;
	return NULL;
}
