#include "options.h"
#include "transmit.h"
#include "units.h"

#define RETRY_MS 100 /* after a refusal */

static bool
put(const struct printer *p, struct link *link, const struct feed_record *next)
{
	static const uint8_t blank = EBCDIC_BLANK;
	struct record record = { p->stream, next->control,
		(uint16_t)next->length, next->data };

	if (p->queue == QUEUE_PRINT && next->control != CONTROL_LOAD_FCB &&
	    record.length > options.print_width)
		record.length = (uint16_t)options.print_width;
	if (record.length == 0) {
		record.length = 1;
		record.data = &blank;
	}
	return link_put(link, &record);
}

static enum transmission
send_records(struct printer *p, struct link *link)
{
	enum transmission result = TRANSMIT_QUIET;
	const struct feed_record *next;

	while (!p->halted && (next = feed_peek(&p->feed)) != NULL &&
	    put(p, link, next)) {
		result = TRANSMIT_SENT;
		p->unacknowledged = true;
		if (printer_advance(p))
			return TRANSMIT_AND_DROP;
	}
	if (result == TRANSMIT_SENT && !p->halted &&
	    feed_peek(&p->feed) == NULL &&
	    printer_strikes(p, FAULT_DROP_LAST_BLOCK))
		return TRANSMIT_AND_DROP;
	return result;
}

static bool
all_taken(struct printer *p)
{
	return !p->halted && !p->unacknowledged && feed_peek(&p->feed) == NULL;
}

enum transmission
transmit(struct printer *p, struct link *link)
{
	if (p->state == PRINTER_SETUP && !p->halted) {
		link_open(link, p->stream);
		p->state = PRINTER_OPENING;
		return TRANSMIT_SENT;
	}
	if (p->state == PRINTER_SENDING) {
		bool drop;

		if (!all_taken(p))
			return send_records(p, link);
		drop = printer_strikes(p, FAULT_DROP_OUTPUT_EOF);
		p->state = PRINTER_ENDING;
		/* Only on a terminal's line is the end waited for. */
		if (units.multileaving)
			printer_complete(p);
		if (drop)
			return TRANSMIT_DROP;
	}
	if (p->state != PRINTER_ENDING || !link_end(link, p->stream))
		return TRANSMIT_QUIET;
	p->state = PRINTER_CLOSING;
	return TRANSMIT_SENT;
}

void
transmit_event(struct printer *p, enum link_event_kind kind, uint64_t now)
{
	if (kind == LINK_OPENED && p->state == PRINTER_OPENING) {
		p->state = PRINTER_SENDING;
		printer_announce(p);
	} else if (kind == LINK_TAKEN && p->state == PRINTER_SENDING) {
		p->unacknowledged = false;
		printer_checkpoint(p);
	} else if (kind == LINK_DONE && p->state == PRINTER_CLOSING) {
		if (p->job != NULL)
			printer_complete(p);
		p->state = PRINTER_IDLE;
	} else if (kind == LINK_REFUSED) {
		printer_abandon(p);
		p->retry_at = now + RETRY_MS;
	}
}
