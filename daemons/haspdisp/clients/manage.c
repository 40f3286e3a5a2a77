#include <stdlib.h>

#include <hasp/doc.h>

#include "../base/station.h"
#include "manage.h"
#include "watch.h"

#define DEFAULT_SECONDS 30
#define MAX_SECONDS 3600

static void
apply(struct client *client, const json_t *request, enum ledger_change change)
{
	struct selection selection;
	struct error error;
	char *text;

	if (watch_select(client, request, &selection) == -1)
		return;
	text = ledger_change(
	    station.ledger, client->caller, selection, change, &error);
	if (text == NULL)
		client_error(
		    client, "job %s %s", doc_text(request, "job"), error.text);
	client->once_stored = text;
}

void
manage_cancel(struct client *client, json_t *request)
{
	apply(client, request, CHANGE_CANCEL);
}

void
manage_hold(struct client *client, json_t *request)
{
	apply(client, request, CHANGE_HOLD);
}

void
manage_release(struct client *client, json_t *request)
{
	apply(client, request, CHANGE_RELEASE);
}

void
manage_remove(struct client *client, json_t *request)
{
	apply(client, request, CHANGE_REMOVE);
}

void
manage_retrieve(struct client *client, json_t *request)
{
	apply(client, request, CHANGE_RETRIEVE);
}

void
manage_give(struct client *client, json_t *request)
{
	struct selection selection;
	struct error error;

	if (watch_select(client, request, &selection) == -1)
		return;
	client->once_stored = ledger_give(
	    station.ledger, doc_text(request, "file"), selection, &error);
	if (client->once_stored == NULL)
		client_error(client, "%s", error.text);
}

void
manage_command(struct client *client, json_t *request)
{
	int64_t seconds = doc_number(request, "timeout");
	const char *line = station.line->name;
	struct error error;

	if (seconds <= 0 || seconds > MAX_SECONDS)
		seconds = seconds <= 0 ? DEFAULT_SECONDS : MAX_SECONDS;
	if (!station.line->console)
		client_error(
		    client, "%s not configured for status terminal", line);
	else if (station.offline)
		client_error(
		    client, "RJE to %s is not running, try later", line);
	else if (ledger_command(station.ledger, client->caller, client->serial,
		     doc_text(request, "text"), (uint64_t)seconds * 1000,
		     &error) == -1)
		client_error(client, "%s", error.text);
}

void
manage_answer(const struct ledger_action *action)
{
	struct client *client = client_find(action->number);
	const char *line = station.line->name;

	if (client == NULL)
		return;
	if (action->kind == LEDGER_ANSWER)
		client_send(client, json_pack("{s:O}", "text", action->body));
	else if (action->detail == ANSWER_WHOLE ||
	    action->detail == ANSWER_PRINTED)
		client_done(client,
		    json_pack(
			"{s:b}", "printed", action->detail == ANSWER_PRINTED));
	else if (action->detail == ANSWER_LATE)
		client_error(client, "%s did not answer in time", line);
	else if (action->detail == ANSWER_DROPPED)
		client_error(client,
		    "line %s dropped before the answer came; the host may have "
		    "obeyed the command",
		    line);
	else
		client_error(client, "RJE to %s is down (%s), try later", line,
		    doc_text(station.state, "text"));
}
