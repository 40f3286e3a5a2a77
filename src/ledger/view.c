/* Jobs as people see them, and name them. */
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include <hasp/spool.h>

#include "rules.h"

/* Users see more of a job's stay at the host, and less of its sending. */
static const char *
public_state(const struct job *job)
{
	if (job->state == JOB_ENDING)
		return job_state_names[JOB_SENDING];
	if (job->state != JOB_SENT || job->try == NULL)
		return job_state_names[job->state];
	if (job->arriving > 0 || !TAILQ_EMPTY(&job->pending) ||
	    json_array_size(job->outputs) > 0)
		return "receiving";
	if (job->try->state == HOST_EXECUTING)
		return "running";
	return job->try->number != 0 ? "acknowledged" : "sent";
}

/* The blocker may be another user's, so it is not named. */
static json_t *
note_of(const struct ledger *l, const struct job *job)
{
	if (job->state == JOB_QUEUED && l->blocker != NULL &&
	    (l->naming == NAMING_BARE || l->bare_printers != 0 ||
		!l->traits.names_outputs))
		return json_string(
		    "waiting for an earlier job to end: this host sends outputs with no separators, and theirs could be confused");
	if (job->try != NULL && job_at_host(job) && job->try->host != l->host &&
	    !job->try->gone && !job_final(job))
		return json_sprintf(
		    "it is at the line's %s host, and the line is now on another",
		    job->try->host == 0 ? "first" : "backup");
	if (job->try != NULL && stoppage_for(l, job->try) != NULL)
		return doc_string(stoppage_for(l, job->try));
	return job->note != NULL ? json_incref(job->note) : json_string("");
}

json_t *
view_job(const struct ledger *l, const struct job *job)
{
	int64_t cards = doc_number(job->ticket, "cards");
	unsigned number = job->try != NULL ? job->try->number : 0;
	json_t *doubt = json_object_get(json_array_get(job->doubts, 0), "text");
	char deck[SPOOL_NAME_SIZE], word[JOB_WORD_SIZE];

	return json_pack(
	    "{s:s, s:s, s:s, s:s, s:s, s:s, s:o, s:s, s:b, s:I, s:I, s:I, s:I, s:o, s:O?, s:o, s:O*, s:O*, s:s*}",
	    "id", job->id, "deck", spool_name(deck, "xmit", job->deck_number),
	    "line", l->options.line, "owner", doc_text(job->ticket, "login"),
	    "name", job->name, "programmer",
	    doc_text(job->ticket, "programmer"), "number",
	    number != 0 ? json_integer(number) : json_null(), "state",
	    public_state(job), "final", job_final(job), "queued",
	    (json_int_t)doc_number(job->ticket, "queued"), "cards",
	    (json_int_t)cards, "cards_sent",
	    (json_int_t)(job->state >= JOB_ENDING && job->try != NULL ?
		    cards :
		    job->cards_sent),
	    "lines", (json_int_t)job->lines, "note", note_of(l, job), "result",
	    job->result, "outputs", json_copy(job->outputs), "incomplete",
	    doubt != NULL ? doubt : job->shortfall, "codepage",
	    json_object_get(job->ticket, "codepage"), "word",
	    number != 0 ? dialect_job_word(l->options.dialect, number, word) :
			  NULL);
}

json_t *
ledger_job(const struct ledger *l, uint64_t deck, unsigned index)
{
	const struct job *job = job_find(l, deck, index);

	return job != NULL ? view_job(l, job) : NULL;
}

int64_t
ledger_jobs(
    const struct ledger *l, const uid_t *uid, int64_t limit, json_t *jobs)
{
	struct job *job, *first = NULL;
	int64_t count = 0;

	for (job = job_last(l); job != NULL; job = job_previous(job))
		if ((uid == NULL || job->uid == *uid) && count++ < limit)
			first = job;
	for (job = first; job != NULL; job = job_next(job))
		if (uid == NULL || job->uid == *uid)
			json_array_append_new(jobs, view_job(l, job));
	return count - (int64_t)json_array_size(jobs);
}

unsigned
ledger_unsettled(
    const struct ledger *l, struct selection selection, unsigned from)
{
	const struct job *job;

	while (
	    (job = job_selected(l, selection, from)) != NULL && job_final(job))
		from = job->index + 1;
	return job != NULL ? job->index : 0;
}

void
ledger_describe(const struct ledger *l, json_t *line)
{
	const struct job *oldest = job_next_unsent(l, 0, 0);
	const struct output *output;
	int64_t receiving = 0;

	OUTPUT_FOREACH(output, l, OUTPUT_ARRIVING)
		receiving++;
	doc_set_number(line, "queued",
	    (int64_t)(l->counts[JOB_QUEUED] + l->counts[JOB_HELD] +
		l->counts[JOB_SENDING] + l->counts[JOB_ENDING]));
	doc_set_number(line, "queued_since",
	    oldest != NULL ? doc_number(oldest->ticket, "queued") : 0);
	doc_set_number(line, "in_doubt", (int64_t)l->counts[JOB_DOUBT]);
	doc_set_number(line, "receiving", receiving);
}

json_t *
ledger_shown_parts(const struct ledger *l, uint64_t number)
{
	const struct output *output = output_find(l, number);

	if (output == NULL || output->state != OUTPUT_KEPT ||
	    doc_number(output->filing, "shown") == 0)
		return NULL;
	return json_pack("{s:O, s:O*, s:O*}", "parts", output->parts, "pieces",
	    output->pieces, "continued", output->continued);
}

/* The number in "12", "JOB00012", "JOB 12" or "J12", or 0. */
static uint64_t
number_in(const char *text)
{
	if (strncasecmp(text, "JOB", 3) == 0)
		text += 3;
	else if (*text == 'J' || *text == 'j')
		text++;
	return spool_number(text + strspn(text, " 0"), "");
}

/* A host may know a job by letters of its own choosing. */
static bool
is_called(const struct ledger *l, const struct job *job, const char *name)
{
	char word[JOB_WORD_SIZE];

	if (*job->name != '\0' || job->try == NULL || job->try->number == 0)
		return strcasecmp(job->name, name) == 0;
	dialect_job_word(l->options.dialect, job->try->number, word);
	return strcasecmp(word + strcspn(word, " ") + 1, name) == 0;
}

/* The caller's own come first, even for the operator. */
static const struct job *
newest(const struct ledger *l, uid_t uid, const char *name, uint64_t number)
{
	const struct job *others = NULL;

	for (struct job *job = job_last(l); job; job = job_previous(job)) {
		if (name != NULL ?
			!is_called(l, job, name) :
			job->try == NULL || job->try->number != number)
			continue;
		if (job->uid == uid)
			return job;
		if (others == NULL)
			others = job;
	}
	return others;
}

static const struct job *
find(const struct ledger *l, uid_t uid, const char *text)
{
	const struct job *job = job_with_id(l, text);

	if (job == NULL && *text != '\0')
		job = newest(l, uid, text, 0);
	if (job == NULL && number_in(text) != 0)
		job = newest(l, uid, NULL, number_in(text));
	return job;
}

int
ledger_select(const struct ledger *l, struct caller caller, const char *given,
    struct selection *selection, struct error *error)
{
	const char *slash = strrchr(given, '/');
	char text[JOB_ID_SIZE];
	const struct job *job;
	size_t length;

	/* People paste the path that send showed, even its full stop. */
	strlcpy(text, slash != NULL ? slash + 1 : given, sizeof(text));
	if ((length = strlen(text)) > 0 && text[length - 1] == '.')
		text[length - 1] = '\0';
	*selection = (struct selection){ spool_number(text, "xmit"), 0 };
	if (selection->deck != 0)
		job = job_selected(l, *selection, 1);
	else if ((job = find(l, caller.uid, text)) != NULL)
		*selection = (struct selection){ job->deck_number, job->index };
	if (job == NULL)
		return error_set(error, "no job %s is known on line %s", text,
		    l->options.line);
	if (!caller.is_operator && caller.uid != job->uid)
		return error_set(error, "job %s is not yours", text);
	return 0;
}
