#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <hasp/alloc.h>
#include <hasp/doc.h>
#include <hasp/log.h>

#include "base/assign.h"
#include "base/loop.h"
#include "base/parts.h"
#include "base/station.h"
#include "clients/manage.h"
#include "clients/watch.h"
#include "delivery/deliver.h"
#include "delivery/errand.h"
#include "delivery/tell.h"
#include "journal/damage.h"
#include "journal/intake.h"
#include "journal/keyed.h"
#include "journal/records.h"
#include "journal/usage.h"
#include "pipe/reading.h"
#include "turn.h"

/* It is only a record for people; a full disk may lose it. */
static void
keep_in_resp(const char *text)
{
	char *line = xasprintf("%s\n", text);

	log_append(station.spool.fd, "resp", "resp.old",
	    station.config->resp_size, line, strlen(line));
	free(line);
}

static void
heard(const struct ledger_action *action)
{
	const char *text = json_string_value(action->body);

	if (action->detail == HEARD_OPERATOR) {
		tell_operator("message from the host: %s", text);
		return;
	}
	keep_in_resp(text);
	if (action->detail == HEARD_NEWS)
		watch_console(action->body, false);
	if (dialect_traits(station.dialect).is_station)
		tell_inbox(text);
}

static void
drop_kept(const json_t *path)
{
	const char *name = strrchr(json_string_value(path), '/');
	char *kept = xasprintf("job%s", name != NULL ? name : "/");

	unlinkat(station.spool.fd, kept, 0);
	free(kept);
}

/* With the line halted, outputs and notices wait for its next start. */
static void
carry_out(const struct ledger_action *action)
{
	json_t *body = action->body;

	switch (action->kind) {
	case LEDGER_RECORD:
		records_add(body);
		break;
	case LEDGER_REQUEST:
		if (!doc_is(body, "op", "send") || damage_spares(body))
			station_request(json_incref(body));
		break;
	case LEDGER_READ:
		reading_add(body);
		break;
	case LEDGER_FILE:
		deliver_add(action->number);
		break;
	case LEDGER_COMMIT:
	case LEDGER_WITHDRAW:
		deliver_commit(action->number, action->kind == LEDGER_COMMIT);
		break;
	case LEDGER_ERRAND:
		errand_start((uid_t)doc_number(body, "uid"), json_incref(body),
		    NULL, NULL);
		break;
	case LEDGER_KEEP_PARTS:
		parts_keep(body);
		break;
	case LEDGER_DROP_PARTS:
		if (parts_drop(body) == 0)
			ledger_parts_dropped(station.ledger, action->number);
		break;
	case LEDGER_DROP_KEPT:
		if (json_is_string(body))
			drop_kept(body);
		break;
	case LEDGER_DROP_DECK:
		intake_drop(action->number);
		break;
	case LEDGER_CHANGED:
		watch_job(action);
		break;
	case LEDGER_FORGOTTEN:
		keyed_forgotten(action);
		records_renew();
		break;
	case LEDGER_TELL:
		tell_user(action);
		break;
	case LEDGER_ALERT:
		watch_console(body, true);
		tell_operator("%s", json_string_value(body));
		break;
	case LEDGER_LOG:
		log_note("%s", json_string_value(body));
		break;
	case LEDGER_HEARD:
		heard(action);
		break;
	case LEDGER_USAGE:
		usage_add(action->uid,
		    action->detail != 0 ? USAGE_OUT : USAGE_IN,
		    (int64_t)action->number);
		break;
	case LEDGER_ANSWER:
	case LEDGER_ANSWER_ENDS:
		manage_answer(action);
		break;
	}
}

/* Reading a part, or failing to start a delivery, is news to the ledger. */
static void
work(void)
{
	struct ledger_action action;

	do {
		ledger_run(station.ledger);
		while (ledger_next(station.ledger, &action)) {
			carry_out(&action);
			json_decref(action.body);
		}
		if (!station.offline) {
			reading_run();
			deliver_run();
		}
	} while (ledger_wake_at(station.ledger) == 0);
}

void
turn_take(bool sync)
{
	int stored;

	work();
	/* What is ordered already need not wait for the disk. */
	loop_flush();
	stored = records_commit(sync);
	if (stored == 1) {
		station_tick();
		intake_stored();
		work();
		records_commit(false);
	}
	if (stored != 0)
		client_stored(stored == 1);
	watch_run();
	loop_wake(ledger_wake_at(station.ledger));
}

int
turn_start(struct error *error)
{
	struct past past;

	station_tick();
	assign_load();
	if (records_load(&past, error) == -1 ||
	    intake_start(&past, error) == -1)
		return -1;
	if (!station.offline && reading_start(error) == -1)
		return -1;
	ledger_start(station.ledger);
	return 0;
}
