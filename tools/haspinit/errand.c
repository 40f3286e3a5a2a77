/*
 * The one thing that root is kept for: starting haspcopy as a user, with a
 * charter that limits what the daemons can have it do.
 */
#include <sys/stat.h>

#include <errno.h>
#include <pwd.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <hasp/account.h>
#include <hasp/alloc.h>
#include <hasp/delivery.h>
#include <hasp/doc.h>
#include <hasp/io.h>
#include <hasp/keeper.h>
#include <hasp/log.h>

#include "haspinit.h"

#define PLAIN_PATH "/usr/local/bin:/usr/bin:/bin"

/* Users can stop their own haspcopy, so the limit is one for each of them. */
#define MAX_PER_USER 256

struct environment {
	char *entry[5];
	size_t count;
};

static void
put(struct environment *environment, const char *name, const char *value)
{
	if (value != NULL)
		environment->entry[environment->count++] =
		    xasprintf("%s=%s", name, value);
}

static const char *
inherited(const char *name, const char *otherwise)
{
	const char *value = getenv(name);

	return value != NULL && *value != '\0' ? value : otherwise;
}

/* A user's own station keeps that user's home, path and umask. */
static void
stay_self(struct environment *environment)
{
	const char *home = inherited("HOME", NULL);
	const char *login = inherited("LOGNAME", NULL);
	const struct passwd *user =
	    home != NULL && login != NULL ? NULL : getpwuid(getuid());

	if (user != NULL) {
		home = inherited("HOME", user->pw_dir);
		login = user->pw_name;
	}
	put(environment, "HOME", home);
	put(environment, "LOGNAME", login);
	put(environment, "PATH", inherited("PATH", PLAIN_PATH));
}

static void
become(uid_t uid, struct environment *environment)
{
	const struct passwd *user = getpwuid(uid);

	if (user == NULL)
		_exit(1);
	put(environment, "HOME", user->pw_dir);
	put(environment, "LOGNAME", user->pw_name);
	put(environment, "PATH", PLAIN_PATH);
	if (account_become(user) == -1)
		_exit(1);
}

static bool
serves_all(const struct keeper *keeper)
{
	return *keeper->config->account != '\0' && getuid() == 0;
}

/* In the form of haspcopy's answers. */
static _Noreturn void
give_up(const struct error *error)
{
	json_dumpfd(json_pack("{soss}", "error", doc_string(error->text),
			"cause", "fault"),
	    STDIN_FILENO, JSON_COMPACT);
	(void)io_write(STDIN_FILENO, "\n", 1);
	_exit(1);
}

/* Users are looked up here in the child, as a name service may be slow. */
static _Noreturn void
run_haspcopy(const struct keeper *keeper, uid_t uid)
{
	struct environment environment = { .count = 0 };
	/* The service account, whose rights the keeper borrows, needs none. */
	const bool chartered = serves_all(keeper) && uid != geteuid();
	struct error error;

	if (chartered && charter_issue(keeper, uid, &error) == -1)
		give_up(&error);
	if (serves_all(keeper))
		become(uid, &environment);
	else
		stay_self(&environment);
	put(&environment, "TZ", getenv("TZ"));
	if (chartered)
		execle(keeper->haspcopy, "haspcopy", CHARTER_OPTION,
		    (char *)NULL, environment.entry);
	else
		execle(keeper->haspcopy, "haspcopy", (char *)NULL,
		    environment.entry);
	_exit(1);
}

static void
start(struct keeper *keeper, uid_t uid, int fd)
{
	const pid_t pid = child_fork((const int[]){ fd, -1, -1 }, 3);

	if (pid == 0)
		run_haspcopy(keeper, uid);
	if (pid == -1) {
		log_note("cannot start haspcopy: %s", strerror(errno));
		return;
	}
	keeper->errands = xreallocarray(
	    keeper->errands, keeper->nerrands + 1, sizeof(*keeper->errands));
	keeper->errands[keeper->nerrands++] = (struct errand){ pid, uid };
}

static size_t
running_for(const struct keeper *keeper, uid_t uid)
{
	size_t count = 0;

	for (size_t i = 0; i < keeper->nerrands; i++)
		count += keeper->errands[i].uid == uid;
	return count;
}

void
errand_start(struct keeper *keeper)
{
	uid_t uid;
	int fd;
	const int result = keeper_accept(keeper->requests, &uid, &fd);

	if (result == 0)
		io_close(&keeper->requests);
	if (result != 1)
		return;
	if (uid != getuid() && !serves_all(keeper))
		log_note("cannot act for user %lu: this station serves only "
			 "the user who started it",
		    (unsigned long)uid);
	else if (running_for(keeper, uid) >= MAX_PER_USER)
		log_note("cannot start haspcopy: user %lu has %d running",
		    (unsigned long)uid, MAX_PER_USER);
	else
		start(keeper, uid, fd);
	close(fd);
}

void
errand_reaped(struct keeper *keeper, pid_t pid)
{
	for (size_t i = 0; i < keeper->nerrands; i++)
		if (keeper->errands[i].pid == pid)
			keeper->errands[i] =
			    keeper->errands[--keeper->nerrands];
}

/* Not their groups: a user's program runs on to its end. */
void
errand_kill_all(struct keeper *keeper)
{
	for (size_t i = 0; i < keeper->nerrands; i++)
		account_signal(keeper->errands[i].pid, SIGKILL);
}
