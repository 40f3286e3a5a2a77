/* What becomes of the outputs that wait for proof, or for their rest. */
#include <inttypes.h>

#include <hasp/delivery.h>

#include "rules.h"

/* How long the printers idle before a cut output's rest is given up. */
#define ENDED_PACES 4
#define UNKNOWN_PACES 10
#define INTERRUPTED_MS 300000

/* A terminal's line says at once, when it comes up, what it goes on with. */
#define CONTINUING_MS 500

static bool
is_complete(const struct try *try)
{
	int64_t blanks;

	return try->logged && job_cards(try->job, &blanks) >= try->job->punched;
}

/* Asks at once wherever the answer can end a wait. */
static void
solicit(struct ledger *l, struct try *try, bool owner)
{
	follow(l, try);
	if (l->options.shared && l->can_ask)
		return;
	if (owner ? is_complete(try) :
		    try->logged || !try_is_settled(try) || try->resting ||
		    try->half || try->state != HOST_UNKNOWN)
		follow_now(l, try);
}

static void
take_as_evidence(struct ledger *l, const struct output *output)
{
	const struct identity *id = &output->id;
	struct try *try = output->owner;
	struct job *job = try->job;
	int64_t punched = id->deleted ? 0 : id->punched;

	if (id->job.number != 0) {
		/* A tag outweighs a search by name that found nothing. */
		if (try->number == 0 && output->number > try->until)
			try->gone = try->closed = false;
		number_give(l, try, output->host, id->job.number);
	}
	if (*id->job.name != '\0' || output->call == try->seen_call)
		try_seen(l, try, output_last_part(output), output->call);
	if (*id->tag != '\0' && id->opening != BANNER_NONE &&
	    l->shows_no_room != (id->room != try->room)) {
		l->shows_no_room = !l->shows_no_room;
		l->line_unwritten = true;
	}
	if (try->half)
		return;
	if (punched >= 0 && punched != job->punched) {
		job->punched = punched;
		job_changed(l, job);
	}
	if (id->copies > job->copies)
		job->copies = id->copies;
	if (id->has_log && !try->logged && !output_is_cut(output)) {
		try->logged = true;
		try_changed(l, try);
	}
}

static void
prove(struct ledger *l, struct output *output, struct suspects *suspects)
{
	struct try *owner;

	proof_suspects(l, output, suspects);
	if (output->owner != NULL ||
	    (owner = proof_owner(l, output, suspects)) == NULL)
		return;
	output_set_owner(l, output, owner);
	output_changed(l, output);
	output->asked = false;
	proof_suspects(l, output, suspects);
	l->again = true;
}

static bool
is_hopeless(struct ledger *l, const struct output *output,
    const struct suspects *suspects)
{
	const struct identity *id = &output->id;
	const struct try *try = output->owner;
	bool gone = suspects->count > 0 && suspects->count <= MAX_SUSPECTS;

	if (l->options.takes_turns &&
	    (l->line != LINE_UP || !is_due(l, l->well_at + CONTINUING_MS)))
		return false;
	for (size_t i = 0; gone && i < suspects->count; i++)
		gone = suspects->try[i]->gone;
	if (gone)
		return proof_is_closed(l, output, suspects);
	if (id->end_banner && id->closing == CLOSING_NONE)
		return has_idled(l, ENDED_PACES);
	if (try != NULL && try->counted && try->ready_sets.count == 0 &&
	    try->rest_from >= output->closed)
		return !outputs_arriving(l);
	/* While the host may have more, the rest is worth the wait. */
	if (try != NULL && try->listed[TRIES_OPEN] && !try->half &&
	    (try->host != l->host || try->state != HOST_UNKNOWN))
		return false;
	return has_idled(l,
	    id->closing != CLOSING_NONE && id->opening != BANNER_NONE &&
		    try != NULL ?
		(unsigned)(INTERRUPTED_MS / paces(l, 1)) :
		UNKNOWN_PACES);
}

/* It may be the rest of an earlier one, with nothing to show for that yet. */
static bool
awaits_earlier(const struct ledger *l, const struct output *output)
{
	const struct output *cut;

	if (output->owner == NULL ||
	    (output_kind(output) == STREAM_PRINTER &&
		output->id.opening == BANNER_START))
		return false;
	OUTPUT_FOREACH(cut, l, OUTPUT_WAITING) {
		if (cut == output)
			break;
		if (parts_may_follow(cut, output) &&
		    (cut->owner != NULL ?
			    cut->owner == output->owner :
			    proof_may_have_made(l, output->owner, cut)))
			return true;
	}
	return false;
}

static void
disown(struct ledger *l, struct output *output, const struct suspects *suspects)
{
	json_t *ids = json_array();

	for (size_t i = 0; i < suspects->count && i < MAX_SUSPECTS; i++) {
		struct try *try = suspects->try[i];

		if (try->number == 0 && output->id.job.number != 0) {
			try->blind = true;
			try_changed(l, try);
		}
		if (!try->half)
			json_array_append_new(ids, json_string(try->job->id));
	}
	output_set_owner(l, output, NULL);
	if (json_array_size(ids) > 0) {
		output->route = ROUTE_KEEP;
		doc_set_text(
		    output->filing, "reason", "nothing proves whose it is");
	}
	output_set_candidates(l, output, ids);
	/* A shared printer's other output is simply other people's. */
	output_move(l, output,
	    output->id.fragment ||
		    (l->options.shared && json_array_size(ids) == 0) ?
		OUTPUT_DONE :
		OUTPUT_READY);
}

static void
drop_half(struct ledger *l, struct output *output)
{
	const struct identity *id = &output->id;
	struct try *half = output->owner;

	/* Only a gate leaves a half with anything but a notice of deletion. */
	if (!id->deleted && !l->options.shared &&
	    !(half->room != 0 && id->room == half->room &&
		output_is_cut(output))) {
		disown(l, output, &(struct suspects){ .count = 0 });
		return;
	}
	act_say(l, LEDGER_LOG,
	    "dropped the host's listing of the cut half of %s (JOB %u)",
	    half->job->name, half->number);
	half->closed |= !l->options.shared;
	try_changed(l, half);
	output_move(l, output, OUTPUT_DONE);
}

/* Only the end of a listing shows that it is not a deleted half's. */
static bool
resolve_doubt(struct ledger *l, struct output *output)
{
	const struct identity *id = &output->id;
	struct job *job = output->owner->job;
	bool ended = id->end_banner || !output_is_cut(output);

	if (id->deleted && !id->has_cause) {
		act_say(l, LEDGER_LOG, "%s did not reach the host whole",
		    job_title(l, job).text);
		send_was_cut(l, job);
		return false;
	}
	if (output_kind(output) != STREAM_PRINTER || id->deleted ||
	    id->punched > 0 ||
	    (ended && id->closing == CLOSING_NONE &&
		output->cut_short == NULL &&
		(id->job.number != 0 || output->owner->gone ||
		    !l->traits.lists_halves)))
		send_was_taken(l, job);
	return true;
}

static void
deliver(struct ledger *l, struct output *output)
{
	struct try *try = output->owner;
	struct job *job = try->job;
	bool print = output_kind(output) == STREAM_PRINTER;

	if (job->state == JOB_DOUBT && !resolve_doubt(l, output))
		return;
	fate_output(l, try);
	if (print && output->id.lacks_messages && !output->id.deleted &&
	    !output_is_cut(output) && !job->in_pieces && job->result == NULL) {
		job->in_pieces = true;
		job_changed(l, job);
	}
	output_move(
	    l, output, print && job->in_pieces ? OUTPUT_PIECE : OUTPUT_READY);
}

/* Once for each new part, and again when its owner is known. */
static void
take_note(
    struct ledger *l, struct output *output, const struct suspects *suspects)
{
	if (output->asked)
		return;
	output->asked = l->again = true;
	if (output->owner != NULL) {
		take_as_evidence(l, output);
		fate_output(l, output->owner);
	}
	for (size_t i = 0; i < suspects->count && i < MAX_SUSPECTS; i++)
		solicit(l, suspects->try[i], output->owner != NULL);
}

static void
join(struct ledger *l, struct output *output, struct output *rest)
{
	act_say(l, LEDGER_LOG, "tmp%" PRIu64 " continues tmp%" PRIu64,
	    rest->number, output->number);
	parts_join(l, output, rest);
	output->asked = false;
}

static void
examine(struct ledger *l, struct output *output)
{
	struct suspects suspects;
	struct output *start;

	prove(l, output, &suspects);
	if ((start = parts_find_start(l, output, &suspects)) != NULL)
		join(l, start, output);
	else
		take_note(l, output, &suspects);
}

/* False if another output has been freed. */
static bool
settle(struct ledger *l, struct output *output)
{
	struct suspects suspects;
	struct output *other;
	struct try *owner;

	proof_suspects(l, output, &suspects);
	owner = output->owner;
	/* Until its deck has gone, a try may yet turn out to be a half. */
	if ((owner != NULL && !owner->half && job_at_host(owner->job) &&
		owner->job->state < JOB_DOUBT) ||
	    (output_is_cut(output) && !is_hopeless(l, output, &suspects)) ||
	    awaits_earlier(l, output))
		return true;
	if (output_is_cut(output) &&
	    (other = parts_find_rest(l, output)) != NULL) {
		join(l, output, other);
		return false;
	}
	if (owner != NULL && owner->half)
		drop_half(l, output);
	else if (owner != NULL)
		deliver(l, output);
	else if (proof_is_closed(l, output, &suspects))
		disown(l, output, &suspects);
	return true;
}

static bool
has_every_piece(struct ledger *l, const struct try *try)
{
	const struct output *output;

	if (try->gone ? try->until > outputs_read_through(l) :
			!try->resting && !has_idled(l, ENDED_PACES))
		return false;
	OUTPUT_FOREACH(output, l, OUTPUT_WAITING)
		if (output_kind(output) == STREAM_PRINTER &&
		    (output->owner == try ||
			(output->owner == NULL &&
			    proof_may_have_made(l, try, output))))
			return false;
	return true;
}

/* A host sends each released data set as a file, and they are one listing. */
static void
gather(struct ledger *l, struct output *first)
{
	struct output *piece = TAILQ_NEXT(first, link), *next;

	for (; piece != NULL; piece = next) {
		next = TAILQ_NEXT(piece, link);
		if (piece->owner != first->owner ||
		    json_array_size(first->parts) +
			    json_array_size(piece->parts) >
			DELIVERY_MAX_PARTS)
			continue;
		if (first->pieces == NULL)
			first->pieces = json_array();
		json_array_append(
		    first->pieces, json_array_get(piece->parts, 0));
		parts_join(l, first, piece);
	}
	output_move(l, first, OUTPUT_READY);
}

void
settle_run(struct ledger *l)
{
	struct output *output, *next;

	TAILQ_FOREACH_SAFE(output, &l->outputs[OUTPUT_WAITING], link, next)
		examine(l, output);
	/* Nothing is given up while what has just been learnt may yet tell. */
	if (l->again)
		return;
	TAILQ_FOREACH_SAFE(output, &l->outputs[OUTPUT_WAITING], link, next)
		if (!settle(l, output))
			break;
	OUTPUT_FOREACH(output, l, OUTPUT_PIECE) {
		if (output->owner == NULL ||
		    has_every_piece(l, output->owner)) {
			gather(l, output);
			break;
		}
	}
}
