/* haspinit: start lines, leaving a keeper behind for each. */
#include <sys/stat.h>
#include <sys/wait.h>

#include <err.h>
#include <fcntl.h>
#include <getopt.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include <hasp/account.h>
#include <hasp/alloc.h>
#include <hasp/log.h>
#include <hasp/process.h>
#include <hasp/warrant.h>

#include "haspinit.h"

#define USAGE "usage: haspinit [-f] [line ...]\n"

static bool
parse_options(int argc, char **argv)
{
	static const struct option options[] = {
		{ "foreground", no_argument, NULL, 'f' },
		{ "help", no_argument, NULL, 'h' },
		{ "version", no_argument, NULL, 'V' },
		{ NULL, 0, NULL, 0 },
	};
	bool foreground = false;
	int c;

	while ((c = getopt_long(argc, argv, "f", options, NULL)) != -1)
		switch (c) {
		case 'f':
			foreground = true;
			break;
		case 'h':
			fputs(USAGE "Start the lines named, or all, and return "
				    "once they run.\n"
				    "  -f, --foreground  stay until they halt, "
				    "and show their logs\n",
			    stdout);
			exit(0);
		case 'V':
			process_version();
		default:
			fputs(USAGE, stderr);
			exit(2);
		}
	return foreground;
}

/* Nothing of the caller's may be held open for as long as a line runs. */
static void
leave_caller(const struct config *config, bool foreground)
{
	for (int fd = 0; fd <= STDERR_FILENO;)
		if ((fd = open("/dev/null", O_RDWR)) == -1)
			err(1, "/dev/null");
	closefrom(STDERR_FILENO + 1);
	if (chdir("/") == -1)
		err(1, "/");
	if (*config->account != '\0')
		umask(077);
	if (foreground)
		setenv(LOG_ECHO_VARIABLE, "1", 1);
	else
		unsetenv(LOG_ECHO_VARIABLE);
}

static bool
start_line(struct keeper *keeper)
{
	const char *name = keeper->line->name;
	struct error error;
	bool up = false;

	if (spool_open(&keeper->spool, keeper->config->spool, name, &error) ==
	    0) {
		inspect_line(keeper);
		up = launch(keeper, &error) == 0;
		spool_close(&keeper->spool);
	}
	if (!up)
		warnx("line %s: %s", name, error.text);
	else if (keeper->pid == 0)
		warnx("line %s is already running", name);
	else if (isatty(STDOUT_FILENO))
		printf("line %s started\n", name);
	return up;
}

static sigset_t
awaited_signals(void)
{
	sigset_t set;

	sigemptyset(&set);
	sigaddset(&set, SIGCHLD);
	sigaddset(&set, SIGTERM);
	sigaddset(&set, SIGINT);
	sigaddset(&set, SIGHUP);
	return set;
}

/* Whether the keeper is still there, or there again. */
static bool
follow_keeper(struct keeper *keeper, bool halting, bool *sound)
{
	int status;

	if (keeper->pid <= 0)
		return false;
	if (waitpid(keeper->pid, &status, WNOHANG) == 0)
		return true;
	keeper->pid = 0;
	if (WIFSIGNALED(status) && !halting)
		start_line(keeper);
	if (status != 0 && keeper->pid <= 0)
		*sound = false;
	return keeper->pid > 0;
}

/* Stays until the lines have halted, and halts them at a signal. */
static bool
stay(struct keeper *keepers, size_t count)
{
	const sigset_t signals = awaited_signals();
	bool halting = false, sound = true;

	for (;;) {
		size_t running = 0;
		int number;

		for (size_t i = 0; i < count; i++)
			running += follow_keeper(&keepers[i], halting, &sound);
		if (running == 0)
			return sound;
		if (sigwait(&signals, &number) != 0 || number == SIGCHLD)
			continue;
		halting = true;
		for (size_t i = 0; i < count; i++)
			if (keepers[i].pid > 0)
				account_signal(keepers[i].pid, SIGTERM);
	}
}

static bool
start_lines(
    const struct config *config, char **names, size_t nnames, bool foreground)
{
	const size_t count = nnames > 0 ? nnames : config->nlines;
	struct keeper *keepers = xcalloc(count, sizeof(*keepers));
	const sigset_t signals = awaited_signals();
	struct error error;
	bool sound = true;

	for (size_t i = 0; i < count; i++) {
		keepers[i].config = config;
		keepers[i].foreground = foreground;
		keepers[i].line = nnames == 0 ?
		    &config->lines[i] :
		    config_line(config, names[i], &error);
		if (keepers[i].line == NULL)
			errx(1, "%s", error.text);
	}
	signal(SIGCHLD, SIG_DFL);
	if (foreground)
		sigprocmask(SIG_BLOCK, &signals, NULL);
	for (size_t i = 0; i < count; i++)
		sound &= start_line(&keepers[i]);
	if (foreground)
		sound &= stay(keepers, count);
	free(keepers);
	return sound;
}

/* The daemons are given it for their logs, and must not read what root types.
 */
static void
make_terminal_write_only(void)
{
	const char *name = ttyname(STDERR_FILENO);
	const int fd = name != NULL ? open(name, O_WRONLY | O_NOCTTY) : -1;

	if (fd != -1) {
		dup2(fd, STDERR_FILENO);
		close(fd);
	}
}

/* The secret is made before any daemon runs, or it might adopt a forgery. */
static int
prepare_as_root(const struct config *config, struct error *error)
{
	if (*config->account == '\0' || geteuid() != 0)
		return 0;
	make_terminal_write_only();
	return warrant_provide(config, error);
}

int
main(int argc, char **argv)
{
	const bool foreground = parse_options(argc, argv);
	struct error error;
	struct config *config = config_load(NULL, &error);
	bool sound;

	if (config == NULL || prepare_as_root(config, &error) == -1 ||
	    account_borrow(config, &error) == -1 ||
	    inspect_install(config, &error) == -1)
		errx(1, "%s", error.text);
	leave_caller(config, foreground);
	sound = start_lines(
	    config, argv + optind, (size_t)(argc - optind), foreground);
	config_free(config);
	return sound ? 0 : 1;
}
