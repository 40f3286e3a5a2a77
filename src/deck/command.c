/* Shell commands and scripts, whose output is a source. */
#include <sys/wait.h>

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <hasp/alloc.h>
#include <hasp/io.h>
#include <hasp/process.h>
#include <hasp/sys.h>

#include "gathering.h"

#define SCRIPT_MAX 100000 /* the shell must get it as one argument */

static _Noreturn void
become_shell(const struct gathering *g, const char *command, int output)
{
	int nothing = open("/dev/null", O_RDONLY | O_CLOEXEC);

	keyword_export(&g->keywords, g->level->outer->now.keyword_floor);
	signal(SIGPIPE, SIG_DFL);
	if (dup2(nothing, STDIN_FILENO) != -1 &&
	    dup2(output, STDOUT_FILENO) != -1)
		execl("/bin/sh", "sh", "-c", command, (char *)NULL);
	_exit(127);
}

/* Returns the command's status, or -1; 0 if its output was not all wanted. */
static int
run(struct gathering *g, const char *command)
{
	int ends[2], status;
	pid_t pid;

	if (sys_pipe(ends, SYS_BLOCKING) == -1)
		return -1;
	if ((pid = fork()) == 0)
		become_shell(g, command, ends[1]);
	io_close(&ends[1]);
	if (pid != -1)
		source_read(g, ends[0], NULL);
	io_close(&ends[0]);
	if (pid == -1)
		return -1;
	/* It might go on for ever, whether or not anyone reads. */
	if (!gather_is_reading(g) && g->result->faults > 0)
		kill(pid, SIGKILL);
	status = process_wait(pid);
	return gather_is_reading(g) ? status : 0;
}

static void
read_command(struct gathering *g, const char *command)
{
	/* Only its first word, as the rest may hold a password. */
	const char *word = command + strspn(command, " \t");
	char *name = xasprintf("!%.*s", (int)strcspn(word, " \t\n"), word);
	struct level level;
	int status = 0;

	if (level_enter(g, &level, name)) {
		status = run(g, command);
		level_leave(g);
	}
	if (status == -1)
		gather_fault(
		    g, FAULT, 0, "cannot run %s: %s", name, strerror(errno));
	else if (WIFSIGNALED(status))
		gather_fault(g, FAULT, 0, "%s: shell ended by signal %d", name,
		    WTERMSIG(status));
	else if (status != 0)
		gather_fault(g, FAULT, 0, "%s: shell exit code %d", name,
		    WEXITSTATUS(status));
	free(name);
}

void
gather_command(struct gathering *g, const char *command)
{
	if (include_may_run(g))
		read_command(g, command);
}

void
command_add_line(struct gathering *g, const char *line)
{
	char *old = g->level->script;

	if (!include_may_run(g))
		return;
	g->level->script = xasprintf("%s%s\n", old != NULL ? old : "", line);
	free(old);
	if (strlen(g->level->script) > SCRIPT_MAX)
		gather_fault(g, FATAL, 0, "the script is longer than %d bytes",
		    SCRIPT_MAX);
}

void
command_end_script(struct gathering *g)
{
	char *script = g->level->script;

	g->level->script = NULL;
	if (script != NULL)
		read_command(g, script);
	free(script);
}
