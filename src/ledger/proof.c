/*
 * Whose an output is.  The suspects are the tries that nothing rules out, and
 * one of them is its owner only on one of three proofs:
 *
 *   its tag, with its name or its number
 *   its number, while that is known to have been the try's
 *   that no other try can have made it
 *
 * The last rests on the one assumption: output that bears no number, and agrees
 * with all that the host has told us, is not a stranger's.
 */
#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "rules.h"

/* How long the printers idle before no more evidence is looked for. */
#define CLOSING_PACES 10

/* Hosts drop quotes and cut the name short, so only its letters count. */
static bool
is_like(const char *a, const char *b)
{
	for (;; a++, b++) {
		while (*a != '\0' && !isalnum((unsigned char)*a))
			a++;
		while (*b != '\0' && !isalnum((unsigned char)*b))
			b++;
		if (*a == '\0' || *b == '\0')
			return true;
		if (toupper((unsigned char)*a) != toupper((unsigned char)*b))
			return false;
	}
}

static bool
programmer_fits(const struct try *try, const struct job_id *id)
{
	return is_like(
		   doc_text(try->job->ticket, "programmer"), id->programmer) ||
	    (*try->programmer != '\0' &&
		is_like(try->programmer, id->programmer));
}

/* Where the identifier is listed, it outweighs the room. */
static bool
has_tag(const struct try *try, const struct identity *id)
{
	return try->room != 0 &&
	    (*id->tag != '\0' ? strcmp(id->tag, try->tag) == 0 :
				id->room == try->room);
}

static bool
has_number(const struct try *try, const struct output *output)
{
	return try->host == output->host && try_is_settled(try) &&
	    try->number == output->id.job.number;
}

/* It would bear the try's tag, and does not. */
static bool
lacks_tag(
    const struct ledger *l, const struct try *try, const struct output *output)
{
	const struct identity *id = &output->id;

	if (try->room == 0 || has_tag(try, id))
		return false;
	if (*id->tag != '\0' || try_in_room(l, id->room) != NULL)
		return true;
	/* The host stops reading a job that it deletes. */
	if (try->half || (id->has_cause && !try->logged))
		return false;
	return (id->deleted && id->has_log) ||
	    (id->opening != BANNER_NONE && !l->shows_no_room);
}

static bool
kind_fits(const struct try *try, const struct output *output)
{
	if (output_kind(output) == STREAM_PRINTER)
		return true;
	return !try->half &&
	    (output_kind(output) != STREAM_PUNCH || try->job->punched != 0 ||
		has_tag(try, &output->id));
}

/* The host has said that the try sent nothing when this began. */
static bool
was_silent(const struct try *try, const struct output *output)
{
	return (output->number <= try->born && !output->id.has_cause) ||
	    (output->number > try->rest_from &&
		output->number <= try->rest_to &&
		(try->ready_sets.count == 0 || !output_is_cut(output)));
}

static bool
may_have_made_numberless(
    const struct ledger *l, const struct try *try, const struct output *output)
{
	const struct identity *id = &output->id;

	if (!try->listed[TRIES_OPEN] || was_silent(try, output))
		return false;
	if (try->lingers && try->serial != l->serials &&
	    output_kind(output) == STREAM_PRINTER &&
	    !job_lacks_listing(l, try->job))
		return false;
	/* A job has one listing of its cards. */
	return !(id->has_log && try->logged && try->job->copies <= 1) &&
	    !(id->deleted && try->logged);
}

bool
proof_may_have_made(
    const struct ledger *l, const struct try *try, const struct output *output)
{
	const struct identity *id = &output->id;
	bool tagged = has_tag(try, id), here = try->host == output->host;

	if (output->number <= try->after || !try_fits(try, &id->job))
		return false;
	if (tagged && *id->tag != '\0')
		return true;
	if (!kind_fits(try, output) || lacks_tag(l, try, output) ||
	    !(tagged || programmer_fits(try, &id->job)))
		return false;
	if (here && try->gone && output->number > try->until &&
	    !(tagged && try->number == 0))
		return false;
	if (id->job.number == 0)
		return here && may_have_made_numberless(l, try, output);
	if (try_is_settled(try) && (here || !tagged))
		return try->number == id->job.number &&
		    (here || (*id->job.name != '\0' && !try->gone));
	return tagged || (here && try->listed[TRIES_OPEN]);
}

static void
consider(const struct ledger *l, const struct output *output, struct try *try,
    struct suspects *suspects)
{
	for (size_t i = 0; i < suspects->count && i < MAX_SUSPECTS; i++)
		if (suspects->try[i] == try)
			return;
	if (try == NULL || !proof_may_have_made(l, try, output))
		return;
	if (suspects->count < MAX_SUSPECTS)
		suspects->try[suspects->count] = try;
	suspects->count++;
}

static bool
tag_proves(const struct try *try, const struct output *output)
{
	return has_tag(try, &output->id) &&
	    (*output->id.job.name != '\0' || has_number(try, output));
}

void
proof_suspects(const struct ledger *l, const struct output *output,
    struct suspects *suspects)
{
	unsigned number = output->id.job.number;
	struct try *try = output->owner;

	suspects->count = try != NULL;
	suspects->try[0] = try;
	if (try != NULL || output->id.fragment)
		return;
	consider(l, output, try_in_room(l, output->id.room), suspects);
	if (suspects->count > 0)
		return;
	for (try = number != 0 ? try_with_number(l, output->host, number) :
				 NULL;
	     try != NULL; try = try_next_with_number(try))
		consider(l, output, try, suspects);
	TRY_FOREACH(try, l, TRIES_LOOSE)
		consider(l, output, try, suspects);
	/* A job at another host is worth telling, if nobody here fits. */
	if (number == 0 || suspects->count == 0)
		TRY_FOREACH(try, l, TRIES_OPEN)
			consider(l, output, try, suspects);
}

/* Nothing that the host has still to say or send can tell us more. */
bool
proof_is_closed(struct ledger *l, const struct output *output,
    const struct suspects *suspects)
{
	bool closed = suspects->count <= MAX_SUSPECTS;

	for (size_t i = 0; closed && i < suspects->count; i++) {
		const struct try *try = suspects->try[i];

		closed = try->gone && try->until <= outputs_read_through(l);
	}
	if (closed || !has_idled(l, CLOSING_PACES))
		return closed;
	/* A question that is under way may yet tell, and so may that host. */
	for (size_t i = 0; i < suspects->count && i < MAX_SUSPECTS; i++) {
		const struct try *try = suspects->try[i];

		if (try->asking || try->ask_at == 0 ||
		    (!try->half && job_at_host(try->job) &&
			try->job->state < JOB_DOUBT) ||
		    (try->host == output->host && try->host != l->host &&
			!try->gone))
			return false;
	}
	return true;
}

/*
 * The host adds blank cards of its own.  It counts each data set once, though
 * it may have punched the whole again, or those with COPIES several times.
 */
bool
proof_count_agrees(const struct job *job, int64_t cards, int64_t blanks)
{
	int64_t punched = job->punched;

	if (punched <= 0 || cards < punched)
		return false;
	return doc_flag(job->ticket, "set_copies") ||
	    cards - blanks <= cards / punched * punched;
}

/* All the punch that has come or is waiting, of which it may be the maker. */
static int64_t
count_cards(const struct ledger *l, const struct try *try, int64_t *blanks)
{
	int64_t cards = job_cards(try->job, blanks);
	const struct output *output;

	OUTPUT_FOREACH(output, l, OUTPUT_WAITING) {
		if (output->owner == NULL &&
		    proof_may_have_made(l, try, output)) {
			cards += output->cards;
			*blanks += output->blanks;
		}
	}
	return cards;
}

static bool
has_no_surplus(const struct ledger *l, const struct try *try)
{
	int64_t blanks, cards = count_cards(l, try, &blanks);

	return cards - blanks <= try->job->punched;
}

/* These are just the cards that the job's statistics count. */
static bool
completes_count(const struct ledger *l, const struct try *try,
    const struct output *output, bool closed)
{
	int64_t blanks, cards = job_cards(try->job, &blanks);
	int64_t punched = try->job->punched;

	if (cards == 0 && output->cards >= punched &&
	    output->cards - output->blanks <= punched)
		return punched > 0;
	if (!closed)
		return false;
	cards = count_cards(l, try, &blanks);
	return proof_count_agrees(try->job, cards, blanks);
}

/*
 * A lace card has a number and no name.  The host's numbers may have begun
 * again between two calls, or while a job rested there and was purged unseen.
 */
static bool
number_proves(const struct ledger *l, const struct try *try,
    const struct output *output, bool closed)
{
	int64_t blanks;

	if (*output->id.job.name != '\0' || output->label.number != 0 ||
	    output->number <= try->seen)
		return true;
	if (!job_at_host(try->job) &&
	    job_cards(try->job, &blanks) >= try->job->punched)
		return false;
	if (completes_count(l, try, output, closed) &&
	    ((!try->reused && !output_is_cut(output)) ||
		has_no_surplus(l, try)))
		return true;
	if (!(closed || !l->can_ask) || try->seen_call != output->call ||
	    try->resting || try->reused || try->job->told == TOLD_PURGE)
		return false;
	return try->job->punched < 0 || output_kind(output) != STREAM_PUNCH ||
	    job_cards(try->job, &blanks) < try->job->punched;
}

static bool
has_ended(const struct ledger *l, const struct try *try)
{
	/* One that was at rest is first asked whether it still is. */
	if (l->can_ask && try->resting)
		return false;
	return try->logged || try->gone || try->state >= HOST_AWAITING_OUTPUT ||
	    !l->can_ask;
}

static bool
may_be_half(const struct ledger *l, const struct try *try)
{
	const struct output *output;

	if (try->half || try->job->state != JOB_DOUBT)
		return false;
	OUTPUT_FOREACH(output, l, OUTPUT_WAITING)
		if (output->id.deleted && !output->id.has_cause &&
		    (output->owner != NULL ?
			    output->owner == try :
			    proof_may_have_made(l, try, output)))
			return true;
	return false;
}

/* The one suspect made it, if it agrees with what the host has said. */
static bool
agrees(const struct ledger *l, const struct try *try,
    const struct output *output, bool closed)
{
	/* Were that listing a namesake's, a job in doubt would be run twice. */
	if (may_be_half(l, try))
		return output->id.deleted && closed && try->gone;
	if (l->can_ask && l->traits.lists_halves && !try->half &&
	    try->job->state == JOB_DOUBT && !(closed && try->gone))
		return false;
	/* Having announced the job, it would have announced the listing. */
	if (l->traits.receipts_end && try->receipt != NULL &&
	    output_kind(output) == STREAM_PRINTER)
		return false;
	if (output_kind(output) == STREAM_PRINTER)
		return closed ||
		    (has_ended(l, try) && !(l->can_ask && output->id.has_log));
	if (output_kind(output) != STREAM_PUNCH || !l->traits.names_outputs)
		return closed || has_ended(l, try);
	if (completes_count(l, try, output, closed))
		return true;
	return closed && (try->job->punched < 0 || has_no_surplus(l, try));
}

/* Whichever of a job's tries it lists, it is not the job's result. */
static struct try *
half_listed(const struct output *output, const struct suspects *suspects)
{
	struct try *half = NULL;

	if (!output->id.deleted || output->id.job.number != 0 ||
	    suspects->count > MAX_SUSPECTS)
		return NULL;
	for (size_t i = 0; i < suspects->count; i++) {
		if (suspects->try[i]->job != suspects->try[0]->job)
			return NULL;
		if (half == NULL && suspects->try[i]->half)
			half = suspects->try[i];
	}
	return half;
}

/* The suspect that has the output's number, if just one has. */
static struct try *
holder_among(const struct output *output, const struct suspects *suspects)
{
	struct try *holder = NULL;

	for (size_t i = 0; i < suspects->count && i < MAX_SUSPECTS; i++) {
		if (!has_number(suspects->try[i], output))
			continue;
		if (holder != NULL)
			return NULL;
		holder = suspects->try[i];
	}
	return holder;
}

/* One whose number is unknown may have been given the holder's, once free. */
static bool
is_rival(const struct ledger *l, const struct try *try,
    const struct try *holder, const struct output *output, bool closed)
{
	/* The host shows a number with a name, which a namesake has too. */
	if (try == holder ||
	    (holder->seen >= output->number &&
		strcasecmp(try->job->name, holder->job->name) != 0) ||
	    (try->serial < holder->serial && holder->born < output->number))
		return false;
	if (!closed || !job_at_host(holder->job))
		return true;
	/* Between two calls the host's numbers may have begun again. */
	return !try->half &&
	    (l->can_ask || holder->seen_call != output->call ||
		(holder->logged && output->id.has_log));
}

static struct try *
sole_holder(const struct ledger *l, const struct output *output,
    const struct suspects *suspects, bool closed)
{
	struct try *holder = holder_among(output, suspects);

	if (holder == NULL || suspects->count > MAX_SUSPECTS)
		return NULL;
	for (size_t i = 0; i < suspects->count; i++)
		if (is_rival(l, suspects->try[i], holder, output, closed))
			return NULL;
	return holder;
}

static bool
cannot_be_found(const struct ledger *l, const struct try *try)
{
	return try->number == 0 && !try->blind &&
	    (try->firm || !l->traits.gives_receipts) &&
	    (!l->can_ask || try->unanswered > 1 || *try->job->name == '\0');
}

/* The one suspect that is left. */
static bool
is_proven(const struct ledger *l, const struct try *try,
    const struct output *output, bool closed)
{
	if (has_number(try, output))
		return number_proves(l, try, output, closed);
	if (has_tag(try, &output->id))
		return closed;
	if (try->host != output->host ||
	    (output->id.job.number != 0 &&
		(*output->id.job.name == '\0' || !cannot_be_found(l, try))))
		return false;
	return agrees(l, try, output, closed);
}

struct try *
proof_owner(struct ledger *l, const struct output *output,
    const struct suspects *suspects)
{
	struct try *try = suspects->try[0];
	bool closed;

	if (suspects->count == 0)
		return NULL;
	if (tag_proves(try, output))
		return try;
	if (half_listed(output, suspects) != NULL)
		return half_listed(output, suspects);
	closed = proof_is_closed(l, output, suspects);
	if (suspects->count > 1 &&
	    (try = sole_holder(l, output, suspects, closed)) == NULL)
		return NULL;
	if (!is_proven(l, try, output, closed))
		return NULL;
	return try;
}
