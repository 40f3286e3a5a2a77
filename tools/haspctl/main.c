/* haspctl: the operator's local commands. */
#include <err.h>
#include <getopt.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include <hasp/alloc.h>
#include <hasp/process.h>
#include <hasp/status.h>

#include "haspctl.h"

#define TAKES(name) (1U << OPTION_##name)
#define MANY SIZE_MAX

/* Which lines a verb is for, if none is named. */
enum scope { NO_LINE, NAMED_LINE, FIRST_LINE, EVERY_LINE };

struct verb {
	const char *name, *operands, *summary;
	int (*run)(const struct task *);
	enum scope scope;
	size_t least, most; /* words after the line */
	unsigned options;
	const char *op; /* if it is not the name */
};

/* clang-format off */
static const struct verb verbs[] = {
	{ "status", "[LINE [STREAM]] [--json]",
	    "show each stream and the line's counters",
	    verb_status, EVERY_LINE, 0, 1, TAKES(JSON), "streams" },
	{ "drain", "LINE [STREAM ...]",
	    "let a stream finish its file and begin no other",
	    verb_switch, NAMED_LINE, 0, MANY, 0, NULL },
	{ "start", "LINE [STREAM ...]", "start a drained stream",
	    verb_switch, NAMED_LINE, 0, MANY, 0, NULL },
	{ "cancel", "LINE STREAM|JOB", "cancel the file in transit, or a job",
	    verb_cancel, NAMED_LINE, 1, 1, 0, NULL },
	{ "assign", "LINE STREAM [--folder DIR | --command COMMAND]",
	    "give a stream a folder or a command; with neither, undo that",
	    verb_assign, NAMED_LINE, 1, 2, TAKES(FOLDER) | TAKES(COMMAND),
	    NULL },
	{ "signon", "LINE", "call the host and sign on, now",
	    verb_simple, NAMED_LINE, 0, 0, 0, NULL },
	{ "signoff", "LINE", "sign off, and stay off until signon",
	    verb_simple, NAMED_LINE, 0, 0, 0, NULL },
	{ "list", "[LINE] [--all] [--json]",
	    "list everyone's unfinished jobs; with --all, the finished too",
	    verb_list, EVERY_LINE, 0, 0, TAKES(ALL) | TAKES(JSON), "status" },
	{ "hold", "LINE JOB ...", "keep a queued job from being sent",
	    verb_jobs, NAMED_LINE, 1, MANY, 0, NULL },
	{ "release", "LINE JOB ...", "send a job that is held, or in doubt",
	    verb_jobs, NAMED_LINE, 1, MANY, 0, NULL },
	{ "remove", "LINE JOB ...",
	    "drop a job that is queued, held or in doubt",
	    verb_jobs, NAMED_LINE, 1, MANY, 0, NULL },
	{ "give", "LINE FILE JOB",
	    "file for a job an output that is kept in job/",
	    verb_give, NAMED_LINE, 2, 2, 0, NULL },
	{ "reload", "[LINE]", "read the configuration again",
	    verb_simple, EVERY_LINE, 0, 0, 0, NULL },
	{ "errors", "LINE on|off", "log line errors, or stop doing so",
	    verb_errors, NAMED_LINE, 1, 1, 0, NULL },
	{ "trace", "[LINE] [--follow]", "show the line's last traffic, decoded",
	    verb_trace, FIRST_LINE, 0, 0, TAKES(FOLLOW), NULL },
	{ "check", "[LINE] [--timeout SECONDS] [--job-card CARD]",
	    "try the line step by step; name each fault and its cure",
	    verb_check, FIRST_LINE, 0, 0, TAKES(TIMEOUT) | TAKES(JOB_CARD),
	    NULL },
	{ "setup", "HOST:PORT [--protocol P] [--remote NAME] [--line NAME]\n"
	    "        [--codepage PAGE] [--user NAME] [--dry-run]\n"
	    "        or builtin, or tk4-|tk5|mvsce [FOLDER|HOST], or Hercules' FOLDER,\n"
	    "        with [--docker CONTAINER] [--ssh HOST] if it is not here",
	    "write a configuration, and say what else the line needs",
	    verb_setup, NO_LINE, 0, 2, TAKES(PROTOCOL) | TAKES(REMOTE) |
	    TAKES(LINE) | TAKES(CODEPAGE) | TAKES(DRY_RUN) | TAKES(USER) |
	    TAKES(DOCKER) | TAKES(SSH) | TAKES(FOLDER), NULL },
	{ "verify", "[LINE]", "check a line's spool, and change nothing",
	    verb_verify, EVERY_LINE, 0, 0, 0, NULL },
	{ "import-lines", "FILE [SYS] [--system NAME]",
	    "print a System III or V lines table as a configuration",
	    verb_import, NO_LINE, 1, 2, TAKES(SYSTEM), NULL },
};
/* clang-format on */

static const struct option options[] = {
	[OPTION_ALL] = { "all", no_argument, NULL, 0 },
	[OPTION_CODEPAGE] = { "codepage", required_argument, NULL, 0 },
	[OPTION_COMMAND] = { "command", required_argument, NULL, 0 },
	[OPTION_DOCKER] = { "docker", required_argument, NULL, 0 },
	[OPTION_DRY_RUN] = { "dry-run", no_argument, NULL, 0 },
	[OPTION_FOLDER] = { "folder", required_argument, NULL, 0 },
	[OPTION_FOLLOW] = { "follow", no_argument, NULL, 0 },
	[OPTION_JOB_CARD] = { "job-card", required_argument, NULL, 0 },
	[OPTION_JSON] = { "json", no_argument, NULL, 0 },
	[OPTION_LINE] = { "line", required_argument, NULL, 0 },
	[OPTION_PROTOCOL] = { "protocol", required_argument, NULL, 0 },
	[OPTION_REMOTE] = { "remote", required_argument, NULL, 0 },
	[OPTION_SSH] = { "ssh", required_argument, NULL, 0 },
	[OPTION_SYSTEM] = { "system", required_argument, NULL, 0 },
	[OPTION_TIMEOUT] = { "timeout", required_argument, NULL, 0 },
	[OPTION_USER] = { "user", required_argument, NULL, 0 },
	{ "help", no_argument, NULL, 'h' },
	{ "version", no_argument, NULL, 'V' },
	{ NULL, 0, NULL, 0 },
};

static const char usage[] = "usage: haspctl VERB [LINE [STREAM]] ...";

static _Noreturn void
help(void)
{
	printf("%s\n\n", usage);
	for (size_t i = 0; i < NITEMS(verbs); i++)
		printf("  %s %s\n      %s\n", verbs[i].name, verbs[i].operands,
		    verbs[i].summary);
	printf(
	    "\nStreams are named as rd1, pr1 and pu1.  A JOB is an id (xmit7), "
	    "the host's\nnumber or a name.  See haspctl(8).\n");
	exit(status_exit(0));
}

static _Noreturn void
refer_to_help(void)
{
	fprintf(stderr, "%s; see `haspctl --help`\nverbs:", usage);
	for (size_t i = 0; i < NITEMS(verbs); i++)
		fprintf(stderr, "%s %s",
		    i == NITEMS(verbs) / 2 + 1 ? "\n      " : "",
		    verbs[i].name);
	fputc('\n', stderr);
	exit(2);
}

void
misuse(const char *format, ...)
{
	va_list ap;

	va_start(ap, format);
	vwarnx(format, ap);
	va_end(ap);
	exit(2);
}

static _Noreturn void
show_form(const struct verb *verb)
{
	fprintf(stderr, "usage: haspctl %s %s\n", verb->name, verb->operands);
	exit(2);
}

/* False if getopt has complained. */
static bool
parse_options(struct task *task, int argc, char *argv[])
{
	int option, index = 0;
	bool sound = true;

	while (
	    (option = getopt_long(argc, argv, "fh", options, &index)) != -1) {
		if (option == 0)
			task->option[index] = optarg != NULL ? optarg : "";
		else if (option == 'f')
			task->option[OPTION_FOLLOW] = "";
		else if (option == 'h')
			help();
		else if (option == 'V')
			process_version();
		else
			sound = false;
	}
	return sound;
}

static const struct verb *
verb_named(const char *name)
{
	static const char *const synonyms[][2] = { { "counters", "status" },
		{ "queue", "list" }, { "sign-off", "signoff" },
		{ "sign-on", "signon" } };

	for (size_t i = 0; i < NITEMS(synonyms); i++)
		if (strcasecmp(name, synonyms[i][0]) == 0)
			name = synonyms[i][1];
	for (size_t i = 0; i < NITEMS(verbs); i++)
		if (strcasecmp(name, verbs[i].name) == 0)
			return &verbs[i];
	return NULL;
}

/* Moves past the verb, which may be two words, as "sign on" is. */
static const struct verb *
take_verb(char ***words)
{
	const char *name = *(*words)++;
	const struct verb *verb;

	if (name == NULL)
		refer_to_help();
	if (strcmp(name, "help") == 0)
		help();
	if ((verb = verb_named(name)) == NULL && **words != NULL) {
		char *joined = xasprintf("%s-%s", name, *(*words)++);

		verb = verb_named(joined);
		free(joined);
	}
	if (verb == NULL) {
		warnx("there is no verb \"%s\"", name);
		refer_to_help();
	}
	return verb;
}

static void
check_usage(const struct verb *verb, const struct task *task, bool named)
{
	size_t count = 0;

	while (task->words[count] != NULL)
		count++;
	for (unsigned i = 0; i < OPTIONS; i++)
		if (task->option[i] != NULL && (verb->options >> i & 1) == 0) {
			warnx("%s does not take --%s", verb->name,
			    options[i].name);
			show_form(verb);
		}
	if (count < verb->least || count > verb->most ||
	    (verb->scope == NAMED_LINE && !named))
		show_form(verb);
}

static int
run_on_lines(const struct verb *verb, struct task *task, const char *name)
{
	struct error error;
	struct config *config = config_load(NULL, &error);
	size_t count = 1;
	int status = 0;

	if (config == NULL ||
	    (task->line = config_line(config, name, &error)) == NULL)
		errx(1, "%s", error.text);
	task->config = config;
	if (name == NULL && verb->scope == EVERY_LINE)
		count = config->nlines;
	for (; count > 0; count--, task->line++)
		status |= verb->run(task);
	config_free(config);
	return status;
}

int
main(int argc, char *argv[])
{
	struct task task = { .op = NULL };
	const struct verb *verb;
	const char *name = NULL;
	bool sound = parse_options(&task, argc, argv);

	task.words = argv + optind;
	verb = take_verb(&task.words);
	if (!sound)
		show_form(verb);
	task.op = verb->op != NULL ? verb->op : verb->name;
	if (verb->scope != NO_LINE && task.words[0] != NULL)
		name = *task.words++;
	check_usage(verb, &task, name != NULL);
	return status_exit(verb->scope == NO_LINE ?
		verb->run(&task) :
		run_on_lines(verb, &task, name));
}
