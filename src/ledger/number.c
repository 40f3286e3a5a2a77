/*
 * Which number is a try's.  A receipt has only a name, and may be an old one
 * that the host has saved, or may be lost.  But receipts keep their order, so
 * the last to come before the echo of a later mark is the right one.
 */
#include <string.h>
#include <strings.h>

#include "rules.h"

/* With no mark to go by, how long the printers idle before none is to come. */
#define OLD_RECEIPT_PACES 2
#define NEW_RECEIPT_PACES 10

/* Another job has its number, and had by the time of the next part. */
void
number_taken(struct ledger *l, struct try *former, uint64_t until)
{
	if (former->reused)
		return;
	if (!former->gone && former->listed[TRIES_OPEN] && !former->half)
		act_say(l, LEDGER_LOG,
		    "the host has given the number of %s to another job",
		    job_title(l, former->job).text);
	former->reused = true;
	try_gone(l, former, until);
	if (until < former->until)
		former->until = until;
	try_changed(l, former);
}

/* A part by whose time the host had given the try its number. */
static uint64_t
read_by(const struct ledger *l, const struct try *try)
{
	return try->half || try->job->state == JOB_SENDING ? l->last_part :
							     try->born;
}

/* The number is the try's for certain, and so no longer any older one's. */
void
number_give(struct ledger *l, struct try *try, unsigned host, unsigned number)
{
	struct try *other;

	if (try->firm && try->host == host && try->number == number)
		return;
	try_set_number(l, try, host, number);
	try->firm = true;
	try_changed(l, try);
	for (other = try_with_number(l, host, number); other != NULL;
	     other = try_next_with_number(other)) {
		if (other->serial < try->serial)
			number_taken(l, other, read_by(l, try));
		else if (other != try && other->firm)
			number_taken(l, try, read_by(l, other));
	}
}

static void
keep_receipt(struct ledger *l, struct try *try, const struct message *message,
    const char *text)
{
	json_decref(try->receipt);
	try->receipt = doc_string(text);
	strlcpy(
	    try->programmer, message->job.programmer, sizeof(try->programmer));
	try_changed(l, try);
	if (!try->half)
		job_tell(l, try->job, WEIGHT_NEWS, "%s", text);
}

/* Its listing may have come first, or a cut file of messages come again. */
static bool
is_known(struct ledger *l, const struct message *message, const char *text,
    unsigned host, bool fresh)
{
	struct try *try = try_with_number(l, host, message->job.number);

	for (; try != NULL; try = try_next_with_number(try)) {
		if (!try->firm || try->reused || !try_fits(try, &message->job))
			continue;
		if (try->receipt == NULL && (!fresh || try->call == l->call) &&
		    (!try->gone || try->logged || try->half)) {
			keep_receipt(l, try, message, text);
			return true;
		}
		if (!fresh && try->receipt != NULL &&
		    strcmp(json_string_value(try->receipt), text) == 0)
			return true;
	}
	return false;
}

static bool
is_open_to(const struct try *try, const struct message *message, unsigned host)
{
	return !try->firm && try->host == host &&
	    try_fits(try, &message->job) &&
	    (message->reader == 0 || try->reader == message->reader);
}

/* The one try that it can be for, or the first of some that are in order. */
static struct try *
addressee(const struct ledger *l, const struct message *message,
    const struct output *file)
{
	unsigned host = file != NULL ? file->host : l->host;
	struct try *try, *first = NULL;

	TRY_FOREACH(try, l, TRIES_LOOSE) {
		if (!is_open_to(try, message, host) ||
		    (file != NULL && try->after >= file->number))
			continue;
		if (first != NULL &&
		    !(first->clean && try->clean && !first->half &&
			first->reader == try->reader && !l->console.exists))
			return NULL;
		if (first == NULL)
			first = try;
	}
	return first;
}

static void
learn_remote(struct ledger *l, const struct message *message)
{
	if (message->reader == 0 || strcmp(l->remote, message->device) == 0)
		return;
	strlcpy(l->remote, message->device, sizeof(l->remote));
	l->line_unwritten = true;
}

/* Everybody's receipts are in a shared log, where they show numbers reused. */
static void
note_stranger(struct ledger *l, const struct job_id *id)
{
	struct try *try = try_holder(l, l->host, id->number);

	if (try != NULL && try->receipt != NULL)
		number_taken(l, try, l->last_part);
}

void
number_receipt(struct ledger *l, const struct message *message,
    const char *text, const struct output *file)
{
	const struct job_id *id = &message->job;
	bool this_call = file == NULL || file->call == l->call;
	bool in_order = this_call && (file == NULL || !l->console.exists);
	bool fresh = in_order && (l->console.flushed || !l->can_ask);
	unsigned host = file != NULL ? file->host : l->host;
	struct try *try;

	if (id->number == 0 || id->type != JOB_BATCH)
		return;
	if (l->options.shared) {
		note_stranger(l, id);
		return;
	}
	learn_remote(l, message);
	try = addressee(l, message, file);
	if (is_known(l, message, text, host,
		try != NULL && try->call == l->call && in_order) ||
	    try == NULL || (try->call == l->call && !in_order))
		return;
	try->by_file = file != NULL;
	if (fresh)
		number_give(l, try, host, id->number);
	else
		try_set_number(l, try, host, id->number);
	try->seen_call = try->call;
	keep_receipt(l, try, message, text);
	if (l->traits.receipts_end && try->job->state == JOB_DOUBT)
		send_was_taken(l, try->job);
}

void
number_tagged(struct ledger *l, const struct message *message, const char *text)
{
	struct try *try = try_in_room(l, message->room);

	if (try == NULL || message->job.number == 0 ||
	    strcmp(try->tag, message->tag) != 0 ||
	    !try_fits(try, &message->job))
		return;
	l->tags_logged = true;
	/* The host had not read it yet when it denied having it. */
	if (try->number == 0)
		try->gone = try->closed = false;
	number_give(l, try, l->host, message->job.number);
	try_seen(l, try, l->last_part, l->call);
	if (try->receipt == NULL)
		keep_receipt(l, try, message, text);
	follow(l, try);
}

void
number_skipped(struct ledger *l, const struct message *message)
{
	struct try *try;

	TRY_FOREACH(try, l, TRIES_LOOSE) {
		if (!l->options.shared && try->call == l->call &&
		    try->number == 0 && !try->skipped &&
		    (message->reader == 0 || try->reader == message->reader)) {
			try->skipped = true;
			return;
		}
	}
}

static bool
has_had_its_receipt(struct ledger *l, const struct try *try)
{
	unsigned count =
	    try->call == l->call ? NEW_RECEIPT_PACES : OLD_RECEIPT_PACES;

	if (try->barrier == UINT64_MAX || try->host != l->host)
		return false;
	if (!l->traits.gives_receipts && !l->can_ask)
		return true;
	if (l->can_ask)
		return l->console.echoed > try->barrier;
	return is_due(l, try->sent_at + paces(l, count)) && has_idled(l, count);
}

/* The log would have shown its tag before the echo of a later command. */
static bool
was_never_read(const struct ledger *l, const struct try *try)
{
	return try->broken && l->tags_logged && try->room != 0 &&
	    try->call == l->call && l->console.echoes && !try->half &&
	    try->job->state == JOB_DOUBT;
}

void
number_settle(struct ledger *l)
{
	struct try *try, *next;

	TAILQ_FOREACH_SAFE(
	    try, &l->tries[TRIES_LOOSE], links[TRIES_LOOSE], next) {
		if (try->firm || !has_had_its_receipt(l, try))
			continue;
		/* Saved receipts are printed; its own would not have been. */
		if (try->by_file && l->console.exists && try->call == l->call)
			try_set_number(l, try, try->host, 0);
		if (try->number != 0) {
			number_give(l, try, try->host, try->number);
		} else {
			try->firm = true;
			try_changed(l, try);
			if (was_never_read(l, try))
				send_was_cut(l, try->job);
		}
	}
}
