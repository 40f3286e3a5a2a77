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
#include <hasp/status.h>

#include "check.h"

#define USUAL_TIMEOUT 60 /* seconds */
#define COMMAND "$DA"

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

void
check_halt(struct check *check)
{
	if (check->started && is_running(check) &&
	    !run_on_line("hasphalt", check->line))
		say(check, NOTE, "line %s could not be halted again",
		    check->line->name);
}

static bool
start_line(struct check *check)
{
	if (is_running(check))
		return true;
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
send_command(const struct check *check, struct error *error)
{
	const uint64_t deadline =
	    clock_ms() + check->timeout * 1000ULL + STATUS_PATIENCE_MS;
	struct channel *channel = control_ask(check->task->config, check->line,
	    json_pack("{sssssi}", "op", "command", "text", COMMAND, "timeout",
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

/* A terminal's answers come on its printer, so without one no job can tell
 * more. */
static bool
explain_no_answer(struct check *check, const char *why)
{
	bool terminal = check->line->protocol != LINK_MULTILEAVING;

	say(check, FAULT, "no answer to " COMMAND ": %s", why);
	if (terminal)
		say(check, CURE,
		    "set protocol to the very terminal that RMT%u names: a "
		    "wrong discipline among 2770, 2780 and 3780 signs on, and then fails so",
		    check->recipe.remote);
	say(check, CURE,
	    "define the remote as %s and start its printer with "
	    "$SR%u.PR1; if the host is not JES2, set dialect, or "
	    "console = false",
	    check->recipe.definition, check->recipe.remote);
	return !terminal;
}

/* False if a job would be of no use. */
static bool
check_command(struct check *check)
{
	struct error error;
	json_t *reply = send_command(check, &error);
	bool printed = doc_flag(reply, "printed");

	if (reply == NULL)
		return explain_no_answer(check, error.text);
	if (printed && check->line->protocol == LINK_MULTILEAVING) {
		say(check, FAULT,
		    "no console: answers come late, on the printer");
		say(check, CURE, "add CONSOLE to RMT%u in JES2's parameters",
		    check->recipe.remote);
	} else {
		say(check, OK, "the host answered " COMMAND " on the %s",
		    printed ? "printer" : "console");
	}
	json_decref(reply);
	return true;
}

static void
check_host(struct check *check)
{
	const struct line *line = check->line;

	if (line->inbox[0] != '\0') {
		say(check, NOTE,
		    "the other end is a station, which runs nothing");
		return;
	}
	if (!line->console)
		say(check, NOTE, "no command was tried, as console = false");
	else if (strcmp(line->dialect, "plain") == 0)
		say(check, NOTE,
		    "no command was tried, as the host's are not known");
	else if (!check_command(check))
		return;
	if (line->decks == DECKS_JCL)
		check_job(check);
	else
		say(check, NOTE,
		    "no job was tried, as the host's decks are not JCL");
}

static unsigned
timeout_of(const struct task *task)
{
	const char *text = task->option[OPTION_TIMEOUT];
	long long seconds =
	    text != NULL ? strtonum(text, 1, INT_MAX, NULL) : USUAL_TIMEOUT;

	if (seconds == 0)
		misuse("--timeout takes a number of seconds, not \"%s\"", text);
	return (unsigned)seconds;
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
	if (check_signon(check))
		check_host(check);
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
	int status = 1;

	if ((check.folder = make_folder()) == NULL)
		err(1, "cannot make a folder for the job's output");
	if (start_line(&check))
		status = run_steps(&check);
	check_halt(&check);
	remove_folder(check.folder);
	free(check.folder);
	return status;
}
