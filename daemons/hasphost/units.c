#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include <hasp/alloc.h>

#include "inbox.h"
#include "options.h"
#include "units.h"

struct units units;

struct reader *
units_add_reader(void)
{
	struct reader *rd = &units.readers[units.nreaders++];

	rd->stream = STREAM(STREAM_READER, units.nreaders);
	rd->address = LINE_ADDRESS;
	return rd;
}

struct printer *
units_add_printer(enum queue queue, unsigned unit)
{
	static const enum stream_kind kinds[] = { [QUEUE_PRINT] =
						      STREAM_PRINTER,
		[QUEUE_PUNCH] = STREAM_PUNCH,
		[QUEUE_TAPE] = STREAM_PAPER_TAPE,
		[QUEUE_PLOT] = STREAM_PLOTTER };
	struct printer *p = &units.printers[units.nprinters++];
	bool punch = queue == QUEUE_PUNCH;

	p->stream = STREAM(kinds[queue], unit);
	p->queue = queue;
	p->address = LINE_ADDRESS;
	p->automatic = options.auto_forms;
	p->separators = !options.no_separators &&
	    !(punch ? options.no_punch_separators :
		      options.no_print_separators);
	snprintf(p->forms, sizeof(p->forms), "%s", options.standard_forms);
	snprintf(p->classes, sizeof(p->classes), "%s",
	    punch ? options.punch_classes : options.print_classes);
	return p;
}

static void
define_printers(enum queue queue, const char *letters, unsigned count)
{
	for (unsigned unit = 1; unit <= count; unit++)
		snprintf(units_add_printer(queue, unit)->name, FIELD_SIZE,
		    "R%u.%s%u", units.remote, letters, unit);
}

void
units_define_remote(void)
{
	units.remote = remote_number(options.remote);
	if (units.remote == 0)
		units.remote = 1;
	units.drained = options.drained;
	units.multileaving = options.protocol == LINK_MULTILEAVING;
	snprintf(units.place, sizeof(units.place), "R%u", units.remote);
	for (unsigned unit = 1; unit <= options.readers; unit++)
		snprintf(units_add_reader()->name, FIELD_SIZE, "R%u.RD%u",
		    units.remote, unit);
	define_printers(QUEUE_PRINT, "PR", options.printers);
	define_printers(QUEUE_PUNCH, "PU", options.punches);
	if (units.multileaving) {
		define_printers(QUEUE_TAPE, "PP", 1);
		define_printers(QUEUE_PLOT, "PL", 1);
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

/* The short names will do, and HASP II's RM1.PR1. */
static const char *
spell_out(char usual[FIELD_SIZE], const char *name)
{
	static const char *const starts[][2] = { { "RM", "R" },
		{ "RDR", "READER" }, { "PRT", "PRINTER" }, { "PUN", "PUNCH" } };

	for (size_t i = 0; i < NITEMS(starts); i++) {
		size_t length = strlen(starts[i][0]);

		if (text_starts(name, starts[i][0]) &&
		    isdigit((unsigned char)name[length])) {
			snprintf(usual, FIELD_SIZE, "%s%s", starts[i][1],
			    name + length);
			return usual;
		}
	}
	return name;
}

uint8_t
units_stream(const char *name)
{
	char usual[FIELD_SIZE];

	name = spell_out(usual, name);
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
	if (options.hercules)
		return false;
	if (remote_number(name) == units.remote)
		return true;
	return name[0] == 'R' &&
	    strtonum(name + 1 + (name[1] == 'M'), 1, 999, NULL) == units.remote;
}

bool
units_is_here(const char *place)
{
	return strcmp(place, units.place) == 0 || units_is_remote(place);
}

bool
units_is_line(const char *name)
{
	return !options.hercules &&
	    (strcmp(name, "LNE1") == 0 || strcmp(name, "LINE1") == 0);
}
