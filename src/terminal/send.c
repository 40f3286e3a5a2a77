/*
 * Our transmissions.  Blocks have no count, so one is sent again only when the
 * peer has said that it lacks it; in any doubt we ask, with ENQ.
 */
#include <string.h>

#include "terminal.h"

/* For the owner to open its next deck, on hearing that the last has arrived. */
#define NEXT_FILE_MS 20
#define WACK_PAUSE_MS 50

static bool
can_carry(const struct link *link, uint8_t stream)
{
	enum stream_kind kind = STREAM_KIND(stream);

	return kind == STREAM_READER ||
	    (link_is_host(link) &&
		(kind == STREAM_PRINTER || kind == STREAM_PUNCH));
}

enum cargo
terminal_next_cargo(const struct terminal *t)
{
	bool host = link_is_host(&t->link);

	if (!t->signed_on)
		return host ? NOTHING : SIGNON;
	if (t->console_length > 0)
		return CONSOLE;
	if (t->link.signing_off)
		return host || t->link.options.habits.no_signoff ? NOTHING :
								   SIGNOFF;
	return t->nwaiting > 0 ? A_FILE : NOTHING;
}

static void
pack_console(struct terminal *t)
{
	bool as_cards =
	    !link_is_host(&t->link) && !t->link.options.between_stations;
	uint8_t card[CARD_COLUMNS];
	size_t used = 0;

	for (; used < t->console_length; used += 1U + t->console[used]) {
		struct record record = { t->console_stream, CONTROL_SPACE(1),
			t->console[used], t->console + used + 1 };

		if (as_cards)
			record = terminal_pack_command(
			    &t->link.options, &record, card);
		if (!terminal_pack_record(&t->block, &record))
			break;
		t->untaken = true;
	}
	t->console_length -= used;
	memmove(t->console, t->console + used, t->console_length);
	t->ending = t->console_length == 0;
}

/* Each has a block to itself, as a host drops what follows a sign-on there. */
static void
pack_signon(struct terminal *t)
{
	const struct link_options *o = &t->link.options;
	struct record card = { THE_READER, CONTROL_PLAIN, CARD_COLUMNS,
		o->signon };

	if (t->greeted > 0)
		card = link_card_record(&o->habits.greeting[t->greeted - 1]);
	terminal_pack_record(&t->block, &card);
	t->ending = t->greeted++ == o->habits.ngreeting;
}

static void
load(struct terminal *t)
{
	struct record signoff = link_signoff_card(&t->link.options);

	t->cargo = terminal_next_cargo(t);
	t->ending = t->cargo == NOTHING || t->cargo == SIGNOFF;
	t->greeted = 0;
	if (t->cargo == SIGNOFF)
		terminal_pack_record(&t->block, &signoff);
	else if (t->cargo == CONSOLE) {
		t->stream = t->console_stream;
		terminal_pack_selection(&t->block, t->stream);
	} else if (t->cargo == A_FILE) {
		t->in_deck = true;
		t->stream = t->waiting[0];
		memmove(t->waiting, t->waiting + 1, --t->nwaiting);
		terminal_pack_selection(&t->block, t->stream);
		link_report(&t->link, LINK_OPENED, t->stream);
		link_take_turn(&t->link, HOLD_MS);
	}
}

void
terminal_start_sending(struct terminal *t)
{
	t->mode = SENDING;
	t->reply = BSC_NONE;
	t->cargo = UNDECIDED;
	t->blocks_taken = 0;
	t->ending = t->outstanding = t->untaken = false;
	terminal_pack_clear(&t->block);
	link_take_turn(&t->link, NEXT_FILE_MS);
	if (terminal_next_cargo(t) != NOTHING)
		load(t);
}

void
terminal_open(struct link *link, uint8_t stream)
{
	struct terminal *t = terminal_of(link);

	if (!can_carry(link, stream))
		link_report(link, LINK_REFUSED, stream);
	else if (memchr(t->waiting, stream, t->nwaiting) == NULL) {
		t->waiting[t->nwaiting++] = stream;
		if (t->mode == SENDING && t->cargo == UNDECIDED)
			load(t);
	}
}

static bool
queue_console(struct terminal *t, const struct record *record)
{
	size_t length = record_trim(record->data, record->length);
	const char *fault = terminal_card_fault(&t->link.options, record);

	if (length > LINE_COLUMNS)
		length = LINE_COLUMNS;
	if (!t->signed_on || t->console_length + 1 + length > CONSOLE_BYTES)
		return false;
	/* Cut short, it might be another command. */
	if (fault != NULL) {
		link_say(&t->link, LINK_NOTE, "not sent: %s", fault);
		return true;
	}
	t->console[t->console_length++] = (uint8_t)length;
	if (length > 0)
		memcpy(t->console + t->console_length, record->data, length);
	t->console_length += length;
	t->console_stream = record->stream;
	return true;
}

static bool
may_append(const struct terminal *t, uint8_t stream)
{
	return t->mode == SENDING && t->cargo == A_FILE &&
	    t->stream == stream && t->link.turn && !t->outstanding &&
	    !t->ending;
}

bool
terminal_put(struct link *link, const struct record *record)
{
	struct terminal *t = terminal_of(link);

	if (!stream_has_files(record->stream))
		return queue_console(t, record);
	if (!may_append(t, record->stream) ||
	    !terminal_pack_record(&t->block, record))
		return false;
	t->untaken = true;
	return true;
}

bool
terminal_end(struct link *link, uint8_t stream)
{
	struct terminal *t = terminal_of(link);

	if (!may_append(t, stream))
		return false;
	t->ending = true;
	return true;
}

bool
terminal_has_block(const struct terminal *t)
{
	if (t->cargo == UNDECIDED)
		return terminal_next_cargo(t) != NOTHING;
	return t->block.records > 0 || t->block.length > 0 || t->ending ||
	    t->cargo == CONSOLE || t->cargo == SIGNON;
}

/*
 * The last block is an odd one (see terminal.c), and plain, as Hercules misses
 * an EOT after transparent text.  A host's is empty, like JES2's.
 */
static bool
may_be_last(const struct terminal *t)
{
	return t->ending && t->blocks_taken % 2 == 0 && !t->block.transparent &&
	    (!link_is_host(&t->link) || t->block.length == 0);
}

/* JES2 ends a transparent punch file so, and some stations count on it. */
static bool
stays_transparent(const struct terminal *t)
{
	return t->block.length == 0 && t->cargo == A_FILE &&
	    t->stream == THE_PUNCH && t->link.options.transparent;
}

struct bsc_frame
terminal_next_block(struct terminal *t)
{
	struct bsc_frame frame;

	if (t->cargo == UNDECIDED)
		load(t);
	if (!t->outstanding) {
		if (t->cargo == CONSOLE && !t->ending)
			pack_console(t);
		else if (t->cargo == SIGNON && !t->ending)
			pack_signon(t);
		if (!terminal_has_block(t))
			return (struct bsc_frame){ .kind = BSC_TTD };
		t->last = may_be_last(t);
		t->outstanding = true;
	}
	frame = terminal_pack_frame(&t->block, t->last);
	frame.transparent |= stays_transparent(t);
	return frame;
}

static void
finish(struct terminal *t)
{
	struct link *link = &t->link;

	t->mode = IDLE;
	terminal_reply(t, BSC_EOT);
	if (t->cargo == SIGNOFF)
		link_report(link, LINK_SIGNOFF, 0);
	else if (link_is_host(link) && t->cargo == A_FILE)
		link_report(link, LINK_DONE, t->stream);
	else if (!link_is_host(link) && t->cargo != NOTHING) {
		t->unproven = t->cargo;
		t->unproven_stream = t->stream;
	}
}

static void
go_on(struct terminal *t)
{
	t->reply = BSC_NONE;
	t->link.peer_waits = false;
	link_take_turn(&t->link, HOLD_MS);
}

static void
confirm(struct terminal *t)
{
	go_on(t);
	link_progress(&t->link);
	t->outstanding = false;
	t->blocks_taken++;
	terminal_pack_clear(&t->block);
	if (t->untaken && (t->cargo != CONSOLE || t->console_length == 0))
		link_report(&t->link, LINK_TAKEN, t->stream);
	t->untaken = false;
	if (t->last)
		finish(t);
}

/* Whatever we sent next, a host would take for more of the same deck. */
static void
break_off(struct terminal *t)
{
	t->link.peer_waits = false;
	if (!link_is_host(&t->link))
		link_say(
		    &t->link, LINK_FAILED, "the host broke off our sending");
	else if (t->cargo == A_FILE)
		link_report(&t->link, LINK_REFUSED, t->stream);
	terminal_rest(t, HOLD_MS);
}

static void
take_block_reply(struct terminal *t, const struct bsc_frame *frame)
{
	struct link *link = &t->link;
	enum bsc_kind due = t->blocks_taken % 2 == 0 ? BSC_ACK1 : BSC_ACK0;
	enum bsc_kind stale = due == BSC_ACK1 ? BSC_ACK0 : BSC_ACK1;

	if (frame->kind == due || frame->kind == BSC_RVI)
		confirm(t);
	else if (frame->kind == BSC_WACK) {
		link->peer_waits = true;
		link_progress(link);
		t->reply = BSC_ENQ;
		link_take_turn(link, WACK_PAUSE_MS);
	} else if (frame->kind == BSC_NAK ||
	    (frame->kind == stale && t->enquired)) {
		go_on(t);
		link_fault(link, "the other end did not get a block");
	} else {
		terminal_reply(t, BSC_ENQ);
		link_keep_quiet(link, STRAY_MS);
		link_fault(link, "an answer came that makes no sense");
	}
}

void
terminal_take_reply(struct terminal *t, const struct bsc_frame *frame)
{
	if (frame->kind == BSC_EOT)
		break_off(t);
	else if (t->outstanding)
		take_block_reply(t, frame);
	else if (!t->link.turn || t->reply != BSC_NONE) {
		/* Our TTD is answered, if only with NAK. */
		go_on(t);
		link_progress(&t->link);
	}
}
