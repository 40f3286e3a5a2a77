/*
 * saboteur HARM STEP COMMAND...
 *
 * Runs a command, counts the steps by which it and all its descendants change
 * files, and does some harm in place of the one with the given number:
 *   kill    kills the process that is about to take it
 *   all     kills every process
 *   power   that, and takes from each file what was added since its last sync
 *   enospc, eio   makes the step fail
 *   emfile  the same, but the steps are the opening of any file but the
 * system's It says so on standard output, and exits when no process is left.
 * The steps are caught by a Linux seccomp filter, which no program can shed.
 */
#include <sys/ioctl.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/wait.h>

#include <linux/filter.h>
#include <linux/seccomp.h>

#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <signal.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <hasp/alloc.h>
#include <hasp/io.h>
#include <hasp/passfd.h>
#include <hasp/process.h>

#define SKIPPED 77
#define MAX_FILES 512
#define MAX_PROCESSES 256

enum effect { WRITES, SYNCS, NAMES, OPENS };

static const struct call {
	int number;
	const char *name;
	enum effect effect;
} calls[] = {
	{ SYS_write, "write", WRITES },
	{ SYS_writev, "writev", WRITES },
	{ SYS_pwrite64, "pwrite", WRITES },
	{ SYS_fsync, "fsync", SYNCS },
	{ SYS_fdatasync, "fdatasync", SYNCS },
	{ SYS_openat, "open", OPENS },
	{ SYS_linkat, "link", NAMES },
	{ SYS_unlinkat, "unlink", NAMES },
	{ SYS_renameat2, "rename", NAMES },
#ifdef SYS_renameat
	{ SYS_renameat, "rename", NAMES },
#endif
#ifdef SYS_rename
	{ SYS_rename, "rename", NAMES },
	{ SYS_link, "link", NAMES },
	{ SYS_unlink, "unlink", NAMES },
#endif
};

/* Each file written, and how much of it a power cut would leave. */
static struct file {
	int fd;
	ino_t inode;
	off_t safe;
} files[MAX_FILES];
static size_t nfiles;

static int
install_filter(void)
{
	struct sock_filter code[2 * NITEMS(calls) + 2], *next = code;
	struct sock_fprog program = { NITEMS(code), code };

	*next++ = (struct sock_filter)BPF_STMT(
	    BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, nr));
	for (size_t i = 0; i < NITEMS(calls); i++) {
		*next++ = (struct sock_filter)BPF_JUMP(
		    BPF_JMP | BPF_JEQ | BPF_K, (uint32_t)calls[i].number, 0, 1);
		*next++ = (struct sock_filter)BPF_STMT(
		    BPF_RET | BPF_K, SECCOMP_RET_USER_NOTIF);
	}
	*next =
	    (struct sock_filter)BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW);
	prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0);
	/* A signal must not interrupt a call that it never would interrupt. */
	return (int)syscall(SYS_seccomp, SECCOMP_SET_MODE_FILTER,
	    SECCOMP_FILTER_FLAG_NEW_LISTENER |
		SECCOMP_FILTER_FLAG_WAIT_KILLABLE_RECV,
	    &program);
}

static int
start(char *argv[], pid_t *pid)
{
	int pair[2], listener;
	char byte = 0;

	if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, pair) == -1 ||
	    (*pid = fork()) == -1)
		err(1, "cannot start %s", argv[0]);
	if (*pid == 0) {
		if ((listener = install_filter()) == -1)
			_exit(SKIPPED);
		passfd_send(pair[1], &byte, 1, listener);
		dup2(STDERR_FILENO, STDOUT_FILENO);
		execvp(argv[0], argv);
		_exit(1);
	}
	close(pair[1]);
	passfd_receive(pair[0], &byte, 1, &listener);
	if (listener == -1)
		errx(SKIPPED, "this kernel cannot hand over system calls");
	return listener;
}

static void
note_size(const char *link, const struct stat *st, enum effect effect)
{
	struct file *file = files;

	while (file < files + nfiles && file->inode != st->st_ino)
		file++;
	if (file == files + MAX_FILES)
		errx(1, "too many files");
	if (file == files + nfiles) {
		*file = (struct file){ open(link, O_WRONLY), st->st_ino,
			st->st_size };
		nfiles++;
	}
	if (effect == SYNCS || st->st_size < file->safe)
		file->safe = st->st_size;
}

/* Whether the call is a step.  *st is its file, if it has one. */
static bool
is_step(const struct call *call, const char *link, char *path, struct stat *st)
{
	ssize_t length;

	if (call->effect == NAMES)
		return true;
	if (stat(link, st) == -1 ||
	    (length = readlink(link, path, PATH_MAX)) < 0)
		return false;
	path[length] = '\0';
	if (S_ISDIR(st->st_mode))
		return true;
	return S_ISREG(st->st_mode) && strstr(path, "log") == NULL;
}

/* The loader's and the C library's own files are no steps. */
static bool
is_own_open(const struct seccomp_notif *seen, char *path)
{
	static const char *const others[] = { "/etc/", "/lib", "/proc/",
		"/sys/", "/usr/" };
	char *memory = xasprintf("/proc/%u/mem", seen->pid);
	int fd = open(memory, O_RDONLY);
	bool is = pread(fd, path, PATH_MAX, (off_t)seen->data.args[1]) > 0;

	for (size_t i = 0; i < NITEMS(others); i++)
		is &= strncmp(path, others[i], strlen(others[i])) != 0;
	io_close(&fd);
	free(memory);
	return is;
}

static size_t
add_children(pid_t parent, pid_t *pids, size_t count)
{
	char *path = xasprintf("/proc/%d/task/%d/children", parent, parent);
	char *text = file_read(AT_FDCWD, path, 4096), *next = text;
	long pid;

	while (text != NULL && count < MAX_PROCESSES &&
	    (pid = strtol(next, &next, 10)) > 0)
		pids[count++] = (pid_t)pid;
	free(text);
	free(path);
	return count;
}

static size_t
stop_all(pid_t *pids)
{
	size_t count = add_children(getpid(), pids, 0);

	for (size_t i = 0; i < count; i++) {
		kill(pids[i], SIGSTOP);
		count = add_children(pids[i], pids, count);
	}
	return count;
}

/* All are stopped first, so that none lives to react to another's death. */
static void
kill_all(void)
{
	pid_t pids[MAX_PROCESSES];

	do {
		size_t count = stop_all(pids);

		for (size_t i = 0; i < count; i++)
			kill(pids[i], SIGKILL);
	} while (wait(NULL) != -1);
}

/* While their locks are held, or a command outside could read what is to go. */
static void
cut_files(void)
{
	pid_t pids[MAX_PROCESSES];

	stop_all(pids);
	for (size_t i = 0; i < nfiles; i++)
		if (files[i].fd != -1 && ftruncate(files[i].fd, files[i].safe))
			err(1, "cannot shorten a file");
}

/* Returns the error that the call is to fail with. */
static int
strike(const char *harm, pid_t pid)
{
	if (strcmp(harm, "enospc") == 0)
		return ENOSPC;
	if (strcmp(harm, "emfile") == 0)
		return EMFILE;
	if (strcmp(harm, "power") == 0)
		cut_files();
	if (strcmp(harm, "kill") == 0)
		kill(pid, SIGKILL);
	else if (strcmp(harm, "eio") != 0)
		kill_all();
	return EIO;
}

static void
judge(int listener, const char *harm, long *steps_left)
{
	struct seccomp_notif seen = { 0 };
	struct seccomp_notif_resp verdict = { 0 };
	const struct call *call = calls;
	char link[64], path[PATH_MAX + 1] = "";
	struct stat st = { 0 };

	if (ioctl(listener, SECCOMP_IOCTL_NOTIF_RECV, &seen) == -1)
		return;
	while (call->number != seen.data.nr)
		call++;
	snprintf(link, sizeof(link), "/proc/%u/fd/%d", seen.pid,
	    (int)seen.data.args[0]);
	verdict.id = seen.id;
	verdict.flags = SECCOMP_USER_NOTIF_FLAG_CONTINUE;
	if (*steps_left > 0 &&
	    (call->effect == OPENS) == (strcmp(harm, "emfile") == 0) &&
	    (call->effect == OPENS ? is_own_open(&seen, path) :
				     is_step(call, link, path, &st))) {
		if (--*steps_left == 0) {
			verdict.flags = 0;
			verdict.error = -strike(harm, (pid_t)seen.pid);
			printf("struck at %s %s\n", call->name, path);
			fflush(stdout);
		} else if (S_ISREG(st.st_mode)) {
			note_size(link, &st, call->effect);
		}
	}
	ioctl(listener, SECCOMP_IOCTL_NOTIF_SEND, &verdict);
}

int
main(int argc, char *argv[])
{
	static const int signals[] = { SIGCHLD, SIGTERM, 0 };
	struct pollfd fds[] = { { -1, POLLIN, 0 }, { -1, POLLIN, 0 } };
	int status, number, result = 1;
	pid_t command, ended;
	long steps_left;

	if (argc < 4)
		errx(2, "usage: saboteur HARM STEP COMMAND...");
	steps_left = strtol(argv[2], NULL, 10);
	prctl(PR_SET_CHILD_SUBREAPER, 1);
	fds[0].fd = process_catch(signals);
	fds[1].fd = start(argv + 3, &command);
	while ((ended = waitpid(-1, &status, WNOHANG)) != -1) {
		if (ended == command && WIFEXITED(status))
			result = WEXITSTATUS(status);
		if (ended != 0 || poll(fds, NITEMS(fds), -1) <= 0)
			continue;
		if (fds[1].revents & POLLIN)
			judge(fds[1].fd, argv[1], &steps_left);
		while ((number = process_next_signal()) != 0)
			if (number == SIGTERM)
				kill_all();
	}
	return result;
}
