/* Putting a tag's cards among those of a job. */
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include <hasp/tag.h>

#include "jcl_card.h"

#define JOBPARM "/*JOBPARM"
#define COPY "TYPRUN=COPY"

void
tag_begin(
    struct tagger *t, const struct tag *tag, card_sink *sink, void *context)
{
	*t = (struct tagger){ .tag = *tag,
		.sink = sink,
		.context = context,
		.place = tag->room != 0 ? TAG_BEFORE : TAG_AFTER };
}

/* Our cards use only characters that are the same in every code page. */
static size_t
spell(uint8_t *card, const char *text)
{
	size_t n;

	for (n = 0; text[n] != '\0'; n++)
		for (card[n] = UINT8_MAX; card[n] > EBCDIC_BLANK &&
		     jcl_character(card[n]) != text[n];)
			card[n]--;
	return n;
}

static void
emit(struct tagger *t, const uint8_t *card, size_t size, enum card_role role)
{
	const struct record record = { STREAM(STREAM_READER, 1), CONTROL_PLAIN,
		(uint16_t)record_trim(card, size), card };

	t->sink(t->context, &record, role);
}

static void add(struct tagger *, enum card_role, const char *, ...)
    PRINTF_LIKE(3, 4);

static void
add(struct tagger *t, enum card_role role, const char *format, ...)
{
	char text[CARD_COLUMNS + 1];
	uint8_t card[CARD_COLUMNS];
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(text, sizeof(text), format, arguments);
	va_end(arguments);
	emit(t, card, spell(card, text), role);
}

static void
add_room(struct tagger *t)
{
	add(t, CARD_ADDED, JOBPARM " ROOM=%u", t->tag.room);
}

static void
open_job(struct tagger *t)
{
	t->tag.gate &= !t->copied;
	add(t, t->tag.gate ? CARD_SHUTS_GATE : CARD_ADDED,
	    JOBPARM " ROOM=%u%s HASP %s", t->tag.room,
	    t->tag.gate ? ",SYSAFF=(*,IND)" : "", t->tag.id);
	if (t->tag.announce)
		add(t, CARD_ADDED, "/*MESSAGE HASP %u %s", t->tag.room,
		    t->tag.id);
	t->place = TAG_IN_JOB;
}

static void
open_gate(struct tagger *t)
{
	uint8_t card[CARD_COLUMNS];
	size_t n = spell(card, JOBPARM " ");

	if (t->affinity_length == 0) {
		add(t, CARD_OPENS_GATE, JOBPARM " ROOM=%u,SYSAFF=ANY",
		    t->tag.room);
		return;
	}
	add_room(t);
	memcpy(card + n, t->affinity, t->affinity_length);
	emit(t, card, n + t->affinity_length, CARD_OPENS_GATE);
}

static void
close_job(struct tagger *t)
{
	t->place = TAG_AFTER;
	if (t->copied)
		return;
	/* Data that only its DLM can end would swallow the last card. */
	if (t->jcl.has_delimiter)
		emit(t, t->jcl.delimiter, sizeof(t->jcl.delimiter), CARD_ADDED);
	if (t->tag.gate)
		open_gate(t);
	else
		add_room(t);
}

static bool
asks_for_copy(const struct jcl *jcl, const char *text, bool quoted)
{
	for (size_t at = jcl->operands.start; at < jcl->operands.end; at++) {
		if (text[at] == '\'')
			quoted = !quoted;
		if (!quoted && jcl_begins(text + at, COPY))
			return true;
	}
	return false;
}

/* The operand that starts there; a comma within parentheses does not end it. */
static struct jcl_field
operand_at(const char *text, size_t at, size_t limit)
{
	struct jcl_field field = { at, at };
	bool inside = false;

	for (; field.end < limit && (inside || text[field.end] != ',');
	     field.end++)
		if (text[field.end] == '(' || text[field.end] == ')')
			inside = text[field.end] == '(';
	return field;
}

/* The last operand with that keyword or its initial; empty if there is none. */
static struct jcl_field
find_operand(const char *text, const char *keyword)
{
	struct jcl_field all =
	    jcl_word_at(text, jcl_skip_blanks(text, strlen(JOBPARM)));
	struct jcl_field found = { 0, 0 }, field;

	for (size_t at = all.start; at < all.end; at = field.end + 1) {
		field = operand_at(text, at, all.end);
		if (jcl_begins(text + at, keyword) ||
		    (text[at] == keyword[0] && text[at + 1] == '='))
			found = field;
	}
	return found;
}

/* Takes an operand off a card with one comma, leaving the rest in order. */
static void
remove_operand(uint8_t *card, const char *text, struct jcl_field field)
{
	size_t end = jcl_word_at(text, field.start).end;

	if (field.end < end)
		field.end++;
	else if (text[field.start - 1] == ',')
		field.start--;
	else
		end = field.end = STATEMENT_COLUMNS; /* and with its comment */
	memmove(card + field.start, card + field.end, end - field.end);
	memset(card + end - (field.end - field.start), EBCDIC_BLANK,
	    field.end - field.start);
}

static void
pass_jobparm(struct tagger *t, uint8_t *card, char *text)
{
	struct jcl_field field = find_operand(text, "SYSAFF=");

	if (t->tag.gate && field.end > 0) {
		t->affinity_length = field.end - field.start;
		memcpy(t->affinity, card + field.start, t->affinity_length);
	}
	for (; t->tag.gate && field.end > 0;
	     field = find_operand(text, "SYSAFF=")) {
		remove_operand(card, text, field);
		jcl_text(card, text);
	}
	emit(t, card, CARD_COLUMNS, CARD_OWN);
	if (find_operand(text, "ROOM=").end > 0)
		add_room(t);
}

/* Adds whatever must come before a card of that kind. */
static void
approach(struct tagger *t, enum jcl_kind kind)
{
	bool goes_on = kind == JCL_CONTINUATION ||
	    (kind == JCL_COMMENT && t->jcl.open != JCL_CLOSED);

	if (t->place == TAG_IN_STATEMENT && !goes_on)
		open_job(t);
	if (t->place == TAG_IN_JOB && (kind == JCL_JOB || kind == JCL_PRIORITY))
		close_job(t);
	else if (t->place == TAG_BEFORE && kind == JCL_JOB)
		t->place = TAG_IN_STATEMENT;
	else if (t->place == TAG_BEFORE && kind == JCL_DATA)
		t->place = TAG_AFTER;
}

static void
scan(struct tagger *t, const struct record *record)
{
	uint8_t card[CARD_COLUMNS];
	char text[CARD_COLUMNS + 1];
	struct jcl next = t->jcl;
	enum jcl_kind kind;

	memset(card, EBCDIC_BLANK, sizeof(card));
	if (!record_is_binary(record) && record->length > 0)
		memcpy(card, record->data, record->length);
	approach(t, kind = jcl_scan(&next, card));
	if (kind != JCL_DATA)
		jcl_text(card, text);
	if (t->place == TAG_IN_STATEMENT && kind != JCL_COMMENT)
		t->copied |=
		    asks_for_copy(&next, text, t->jcl.open == JCL_OPEN_QUOTE);
	t->jcl = next;
	if (t->place == TAG_IN_JOB && kind == JCL_CONTROL &&
	    jcl_begins(text, JOBPARM " "))
		pass_jobparm(t, card, text);
	else
		t->sink(t->context, record, CARD_OWN);
}

void
tag_card(struct tagger *t, const struct record *record)
{
	if (t->place == TAG_AFTER)
		t->sink(t->context, record, CARD_OWN);
	else
		scan(t, record);
}

void
tag_end(struct tagger *t)
{
	approach(t, JCL_PRIORITY);
}
