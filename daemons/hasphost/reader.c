#include <stdio.h>
#include <string.h>

#include "command.h"
#include "console.h"
#include "jecl.h"
#include "options.h"
#include "reader.h"

static void
store(struct reader *rd, const struct record *card, uint8_t kind)
{
	uint8_t binary = card->control & CONTROL_COLUMN_BINARY;

	volume_add(
	    &rd->deck, CONTROL_PLAIN | binary | kind, card->data, card->length);
	rd->job->r.cards++;
}

static char
class_of(const char *operands, const char *key)
{
	char value[VALUE_SIZE];

	if (operand_named(operands, key, value) && strspn(value, CLASSES) == 1)
		return value[0];
	return 'A';
}

/* Takes what the spool needs from the JOB statement, and acknowledges it. */
static void
announce(struct reader *rd)
{
	const char *operands = rd->statement.operands;
	struct job_record *r = &rd->job->r;
	char account[VALUE_SIZE], value[VALUE_SIZE];

	if (rd->announced)
		return;
	rd->announced = true;
	operand_at(operands, 0, account);
	operand_at(account, 1, value);
	if (!options.no_account_room)
		snprintf(r->room, sizeof(r->room), "%s", value);
	operand_at(operands, 1, value);
	snprintf(r->programmer, sizeof(r->programmer), "%s", value);
	r->class = class_of(operands, "CLASS");
	r->msgclass = class_of(operands, "MSGCLASS");
	operand_named(operands, "TYPRUN", value);
	r->held = strcmp(value, "HOLD") == 0;
	if (strcmp(value, "SCAN") == 0)
		r->typrun = TYPRUN_SCAN;
	if (strcmp(value, "COPY") == 0) {
		r->typrun = TYPRUN_COPY;
		rd->mode = MODE_COPY;
	}
	volume_flush(&rd->deck);
	job_save(rd->job);
	console_job_read(rd->job, rd->name, !rd->central);
}

static void
finish_job(struct reader *rd, bool whole)
{
	struct job *job = rd->job;

	if (job == NULL)
		return;
	announce(rd);
	job->r.deck_size = rd->deck.size;
	volume_close(&rd->deck);
	job->r.state = JOB_WAITING;
	job->r.deleted = !whole || job->r.cancelled;
	job->r.gated &= !job->r.deleted;
	job->device = NULL;
	job_save(job);
	if (job->r.deleted)
		console_say(TO_CENTRAL, job, 119, "DELETED");
	else if (job->r.held)
		console_say(TO_CENTRAL, job, 101, "HELD");
	rd->job = NULL;
	rd->mode = MODE_JCL;
}

static bool
begin_job(struct reader *rd, const char *text)
{
	char name[STORE_NAME_SIZE];
	struct job *job;

	finish_job(rd, true);
	if ((job = rd->job = job_new()) == NULL)
		return false;
	statement_begin(&rd->statement, text);
	snprintf(job->r.name, sizeof(job->r.name), "%s", rd->statement.name);
	job->r.state = JOB_READING;
	job->r.page_lines = (uint8_t)options.page_lines;
	job->r.foreign = rd->central;
	job->device = rd->name;
	volume_create(&rd->deck, store_name(name, job->r.number, "in"));
	rd->announced = rd->setup = rd->skipping = false;
	return true;
}

static void
skip_card(struct reader *rd)
{
	if (!rd->skipping)
		console_say(rd->central ? TO_CENTRAL : TO_BOTH, NULL, 125,
		    "%-8s SKIPPING FOR JOB CARD", rd->name);
	rd->skipping = true;
}

/* Acts on a statement whose operands are all there. */
static void
note_statement(struct reader *rd)
{
	const struct statement *s = &rd->statement;
	char value[VALUE_SIZE];

	announce(rd);
	if (!statement_is(s, "DD") || !operand_at(s->operands, 0, value))
		return;
	if (strcmp(value, "*") == 0)
		rd->mode = MODE_STAR;
	else if (strcmp(value, "DATA") == 0)
		rd->mode = MODE_DATA;
	snprintf(rd->delimiter, sizeof(rd->delimiter), "%-2s",
	    operand_named(s->operands, "DLM", value) ? value : "/*");
}

static void
reject_control(struct reader *rd, unsigned id, const char *verb)
{
	struct job *job = rd->job;

	snprintf(job->r.complaint, sizeof(job->r.complaint), "INVALID %s CARD",
	    verb);
	console_say(TO_CENTRAL, job, id, "-- %s", job->r.complaint);
	job->r.cards--;
	finish_job(rd, false);
}

/* The first setup card holds the job; it is otherwise a message card. */
static void
take_setup(struct reader *rd, const char *text)
{
	if (!rd->setup)
		console_say(TO_CENTRAL, rd->job, 102,
		    "HELD FOR THE FOLLOWING VOLUME(S) --");
	rd->setup = rd->job->r.held = true;
	if (*(text += strspn(text, " ")) != '\0')
		console_say(TO_CENTRAL, rd->job, 103, "%s", text);
}

static void
take_message(const struct reader *rd, const char *text)
{
	if (*(text += strspn(text, " ")) == '\0')
		return;
	if (rd->job != NULL)
		console_say(TO_CENTRAL, rd->job, 104, "%s", text);
	else
		console_say(TO_CENTRAL, NULL, 104, "%-8s %s", rd->name, text);
}

/* A card of the job that starts with slash and asterisk. */
static void
job_control(struct reader *rd, const struct record *card, const char *text)
{
	struct job_record *r = &rd->job->r;

	if (text_starts(text, "/*PRIORITY ")) {
		finish_job(rd, true);
		return;
	}
	/* Between the cards of a JOB statement it is only a comment. */
	if (!rd->announced && text_starts(text, "/*JOBPARM ")) {
		store(rd, card, 0);
		return;
	}
	announce(rd);
	store(rd, card, text[2] == ' ' ? CARD_DELIMITER : 0);
	if (text_starts(text, "/*EOF ") && !rd->central)
		finish_job(rd, true);
	else if (text_starts(text, "/*DEL ") && !rd->central)
		finish_job(rd, false);
	else if (text_starts(text, "/*MESSAGE "))
		take_message(rd, text + 10);
	else if (text_starts(text, "/*SETUP "))
		take_setup(rd, text + 8);
	else if (text_starts(text, "/*ROUTE ") && !jecl_route(r, text + 8))
		reject_control(rd, 111, "/*ROUTE");
	else if (text_starts(text, "/*JOBPARM ") && !jecl_jobparm(r, text + 10))
		reject_control(rd, 112, "/*JOBPARM");
}

static void
take_command(const struct reader *rd, const char *text, bool logged)
{
	if (rd->central && logged)
		console_say(TO_CENTRAL, NULL, 120, "%-8s %s", rd->name, text);
	command_run(text, rd->central ? TO_CENTRAL : TO_REMOTE);
}

static void
control_card(struct reader *rd, const struct record *card, char *text)
{
	bool logged = text[STATEMENT_COLUMNS] != 'N';

	text[STATEMENT_COLUMNS] = '\0';
	if (rd->job != NULL)
		job_control(rd, card, text);
	else if (text[2] == '$')
		take_command(rd, text + 2, logged);
	else if (text_starts(text, "/*MESSAGE "))
		take_message(rd, text + 10);
	else if (!text_starts(text, "/*PRIORITY ") &&
	    !text_starts(text, "/*EOF "))
		skip_card(rd);
}

static bool
is_job_card(const char *text)
{
	const char *operation = text + strcspn(text, " ");

	operation += strspn(operation, " ");
	return text_starts(text, "//") && text[2] != '*' &&
	    text_starts(operation, "JOB ");
}

/* Stores the card if it is in-stream data, or the delimiter of that. */
static bool
take_data(struct reader *rd, const struct record *card, const char *text)
{
	if (rd->mode == MODE_COPY) {
		if (is_job_card(text))
			return false;
	} else if (text_starts(text, rd->delimiter)) {
		rd->mode = MODE_JCL;
		if (text_starts(text, "/*") && text[2] != ' ')
			return false;
		store(rd, card, CARD_DELIMITER);
		return true;
	} else if (rd->mode == MODE_STAR && text_starts(text, "//")) {
		rd->mode = MODE_JCL;
		return false;
	}
	store(rd, card, CARD_DATA);
	return true;
}

static void
take_jcl(struct reader *rd, const struct record *card, const char *text)
{
	if (!text_starts(text, "//")) {
		announce(rd);
		store(rd, card, CARD_DATA);
		return;
	}
	store(rd, card, 0);
	if (text[2] == '*')
		return;
	if (!statement_continue(&rd->statement, text)) {
		announce(rd);
		statement_begin(&rd->statement, text);
	}
	if (!rd->statement.unfinished)
		note_statement(rd);
}

enum card_result
reader_card(struct reader *rd, const struct record *card)
{
	bool binary = card->control & CONTROL_COLUMN_BINARY;
	char text[CARD_COLUMNS + 1];

	text_from_ebcdic(
	    text, CARD_COLUMNS, card->data, binary ? 0 : card->length);
	/* JES2 sees this card before its reader does, even in data. */
	if (text_starts(text, "/*SIGNOFF ") && !rd->central)
		return CARD_SIGNOFF;
	if (rd->mode != MODE_JCL && take_data(rd, card, text))
		return CARD_TAKEN;
	if (text_starts(text, "/*")) {
		control_card(rd, card, text);
	} else if (is_job_card(text)) {
		if (!begin_job(rd, text))
			return CARD_NO_ROOM;
		store(rd, card, 0);
		if (!rd->statement.unfinished)
			announce(rd);
	} else if (rd->job != NULL) {
		take_jcl(rd, card, text);
	} else {
		skip_card(rd);
	}
	return CARD_TAKEN;
}

void
reader_end(struct reader *rd)
{
	finish_job(rd, true);
	rd->skipping = false;
}

void
reader_cut(struct reader *rd)
{
	finish_job(rd, false);
	rd->skipping = false;
}
