#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include <hasp/alloc.h>
#include <hasp/deck.h>
#include <hasp/doc.h>
#include <hasp/punchcode.h>
#include <hasp/queue.h>
#include <hasp/usr.h>

#include "jcl_card.h"

#define USUAL_MAX_CARDS 10000000
#define USUAL_MAX_JOBS 100000
#define MAX_STRAYS 1000
#define MAX_COPIES 255
#define USR_CARDS 100 /* how far into a job a usr= may be on any card */

int
deck_rules(struct deck_rules *rules, const struct config *config,
    const struct line *line, const char *codepage, struct error *error)
{
	const char *page = CODEPAGE_DEFAULT;

	*rules = (struct deck_rules){ .link.transparent = true,
		.max_cards = USUAL_MAX_CARDS,
		.max_jobs = USUAL_MAX_JOBS };
	if (line != NULL) {
		struct stream_config reader =
		    config_stream(line, STREAM(STREAM_READER, 1));

		rules->for_station = *line->inbox != '\0';
		rules->kind = rules->for_station ? DECKS_ANY : line->decks;
		rules->link = config_link_options(line);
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
}

void
deck_free(struct deck *deck)
{
	json_decref(deck->jobs);
	json_decref(deck->usr);
	json_decref(deck->asked);
	free(deck->holes);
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
	return deck->plain || deck->jcl.in_data;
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

/* The host skips whatever comes before a JOB statement, but for these. */
static enum deck_verdict
judge_preamble(struct deck *deck, const uint8_t *card, struct error *error)
{
	enum jcl_kind kind = peek(deck, card);
	char text[CARD_COLUMNS + 1];

	jcl_text(card, text);
	if (opens_job(kind) || kind == JCL_COMMENT ||
	    strncmp(text, "/*MESSAGE", strlen("/*MESSAGE")) == 0)
		return DECK_TAKEN;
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
		fault = link_card_fault(&deck->rules.link, record);
	if (fault != NULL) {
		error_set(error, "%s", fault);
		return DECK_FORBIDDEN;
	}
	deck->plain = is_plain(deck, card);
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

static void
note_operands(struct deck *deck)
{
	char value[CARD_COLUMNS + 1];

	if (jcl_job_value(&deck->jcl, "MSGCLASS", value) &&
	    isalnum((unsigned char)value[0]) && value[1] == '\0')
		doc_set_text(deck->asked, "msgclass", value);
	if (jcl_job_value(&deck->jcl, "TYPRUN", value) &&
	    (strcmp(value, "HOLD") == 0 || strcmp(value, "JCLHOLD") == 0))
		doc_set_flag(deck->asked, "held", true);
}

/* N is short for COPIES, and the last one counts. */
static void
note_control(struct deck *deck, const uint8_t *card)
{
	char text[CARD_COLUMNS + 1], *rest;
	struct jcl_field field;

	jcl_text(card, text);
	if (jcl_begins(text, "/*SETUP "))
		doc_set_flag(deck->asked, "held", true);
	if (!jcl_begins(text, "/*JOBPARM "))
		return;
	field = jcl_word_at(text, jcl_skip_blanks(text, strlen("/*JOBPARM")));
	text[field.end] = '\0';
	for (rest = text + field.start; rest != NULL;) {
		char *value = strsep(&rest, ",");
		const char *keyword = strsep(&value, "=");
		long long copies =
		    value != NULL ? strtonum(value, 1, MAX_COPIES, NULL) : 0;

		if (copies > 0 &&
		    (strcmp(keyword, "COPIES") == 0 || strcmp(keyword, "N") == 0))
			doc_set_number(deck->asked, "copies", copies);
	}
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
	enum jcl_kind kind;

	if (deck->plain)
		return JCL_DATA;
	if (record->control & CONTROL_COLUMN_BINARY) {
		deck->jcl.uncertain = true;
		card = no_jcl;
	}
	kind = jcl_scan(&deck->jcl, card);
	if (opens_job(kind) && deck->in_job && deck->cards > 0)
		close_job(deck);
	if (kind == JCL_JOB)
		deck->in_job = true;
	if (deck->jcl.in_job_statement) {
		note_names(deck);
		note_operands(deck);
	}
	if (kind == JCL_CONTROL && deck->in_job)
		note_control(deck, card);
	return kind;
}

static enum deck_verdict
take(struct deck *deck, const struct record *record, const uint8_t *card,
    const uint8_t *typed, struct error *error)
{
	enum jcl_kind kind = scan(deck, record, card);
	uint8_t stored[QUEUE_CARD_SIZE];

	deck->size += queue_encode_card(stored, record);
	deck->cards++;
	deck->job_cards++;
	if (json_array_size(deck->jobs) >= deck->rules.max_jobs) {
		error_set(error,
		    "the deck passes the limit of %" PRIu64
		    " jobs (max-queued-jobs)",
		    deck->rules.max_jobs);
		return DECK_HOPELESS;
	}
	if (deck->jcl.bad_delimiter) {
		error_set(error,
		    "DLM must be two characters, or the data's end is in doubt");
		return DECK_FORBIDDEN;
	}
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
	if (deck->jcl.has_delimiter)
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
