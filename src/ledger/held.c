/* Output that the host keeps back: why it does, and how to get it. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <hasp/alloc.h>

#include "rules.h"

/* How long the printers idle before output is taken not to be coming. */
#define HELD_PACES 3
#define SHARED_PACES 10

/* Every JES2 lets a printer take this many classes. */
#define FEWEST_CLASSES 3

bool
held_wants_count(struct ledger *l, const struct try *try)
{
	if (!can_spell(l, ORDER_COUNT_HELD))
		return false;
	if (try->resting)
		return !TAILQ_EMPTY(&l->outputs[OUTPUT_WAITING]) ||
		    try->queued_at != 0;
	if (try->queued_at == 0)
		return false;
	if (job_final(try->job) && !try->half && l->bare_printers == 0 &&
	    l->naming != NAMING_BARE && !job_watched(try->job))
		return false;
	return l->now >= try->queued_at + paces(l, 1) / 2;
}

/* As long as the host has as many data sets, it has sent none of them. */
void
held_counted(struct ledger *l, struct try *try, const struct sets *held,
    const struct sets *ready, uint64_t asked)
{
	if (try->counted && held->count == try->held_sets.count &&
	    ready->count == try->ready_sets.count) {
		try->rest_to = asked;
	} else {
		try->rest_from = try->rest_to = l->last_part;
		try->resting = false;
	}
	try->counted = held->count + ready->count > 0;
	try->held_sets = *held;
	try->ready_sets = *ready;
	l->again = true;
}

static void
explain_unprinted(struct ledger *l, struct try *try)
{
	const char *classes = try->ready_sets.classes;
	char text[ORDER_SIZE], all[2 * CLASSES_SIZE];

	/* The list replaces the printer's own. */
	snprintf(all, sizeof(all), "%s%s", l->traits.print_classes, classes);
	dialect_spell(l->options.dialect,
	    (struct order){
		ORDER_SET_CLASSES, 0, l->traits.central_printer, all },
	    text);
	if (l->options.shared)
		job_note(l, try->job,
		    "its output is in class %s, which no printer has taken; send it with `--job MSGCLASS=A`, or have the operator add that class to a printer's own (as in %s), which prints everybody's",
		    classes, text);
	else
		job_note(l, try->job,
		    "its output is in class %s, which this remote does not print, or on other forms, or the device is stopped; try `rjestat --release %s`, or send it with `--job MSGCLASS=A`",
		    classes, try->job->id);
}

static void
declare_held(struct ledger *l, struct try *try)
{
	struct job *job = try->job;

	try->resting = true;
	l->again = true;
	if (try->half || job->state != JOB_SENT)
		return;
	job->retrieve = false;
	job->in_pieces |= try->held_sets.count > 0 || !try->counted;
	job_move(l, job, JOB_OUTPUT_HELD);
	if (try->held_sets.count > 0 && l->options.shared &&
	    *l->options.printed_classes != '\0' &&
	    strpbrk(try->held_sets.classes, l->options.printed_classes) == NULL)
		job_note(l, job,
		    "its output is held in class %s, which no printer takes even when it is released; send it with `--job MSGCLASS=A`",
		    try->held_sets.classes);
	else if (try->held_sets.count > 0)
		job_note(l, job,
		    "its output is held in class %s; `rjestat --release %s` fetches it, as `send --wait --release` would have",
		    try->held_sets.classes, job->id);
	else if (route_is_away(l, try->route))
		job_note(l, job,
		    "its output%s%s is routed to %s; take the routing out of the deck to have it here",
		    try->counted ? " in class " : "", try->ready_sets.classes,
		    try->route);
	else if (try->counted)
		explain_unprinted(l, try);
	else
		job_note(l, job,
		    "it is in a held class, or in a class or on forms that this remote does not print, or the printer is stopped");
	job_tell(l, job, WEIGHT_READY, "%s has output held at the host: %s",
	    job_title(l, job).text, json_string_value(job->note));
}

static uint64_t *
serial_of(const struct try *try)
{
	uint64_t *serial = xcalloc(1, sizeof(*serial));

	*serial = try->serial;
	return serial;
}

static void
released(struct ledger *l, void *owner, enum ledger_answer answer)
{
	struct try *try = try_find(l, *(const uint64_t *)owner);

	if (try == NULL)
		return;
	try->ordering = try->counted = false;
	if (answer == ANSWER_WHOLE || answer == ANSWER_LATE)
		strlcpy(try->job->freed, try->held_sets.classes,
		    sizeof(try->job->freed));
	try->held_sets = (struct sets){ .count = 0 };
	job_changed(l, try->job);
	follow(l, try);
}

static bool
release(struct ledger *l, struct try *try)
{
	static const struct asker asker = { NULL, released };

	if (try->held_sets.count == 0 || *try->job->freed != '\0')
		return false;
	try->job->in_pieces = true;
	job_note(l, try->job, "releasing its output in class %s",
	    try->held_sets.classes);
	return try->ordering = console_order(l,
		   (struct order){
		       .kind = ORDER_RELEASE, .number = try->number },
		   &asker, serial_of(try));
}

static bool
printer_shown(struct ledger *l, void *owner, const char *text,
    const struct message *message)
{
	const char *own = message->classes;
	char *wanted = l->loan.classes;

	(void)owner;
	(void)text;
	if (message->kind != MESSAGE_CLASSES || *l->lent != '\0' ||
	    wanted[strspn(wanted, own)] == '\0')
		return false;
	if (strlen(own) + strlen(wanted) <= FEWEST_CLASSES)
		strlcat(wanted, own, sizeof(l->loan.classes));
	strlcpy(l->lent, own, sizeof(l->lent));
	l->line_unwritten = true;
	l->loan.mark = mark_records(l, true);
	return false;
}

static void
loan_ordered(struct ledger *l, void *owner, enum ledger_answer answer)
{
	struct try *try = try_find(l, l->loan.try);

	(void)owner;
	(void)answer;
	l->loan.ordering = false;
	l->printed_at = l->now;
	if (try != NULL)
		follow(l, try);
}

/*
 * Released output keeps its class, so our printer is given that class for a
 * while.  A shared printer never is: it would print everybody's.
 */
static bool
borrow(struct ledger *l, struct try *try)
{
	static const struct asker asker = { printer_shown, loan_ordered };
	const char *class = doc_text(try->job->ticket, "msgclass");
	size_t n = 0;

	if (try->borrowed || l->options.shared || route_is_away(l, try->route))
		return false;
	try->borrowed = true;
	memset(l->loan.classes, 0, sizeof(l->loan.classes));
	for (const char *p = try->ready_sets.classes; *p != '\0'; p++)
		if (*p == *class || strchr(l->traits.punch_classes, *p) == NULL)
			l->loan.classes[n++] = *p;
	l->loan.try = try->serial;
	return l->loan.ordering = n > 0 &&
	    console_order(l,
		(struct order){ .kind = ORDER_SHOW_PRINTER, .word = l->remote },
		&asker, NULL);
}

static void
loan_returned(struct ledger *l, void *owner, enum ledger_answer answer)
{
	loan_ordered(l, owner, answer);
	if (answer == ANSWER_WHOLE || answer == ANSWER_LATE) {
		*l->lent = '\0';
		l->line_unwritten = true;
	}
}

void
held_run(struct ledger *l)
{
	static const struct asker lending = { NULL, loan_ordered };
	static const struct asker returning = { NULL, loan_returned };
	const struct try *try = try_find(l, l->loan.try);
	struct order order = { ORDER_LEND_PRINTER, 0, l->remote, l->lent };

	if (*l->lent == '\0' || l->loan.ordering || !is_up(l) ||
	    !is_stored(l, l->loan.mark))
		return;
	if (l->loan.mark != 0) {
		order.classes = l->loan.classes;
		l->loan.ordering = console_order(l, order, &lending, NULL);
		l->loan.mark = 0;
	} else if (try == NULL || try->gone || has_idled(l, HELD_PACES)) {
		l->loan.ordering = console_order(l, order, &returning, NULL);
	}
}

/* On a shared printer, output in a class that it prints may only be behind. */
static bool
is_in_turn(const struct ledger *l, const struct try *try)
{
	if (!l->options.shared || route_is_away(l, try->route))
		return false;
	return strpbrk(try->ready_sets.classes, printed_classes(l)) != NULL ||
	    strpbrk(try->ready_sets.classes, l->traits.punch_classes) != NULL;
}

/* A punch may have paused before the line began to read the log. */
static void
explain_turn(struct ledger *l, struct try *try)
{
	const char *classes = try->ready_sets.classes;
	char start[ORDER_SIZE];

	if (strpbrk(classes, l->traits.punch_classes) != NULL &&
	    dialect_spell(l->options.dialect,
		(struct order){
		    .kind = ORDER_START, .word = l->traits.central_punch },
		start))
		job_note(l, try->job,
		    "its output in class %s is waiting for a printer or punch; if the punch has paused, the operator starts it with: rjestat -c%s '%s'",
		    classes, l->options.line, start);
	else
		job_note(l, try->job,
		    "its output in class %s is waiting for a printer or punch",
		    classes);
}

static bool
has_rested(struct ledger *l, const struct try *try)
{
	bool unsure = l->options.shared && *l->options.printed_classes == '\0';
	unsigned count = unsure ? SHARED_PACES : HELD_PACES;

	if (try->counted && try->ready_sets.count == 0)
		return true;
	return *l->lent == '\0' && !l->loan.ordering &&
	    (l->options.shared || has_idled(l, count)) &&
	    l->now >= try->queued_at + paces(l, count - 1);
}

static bool
is_being_filed(const struct job *job)
{
	const struct output *output;

	TAILQ_FOREACH(output, &job->pending, sibling)
		if (output->state > OUTPUT_PIECE || output->id.end_banner)
			return true;
	return job->suspected > 0;
}

/* With no host to ask, the line's own list of classes has to do. */
bool
held_by_class(struct ledger *l, struct job *job)
{
	const char *class = doc_text(job->ticket, "msgclass");
	bool held = strstr(l->options.held_classes, class) != NULL;

	if (*class == '\0' || job->try->logged ||
	    strstr(l->options.discarded_classes, class) != NULL ||
	    (!held &&
		(*l->options.printed_classes == '\0' ||
		    strstr(l->options.printed_classes, class) != NULL)))
		return false;
	job->in_pieces |= held;
	job_move(l, job, JOB_OUTPUT_HELD);
	job_note(l, job,
	    "its listing is in class %s, which this host %s; send it with `--job MSGCLASS=A`%s",
	    class, held ? "holds" : "does not print here",
	    held && l->options.shared ?
		", or set console-log and use --release" :
		"");
	job_tell_note(l, job, WEIGHT_READY);
	return true;
}

/* The host has just said that the try's output is queued. */
void
held_judge(struct ledger *l, struct try *try)
{
	struct job *job = try->job;
	bool ours = !try->half && job->state == JOB_SENT;

	if (try->resting || try->ordering || (ours && is_being_filed(job)))
		return;
	if (ours && job->retrieve && try->counted &&
	    (release(l, try) ||
		(*l->lent == '\0' && !l->loan.ordering && borrow(l, try))))
		return;
	if (stoppage_for(l, try) != NULL)
		return;
	if (ours && is_in_turn(l, try))
		explain_turn(l, try);
	else if (has_rested(l, try))
		declare_held(l, try);
}
