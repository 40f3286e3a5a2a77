/* Makes a world from a seed, and lets its time pass. */
#include <sys/param.h>

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include <hasp/alloc.h>
#include <hasp/doc.h>

#include "world.h"

#define STORM_MS 40000
#define CALM_MS 500000

void
story(const struct world *w, const char *format, ...)
{
	va_list ap;

	if (!w->verbose)
		return;
	printf("%7.3f ", (double)w->now / 1000);
	va_start(ap, format);
	vprintf(format, ap);
	va_end(ap);
	putchar('\n');
}

void
world_fail(struct world *w, const char *fault)
{
	story(w, "FAULT: %s", fault);
	if (w->fault == NULL)
		w->fault = fault;
}

unsigned
roll(struct world *w, unsigned limit)
{
	return prng_below(&w->random, limit);
}

bool
befalls(struct world *w, unsigned thousandths)
{
	return thousandths > 0 && w->now < w->calm_at &&
	    roll(w, 1000) < thousandths;
}

static unsigned
perhaps(struct world *w, unsigned percent, unsigned most)
{
	return roll(w, 100) < percent ? 1 + roll(w, most) : 0;
}

static void
choose_station(struct world *w, const struct dialect *dialect)
{
	bool shared = roll(w, 8) == 0, turns = !shared && roll(w, 8) == 0;

	w->options = (struct ledger_options){ .dialect = dialect,
		.line = "A",
		.takes_turns = turns,
		.shared = shared,
		.gate = true,
		.tags = shared || roll(w, 2),
		.commands = roll(w, 12) > 0,
		.keep_undeliverable = true,
		.enquiry = 120,
		.printed_classes = "",
		.held_classes = "",
		.discarded_classes = "" };
	w->console = shared || (!turns && roll(w, 3) > 0);
	w->print_separators = shared || roll(w, 3) > 0;
	w->punch_separators = shared || roll(w, 3) > 0;
	w->printers = turns ? 1 : 1 + perhaps(w, 30, 1);
	w->punches = turns ? 1 : 1 + perhaps(w, 30, 1);
	w->hosts = 1;
	w->last_number = 9999;
	w->next_number[0] = w->next_number[1] = perhaps(w, 30, 3);
}

static void
choose_weather(struct world *w)
{
	w->calm_at = STORM_MS;
	if ((w->healthy = roll(w, 6) == 0))
		return;
	w->drops = perhaps(w, 80, 60);
	w->crashes = perhaps(w, 40, 25);
	w->cold_starts = perhaps(w, 25, 300);
	w->strangers = perhaps(w, 40, 30);
	w->meddling = perhaps(w, 30, 40);
	w->lateness = perhaps(w, 40, 300);
	w->hosts += w->options.shared ? 0 : perhaps(w, 20, 1);
	if (roll(w, 5) == 0)
		w->last_number = 3 + roll(w, 6);
}

static void
choose_job(struct world *w, struct plan *plan, uint64_t queue_at)
{
	static const char *const names[] = { "PAY", "PAY", "SORT", "LINK" };
	unsigned index = (unsigned)(plan - w->plans);
	bool asks = w->options.commands && (w->console || w->print_separators);

	plan->name = names[roll(w, NITEMS(names))];
	plan->user = roll(w, 3);
	plan->queue_at = queue_at;
	plan->run_ms =
	    perhaps(w, 20, 6000) + (w->healthy ? 0 : perhaps(w, 4, 60000));
	plan->lines = 4 + roll(w, 28);
	plan->more_lines = perhaps(w, 20, 20);
	plan->cards[0] = perhaps(w, 30, 28) + 10 * perhaps(w, 25, 1) % 20;
	plan->cards[1] = plan->cards[0] > 0 ? perhaps(w, 20, 10) : 0;
	plan->copies = 1 + perhaps(w, 8, 1);
	plan->data = roll(w, 3) == 0 ? 0 : 1 + index;
	plan->job_held = (asks || !w->healthy) && roll(w, 14) == 0;
	plan->output_held = (asks || !w->healthy) && roll(w, 10) == 0;
	plan->release = asks && roll(w, 2);
	plan->watched = roll(w, 2);
	plan->cancel_at =
	    roll(w, 12) == 0 ? queue_at + roll(w, 2000) : LEDGER_NEVER;
	/* The job's offset in its deck serves to tell whose a filing is. */
	plan->ticket =
	    json_pack("{s:i, s:s, s:b, s:[{s:s, s:s, s:i, s:i, s:b}]}", "uid",
		(int)plan->user, "login", "user", "release", plan->release,
		"jobs", "name", plan->name, "programmer", "TEST", "offset",
		(int)index, "copies", (int)plan->copies, "one_output",
		plan->more_lines + plan->cards[0] == 0 && plan->copies == 1 &&
		    roll(w, 4) > 0);
	story(w, "xmit%u: %s runs %ju ms; %u+%u lines x%u, %u+%u cards%s%s%s",
	    index + 1, plan->name, (uintmax_t)plan->run_ms, plan->lines,
	    plan->more_lines, plan->copies, plan->cards[0], plan->cards[1],
	    plan->job_held ? "; held" : "",
	    plan->output_held ? "; output held" : "",
	    plan->release ? "; --release" : "");
}

static void
create(struct world *w, const struct dialect *dialect)
{
	uint64_t at = 0;

	choose_station(w, dialect);
	choose_weather(w);
	story(w,
	    "tags %d, commands %d, console %d, separators %d %d, turns %d, shared %d, healthy %d",
	    w->options.tags, w->options.commands, w->console,
	    w->print_separators, w->punch_separators, w->options.takes_turns,
	    w->options.shared, w->healthy);
	w->nplans = 2 + roll(w, 5);
	for (size_t i = 0; i < w->nplans; i++)
		choose_job(w, &w->plans[i], at += perhaps(w, 50, 3000));
	w->commands = json_array();
	w->records = json_array();
	w->unread = json_array();
	w->staged = json_object();
	shell_start(w);
}

static uint64_t
step_users(struct world *w)
{
	uint64_t next = LEDGER_NEVER;
	struct error error;

	for (size_t i = 0; i < w->nplans; i++) {
		const struct selection deck = { i + 1, 0 };
		struct plan *plan = &w->plans[i];

		if (!plan->queued && plan->queue_at <= w->now) {
			plan->queued = plan->on_disk = true;
			ledger_deck(w->ledger, i + 1, plan->ticket);
			if (plan->watched)
				ledger_watch(w->ledger, deck, true);
		}
		if (plan->cancel_at <= w->now) {
			story(w, "xmit%zu is cancelled", i + 1);
			plan->cancel_at = LEDGER_NEVER;
			plan->cancelled = true;
			free(ledger_change(w->ledger, (struct caller){ 0 },
			    deck, CHANGE_CANCEL, &error));
		}
		next =
		    MIN(next, plan->queued ? plan->cancel_at : plan->queue_at);
	}
	return next;
}

static void
drop(struct world *w, bool fail_over)
{
	w->ndrops++;
	line_drop(w, true);
	if (befalls(w, w->cold_starts))
		host_cold_start(w);
	if (fail_over)
		w->host = (w->host + 1) % w->hosts;
}

/* In the calm, each host is visited in turn, for long enough. */
static void
step_weather(struct world *w, uint64_t *visit_at)
{
	if (w->up && befalls(w, w->drops))
		drop(w, roll(w, 3) == 0);
	if (befalls(w, w->strangers))
		host_add_stranger(w);
	if (befalls(w, w->meddling / 2))
		host_meddle(w);
	if (befalls(w, w->crashes / 2))
		shell_crash(w);
	if (w->now >= *visit_at) {
		*visit_at = w->hosts > 1 ? w->now + CALM_MS / 2 : LEDGER_NEVER;
		if (w->hosts > 1 && w->up)
			drop(w, true);
	}
}

static void
live(struct world *w)
{
	uint64_t visit_at = STORM_MS + CALM_MS / 2;

	while (w->fault == NULL && w->now < STORM_MS + CALM_MS * w->hosts) {
		unsigned step = 1 + roll(w, w->options.takes_turns ? 300 : 40);
		uint64_t next, users;

		ledger_set_time(w->ledger, w->now, (int64_t)(w->now / 1000));
		users = step_users(w);
		step_weather(w, &visit_at);
		line_step(w);
		next = host_step(w);
		shell_turn(w);
		next = MIN(MIN(next, users),
		    MIN(visit_at, w->up ? LEDGER_NEVER : w->up_at));
		next = MIN(next,
		    MIN(ledger_wake_at(w->ledger), ledger_sync_at(w->ledger)));
		if (w->nerrands + json_array_size(w->unread) > 0 ||
		    (w->up && line_is_busy(w)))
			next = MIN(next, w->now + step);
		if (next == LEDGER_NEVER)
			break;
		w->now = MAX(next, w->now + 1);
	}
}

const char *
world_run(const struct dialect *dialect, uint64_t seed, bool verbose,
    struct tally *tally)
{
	struct world *w = xcalloc(1, sizeof(*w));
	const char *fault;

	w->random = seed;
	w->verbose = verbose;
	w->now = 1;
	create(w, dialect);
	live(w);
	if (w->fault == NULL)
		judge_end(w, tally);
	tally->commands += w->ncommands;
	tally->drops += w->ndrops;
	tally->crashes += w->ncrashes;
	fault = w->fault;
	ledger_close(w->ledger);
	for (size_t i = 0; i < w->nplans; i++)
		json_decref(w->plans[i].ticket);
	for (size_t i = 0; i < MAX_PARTS; i++)
		json_decref(w->parts[i].lines);
	json_decref(w->commands);
	json_decref(w->records);
	json_decref(w->unread);
	json_decref(w->staged);
	free(w);
	return fault;
}
