/* send: queue a deck for the host.  As gath: only gather its text. */
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <hasp/alloc.h>
#include <hasp/await.h>
#include <hasp/doc.h>
#include <hasp/gather.h>
#include <hasp/status.h>

#include "send.h"

struct sending {
	struct options options;
	struct config *config;
	const struct line *line; /* once there is a card for it */
	struct queuer queuer;
	struct gather_result gathered;
	json_t *wishes;
	json_t *report, *faults; /* for --json */
	json_t *cures;		 /* a set: each is said once, at the end */
};

static void
report_fault(void *context, const struct gather_fault *fault)
{
	struct sending *s = context;
	char place[64] = "";

	if (fault->column > 0)
		snprintf(place, sizeof(place), ":%" PRIu64 ":%zu", fault->line,
		    fault->column);
	else if (fault->line > 0)
		snprintf(place, sizeof(place), ":%" PRIu64, fault->line);
	warnx("%s%s%s%s%s", fault->source, place,
	    *fault->source != '\0' ? ": " : "",
	    fault->warning ? "warning: " : "", fault->text);
	if (fault->cure != NULL)
		doc_set_flag(s->cures, fault->cure, true);
	json_array_append_new(s->faults,
	    json_pack("{ss sI sI ss ss* sb}", "file", fault->source, "line",
		(json_int_t)fault->line, "column", (json_int_t)fault->column,
		"text", fault->text, "cure", fault->cure, "warning",
		fault->warning));
}

static int
give_up(struct sending *s, const char *why)
{
	const char *cure;
	json_t *said;

	if (why != NULL)
		report_fault(
		    s, &(struct gather_fault){ .source = "", .text = why });
	json_object_foreach(s->cures, cure, said)
		warnx("%s", cure);
	if (s->queuer.vanished)
		warnx("rjestat shows whether the deck was queued");
	else if (!s->options.gath)
		warnx("nothing queued");
	return 1;
}

static int
begin_deck(void *context, const struct line *line,
    const struct deck_rules *rules, struct error *error)
{
	struct sending *s = context;

	s->line = line;
	return queuer_start(
	    &s->queuer, s->config, line, rules->codepage->name, error);
}

static int
put_card(void *context, const struct record *card, struct error *error)
{
	struct sending *s = context;

	return queuer_put(&s->queuer, card, error);
}

/* gath and send -q can do without a configuration, but -q heeds a bad one. */
static int
read_deck(struct sending *s)
{
	const struct options *o = &s->options;
	struct gather_options how = { .gath = o->gath,
		.trust = o->trust,
		.env = o->env,
		.literal = o->literal,
		.control_bytes = o->control_bytes,
		.job = o->job,
		.codepage = o->codepage,
		.input_name = o->name,
		.listing = o->json ? stderr : stdout,
		.context = s,
		.report = report_fault,
		.begin = begin_deck,
		.put = put_card };
	struct error error;

	how.config = s->config = config_load(NULL, &error);
	how.no_config = error.text;
	if (s->config == NULL && errno != ENOENT && !o->gath)
		return give_up(s, error.text);
	gather(&how, o->arguments, &s->gathered);
	if (fflush(stdout) == EOF && s->gathered.faults == 0) {
		error_errno(&error, "cannot write the listing");
		return give_up(s, error.text);
	}
	return s->gathered.faults > 0 ? give_up(s, NULL) : 0;
}

/* With no deck, they were only checked. */
static json_t *
describe_jobs(const json_t *jobs, const char *deck)
{
	json_t *list = json_array();

	for (size_t i = 0; i < json_array_size(jobs); i++) {
		const json_t *job = json_array_get(jobs, i);

		json_array_append_new(list,
		    json_pack("{so* ss ss sI ss}", "id",
			deck != NULL ? json_sprintf("%s.%zu", deck, i + 1) :
				       NULL,
			"name", doc_text(job, "name"), "programmer",
			doc_text(job, "programmer"), "cards",
			(json_int_t)doc_number(job, "cards"), "state",
			deck != NULL ? "queued" : "checked"));
	}
	return list;
}

static void
print_names(const json_t *jobs)
{
	size_t count = json_array_size(jobs);

	fprintf(stderr, "%zu job%s", count, count == 1 ? "" : "s");
	for (size_t i = 0; i < count; i++) {
		const char *name = doc_text(json_array_get(jobs, i), "name");

		fprintf(stderr, "%s%s", i == 0 ? ": " : ", ",
		    *name != '\0' ? name : "(no name)");
	}
	fputs(".\n", stderr);
}

static void
announce_check(struct sending *s)
{
	const struct gather_result *found = &s->gathered;

	doc_set_number(s->report, "cards", (int64_t)found->cards);
	json_object_set_new(
	    s->report, "jobs", describe_jobs(found->jobs, NULL));
	if (s->options.json)
		return;
	fprintf(stderr, "%" PRIu64 " cards.\n", found->cards);
	if (json_array_size(found->jobs) > 0)
		print_names(found->jobs);
}

static void
announce(struct sending *s, const char *deck)
{
	char *path =
	    xasprintf("%s/%s/%s", s->config->spool, s->line->name, deck);

	if (!s->options.json)
		fprintf(stderr, "%" PRIu64 " cards.\nQueued as %s.\n",
		    s->gathered.cards, path);
	doc_set_flag(s->report, "queued", true);
	doc_set_text(s->report, "line", s->line->name);
	doc_set_text(s->report, "deck", deck);
	doc_set_text(s->report, "path", path);
	doc_set_number(s->report, "cards", (int64_t)s->gathered.cards);
	json_object_set_new(
	    s->report, "jobs", describe_jobs(s->gathered.jobs, deck));
	free(path);
}

static int
wait_for(struct sending *s, const char *deck)
{
	const struct options *o = &s->options;
	const struct await_options how = { .job = deck,
		.key = o->key,
		.codepage = o->codepage,
		.limits = o->limits,
		.deadline = await_deadline(o->timeout_ms),
		.show = o->show,
		.starts_line = s->line->autostart };
	json_t *jobs = json_array();
	enum await_status status = await_jobs(s->config, s->line, &how, jobs);

	if (json_array_size(jobs) > 0)
		json_object_set(s->report, "jobs", jobs);
	json_decref(jobs);
	return (int)status;
}

static void
mention_halted_line(const struct sending *s)
{
	struct error error;
	struct channel *channel = control_connect(s->config, s->line, &error);

	if (channel == NULL)
		warnx("%s", error.text);
	channel_close(channel);
}

static int
queue_deck(struct sending *s)
{
	struct error error;
	json_t *receipt;
	int status = 0;

	doc_set_flag(s->wishes, "ordered", s->gathered.ordered);
	wishes_add_places(s->wishes, s->gathered.jobs);
	wishes_add_show(s->wishes, &s->options, s->line, s->gathered.jobs);
	if ((receipt = queuer_commit(&s->queuer, s->wishes, &error)) == NULL)
		return give_up(s, error.text);
	wishes_warn(s->wishes, s->gathered.jobs);
	s->gathered.cards += (uint64_t)doc_number(receipt, "added");
	announce(s, doc_text(receipt, "deck"));
	if (s->options.wait)
		status = wait_for(s, doc_text(receipt, "deck"));
	else if (isatty(STDERR_FILENO))
		mention_halted_line(s);
	json_decref(receipt);
	return status;
}

static int
run(struct sending *s)
{
	struct error error;

	if ((s->wishes = wishes_make(&s->options, &error)) == NULL)
		return give_up(s, error.text);
	if (read_deck(s) != 0)
		return 1;
	if (s->gathered.cards > 0 && !s->gathered.checked)
		return queue_deck(s);
	if (!s->options.gath)
		announce_check(s);
	return 0;
}

/* The exit status must still tell whether the deck was queued. */
static void
print_report(const json_t *report)
{
	status_print_json(report);
	if (fflush(stdout) == EOF)
		warn("cannot write the report");
}

/* Else a file or haspqer's socket could be taken for one of them. */
static void
open_standard_descriptors(void)
{
	for (int fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++)
		if (fcntl(fd, F_GETFD) == -1 && open("/dev/null", O_RDWR) != fd)
			exit(1);
}

int
main(int argc, char *argv[])
{
	static struct sending s;
	int status;

	open_standard_descriptors();
	options_parse(&s.options, argc, argv);
	if (!s.options.gath)
		signal(SIGPIPE, SIG_IGN);
	signal(SIGCHLD, SIG_DFL);
	s.report = json_pack(
	    "{sb si s[] s[]}", "queued", false, "cards", 0, "jobs", "faults");
	s.faults = json_object_get(s.report, "faults");
	s.cures = json_object();
	status = run(&s);
	queuer_abandon(&s.queuer);
	doc_set_number(s.report, "status", status);
	if (s.options.json)
		print_report(s.report);
	json_decref(s.report);
	json_decref(s.cures);
	json_decref(s.wishes);
	json_decref(s.gathered.jobs);
	if (s.config != NULL)
		config_free(s.config);
	options_free(&s.options);
	return status;
}
