/* Making cards, having them judged, and handing them on. */
#include <stdlib.h>
#include <string.h>

#include <hasp/alloc.h>

#include "gathering.h"

/* Of two with one keyword, the first that is added here counts. */
static int
add_operands(struct gathering *g, struct error *error)
{
	struct operands *operands = &g->rules.operands;
	const struct codepage *page = g->rules.codepage;
	char *const *list = g->options->job;

	for (; list != NULL && *list != NULL; list++)
		if (operands_add(operands, *list, true, page, error) == -1)
			return -1;
	if (g->options->gath || g->line == NULL)
		return 0;
	if (operands_add_private(operands, g->line->name, page, error) == -1)
		return -1;
	return operands_add(
	    operands, g->line->job_operands, false, page, error);
}

bool
card_rules(struct gathering *g)
{
	struct error error;

	if (g->has_rules)
		return true;
	g->has_rules = deck_rules(&g->rules, g->options->config, g->line,
			   g->options->codepage, &error) == 0 &&
	    add_operands(g, &error) == 0;
	if (!g->has_rules)
		gather_fail(g, FATAL, error.text);
	return g->has_rules;
}

const struct deck *
card_deck(const struct gathering *g)
{
	const struct batch *batch = g->real.used ? &g->real : &g->dry;

	return batch->used ? &batch->deck : NULL;
}

static void
put_card(void *context, const struct record *card)
{
	struct batch *batch = context;
	struct gathering *g = batch->gathering;
	struct error error;

	if (batch->listed)
		list_card(g, card);
	if (batch != &g->real || g->result->faults > 0)
		return;
	g->result->cards++;
	g->result->ordered |= gather_flag(g, 'x');
	if (g->options->put(g->options->context, card, &error) == -1)
		gather_fail(g, FATAL, error.text);
}

static bool
begin_real(struct gathering *g)
{
	const struct gather_options *options = g->options;
	struct error error;

	if (g->line == NULL)
		gather_fail(g, FATAL, options->no_config);
	else if (options->begin(options->context, g->line, &g->rules, &error) ==
	    -1)
		gather_fail(g, FATAL, error.text);
	return !g->stopped;
}

/* Where cards go for now; NULL if they cannot go anywhere. */
static struct batch *
current_batch(struct gathering *g)
{
	struct batch *batch = gather_flag(g, 'q') ? &g->dry : &g->real;

	if (batch->used)
		return batch;
	if (!card_rules(g) || (batch == &g->real && !begin_real(g)))
		return NULL;
	/* One may list a part of a deck, but one checks a whole. */
	g->rules.fragment =
	    batch == &g->dry && (!g->checking || gather_flag(g, 'l'));
	deck_begin(&batch->deck, &g->rules);
	batch->deck.put = put_card;
	batch->deck.context = batch;
	batch->gathering = g;
	batch->used = true;
	return batch;
}

static void
report_verdict(struct gathering *g, enum deck_verdict verdict, size_t column,
    const struct error *error)
{
	static const enum severity severities[] = { [DECK_ODD] = WARNING,
		[DECK_FORBIDDEN] = REFUSAL,
		[DECK_HOPELESS] = FATAL };
	static const struct remedy drop = { "it is dropped",
		"-y drops the cards that come before a JOB statement" };

	if (verdict == DECK_FAULT)
		gather_remedy(g, &drop, 0, "%s", error->text);
	else if (verdict == DECK_STRAY && gather_flag(g, 'y'))
		gather_remedy(g, &drop, 0, "this card is in no job");
	else if (verdict != DECK_TAKEN && verdict != DECK_STRAY)
		gather_fault(g, severities[verdict], column, "%s", error->text);
}

static void
note_delimiter(const struct gathering *g, struct batch *batch)
{
	free(batch->delimiter_source);
	batch->delimiter_source = xstrdup(g->level->name);
	batch->delimiter_line = g->level->line;
}

static void
add_card(struct gathering *g, struct batch *batch, const struct record *card,
    const uint8_t *typed)
{
	bool had_delimiter = batch->deck.jcl.has_delimiter;
	struct error error;
	enum deck_verdict verdict = deck_add(&batch->deck, card, typed, &error);

	if (batch->deck.jcl.has_delimiter && !had_delimiter)
		note_delimiter(g, batch);
	if (batch == &g->real || g->checking)
		report_verdict(g, verdict, batch->deck.column, &error);
	if (verdict > DECK_ODD && batch->listed)
		list_card(g, card);
}

static void
add_text_card(struct gathering *g, struct batch *batch, const uint8_t *card,
    const uint8_t *typed)
{
	const struct record record = { STREAM(STREAM_READER, 1), CONTROL_PLAIN,
		(uint16_t)record_trim(card, CARD_COLUMNS), card };

	batch->listed = gather_flag(g, 'l') && !gather_flag(g, 'g');
	add_card(g, batch, &record, typed);
}

/* Empty lines around a job are how people lay out a file, and are no cards. */
static void
settle_blanks(struct gathering *g, struct batch *batch, const uint8_t *next)
{
	uint8_t blank[CARD_COLUMNS];

	if (batch->blanks == 0)
		return;
	memset(blank, EBCDIC_BLANK, sizeof(blank));
	if (deck_between_jobs(&batch->deck, next))
		batch->blanks = 0;
	for (; batch->blanks > 0 && !g->stopped; batch->blanks--)
		add_text_card(g, batch, blank, NULL);
}

static void
translate(struct gathering *g, const struct cells *cells, uint8_t *card)
{
	static const struct remedy cut = { "the rest is cut off", CUT_LINES };

	memset(card, EBCDIC_BLANK, CARD_COLUMNS);
	for (size_t i = 0; i < cells->count && i < CARD_COLUMNS; i++)
		card[i] = cell_byte(g->rules.codepage, cells->cell[i]);
	if (cells->count > CARD_COLUMNS && !g->options->gath)
		gather_remedy(g, &cut, CARD_COLUMNS + 1,
		    "card is %zu columns wide, limit is %d", cells->count,
		    CARD_COLUMNS);
}

static void
reread(struct gathering *g, uint8_t *card, size_t length)
{
	const struct punchcode *code = g->level->now.punchcode;
	size_t column = code == NULL ? 0 : punchcode_reread(code, card, length);

	if (column > 0)
		gather_fault(g, REFUSAL, column,
		    "these holes mean nothing in the chosen punch code");
}

static bool
folds_all(const struct gathering *g)
{
	return !gather_flag(g, 'f') &&
	    ((g->level->now.flags & FLAG_FOLD_ALL) ||
		(g->line != NULL && g->line->classic));
}

static void
fold(struct gathering *g, struct batch *batch, const struct cells *cells,
    uint8_t *card)
{
	if (folds_all(g))
		jcl_upper(card, CARD_COLUMNS);
	reread(g, card, CARD_COLUMNS);
	if (!gather_flag(g, 'f'))
		deck_fold(&batch->deck, card);
	for (size_t i = 0; i < cells->count && i < CARD_COLUMNS; i++)
		if (cells->cell[i] & CELL_CARD_BYTE)
			card[i] = (uint8_t)cells->cell[i];
}

void
card_from_text(struct gathering *g, struct cells *cells)
{
	uint8_t card[CARD_COLUMNS], typed[CARD_COLUMNS];
	/* Text that is only listed need not fit a card or a code page. */
	struct batch *batch =
	    g->options->gath && gather_flag(g, 'g') && gather_flag(g, 'q') ?
	    NULL :
	    current_batch(g);

	repair_cells(g, batch != NULL ? &batch->deck : NULL, cells);
	if (gather_flag(g, 'l') && gather_flag(g, 'g'))
		list_cells(g, cells);
	if (batch == NULL)
		return;
	if (cells->count == 0 && !deck_keeps_blanks(&batch->deck)) {
		batch->blanks++;
		return;
	}
	translate(g, cells, typed);
	memcpy(card, typed, sizeof(card));
	fold(g, batch, cells, card);
	settle_blanks(g, batch, card);
	add_text_card(
	    g, batch, card, g->level->now.punchcode == NULL ? typed : NULL);
}

void
card_from_image(struct gathering *g, const struct record *image)
{
	bool binary = image->control & CONTROL_COLUMN_BINARY;
	struct batch *batch = current_batch(g);
	uint8_t card[2 * CARD_COLUMNS];
	struct record record = { STREAM(STREAM_READER, 1), CONTROL_PLAIN,
		CARD_COLUMNS, card };

	if (batch == NULL)
		return;
	memset(card, EBCDIC_BLANK, sizeof(card));
	if (image->length > 0)
		memcpy(card, image->data, image->length);
	if (binary) {
		record.control |= CONTROL_COLUMN_BINARY;
		record.length = sizeof(card);
	} else {
		reread(g, card, CARD_COLUMNS);
		record.length = (uint16_t)record_trim(card, CARD_COLUMNS);
	}
	settle_blanks(g, batch, card);
	batch->listed = gather_flag(g, 'l');
	/* As the host would, pass over blank cards that lead up to a job. */
	if (record.length > 0 || batch->deck.cards > 0 ||
	    deck_keeps_blanks(&batch->deck))
		add_card(g, batch, &record, NULL);
	else if (batch->listed)
		list_card(g, &record);
}

/* Else the next deck on the line, or the station's own cards, would be data. */
static void
supply_delimiter(struct gathering *g, struct batch *batch)
{
	const uint8_t *delimiter = deck_open_delimiter(&batch->deck);
	char shown[CODEPAGE_UTF8_SIZE(2)];
	uint8_t card[CARD_COLUMNS];
	struct error warning;

	if (delimiter == NULL)
		return;
	memset(card, EBCDIC_BLANK, sizeof(card));
	memcpy(card, delimiter, 2);
	codepage_to_utf8(g->rules.codepage, card, 2, shown);
	error_set(&warning,
	    "the data of this DD statement runs to the end of the deck, so its "
	    "delimiter, %s, is added there",
	    shown);
	gather_fault_at(g, WARNING,
	    &(struct gather_fault){ .source = batch->delimiter_source,
		.line = batch->delimiter_line,
		.text = warning.text });
	add_text_card(g, batch, card, NULL);
}

static void
end_batch(struct gathering *g, struct batch *batch)
{
	struct error error;

	supply_delimiter(g, batch);
	if (deck_end(&batch->deck, &error) == 0)
		g->result->jobs = json_incref(batch->deck.jobs);
	else if (g->result->faults == 0)
		gather_fault_at(g, REFUSAL,
		    &(struct gather_fault){
			.source = g->first_source, .text = error.text });
	if (batch->deck.plain && g->options->job != NULL &&
	    *g->options->job != NULL)
		gather_fail(g, REFUSAL,
		    "--job needs a deck that starts with a JOB statement");
	if ((g->result->checked = batch == &g->dry))
		g->result->cards = batch->deck.cards;
}

static void
free_batch(struct batch *batch)
{
	if (batch->used)
		deck_free(&batch->deck);
	free(batch->delimiter_source);
}

void
card_finish(struct gathering *g)
{
	struct batch *batch = g->real.used ? &g->real : &g->dry;

	/* No cards at all are an empty deck, unless none were wanted. */
	if (!g->real.used && gather_flag(g, 'q') && !g->checking)
		batch = NULL;
	else if (!g->real.used && g->result->faults == 0)
		batch = current_batch(g);
	if (batch != NULL && batch->used && !g->stopped)
		end_batch(g, batch);
	g->result->ordered |= gather_flag(g, 'x');
	free_batch(&g->real);
	free_batch(&g->dry);
}
