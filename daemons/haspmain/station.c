#include <stdlib.h>
#include <string.h>

#include <hasp/io.h>
#include <hasp/log.h>

#include "station.h"

static struct station current;
const struct station *const station = &current;

static struct config *pinned;
static enum { AS_CONFIGURED, DRAINED, STARTED } overrides[UINT8_MAX + 1];
static bool log_errors = true;

static int
prepare(struct station *next, const char *name, struct error *error)
{
	if ((next->line = config_line(next->config, name, error)) == NULL ||
	    (next->page = codepage_open(next->line->codepage, error)) == NULL)
		return -1;
	if (current.line != NULL &&
	    next->line->hercules != current.line->hercules)
		return error_set(error,
		    "a change to or from protocol = \"hercules\" needs "
		    "hasphalt and haspinit");
	if (next->spool.path == NULL &&
	    spool_open(&next->spool, next->config->spool, name, error) == -1)
		return -1;
	next->dialect = dialect_open(next->line, error);
	return next->dialect == NULL ? -1 : 0;
}

int
station_load(const char *path, const char *name, struct error *error)
{
	struct station next = current;

	if ((next.config = config_load(path, error)) == NULL)
		return -1;
	if (prepare(&next, name, error) == -1) {
		config_free(next.config);
		return -1;
	}
	if (current.config != NULL) {
		dialect_close(current.dialect);
		if (current.config != pinned)
			config_free(current.config);
	}
	current = next;
	log_open(current.config, &current.spool, "haspmain");
	return 0;
}

void
station_pin(void)
{
	pinned = current.config;
}

void
station_unpin(void)
{
	if (pinned != NULL && pinned != current.config)
		config_free(pinned);
	pinned = NULL;
}

bool
station_stream_enabled(uint8_t stream)
{
	if (overrides[stream] == AS_CONFIGURED)
		return !config_stream(current.line, stream).disabled;
	return overrides[stream] == STARTED;
}

void
station_enable_stream(uint8_t stream, bool enabled)
{
	overrides[stream] = enabled ? STARTED : DRAINED;
}

bool
station_logs_errors(void)
{
	return log_errors;
}

void
station_log_errors(bool on)
{
	log_errors = on;
}

enum halt
station_halt_wanted(void)
{
	char *stop = file_read(current.spool.fd, SPOOL_STOP, 16);
	enum halt wanted = HALT_NONE;

	if (stop != NULL)
		wanted = strncmp(stop, "now", strlen("now")) == 0 ? HALT_NOW :
								    HALT_SOON;
	free(stop);
	return wanted;
}
