#include <stdlib.h>
#include <string.h>

#include "inbox.h"
#include "options.h"
#include "units.h"

struct units units;

static void
define_printers(enum queue queue, enum stream_kind kind, const char *letters,
    unsigned count)
{
	for (unsigned unit = 1; unit <= count; unit++) {
		struct printer *p = &units.printers[units.nprinters++];

		p->stream = STREAM(kind, unit);
		p->queue = queue;
		p->automatic = options.auto_forms;
		p->separators = !options.no_separators &&
		    !(queue == QUEUE_PUNCH ? options.no_punch_separators :
					     options.no_print_separators);
		snprintf(p->name, sizeof(p->name), "R%u.%s%u", units.remote,
		    letters, unit);
		snprintf(p->forms, sizeof(p->forms), "%s", options.standard_forms);
		snprintf(p->classes, sizeof(p->classes), "%s",
		    queue == QUEUE_PUNCH ? options.punch_classes :
					   options.print_classes);
	}
}

void
units_define(void)
{
	units.remote = remote_number(options.remote);
	if (units.remote == 0)
		units.remote = 1;
	units.drained = options.drained;
	snprintf(units.place, sizeof(units.place), "R%u", units.remote);
	for (unsigned unit = 1; unit <= options.readers; unit++) {
		struct reader *rd = &units.readers[units.nreaders++];

		rd->stream = STREAM(STREAM_READER, unit);
		snprintf(
		    rd->name, sizeof(rd->name), "R%u.RD%u", units.remote, unit);
	}
	define_printers(QUEUE_PRINT, STREAM_PRINTER, "PR", options.printers);
	define_printers(QUEUE_PUNCH, STREAM_PUNCH, "PU", options.punches);
	if (options.protocol == LINK_MULTILEAVING) {
		define_printers(QUEUE_TAPE, STREAM_PAPER_TAPE, "PP", 1);
		define_printers(QUEUE_PLOT, STREAM_PLOTTER, "PL", 1);
	}
}

void
units_let_go(void)
{
	for (size_t i = 0; i < units.nreaders; i++) {
		inbox_cut(&units.readers[i]);
		reader_cut(&units.readers[i]);
		units.readers[i].state = READER_CLOSED;
	}
	for (size_t i = 0; i < units.nprinters; i++)
		printer_abandon(&units.printers[i]);
}

struct reader *
units_reader(uint8_t stream)
{
	for (size_t i = 0; i < units.nreaders; i++)
		if (units.readers[i].stream == stream)
			return &units.readers[i];
	return NULL;
}

struct printer *
units_printer(uint8_t stream)
{
	for (size_t i = 0; i < units.nprinters; i++)
		if (units.printers[i].stream == stream)
			return &units.printers[i];
	return NULL;
}

uint8_t
units_stream(const char *name)
{
	char usual[FIELD_SIZE];

	/* HASP II's RM1.PR1 will do too. */
	if (text_starts(name, "RM")) {
		snprintf(usual, sizeof(usual), "R%s", name + 2);
		name = usual;
	}
	for (size_t i = 0; i < units.nreaders; i++)
		if (strcmp(units.readers[i].name, name) == 0)
			return units.readers[i].stream;
	for (size_t i = 0; i < units.nprinters; i++)
		if (strcmp(units.printers[i].name, name) == 0)
			return units.printers[i].stream;
	return 0;
}

bool
units_is_remote(const char *name)
{
	if (remote_number(name) == units.remote)
		return true;
	return name[0] == 'R' &&
	    strtonum(name + 1 + (name[1] == 'M'), 1, 999, NULL) == units.remote;
}

bool
units_is_here(const char *place)
{
	return units_is_remote(place);
}

bool
units_is_line(const char *name)
{
	return strcmp(name, "LNE1") == 0 || strcmp(name, "LINE1") == 0;
}
