#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include <hasp/alloc.h>
#include <hasp/deck.h>
#include <hasp/doc.h>
#include <hasp/hercules.h>
#include <hasp/punchcode.h>
#include <hasp/queue.h>
#include <hasp/usr.h>

#include "amend.h"
#include "asked.h"
#include "jcl_card.h"

#define USUAL_MAX_CARDS 10000000
#define USUAL_MAX_JOBS 100000
#define MAX_STRAYS 1000
#define SHORTEST_ORDER 3 /* a shorter start would be that of much data too */
#define USR_CARDS 100	 /* how far into a job a usr= may be on any card */

/* A line's own patterns have no bearing on a deck. */
static struct dialect *
open_dialect(const struct line *line, struct error *error)
{
	struct line bare = *line;

	bare.npatterns = 0;
	return dialect_open(&bare, error);
}

static int
take_hosts_rules(struct deck_rules *rules, struct error *error)
{
	struct dialect *dialect = open_dialect(rules->line, error);
	int result;

	if (dialect == NULL)
		return -1;
	rules->for_station = dialect_traits(dialect).is_station;
	rules->kind = dialect_traits(dialect).decks;
	result =
	    dialect_link_options(dialect, rules->line, &rules->link, error);
	dialect_close(dialect);
	if (result == 0 && rules->line->hercules &&
	    hercules_ebcdic_reader(rules->line) == 0 &&
	    (rules->ascii_reader = hercules_page(
		 rules->line->hercules_codepage, error)) == NULL)
		return -1;
	return result;
}

int
deck_rules(struct deck_rules *rules, const struct config *config,
    const struct line *line, const char *codepage, struct error *error)
{
	const char *page = CODEPAGE_DEFAULT;

	*rules = (struct deck_rules){ .line = line,
		.link.transparent = true,
		.max_cards = USUAL_MAX_CARDS,
		.max_jobs = USUAL_MAX_JOBS };
	if (line != NULL) {
		struct stream_config reader =
		    config_stream(line, STREAM(STREAM_READER, 1));

		if (take_hosts_rules(rules, error) == -1)
			return -1;
		rules->link.transparent &= reader.transparent;
		rules->max_cards = config->max_cards;
		rules->max_jobs = config->max_queued_jobs;
		page = reader.codepage;
	}
	rules->codepage =
	    codepage_open(codepage != NULL ? codepage : page, error);
	return rules->codepage != NULL ? 0 : -1;
}

void
deck_begin(struct deck *deck, const struct deck_rules *rules)
{
	*deck = (struct deck){ .rules = *rules,
		.jobs = json_array(),
		.asked = json_object(),
		.in_job = rules->fragment };
	if (rules->line != NULL)
		deck->dialect =
		    open_dialect(rules->line, &(struct error){ "" });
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

static enum jcl_kind
peek(const struct deck *deck, const uint8_t *card)
{
	struct jcl jcl = deck->jcl;

	return jcl_scan(&jcl, card);
}

static bool
opens_job(enum jcl_kind kind)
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
	return !opens_job(peek(deck, card));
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
	return !deck->in_job || opens_job(peek(deck, card));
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

static enum deck_verdict
refuse_delimiter(struct error *error)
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
	if (opens_job(kind) || kind == JCL_COMMENT ||
	    (kind == JCL_CONTROL && jcl_begins(text, "/*MESSAGE")))
		return DECK_TAKEN;
	/* What is left out may open data, and a JOB card in that is no job. */
	jcl_scan(&deck->jcl, card);
	deck->jcl.takes_jcl |= deck->jcl.has_delimiter;
	if (deck->jcl.bad_delimiter)
		return refuse_delimiter(error);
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
judge_for_host(struct deck *deck, const uint8_t *card)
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

static enum deck_verdict
judge(struct deck *deck, const struct record *record, const uint8_t *card,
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
	if (fault != NULL) {
		error_set(error, "%s", fault);
		return DECK_FORBIDDEN;
	}
	deck->plain = is_plain(deck, card);
	if (deck->plain && (fault = judge_for_host(deck, card)) != NULL) {
		error_set(error, "%s", fault);
		return DECK_FORBIDDEN;
	}
	if (deck->in_job || deck->plain)
		return DECK_TAKEN;
	return judge_preamble(deck, card, error);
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
	if (opens_job(kind) && deck->in_job && deck->cards > 0)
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
		"as one of its own is too long or has an open quote",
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
	if (pass_on(deck, kind, record, card, error) == -1)
		return DECK_HOPELESS;
	if (json_array_size(deck->jobs) >= deck->rules.max_jobs) {
		error_set(error,
		    "the deck passes the limit of %" PRIu64
		    " jobs (max-queued-jobs)",
		    deck->rules.max_jobs);
		return DECK_HOPELESS;
	}
	if (deck->jcl.bad_delimiter)
		return refuse_delimiter(error);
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
	if ((verdict = judge(deck, record, card, error)) != DECK_TAKEN)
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
