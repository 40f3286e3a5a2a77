#include <sys/param.h>

#include <stdlib.h>

#include "../station.h"
#include "../watch.h"
#include "outlet.h"
#include "outlets.h"
#include "owned.h"

#define LAG_WAIT SECONDS(5)
#define FLOW_WAIT SECONDS(1)

static struct outlet *outlets[2 * STREAM_UNITS];
static size_t count;

static void
open_all(enum stream_kind stream_kind, const struct outlet_kind *kind)
{
	for (unsigned unit = 1; unit <= STREAM_UNITS; unit++) {
		struct stream_config stream =
		    config_stream(station->line, STREAM(stream_kind, unit));

		if (*stream.device != '\0')
			outlets[count++] = kind->open(&stream);
	}
}

void
outlets_open(void)
{
	open_all(STREAM_PRINTER, &printer_outlet);
	open_all(STREAM_PUNCH, &punch_outlet);
}

void
outlets_close(void)
{
	while (count > 0) {
		struct outlet *o = outlets[--count];

		o->kind->close(o);
		parcel_leave(&o->parcel);
		source_close(o->source);
		free(o);
	}
}

void
outlets_service(void)
{
	for (size_t i = 0; i < count; i++)
		outlets[i]->kind->service(outlets[i]);
}

void
outlets_hear(const char *line, const struct message *message)
{
	for (size_t i = 0; i < count; i++)
		if (outlets[i]->kind->hear != NULL)
			outlets[i]->kind->hear(outlets[i], line, message);
}

bool
outlets_are_placed(void)
{
	for (size_t i = 0; i < count; i++)
		if (!source_is_placed(outlets[i]->source))
			return false;
	return true;
}

bool
outlets_are_clear(void)
{
	for (size_t i = 0; i < count; i++)
		if (!outlets[i]->kind->is_clear(outlets[i]))
			return false;
	return true;
}

/* It may be on a printer that we do not follow, so a late one has a limit. */
bool
outlets_await(unsigned number, uint64_t since)
{
	if (!owned_awaits_print(number))
		return false;
	for (size_t i = 0; i < count; i++) {
		const struct outlet *o = outlets[i];
		uint64_t moved_at = o->parcel.state == PARCEL_OPEN ?
		    MAX(since, source_grew_at(o->source)) :
		    since;

		if (o->kind == &printer_outlet &&
		    (source_is_blocked(o->source) ||
			(source_may_lag(o->source) &&
			    !watch_due(moved_at + LAG_WAIT))))
			return true;
	}
	return false;
}

bool
outlets_are_busy(bool at_once)
{
	for (size_t i = 0; i < count; i++) {
		const struct outlet *o = outlets[i];

		if ((o->parcel.state == PARCEL_CLOSING &&
			o->parcel.store != NULL) ||
		    (o->parcel.state == PARCEL_OPEN && !at_once &&
			!watch_due(source_grew_at(o->source) + FLOW_WAIT)))
			return true;
	}
	return false;
}

bool
outlets_discard(uint8_t stream)
{
	for (size_t i = 0; i < count; i++)
		if (outlets[i]->parcel.stream == stream)
			return parcel_discard(&outlets[i]->parcel);
	return false;
}

static bool
has_a_printer(void)
{
	for (size_t i = 0; i < count; i++)
		if (outlets[i]->kind == &printer_outlet &&
		    !source_is_unborn(outlets[i]->source))
			return true;
	return false;
}

/* A punch or a second printer may go unused for ever, and so have no file. */
static bool
is_merely_unused(const struct outlet *o)
{
	return source_is_unborn(o->source) &&
	    (o->kind != &printer_outlet || has_a_printer());
}

bool
outlets_trouble(struct trouble *t)
{
	for (size_t i = 0; i < count; i++) {
		struct outlet *o = outlets[i];

		if ((o->kind->trouble != NULL && o->kind->trouble(o, t)) ||
		    (!is_merely_unused(o) &&
			source_trouble(o->source, "printer", t)))
			return true;
	}
	return false;
}

void
outlets_describe(stream_viewer *view, void *context)
{
	for (size_t i = 0; i < count; i++)
		parcel_describe(
		    &outlets[i]->parcel, outlets[i]->waiting, view, context);
}
