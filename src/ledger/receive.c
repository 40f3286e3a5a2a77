/* Outputs as they arrive, and as their parts are read. */
#include <string.h>

#include <hasp/alloc.h>

#include "rules.h"

static struct output *
begin(struct ledger *l, const json_t *notice)
{
	struct output *output = output_new(
	    l, (uint64_t)doc_number(notice, "output"), OUTPUT_ARRIVING);

	output->host = l->host;
	output->call = l->call;
	output->resume = OUTPUT_WAITING;
	output->continues = (uint64_t)doc_number(notice, "continues");
	for (size_t i = 0; i < NITEMS(l->labels); i++) {
		if (l->labels[i].stream == doc_number(notice, "stream")) {
			output->label = l->labels[i].job;
			l->labels[i].stream = 0;
		}
	}
	output_changed(l, output);
	return output;
}

static void
count_lines(struct ledger *l, struct output *output, int64_t records)
{
	struct try *try = try_find(l, output->shown);

	if (try == NULL || try->half)
		return;
	try->job->arriving += (records > 0) - (output->records > 0);
	try->job->lines += records - output->records;
	output->records = records;
	job_progress(l, try->job);
	if (try->job->to_cancel && records > 0)
		fate_cancel(l, try);
}

static void
end(struct ledger *l, struct output *output, const json_t *notice)
{
	static const char *const causes[] = { "truncated", "stopped",
		"no-room" };

	count_lines(l, output, 0);
	output->closed = l->last_part;
	if (doc_flag(notice, "truncated"))
		output->cut_short = json_object();
	for (size_t i = 0; i < NITEMS(causes); i++)
		json_object_set(output->cut_short, causes[i],
		    json_object_get(notice, causes[i]));
	output_move(l, output, OUTPUT_UNREAD);
}

void
receive_notice(struct ledger *l, const json_t *notice)
{
	struct output *output =
	    output_find(l, (uint64_t)doc_number(notice, "output"));

	if (doc_number(notice, "output") <= 0)
		return;
	if (output == NULL)
		output = begin(l, notice);
	l->heard_at = l->now;
	if (output->state != OUTPUT_ARRIVING)
		return;
	if (doc_is(notice, "step", "progress")) {
		l->printed_at = output->progress_at = l->now;
		count_lines(l, output, doc_number(notice, "records"));
	} else if (doc_is(notice, "step", "end")) {
		end(l, output, notice);
	}
}

bool
ledger_wants_head(const struct ledger *l, uint64_t part)
{
	const struct output *output = output_find(l, part);

	return output != NULL && output->state == OUTPUT_ARRIVING &&
	    !output->glimpsed;
}

/* This only shows a job's progress, and which jobs need not wait for it. */
void
ledger_head(struct ledger *l, uint64_t part, const struct identity *id)
{
	struct output *output = output_find(l, part);
	struct suspects suspects;

	if (!ledger_wants_head(l, part) || id->kind != OUTPUT_JOB ||
	    id->job.number == 0)
		return;
	output->id = *id;
	proof_suspects(l, output, &suspects);
	output->glimpsed = suspects.count <= 1;
	if (suspects.count == 1)
		output->shown = suspects.try[0]->serial;
}

void
ledger_found(struct ledger *l, uint64_t part)
{
	struct output *output;

	if (output_with_part(l, part) != NULL)
		return;
	output = output_new(l, part, OUTPUT_UNREAD);
	output->resume = OUTPUT_WAITING;
	output->host = l->host;
}

static void
hear_file(struct ledger *l, struct output *output, const json_t *lines)
{
	for (size_t i = 0; i < json_array_size(lines); i++)
		if (json_is_string(json_array_get(lines, i)))
			hear_line(l,
			    json_string_value(json_array_get(lines, i)),
			    output);
}

/* The two are one file, wherever the cut fell, and are read again as one. */
static bool
continue_earlier(struct ledger *l, struct output *rest)
{
	struct output *cut =
	    rest->continues != 0 ? output_with_part(l, rest->continues) : NULL;

	if (cut == NULL || cut == rest || cut->state < OUTPUT_UNREAD ||
	    cut->state > OUTPUT_WAITING || cut->resume != OUTPUT_WAITING ||
	    output_last_part(cut) != rest->continues)
		return false;
	json_decref(rest->continued);
	rest->continued = json_pack("[I]", (json_int_t)rest->number);
	parts_join(l, cut, rest);
	cut->read = 0;
	cut->asked = false;
	if (cut->state == OUTPUT_WAITING)
		output_move(l, cut, OUTPUT_UNREAD);
	return true;
}

/* A separator that is plainly another job's shows whose the number is now. */
static void
note_reuse(struct ledger *l, const struct output *output)
{
	const struct job_id *id = &output->id.job;
	struct try *try = try_with_number(l, output->host, id->number);

	for (; try != NULL && *id->name != '\0';
	     try = try_next_with_number(try))
		if (try->firm && try->after < output->number && !try->half &&
		    (!try_fits(try, id) ||
			(!output_is_cut(output) &&
			    !proof_may_have_made(l, try, output))))
			number_taken(l, try, output->number - 1);
}

static void
sort(struct ledger *l, struct output *output, const json_t *lines)
{
	const struct identity *id = &output->id;

	if (output->resume == OUTPUT_READY) {
		output_move(l, output, OUTPUT_READY);
	} else if (output_kind(output) == STREAM_READER) {
		/* A station sends a cut deck again from its first card. */
		output_move(
		    l, output, id->end_mark ? OUTPUT_READY : OUTPUT_DONE);
	} else if (continue_earlier(l, output)) {
		return;
	} else if (id->kind == OUTPUT_JOB) {
		l->printed_at = l->now;
		admit_learn(l, output);
		/* A part with no record of its call may be another host's. */
		if (output->call != 0 && id->job.type == JOB_BATCH &&
		    id->job.number != 0 && id->opening != BANNER_NONE)
			note_reuse(l, output);
		output_move(l, output, OUTPUT_WAITING);
	} else {
		output_move(l, output, OUTPUT_DONE);
		hear_file(l, output, lines);
	}
}

static bool
is_continued(const struct output *output, size_t index)
{
	for (size_t i = 0; i < json_array_size(output->continued); i++)
		if (json_equal(json_array_get(output->continued, i),
			json_array_get(output->parts, index)))
			return true;
	return false;
}

/* The next part to be read, with those that go on exactly from it. */
static json_t *
next_run(const struct output *output)
{
	json_t *run = json_array();
	size_t i = output->read;

	do
		json_array_append(run, json_array_get(output->parts, i));
	while (is_continued(output, ++i));
	return run;
}

void
ledger_part(struct ledger *l, const json_t *run, const struct identity *id,
    const struct sample *sample, const json_t *lines)
{
	struct output *output = output_with_part(
	    l, (uint64_t)json_integer_value(json_array_get(run, 0)));
	json_t *wanted;

	if (output == NULL || output->state != OUTPUT_UNREAD)
		return;
	wanted = next_run(output);
	if (json_equal(wanted, run)) {
		output->asked = false;
		parts_add(output, id, sample);
		output->read += json_array_size(run);
		l->again = true;
		if (output->read >= json_array_size(output->parts))
			sort(l, output, lines);
	}
	json_decref(wanted);
}

void
receive_run(struct ledger *l)
{
	struct output *output;

	OUTPUT_FOREACH(output, l, OUTPUT_UNREAD) {
		if (!output->asked)
			act(l,
			    (struct ledger_action){ .kind = LEDGER_READ,
				.body = next_run(output) });
		output->asked = true;
	}
}
