/* Hercules' readers, printers and punches, in place of a line. */
#include <stdio.h>

#include <hasp/clock.h>

#include "../front.h"
#include "../initiator.h"
#include "../options.h"
#include "../units.h"
#include "emulator.h"
#include "hardcopy.h"
#include "socket_reader.h"
#include "unit_record.h"

#define READERS 2

_Static_assert(2 * (READERS + 2 * LOCAL_UNITS) <= FRONT_WATCHED,
    "each device has a listener and a client");

static struct socket_reader readers[READERS];
static struct unit_record writers[2 * LOCAL_UNITS];

static void
define_reader(bool ebcdic)
{
	struct socket_reader *s = &readers[units.nreaders];
	struct reader *rd = s->reader = units_add_reader();

	snprintf(rd->name, sizeof(rd->name), "READER%zu", units.nreaders);
	rd->address = ebcdic ? 0x01a : 0x00c;
	rd->central = true;
	rd->drained = options.drained;
	s->ebcdic = ebcdic;
	s->listener = s->fd = s->unanswered = -1;
}

static void
define_writers(enum queue queue, const struct statements *list)
{
	for (unsigned i = 0; i < list->count; i++)
		unit_record_define(
		    &writers[units.nprinters], queue, i + 1, list->text[i]);
}

static void
define(void)
{
	emulator_use_codepage(options.hercules_codepage);
	snprintf(units.place, sizeof(units.place), "LOCAL");
	define_reader(false);
	if (options.ebcdic_port != 0 || options.ebcdic_port_file != NULL)
		define_reader(true);
	define_writers(QUEUE_PRINT, &options.local_printers);
	define_writers(QUEUE_PUNCH, &options.local_punches);
	if (options.console_log != NULL)
		hardcopy_open(options.console_log);
}

/* The first reader's port file is written last, as the sign that all is up. */
static void
open_readers(void)
{
	if (units.nreaders > 1)
		readers[1].listener =
		    front_listen(options.ebcdic_port, options.ebcdic_port_file);
	readers[0].listener = front_listen(options.port, options.port_file);
}

static void
stop_readers(void)
{
	for (size_t i = 0; i < units.nreaders; i++)
		socket_reader_stop(&readers[i]);
}

static void
watch(struct pollfd *fds)
{
	for (size_t i = 0; i < units.nreaders; i++, fds += 2)
		socket_reader_watch(&readers[i], fds);
	for (size_t i = 0; i < units.nprinters; i++, fds += 2)
		outlet_watch(&writers[i].outlet, fds);
}

static uint64_t
work(struct pollfd fds[FRONT_WATCHED], uint64_t now)
{
	unsigned jobs = jobs_count();
	uint64_t deadline;
	bool more = false;

	if (units.restarting)
		stop_readers();
	units.restarting = false;
	for (size_t i = 0; i < units.nreaders; i++)
		more |= socket_reader_work(&readers[i], now);
	deadline = initiator_work(now);
	for (size_t i = units.nprinters; i-- > 0;) {
		outlet_attend(&writers[i].outlet);
		more |= unit_record_work(&writers[i], now);
	}
	watch(fds);
	/* A reader may be waiting for a job's number. */
	return more || jobs_count() < jobs ? now : deadline;
}

const struct front hercules_front = { define, open_readers, work,
	stop_readers };
