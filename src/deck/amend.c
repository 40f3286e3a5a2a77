/*
 * The operands are laid out again in pieces, each ending at a comma, where any
 * reader lets a card end.  A piece stays on its card if it still fits there.
 */
#include <string.h>

#include "amend.h"
#include "jcl_card.h"

#define INDENT 4 /* of a card that is added */
#define TEXT_SIZE (AMEND_MAX_CARDS * CARD_COLUMNS + 1)

struct layout {
	const struct job_statement *old;
	const struct operands *operands;
	amend_writer *write;
	void *context;

	uint8_t text[TEXT_SIZE]; /* the old operands, joined */
	size_t size;
	size_t end[AMEND_MAX_CARDS]; /* of each card's in `text` */
	const struct operand *added[OPERANDS_MAX];
	size_t nadded;

	/* The card in hand. */
	uint8_t card[CARD_COLUMNS];
	size_t start, used;
	bool full, failed;
};

static bool
has_keyword(const struct layout *l, size_t at, const struct operand *operand)
{
	size_t n = operand->keyword_length + 1;

	return l->size - at >= n && memcmp(l->text + at, operand->text, n) == 0;
}

static size_t
operand_end(const struct layout *l, size_t at)
{
	size_t equals;

	return jcl_operand_end(l->text, l->size, at, &equals);
}

/* Else what is added would lie within the statement's last operand. */
static bool
is_closed(const struct layout *l)
{
	bool quoted = false;
	int depth = 0;

	for (size_t i = 0; i < l->size && depth >= 0; i++) {
		char c = jcl_character(l->text[i]);

		quoted ^= c == '\'';
		depth += quoted ? 0 : (c == '(') - (c == ')');
	}
	return !quoted && depth == 0;
}

/* True if there is anything to change. */
static bool
plan(struct layout *l)
{
	bool changes = false;

	for (size_t i = 0; i < l->old->count; i++) {
		const struct job_card *card = &l->old->card[i];
		size_t n = card->operands.end - card->operands.start;

		memcpy(
		    l->text + l->size, card->column + card->operands.start, n);
		l->end[i] = l->size += n;
	}
	for (size_t i = 0; i < l->operands->count; i++) {
		const struct operand *operand = &l->operands->operand[i];
		size_t at = 0;

		while (at < l->size && !has_keyword(l, at, operand))
			at = operand_end(l, at) + 1;
		if (at >= l->size)
			l->added[l->nadded++] = operand;
		changes |= at >= l->size || operand->replaces;
	}
	if (l->nadded > 0 && l->size > 0 &&
	    jcl_character(l->text[l->size - 1]) != ',')
		l->text[l->size++] = jcl_code(',');
	return changes;
}

static void
begin_card(struct layout *l, size_t indent)
{
	memset(l->card, EBCDIC_BLANK, CARD_COLUMNS);
	l->card[0] = l->card[1] = SLASH;
	l->start = l->used = indent;
	l->full = false;
}

static void
end_card(struct layout *l)
{
	if (l->used > l->start)
		l->write(l->context, l->card);
	begin_card(l, INDENT);
}

static void
append(struct layout *l, const uint8_t *bytes, size_t size)
{
	memcpy(l->card + l->used, bytes, size);
	l->used += size;
}

static bool
is_quoted(const uint8_t *piece, size_t at)
{
	bool quoted = false;

	while (at > 0)
		quoted ^= jcl_character(piece[--at]) == '\'';
	return quoted;
}

/* The card's first piece moves left, as far as its name and verb allow. */
static void
close_up(struct layout *l)
{
	while (l->start > INDENT && l->card[l->start - 2] == EBCDIC_BLANK)
		l->used = --l->start;
}

/* Only quoted text can run from one card to the next. */
static void
put_piece(struct layout *l, const uint8_t *piece, size_t size)
{
	size_t at = 0;

	if (l->used > l->start &&
	    (l->full || l->used + size > STATEMENT_COLUMNS))
		end_card(l);
	if (l->used + size > STATEMENT_COLUMNS)
		close_up(l);
	while (l->used + size - at > STATEMENT_COLUMNS) {
		size_t n = STATEMENT_COLUMNS - l->used;

		append(l, piece + at, n);
		l->failed |= !is_quoted(piece, at += n);
		end_card(l);
		begin_card(l, QUOTE_RESUMES);
	}
	append(l, piece + at, size - at);
}

static void
put_operand(struct layout *l, const struct operand *operand, bool comma)
{
	uint8_t piece[OPERAND_SIZE + 1 + sizeof(SECRET_MARK)];
	size_t size = operand->length;

	memcpy(piece, operand->text, size);
	if (comma)
		piece[size++] = jcl_code(',');
	if (operand->secret)
		for (const char *c = " " SECRET_MARK; *c != '\0'; c++)
			piece[size++] = jcl_code(*c);
	l->full |= operand->secret;
	put_piece(l, piece, size);
	l->full = operand->secret;
}

static void
put_added(struct layout *l)
{
	for (size_t i = 0; i < l->nadded; i++)
		put_operand(l, l->added[i], i + 1 < l->nadded);
	l->nadded = 0;
}

static const struct operand *
replacement(const struct layout *l, size_t at)
{
	for (size_t i = 0; i < l->operands->count; i++)
		if (l->operands->operand[i].replaces &&
		    has_keyword(l, at, &l->operands->operand[i]))
			return &l->operands->operand[i];
	return NULL;
}

/* Puts the piece at `at`, and returns where the next starts. */
static size_t
put_next(struct layout *l, size_t at, size_t *next_operand)
{
	const struct operand *operand = NULL;
	bool quoted = false;
	size_t end = at;

	if (at == *next_operand) {
		operand = replacement(l, at);
		*next_operand = operand_end(l, at) + 1;
	}
	if (operand != NULL) {
		put_operand(l, operand, *next_operand <= l->size);
		return *next_operand;
	}
	while (end < l->size) {
		char c = jcl_character(l->text[end++]);

		quoted ^= c == '\'';
		if (c == ',' && !quoted)
			break;
	}
	put_piece(l, l->text + at, end - at);
	return end;
}

static void
write_comment(struct layout *l, const struct job_card *old, size_t start)
{
	uint8_t card[CARD_COLUMNS] = { SLASH, SLASH, STAR };

	memset(card + 3, EBCDIC_BLANK, CARD_COLUMNS - 3);
	memcpy(card + start, old->column + start, STATEMENT_COLUMNS - start);
	l->write(l->context, card);
}

/* Where the comment of a card starts; STATEMENT_COLUMNS if it has none. */
static size_t
comment_of(const struct job_card *old)
{
	size_t at = old->operands.end;

	while (at < STATEMENT_COLUMNS && old->column[at] == EBCDIC_BLANK)
		at++;
	return at;
}

/* False if there is no room for it beside the operands. */
static bool
keep_comment(struct layout *l, const struct job_card *old)
{
	size_t from = comment_of(old), to = from > l->used ? from : l->used + 1;
	size_t size = record_trim(old->column + from, STATEMENT_COLUMNS - from);

	if (size == 0)
		return true;
	if (l->used == l->start || l->full || to + size > STATEMENT_COLUMNS)
		return false;
	memcpy(l->card + to, old->column + from, size);
	return true;
}

static void
reuse_card(struct layout *l, const struct job_card *old)
{
	size_t start = old->operands.start;

	begin_card(l, start);
	memcpy(l->card, old->column, start);
	memcpy(l->card + STATEMENT_COLUMNS + 1,
	    old->column + STATEMENT_COLUMNS + 1,
	    CARD_COLUMNS - STATEMENT_COLUMNS - 1);
	if (old->kind == JCL_JOB && old->operands.end == start)
		close_up(l);
}

/* Comments that have lost their place follow the statement. */
static void
lay_out(struct layout *l)
{
	bool displaced[AMEND_MAX_CARDS] = { false };
	size_t at = 0, next_operand = 0;

	for (size_t i = 0; i < l->old->count; i++) {
		const struct job_card *old = &l->old->card[i];

		if (old->kind == JCL_COMMENT) {
			l->write(l->context, old->column);
			continue;
		}
		reuse_card(l, old);
		while (at < l->end[i])
			at = put_next(l, at, &next_operand);
		if (l->size == 0)
			put_added(l);
		displaced[i] = !keep_comment(l, old);
		end_card(l);
	}
	put_added(l);
	end_card(l);
	for (size_t i = 0; i < l->old->count; i++)
		if (displaced[i])
			write_comment(
			    l, &l->old->card[i], comment_of(&l->old->card[i]));
}

static void
discard(void *context, const uint8_t card[CARD_COLUMNS])
{
	(void)context, (void)card;
}

/* A rehearsal, lest half of a statement that cannot be amended be written. */
static bool
fits(const struct layout *l)
{
	struct layout trial = *l;

	trial.write = discard;
	lay_out(&trial);
	return !trial.failed;
}

bool
amend(const struct job_statement *old, const struct operands *operands,
    amend_writer *write, void *context)
{
	struct layout l = { .old = old,
		.operands = operands,
		.write = write,
		.context = context };

	if (!plan(&l))
		for (size_t i = 0; i < old->count; i++)
			write(context, old->card[i].column);
	else if (is_closed(&l) && fits(&l))
		lay_out(&l);
	else
		return false;
	return true;
}
