#include <sys/wait.h>

#include <err.h>
#include <errno.h>
#include <signal.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <hasp/paths.h>
#include <hasp/process.h>
#include <hasp/sys.h>

static int signal_pipe[2] = { -1, -1 };

pid_t
process_start(
    const char *path, const char *const argv[], const int *fds, size_t nfds)
{
	/* The exec interfaces are older than const. */
	union {
		const char *const *given;
		char *const *taken;
	} arguments = { argv };

	return sys_spawn(path, arguments.taken, fds, (int)nfds);
}

pid_t
process_start_ours(const char *const argv[], const int *fds, size_t nfds)
{
	char *path = paths_program(argv[0]);
	pid_t pid = process_start(path, argv, fds, nfds);

	free(path);
	return pid;
}

int
process_wait(pid_t pid)
{
	int status;

	while (waitpid(pid, &status, 0) == -1)
		if (errno != EINTR)
			return -1;
	return status;
}

static void
note_signal(int number)
{
	const uint8_t byte = (uint8_t)number;
	int saved = errno;
	ssize_t ignored = write(signal_pipe[1], &byte, 1);

	(void)ignored; /* a full pipe will wake the loop anyway */
	errno = saved;
}

int
process_catch(const int *signals)
{
	const struct sigaction action = { .sa_handler = note_signal,
		.sa_flags = SA_RESTART };

	if (signal_pipe[0] == -1 &&
	    sys_pipe(signal_pipe, SYS_NONBLOCKING) == -1)
		err(1, "cannot make a pipe");
	for (; *signals != 0; signals++)
		sigaction(*signals, &action, NULL);
	signal(SIGPIPE, SIG_IGN);
	signal(SIGXFSZ, SIG_IGN);
	return signal_pipe[0];
}

int
process_next_signal(void)
{
	uint8_t byte;

	return read(signal_pipe[0], &byte, 1) == 1 ? byte : 0;
}

void
process_version(void)
{
	printf("%s (hasp) %s\n", getprogname(), HASP_VERSION);
	exit(0);
}

void
process_help(int argc, char *argv[], const char *usage)
{
	if (argc == 2 && strcmp(argv[1], "--version") == 0)
		process_version();
	if (argc == 2 && strcmp(argv[1], "--help") == 0)
		exit(fputs(usage, stdout) == EOF);
}
