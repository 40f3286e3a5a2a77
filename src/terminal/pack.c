/* Records into the text of a block. */
#include <string.h>

#include "text.h"

#define RECORDS_2780 7
#define IGS_LEAST 3
#define TAB_WIDTH 8
#define LAST_TAB 112 /* the stops must fit a 2770's smallest block */

#define SLASH 0x61
#define STAR 0x5c
#define DOLLAR 0x5b

/* An N in this column keeps a command off the host's own console. */
#define QUIET_COLUMN 72
#define QUIET_MARK 0xd5

/* M / S T, and A to L. */
static const uint8_t spaces[] = { 0xd4, 0x61, 0xe2, 0xe3 };
static const uint8_t skips[] = { 0xc1, 0xc2, 0xc3, 0xc4, 0xc5, 0xc6, 0xc7, 0xc8,
	0xc9, 0xd1, 0xd2, 0xd3 };

/* A 2780 cannot overprint, and has eight channels. */
static uint8_t
text_escape(uint8_t control, enum link_protocol protocol)
{
	bool old = protocol == LINK_2780;

	control &= (uint8_t)~CONTROL_BEFORE;
	if (control >= CONTROL_SPACE(old ? 1 : 0) &&
	    control <= CONTROL_SPACE(3))
		return spaces[control - CONTROL_SPACE(0)];
	if (control >= CONTROL_SKIP(1) && control <= CONTROL_SKIP(old ? 8 : 12))
		return skips[control - CONTROL_SKIP(1)];
	return spaces[1];
}

uint8_t
terminal_motion(uint8_t escape)
{
	const uint8_t *found;

	if ((found = memchr(spaces, escape, sizeof(spaces))) != NULL)
		return CONTROL_SPACE(found - spaces);
	if ((found = memchr(skips, escape, sizeof(skips))) != NULL)
		return CONTROL_SKIP(found - skips + 1);
	return CONTROL_SPACE(1);
}

static bool
is_control(uint8_t byte)
{
	return byte < EBCDIC_BLANK &&
	    (bsc_is_control(byte) || (byte >= DC1 && byte <= NL) ||
		byte == EM || byte == IGS || byte == IRS || byte == ESC);
}

static bool
has_controls(const struct record *record)
{
	for (size_t i = 0; i < record->length; i++)
		if (is_control(record->data[i]))
			return true;
	return false;
}

static bool
is_card(uint8_t stream)
{
	return STREAM_KIND(stream) == STREAM_READER ||
	    STREAM_KIND(stream) == STREAM_PUNCH;
}

/*
 * Hercules hands the host the DLE that closes transparent text.  Only a 2780
 * card that is alone in its block comes through that unharmed.
 */
static bool
through_hercules(const struct link_options *options)
{
	return options->role == LINK_STATION && !options->wire &&
	    !options->between_stations;
}

static size_t
command_prefix(const struct record *command)
{
	return command->length > 0 && command->data[0] == DOLLAR ? 2 : 3;
}

static const char *
command_fault(const struct link_options *options, const struct record *command)
{
	size_t length = record_trim(command->data, command->length);

	if (options->role != LINK_STATION || options->between_stations)
		return NULL;
	if (options->habits.own_commands)
		return options->habits.command.length + length > CARD_COLUMNS ?
		    "the command does not fit on this host's card" :
		    NULL;
	return command_prefix(command) + length >= QUIET_COLUMN ?
	    "a command on this kind of line has 69 columns at most" :
	    NULL;
}

const char *
terminal_card_fault(
    const struct link_options *options, const struct record *card)
{
	size_t length = record_trim(card->data, card->length);

	if (!stream_has_files(card->stream))
		return command_fault(options, card);
	if (record_is_binary(card))
		return "column binary needs a multileaving line";
	if (length > CARD_COLUMNS)
		return "it is longer than 80 columns";
	if (!has_controls(card))
		return NULL;
	if (!options->transparent)
		return "it holds a line control character, and the line is not transparent";
	if (through_hercules(options) && options->protocol != LINK_2780)
		return "it holds a line control character, and Hercules damages transparent 2770 and 3780 input; use a multileaving or 2780 line";
	return NULL;
}

struct record
terminal_pack_command(const struct link_options *options,
    const struct record *command, uint8_t card[CARD_COLUMNS])
{
	const struct link_card *own = &options->habits.command;
	size_t length = record_trim(command->data, command->length), at;

	memset(card, EBCDIC_BLANK, CARD_COLUMNS);
	if (options->habits.own_commands) {
		at = own->length;
		memcpy(card, own->columns, at);
	} else {
		at = command_prefix(command);
		card[0] = SLASH;
		card[1] = STAR;
		card[2] = DOLLAR;
		card[QUIET_COLUMN - 1] = QUIET_MARK;
	}
	for (size_t i = 0; i < length; i++)
		if (!is_control(command->data[i]))
			card[at + i] = command->data[i];
	return (struct record){ THE_READER, CONTROL_PLAIN, CARD_COLUMNS, card };
}

static void
pack_tab_stops(struct packer *p)
{
	p->text[p->length++] = ESC;
	p->text[p->length++] = HT;
	for (size_t column = 0; column <= LAST_TAB; column++)
		p->text[p->length++] =
		    column > 0 && column % TAB_WIDTH == 0 ? HT : EBCDIC_BLANK;
	p->text[p->length++] = NL;
	p->records++;
}

void
terminal_pack_selection(struct packer *p, uint8_t stream)
{
	bool old = p->options->protocol == LINK_2780;

	if (!stream_has_files(stream) && p->options->between_stations)
		p->text[p->length++] = DC4;
	else if (p->options->role == LINK_STATION)
		return;
	else if (STREAM_KIND(stream) == STREAM_READER)
		p->text[p->length++] = DC3;
	else if (!old)
		p->text[p->length++] = is_card(stream) ? DC2 : DC1;
	else if (is_card(stream) && p->options->transparent) {
		p->text[p->length++] = ESC;
		p->text[p->length++] = ESC_PUNCH;
	}
	p->tabs = p->options->tabs && STREAM_KIND(stream) == STREAM_PRINTER &&
	    p->options->block_size >= LAST_TAB + TAB_WIDTH;
	if (p->tabs)
		pack_tab_stops(p);
}

static bool
pack_transparent(struct packer *p, const struct record *card)
{
	size_t length =
	    card->length < CARD_COLUMNS ? card->length : CARD_COLUMNS;
	size_t framing = p->options->protocol == LINK_2780 ? 6 * p->records : 0;

	if (p->length != 0 &&
	    (!p->transparent || through_hercules(p->options) ||
		p->length + framing + CARD_COLUMNS + 4 >
		    p->options->block_size))
		return false;
	memset(p->text + p->length, EBCDIC_BLANK, CARD_COLUMNS);
	if (length > 0)
		memcpy(p->text + p->length, card->data, length);
	p->length += CARD_COLUMNS;
	p->transparent = true;
	return true;
}

static uint8_t *
put_columns(uint8_t *out, const uint8_t *data, size_t length, bool compress)
{
	for (size_t i = 0, run; i < length; i += run) {
		for (run = 0; compress && run < IGS_COUNT && i + run < length &&
		     data[i + run] == EBCDIC_BLANK;)
			run++;
		if (run >= IGS_LEAST) {
			*out++ = IGS;
			*out++ = (uint8_t)(EBCDIC_BLANK + run);
		} else {
			*out++ = is_control(data[i]) ? EBCDIC_BLANK : data[i];
			run = 1;
		}
	}
	return out;
}

/* Two or more blanks that reach a stop become a tab. */
static uint8_t *
put_tabbed(uint8_t *out, const uint8_t *data, size_t length)
{
	for (size_t at = 0; at < length; at += TAB_WIDTH) {
		size_t width =
		    length - at < TAB_WIDTH ? length - at : TAB_WIDTH;
		size_t text = record_trim(data + at, width);
		bool tab =
		    at < LAST_TAB && width == TAB_WIDTH && text + 2 <= width;

		for (size_t i = at; i < at + (tab ? text : width); i++)
			*out++ = is_control(data[i]) || data[i] == HT ?
			    EBCDIC_BLANK :
			    data[i];
		if (tab)
			*out++ = HT;
	}
	return out;
}

/* Returns the length of a record in plain text, with its separator. */
static size_t
make_plain(const struct packer *p, const struct record *record, uint8_t *text)
{
	const struct link_options *o = p->options;
	bool old = o->protocol == LINK_2780, card = is_card(record->stream);
	size_t most = card ? CARD_COLUMNS : LINE_COLUMNS;
	size_t length = record_trim(
	    record->data, record->length < most ? record->length : most);
	uint8_t *out = text, *columns;

	if (old && p->records > 0)
		*out++ = BSC_ITB;
	if (!card || (old && STREAM_KIND(record->stream) == STREAM_PUNCH)) {
		*out++ = ESC;
		*out++ = card ? ESC_PUNCH :
				text_escape(record->control, o->protocol);
	}
	columns = out;
	out = p->tabs ?
	    put_tabbed(out, record->data, length) :
	    put_columns(out, record->data, length, o->compress && !old);
	/* JES2 finds a 2780's cards by counting columns. */
	while (out < columns + (card ? (old ? CARD_COLUMNS : 0) : 1))
		*out++ = EBCDIC_BLANK;
	if (!old)
		*out++ = IRS;
	return (size_t)(out - text);
}

static bool
pack_plain(struct packer *p, const struct record *record)
{
	uint8_t text[TEXT_SLACK];
	size_t length = make_plain(p, record, text);

	if (p->transparent ||
	    (p->records > 0 && p->length + length + 2 > p->options->block_size))
		return false;
	memcpy(p->text + p->length, text, length);
	p->length += length;
	return true;
}

static bool
goes_transparent(const struct packer *p, const struct record *record)
{
	if (!p->options->transparent || !is_card(record->stream))
		return false;
	return STREAM_KIND(record->stream) == STREAM_PUNCH ||
	    has_controls(record) ||
	    (p->transparent && !through_hercules(p->options));
}

bool
terminal_pack_record(struct packer *p, const struct record *record)
{
	if (p->options->protocol == LINK_2780 && p->records == RECORDS_2780)
		return false;
	if (!(goes_transparent(p, record) ? pack_transparent(p, record) :
					    pack_plain(p, record)))
		return false;
	p->records++;
	return true;
}

struct bsc_frame
terminal_pack_frame(const struct packer *p, bool last)
{
	return (struct bsc_frame){ .kind = BSC_BLOCK,
		.transparent = p->transparent,
		.last = last,
		.text = p->text,
		.length = p->length,
		.part_length =
		    p->options->protocol == LINK_2780 ? CARD_COLUMNS : 0 };
}

void
terminal_pack_clear(struct packer *p)
{
	p->length = p->records = 0;
	p->transparent = false;
}
