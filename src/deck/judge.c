/* What the next card of a deck would be, and whether it may be sent. */
#include <inttypes.h>
#include <string.h>

#include <hasp/alloc.h>
#include <hasp/hercules.h>
#include <hasp/punchcode.h>

#include "jcl_card.h"
#include "judge.h"

#define MAX_STRAYS 1000
#define SHORTEST_ORDER 3 /* a shorter start would be that of much data too */

static enum jcl_kind
peek(const struct deck *deck, const uint8_t *card)
{
	struct jcl jcl = deck->jcl;

	return jcl_scan(&jcl, card);
}

bool
judge_opens_job(enum jcl_kind kind)
{
	return kind == JCL_JOB || kind == JCL_PRIORITY;
}

static bool
is_id_card(const uint8_t *card)
{
	char text[CARD_COLUMNS + 1];

	jcl_text(card, text);
	return strncasecmp(text, "ID ", 3) == 0 ||
	    strncasecmp(text, "USERID ", 7) == 0;
}

/* Only the first card can make a deck anything but JCL. */
static bool
is_plain(const struct deck *deck, const uint8_t *card)
{
	if (deck->cards > 0 || deck->rules.kind == DECKS_JCL)
		return deck->plain;
	if (deck->rules.kind == DECKS_VM)
		return is_id_card(card);
	return !judge_opens_job(peek(deck, card));
}

void
deck_fold(struct deck *deck, uint8_t card[CARD_COLUMNS])
{
	uint8_t folded[CARD_COLUMNS];

	if (deck->plain)
		return;
	memcpy(folded, card, CARD_COLUMNS);
	jcl_fold(&deck->jcl, folded);
	if (!is_plain(deck, folded))
		memcpy(card, folded, CARD_COLUMNS);
	else if (deck->rules.kind == DECKS_VM)
		jcl_upper(card, CARD_COLUMNS);
}

bool
deck_keeps_blanks(const struct deck *deck)
{
	if (deck->cards == 0)
		return deck->rules.for_station;
	return (deck->plain && !deck->ended) || deck->jcl.in_data;
}

size_t
deck_comment_at(const struct deck *deck, const uint8_t card[CARD_COLUMNS])
{
	struct jcl jcl = deck->jcl;
	uint8_t folded[CARD_COLUMNS];
	char text[CARD_COLUMNS + 1];
	enum jcl_kind kind;

	memcpy(folded, card, CARD_COLUMNS);
	jcl_fold(&jcl, folded);
	if (is_plain(deck, folded) ||
	    (kind = jcl_scan(&jcl, folded)) == JCL_DATA)
		return DECK_IS_DATA;
	jcl_text(card, text);
	/* A place for the output must be exact, though it is in a comment. */
	if (kind == JCL_CONTROL || kind == JCL_PRIORITY ||
	    strcasestr(text, "usr=(") != NULL)
		return STATEMENT_COLUMNS;
	if (kind == JCL_COMMENT || kind == JCL_DELIMITER)
		return 2;
	return jcl.operands.end > jcl.operation.end ? jcl.operands.end :
						      jcl.operation.end;
}

const uint8_t *
deck_open_delimiter(const struct deck *deck)
{
	return deck->in_job && deck->jcl.has_delimiter ? deck->jcl.delimiter :
							 NULL;
}

const char *
deck_mark(const struct deck *deck, const char *word)
{
	return deck->dialect != NULL ? dialect_mark_card(deck->dialect, word) :
				       NULL;
}

bool
deck_between_jobs(const struct deck *deck, const uint8_t card[CARD_COLUMNS])
{
	return !deck->in_job || judge_opens_job(peek(deck, card));
}

static const char *
why_no_job(const uint8_t *card)
{
	char text[CARD_COLUMNS + 1];
	const char *start;

	jcl_text(card, text);
	start = text + strspn(text, " _");
	if (start > text && strncmp(start, "//", 2) == 0)
		return "its // must start in column 1";
	if (strncmp(text, "// ", 3) == 0 && strstr(text, " JOB ") != NULL)
		return "the job's name must start in column 3";
	if (strncmp(text, "//", 2) == 0 && strcasestr(text, " JOB ") != NULL)
		return strstr(text, " JOB ") == NULL ?
		    "this one is in lower case, and was not to be folded" :
		    "JOB must be the second word";
	if (strncmp(text, "//", 2) == 0)
		return "a job must begin with //NAME JOB";
	if (is_id_card(card))
		return "this is a VM ID card, which needs decks = \"vm\" on the "
		       "line";
	if (strcasestr(text, " DIVISION") != NULL)
		return "this looks like COBOL source, which needs JCL around it";
	return "this line is not JCL; a job begins with //NAME JOB";
}

enum deck_verdict
judge_delimiter(struct error *error)
{
	error_set(
	    error, "DLM must be two characters, or the data's end is in doubt");
	return DECK_FORBIDDEN;
}

/* The host skips whatever comes before a JOB statement, but for these. */
static enum deck_verdict
judge_preamble(struct deck *deck, const uint8_t *card, struct error *error)
{
	enum jcl_kind kind = peek(deck, card);
	char text[CARD_COLUMNS + 1];

	jcl_text(card, text);
	if (judge_opens_job(kind) || kind == JCL_COMMENT ||
	    (kind == JCL_CONTROL && jcl_begins(text, "/*MESSAGE")))
		return DECK_TAKEN;
	/* What is left out may open data, and a JOB card in that is no job. */
	jcl_scan(&deck->jcl, card);
	deck->jcl.takes_jcl |= deck->jcl.has_delimiter;
	if (deck->jcl.bad_delimiter)
		return judge_delimiter(error);
	if (++deck->strays > MAX_STRAYS) {
		error_set(
		    error, "still no JOB statement after %d cards", MAX_STRAYS);
		return DECK_HOPELESS;
	}
	if (deck->strays > 1)
		return DECK_STRAY;
	if (json_array_size(deck->jobs) > 0)
		error_set(
		    error, "no JOB statement follows the /*PRIORITY card");
	else
		error_set(error, "no JOB statement: %s", why_no_job(card));
	return DECK_FAULT;
}

/* A host might read the holes of a column-binary card as text. */
static const char *
danger_in_holes(struct deck *deck, const struct record *record)
{
	static const struct jcl outside_data;
	uint8_t card[CARD_COLUMNS];
	struct error error;

	if (deck->holes == NULL) {
		deck->holes = xcalloc(1, sizeof(*deck->holes));
		punchcode_load(deck->holes, "ebcdic", &error);
	}
	memset(card, EBCDIC_BLANK, sizeof(card));
	for (size_t i = 0; i < record->length / 2U; i++) {
		const uint8_t *rows = record->data + 2 * i;

		card[i] = (uint8_t)deck->holes
			      ->byte[(rows[0] & 0x3f) << 6 | (rows[1] & 0x3f)];
	}
	return jcl_danger(&outside_data, card);
}

/* A host that has a card for the end of a job drops whatever follows it. */
static const char *
fault_after_end(struct deck *deck, const uint8_t *card)
{
	const char *last = deck_mark(deck, "eoi");
	char text[CARD_COLUMNS + 1];

	if (deck->ended)
		return "the host would drop this card, as it follows the end of "
		       "the job; send each job as a deck of its own";
	if (last == NULL)
		return NULL;
	jcl_text(card, text);
	deck->ended = jcl_begins(text, last) && text[strlen(last)] == ' ';
	return NULL;
}

static const char *
first_card_fault(const struct deck *deck, const uint8_t *card)
{
	char text[CODEPAGE_UTF8_SIZE(CARD_COLUMNS)];

	if (deck->cards > 0 || deck->dialect == NULL || deck->rules.fragment)
		return NULL;
	codepage_to_utf8(deck->rules.codepage, card, CARD_COLUMNS, text);
	return dialect_first_card_fault(deck->dialect, text);
}

static bool
starts_as(const uint8_t *card, const struct link_card *order)
{
	return order->length >= SHORTEST_ORDER &&
	    memcmp(card, order->columns, order->length) == 0;
}

static const char *
line_fault(struct deck *deck, const struct record *record, const uint8_t *card)
{
	const struct deck_rules *rules = &deck->rules;
	const char *fault;
	size_t column;

	if (rules->line != NULL && rules->line->hercules) {
		fault =
		    hercules_card_fault(rules->ascii_reader, record, &column);
		deck->column = fault != NULL ? column : 0;
		return fault;
	}
	if (starts_as(card, &rules->link.habits.command) ||
	    starts_as(card, &rules->link.habits.signoff))
		return "the host would obey this card as a command, and the line "
		       "is shared; use rjestat";
	return link_card_fault(&rules->link, record);
}

enum deck_verdict
judge_card(struct deck *deck, const struct record *record, const uint8_t *card,
    struct error *error)
{
	const char *fault = jcl_danger(&deck->jcl, card);

	if (deck->cards + deck->strays >= deck->rules.max_cards) {
		error_set(error,
		    "the deck passes the limit of %" PRIu64
		    " cards (max-cards)",
		    deck->rules.max_cards);
		return DECK_HOPELESS;
	}
	if (fault == NULL && (record->control & CONTROL_COLUMN_BINARY))
		fault = danger_in_holes(deck, record);
	if (fault == NULL)
		fault = first_card_fault(deck, card);
	if (fault == NULL)
		fault = line_fault(deck, record, card);
	if (fault == NULL)
		fault = fault_after_end(deck, card);
	if (fault != NULL) {
		error_set(error, "%s", fault);
		return DECK_FORBIDDEN;
	}
	deck->plain = is_plain(deck, card);
	if (deck->in_job || deck->plain)
		return DECK_TAKEN;
	return judge_preamble(deck, card, error);
}
