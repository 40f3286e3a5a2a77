#include <hasp/doc.h>

#include "../base/station.h"
#include "../journal/intake.h"
#include "../journal/keyed.h"
#include "watch.h"

/* How many of its newest jobs a watcher of all is shown at first. */
#define FIRST_LOOK 1000

static json_t *
first_with_key(const struct client *client, const json_t *request)
{
	intake_look();
	return keyed_find(client->caller.uid, doc_text(request, "key"));
}

int
watch_select(
    struct client *client, const json_t *request, struct selection *selection)
{
	json_t *first = first_with_key(client, request);
	const char *job = doc_text(request, "job");
	char name[SPOOL_NAME_SIZE];
	struct error error;

	if (first != NULL)
		job = spool_name(
		    name, "xmit", (uint64_t)doc_number(first, "deck"));
	json_decref(first);
	if (ledger_select(
		station.ledger, client->caller, job, selection, &error) == 0)
		return 0;
	if (job == name)
		error_set(&error,
		    "%s had the same key, so this deck is not run; how it ended is no longer on record",
		    name);
	client_error(client, "%s", error.text);
	return -1;
}

static int64_t
list_jobs(const struct client *client, bool all, int64_t limit, json_t *jobs)
{
	intake_look();
	return ledger_jobs(
	    station.ledger, all ? NULL : &client->caller.uid, limit, jobs);
}

void
watch_status(struct client *client, json_t *request)
{
	bool all = doc_flag(request, "all");
	int64_t limit = json_is_integer(json_object_get(request, "limit")) ?
	    doc_number(request, "limit") :
	    INT64_MAX;
	json_t *jobs;
	int64_t unlisted;

	if (all && !client->caller.is_operator) {
		client_error(
		    client, "only the operator may list everyone's jobs");
		return;
	}
	jobs = json_array();
	unlisted = list_jobs(client, all, limit, jobs);
	client_done(client,
	    json_pack("{s:o, s:o, s:I}", "line", station_view(), "jobs", jobs,
		"unlisted", (json_int_t)unlisted));
}

static void
show_line(struct client *client)
{
	client_send(client, json_pack("{s:o}", "line", station_view()));
}

static bool
show_job(struct client *client, uint64_t deck, unsigned index)
{
	json_t *job = ledger_job(station.ledger, deck, index);

	if (job != NULL)
		client_send(client, json_pack("{s:o}", "job", job));
	return job != NULL;
}

static void
show_first_look(struct client *client)
{
	const struct selection *selection = &client->selection;
	unsigned index = selection->index != 0 ? selection->index : 1;
	json_t *jobs = json_array(), *job;
	size_t i;

	if (selection->deck == 0)
		list_jobs(client, client->everyone, FIRST_LOOK, jobs);
	json_array_foreach(jobs, i, job)
		client_send(client, json_pack("{s:O}", "job", job));
	json_decref(jobs);
	while (
	    show_job(client, selection->deck, index) && selection->index == 0)
		index++;
}

/* A repeat of a deck whose jobs are forgotten is shown how they ended. */
static bool
show_forgotten(struct client *client, const json_t *request)
{
	json_t *first = first_with_key(client, request), *job;
	size_t i;

	json_array_foreach(json_object_get(first, "jobs"), i, job)
		client_send(client, json_pack("{s:O}", "job", job));
	json_decref(first);
	if (i > 0)
		client_done(client, json_object());
	return i > 0;
}

void
watch_begin(struct client *client, json_t *request)
{
	struct selection selection = { 0, 0 };

	if (json_object_get(request, "job") != NULL &&
	    (show_forgotten(client, request) ||
		watch_select(client, request, &selection) == -1))
		return;
	client->interest = WANTS_JOBS;
	client->selection = selection;
	client->everyone =
	    client->caller.is_operator && doc_flag(request, "all");
	client->unsettled = 1;
	ledger_watch(station.ledger, selection, true);
	show_line(client);
	show_first_look(client);
}

void
watch_job(const struct ledger_action *change)
{
	struct client *client;

	TAILQ_FOREACH(client, &clients, link) {
		const struct selection *selection = &client->selection;
		bool waits = selection->deck == change->number &&
		    (selection->index == 0 ||
			selection->index == change->detail);

		if (client->interest != WANTS_JOBS)
			continue;
		if (waits ||
		    (selection->deck == 0 &&
			(client->everyone ||
			    client->caller.uid == change->uid)))
			show_job(client, change->number, change->detail);
		if (waits && change->detail < client->unsettled)
			client->unsettled = change->detail;
	}
}

void
watch_line(void)
{
	struct client *client;

	TAILQ_FOREACH(client, &clients, link)
		if (client->interest == WANTS_JOBS)
			show_line(client);
}

void
watch_console(json_t *text, bool operators_only)
{
	struct client *client;

	TAILQ_FOREACH(client, &clients, link)
		if (client->interest == WANTS_CONSOLE &&
		    (client->caller.is_operator || !operators_only))
			client_send(client, json_pack("{s:O}", "text", text));
}

void
watch_run(void)
{
	struct client *client;

	TAILQ_FOREACH(client, &clients, link) {
		if (client->interest != WANTS_JOBS ||
		    client->selection.deck == 0)
			continue;
		client->unsettled = ledger_unsettled(
		    station.ledger, client->selection, client->unsettled);
		if (client->unsettled == 0)
			client_done(client, json_object());
	}
}
