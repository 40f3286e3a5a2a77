/* Taking a deck's cards, and dividing it into jobs. */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include <hasp/alloc.h>
#include <hasp/doc.h>
#include <hasp/queue.h>
#include <hasp/usr.h>

#include "amend.h"
#include "asked.h"
#include "jcl_card.h"
#include "judge.h"

#define USR_CARDS 100 /* how far into a job a usr= may be on any card */

void
deck_begin(struct deck *deck, const struct deck_rules *rules)
{
	*deck = (struct deck){ .rules = *rules,
		.jobs = json_array(),
		.asked = json_object(),
		.in_job = rules->fragment };
	if (rules->line != NULL)
		deck->dialect =
		    rules_dialect(rules->line, &(struct error){ "" });
}

void
deck_free(struct deck *deck)
{
	json_decref(deck->jobs);
	json_decref(deck->usr);
	json_decref(deck->asked);
	free(deck->holes);
	free(deck->held);
	dialect_close(deck->dialect);
}

static void
close_job(struct deck *deck)
{
	json_t *job = json_pack("{so so sI sI sI so*}", "name",
	    doc_string(deck->name), "programmer", doc_string(deck->programmer),
	    "offset", (json_int_t)deck->job_offset, "length",
	    (json_int_t)(deck->size - deck->job_offset), "cards",
	    (json_int_t)deck->job_cards, "usr", deck->usr);

	json_object_update(job, deck->asked);
	json_object_clear(deck->asked);
	json_array_append_new(deck->jobs, job);
	deck->usr = NULL;
	deck->job_offset = deck->size;
	deck->job_cards = deck->strays = 0;
	deck->in_job = false;
}

static void
note_names(struct deck *deck)
{
	const struct codepage *page = deck->rules.codepage;
	uint8_t name[JCL_PROGRAMMER_SIZE];
	size_t length = jcl_job_name(&deck->jcl, name);

	codepage_to_utf8(page, name, length, deck->name);
	length = record_trim(name, jcl_programmer(&deck->jcl, name));
	codepage_to_utf8(page, name, length, deck->programmer);
}

/* JCL that is only data, as for an internal reader, is not this job's. */
static bool
may_hold_usr(const struct deck *deck, enum jcl_kind kind, const uint8_t *card)
{
	if (deck->usr != NULL)
		return false;
	if (kind != JCL_DATA)
		return true;
	return deck->job_cards <= USR_CARDS &&
	    (card[0] == STAR || (deck->plain && card[0] == SLASH));
}

static int
note_usr(struct deck *deck, const uint8_t *card)
{
	char text[CODEPAGE_UTF8_SIZE(CARD_COLUMNS)];

	codepage_to_utf8(deck->rules.codepage, card, CARD_COLUMNS, text);
	return usr_parse(text, &deck->usr);
}

static enum jcl_kind
scan(struct deck *deck, const struct record *record, const uint8_t *card)
{
	static const uint8_t no_jcl[CARD_COLUMNS];

	if (deck->plain)
		return JCL_DATA;
	if (record->control & CONTROL_COLUMN_BINARY) {
		deck->jcl.uncertain = true;
		card = no_jcl;
	}
	return jcl_scan(&deck->jcl, card);
}

static void
note(struct deck *deck, enum jcl_kind kind, const uint8_t *card)
{
	if (judge_opens_job(kind) && deck->in_job && deck->cards > 0)
		close_job(deck);
	if (kind == JCL_JOB)
		deck->in_job = true;
	if (deck->jcl.in_job_statement)
		note_names(deck);
	if (deck->in_job)
		asked_by_card(deck->asked, &deck->jcl, kind, card);
}

static void
emit(struct deck *deck, const struct record *record)
{
	uint8_t stored[QUEUE_CARD_SIZE];

	deck->size += queue_encode_card(stored, record);
	deck->cards++;
	deck->job_cards++;
	if (deck->put != NULL)
		deck->put(deck->context, record);
}

struct amended {
	struct deck *deck;
	struct jcl jcl;
};

static void
emit_amended(void *context, const uint8_t card[CARD_COLUMNS])
{
	struct amended *amended = context;

	jcl_scan(&amended->jcl, card);
	emit(amended->deck,
	    &(struct record){ STREAM(STREAM_READER, 1), CONTROL_PLAIN,
		(uint16_t)record_trim(card, CARD_COLUMNS), card });
}

static bool
goes_on_holding(const struct deck *deck, enum jcl_kind kind)
{
	return deck->held != NULL &&
	    (kind == JCL_CONTINUATION || kind == JCL_COMMENT);
}

/* Held cards have been counted, since they tell that the deck has begun. */
static int
release(struct deck *deck, struct error *error)
{
	struct amended amended;
	bool done;

	if (deck->held == NULL)
		return 0;
	amended = (struct amended){ .deck = deck };
	deck->cards -= deck->held->count;
	deck->job_cards -= deck->held->count;
	done = amend(deck->held, &deck->rules.operands, emit_amended, &amended);
	asked_by_job(deck->asked, &amended.jcl);
	free(deck->held);
	deck->held = NULL;
	return done ?
	    0 :
	    error_set(error,
		"operands cannot be added to the JOB statement of %s, "
		"as one of its own is too long, or has an open quote or bracket",
		deck->name);
}

static int
pass_on(struct deck *deck, enum jcl_kind kind, const struct record *record,
    const uint8_t *card, struct error *error)
{
	struct job_card *held;

	if (kind == JCL_JOB && deck->rules.operands.count > 0)
		deck->held = xcalloc(1, sizeof(*deck->held));
	if (deck->held == NULL) {
		emit(deck, record);
		return 0;
	}
	if (deck->held->count == AMEND_MAX_CARDS)
		return error_set(error,
		    "operands cannot be added to a JOB statement of over %d cards",
		    AMEND_MAX_CARDS);
	held = &deck->held->card[deck->held->count++];
	memcpy(held->column, card, CARD_COLUMNS);
	held->kind = kind;
	if (kind != JCL_COMMENT)
		held->operands = deck->jcl.operands;
	deck->cards++;
	deck->job_cards++;
	return deck->jcl.open == JCL_CLOSED ? release(deck, error) : 0;
}

static enum deck_verdict
take(struct deck *deck, const struct record *record, const uint8_t *card,
    const uint8_t *typed, struct error *error)
{
	enum jcl_kind kind = scan(deck, record, card);

	if (!goes_on_holding(deck, kind) && release(deck, error) == -1)
		return DECK_FORBIDDEN;
	note(deck, kind, card);
	if (json_array_size(deck->jobs) >= deck->rules.max_jobs) {
		error_set(error,
		    "the deck passes the limit of %" PRIu64
		    " jobs (max-queued-jobs)",
		    deck->rules.max_jobs);
		return DECK_HOPELESS;
	}
	if (deck->jcl.bad_delimiter)
		return judge_delimiter(error);
	if (pass_on(deck, kind, record, card, error) == -1)
		return DECK_HOPELESS;
	if (may_hold_usr(deck, kind, card) && note_usr(deck, typed) == -1) {
		error_set(error,
		    "usr= is ignored; its form is usr=(login,place,level,retry), "
		    "with an optional level of 0 to 99 and retry");
		return DECK_ODD;
	}
	return DECK_TAKEN;
}

enum deck_verdict
deck_add(struct deck *deck, const struct record *record,
    const uint8_t typed[CARD_COLUMNS], struct error *error)
{
	uint8_t card[CARD_COLUMNS];
	enum deck_verdict verdict;

	/* A host that knows no column binary sees the bytes of such a card. */
	memset(card, EBCDIC_BLANK, sizeof(card));
	if (record->length > 0)
		memcpy(card, record->data,
		    record->length < CARD_COLUMNS ? record->length :
						    CARD_COLUMNS);
	deck->column = 0;
	if ((verdict = judge_card(deck, record, card, error)) != DECK_TAKEN)
		return verdict;
	return take(deck, record, card, typed != NULL ? typed : card, error);
}

static int
missing_delimiter(const struct deck *deck, struct error *error)
{
	char text[CODEPAGE_UTF8_SIZE(2)];

	codepage_to_utf8(deck->rules.codepage, deck->jcl.delimiter, 2, text);
	return error_set(error,
	    "the data of this DD statement never ends: no card begins with its "
	    "delimiter, %s",
	    text);
}

int
deck_end(struct deck *deck, struct error *error)
{
	if (release(deck, error) == -1)
		return -1;
	if (deck_open_delimiter(deck) != NULL)
		return missing_delimiter(deck, error);
	if (deck->cards > 0 && (deck->in_job || deck->plain)) {
		close_job(deck);
		return 0;
	}
	if (json_array_size(deck->jobs) > 0)
		return error_set(
		    error, "no JOB statement follows the /*PRIORITY card");
	if (deck->cards + deck->strays > 0)
		return error_set(error, "the deck has no JOB statement");
	return error_set(error, "the deck is empty%s",
	    deck->rules.kind == DECKS_JCL ? ": it has no JOB statement" : "");
}
