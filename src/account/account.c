#include <sys/stat.h>

#include <errno.h>
#include <grp.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <hasp/account.h>
#include <hasp/io.h>
#include <hasp/paths.h>
#include <hasp/sys.h>

static const struct passwd *
find_account(const struct config *config, struct error *error)
{
	const struct passwd *account = getpwnam(config->account);

	if (account == NULL)
		error_set(error, "%s: there is no account named %s",
		    config->path, config->account);
	return account;
}

int
account_become(const struct passwd *user)
{
	/* initgroups may reuse the space that `user` points to. */
	const uid_t uid = user->pw_uid;
	const gid_t gid = user->pw_gid;

	if (seteuid(0) == -1 || initgroups(user->pw_name, gid) == -1)
		return -1;
	return sys_set_ids(uid, gid);
}

int
account_enter(const struct config *config, struct error *error)
{
	const bool root = getuid() == 0 || geteuid() == 0;
	const struct passwd *account;

	if (*config->account == '\0') {
		if (paths_setid() && sys_set_ids(getuid(), getgid()) == -1)
			return error_errno(
			    error, "cannot give up set-id rights");
		return 0;
	}
	if (!root && !paths_setid())
		return 0;
	if ((account = find_account(config, error)) == NULL)
		return -1;
	if ((root ? account_become(account) :
		    sys_set_ids(account->pw_uid, account->pw_gid)) == -1)
		return error_errno(error, "cannot become %s", config->account);
	return 0;
}

static int
provide_spool(const char *path, uid_t uid, gid_t gid)
{
	if (access(path, F_OK) == 0)
		return 0;
	return directory_make(path, 0755) == -1 ? -1 : lchown(path, uid, gid);
}

int
account_borrow(const struct config *config, struct error *error)
{
	const struct passwd *account;
	uid_t uid;
	gid_t gid;

	if (*config->account == '\0')
		return 0;
	if ((account = find_account(config, error)) == NULL)
		return -1;
	uid = account->pw_uid;
	gid = account->pw_gid;
	if (geteuid() == uid)
		return 0;
	if (geteuid() != 0)
		return error_set(error,
		    "the lines of %s serve all users, so only root may do that",
		    config->path);
	if (provide_spool(config->spool, uid, gid) == -1)
		return error_errno(
		    error, "cannot make spool %s", config->spool);
	if (initgroups(config->account, gid) == -1 || setegid(gid) == -1 ||
	    seteuid(uid) == -1)
		return error_errno(error, "cannot become %s", config->account);
	return 0;
}

int
account_signal(pid_t pid, int signal)
{
	const uid_t borrowed = geteuid();
	int result;

	if (seteuid(getuid()) == -1)
		return -1;
	result = kill(pid, signal);
	/* Going on with the wrong rights is the one thing that must not be. */
	if (seteuid(borrowed) == -1)
		abort();
	return result;
}

int
account_peer(int socket, uid_t *uid)
{
	gid_t gid;

	return getpeereid(socket, uid, &gid);
}

static bool
in_group(const char *login, gid_t primary, const char *name)
{
	const struct group *group = getgrnam(name);

	if (group == NULL)
		return false;
	for (char *const *member = group->gr_mem; *member != NULL; member++)
		if (strcmp(*member, login) == 0)
			return true;
	return group->gr_gid == primary;
}

static bool
is_named(const char *name, uid_t uid)
{
	const bool group = *name == '@';
	const struct passwd *user = group ? getpwuid(uid) : getpwnam(name);

	if (user == NULL)
		return false;
	return group ? in_group(user->pw_name, user->pw_gid, name + 1) :
		       user->pw_uid == uid;
}

bool
account_is_operator(const struct config *config, uid_t uid)
{
	if (uid == 0)
		return true;
	if (*config->account == '\0' ? uid == geteuid() :
				       is_named(config->account, uid))
		return true;
	for (size_t i = 0; i < config->operators.count; i++)
		if (is_named(config->operators.word[i], uid))
			return true;
	return false;
}
