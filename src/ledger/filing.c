/* An output's way to its owner, and the record and notices that follow. */
#include <sys/param.h>

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <hasp/alloc.h>

#include "rules.h"

#define TRIES_BEFORE_KEEPING 6
#define FIRST_PAUSE_MS 100
#define MAX_DOUBLINGS 9

static struct job *
job_of(const struct output *output)
{
	return output->pending;
}

static struct output *
being_filed(const struct ledger *l, uint64_t number)
{
	struct output *output = output_find(l, number);

	return output != NULL && output->state == OUTPUT_FILING ? output : NULL;
}

static json_t *
report_of(const struct output *output)
{
	return json_object_get(output->filing, "report");
}

static const char *
kind_word(const struct output *output)
{
	if (output_kind(output) == STREAM_PRINTER)
		return "print";
	return output_kind(output) == STREAM_READER ? "deck" : "punch";
}

static struct title
title_of(const struct ledger *l, const struct output *output)
{
	const struct job_id *id = &output->id.job;
	struct title title = { "a deck from the other station" };

	if (job_of(output) != NULL)
		return job_title(l, job_of(output));
	if (output_kind(output) != STREAM_READER)
		snprintf(title.text, sizeof(title.text), "%s (number %u)",
		    *id->name != '\0' ? id->name : "an unnamed job",
		    id->number);
	return title;
}

static bool
deck_has_output(const struct ledger *l, const struct job *job)
{
	const struct selection all = { job->deck_number, 0 };
	const struct job *other;

	if (*doc_text(job->ticket, "output") == '\0')
		return false;
	SELECTION_FOREACH(other, l, all)
		if (json_array_size(other->outputs) > 0)
			return true;
	return false;
}

json_t *
ledger_filing(const struct ledger *l, uint64_t number)
{
	const struct output *output = being_filed(l, number);
	const struct identity *id;
	const struct job *job;
	char word[JOB_WORD_SIZE];
	json_t *filing;

	if (output == NULL)
		return NULL;
	id = &output->id;
	filing = json_pack(
	    "{s:I, s:O, s:O*, s:i, s:o, s:o, s:I, s:b, s:{s:o, s:o, s:i}, s:s, s:O}",
	    "output", (json_int_t)number, "parts", output->parts, "pieces",
	    output->pieces, "stream", id->stream, "name",
	    doc_string(id->job.name), "programmer",
	    doc_string(id->job.programmer), "number",
	    (json_int_t)id->job.number, "has_log", id->has_log, "usr", "login",
	    doc_string(id->usr.login), "place", doc_string(id->usr.place),
	    "level", (int)id->usr.level, "route", route_names[output->route],
	    "filing", output->filing);
	json_object_update(filing, output->cut_short);
	/* A host that names no job may call it by letters. */
	dialect_job_word(l->options.dialect, id->job.number, word);
	if (*id->job.name == '\0' && id->job.number != 0 &&
	    strpbrk(word, "0123456789") == NULL)
		doc_set_text(filing, "name",
		    strrchr(word, ' ') != NULL ? strrchr(word, ' ') + 1 : word);
	json_object_set(filing, "continued", output->continued);
	if ((job = job_of(output)) == NULL)
		return filing;
	json_object_set(filing, "ticket", job->ticket);
	doc_set_flag(filing, "first", json_array_size(job->outputs) == 0);
	doc_set_flag(filing, "deck_first", !deck_has_output(l, job));
	if (*job->name != '\0')
		doc_set_text(filing, "name", job->name);
	json_object_set(
	    filing, "programmer", json_object_get(job->ticket, "programmer"));
	if (output->owner->number != 0)
		doc_set_number(filing, "number", output->owner->number);
	return filing;
}

/* A job may print or punch one thing twice, but has one log for each copy. */
static bool
is_repeat(const struct output *output)
{
	const json_t *digest = json_object_get(report_of(output), "digest");
	const struct job *job = job_of(output);
	int64_t alike = 0;
	json_t *earlier;
	size_t i;

	if (job == NULL || !output->id.has_log)
		return false;
	json_array_foreach(job->outputs, i, earlier)
		alike +=
		    doc_number(earlier, "serial") != (int64_t)output->number &&
		    json_equal(json_object_get(earlier, "digest"), digest);
	return alike >= MAX(job->copies, 1);
}

void
ledger_staged(
    struct ledger *l, uint64_t number, const json_t *answer, uid_t uid)
{
	struct output *output = being_filed(l, number);

	if (output == NULL)
		return;
	json_object_set(
	    output->filing, "report", json_object_get(answer, "report"));
	if (is_repeat(output)) {
		act_say(l, LEDGER_LOG,
		    "dropped a second copy of the listing of %s",
		    title_of(l, output).text);
		act(l,
		    (struct ledger_action){
			.kind = LEDGER_WITHDRAW, .number = number });
		output_move(l, output, OUTPUT_DONE);
		return;
	}
	json_object_set(
	    output->filing, "staged", json_object_get(answer, "staged"));
	doc_set_number(output->filing, "uid", uid);
	output_changed(l, output);
	output->staged = true;
	output->mark = mark_records(l, true);
}

static void
reroute(struct output *output, enum route route, json_t *filing)
{
	json_object_set(
	    filing, "given", json_object_get(output->filing, "given"));
	json_decref(output->filing);
	output->filing = filing;
	output->route = route;
}

static void
route_to_keep(struct output *output, const char *why)
{
	json_t *staged = json_object_get(output->filing, "staged");
	json_t *filing = json_pack("{s:o}", "reason", doc_string(why));

	/* Until this is stored, its absence would mean that it is filed. */
	if (staged != NULL)
		json_object_set_new(filing, "litter",
		    json_pack("{s:s, s:O, s:O?, s:O*}", "op", "discard",
			"staged", staged, "uid",
			json_object_get(output->filing, "uid"), "ticket",
			job_of(output) ? job_of(output)->ticket : NULL));
	reroute(output, ROUTE_KEEP, filing);
	output->failures = 0;
}

void
ledger_to_keep(
    struct ledger *l, uint64_t number, const char *why, bool for_space)
{
	struct output *output = being_filed(l, number);

	if (output == NULL)
		return;
	route_to_keep(output, why);
	doc_set_flag(output->filing, "space", for_space);
	output_move(l, output, OUTPUT_READY);
}

void
ledger_to_program(struct ledger *l, uint64_t number, json_t *filing)
{
	struct output *output = being_filed(l, number);

	if (output == NULL)
		return;
	reroute(output, ROUTE_PROGRAM, json_copy(filing));
	output_move(l, output, OUTPUT_READY);
}

void
ledger_try_later(struct ledger *l, uint64_t number, const char *why)
{
	struct output *output = being_filed(l, number);

	if (output == NULL)
		return;
	act_say(
	    l, LEDGER_LOG, "cannot file tmp%" PRIu64 " yet: %s", number, why);
	if (job_of(output) != NULL && output->route != ROUTE_PLACE)
		job_note(l, job_of(output),
		    "its output cannot be filed yet: %s", why);
	output->retry_at = l->now +
	    ((uint64_t)FIRST_PAUSE_MS << MIN(output->failures, MAX_DOUBLINGS));
	if (++output->failures >= TRIES_BEFORE_KEEPING &&
	    output->route == ROUTE_PLACE)
		route_to_keep(output, why);
	output->staged = false;
	output_move(l, output, OUTPUT_READY);
}

/*
 * The host purges a job before it hears that the end of file came, and punch
 * has no trailer.  But the job's statistics count its cards.
 */
static bool
has_every_card(const struct output *output)
{
	const struct job *job = job_of(output);
	int64_t blanks, cards;

	if (job == NULL || output_kind(output) != STREAM_PUNCH)
		return false;
	cards = job_cards(job, &blanks) - output->cards +
	    doc_number(report_of(output), "cards");
	return (output->owner->gone || output->owner->counted) &&
	    proof_count_agrees(job, cards, blanks);
}

static json_t *
describe(const struct output *output, json_t *path)
{
	static const char *const copied[] = { "kind", "format", "records",
		"cards", "blanks", "bytes", "digest", "separator", "device" };
	const json_t *report = report_of(output);
	json_t *warnings = json_array(), *warning;
	json_t *entry = json_pack("{s:s, s:O, s:I, s:o}", "kind",
	    kind_word(output), "path", path, "serial",
	    (json_int_t)output->number, "warnings", warnings);
	size_t i;

	json_array_foreach(json_object_get(report, "warnings"), i, warning)
		if (!doc_is(warning, "kind", "no-end") ||
		    !has_every_card(output))
			json_array_append(warnings, warning);
	for (i = 0; i < NITEMS(copied); i++)
		json_object_set(
		    entry, copied[i], json_object_get(report, copied[i]));
	if (output->route == ROUTE_KEEP) {
		doc_set_flag(entry, "kept", true);
		json_object_set(
		    entry, "reason", json_object_get(output->filing, "reason"));
	} else if (output->route == ROUTE_PROGRAM) {
		doc_set_flag(entry, "program", true);
		json_object_set(
		    entry, "path", json_object_get(output->filing, "program"));
		json_object_set(
		    entry, "path", json_object_get(output->filing, "command"));
	}
	return entry;
}

/* A crash may have kept the job's record and lost the output's. */
static bool
has_entry(const json_t *entries, const struct output *output)
{
	for (size_t i = 0; i < json_array_size(entries); i++)
		if (doc_number(json_array_get(entries, i), "serial") ==
		    (int64_t)output->number)
			return true;
	return false;
}

/* The first log in the job's own class is the host's; any other it printed. */
static bool
has_the_result(const struct job *job, const struct output *output)
{
	const char *class = doc_text(job->ticket, "msgclass");

	if (!json_is_object(json_object_get(report_of(output), "result")))
		return false;
	if (job->result != NULL)
		return doc_is(job->result, "kind", "unknown") &&
		    (job->in_pieces || job->copies > 1);
	return *class == '\0' || output->id.class == 0 ||
	    output->id.class == *class || output->id.punched >= 0 ||
	    output->id.deleted;
}

static void
record(struct ledger *l, const struct output *output, json_t *entry)
{
	struct job *job = job_of(output);

	if (has_entry(job->outputs, output))
		return;
	json_array_append(job->outputs, entry);
	if (output->failures > 0)
		job_clear_note(l, job);
	job->lines += doc_number(entry, "records");
	if (has_the_result(job, output)) {
		json_decref(job->result);
		job->result =
		    json_incref(json_object_get(report_of(output), "result"));
	}
	job_changed(l, job);
	act(l,
	    (struct ledger_action){ LEDGER_USAGE,
		(uint64_t)doc_number(entry, "bytes"), 1, job->uid, NULL });
	if (!l->can_ask)
		follow_now(l, output->owner);
}

static char *
append(char *text, const char *lead, const char *more)
{
	char *longer = xasprintf("%s%s%s", text, lead, more);

	free(text);
	return longer;
}

static char *
news(const struct ledger *l, const struct output *output, const json_t *entry)
{
	const char *result =
	    doc_text(json_object_get(report_of(output), "result"), "text");
	char *path = doc_bytes(entry, "path");
	char *text = xasprintf("%s%s%s: %s %s", title_of(l, output).text,
	    *result != '\0' ? " " : "", result, path,
	    output->route == ROUTE_PROGRAM ? "queued for execution" : "ready");
	json_t *item;
	size_t i;

	if (output->route == ROUTE_KEEP)
		text = append(
		    text, "; it is kept there, as ", doc_text(entry, "reason"));
	json_array_foreach(output->candidates, i, item)
		if (json_is_string(item))
			text =
			    append(text, i == 0 ? "; it may be from " : " or ",
				json_string_value(item));
	json_array_foreach(json_object_get(entry, "warnings"), i, item)
		text = append(text, "; ", doc_text(item, "text"));
	free(path);
	return text;
}

static void
announce(struct ledger *l, const struct output *output, const char *text)
{
	if (job_of(output) != NULL)
		job_tell(l, job_of(output), WEIGHT_READY, "%s", text);
	else if (output->route == ROUTE_PLACE && *output->id.usr.login != '\0')
		act(l,
		    (struct ledger_action){ LEDGER_TELL, 0, WEIGHT_READY,
			(uid_t)doc_number(output->filing, "uid"),
			json_pack("{s:o, s:i}", "text", doc_string(text),
			    "level", (int)output->id.usr.level) });
	act_say(l, output->route == ROUTE_KEEP ? LEDGER_ALERT : LEDGER_LOG,
	    "%s", text);
}

static void
tell_candidate(struct ledger *l, const struct output *output, struct job *job,
    const char *path)
{
	const char *slash = strrchr(path, '/');
	char *text = xasprintf(
	    "%s that may be its own is kept as %s, as nothing proves whose it is; `haspctl give %s %s %s` files it for this job",
	    kind_word(output), path, l->options.line,
	    slash != NULL ? slash + 1 : path, job->id);

	json_array_append_new(job->doubts,
	    json_pack("{s:I, s:o}", "serial", (json_int_t)output->number,
		"text", doc_string(text)));
	job_changed(l, job);
	job_tell(l, job, WEIGHT_READY, "%s: %s", job_title(l, job).text, text);
	free(text);
}

static void
tell_candidates(
    struct ledger *l, const struct output *output, const json_t *entry)
{
	char *path = doc_bytes(entry, "path");

	for (size_t i = 0; i < json_array_size(output->candidates); i++) {
		const char *id =
		    json_string_value(json_array_get(output->candidates, i));
		struct job *job = id != NULL ? job_with_id(l, id) : NULL;

		if (job != NULL && !has_entry(job->doubts, output))
			tell_candidate(l, output, job, path);
	}
	free(path);
}

/* Its parts stay if it may yet be given to a job, or be shown in part. */
static void
finish(struct ledger *l, struct output *output, json_t *path)
{
	json_t *litter = json_object_get(output->filing, "litter");
	json_t *given = json_object_get(output->filing, "given");
	const struct job *job = job_of(output);
	json_t *kept = NULL;

	if (litter != NULL)
		act(l,
		    (struct ledger_action){
			.kind = LEDGER_ERRAND, .body = json_incref(litter) });
	if (given != NULL)
		act(l,
		    (struct ledger_action){
			.kind = LEDGER_DROP_KEPT, .body = json_incref(given) });
	if (path != NULL && job == NULL && output->route == ROUTE_KEEP &&
	    output_kind(output) != STREAM_READER)
		kept = json_pack("{s:O}", "path", path);
	else if (path != NULL && job != NULL && doc_flag(job->ticket, "show") &&
	    output_kind(output) == STREAM_PRINTER)
		kept = json_pack("{s:I}", "shown", (json_int_t)l->seconds);
	output_move(l, output, kept != NULL ? OUTPUT_KEPT : OUTPUT_DONE);
	if (kept != NULL) {
		json_decref(output->filing);
		output->filing = kept;
	}
}

void
ledger_filed(struct ledger *l, uint64_t number, json_t *path)
{
	struct output *output = being_filed(l, number);
	json_t *entry;
	char *text;

	if (output == NULL)
		return;
	entry = describe(output, path);
	if (job_of(output) != NULL)
		record(l, output, entry);
	text = news(l, output, entry);
	announce(l, output, text);
	tell_candidates(l, output, entry);
	free(text);
	json_decref(entry);
	finish(l, output, path);
}

/* It is undeliverable, and the line does not keep such output. */
static void
discard(struct ledger *l, struct output *output)
{
	struct job *job = job_of(output);
	char *text = xasprintf("%s: %s undeliverable and discarded, as %s",
	    title_of(l, output).text, kind_word(output),
	    doc_text(output->filing, "reason"));

	if (job != NULL && job->shortfall == NULL) {
		job->shortfall = doc_string(text);
		job_changed(l, job);
	}
	announce(l, output, text);
	free(text);
	finish(l, output, NULL);
}

/* One job's outputs go one at a time, in the order in which they are ready. */
static bool
may_begin(struct ledger *l, const struct output *output)
{
	const struct output *other;

	if (job_of(output) != NULL)
		TAILQ_FOREACH(other, &job_of(output)->pending, sibling)
			if (other->state == OUTPUT_FILING)
				return false;
	return is_stored(l, output->mark) && is_due(l, output->retry_at);
}

static void
begin(struct ledger *l, struct output *output)
{
	output_move(l, output, OUTPUT_FILING);
	if (output->route == ROUTE_KEEP && !l->options.keep_undeliverable &&
	    !doc_flag(output->filing, "space") &&
	    json_array_size(output->candidates) == 0 &&
	    json_object_get(output->filing, "staged") == NULL)
		discard(l, output);
	else
		act(l,
		    (struct ledger_action){
			.kind = LEDGER_FILE, .number = output->number });
}

/* A terminal's line checks a cut part before it goes on from it. */
static bool
may_drop_parts(const struct ledger *l, const struct output *output)
{
	return !l->options.takes_turns || output->id.end_mark ||
	    (l->line == LINE_UP && l->heard_at > l->well_at);
}

static void
let_go(struct ledger *l, enum output_state state, enum ledger_action_kind kind)
{
	struct output *output;

	OUTPUT_FOREACH(output, l, state) {
		if (!is_stored(l, output->mark) && state == OUTPUT_DONE)
			break;
		if (output->asked || !is_stored(l, output->mark) ||
		    !may_drop_parts(l, output))
			continue;
		output->asked = true;
		act(l,
		    (struct ledger_action){ .kind = kind,
			.number = output->number,
			.body = json_incref(output->parts) });
	}
}

void
ledger_parts_dropped(struct ledger *l, uint64_t number)
{
	struct output *output = output_find(l, number);

	if (output != NULL && output->state == OUTPUT_DONE)
		output_free(l, output);
}

void
filing_run(struct ledger *l)
{
	struct output *output, *next;

	OUTPUT_FOREACH(output, l, OUTPUT_FILING) {
		if (output->staged && is_stored(l, output->mark)) {
			output->staged = false;
			act(l,
			    (struct ledger_action){ .kind = LEDGER_COMMIT,
				.number = output->number });
		}
	}
	TAILQ_FOREACH_SAFE(output, &l->outputs[OUTPUT_READY], link, next)
		if (may_begin(l, output))
			begin(l, output);
	let_go(l, OUTPUT_KEPT, LEDGER_KEEP_PARTS);
	let_go(l, OUTPUT_DONE, LEDGER_DROP_PARTS);
}
