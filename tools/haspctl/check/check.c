/*
 * check: the on-line checkout.  It works through the line's own daemons,
 * because whoever signs on is sent everyone's output.
 */
#include <dirent.h>
#include <err.h>
#include <limits.h>
#include <signal.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <hasp/alloc.h>
#include <hasp/clock.h>
#include <hasp/doc.h>
#include <hasp/process.h>
#include <hasp/quantity.h>
#include <hasp/spool.h>
#include <hasp/status.h>

#include "check.h"

#define USUAL_TIMEOUT 60 /* seconds */

void
say(struct check *check, enum finding finding, const char *format, ...)
{
	static const char *const labels[] = { [OK] = "ok",
		[NOTE] = "note",
		[FAULT] = "FAULT",
		[CURE] = "  cure" };
	char text[2048];
	va_list ap;

	va_start(ap, format);
	vsnprintf(text, sizeof(text), format, ap);
	va_end(ap);
	check->faults += finding == FAULT;
	status_print(stdout, "%-6s %s", labels[finding], text);
	fflush(stdout);
}

const char *
check_start_command(
    const struct check *check, const char *device, char text[ORDER_SIZE])
{
	char name[32];

	snprintf(name, sizeof(name), "R%u.%s", check->recipe.remote, device);
	if (!dialect_spell(check->dialect,
		(struct order){ .kind = ORDER_START, .word = name }, text))
		strlcpy(text, "the host's command", ORDER_SIZE);
	return text;
}

static bool
run_on_line(const char *program, const struct line *line)
{
	return status_run((const char *[]){ program, line->name, NULL });
}

static bool
is_running(const struct check *check)
{
	struct error unsaid;
	struct channel *channel =
	    control_connect(check->task->config, check->line, &unsaid);

	channel_close(channel);
	return channel != NULL;
}

json_t *
check_state(const struct check *check)
{
	struct error unsaid;
	json_t *reply = status_call(check->task->config, check->line,
	    json_pack("{sssi}", "op", "status", "limit", 1), &unsaid);
	json_t *state = json_incref(json_object_get(reply, "line"));

	json_decref(reply);
	return state;
}

/* This halt is not the operator's, which would keep autostart from acting. */
static void
unmark_halt(const struct check *check)
{
	char *mark = xasprintf(
	    "%s/%s/" SPOOL_STOP, check->task->config->spool, check->line->name);

	(void)unlink(mark);
	free(mark);
}

void
check_halt(struct check *check)
{
	if (!check->started || !is_running(check))
		return;
	if (!run_on_line("hasphalt", check->line))
		say(check, NOTE, "line %s could not be halted again",
		    check->line->name);
	else if (check->line->autostart && !check->was_stopped)
		unmark_halt(check);
}

static bool
start_line(struct check *check)
{
	json_t *state;

	if (is_running(check))
		return true;
	check->was_stopped =
	    doc_is(state = check_state(check), "cause", "stopped");
	json_decref(state);
	say(check, NOTE,
	    "line %s is halted; it will run for this check, and send "
	    "what is queued",
	    check->line->name);
	if ((check->started = run_on_line("haspinit", check->line)))
		return true;
	say(check, FAULT, "the station did not start");
	say(check, CURE,
	    "mend what haspinit says above; in a system-wide install, "
	    "run the check as root");
	return false;
}

/* The reply that ends the answer, or NULL. */
static json_t *
send_command(
    const struct check *check, const char *command, struct error *error)
{
	const uint64_t deadline =
	    clock_ms() + check->timeout * 1000ULL + STATUS_PATIENCE_MS;
	struct channel *channel = control_ask(check->task->config, check->line,
	    json_pack("{sssssi}", "op", "command", "text", command, "timeout",
		(int)check->timeout),
	    error);
	json_t *reply = NULL;

	while (channel != NULL &&
	    (reply = status_next(channel, check->line, deadline, error)) !=
		NULL &&
	    !doc_flag(reply, "done"))
		json_decref(reply);
	channel_close(channel);
	return reply;
}

/* False for a terminal: its answers come on its printer, as a job's would. */
static bool
explain_no_answer(struct check *check, const char *command, const char *why)
{
	const bool terminal = check->line->protocol != LINK_MULTILEAVING;
	char start[ORDER_SIZE];

	say(check, FAULT, "no answer to %s: %s", command, why);
	if (check->line->hercules)
		say(check, CURE,
		    "set console-log to the file of the printer that has the hardcopy log, "
		    "and let the reader take commands (AUTH=0)");
	else if (!check->recipe.applies)
		say(check, CURE,
		    "see that dialect names this host, or set console = false");
	if (!check->recipe.applies)
		return true;
	if (terminal)
		say(check, CURE,
		    "set protocol to the very terminal that RMT%u names: a "
		    "wrong discipline among 2770, 2780 and 3780 signs on, and then fails so",
		    check->recipe.remote);
	say(check, CURE,
	    "define the remote as %s and start its printer with "
	    "%s (with no console, it needs SEP to print answers); if the host is not JES2, set dialect, or "
	    "console = false",
	    check->recipe.definition, check_start_command(check, "PR1", start));
	return !terminal;
}

/* False if a job would be of no use. */
static bool
try_command(struct check *check, const char *command)
{
	struct error error;
	json_t *reply = send_command(check, command, &error);
	bool printed = doc_flag(reply, "printed");

	if (reply == NULL)
		return explain_no_answer(check, command, error.text);
	say(check, OK, "the host answered %s %s", command,
	    check->line->hercules ? "in the console log" :
		printed		  ? "on the printer" :
				    "on the console");
	check->no_console = printed && check->recipe.applies &&
	    check->line->protocol == LINK_MULTILEAVING;
	json_decref(reply);
	return true;
}

static bool
check_command(struct check *check)
{
	char command[ORDER_SIZE];

	if (check->line->hercules && !check->line->console)
		say(check, NOTE,
		    "no command was tried: commands and --cancel need console-log");
	else if (!check->line->console)
		say(check, NOTE, "no command was tried, as console = false");
	else if (!dialect_spell(check->dialect,
		     (struct order){ .kind = ORDER_ACTIVE }, command))
		say(check, NOTE,
		    "no command was tried, as the host's are not known");
	else
		return try_command(check, command);
	return true;
}

static bool
check_job_if_able(struct check *check)
{
	if (dialect_traits(check->dialect).decks == DECKS_JCL)
		return check_job(check);
	say(check, NOTE,
	    "no job was tried, as the host does not take MVS's JCL");
	return true;
}

static void
check_bsc(struct check *check)
{
	if (config_hazard(check->line) != NULL)
		say(check, NOTE, "%s", config_hazard(check->line));
	if (!check_signon(check))
		return;
	if (dialect_traits(check->dialect).is_station) {
		say(check, NOTE,
		    "the other end is a station, which runs nothing");
		return;
	}
	if (check_command(check))
		check_job_if_able(check);
	/* Only the job has told which remote this is. */
	if (check->no_console)
		say(check, NOTE,
		    "no console: RMT%u gets its answers on the printer, which works; "
		    "with CONSOLE they would not wait behind a listing",
		    check->recipe.remote);
}

/* The job goes first, as it is what shows whether the reader reads. */
static void
check_hercules(struct check *check)
{
	if (check_devices(check) && check_job_if_able(check) &&
	    !check_trouble(check, " console-log "))
		check_command(check);
}

static unsigned
timeout_of(const struct task *task)
{
	const char *text = task->option[OPTION_TIMEOUT];
	unsigned seconds = USUAL_TIMEOUT;

	if (text != NULL &&
	    (!quantity_seconds(text, INT_MAX, &seconds) || seconds == 0))
		misuse("--timeout takes " QUANTITY_TIMES ", not \"%s\"", text);
	return seconds;
}

/* A service may have a /tmp of its own, but it does deliver to homes. */
static char *
make_folder(void)
{
	const char *const parents[] = { getenv("HOME"), getenv("TMPDIR"),
		"/tmp" };

	for (size_t i = 0; i < NITEMS(parents); i++) {
		char *folder;

		if (parents[i] == NULL || parents[i][0] != '/')
			continue;
		folder = xasprintf("%s/.haspcheck.XXXXXX", parents[i]);
		if (mkdtemp(folder) != NULL)
			return folder;
		free(folder);
	}
	return NULL;
}

static void
remove_folder(const char *folder)
{
	DIR *dir = opendir(folder);
	const struct dirent *entry;

	if (dir == NULL)
		return;
	while ((entry = readdir(dir)) != NULL)
		(void)unlinkat(dirfd(dir), entry->d_name, 0);
	closedir(dir);
	(void)rmdir(folder);
}

static int
take_steps(struct check *check)
{
	if (check->line->hercules)
		check_hercules(check);
	else
		check_bsc(check);
	if (check->faults == 0)
		printf("Line %s is in order.\n", check->line->name);
	else
		printf("Line %s has %u fault%s.\n", check->line->name,
		    check->faults, check->faults == 1 ? "" : "s");
	return check->faults > 0;
}

/* In a child, so that after an interrupt the line is still put back. */
static int
run_steps(struct check *check)
{
	pid_t pid = fork();

	if (pid == 0)
		_exit(status_exit(take_steps(check)));
	if (pid == -1) {
		warn("cannot fork");
		return 1;
	}
	signal(SIGINT, SIG_IGN);
	signal(SIGHUP, SIG_IGN);
	return process_wait(pid) != 0;
}

int
verb_check(const struct task *task)
{
	struct check check = { .task = task,
		.line = task->line,
		.recipe = recipe_for(task->line, 0),
		.timeout = timeout_of(task) };
	struct error error;
	int status = 1;

	if ((check.dialect = dialect_open(task->line, &error)) == NULL)
		errx(1, "%s", error.text);
	if ((check.folder = make_folder()) == NULL)
		err(1, "cannot make a folder for the job's output");
	if (start_line(&check))
		status = run_steps(&check);
	check_halt(&check);
	remove_folder(check.folder);
	free(check.folder);
	dialect_close(check.dialect);
	return status;
}
