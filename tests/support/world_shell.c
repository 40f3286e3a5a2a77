/* haspdisp, haspcopy and the disk, of which a crash keeps what was synced. */
#include <stdio.h>
#include <string.h>

#include <hasp/doc.h>

#include "world.h"

enum { TO_STAGE, STAGED, TO_COMMIT };

static struct part *
part_at(struct world *w, const json_t *parts, size_t index)
{
	return &w->parts[json_integer_value(json_array_get(parts, index))];
}

/* What a join would find: the records of each file, and whether any lack. */
static json_t *
report_on(struct world *w, const json_t *filing)
{
	const json_t *parts = json_object_get(filing, "parts");
	const struct part *first = part_at(w, parts, 0), *part = first;
	const struct host_job *job = first->file->job;
	json_t *warnings = json_array(), *report;
	unsigned reach = 0;
	bool gap = false, ended = false;

	for (size_t i = 0; i < json_array_size(parts); i++) {
		bool next = part_at(w, parts, i)->file != part->file;

		gap |= next && !ended;
		reach *= !next;
		ended &= !next;
		part = part_at(w, parts, i);
		gap |= part->from > reach && part->to > part->from;
		reach = part->to > reach ? part->to : reach;
		ended |= (part->end_mark || part->end_banner) &&
		    part->closing == CLOSING_NONE;
	}
	/* Nothing but separators shows that a file's beginning is missing. */
	if (gap &&
	    (first->from == 0 || (w->print_separators && !first->file->punch)))
		json_array_append_new(
		    warnings, json_pack("{s:s}", "kind", "gap"));
	if (!ended)
		json_array_append_new(
		    warnings, json_pack("{s:s}", "kind", "no-end"));
	report = json_pack("{s:o, s:i, s:i}", "warnings", warnings, "cards",
	    part->file->punch ? (int)(reach - first->from) : 0, "digest",
	    (int)((first->file->data * 100 + reach) * 100 + first->from));
	if (first->file->log && first->from == 0)
		json_object_set_new(report, "result",
		    json_pack("{s:s}", "kind",
			job->deleted	   ? "refused" :
			    job->cancelled ? "abend" :
			    first->file->piece && part->file == first->file ?
					     "unknown" :
					     "cc"));
	return report;
}

static void
stage(struct world *w, struct errand *errand, json_t *filing)
{
	char name[32];
	json_t *answer;

	snprintf(name, sizeof(name), "%ju/%s", (uintmax_t)errand->output,
	    doc_text(filing, "route"));
	json_object_set_new(w->staged, name, json_deep_copy(filing));
	answer = json_pack("{s:{s:s}, s:o}", "staged", "temp", name, "report",
	    report_on(w, filing));
	errand->step = STAGED;
	ledger_staged(w->ledger, errand->output, answer, 0);
	json_decref(answer);
}

/* A hidden file that is no longer there has been renamed already. */
static void
commit(struct world *w, const struct errand *errand, const json_t *filing)
{
	const char *name = doc_text(
	    json_object_get(json_object_get(filing, "filing"), "staged"),
	    "temp");
	json_t *path = json_sprintf("/job/%ju", (uintmax_t)errand->output);

	if (json_object_get(w->staged, name) != NULL)
		judge_filing(w, json_object_get(w->staged, name));
	json_object_del(w->staged, name);
	ledger_filed(w->ledger, errand->output, path);
	json_decref(path);
}

/* True once it is over. */
static bool
run_errand(struct world *w, struct errand *errand)
{
	json_t *filing;
	bool over = true;

	if (errand->step == STAGED || errand->at > w->now)
		return false;
	filing = ledger_filing(w->ledger, errand->output);
	if (json_object_get(json_object_get(filing, "filing"), "staged") !=
	    NULL) {
		commit(w, errand, filing);
	} else if (json_object_get(filing, "ticket") == NULL &&
	    doc_is(filing, "route", "place")) {
		ledger_to_keep(w->ledger, errand->output, "nobody's", false);
	} else {
		stage(w, errand, filing);
		over = false;
	}
	json_decref(filing);
	return over;
}

static void
answer_staged(struct world *w, uint64_t output, bool wanted)
{
	for (size_t i = 0; i < w->nerrands; i++) {
		if (w->errands[i].output != output)
			continue;
		w->errands[i].step = TO_COMMIT;
		if (!wanted)
			w->errands[i] = w->errands[--w->nerrands];
	}
}

static void
carry_out(struct world *w, const struct ledger_action *action)
{
	switch (action->kind) {
	case LEDGER_RECORD:
		json_array_append(w->records, action->body);
		break;
	case LEDGER_REQUEST:
		line_request(w, action->body);
		break;
	case LEDGER_READ:
		json_array_append(w->unread, action->body);
		break;
	case LEDGER_FILE:
		w->errands[w->nerrands++] = (struct errand){ action->number,
			w->now + roll(w, 30), TO_STAGE };
		break;
	case LEDGER_COMMIT:
	case LEDGER_WITHDRAW:
		answer_staged(w, action->number, action->kind == LEDGER_COMMIT);
		break;
	case LEDGER_DROP_PARTS:
		for (size_t i = 0; i < json_array_size(action->body); i++)
			part_at(w, action->body, i)->on_disk = false;
		ledger_parts_dropped(w->ledger, action->number);
		break;
	case LEDGER_DROP_DECK:
		w->plans[action->number - 1].on_disk = false;
		ledger_deck_dropped(w->ledger, action->number);
		break;
	case LEDGER_LOG:
	case LEDGER_ALERT:
		story(w, "log: %s", json_string_value(action->body));
		break;
	default:
		break;
	}
}

/* Now and then descriptors run out, and a part cannot be read yet. */
static void
read_parts(struct world *w)
{
	static struct sample sample;
	struct identity id;
	json_t *parts;

	while ((parts = json_array_get(w->unread, 0)) != NULL &&
	    !befalls(w, w->lateness)) {
		const struct part *part = part_at(w, parts, 0);

		if (!part->on_disk)
			world_fail(w, "a part was removed too soon");
		line_describe(w, part, &id, &sample);
		ledger_part(w->ledger, parts, &id, &sample, part->lines);
		json_array_remove(w->unread, 0);
	}
}

static void
put(void *records, json_t *record)
{
	json_array_append_new(records, record);
}

static void
sync_records(struct world *w)
{
	if (roll(w, 40) == 0) {
		json_array_clear(w->records);
		ledger_each_record(w->ledger, put, w->records);
	}
	w->synced = json_array_size(w->records);
	ledger_stored(w->ledger);
}

void
shell_turn(struct world *w)
{
	struct ledger_action action;
	unsigned turns = 0;

	for (size_t i = w->nerrands; i-- > 0;)
		if (run_errand(w, &w->errands[i]))
			w->errands[i] = w->errands[--w->nerrands];
	do {
		ledger_run(w->ledger);
		while (ledger_next(w->ledger, &action)) {
			carry_out(w, &action);
			json_decref(action.body);
			if (action.kind == LEDGER_RECORD &&
			    befalls(w, w->crashes)) {
				shell_crash(w);
				return;
			}
		}
		read_parts(w);
		if (ledger_wake_at(w->ledger) != 0 &&
		    ledger_sync_at(w->ledger) <= w->now)
			sync_records(w);
	} while (ledger_wake_at(w->ledger) == 0 && ++turns < 200);
	if (turns == 200)
		world_fail(w, "the ledger never comes to rest");
}

void
shell_start(struct world *w)
{
	w->ledger = ledger_open(&w->options, w->random);
	ledger_set_time(w->ledger, w->now, (int64_t)(w->now / 1000));
	for (size_t i = 0; i < json_array_size(w->records); i++)
		ledger_restore(w->ledger, json_array_get(w->records, i));
	for (size_t i = 0; i < w->nplans; i++)
		if (w->plans[i].on_disk)
			ledger_deck(w->ledger, i + 1, w->plans[i].ticket);
	for (uint64_t part = 1; part < w->next_part; part++)
		if (w->parts[part].on_disk)
			ledger_found(w->ledger, part);
	ledger_start(w->ledger);
	for (size_t i = 0; i < w->nplans; i++)
		if (w->plans[i].watched)
			ledger_watch(
			    w->ledger, (struct selection){ i + 1, 0 }, true);
	/* haspmain does nothing before it has been told where to start. */
	w->started = false;
	w->up_at = w->now + 20;
}

void
shell_crash(struct world *w)
{
	size_t count = json_array_size(w->records);
	size_t kept = roll(w, 2) ?
	    count :
	    w->synced + roll(w, (unsigned)(count - w->synced) + 1);

	story(w, "CRASH, with %zu of %zu records", kept, count);
	w->ncrashes++;
	ledger_close(w->ledger);
	w->ledger = NULL;
	if (w->up)
		line_drop(w, false);
	while (count > kept)
		json_array_remove(w->records, --count);
	json_array_clear(w->unread);
	w->nerrands = 0;
	shell_start(w);
}
