#include <err.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>

#include <hasp/alloc.h>

#include "../console.h"
#include "../options.h"
#include "../units.h"
#include "unit_record.h"

/* Hercules' standard carriage tape. */
#define PAGE_LINES 66
static const uint8_t channel_lines[] = { 1, 7, 13, 19, 25, 31, 37, 43, 63, 49,
	55, 61 };

static bool
take_word(struct unit_record *u, const char *word, int *port)
{
	struct printer *p = u->printer;
	bool punch = p->queue == QUEUE_PUNCH;
	const char *why = NULL;

	if (text_starts(word, "class="))
		snprintf(p->classes, sizeof(p->classes), "%s", word + 6);
	else if (strcmp(word, "sockdev") == 0)
		*port = 0;
	else if (text_starts(word, "sockdev="))
		*port = (int)strtonum(word + 8, 0, UINT16_MAX, &why);
	else if (strcmp(word, "nosep") == 0)
		p->separators = false;
	else if (strcmp(word, "pause") == 0)
		p->pauses = true;
	else if (punch && strcmp(word, "ebcdic") == 0)
		u->ebcdic = true;
	else if (punch && strcmp(word, "3525") == 0)
		p->lace_alone = true;
	else
		return false;
	return why == NULL;
}

static struct printer *
add_device(enum queue queue, unsigned unit)
{
	static const unsigned printers[] = { 0x00e, 0x00f, 0x002 };
	struct printer *p = units_add_printer(queue, unit);
	bool punch = queue == QUEUE_PUNCH;

	snprintf(p->name, sizeof(p->name), "%s%u", punch ? "PUNCH" : "PRINTER",
	    unit);
	if (punch || unit > NITEMS(printers))
		p->address = (unit - 1) << 8 | (punch ? 0x00d : 0x00e);
	else
		p->address = printers[unit - 1];
	p->automatic = p->at_top = true;
	p->unset = options.setup_wait;
	return p;
}

void
unit_record_define(struct unit_record *u, enum queue queue, unsigned unit,
    const char *statement)
{
	char *copy = xstrdup(statement), *words = copy;
	const char *name = strsep(&words, ",");
	int port = -1;

	u->printer = add_device(queue, unit);
	u->line = 1;
	for (const char *word; (word = strsep(&words, ",")) != NULL;)
		if (!take_word(u, word, &port))
			errx(2, "%s: cannot use \"%s\"; see hasphost(8)", name,
			    word);
	if (port == -1)
		outlet_open_file(&u->outlet, name);
	else
		outlet_open_socket(&u->outlet, name, (unsigned)port);
	free(copy);
}

/* Nothing marks running off a page.  Only Hyperion knows that it has. */
static void
space(struct unit_record *u, unsigned lines)
{
	outlet_add(&u->outlet, lines > 0 ? '\n' : '\r', lines > 0 ? lines : 1);
	u->line_used = lines == 0;
	u->line += lines;
	if (options.hyperion)
		u->line = (u->line - 1) % PAGE_LINES + 1;
}

static void
skip(struct unit_record *u, unsigned channel)
{
	unsigned line = channel_lines[channel - 1];

	if (line < u->line || (line == u->line && u->line_used)) {
		outlet_add(&u->outlet, '\f', 1);
		u->line = 1;
	}
	outlet_add(&u->outlet, '\n', line - u->line);
	u->line = line;
	u->line_used = false;
}

static void
print(struct unit_record *u, const struct feed_record *r)
{
	if (r->control > CONTROL_SPACE(3) && r->control < CONTROL_SKIP(1))
		return;
	outlet_add_text(&u->outlet, r->data,
	    r->length < options.print_width ? r->length : options.print_width,
	    false);
	u->line_used = true;
	if (r->control <= CONTROL_SPACE(3)) {
		space(u, r->control & 3U);
		return;
	}
	if (r->spacing != 0 || !options.hyperion)
		space(u, r->spacing & 3U);
	skip(u, r->control & 0x0fU);
}

static void
punch(struct unit_record *u, const struct feed_record *r)
{
	size_t length = r->length < CARD_COLUMNS ? r->length : CARD_COLUMNS;

	if (!u->ebcdic) {
		outlet_add_text(&u->outlet, r->data, length, true);
		outlet_add(&u->outlet, '\n', 1);
		return;
	}
	for (size_t i = 0; i < CARD_COLUMNS; i++)
		outlet_add(
		    &u->outlet, i < length ? r->data[i] : EBCDIC_BLANK, 1);
}

/* A file has no connection to drop, so there the whole emulator goes. */
static void
drop(struct unit_record *u)
{
	outlet_flush(&u->outlet);
	if (u->outlet.listener == -1)
		raise(SIGKILL);
	outlet_drop(&u->outlet);
}

static void
write_records(struct unit_record *u, uint64_t now)
{
	struct printer *p = u->printer;
	const struct feed_record *next;
	bool dropping = false;

	while (!dropping && !p->halted && outlet_is_ready(&u->outlet) &&
	    (next = feed_peek(&p->feed)) != NULL) {
		if (p->queue == QUEUE_PRINT)
			print(u, next);
		else
			punch(u, next);
		p->unacknowledged = true;
		dropping = printer_advance(p);
	}
	if (outlet_flush(&u->outlet) && p->unacknowledged &&
	    now >= u->checkpoint_at) {
		printer_checkpoint(p);
		u->checkpoint_at = now + options.checkpoint_time;
	}
	if (dropping)
		drop(u);
}

static void
select_output(struct unit_record *u, uint64_t now)
{
	struct printer *p = u->printer;

	printer_select(p, now);
	u->checkpoint_at = now + options.checkpoint_time;
	if (p->job == NULL && u->worked && !p->halted)
		console_say(TO_LOG, NULL, 160, "%-8s INACTIVE - CLASS=%s",
		    p->name, p->classes);
	u->worked = p->job != NULL;
}

bool
unit_record_work(struct unit_record *u, uint64_t now)
{
	struct printer *p = u->printer;

	if (p->job == NULL)
		select_output(u, now);
	if (p->job == NULL) {
		outlet_flush(&u->outlet);
		return false;
	}
	write_records(u, now);
	if (p->halted || u->outlet.used > 0)
		return false;
	if (feed_peek(&p->feed) != NULL)
		return outlet_is_ready(&u->outlet);
	if (p->sequel == SEQUEL_RESUME)
		printer_checkpoint(p);
	printer_complete(p);
	p->state = PRINTER_IDLE;
	return true;
}
