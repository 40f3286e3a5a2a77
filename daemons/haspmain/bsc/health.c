#include <sys/param.h>

#include "../disk.h"
#include "../pipe.h"
#include "../station.h"
#include "../watch.h"
#include "health.h"
#include "reader.h"
#include "session.h"

#define WORTH_TELLING SECONDS(3)

static size_t backup;
static uint64_t flowing_at;

void
health_begin(size_t index)
{
	backup = index;
}

void
health_observe(void)
{
	if (session_link() == NULL || !link_peer_waits(session_link()))
		flowing_at = watch_now();
}

static void
report(const char *cause, const char *text)
{
	notice_line("up", cause, text, backup);
}

static bool
host_waits(uint64_t longer_than)
{
	return link_peer_waits(session_link()) &&
	    watch_now() >= MAX(flowing_at, session_moved_at()) + longer_than;
}

void
health_report(void)
{
	struct error text;

	if (disk_level() != DISK_AMPLE) {
		report("disk", "short of disk space: output is paused");
	} else if (host_waits(WORTH_TELLING)) {
		report("wait-a-bit", "the host is in WAIT-A-BIT");
	} else if (readers_unanswered()) {
		report("not-responding",
		    "the host does not open reader 1; it may be drained there");
	} else {
		error_set(&text, "signed on as %s%s", station->line->remote,
		    backup > 0 ? ", on a backup device" : "");
		report("", text.text);
	}
}

/* The link notices silence; this notices answers that lead nowhere. */
void
health_check(void)
{
	unsigned limit = station->line->wait_a_bit_timeout;

	if (limit == 0)
		return;
	if (host_waits(SECONDS(limit)))
		session_drop("wait-a-bit",
		    "the host has been in WAIT-A-BIT for %u s; signing on again",
		    limit);
	else if (readers_need(READERS_NEED_HOST) &&
	    watch_now() >= session_moved_at() + SECONDS(limit))
		session_drop("not-responding",
		    "the host has taken no cards for %u s; signing on again",
		    limit);
}
