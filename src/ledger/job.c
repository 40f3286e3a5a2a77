/* Jobs and their decks, and the ways of finding one. */
#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <hasp/alloc.h>

#include "records.h"

#define TEXT_SIZE 2048

const char *const job_state_names[JOB_STATES] = { "queued", "held", "sending",
	"ending", "doubt", "sent", "output-held", "delivered", "cancelled",
	"refused", "lost" };

static int
compare(const struct job *a, const struct job *b)
{
	if (a->deck_number != b->deck_number)
		return a->deck_number < b->deck_number ? -1 : 1;
	return (a->index > b->index) - (a->index < b->index);
}

RB_GENERATE_INTERNAL(
    jobs_by_id, job, by_id, compare, __attribute__((unused)) static)
RB_GENERATE_INTERNAL(
    jobs_by_turn, job, by_turn, compare, __attribute__((unused)) static)

struct job *
job_from(const struct ledger *l, uint64_t deck, unsigned index)
{
	struct job key = { .deck_number = deck, .index = index };
	struct jobs_by_id jobs = l->jobs;

	return RB_NFIND(jobs_by_id, &jobs, &key);
}

struct job *
job_find(const struct ledger *l, uint64_t deck, unsigned index)
{
	struct job *job = job_selected(l, (struct selection){ deck, 0 }, index);

	return job != NULL && job->index == index ? job : NULL;
}

struct job *
job_selected(const struct ledger *l, struct selection selection, unsigned from)
{
	struct job *job = job_from(
	    l, selection.deck, from > selection.index ? from : selection.index);

	if (job == NULL || job->deck_number != selection.deck)
		return NULL;
	return selection.index == 0 || job->index == selection.index ? job :
								       NULL;
}

struct job *
job_with_id(const struct ledger *l, const char *id)
{
	struct job *job;
	uint64_t deck;
	char *end;

	if (strncmp(id, "xmit", 4) != 0)
		return NULL;
	deck = strtoull(id + 4, &end, 10);
	if (*end != '.')
		return NULL;
	job = job_find(l, deck, (unsigned)strtoul(end + 1, NULL, 10));
	return job != NULL && strcmp(job->id, id) == 0 ? job : NULL;
}

struct job *
job_next(struct job *job)
{
	return RB_NEXT(jobs_by_id, NULL, job);
}

struct job *
job_previous(struct job *job)
{
	return RB_PREV(jobs_by_id, NULL, job);
}

struct job *
job_last(const struct ledger *l)
{
	struct jobs_by_id jobs = l->jobs;

	return RB_MAX(jobs_by_id, &jobs);
}

struct job *
job_next_unsent(const struct ledger *l, uint64_t deck, unsigned index)
{
	struct job key = { .deck_number = deck, .index = index };
	struct jobs_by_turn unsent = l->unsent;

	return RB_NFIND(jobs_by_turn, &unsent, &key);
}

static void
set_unsent(struct ledger *l, struct job *job, bool unsent)
{
	if (unsent && !job->unsent)
		RB_INSERT(jobs_by_turn, &l->unsent, job);
	else if (!unsent && job->unsent)
		RB_REMOVE(jobs_by_turn, &l->unsent, job);
	job->unsent = unsent;
}

struct job *
job_new(struct ledger *l, uint64_t deck, unsigned index)
{
	const struct job *mate =
	    job_selected(l, (struct selection){ deck, 0 }, 0);
	struct job *job = xcalloc(1, sizeof(*job));

	job->deck = mate != NULL ? mate->deck : xcalloc(1, sizeof(*job->deck));
	job->deck->number = job->deck_number = deck;
	job->deck->jobs++;
	job->index = index;
	snprintf(job->id, sizeof(job->id), "xmit%" PRIu64 ".%u", deck, index);
	job->name = "";
	job->punched = -1;
	job->outputs = json_array();
	job->doubts = json_array();
	TAILQ_INIT(&job->tries);
	TAILQ_INIT(&job->pending);
	RB_INSERT(jobs_by_id, &l->jobs, job);
	l->counts[JOB_QUEUED]++;
	set_unsent(l, job, true);
	job_progress(l, job);
	return job;
}

void
job_set_ticket(struct job *job, json_t *entry)
{
	job->entry = json_incref(entry);
	job->ticket = json_object();
	json_object_update(job->ticket, job->deck->ticket);
	json_object_update(job->ticket, entry);
	job->name = doc_text(job->ticket, "name");
	job->uid = (uid_t)doc_number(job->ticket, "uid");
}

static void
leave_deck(struct ledger *l, struct deck *deck)
{
	if (--deck->jobs > 0)
		return;
	if (deck->mark != 0)
		STAILQ_REMOVE(&l->spent_decks, deck, deck, spent);
	json_decref(deck->ticket);
	free(deck);
}

void
job_free(struct ledger *l, struct job *job)
{
	if (job->unshown)
		TAILQ_REMOVE(&l->changed_jobs, job, changed);
	if (l->blocker == job)
		l->blocker = NULL;
	set_unsent(l, job, false);
	RB_REMOVE(jobs_by_id, &l->jobs, job);
	l->counts[job->state]--;
	leave_deck(l, job->deck);
	json_decref(job->entry);
	json_decref(job->ticket);
	json_decref(job->note);
	json_decref(job->shortfall);
	json_decref(job->outputs);
	json_decref(job->doubts);
	json_decref(job->result);
	free(job);
}

void
job_progress(struct ledger *l, struct job *job)
{
	if (!job->unshown)
		TAILQ_INSERT_TAIL(&l->changed_jobs, job, changed);
	job->unshown = true;
}

void
job_changed(struct ledger *l, struct job *job)
{
	job->unwritten = true;
	job->updated = l->seconds;
	job_progress(l, job);
}

void
deck_release(struct ledger *l, struct deck *deck)
{
	const struct job *needed = job_next_unsent(l, deck->number, 0);

	if (!deck->on_disk || deck->dropping || deck->pins > 0 ||
	    (needed != NULL && needed->deck == deck))
		return;
	deck->dropping = true;
	deck->mark = mark_records(l, false);
	STAILQ_INSERT_TAIL(&l->spent_decks, deck, spent);
}

void
job_pin(struct ledger *l, struct job *job, bool pinned)
{
	if (pinned == job->pinned)
		return;
	job->deck->pins += pinned ? 1 : -1;
	job->pinned = pinned;
	job_changed(l, job);
	deck_release(l, job->deck);
}

void
job_set_state(struct ledger *l, struct job *job, enum job_state state)
{
	l->counts[job->state]--;
	l->counts[state]++;
	job->state = state;
	job->changed_at = l->now;
	set_unsent(l, job, state <= JOB_DOUBT);
}

void
job_note(struct ledger *l, struct job *job, const char *format, ...)
{
	char text[TEXT_SIZE];
	json_t *note;
	va_list ap;

	va_start(ap, format);
	vsnprintf(text, sizeof(text), format, ap);
	va_end(ap);
	note = doc_string(text);
	if (!json_equal(note, job->note))
		job_changed(l, job);
	json_decref(job->note);
	job->note = note;
}

void
job_clear_note(struct ledger *l, struct job *job)
{
	if (job->note == NULL)
		return;
	json_decref(job->note);
	job->note = NULL;
	job_changed(l, job);
}

void
job_tell(struct ledger *l, const struct job *job, enum weight weight,
    const char *format, ...)
{
	char text[2 * TEXT_SIZE];
	va_list ap;

	va_start(ap, format);
	vsnprintf(text, sizeof(text), format, ap);
	va_end(ap);
	act(l,
	    (struct ledger_action){ .kind = LEDGER_TELL,
		.detail = weight,
		.uid = job->uid,
		.body = json_pack("{s:o, s:O, s:b}", "text", doc_string(text),
		    "ticket", job->ticket, "watched", job_watched(job)) });
}

/* An alarm goes to the operator too. */
void
job_tell_note(struct ledger *l, const struct job *job, enum weight weight)
{
	const struct title title = job_title(l, job);
	const char *note = json_string_value(job->note);

	job_tell(l, job, weight, "%s: %s", title.text, note);
	if (weight == WEIGHT_ALARM)
		act_say(l, LEDGER_ALERT, "%s: %s", title.text, note);
}

struct title
job_title(const struct ledger *l, const struct job *job)
{
	const char *name = *job->name != '\0' ? job->name : "the job";
	char word[JOB_WORD_SIZE];
	struct title title;

	if (job->try != NULL && job->try->number != 0)
		snprintf(title.text, sizeof(title.text), "%s (%s, %s)", name,
		    dialect_job_word(
			l->options.dialect, job->try->number, word),
		    job->id);
	else
		snprintf(
		    title.text, sizeof(title.text), "%s (%s)", name, job->id);
	return title;
}

bool
job_at_host(const struct job *job)
{
	return job->state >= JOB_SENDING && job->state <= JOB_OUTPUT_HELD;
}

bool
job_final(const struct job *job)
{
	return job->state >= JOB_OUTPUT_HELD || job->given_up;
}

bool
job_watched(const struct job *job)
{
	return job->watchers + job->deck->watchers > 0;
}

int64_t
job_cards(const struct job *job, int64_t *blanks)
{
	const struct output *output;
	int64_t cards = 0;
	json_t *entry;
	size_t i;

	*blanks = 0;
	json_array_foreach(job->outputs, i, entry) {
		cards += (uint32_t)doc_number(entry, "cards");
		*blanks += (uint32_t)doc_number(entry, "blanks");
	}
	TAILQ_FOREACH(output, &job->pending, sibling) {
		cards += output->cards;
		*blanks += output->blanks;
	}
	return cards;
}

/* Whether some print has come; for any other kind, anything but print. */
bool
job_has(const struct job *job, enum stream_kind kind)
{
	bool print = kind == STREAM_PRINTER;
	const struct output *output;
	json_t *entry;
	size_t i;

	json_array_foreach(job->outputs, i, entry)
		if (doc_is(entry, "kind", "print") == print)
			return true;
	TAILQ_FOREACH(output, &job->pending, sibling)
		if ((STREAM_KIND(output->id.stream) == STREAM_PRINTER) == print)
			return true;
	return false;
}

bool
job_lacks_listing(const struct ledger *l, const struct job *job)
{
	if (l->traits.names_outputs && l->traits.shows_results)
		return job->try != NULL && !job->try->logged;
	return !job_has(job, STREAM_PRINTER);
}
