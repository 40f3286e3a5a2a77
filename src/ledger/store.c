/*
 * Records in their stored form.  Release 1.0's have no tries and no record for
 * a deck, and are read as they stand.
 */
#include <string.h>

#include <hasp/alloc.h>

#include "rules.h"

static const char *const output_names[OUTPUT_STATES] = { "arriving", "unread",
	"waiting", "waiting", "ready", "ready", "kept", "done" };
static const char *const told_names[] = { "", "cancel", "purge" };
const char *const route_names[ROUTES] = { "place", "program", "keep" };

/* These three leave out what reads back the same when it is missing. */
static void
put_number(json_t *record, const char *key, uint64_t number)
{
	if (number != 0)
		json_object_set_new_nocheck(
		    record, key, json_integer((json_int_t)number));
}

static void
put_flag(json_t *record, const char *key, bool flag)
{
	if (flag)
		json_object_set_new_nocheck(record, key, json_true());
}

static void
put_text(json_t *record, const char *key, const char *text)
{
	if (*text != '\0')
		doc_set_text(record, key, text);
}

/* What is stored must not change with the record that it came from. */
static void
put_copy(json_t *record, const char *key, json_t *value)
{
	if (json_array_size(value) + json_object_size(value) > 0)
		json_object_set_new_nocheck(record, key, json_copy(value));
	else if (json_is_string(value))
		json_object_set_nocheck(record, key, value);
}

static uint64_t
get_number(const json_t *record, const char *key)
{
	int64_t number = doc_number(record, key);

	return number > 0 ? (uint64_t)number : 0;
}

static json_t *
get_typed(const json_t *record, const char *key, json_type type)
{
	json_t *value = json_object_get(record, key);

	return value != NULL && json_typeof(value) == type ? json_copy(value) :
							     NULL;
}

static size_t
position(const char *const *names, size_t count, const char *name, size_t none)
{
	for (size_t i = 0; i < count; i++)
		if (strcmp(names[i], name) == 0)
			return i;
	return none;
}

static json_t *
store_try(const struct try *try)
{
	json_t *record = json_object();

	put_number(record, "serial", try->serial);
	put_flag(record, "half", try->half);
	put_number(record, "room", try->room);
	put_text(record, "tag", try->tag);
	put_number(record, "host", try->host);
	put_number(record, "call", try->call);
	put_number(record, "reader", try->reader);
	put_number(record, "after", try->after);
	put_number(record, "born", try->born);
	put_number(record, "number", try->number);
	put_flag(record, "loose", !try->firm);
	put_copy(record, "receipt", try->receipt);
	put_text(record, "programmer", try->programmer);
	put_number(record, "seen_call", try->seen_call);
	put_number(record, "seen", try->seen);
	put_flag(record, "logged", try->logged);
	put_flag(record, "gone", try->gone);
	put_number(record, "until", try->until);
	put_flag(record, "superseded", try->reused);
	put_flag(record, "blind", try->blind);
	put_flag(record, "lingers", try->lingers);
	put_flag(record, "closed", try->closed);
	return record;
}

static void
restore_try(struct ledger *l, struct job *job, const json_t *record)
{
	uint64_t serial = get_number(record, "serial");
	struct try *try = try_new(
	    l, job, serial != 0 && try_find(l, serial) == NULL ? serial : 0);

	try->half = doc_flag(record, "half") || job->try != NULL;
	if (!try->half)
		job->try = try;
	try_take_room(l, try, (unsigned)get_number(record, "room"));
	strlcpy(try->tag, doc_text(record, "tag"), sizeof(try->tag));
	try->call = (unsigned)get_number(record, "call");
	try->reader = get_number(record, "reader") % (STREAM_UNITS + 1);
	try->after = get_number(record, "after");
	try->born = get_number(record, "born");
	try_set_number(l, try, (unsigned)get_number(record, "host"),
	    (unsigned)get_number(record, "number"));
	try->firm = serial != 0 ? !doc_flag(record, "loose") : try->number != 0;
	try->receipt = get_typed(record, "receipt", JSON_STRING);
	strlcpy(try->programmer, doc_text(record, "programmer"),
	    sizeof(try->programmer));
	try->seen_call = (unsigned)get_number(record, "seen_call");
	try->seen = get_number(record, "seen");
	try->logged = doc_flag(record, "logged");
	try->reused = doc_flag(record, "superseded");
	try->gone = doc_flag(record, "gone") || try->reused;
	/* ledger_start puts the last part in place of a missing date. */
	try->until = serial != 0 ? get_number(record, "until") : UINT64_MAX;
	try->blind = doc_flag(record, "blind");
	try->lingers = doc_flag(record, "lingers");
	try->closed = doc_flag(record, "closed");
}

/* Release 1.0 kept the live try in the job, and only numbers of the halves. */
static void
restore_old_tries(struct ledger *l, struct job *job, const json_t *record)
{
	json_t *number;
	size_t i;

	json_array_foreach(json_object_get(record, "halves"), i, number) {
		json_t *half =
		    json_pack("{s:b, s:O}", "half", true, "number", number);

		restore_try(l, job, half);
		json_decref(half);
	}
	if (job->state >= JOB_SENDING && doc_number(record, "reader") != 0)
		restore_try(l, job, record);
	job->cuts = (int64_t)get_number(record, "tries");
	if (doc_flag(record, "cancelled") && !doc_flag(record, "to_cancel"))
		job->told = TOLD_CANCEL;
}

static json_t *
store_job(struct job *job)
{
	json_t *record = json_object(), *tries = json_array();
	const struct try *try;

	put_number(record, "deck", job->deck_number);
	put_number(record, "job", job->index);
	put_text(record, "state", job_state_names[job->state]);
	TAILQ_FOREACH(try, &job->tries, sibling)
		json_array_append_new(tries, store_try(try));
	json_object_set_new_nocheck(record, "tries", tries);
	put_number(record, "cuts", (uint64_t)job->cuts);
	doc_set_number(record, "punched", job->punched);
	put_number(record, "copies", (uint64_t)job->copies);
	put_number(record, "updated", (uint64_t)job->updated);
	put_flag(record, "given_up", job->given_up);
	put_flag(record, "cancelled", job->cancelled);
	put_flag(record, "to_cancel", job->to_cancel);
	put_text(record, "told", told_names[job->told]);
	put_flag(record, "pinned", job->pinned);
	put_flag(record, "retrieve", job->retrieve);
	put_flag(record, "in_pieces", job->in_pieces);
	put_text(record, "freed", job->freed);
	put_copy(record, "note", job->note);
	put_copy(record, "shortfall", job->shortfall);
	put_copy(record, "outputs", job->outputs);
	put_copy(record, "doubts", job->doubts);
	json_object_set_nocheck(record, "result", job->result);
	/* What a deck's jobs have in common is stored with one of them. */
	if (!job->deck->recorded)
		json_object_set_nocheck(record, "common", job->deck->ticket);
	if (!job->recorded)
		json_object_set_nocheck(record, "ticket", job->entry);
	job->recorded = job->deck->recorded = true;
	job->unwritten = false;
	return record;
}

static void
replace(json_t **member, const json_t *record, const char *key, json_type type)
{
	json_decref(*member);
	*member = get_typed(record, key, type);
	if (*member == NULL && type == JSON_ARRAY)
		*member = json_array();
}

static void
restore_ticket(struct job *job, const json_t *record)
{
	json_t *ticket = json_object_get(record, "ticket");

	if (job->deck->ticket == NULL) {
		job->deck->ticket = get_typed(record, "common", JSON_OBJECT);
		job->deck->recorded = job->deck->ticket != NULL;
	}
	/* With a first record damaged, the deck must supply the ticket. */
	if (job->ticket == NULL && json_is_object(ticket) &&
	    (job->deck->ticket != NULL || json_object_get(ticket, "uid"))) {
		job_set_ticket(job, ticket);
		job->recorded = true;
	}
}

static void
restore_job(struct ledger *l, const json_t *record)
{
	uint64_t deck = get_number(record, "deck");
	unsigned index = (unsigned)get_number(record, "job");
	json_t *tries = json_object_get(record, "tries");
	struct job *job = job_find(l, deck, index);

	if (deck == 0 || index == 0)
		return;
	if (job == NULL)
		job = job_new(l, deck, index);
	restore_ticket(job, record);
	job_drop_tries(l, job);
	/* A state that cannot be read is held, where it does no harm. */
	job_set_state(l, job,
	    (enum job_state)position(job_state_names, JOB_STATES,
		doc_text(record, "state"), JOB_HELD));
	job->cuts = (uint32_t)get_number(record, "cuts");
	job->cancelled = doc_flag(record, "cancelled");
	job->to_cancel = doc_flag(record, "to_cancel");
	job->told = (enum told)position(
	    told_names, NITEMS(told_names), doc_text(record, "told"), 0);
	for (size_t i = 0; i < json_array_size(tries); i++)
		restore_try(l, job, json_array_get(tries, i));
	if (!json_is_array(tries))
		restore_old_tries(l, job, record);
	job->punched = (int32_t)doc_number(record, "punched");
	job->copies = (uint32_t)get_number(record, "copies");
	job->updated = (int64_t)get_number(record, "updated");
	job->given_up = doc_flag(record, "given_up");
	job->deck->pins += doc_flag(record, "pinned") - job->pinned;
	job->pinned = doc_flag(record, "pinned");
	job->retrieve = doc_flag(record, "retrieve");
	job->in_pieces = doc_flag(record, "in_pieces");
	strlcpy(job->freed, doc_text(record, "freed"), sizeof(job->freed));
	replace(&job->note, record, "note", JSON_STRING);
	replace(&job->shortfall, record, "shortfall", JSON_STRING);
	replace(&job->outputs, record, "outputs", JSON_ARRAY);
	replace(&job->doubts, record, "doubts", JSON_ARRAY);
	replace(&job->result, record, "result", JSON_OBJECT);
}

static json_t *
store_output(const struct output *output)
{
	enum output_state state =
	    output->state == OUTPUT_UNREAD ? output->resume : output->state;
	json_t *record = json_object();

	put_number(record, "output", output->number);
	put_text(record, "state", output_names[state]);
	put_copy(record, "parts", output->parts);
	if (state == OUTPUT_DONE)
		return record;
	put_copy(record, "pieces", output->pieces);
	put_copy(record, "continued", output->continued);
	put_number(record, "host", output->host);
	put_number(record, "call", output->call);
	put_number(record, "continues", output->continues);
	put_number(record, "closed", output->closed);
	put_number(record, "label", output->label.number);
	put_text(record, "label_name", output->label.name);
	put_number(record, "try", output->owner ? output->owner->serial : 0);
	put_copy(record, "candidates", output->candidates);
	put_copy(record, "cut_short", output->cut_short);
	put_text(record, "route", route_names[output->route]);
	put_copy(record, "filing", output->filing);
	return record;
}

/* A part that has joined another needs no record to say so. */
static void
free_outputs_of(struct ledger *l, const json_t *parts)
{
	for (size_t i = 0; i < json_array_size(parts); i++) {
		uint64_t part =
		    (uint64_t)json_integer_value(json_array_get(parts, i));
		struct output *output = output_find(l, part);

		if (output != NULL)
			output_free(l, output);
		if (part > l->last_part && part <= INT64_MAX)
			l->last_part = part;
	}
}

/* Owners are looked up once every job's last record has been read. */
static void
restore_output(struct ledger *l, json_t *record)
{
	uint64_t number = get_number(record, "output");
	json_t *parts = json_object_get(record, "parts");
	enum output_state state = (enum output_state)position(output_names,
	    OUTPUT_STATES, doc_text(record, "state"), OUTPUT_WAITING);
	struct output *output;

	if (number == 0 ||
	    json_integer_value(json_array_get(parts, 0)) != (json_int_t)number)
		return;
	free_outputs_of(l, parts);
	output =
	    output_new(l, number, state >= OUTPUT_KEPT ? state : OUTPUT_UNREAD);
	output->resume = state == OUTPUT_READY ? state : OUTPUT_WAITING;
	replace(&output->parts, record, "parts", JSON_ARRAY);
	output->pieces = get_typed(record, "pieces", JSON_ARRAY);
	output->continued = get_typed(record, "continued", JSON_ARRAY);
	output->host = (unsigned)get_number(record, "host");
	output->call = (unsigned)get_number(record, "call");
	output->continues = get_number(record, "continues");
	output->closed = get_number(record, "closed");
	output->label.number = (unsigned)get_number(record, "label");
	strlcpy(output->label.name, doc_text(record, "label_name"),
	    sizeof(output->label.name));
	output->cut_short = doc_flag(record, "truncated") ?
	    json_pack("{s:b}", "truncated", true) :
	    get_typed(record, "cut_short", JSON_OBJECT);
	output->route = (enum route)position(
	    route_names, ROUTES, doc_text(record, "route"), ROUTE_PLACE);
	json_object_update(output->filing, json_object_get(record, "filing"));
	if (state < OUTPUT_KEPT)
		output->stored = json_incref(record);
}

void
store_find_owner(struct ledger *l, struct output *output)
{
	const json_t *record = output->stored;
	struct try *try = try_find(l, get_number(record, "try"));
	const struct job *job = job_with_id(l, doc_text(record, "owner"));

	/* Release 1.0's word was only a guess until the output was ready. */
	if (job != NULL && output->resume == OUTPUT_READY)
		try = job->try;
	output_set_owner(l, output, try);
	output_set_candidates(
	    l, output, get_typed(record, "candidates", JSON_ARRAY));
	json_decref(output->stored);
	output->stored = NULL;
}

static json_t *
store_line(const struct ledger *l)
{
	json_t *record = json_object();

	doc_set_number(record, "last_output", (int64_t)l->last_part);
	put_number(record, "call", l->call);
	put_number(record, "host", l->host);
	put_number(record, "room", l->last_room);
	put_number(record, "bare_printers", l->bare_printers);
	put_flag(record, "shows_no_room", l->shows_no_room);
	put_text(record, "remote", l->remote);
	put_text(record, "lent", l->lent);
	return record;
}

static void
restore_line(struct ledger *l, const json_t *record)
{
	if (get_number(record, "last_output") > l->last_part)
		l->last_part = get_number(record, "last_output");
	l->call = (unsigned)get_number(record, "call");
	l->host = (unsigned)get_number(record, "host");
	if (get_number(record, "room") != 0)
		l->last_room = (unsigned)get_number(record, "room");
	l->bare_printers = (unsigned)get_number(record, "bare_printers");
	l->shows_no_room = doc_flag(record, "shows_no_room");
	strlcpy(l->remote, doc_text(record, "remote"), sizeof(l->remote));
	strlcpy(l->lent, doc_text(record, "lent"), sizeof(l->lent));
}

void
ledger_restore(struct ledger *l, json_t *record)
{
	if (json_object_get(record, "job") != NULL)
		restore_job(l, record);
	else if (json_object_get(record, "output") != NULL)
		restore_output(l, record);
	else if (json_object_get(record, "last_output") != NULL)
		restore_line(l, record);
}

static void
add_record(struct ledger *l, json_t *record)
{
	act(l, (struct ledger_action){ .kind = LEDGER_RECORD, .body = record });
	mark_records(l, false);
}

/*
 * Jobs go first.  If only some of the records outlast a crash, a job may then
 * know of an output's filing that the output does not, but never the reverse.
 */
void
ledger_record(struct ledger *l)
{
	struct output *output;
	struct job *job;

	if (l->line_unwritten)
		add_record(l, store_line(l));
	l->line_unwritten = false;
	while ((job = TAILQ_FIRST(&l->changed_jobs)) != NULL) {
		TAILQ_REMOVE(&l->changed_jobs, job, changed);
		job->unshown = false;
		if (job->unwritten)
			add_record(l, store_job(job));
		act(l,
		    (struct ledger_action){ LEDGER_CHANGED, job->deck_number,
			job->index, job->uid, NULL });
	}
	while ((output = TAILQ_FIRST(&l->changed_outputs)) != NULL) {
		TAILQ_REMOVE(&l->changed_outputs, output, changed);
		output->unwritten = false;
		add_record(l, store_output(output));
	}
}

void
ledger_each_record(struct ledger *l, void (*put)(void *, json_t *), void *to)
{
	const struct output *output;
	const struct deck *deck = NULL;

	put(to, store_line(l));
	for (struct job *job = job_from(l, 0, 0); job; job = job_next(job)) {
		if (job->deck != deck)
			job->deck->recorded = false;
		deck = job->deck;
		if (job->recorded || job->unwritten) {
			job->recorded = false;
			put(to, store_job(job));
		}
	}
	for (enum output_state state = 0; state < OUTPUT_STATES; state++)
		OUTPUT_FOREACH(output, l, state)
			put(to, store_output(output));
}
