#include <unistd.h>

#include <hasp/doc.h>
#include <hasp/notice.h>

#include "../base/assign.h"
#include "../base/loop.h"
#include "../base/station.h"
#include "../clients/client.h"
#include "../clients/watch.h"
#include "pipe.h"
#include "reading.h"

static unsigned turns;

static void
line_notice(const json_t *notice)
{
	station_set_state(notice);
	watch_line();
}

static void
hear(void *owner, json_t *notice)
{
	(void)owner;
	if (doc_is(notice, "notice", "line")) {
		line_notice(notice);
	} else if (doc_is(notice, "notice", "reply")) {
		assign_describe(json_object_get(notice, "streams"));
		client_reply_notice(notice);
	} else if (doc_is(notice, "notice", "turn")) {
		turns++;
	} else {
		ledger_notice(station.ledger, notice);
		if (doc_is(notice, "step", "progress"))
			reading_glimpse((uint64_t)doc_number(notice, "output"));
	}
}

static void
ended(void *owner)
{
	bool stopped = faccessat(station.spool.fd, SPOOL_STOP, F_OK, 0) == 0;
	json_t *notice = json_pack("{s:s, s:s, s:s}", "state", "halted",
	    "cause", stopped ? "stopped" : "lost", "text",
	    stopped ? "stopped by the operator" : "haspmain has ended");

	(void)owner;
	station.pipe = NULL;
	line_notice(notice);
	json_decref(notice);
}

void
pipe_open(void)
{
	static const struct peer_handler handler = { hear, ended };

	station.pipe =
	    peer_open(channel_open(NOTICE_FD, NOTICE_LIMIT), &handler, NULL);
}

void
pipe_run(void)
{
	for (; turns > 0; turns--)
		station_request(json_pack("{s:s}", "op", "pass"));
}
