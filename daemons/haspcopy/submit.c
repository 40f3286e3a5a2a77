/* The "submit" op: a file from a hot reader's folder is sent as its owner. */
#include <sys/stat.h>

#include <errno.h>
#include <fcntl.h>
#include <grp.h>
#include <pwd.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <hasp/alloc.h>
#include <hasp/clock.h>
#include <hasp/doc.h>
#include <hasp/io.h>
#include <hasp/process.h>
#include <hasp/sys.h>

#include "errand.h"

#define MAX_MESSAGES 4096

/* Many systems give each user a group, and a umask that lets it write. */
static bool
is_private_group(gid_t gid)
{
	const struct group *group = getgrgid(gid);
	const struct passwd *user;
	bool alone = true;

	if (gid == 0 || gid != getgid() || group == NULL ||
	    strcmp(group->gr_name, user_login()) != 0)
		return false;
	for (char *const *member = group->gr_mem; *member != NULL; member++)
		alone &= strcmp(*member, user_login()) == 0;
	setpwent();
	while (alone && (user = getpwent()) != NULL)
		alone = user->pw_gid != gid || user->pw_uid == getuid();
	endpwent();
	return alone;
}

/* With an access list, the group's bits are the most that it grants. */
static bool
others_may_write(int fd)
{
	struct stat st;

	return fstat(fd, &st) == -1 || (st.st_mode & S_IWOTH) != 0 ||
	    ((st.st_mode & S_IWGRP) != 0 &&
		(sys_has_acl(fd) || !is_private_group(st.st_gid)));
}

/* A link would let its maker send a file that only this user can read. */
static int
open_deck(struct errand *errand, const char *path)
{
	int fd = open(path, O_RDONLY | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC);
	struct stat st;

	if (fd == -1)
		return errand_errno(errand, "read", path);
	if (fstat(fd, &st) == 0 && S_ISREG(st.st_mode) && st.st_nlink == 1 &&
	    st.st_uid == getuid() &&
	    (int64_t)st.st_ino == doc_number(errand->request, "inode"))
		return fd;
	close(fd);
	return errand_fail(errand, "place", "%s is not a plain file of %s's",
	    path, user_login());
}

static bool
make_own_folder(const char *path)
{
	struct stat st;

	return (mkdir(path, 0777) == 0 || errno == EEXIST) &&
	    lstat(path, &st) == 0 && S_ISDIR(st.st_mode) &&
	    st.st_uid == getuid();
}

/*
 * A folder beside the deck, which a hot reader passes over.  Where users share
 * a hot folder, each has their own.  NULL if there can be none.
 */
static char *
folder_beside(const char *path, const char *name)
{
	int parent = (int)(strrchr(path, '/') - path);
	char *folder = xasprintf("%.*s/%s", parent, path, name);

	if (make_own_folder(folder))
		return folder;
	free(folder);
	folder = xasprintf("%.*s/%s-%s", parent, path, name, user_login());
	if (make_own_folder(folder))
		return folder;
	free(folder);
	return NULL;
}

static bool
set_aside_sent(const char *path)
{
	char *folder = folder_beside(path, "sent");
	bool moved = false;

	if (folder != NULL) {
		char *to = xasprintf("%s%s", folder, strrchr(path, '/'));

		moved = rename(path, to) == 0;
		free(to);
	}
	free(folder);
	return moved;
}

static bool
set_aside_refused(const char *path, const char *messages)
{
	char *to = xasprintf("%s.refused", path),
	     *why = xasprintf("%s.txt", to);
	const bool moved = rename(path, to) == 0;
	int fd;

	unlink(why);
	if ((fd = open(why, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666)) !=
	    -1)
		(void)io_write(fd, messages, strlen(messages));
	io_close(&fd);
	free(why);
	free(to);
	return moved;
}

/* Reads to the end, so that send never waits, and keeps the start. */
static json_t *
read_messages(int fd)
{
	char messages[MAX_MESSAGES + 1] = "", rest[MAX_MESSAGES];
	ssize_t n = io_read(fd, messages, MAX_MESSAGES);

	while (n == MAX_MESSAGES)
		n = io_read(fd, rest, sizeof(rest));
	return doc_string(messages);
}

static json_t *
run_send(struct errand *errand, int deck, const char *name, const char *folder)
{
	const char *const argv[] = { "send", "--literal", "--name", name,
		"--key", doc_text(errand->request, "key"),
		doc_text(errand->request, "line"), "-", NULL };
	json_t *messages, *answer = NULL;
	int said[2] = { -1, -1 };
	pid_t pid = -1;

	if (chdir(folder) == 0 && sys_pipe(said, SYS_BLOCKING) == 0)
		pid = process_start_ours(
		    argv, (const int[]){ deck, -1, said[1] }, 3);
	io_close(&said[1]);
	if (pid == -1) {
		errand_errno(errand, "run send in", folder);
	} else {
		messages = read_messages(said[0]);
		answer = json_pack("{siso}", "status",
		    errand_wait(errand, pid, CLOCK_NEVER), "text", messages);
	}
	io_close(&said[0]);
	return answer;
}

static json_t *
refuse_shared(const char *name)
{
	char *text =
	    xasprintf("%s: others could write it, so it is not sent as "
		      "%s's; use chmod go-w, or umask 022\n",
		name, user_login());
	json_t *answer =
	    json_pack("{siso}", "status", 1, "text", doc_string(text));

	free(text);
	return answer;
}

static json_t *
submit(struct errand *errand, const char *path)
{
	const char *name = strrchr(path, '/') + 1;
	int deck = open_deck(errand, path);
	json_t *answer;
	char *output;

	if (deck == -1)
		return NULL;
	output = folder_beside(path, "output");
	answer = others_may_write(deck) ?
	    refuse_shared(name) :
	    run_send(errand, deck, name, output != NULL ? output : user_home());
	if (answer != NULL &&
	    !(doc_number(answer, "status") == 0 ?
		    set_aside_sent(path) :
		    set_aside_refused(path, doc_text(answer, "text"))))
		doc_set_flag(answer, "stays", true);
	free(output);
	close(deck);
	return answer;
}

json_t *
submit_errand(struct errand *errand)
{
	char *path = doc_bytes(errand->request, "path");
	char *config = doc_bytes(errand->request, "config");
	json_t *answer = NULL;

	setenv("HASP_CONF", config, 1);
	if (*path == '/')
		answer = submit(errand, path);
	else
		errand_fail(errand, "place", "%s is not a full path", path);
	free(config);
	free(path);
	return answer;
}
