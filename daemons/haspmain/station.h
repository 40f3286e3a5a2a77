/* The line's settings: the configuration, and what the operator overrides. */
#ifndef STATION_H
#define STATION_H

#include <stdbool.h>
#include <stdint.h>

#include <hasp/codepage.h>
#include <hasp/config.h>
#include <hasp/dialect.h>
#include <hasp/error.h>
#include <hasp/spool.h>

/* A reload replaces all but the spool. */
struct station {
	struct config *config;
	const struct line *line;
	const struct codepage *page;
	struct dialect *dialect;
	struct spool spool;
};

extern const struct station *const station;

/* Changes nothing if it fails. */
int station_load(const char *path, const char *name, struct error *);

/* While it is pinned, the present configuration outlasts any reload. */
void station_pin(void);
void station_unpin(void);

bool station_stream_enabled(uint8_t stream);
void station_enable_stream(uint8_t stream, bool);

/* Whether faults that the line recovers from are to be logged. */
bool station_logs_errors(void);
void station_log_errors(bool);

/* Whether haspstop asks for a halt. */
enum halt { HALT_NONE, HALT_SOON, HALT_NOW };
enum halt station_halt_wanted(void);

#endif
