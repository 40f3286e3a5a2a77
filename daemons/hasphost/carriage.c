#include <string.h>

#include "carriage.h"

#define ASA_CHANNELS "123456789ABC"

/* A machine code is a motion in its top five bits, over one of these. */
#define MACHINE_WRITE 1
#define MACHINE_IMMEDIATE 3

static void
release(struct carriage *c)
{
	if (c->holding)
		volume_add(c->out, c->control, c->data, c->length);
	c->holding = false;
}

void
carriage_line(
    struct carriage *c, uint8_t control, const uint8_t *data, size_t length)
{
	release(c);
	c->holding = true;
	c->control = control;
	c->length = length < sizeof(c->data) ? length : sizeof(c->data);
	memcpy(c->data, data, c->length);
}

void
carriage_text(struct carriage *c, uint8_t control, const char *text)
{
	uint8_t data[TEXT_COLUMNS];

	carriage_line(c, control, data, text_to_ebcdic(data, text));
}

void
carriage_obey(struct carriage *c, uint8_t control)
{
	if (c->holding && c->control == CONTROL_PLAIN)
		c->control = control;
	else if (control != CONTROL_PLAIN)
		carriage_text(c, control, "");
}

void
carriage_eject(struct carriage *c)
{
	if (c->holding && c->control <= CONTROL_SPACE(1))
		c->control = CONTROL_SKIP(1);
	else if (c->holding)
		carriage_text(c, CONTROL_SKIP(1), "");
}

static uint8_t
asa_motion(uint8_t byte)
{
	const char *channel;
	char letter[2];

	text_from_ebcdic(letter, 1, &byte, 1);
	if ((channel = strchr(ASA_CHANNELS, letter[0])) != NULL)
		return CONTROL_SKIP(channel - ASA_CHANNELS + 1);
	return CONTROL_SPACE(letter[0] == '+' ? 0 :
		letter[0] == '0'	      ? 2 :
		letter[0] == '-'	      ? 3 :
						1);
}

static void
asa_record(struct carriage *c, uint8_t code, const uint8_t *data, size_t length)
{
	uint8_t motion = asa_motion(code);

	/* A data set starts on the first line of a page. */
	if (c->holding || motion > CONTROL_SKIP(1))
		carriage_obey(c, motion);
	else if (motion > CONTROL_SPACE(1) && motion <= CONTROL_SPACE(3))
		carriage_obey(c, (uint8_t)(motion - 1));
	carriage_line(c, CONTROL_PLAIN, data, length);
}

/* JES2 takes any skip for the top of a page, and does not eject from there. */
static bool
has_skipped(const struct carriage *c)
{
	return !c->holding || c->control >= CONTROL_SKIP(1);
}

static void
machine_record(
    struct carriage *c, uint8_t code, const uint8_t *data, size_t length)
{
	uint8_t motion = CONTROL_PLAIN | code >> 3;
	bool known = motion <= CONTROL_SPACE(3) ||
	    (motion >= CONTROL_SKIP(1) && motion <= CONTROL_SKIP(12));

	if (known && (code & 7) == MACHINE_WRITE)
		carriage_line(c, motion, data, length);
	else if (!known || (code & 7) != MACHINE_IMMEDIATE)
		carriage_line(c, CONTROL_SPACE(1), data, length);
	else if (motion != CONTROL_SKIP(1) || !has_skipped(c))
		carriage_obey(c, motion);
}

void
carriage_record(struct carriage *c, char kind, const struct record *record)
{
	size_t first = record->length > 0;
	uint8_t code = first ? record->data[0] : EBCDIC_BLANK;

	if (kind == 'A')
		asa_record(
		    c, code, record->data + first, record->length - first);
	else if (kind == 'M')
		machine_record(
		    c, code, record->data + first, record->length - first);
	else
		carriage_line(
		    c, CONTROL_SPACE(1), record->data, record->length);
}

void
carriage_end_dataset(struct carriage *c)
{
	if (c->control == CONTROL_PATTERN)
		release(c); /* its last line skips by itself */
	c->control = c->control == CONTROL_PLAIN ?
	    CONTROL_DATASET_END_UNSPACED :
	    CONTROL_DATASET_END;
	release(c);
}
