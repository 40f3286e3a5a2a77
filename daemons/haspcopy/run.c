/* The "run" op: a program takes an output as its standard input. */
#include <sys/statvfs.h>

#include <errno.h>
#include <inttypes.h>
#include <libgen.h>
#include <paths.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include <hasp/alloc.h>
#include <hasp/clock.h>
#include <hasp/doc.h>
#include <hasp/io.h>
#include <hasp/process.h>
#include <hasp/sys.h>

#include "place.h"

/* System III's stand-in for an argument that is not known. */
#define MISSING ":"

static const char *
argument(const json_t *request, const char *key)
{
	return *doc_text(request, key) != '\0' ? doc_text(request, key) :
						 MISSING;
}

static const char *
space_flag(const json_t *request)
{
	struct statvfs fs;

	if (statvfs(".", &fs) == -1)
		return "?";
	return (uint64_t)fs.f_bavail * fs.f_frsize <
		(uint64_t)doc_number(request, "reserve") ?
	    "1" :
	    "0";
}

static void
reduce_environment(bool keep_path)
{
	static char *reduced[5];
	size_t n = 0;

	reduced[n++] = xasprintf("HOME=%s", user_home());
	reduced[n++] = xasprintf("LOGNAME=%s", user_login());
	if (getenv("TZ") != NULL)
		reduced[n++] = xasprintf("TZ=%s", getenv("TZ"));
	if (keep_path && getenv("PATH") != NULL)
		reduced[n++] = xasprintf("PATH=%s", getenv("PATH"));
	environ = reduced;
}

/* A program starts in its own folder, and a command in the user's home. */
static int
enter_folder(const char *program)
{
	char *copy = xstrdup(program);
	int result = chdir(*program != '\0' ? dirname(copy) : user_home());

	free(copy);
	return result == -1 && *program == '\0' ? chdir("/") : result;
}

static pid_t
start(const json_t *request, const char *program, const char *command, int data)
{
	char number[24] = MISSING;
	const char *argv[] = { "sh", "-c", command, "sh", space_flag(request),
		argument(request, "name"), argument(request, "programmer"),
		number, argument(request, "login"), NULL };
	const int fds[] = { data, -1, -1 };
	pid_t pid;

	if (doc_number(request, "number") > 0)
		snprintf(number, sizeof(number), "%" PRId64,
		    doc_number(request, "number"));
	if (*program == '\0')
		return process_start(_PATH_BSHELL, argv, fds, NITEMS(fds));
	argv[3] = program;
	pid = process_start(program, argv + 3, fds, NITEMS(fds));
	if (pid != -1 || errno != ENOEXEC)
		return pid;
	argv[2] = "sh";
	return process_start(_PATH_BSHELL, argv + 2, fds, NITEMS(fds));
}

json_t *
run_errand(struct errand *errand)
{
	char *program = doc_bytes(errand->request, "program");
	char *command = doc_bytes(errand->request, "command");
	int data = channel_take_fd(errand->channel);
	json_t *answer = NULL;
	pid_t pid;

	reduce_environment(*program == '\0');
	if (data == -1 || (*program == '\0' && *command == '\0'))
		errand_fail(
		    errand, "fault", "the program or its data is missing");
	else if (*program != '\0' && place_check_program(errand, program) == -1)
		errand->cause = "place";
	else if (enter_folder(program) == -1 ||
	    (pid = start(errand->request, program, command, data)) == -1)
		errand_errno(
		    errand, "run", *program != '\0' ? program : command);
	else
		answer = json_pack(
		    "{si}", "status", errand_wait(errand, pid, CLOCK_NEVER));
	io_close(&data);
	free(command);
	free(program);
	return answer;
}
