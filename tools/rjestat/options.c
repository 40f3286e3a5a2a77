/* The arguments of System III and V, and our own long options. */
#include <ctype.h>
#include <err.h>
#include <getopt.h>
#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <hasp/alloc.h>
#include <hasp/await.h>
#include <hasp/process.h>

#include "rjestat.h"

#define USUAL_LIMIT 40
#define OPERAND 1 /* what getopt returns for one, when told to keep order */

static const char usage[] =
    "usage: rjestat [--json] [--all] [--limit N] [--follow] [line ...]\n"
    "       rjestat [--timeout SECONDS] -cLINE command ...\n"
    "       rjestat -sLINE | [line ...] - | [line ...] +\n"
    "       rjestat --cancel JOB [line]\n"
    "       rjestat --wait JOB | --release JOB [--max-cc [STEP=]N]\n"
    "               [--show PART] [--timeout SECONDS] [line]\n"
    "       rjestat --check [--restart] [line ...]\n";

static const char help[] =
    "\nShows the state of each line, its queue and your jobs.\n\n"
    "  --json        print JSON, for programs\n"
    "  --all         list everyone's jobs (the operator only)\n"
    "  --limit N     list at most N jobs; `all` for no limit\n"
    "  --follow      go on, and print each change\n"
    "  -cA '$DA'     send a command to the host on line A; print its answer\n"
    "  -sA           open a console on line A\n"
    "  -, +          open a console that completes $D..., or any $...\n"
    "  --cancel JOB  cancel a job, whether queued or at the host\n"
    "  --wait JOB    wait for a job, and report it as send --wait does\n"
    "  --release JOB the same, fetching the output that the host holds\n"
    "  --show PART   show its output, log, jcl, messages, all or none\n"
    "  --check       say nothing, unless something is wrong\n"
    "  --restart     also revive a line that has died or hung\n\n"
    "A JOB is an id (xmit7), the host's number or a name.  See rjestat(1).\n";

static const struct option long_options[] = {
	{ "all", no_argument, NULL, 'A' },
	{ "cancel", optional_argument, NULL, 'X' },
	{ "check", no_argument, NULL, 'K' },
	{ "follow", no_argument, NULL, 'F' },
	{ "help", no_argument, NULL, 'h' },
	{ "json", no_argument, NULL, 'J' },
	{ "limit", required_argument, NULL, 'L' },
	{ "max-cc", required_argument, NULL, 'M' },
	{ "release", optional_argument, NULL, 'E' },
	{ "restart", no_argument, NULL, 'R' },
	{ "show", required_argument, NULL, 'S' },
	{ "timeout", required_argument, NULL, 'T' },
	{ "version", no_argument, NULL, 'V' },
	{ "wait", optional_argument, NULL, 'W' },
	{ NULL, 0, NULL, 0 },
};

static _Noreturn void PRINTF_LIKE(1, 2) misuse(const char *format, ...)
{
	va_list ap;

	va_start(ap, format);
	vwarnx(format, ap);
	va_end(ap);
	fputs(usage, stderr);
	exit(2);
}

static int
parse_limit(const char *text)
{
	const char *fault;
	long long limit = strtonum(text, 0, INT_MAX - 1, &fault);

	if (fault != NULL && strcmp(text, "all") != 0)
		misuse("--limit takes a number or `all`, not \"%s\"", text);
	return fault == NULL ? (int)limit : -1;
}

static void
set_action(struct options *options, enum action action)
{
	if (options->action != ACTION_STATUS && options->action != action)
		misuse(
		    "--follow, --cancel, --wait and --check go one at a time");
	options->action = action;
	if (action != ACTION_CANCEL && action != ACTION_WAIT)
		return;
	if (optarg != NULL)
		options->jobs[options->njobs++] = optarg;
	else
		options->jobs_due++;
}

/* A line's name starts so, and a JES2 command does not. */
static bool
is_name(const char *word)
{
	return word != NULL && isalnum((unsigned char)word[0]);
}

static bool
is_operand(const char *word)
{
	return word != NULL && word[0] != '-' && strcmp(word, "+") != 0;
}

/* Takes -cA CMD..., -c A CMD... and -c CMD... */
static void
take_commands(struct options *options, char *argv[])
{
	const char *line = NULL, *text = NULL;

	if (is_name(optarg))
		line = optarg;
	else if (optarg != NULL)
		text = optarg;
	else if (is_name(argv[optind]) && is_operand(argv[optind + 1]))
		line = argv[optind++];
	if (text == NULL && !is_operand(argv[optind]))
		misuse("missing command after -c%s", line != NULL ? line : "");
	if (text == NULL)
		text = argv[optind++];
	for (;;) {
		if (text[strspn(text, " ")] == '\0')
			misuse("the command is empty; write '$DA' in single "
			       "quotes, or the shell takes it for a variable");
		options->commands[options->ncommands++] =
		    (struct host_command){ line, text };
		if (!is_operand(argv[optind]) || is_name(argv[optind]))
			return;
		text = argv[optind++];
	}
}

static void
take_console(struct options *options, char *argv[])
{
	options->console = CONSOLE_PLAIN;
	options->console_line = optarg;
	if (optarg == NULL && is_name(argv[optind]))
		options->console_line = argv[optind++];
}

static void
take_operand(struct options *options, const char *word)
{
	if (strcmp(word, "-") == 0)
		options->console = CONSOLE_DISPLAY;
	else if (strcmp(word, "+") == 0)
		options->console = CONSOLE_ANY;
	else if (options->jobs_due > 0) {
		options->jobs_due--;
		options->jobs[options->njobs++] = word;
	} else
		options->names[options->nnames++] = word;
}

static void
take_wait_value(struct options *options, int option)
{
	struct error error;
	int status;

	if (option == 'M')
		status = await_parse_max_cc(optarg, &options->limits, &error);
	else if (option == 'S')
		status = listing_parse_part(optarg, &options->show, &error);
	else
		status =
		    await_parse_timeout(optarg, &options->timeout_ms, &error);
	if (status == -1)
		misuse("%s", error.text);
}

/* As for send, --wait and --release may go together, and then share a job. */
static void
take_wait(struct options *options, bool *given)
{
	if (options->action != ACTION_WAIT || *given || optarg != NULL)
		set_action(options, ACTION_WAIT);
	*given = true;
}

static void
take_option(struct options *options, int option, char *argv[])
{
	switch (option) {
	case OPERAND:
		take_operand(options, optarg);
		break;
	case 'c':
		take_commands(options, argv);
		break;
	case 's':
		take_console(options, argv);
		break;
	case 'A':
		options->all = true;
		break;
	case 'J':
		options->json = true;
		break;
	case 'L':
		options->limit = parse_limit(optarg);
		break;
	case 'M':
	case 'S':
	case 'T':
		take_wait_value(options, option);
		break;
	case 'F':
		set_action(options, ACTION_FOLLOW);
		break;
	case 'X':
		set_action(options, ACTION_CANCEL);
		break;
	case 'E':
		take_wait(options, &options->release);
		break;
	case 'W':
		take_wait(options, &options->wait);
		break;
	case 'R':
	case 'K':
		options->restart |= option == 'R';
		set_action(options, ACTION_CHECK);
		break;
	case 'h':
		printf("%s%s", usage, help);
		exit(0);
	case 'V':
		process_version();
	default:
		fputs(usage, stderr);
		exit(2);
	}
}

void
options_parse(struct options *options, int argc, char *argv[])
{
	const size_t most = (size_t)argc;
	int option;

	*options = (struct options){ .limit = INT_MAX,
		.timeout_ms = -1,
		.names = xcalloc(most, sizeof(*options->names)),
		.jobs = xcalloc(most, sizeof(*options->jobs)),
		.commands = xcalloc(most, sizeof(*options->commands)) };
	while ((option = getopt_long(
		    argc, argv, "-c::hs::", long_options, NULL)) != -1)
		take_option(options, option, argv);
	while (optind < argc)
		take_operand(options, argv[optind++]);
	if (options->jobs_due > 0)
		misuse("--cancel, --wait and --release each need a job");
	if (options->json && options->show != LISTING_ALL &&
	    options->show != LISTING_NONE)
		misuse("--json and --show both want the standard output");
	if (options->limit == INT_MAX)
		options->limit = options->json ? -1 : USUAL_LIMIT;
	if (options->action != ACTION_STATUS &&
	    (options->ncommands > 0 || options->console != CONSOLE_NONE))
		misuse(
		    "commands and consoles do not go with --follow, --cancel, "
		    "--wait or --check");
}
