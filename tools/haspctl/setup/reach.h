/* The machine that Hercules runs on: this one, or one behind a command. */
#ifndef HASPCTL_REACH_H
#define HASPCTL_REACH_H

#include <stdbool.h>

/* With both, the container is on that host.  Every result is to be freed. */
struct reach {
	const char *container, *host; /* for docker and ssh, or NULL */
};

bool reach_is_far(const struct reach *);

/* What a shell script prints there, or NULL if it fails. */
char *reach_run(const struct reach *, const char *script);

/* Likewise, with one word as its $1. */
char *reach_run_on(const struct reach *, const char *script, const char *word);

/* The program there that can carry a connection, or NULL if it has none. */
struct relay;
const struct relay *reach_relay(const struct reach *);

/* Devices for the configuration.  A NULL relay is the commonest. */
char *reach_port(const struct reach *, const struct relay *, const char *host,
    const char *port, bool reader);
char *reach_file(const struct reach *, const char *path);

#endif
