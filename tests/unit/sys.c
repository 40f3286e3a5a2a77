/* What sys.h promises, of whichever forms this build has. */
#include <sys/socket.h>
#include <sys/wait.h>

#include <errno.h>
#include <fcntl.h>
#include <setjmp.h>
#include <signal.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <cmocka.h>

#include <hasp/alloc.h>
#include <hasp/io.h>
#include <hasp/process.h>
#include <hasp/sys.h>

static void
assert_flags(int fd, enum sys_mode mode)
{
	assert_int_equal(fcntl(fd, F_GETFD), FD_CLOEXEC);
	assert_int_equal(
	    (fcntl(fd, F_GETFL) & O_NONBLOCK) != 0, mode == SYS_NONBLOCKING);
	close(fd);
}

static void
packets_stay_apart(void **state)
{
	char text[8];
	int ends[2], fd;

	(void)state;
	assert_int_equal(sys_packet_pair(ends), 0);
	io_set_blocking(ends[1], false);
	assert_int_equal(sys_packet_receive(ends[1], text, 8, &fd), -1);
	assert_int_equal(errno, EAGAIN);
	assert_int_equal(sys_packet_send(ends[0], "a", 1, -1), 1);
	assert_int_equal(sys_packet_send(ends[0], "too long!", 9, ends[0]), 9);
	assert_int_equal(sys_packet_send(ends[0], "cd", 2, ends[0]), 2);

	assert_int_equal(sys_packet_receive(ends[1], text, 8, &fd), 1);
	assert_int_equal(fd, -1);
	assert_int_equal(sys_packet_receive(ends[1], text, 3, &fd), 3);
	assert_flags(fd, SYS_BLOCKING);
	assert_int_equal(sys_packet_receive(ends[1], text, 8, NULL), 2);
	assert_memory_equal(text, "cdo", 3);

	/* The end comes only if the unwanted descriptor has been closed too. */
	close(ends[0]);
	assert_int_equal(sys_packet_receive(ends[1], text, 8, &fd), 0);
	assert_int_equal(sys_packet_send(ends[1], "a", 1, -1), -1);
	close(ends[1]);
}

static void
a_socket_may_lie_at_the_end_of_a_long_path(void **state)
{
	char top[] = "/tmp/hasp-sys.XXXXXX";
	char *folder = xasprintf("%s/%0200d", mkdtemp(top), 0);
	int listener = sys_socket(AF_UNIX, SYS_NONBLOCKING), dirfd;
	int caller = sys_socket(AF_UNIX, SYS_BLOCKING);
	struct dirent **entries;

	(void)state;
	assert_int_equal(mkdir(folder, 0700), 0);
	dirfd = open(folder, O_RDONLY);
	assert_int_equal(sys_connect_in(caller, folder, "s"), -1);
	assert_int_equal(errno, ENOENT);
	assert_int_equal(sys_bind_in(listener, dirfd, "s"), 0);
	assert_int_equal(listen(listener, 1), 0);
	assert_int_equal(sys_connect_in(caller, folder, "s"), 0);
	assert_flags(sys_accept(listener, SYS_BLOCKING), SYS_BLOCKING);
	assert_flags(listener, SYS_NONBLOCKING);
	assert_flags(caller, SYS_BLOCKING);

	assert_int_equal(sys_scan(dirfd, &entries), 3);
	for (int i = 0; i < 3; i++) {
		unlinkat(dirfd, entries[i]->d_name, 0);
		free(entries[i]);
	}
	free(entries);
	close(dirfd);
	assert_int_equal(rmdir(folder) + rmdir(top), 0);
	free(folder);
}

static void
a_new_name_replaces_nothing(void **state)
{
	char from[] = "/tmp/hasp-sys.XXXXXX", to[] = "/tmp/hasp-sys.XXXXXX";

	(void)state;
	close(mkstemp(from));
	close(mkstemp(to));
	assert_int_equal(sys_rename_new(from, to), -1);
	assert_int_equal(errno, EEXIST);
	unlink(to);
	assert_int_equal(sys_rename_new(from, to), 0);
	assert_int_equal(unlink(from), -1);
	assert_int_equal(unlink(to), 0);
}

static void
a_program_gets_only_what_it_is_given(void **state)
{
	const char *const argv[] = { "sh", "-c",
		"cat; echo stray >&9; echo given >&3; kill -INT $$", NULL };
	char text[32] = "";
	int ends[2], status;
	pid_t pid;

	(void)state;
	assert_int_equal(sys_pipe(ends, SYS_BLOCKING), 0);
	assert_int_equal(dup2(ends[1], 9), 9);
	signal(SIGINT, SIG_IGN);
	pid = process_start("/bin/sh", argv, (int[]){ -1, 9, -1, ends[1] }, 4);
	signal(SIGINT, SIG_DFL);
	close(9);
	assert_flags(ends[1], SYS_BLOCKING);
	io_read(ends[0], text, sizeof(text) - 1);
	close(ends[0]);
	assert_string_equal(text, "given\n");
	status = process_wait(pid);
	assert_true(WIFSIGNALED(status));

	assert_int_equal(process_start("/no/such", argv, NULL, 0), -1);
	assert_int_equal(errno, ENOENT);
	assert_int_equal(waitpid(-1, NULL, WNOHANG), -1);
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(packets_stay_apart),
		cmocka_unit_test(a_socket_may_lie_at_the_end_of_a_long_path),
		cmocka_unit_test(a_new_name_replaces_nothing),
		cmocka_unit_test(a_program_gets_only_what_it_is_given),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
