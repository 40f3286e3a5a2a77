#include <ctype.h>
#include <string.h>

#include <hasp/doc.h>

#include "head.h"

/* Room for a site's own separator, and the host's news of the day. */
#define MAX_PREFACE_LINES 200

#define MAX_ECHOES 1000

void
head_init(struct head *head, const struct reading *reading, struct identity *id)
{
	*head = (struct head){
		.reading = reading, .id = id, .echoes = json_object()
	};
	result_init(&head->result, reading->dialect, head->name, &head->cards);
}

void
head_free(struct head *head)
{
	result_free(&head->result);
	json_decref(head->echoes);
}

static bool
is(const struct head *head, enum phrase phrase, const char *text)
{
	return dialect_match(head->reading->dialect, phrase, text, NULL);
}

/* Takes a line's word for the job, unless it is another's that was printed. */
static bool
claim(struct head *head, const struct job_id *job)
{
	struct job_id *known = &head->id->job;

	if (job->number != 0 && known->number != 0 &&
	    job->number != known->number) {
		head->id->has_log = false;
		head->section = SECTION_DONE;
		return false;
	}
	if (known->number == 0) {
		known->type = job->type;
		known->number = job->number;
	}
	if (*head->name == '\0')
		strlcpy(head->name, job->name, sizeof(head->name));
	if (*known->name == '\0')
		strlcpy(known->name, job->name, sizeof(known->name));
	if (*known->programmer == '\0')
		strlcpy(known->programmer, job->programmer,
		    sizeof(known->programmer));
	return true;
}

static void
read_statement(struct head *head, const char *text)
{
	statement_read(&head->cards, head->reading->dialect, text, head->id);
	/* A copy lists its data too, and that may look like anything. */
	if (head->cards.copy && head->result.starts == 0)
		head->section = SECTION_CARDS;
}

/* Starts the JCL, if this is the JOB card. */
static bool
read_job_card(struct head *head, const char *text)
{
	bool first = head->section == SECTION_NONE;
	struct job_id job = { 0 };
	struct match match;

	if (!dialect_match(
		head->reading->dialect, PHRASE_JOB_CARD, text, &match))
		return false;
	match_job(&match, &job);
	/* Only the host's copy has the job's number on it. */
	if (first && job.number == 0)
		return false;
	statement_begin(&head->cards, match.field[FIELD_TEXT].at, &job);
	head->cards.numbered = match.field[FIELD_COUNT].length > 0;
	head->id->has_log = true;
	head->section =
	    first && !head->cards.numbered ? SECTION_CARDS : SECTION_JCL;
	if (claim(head, &job))
		read_statement(head, text);
	return true;
}

/* With no separator to give the job's number, only a separator may lead. */
static bool
starts_preface(const struct head *head, const char *text)
{
	if (head->id->opening != BANNER_NONE)
		return head->id->opening == BANNER_START;
	return pattern_match("{any}{job}{any}", text, NULL);
}

/* A log with no heading must begin with its job's start. */
static bool
starts_log(const struct head *head, const char *text)
{
	struct job_id job = { 0 };
	const char *message =
	    dialect_skip_columns(head->reading->dialect, text, &job);

	return is(head, PHRASE_LOG, text) ||
	    (job.number != 0 && is(head, PHRASE_STARTED, message));
}

static void
read_first(struct head *head, const char *text)
{
	if (starts_log(head, text))
		head->section = SECTION_LOG;
	else if (is(head, PHRASE_STATISTICS, text))
		head->section = SECTION_STATISTICS;
	else if (read_job_card(head, text) || strncmp(text, "--", 2) == 0)
		return;
	else if (starts_preface(head, text))
		head->section = SECTION_PREFACE;
	else if (!paper_block_letters(head->record) ||
	    ++head->preface_lines > MAX_PREFACE_LINES)
		head->section = SECTION_DONE;
	if (head->section == SECTION_LOG || head->section == SECTION_STATISTICS)
		head->id->has_log = true;
}

static void
read_preface(struct head *head, const char *text)
{
	if (head->page_top && is(head, PHRASE_LOG, text))
		read_first(head, text);
	else if (++head->preface_lines > MAX_PREFACE_LINES)
		head->section = SECTION_DONE;
}

/* Counts a job's own message in, or its copy out.  False if there is none. */
static bool
count_echo(struct head *head, const char *text, int change)
{
	int64_t count = doc_number(head->echoes, text) + change;

	if (count < 0)
		return false;
	if (count > 1 || change < 0 ||
	    json_object_size(head->echoes) < MAX_ECHOES)
		doc_set_number(head->echoes, text, count);
	return true;
}

/* Whether the system messages can go on, at the top of another page. */
static bool
messages_continue(const struct head *head, const char *text)
{
	const struct result *result = &head->result;
	const struct findings *run = &result->system;
	bool full = head->last_page_lines >= PAPER_FULL_PAGE;

	if (is(head, PHRASE_LOG, text) || is(head, PHRASE_START, text))
		return false;
	/* A host that times each step will end them with the job's times. */
	if (run->timed || run->in_step)
		return full || result->starts == 0 || result->log.finished;
	return is(head, PHRASE_MESSAGES, text) &&
	    (full || (head->heard && json_array_size(run->steps) == 0));
}

static void
read_message(struct head *head, const char *text)
{
	if (head->section == SECTION_MESSAGES && head->page_top &&
	    !messages_continue(head, text)) {
		head->section = SECTION_DONE;
		return;
	}
	head->section = SECTION_MESSAGES;
	head->heard |= is(head, PHRASE_MESSAGES, text);
	/* A job's messages are marked as its own in the log, but not here. */
	if (!count_echo(head, text, -1))
		result_system_message(&head->result, text);
}

/* A copy's cards may have the host's words, but not the space behind them. */
static bool
follows(const struct head *head, enum phrase phrase, unsigned space)
{
	return (!head->cards.copy || head->space >= space) &&
	    is(head, phrase, head->last_line);
}

/* The lines before the statistics may say that the job was deleted, and why. */
static bool
read_deletion(struct head *head, const char *text)
{
	struct identity *id = head->id;

	if (is(head, PHRASE_DELETED, text)) {
		/* Whatever the log has said before is a cause too. */
		id->has_cause = result_has_fault(&head->result);
		if (follows(head, PHRASE_CAUSE, 3)) {
			result_explain(&head->result, head->last_line);
			id->has_cause = true;
		}
	} else if (is(head, PHRASE_STATISTICS, text)) {
		id->deleted = head->result.starts == 0 &&
		    follows(head, PHRASE_DELETED, 2);
		id->has_cause &= id->deleted;
		if (id->deleted)
			result_deleted(
			    &head->result, head->last_line, id->has_cause);
		head->section = SECTION_STATISTICS;
	} else {
		return false;
	}
	return true;
}

static void
read_log(struct head *head, const char *text)
{
	const struct dialect *dialect = head->reading->dialect;
	struct job_id job = { 0 };
	const char *message = dialect_skip_columns(dialect, text, &job);
	struct match match;

	if (message == text) {
		if (read_deletion(head, text) || read_job_card(head, text))
			return;
		if (is(head, PHRASE_MESSAGES, text))
			read_message(head, text);
		return;
	}
	if (dialect_match(dialect, PHRASE_STARTED, message, &match))
		match_job(&match, &job);
	/* Later lines can be about other jobs. */
	if (*head->name == '\0' && !claim(head, &job))
		return;
	if (*message == '+')
		count_echo(head, message + 1, 1);
	else if (is(head, PHRASE_DELETED, message))
		read_deletion(head, message);
	result_log_line(&head->result, message);
}

static void
read_statistics(struct head *head, const char *text)
{
	struct match match;

	if (dialect_match(head->reading->dialect, PHRASE_PUNCHED, text, &match))
		head->id->punched = match_number(&match, FIELD_COUNT);
	else if (head->never_ran && head->cards.copy)
		read_deletion(
		    head, text); /* the last were only among its cards */
	else if (head->never_ran && head->page_top)
		head->section = SECTION_DONE;
	else if (!read_job_card(head, text) &&
	    (is(head, PHRASE_MESSAGES, text) ||
		(head->page_top &&
		    !isdigit((unsigned char)text[strspn(text, " ")]))))
		read_message(head, text);
}

static void
read_cards(struct head *head, const char *text)
{
	head->never_ran = true;
	if (read_deletion(head, text))
		return;
	/* Older systems list all JCL without numbers. */
	if (!head->cards.copy && is(head, PHRASE_MESSAGES, text))
		read_message(head, text);
	else
		read_statement(head, text);
}

static void
read_jcl(struct head *head, const char *text)
{
	if (is(head, PHRASE_STATEMENT, text))
		read_statement(head, text);
	else if ((head->page_top && head->last_page_lines < PAPER_FULL_PAGE) ||
	    is(head, PHRASE_MESSAGES, text))
		read_message(head, text);
}

static void
read_line(struct head *head, const char *text)
{
	switch (head->section) {
	case SECTION_NONE:
		read_first(head, text);
		if (head->section == SECTION_LOG)
			read_log(head, text);
		break;
	case SECTION_PREFACE:
		read_preface(head, text);
		break;
	case SECTION_CARDS:
		read_cards(head, text);
		break;
	case SECTION_LOG:
		read_log(head, text);
		break;
	case SECTION_STATISTICS:
		read_statistics(head, text);
		break;
	case SECTION_JCL:
		read_jcl(head, text);
		break;
	case SECTION_MESSAGES:
		read_message(head, text);
		break;
	case SECTION_DONE:
		break;
	}
	head->seen |= 1U << head->section;
}

static void
turn_page(struct head *head)
{
	if (!head->page_top)
		head->last_page_lines = head->page_lines;
	head->page_lines = 0;
	head->page_top = true;
	if (head->section == SECTION_MESSAGES && head->result.system.finished &&
	    head->result.reruns == 0)
		head->section = SECTION_DONE;
}

static void
move(struct head *head, const struct record *record)
{
	if (paper_turns(record))
		turn_page(head);
	head->space += paper_lines(record);
}

static enum listing_part
part_in_hand(const struct head *head)
{
	switch (head->section) {
	case SECTION_NONE:
	case SECTION_PREFACE:
		return LISTING_ALL;
	case SECTION_LOG:
		/* Its heading does not say whose it is. */
		return head->result.logged ? LISTING_LOG : LISTING_ALL;
	case SECTION_STATISTICS:
		return LISTING_LOG;
	case SECTION_CARDS:
	case SECTION_JCL:
		return LISTING_JCL;
	case SECTION_MESSAGES:
		return LISTING_MESSAGES;
	case SECTION_DONE:
		break;
	}
	return LISTING_OUTPUT;
}

enum listing_part
head_read(struct head *head, const struct record *record)
{
	bool before = (record->control & CONTROL_BEFORE) != 0;
	char text[PAPER_TEXT_SIZE];
	enum listing_part part;

	if (head->section == SECTION_DONE || paper_setup(record))
		return part_in_hand(head);
	if (before)
		move(head, record);
	if (!paper_blank(record)) {
		head->record = record;
		read_line(head, paper_text(head->reading, record, text));
		strlcpy(head->last_line, text, sizeof(head->last_line));
		head->page_top = false;
		head->space = 0;
	}
	part = head->page_top ? LISTING_ALL : part_in_hand(head);
	head->page_lines++;
	if (!before)
		move(head, record);
	return part;
}

void
head_end_dataset(struct head *head, bool whole)
{
	turn_page(head);
	head->broken |= !whole && head->section != SECTION_DONE;
	if (head->section == SECTION_MESSAGES ||
	    head->section == SECTION_PREFACE)
		head->section = SECTION_DONE;
}

static bool
has_seen(const struct head *head, enum section section)
{
	return (head->seen & 1U << section) != 0;
}

static bool
has_seen_log(const struct head *head)
{
	return has_seen(head, SECTION_LOG) ||
	    has_seen(head, SECTION_STATISTICS);
}

bool
head_lacks_messages(const struct head *head)
{
	if (head->id->deleted || head->never_ran)
		return false;
	return head->section == SECTION_JCL ?
	    !has_seen_log(head) :
	    head->section == SECTION_LOG || head->section == SECTION_STATISTICS;
}

json_t *
head_result(const struct head *head, bool whole)
{
	const struct extent extent = {
		.intact = !head->broken,
		.closed = whole || head->section == SECTION_DONE,
		.framed =
		    has_seen_log(head) || head->id->opening != BANNER_NONE,
		.statistics = has_seen(head, SECTION_STATISTICS),
		.jcl = has_seen(head, SECTION_JCL),
		.messages = has_seen(head, SECTION_MESSAGES),
	};

	return head->id->has_log ? result_object(&head->result, &extent) : NULL;
}
