/* Reads a job's cards, lists its JCL and finds its in-stream data. */
#include <string.h>

#include "reader.h"
#include "run.h"

#define ERRORS_MAX 100
#define LISTING_MARGIN 10

struct converter {
	struct run *run;
	struct statement statement;
	unsigned number; /* of the last statement begun */
	bool pending;	 /* it is not yet interpreted */
	bool takes_data; /* the last DD does */
	bool ended;	 /* by a null statement */
	bool in_procedure;
};

static void
complain(struct converter *c, const char *message)
{
	struct lines *errors = &c->run->errors;

	if (errors->count == 0)
		lines_add(errors, " STMT NO. MESSAGE");
	if (errors->count < ERRORS_MAX)
		lines_add(errors, "%5u     %s", c->number, message);
}

static const char *
interpret(struct converter *c)
{
	const struct statement *s = &c->statement;
	struct run *run = c->run;
	const char *fault;
	size_t ndds = run->ndds;

	/* A procedure may be defined, though none can be called. */
	if (statement_is(s, "PROC") || c->in_procedure) {
		c->in_procedure = !statement_is(s, "PEND");
		return NULL;
	}
	if ((fault = jcl_check(s)) != NULL)
		return fault;
	if (statement_is(s, "JOB"))
		return jcl_job(run, s);
	if (statement_is(s, "EXEC"))
		return jcl_exec(run, s);
	fault = jcl_dd(run, s);
	c->takes_data = run->ndds > ndds && run->dds[ndds].kind == DD_INSTREAM;
	return fault;
}

static void
finish_statement(struct converter *c)
{
	const char *fault;

	if (!c->pending)
		return;
	c->pending = c->takes_data = false;
	if ((fault = interpret(c)) != NULL)
		complain(c, fault);
}

static void
list(struct converter *c, bool numbered, const char *text)
{
	char line[TEXT_SIZE];

	if (numbered)
		snprintf(line, sizeof(line), "%5u     %s", c->number, text);
	else
		snprintf(line, sizeof(line), "%*s%s", LISTING_MARGIN, "", text);
	volume_add_text(&c->run->work, CONTROL_SPACE(1), text_trim(line));
	c->run->jcl.records++;
}

static void
begin_statement(struct converter *c, char *text)
{
	finish_statement(c);
	statement_begin(&c->statement, text);
	if (c->statement.name[0] == '\0' && statement_is(&c->statement, "")) {
		c->ended = true;
		list(c, false, text);
		return;
	}
	c->pending = true;
	if (c->in_procedure) {
		list(c, false, text);
		return;
	}
	if (++c->number == 1)
		snprintf(text + STATEMENT_COLUMNS + 1, NAME_SIZE, "JOB %4u",
		    c->run->job->r.number);
	list(c, true, text);
}

static void
take_jcl(struct converter *c, const struct record *card)
{
	char text[CARD_COLUMNS + 1];

	text_from_ebcdic(text, CARD_COLUMNS, card->data, card->length);
	if (text_starts(text, "/*") || text_starts(text, "//*")) {
		char starred[CARD_COLUMNS + 2];

		snprintf(starred, sizeof(starred), "***%s",
		    text + (text[1] == '*' ? 2 : 3));
		list(c, false, starred);
		c->takes_data = false;
	} else if (c->pending && statement_continue(&c->statement, text)) {
		list(c, false, text);
	} else {
		begin_statement(c, text);
	}
}

/* Data that no DD statement announced becomes SYSIN. */
static void
generate_sysin(struct converter *c)
{
	char text[CARD_COLUMNS + 1];

	snprintf(text, sizeof(text), "%-80s",
	    "//SYSIN     DD *              GENERATED STATEMENT");
	begin_statement(c, text);
	finish_statement(c);
}

static void
take_data(struct converter *c, off_t start, off_t end)
{
	struct extent *data;

	finish_statement(c);
	if (!c->takes_data && c->run->errors.count == 0)
		generate_sysin(c);
	if (!c->takes_data)
		return;
	data = &c->run->dds[c->run->ndds - 1].data;
	if (data->records++ == 0)
		data->start = start;
	data->end = end;
}

void
convert(struct run *run)
{
	struct converter c = { .run = run };
	off_t at = RECFILE_START, start = at;
	struct record card;

	run->jcl.start = run->work.size;
	for (; !c.ended && at < run->job->r.deck_size &&
	     volume_read(&run->work, &at, &card);
	     start = at) {
		if (card.control & CARD_DATA) {
			take_data(&c, start, at);
		} else if (card.control & CARD_DELIMITER) {
			finish_statement(&c);
			c.takes_data = false;
		} else {
			take_jcl(&c, &card);
		}
	}
	finish_statement(&c);
	if (run->nsteps == 0 && run->errors.count == 0)
		complain(&c, "IEF607I JOB HAS NO STEPS");
	run->jcl.end = run->work.size;
}
