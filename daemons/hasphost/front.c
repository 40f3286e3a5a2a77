#include <err.h>
#include <stdio.h>
#include <stdlib.h>

#include <hasp/alloc.h>
#include <hasp/device.h>

#include "front.h"
#include "options.h"

bool front_finished;

static void
write_port(const char *path, uint16_t port)
{
	char *temporary = xasprintf("%s.new", path);
	FILE *file = fopen(temporary, "we");

	if (file == NULL || fprintf(file, "%u\n", port) < 0 ||
	    fclose(file) == EOF || rename(temporary, path) == -1)
		err(1, "cannot write %s", path);
	free(temporary);
}

int
front_listen(unsigned wanted, const char *port_file)
{
	uint16_t port = (uint16_t)wanted;
	struct error error;
	int listener = device_listen(options.listen, &port, &error);

	if (listener == -1)
		errx(1, "%s", error.text);
	if (!options.quiet)
		warnx("a practice host, not MVS: listening on %s port %u",
		    options.listen, port);
	if (port_file != NULL)
		write_port(port_file, port);
	return listener;
}
