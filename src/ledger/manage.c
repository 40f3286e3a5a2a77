/* What people may do to jobs, and say to the host. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include <hasp/alloc.h>

#include "rules.h"

/* On a card, a command starts in column 3 and must end before column 72. */
#define CONSOLE_COLUMNS 120
#define CARD_COMMAND_COLUMNS 69

#define MAX_ABANDONED 16

/* What became of one job, and of several. */
struct outcome {
	const char *one, *many;
};

/* Each returns NULL if it does not apply, perhaps with the reason. */
typedef const struct outcome *change_fn(
    struct ledger *, struct job *, const char **why);

static bool
is_here(const struct job *job)
{
	return job->state == JOB_QUEUED || job->state == JOB_HELD;
}

static const struct outcome *
drop(struct ledger *l, struct job *job, const char **why)
{
	static const struct outcome removed = { "removed from the queue",
		"removed from the queue" };

	(void)why;
	if (!is_here(job) && job->state != JOB_DOUBT)
		return NULL;
	job->cancelled = true;
	job_move(l, job, JOB_CANCELLED);
	return &removed;
}

static const struct outcome *
cancel(struct ledger *l, struct job *job, const char **why)
{
	static const struct outcome told = { "is being cancelled at the host",
		"are being cancelled at the host" };
	static const struct outcome stopped = {
		"stopped before the host had all of it", "stopped"
	};

	if (is_here(job) ||
	    (job->state == JOB_DOUBT && job->given_up && job->try->number == 0))
		return drop(l, job, why);
	if (!job_at_host(job) || job->try->gone)
		return NULL;
	if (job->state != JOB_SENDING &&
	    (!can_spell(l, ORDER_PURGE) || !l->traits.gives_receipts)) {
		*why = l->options.shared ?
		    "is at the host, and cancelling it there needs console-log" :
		    "is at the host, and this line cannot cancel it there";
		return NULL;
	}
	job->cancelled = job->to_cancel = true;
	job_changed(l, job);
	if (job->state == JOB_SENDING) {
		send_abandon(l, job);
		return &stopped;
	}
	if (job->state == JOB_OUTPUT_HELD)
		job_move(l, job, JOB_SENT);
	fate_cancel(l, job->try);
	return &told;
}

static const struct outcome *
hold(struct ledger *l, struct job *job, const char **why)
{
	static const struct outcome held = { "held", "held" };

	(void)why;
	if (job->state != JOB_QUEUED)
		return NULL;
	job_move(l, job, JOB_HELD);
	job_note(l, job, "held by the operator");
	return &held;
}

static const struct outcome *
release(struct ledger *l, struct job *job, const char **why)
{
	static const struct outcome released = { "released", "released" };

	(void)why;
	if (job->state != JOB_HELD && job->state != JOB_DOUBT)
		return NULL;
	send_again(l, job);
	return &released;
}

static const struct outcome *
retrieve(struct ledger *l, struct job *job, const char **why)
{
	static const struct outcome fetching = {
		"will have its held output released",
		"will have their held output released"
	};

	if (job->state >= JOB_DELIVERED)
		return NULL;
	if (!can_spell(l, ORDER_RELEASE)) {
		*why = l->options.shared ?
		    "cannot have its output released without console-log" :
		    "cannot have its output released on this line";
		return NULL;
	}
	job->retrieve = true;
	*job->freed = '\0';
	job_changed(l, job);
	if (job->state == JOB_OUTPUT_HELD) {
		job_move(l, job, JOB_SENT);
		job->try->resting = job->try->borrowed = false;
		follow_now(l, job->try);
	}
	return &fetching;
}

static const struct {
	change_fn *apply;
	const char *otherwise;
} changes[] = {
	[CHANGE_CANCEL] = { cancel, "is over already" },
	[CHANGE_HOLD] = { hold, "is not waiting in the queue" },
	[CHANGE_RELEASE] = { release, "is neither held nor in doubt" },
	[CHANGE_REMOVE] = { drop, "is neither in the queue nor in doubt" },
	[CHANGE_RETRIEVE] = { retrieve, "has no output held at the host" },
};

char *
ledger_change(struct ledger *l, struct caller caller,
    struct selection selection, enum ledger_change change, struct error *error)
{
	const struct outcome *outcome = NULL, *last;
	const char *why = changes[change].otherwise;
	struct job *job, *changed = NULL;
	unsigned count = 0;
	bool alike = true;

	SELECTION_FOREACH(job, l, selection) {
		if ((last = changes[change].apply(l, job, &why)) == NULL)
			continue;
		act_say(l, LEDGER_LOG, "%s %s, for user %lu",
		    job_title(l, job).text, last->one,
		    (unsigned long)caller.uid);
		alike &= outcome == NULL || outcome == last;
		outcome = last;
		changed = job;
		count++;
	}
	if (changed == NULL) {
		error_set(error, "%s", why);
		return NULL;
	}
	mark_records(l, true);
	if (count == 1)
		return xasprintf(
		    "%s %s", job_title(l, changed).text, outcome->one);
	return xasprintf("%u jobs of xmit%ju %s", count,
	    (uintmax_t)selection.deck,
	    alike ? outcome->many : "are being cancelled");
}

void
ledger_watch(struct ledger *l, struct selection selection, bool begins)
{
	struct job *job = job_selected(l, selection, 1);
	unsigned *watchers;

	if (job == NULL)
		return;
	watchers = selection.index != 0 ? &job->watchers : &job->deck->watchers;
	if (!begins) {
		*watchers -= *watchers > 0;
		return;
	}
	++*watchers;
	SELECTION_FOREACH(job, l, selection)
		if (job->try != NULL && !job_final(job))
			follow(l, job->try);
}

static struct output *
kept_as(const struct ledger *l, const char *file)
{
	struct output *output;

	OUTPUT_FOREACH(output, l, OUTPUT_KEPT) {
		const char *name =
		    strrchr(doc_text(output->filing, "path"), '/');

		if (name != NULL && strcmp(name + 1, file) == 0)
			return output;
	}
	return NULL;
}

static void
end_doubts(struct ledger *l, const struct output *output)
{
	for (struct job *job = job_from(l, 0, 0); job; job = job_next(job)) {
		for (size_t i = json_array_size(job->doubts); i-- > 0;) {
			if (doc_number(json_array_get(job->doubts, i),
				"serial") == (int64_t)output->number) {
				json_array_remove(job->doubts, i);
				job_changed(l, job);
			}
		}
	}
}

char *
ledger_give(struct ledger *l, const char *file, struct selection selection,
    struct error *error)
{
	struct job *job = job_selected(l, selection, 1);
	struct output *output = kept_as(l, file);
	json_t *filing;

	if (output == NULL) {
		error_set(
		    error, "job/ has no output %s that is nobody's", file);
		return NULL;
	}
	if (job == NULL || job->try == NULL || job->state < JOB_DOUBT ||
	    job_selected(l, selection, job->index + 1) != NULL) {
		error_set(error,
		    "name one job that has been sent, such as xmit%ju.1",
		    (uintmax_t)selection.deck);
		return NULL;
	}
	if (job->state == JOB_DOUBT)
		send_was_taken(l, job);
	fate_output(l, job->try);
	job->try->closed = false;
	try_changed(l, job->try);
	follow(l, job->try);
	end_doubts(l, output);
	filing = json_pack(
	    "{s:O}", "given", json_object_get(output->filing, "path"));
	json_decref(output->filing);
	output->filing = filing;
	output->route = ROUTE_PLACE;
	output->resume = OUTPUT_READY;
	output->read = output->failures = 0;
	output->asked = false;
	output_move(l, output, OUTPUT_UNREAD);
	output_set_owner(l, output, job->try);
	mark_records(l, true);
	return xasprintf("%s goes to %s", file, job_title(l, job).text);
}

/* As the host will read it: in capitals, and with no blanks outside quotes. */
static int
normalise(const char *text, char *plain, size_t limit, struct error *error)
{
	bool quoted = false;

	if (strlen(text) > limit || text[strspn(text, " ")] == '\0')
		return error_set(error,
		    "illegal command: a command has 1 to %zu characters",
		    limit);
	for (; *text != '\0'; text++) {
		if (*text < ' ' || *text > '~')
			return error_set(error,
			    "illegal command: a command has only printable ASCII");
		quoted ^= *text == '\'';
		if (*text != ' ' || quoted)
			*plain++ = (char)toupper((unsigned char)*text);
	}
	*plain = '\0';
	return 0;
}

static bool
pass_answer(struct ledger *l, void *owner, const char *text,
    const struct message *message)
{
	(void)message;
	act(l,
	    (struct ledger_action){ .kind = LEDGER_ANSWER,
		.number = *(const uint64_t *)owner,
		.body = doc_string(text) });
	return false;
}

static void
end_answer(struct ledger *l, void *owner, enum ledger_answer answer)
{
	act(l,
	    (struct ledger_action){ .kind = LEDGER_ANSWER_ENDS,
		.number = *(const uint64_t *)owner,
		.detail = answer == ANSWER_WHOLE && !l->console.exists ?
		    ANSWER_PRINTED :
		    answer });
}

static int
check_user(const struct ledger *l, uid_t uid, const char *text,
    enum command_kind kind, const struct try *try, struct error *error)
{
	if (kind != COMMAND_DISPLAY && (try == NULL || try->job->uid != uid))
		return error_set(error,
		    "%s: illegal command; users may give one display command, or cancel a job of their own",
		    text);
	if (try != NULL &&
	    !(is_up(l) && try->firm && try->seen_call == l->call))
		return error_set(error,
		    "the host has yet to confirm that this is your job; `rjestat --cancel %s` waits for that",
		    try->job->id);
	if (console_abandoned(l, uid) >= MAX_ABANDONED)
		return error_set(
		    error, "the host has yet to answer your earlier commands");
	return 0;
}

static void
note_cancel(struct ledger *l, struct try *try, const char *plain)
{
	char purge[ORDER_SIZE];

	dialect_spell(l->options.dialect,
	    (struct order){ .kind = ORDER_PURGE, .number = try->number },
	    purge);
	try->job->cancelled = true;
	try->job->told = strcmp(plain, purge) == 0 ? TOLD_PURGE : TOLD_CANCEL;
	job_changed(l, try->job);
	follow(l, try);
}

int
ledger_command(struct ledger *l, struct caller caller, uint64_t client,
    const char *text, uint64_t patience, struct error *error)
{
	static const struct asker asker = { pass_answer, end_answer };
	bool by_card = l->options.takes_turns || l->options.shared;
	char plain[CONSOLE_COLUMNS + 1] = "";
	enum command_kind kind;
	struct try *try = NULL;
	unsigned number;
	uint64_t *owner;

	if (normalise(text, plain,
		by_card ? CARD_COMMAND_COLUMNS : CONSOLE_COLUMNS, error) == -1)
		return -1;
	kind = dialect_judge(l->options.dialect, plain, &number);
	if (kind == COMMAND_CANCEL &&
	    (try = try_holder(l, l->host, number)) != NULL &&
	    (try->half || !job_at_host(try->job)))
		try = NULL;
	if (!caller.is_operator &&
	    check_user(l, caller.uid, text, kind, try, error) == -1)
		return -1;
	if (try != NULL && is_up(l))
		note_cancel(l, try, plain);
	*(owner = xcalloc(1, sizeof(*owner))) = client;
	/* What was checked is what is sent. */
	console_ask(l,
	    (struct asking){ .asker = &asker,
		.owner = owner,
		.texts = json_pack("[s]", caller.is_operator ? text : plain),
		.client = client,
		.uid = caller.uid,
		.patience = patience });
	return 0;
}
