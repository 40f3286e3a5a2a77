/* Holds what people got and were told against what really happened. */
#include <stdlib.h>
#include <string.h>

#include <hasp/doc.h>

#include "world.h"

static uint64_t
records_between(unsigned from, unsigned to)
{
	return (UINT64_C(1) << to) - (UINT64_C(1) << from);
}

/* A stranger's output of which nothing that the host says can warn. */
static bool
is_assumed(
    const struct world *w, const struct part *part, const struct plan *owner)
{
	const struct file *file = part->file;

	if (file->job->plan != NULL)
		return false;
	/* The one assumption: it bears no number. */
	if (!(file->punch ? w->punch_separators : w->print_separators))
		return !file->log || part->from > 0 || part->to < 2;
	/* With no tag, the number of a namesake, or one reused unseen. */
	return file->punch && !w->options.tags && owner != NULL &&
	    (strcmp(file->job->name, owner->name) == 0 ||
		(w->last_number < 100 && owner->meddled));
}

static bool
is_piece(const json_t *filing, const json_t *number)
{
	const json_t *pieces = json_object_get(filing, "pieces");

	for (size_t i = 0; i < json_array_size(pieces); i++)
		if (json_equal(json_array_get(pieces, i), number))
			return true;
	return false;
}

/* One copy of a listing is as good as another. */
static struct file *
copy_lacking(struct file *file)
{
	struct file *next = &file->job->files[1];

	return file->log && next->log &&
		file->delivered == records_between(0, file->length) ?
	    next :
	    file;
}

void
judge_filing(struct world *w, const json_t *filing)
{
	const json_t *ticket = json_object_get(filing, "ticket");
	const struct plan *owner =
	    ticket != NULL ? &w->plans[doc_number(ticket, "offset")] : NULL;
	const struct part *before = NULL;
	struct file *copy = NULL, *spliced = NULL;
	json_t *number;
	size_t i;

	json_array_foreach(json_object_get(filing, "parts"), i, number) {
		struct part *part = &w->parts[json_integer_value(number)];
		struct file *file = part->file;

		story(w, "tmp%jd is filed for xmit%td",
		    (intmax_t)json_integer_value(number),
		    owner != NULL ? owner - w->plans + 1 : 0);
		part->kept = owner == NULL;
		if (part->filings++ > 0)
			world_fail(w, "a part was filed twice");
		if (is_piece(filing, number))
			spliced = NULL;
		if (part->to == part->from || is_assumed(w, part, owner)) {
			w->assumed |= part->to > part->from && owner != NULL;
			continue;
		}
		if (owner != NULL && file->job->plan != owner)
			world_fail(w, "output went to the wrong job");
		else if (owner != NULL && file->job->half &&
		    part->to == file->length)
			world_fail(w, "a half's listing went to its job");
		if (before != NULL && before->file->job != file->job)
			world_fail(w, "two jobs' parts were joined");
		if (spliced != NULL && spliced->data != file->data &&
		    w->print_separators && !file->punch && !file->piece)
			world_fail(w, "two files were spliced");
		if (before == NULL || before->file != file)
			copy = copy_lacking(file);
		if (owner != NULL)
			copy->delivered |=
			    records_between(part->from, part->to);
		before = part;
		spliced = file;
	}
}

/* A held job that is cancelled prints beside whatever job has gone since. */
static bool
is_untroubled(const struct world *w)
{
	for (size_t i = 0; i < w->nplans; i++)
		if (w->plans[i].job_held && w->plans[i].cancelled &&
		    !w->print_separators)
			return false;
	return w->healthy;
}

/*
 * With no tag, proof rests on the host's numbers and messages, and there is
 * none where those are reused or go astray just when they are needed.
 */
static bool
must_reach_owner(const struct world *w, const struct part *part)
{
	const struct plan *plan = part->file->job->plan;
	bool separators = w->print_separators && w->punch_separators;

	if (plan == NULL || part->file->job->half)
		return false;
	if (separators && w->options.tags)
		return true;
	if (part->file->punch && (plan->meddled || plan->cancelled))
		return false;
	return is_untroubled(w) ||
	    (separators && w->options.commands && w->strangers == 0 &&
		w->lateness == 0 && w->last_number > 100 &&
		w->cold_starts == 0 && (w->crashes == 0 || w->hosts == 1));
}

static void
judge_part(struct world *w, uint64_t number, struct tally *tally)
{
	const struct part *part = &w->parts[number];
	const struct file *file = part->file;
	uint64_t records = records_between(part->from, part->to);
	const char *fault = NULL;

	if (file == NULL || records == 0 || file->job->half)
		return;
	/* A job in doubt that is cancelled unrun lists just as a half does. */
	if (file->job->deleted && file->job->cancelled && part->filings == 0)
		return;
	tally->parts++;
	if (w->print_separators && w->punch_separators &&
	    file->job->plan != NULL) {
		tally->separated++;
		tally->unproved += part->kept;
	}
	tally->kept += part->kept && file->job->plan != NULL;
	if (part->filings == 0 && (file->delivered & records) != records &&
	    !(file->job->plan == NULL &&
		(w->options.shared || file->job->deleted ||
		    is_assumed(w, part, NULL))))
		fault = "output was lost";
	else if (part->kept && must_reach_owner(w, part) &&
	    (file->delivered & records) != records)
		fault = "output did not reach its owner";
	if (fault != NULL) {
		story(w, "at fault: tmp%ju", (uintmax_t)number);
		world_fail(w, fault);
	}
}

static const struct host_job *
whole_job(const struct world *w, const struct plan *plan)
{
	for (const struct host_job *job = w->jobs; job < w->jobs + w->njobs;
	     job++)
		if (job->plan == plan && !job->half)
			return job;
	return NULL;
}

static bool
seems_a_success(const json_t *view)
{
	json_t *output;
	size_t i;

	json_array_foreach(json_object_get(view, "outputs"), i, output)
		if (json_array_size(json_object_get(output, "warnings")) > 0)
			return false;
	return doc_is(view, "state", "delivered") &&
	    json_object_get(view, "incomplete") == NULL &&
	    doc_is(json_object_get(view, "result"), "kind", "cc");
}

/* Nothing tells of a print file that the host threw away before it began. */
static bool
is_all_there(const struct plan *plan, const struct host_job *job)
{
	for (size_t i = 0; i < job->nfiles; i++) {
		const struct file *file = &job->files[i];

		if (file->delivered != records_between(0, file->length) &&
		    !(file->delivered == 0 && !file->punch &&
			(plan->meddled || plan->cancelled)))
			return false;
	}
	return true;
}

static const char *
misreport(const struct world *w, const struct plan *plan, const json_t *view)
{
	const struct host_job *job = whole_job(w, plan);
	bool there = job != NULL && job->place != PURGED;
	bool blind =
	    !w->options.commands || (!w->console && !w->print_separators);

	if (doc_is(view, "state", "refused") || doc_is(view, "state", "held") ||
	    doc_is(view, "state", "queued") || doc_is(view, "state", "sending"))
		return "a sound job was refused, or never sent";
	if (doc_is(view, "state", "cancelled"))
		return plan->cancelled ?
		    NULL :
		    "a job is called cancelled, and was not";
	if (doc_is(view, "state", "doubt"))
		return doc_flag(view, "final") || there ?
		    NULL :
		    "a doubt is never given up";
	if (job == NULL && !plan->meddled && !w->assumed)
		return "a job that the host never had whole is not sent again";
	if (doc_is(view, "state", "lost") && there)
		return "a job is called lost, and is at the host";
	if (doc_is(view, "state", "output-held") && !there && !plan->meddled)
		return "output is called held, and is not";
	if (!doc_flag(view, "final") && !there && !blind)
		return "a job that the host has done with never ends";
	if (seems_a_success(view) && !w->assumed && !(blind && there) &&
	    (job == NULL || plan->runs != 1 || !is_all_there(plan, job)))
		return "a job is called a success, and was not";
	if (is_untroubled(w) && !there && !plan->cancelled &&
	    !seems_a_success(view))
		return "a job that succeeded on a healthy line is not said to have";
	return NULL;
}

void
judge_end(struct world *w, struct tally *tally)
{
	for (uint64_t number = 1; number < w->next_part; number++)
		judge_part(w, number, tally);
	for (size_t i = 0; i < w->nplans; i++) {
		json_t *view = ledger_job(w->ledger, i + 1, 1);
		const char *fault = view != NULL ?
		    misreport(w, &w->plans[i], view) :
		    "a job was forgotten";

		story(w, "xmit%zu is %s: %s %s", i + 1, doc_text(view, "state"),
		    doc_text(view, "note"), doc_text(view, "incomplete"));
		tally->jobs++;
		tally->doubts += doc_is(view, "state", "doubt");
		if (fault != NULL)
			world_fail(w, fault);
		json_decref(view);
	}
}
